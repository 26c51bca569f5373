/* Progress, limits and signals, for `owns run`. */
#include "cli/run_task.h"

#include <stdio.h>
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

static bool on_progress(void *user, double fraction, const char *stage) {
  run_watch *watch = user;
  if (watch->draws) {
    run_bar_draw(fraction, stage);
  }
  watch->timed_out = watch->deadline != 0 && run_clock() > watch->deadline;
  return run_signal == 0 && !watch->timed_out;
}

job_run_options run_options(const run_settings *settings, run_watch *watch, bool draws) {
  *watch =
      (run_watch){.deadline = settings->time_limit > 0 ? run_clock() + settings->time_limit : 0,
                  .draws = draws};
  return (job_run_options){
      .user = watch, .progress = on_progress, .memory_limit = (size_t)settings->memory_limit};
}

void run_explain(const run_settings *settings, const run_watch *watch, api_error *error) {
  if (watch->timed_out) {
    api_fail(error, API_CANCELLED, "the job ran past its time limit of %g s", settings->time_limit);
  }
}

json_t *run_error(api_status status, bool timed_out, const api_error *error) {
  return json_pack("{ss ss}", "code", timed_out ? "time-limit" : api_status_code(status), "message",
                   error->message);
}
