/* Results as files for other programs. docs/results.md has their layout.
 *
 * Any thread may export. Memory does not grow with the size of the file.
 */
#ifndef OWNS_EXPORT_EXPORT_H
#define OWNS_EXPORT_EXPORT_H

#include "job/job.h"
#include "sweep/study.h"

/* What was written, for a download's headers. The strings are static. */
typedef struct {
  const char *extension; /* with no dot */
  const char *content_type;
} export_type;

extern const api_option export_job_options[];
extern const api_option export_sweep_options[];

/* The "format" that a file's extension stands for, or NULL. */
const char *export_format_of(const char *path);

/* Writes `path`, and removes it on failure. `fields_path` is NULL for a job that stored no fields.
 * A bad option gives API_BAD_INPUT. */
api_status export_job(const job_spec *job, const json_t *result, const char *fields_path,
                      const json_t *options, const char *path, export_type *type, api_error *error);

/* Returns a new reference to the result of a member that the study holds as succeeded. */
typedef json_t *export_fetch_fn(void *user, size_t member);

/* The same for a sweep: the combined result, and every member's curves. */
api_status export_sweep(const sweep_study *study, export_fetch_fn *fetch, void *user,
                        const json_t *options, const char *path, export_type *type,
                        api_error *error);

#endif
