/* The parts of `owns run`. */
#ifndef OWNS_CLI_RUN_TASK_H
#define OWNS_CLI_RUN_TASK_H

#include "export/export.h"
#include "support/settings.h"

#include <stdatomic.h>

enum { RUN_MAX_WORKERS = 64 };

typedef struct {
  const char *flows, *output_directory;
  string_list exports; /* each is [CONTENT:]FILE */
  int64_t memory_limit, workers, cores;
  double time_limit; /* 0 is none */
} run_settings;

/* One request, and how it ended. */
typedef struct {
  const run_settings *settings;
  const char *path, *base; /* the request's file, and the directory of that */
  job_context *context;
  json_t *request;

  json_t *faults; /* of a request that is refused */
  json_t *output; /* the result, which an export's failure does not take away */
  api_error error;
  double wall_seconds, cpu_seconds; /* of a solve that failed */
} run_task;

/* The signal that asked the program to stop, or 0. */
extern atomic_int run_signal;

api_status run_job(run_task *task);
api_status run_sweep(run_task *task);

/* ---- Watching a solve ---- */

double run_clock(void);

/* The first signal cancels, and a second ends the program at once. So does the first, after a
 * second, if a solve has not noticed it. */
void run_catch_signals(void);

/* What to solve: a document, and if it has been checked already, its job. */
typedef struct {
  job_context *context;
  const json_t *document;
  const job_spec *job;     /* or NULL */
  const char *fields_path; /* or NULL */
  bool alone;              /* no other is being solved, so it has the progress bar and the cores */
} run_order;

/* As job_run(), within the task's limits and obeying run_signal. */
api_status run_solve(const run_task *task, const run_order *order, job_outcome *outcome,
                     api_error *error);

/* Call before a thread that has solved ends. */
void run_leave(void);

/* A new reference: {"code": ..., "message": ...}. */
json_t *run_error(api_status status, const api_error *error);

/* A new reference: the "error" and the "cost" of a task that has no output. */
json_t *run_failure(const run_task *task, api_status status);

/* A bar on standard error, if that is a terminal. One thread at a time may draw. */
void run_bar_draw(double fraction, const char *label);
void run_bar_clear(void);

/* ---- Files ---- */

/* Writes one export to `path`. */
typedef api_status run_export_fn(void *user, const json_t *options, const char *path,
                                 api_error *error);

/* Finds, before any work is done, an export that could not be written. */
api_status run_check_exports(const run_settings *settings, api_error *error);
api_status run_write_exports(const run_settings *settings, run_export_fn *write, void *user,
                             api_error *error);

/* The file appears whole, and on disk, or not at all. */
api_status run_write_document(const char *path, const json_t *document, api_error *error);

/* Makes an empty file in $TMPDIR, writes its name to `path`, and returns its descriptor or -1. */
int run_temporary(char *path, size_t size);

#endif
