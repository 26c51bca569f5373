/* The combined result of a sweep, built up one member at a time. See docs/sweeps.md.
 *
 * A study keeps a few kilobytes of each member, so it may be kept between requests and given only
 * the members that have ended since. One thread uses it at a time.
 */
#ifndef OWNS_SWEEP_STUDY_H
#define OWNS_SWEEP_STUDY_H

#include "sweep/sweep.h"

typedef struct sweep_study sweep_study;

/* The sweep outlives the study. Returns NULL without memory. */
sweep_study *study_create(const sweep_spec *sweep);

/* Accepts NULL. */
void study_destroy(sweep_study *study);

/* Members come in any order, with the result of job_run or with an error, {"code": ..., "message":
 * ...}; a cancelled member's code is "cancelled". Both return false without memory. */
bool study_add_result(sweep_study *study, size_t member, const json_t *result);
bool study_add_error(sweep_study *study, size_t member, const json_t *error);

bool study_has(const sweep_study *study, size_t member);

extern const api_option study_options[];

/* The combined result of the members so far. A bad option gives API_BAD_INPUT. */
api_status study_result(const sweep_study *study, const json_t *options, json_t **result,
                        api_error *error);

#endif
