/* One variable of a stored field, as JSON for plotting. */
#ifndef OWNS_EXPORT_VIEW_H
#define OWNS_EXPORT_VIEW_H

#include "job/job.h"

extern const api_option field_view_options[];

/* Dense in x however long the steps were, and of bounded size:
 *
 *   {"variable": "p", "field": 0, "fields": 1, "role": "solution", "max": 3.2,
 *    "resolved": true,
 *    "x": [...], "y": [...], "re": [[...], ...], "im": [[...], ...]}
 *
 * re[j][i] is at y[j] and x[i]. Both ascend, x in equal steps; a mode's shape has one x. The role
 * is "solution", "mode", "response" or "forcing". A bad option gives API_BAD_INPUT. */
api_status field_view(const job_spec *job, const char *fields_path, const json_t *options,
                      json_t **view, api_error *error);

#endif
