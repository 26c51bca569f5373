/* job_run: the one way in which a job is solved, for the daemon's workers and for `owns run`. */
#include "job/spec.h"

#include "fields/writer.h"
#include "support/number.h"

#include <time.h>

typedef struct {
  const job_run_options *options;
  field_writer *fields;
} watcher;

static bool on_progress(void *user, double fraction, const char *stage) {
  const job_run_options *options = ((const watcher *)user)->options;
  return options->progress(options->user, fraction, stage);
}

static bool on_begin(void *user, int field, size_t points, const double *y) {
  return field_writer_begin(((watcher *)user)->fields, field, points, y);
}

static bool on_station(void *user, int field, const owns_station *station) {
  return field_writer_add(((watcher *)user)->fields, field, station);
}

static double seconds(clockid_t clock) {
  struct timespec now;
  clock_gettime(clock, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static json_t *measured(double value) { return number_json(number_round(value, 6)); }

static json_t *cost_of(const owns_cost *cost, double wall, double cpu) {
  return json_pack("{so so si so sI sI ss si sI sI}", "wall_seconds", measured(wall), "cpu_seconds",
                   measured(cpu), "steps", cost->steps, "seconds_per_step",
                   measured(cost->steps > 0 ? cost->march_seconds / cost->steps : 0),
                   "linear_solves", (json_int_t)cost->linear_solves, "peak_bytes",
                   (json_int_t)cost->peak_bytes, "kernel", cost->kernel ? cost->kernel : "none",
                   "marches", cost->marches, "pivoted_solves", (json_int_t)cost->pivoted_solves,
                   "single_solves", (json_int_t)cost->single_solves);
}

static api_status solve(const job_spec *job, watcher *watch, owns_result **result,
                        api_error *error) {
  static const api_status statuses[] = {
      [OWNS_OK] = API_OK,
      [OWNS_BAD_INPUT] = API_BAD_INPUT,
      [OWNS_NO_MEMORY] = API_NO_MEMORY,
      [OWNS_NUMERICAL] = API_NUMERICAL,
      [OWNS_CANCELLED] = API_CANCELLED,
      [OWNS_OUTPUT_FAILED] = API_FAILED,
  };
  const owns_monitor monitor = {.user = watch,
                                .progress = watch->options->progress ? on_progress : NULL,
                                .field_begin = watch->fields ? on_begin : NULL,
                                .field_station = watch->fields ? on_station : NULL,
                                .memory_limit = watch->options->memory_limit};
  owns_problem problem = job->values.problem;
  problem.shared_flow = job_shared_flow(job);
  owns_error cause = {""};
  const owns_status status = owns_solve(&problem, &monitor, result, &cause);
  if (status == OWNS_OK) {
    job_flow_succeeded(job);
    return API_OK;
  }
  if (status == OWNS_OUTPUT_FAILED && watch->fields != NULL) {
    return field_writer_failure(watch->fields, error);
  }
  return api_fail(error, statuses[status], "%s", cause.message);
}

static bool warn_of_dropped_fields(json_t *result) {
  json_t *message = json_sprintf(
      "The whole fields came to more than %d GiB, and were not stored. The curves are complete.",
      FIELD_MAX_GIB);
  json_t *warning = json_pack("{ss so}", "code", "fields-too-large", "message", message);
  return json_array_append_new(json_object_get(result, "warnings"), warning) == 0;
}

api_status job_run(const job_spec *job, const job_run_options *options, job_outcome *outcome,
                   api_error *error) {
  const double wall = seconds(CLOCK_MONOTONIC), cpu = seconds(CLOCK_THREAD_CPUTIME_ID);
  const job_run_options none = {0};
  watcher watch = {.options = options != NULL ? options : &none};
  owns_result *result = NULL;
  *outcome = (job_outcome){0};

  api_status status = API_OK;
  if (job->values.fields && watch.options->fields_path != NULL) {
    status = field_writer_create(watch.options->fields_path, &watch.fields, error);
  }
  if (status == API_OK) {
    status = solve(job, &watch, &result, error);
  }
  field_writer_outcome stored = FIELDS_NONE;
  if (status == API_OK && watch.fields != NULL) {
    status = field_writer_finish(watch.fields, &stored, error);
  }
  if (status == API_OK) {
    outcome->result = job_result(job, result);
    outcome->cost = cost_of(&result->cost, seconds(CLOCK_MONOTONIC) - wall,
                            seconds(CLOCK_THREAD_CPUTIME_ID) - cpu);
    outcome->has_fields = stored == FIELDS_STORED;
    if (outcome->result == NULL || outcome->cost == NULL ||
        (stored == FIELDS_TOO_LARGE && !warn_of_dropped_fields(outcome->result))) {
      json_decref(outcome->result);
      json_decref(outcome->cost);
      *outcome = (job_outcome){0};
      status = api_fail(error, API_NO_MEMORY, "the machine ran out of memory for the result");
    }
  }
  field_writer_destroy(watch.fields, outcome->has_fields);
  owns_result_destroy(result);
  return status;
}

api_status job_check_and_run(job_context *context, const json_t *document,
                             const job_run_options *options, job_outcome *outcome,
                             api_error *error) {
  *outcome = (job_outcome){0};
  json_t *faults = json_array();
  job_spec *job;
  api_status status = job_check(context, document, &job, faults);
  if (status == API_OK) {
    status = job_run(job, options, outcome, error);
  } else {
    api_fail_check(error, status, faults);
  }
  job_destroy(job);
  json_decref(faults);
  return status;
}
