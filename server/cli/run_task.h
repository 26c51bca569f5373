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
  int64_t memory_limit, workers;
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
  bool timed_out;
} run_task;

/* The signal that asked the program to stop, or 0. */
extern atomic_int run_signal;

api_status run_job(run_task *task);
api_status run_sweep(run_task *task);

/* ---- Watching a solve ---- */

typedef struct {
  double deadline; /* on run_clock; 0 is none */
  bool draws, timed_out;
} run_watch;

double run_clock(void);

/* Options that obey the settings' limits and run_signal. They point to `watch`. */
job_run_options run_options(const run_settings *settings, run_watch *watch, bool draws);

/* Puts the time limit, if that is what cancelled a job, in place of the solver's message. */
void run_explain(const run_settings *settings, const run_watch *watch, api_error *error);

/* A new reference: {"code": ..., "message": ...}. */
json_t *run_error(api_status status, bool timed_out, const api_error *error);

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
