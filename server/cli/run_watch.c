/* Progress, limits and signals, for `owns run`. */
#include "cli/run_task.h"

#include "runner/runner.h"
#include "support/document.h"
#include "support/memory.h"
#include "support/number.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

atomic_int run_signal;

static double last_drawn;

double run_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void run_bar_draw(double fraction, const char *label) {
  static const char full[] = "##############################";
  const int width = (int)sizeof full - 1;
  if (run_clock() - last_drawn >= 0.05 && isatty(STDERR_FILENO)) {
    last_drawn = run_clock();
    fprintf(stderr, "\r[%-*.*s] %3d%% %.40s\033[K", width, (int)(fraction * width), full,
            (int)(100 * fraction), label != NULL ? label : "");
  }
}

void run_bar_clear(void) {
  if (last_drawn != 0) {
    fputs("\r\033[K", stderr);
    last_drawn = 0;
  }
}

/* ---- Signals ---- */

/* Of solves in this process: how many are under way, and the fields of the one that has any. */
static atomic_int solving;
static const char *_Atomic unfinished_fields;

static void on_signal(int number) {
  run_signal = number;
  alarm(1);
}

static void on_alarm(int number) {
  (void)number;
  const char *path = unfinished_fields;
  if (path != NULL) {
    unlink(path);
  }
  if (solving > 0) {
    _exit(128 + run_signal);
  }
}

void run_catch_signals(void) {
  const struct sigaction first = {.sa_handler = on_signal, .sa_flags = SA_RESETHAND};
  const struct sigaction overdue = {.sa_handler = on_alarm, .sa_flags = SA_RESTART};
  sigaction(SIGINT, &first, NULL);
  sigaction(SIGTERM, &first, NULL);
  sigaction(SIGALRM, &overdue, NULL);
  signal(SIGXFSZ, SIG_IGN);
}

/* ---- Solving ---- */

static _Thread_local job_runner runner;

typedef struct {
  bool draws;
  FILE *result; /* its text, from a runner */
} run_watch;

static bool on_progress(void *user, double fraction, const char *stage) {
  if (((const run_watch *)user)->draws) {
    run_bar_draw(fraction, stage);
  }
  return run_signal == 0;
}

static int on_result(void *user, const char *text, size_t size) {
  return fwrite(text, 1, size, ((run_watch *)user)->result) == size ? 0 : ENOMEM;
}

static api_status solve_here(const run_order *order, const job_run_options *options,
                             job_outcome *outcome, api_error *error) {
  solving++;
  unfinished_fields = order->fields_path;
  const api_status status = order->job != NULL ? job_run(order->job, options, outcome, error)
                                               : job_check_and_run(order->context, order->document,
                                                                   options, outcome, error);
  unfinished_fields = NULL;
  solving--;
  return status;
}

static api_status solve_apart(const run_task *task, const run_order *order, job_run_options options,
                              job_outcome *outcome, api_error *error) {
  run_watch *watch = options.user;
  char *document = document_dump(order->document, false, NULL), *text = NULL;
  size_t size = 0;
  watch->result = open_memstream(&text, &size);
  options.write_result = on_result;
  api_status status =
      document != NULL && watch->result != NULL
          ? runner_run(&runner, &(runner_job){document, task->settings->flows, task->base},
                       &options, outcome, error)
          : api_fail_memory(error);
  if (watch->result != NULL) {
    fclose(watch->result);
  }
  if (status == API_OK && (outcome->result = json_loadb(text, size, 0, NULL)) == NULL) {
    json_decref(outcome->cost);
    outcome->cost = NULL;
    status = api_fail_memory(error);
  }
  free(text);
  free(document);
  return status;
}

/* A second process has to start and to read the job's files again, so it is used only where there
 * is a limit to enforce. */
api_status run_solve(const run_task *task, const run_order *order, job_outcome *outcome,
                     api_error *error) {
  const run_settings *settings = task->settings;
  run_watch watch = {.draws = order->alone};
  const job_run_options options = {.user = &watch,
                                   .progress = on_progress,
                                   .cores = order->alone ? (int)settings->cores : 1,
                                   .memory_limit = (size_t)settings->memory_limit,
                                   .time_limit = settings->time_limit,
                                   .fields_path = order->fields_path};
  const bool limited = settings->time_limit > 0 ||
                       (settings->memory_limit > 0 && settings->memory_limit < memory_total());
  *outcome = (job_outcome){0};
  return limited ? solve_apart(task, order, options, outcome, error)
                 : solve_here(order, &options, outcome, error);
}

void run_leave(void) { runner_stop(&runner); }

json_t *run_error(api_status status, const api_error *error) {
  return json_pack("{ss ss}", "code", api_status_code(status), "message", error->message);
}

json_t *run_failure(const run_task *task, api_status status) {
  return json_pack("{so s{so so}}", "error", run_error(status, &task->error), "cost",
                   "wall_seconds", number_json(number_round(task->wall_seconds, 6)), "cpu_seconds",
                   number_json(number_round(task->cpu_seconds, 6)));
}
