/* A job: from a user's document to a checked problem, and from that to a result.
 *
 * docs/job.md has the fields of a job, and docs/results.md those of a result.
 */
#ifndef OWNS_JOB_JOB_H
#define OWNS_JOB_JOB_H

#include "owns.h"
#include "support/status.h"

#include <stdint.h>

/* ---- The context ---- */

/* Where jobs find their files, and what one job leaves for the next: the datasets it opened and
 * its mean flow. So the members of a sweep that are run on one context share that work.
 *
 * A context belongs to one thread at a time, with its jobs, and outlives them. It may hold on to a
 * deleted upload, so check a submission on a new one. Making one costs next to nothing. */
typedef struct job_context job_context;

/* The upload with the id ID is the stored dataset `uploads`/ID.flow, as flowfile_save writes it.
 * Relative "file" paths start from the directory `base`. Either may be NULL, which refuses that
 * way of naming a file: the daemon never gives a `base`. Returns NULL without memory. */
job_context *job_context_create(const char *uploads, const char *base);

/* Accepts NULL. */
void job_context_destroy(job_context *context);

/* ---- Checking ---- */

typedef struct job_spec job_spec;

/* The "method" of a job that leaves the choice to job_check. */
#define JOB_AUTO "auto"

/* Checks a document without solving it, and leaves it unchanged. API_BAD_INPUT appends every
 * fault to the array `faults`; the only other failure is API_NO_MEMORY. */
api_status job_check(job_context *context, const json_t *document, job_spec **job, json_t *faults);

/* Accepts NULL. */
void job_destroy(job_spec *job);

/* Borrowed: the job with every default filled in, which is itself a valid job. It always has
 * "analysis", "flow"."type", "output"."fields" and a "method", which is never JOB_AUTO. */
json_t *job_document(const job_spec *job);

/* Borrowed: the ids of the uploads that the job uses, each once. */
json_t *job_uploads(const job_spec *job);

owns_estimate job_estimate(const job_spec *job);

/* A new reference, or NULL without memory: the JSON Schema (2020-12) of a job. */
json_t *job_schema(void);

/* ---- Running ---- */

/* Every member may be NULL or 0. */
typedef struct {
  void *user;
  bool (*progress)(void *user, double fraction, const char *stage); /* false cancels */
  size_t memory_limit;                                              /* bytes */
  int cores; /* they change no result. With more than one, no other thread of the process may be
                busy */
  double time_limit;       /* seconds; a march that is being refined then gives its best pass */
  const char *fields_path; /* written if the job asks for fields, and not synced */
  /* Takes the result's text, piece by piece, in place of the outcome's document, which needs
   * several times the memory. Returns 0 or an errno. */
  int (*write_result)(void *user, const char *text, size_t size);
} job_run_options;

enum { JOB_METHOD_SIZE = 16 };

typedef struct {
  json_t *result;
  json_t *cost; /* its wall_seconds and cpu_seconds cover job_run alone */
  bool has_fields;
  double cpu_seconds;           /* from here on, set on failure too */
  int64_t field_bytes;          /* written, or tried */
  char method[JOB_METHOD_SIZE]; /* that ran; "" for a job with faults */
} job_outcome;

/* On success the caller owns the outcome's documents. On failure they are NULL, and no field file
 * is left. */
api_status job_run(const job_spec *job, const job_run_options *options, job_outcome *outcome,
                   api_error *error);

/* The failure of a job that has run for longer than this. */
api_status job_fail_time(api_error *error, double limit);

/* job_check and then job_run. Faults become API_BAD_INPUT, with as many as fit in the message. */
api_status job_check_and_run(job_context *context, const json_t *document,
                             const job_run_options *options, job_outcome *outcome,
                             api_error *error);

#endif
