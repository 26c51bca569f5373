/* job_run: the one way in which a job is solved, for the daemon's workers and for `owns run`. */
#include "job/spec.h"

#include "fields/writer.h"
#include "support/document.h"
#include "support/number.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
  const job_run_options *options;
  field_writer *fields;
  double deadline; /* on CLOCK_MONOTONIC */
  bool expired;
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

static bool has_expired(void *user) {
  watcher *watch = user;
  return watch->expired = seconds(CLOCK_MONOTONIC) > watch->deadline;
}

static bool on_keep(void *user) { return field_writer_keep(((watcher *)user)->fields); }

static bool on_restore(void *user) { return field_writer_restore(((watcher *)user)->fields); }

api_status job_fail_time(api_error *error, double limit) {
  return api_fail(error, API_TIME_LIMIT, "the job ran past its time limit of %g s", limit);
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
  problem.numerics.cores = watch->options->cores;
  owns_error cause = {""};
  const owns_deadline deadline = {watch, has_expired, watch->fields ? on_keep : NULL,
                                  watch->fields ? on_restore : NULL};
  const double limit = watch->options->time_limit;
  const owns_status status =
      owns_solve_until(&problem, &monitor, limit > 0 ? &deadline : NULL, result, &cause);
  if (status == OWNS_OK) {
    job_flow_succeeded(job);
    return API_OK;
  }
  if (status == OWNS_CANCELLED && watch->expired) {
    return job_fail_time(error, limit);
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

/* ---- The result as text. The first failure, an errno, sticks. ---- */

typedef struct {
  const job_run_options *options;
  int failure;
} text_sink;

static void put_text(text_sink *sink, const char *text) {
  if (sink->failure == 0) {
    sink->failure = text != NULL
                        ? sink->options->write_result(sink->options->user, text, strlen(text))
                        : ENOMEM;
  }
}

/* Takes over `value`. */
static void put_value(text_sink *sink, json_t *value) {
  char *text = value != NULL ? document_dump(value, false, NULL) : NULL;
  put_text(sink, text);
  free(text);
  json_decref(value);
}

/* Probes can be nearly all of a result, so they are made one at a time. */
static void put_probes(text_sink *sink, const job_spec *job, const owns_result *result) {
  const size_t count = result->probes != NULL ? job->values.problem.probe_count : 0;
  put_text(sink, "[");
  for (size_t k = 0; k < count && sink->failure == 0; k++) {
    put_text(sink, k > 0 ? "," : "");
    put_value(sink, job_result_probe(job, result, k));
  }
  put_text(sink, "]");
}

static api_status write_result(const job_spec *job, const job_run_options *options,
                               const owns_result *result, json_t *document, api_error *error) {
  text_sink sink = {options, 0};
  const char *key, *separator = "{";
  json_t *member;
  json_object_foreach(document, key, member) {
    put_text(&sink, separator);
    separator = ",";
    put_value(&sink, json_string(key));
    put_text(&sink, ":");
    if (strcmp(key, "probes") == 0) {
      put_probes(&sink, job, result);
    } else {
      put_value(&sink, json_incref(member));
    }
  }
  put_text(&sink, "}");
  return sink.failure == 0 ? API_OK : api_fail_system(error, sink.failure, "store the result");
}

/* ---- A run ---- */

static api_status report(const job_spec *job, const job_run_options *options,
                         const owns_result *result, bool fields_dropped, json_t **document,
                         api_error *error) {
  owns_result shown = *result;
  shown.probes = options->write_result != NULL ? NULL : shown.probes;
  json_t *made = job_result(job, &shown);
  api_status status = API_OK;
  if (made == NULL || (fields_dropped && !warn_of_dropped_fields(made))) {
    status = api_fail(error, API_NO_MEMORY, "the machine ran out of memory for the result");
  } else if (options->write_result != NULL) {
    status = write_result(job, options, result, made, error);
  } else {
    *document = json_incref(made);
  }
  json_decref(made);
  return status;
}

api_status job_run(const job_spec *job, const job_run_options *options, job_outcome *outcome,
                   api_error *error) {
  const job_run_options none = {0};
  options = options != NULL ? options : &none;
  /* Only the process's clock counts the solver's own threads. */
  const clockid_t cpu_clock =
      options->cores > 1 ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_THREAD_CPUTIME_ID;
  const double wall = seconds(CLOCK_MONOTONIC), cpu = seconds(cpu_clock);
  watcher watch = {.options = options, .deadline = wall + options->time_limit};
  owns_result *result = NULL;
  *outcome = (job_outcome){0};
  snprintf(outcome->method, sizeof outcome->method, "%s",
           job_method_names[job->values.problem.method]);

  api_status status = API_OK;
  if (job->values.fields && options->fields_path != NULL) {
    status = field_writer_create(options->fields_path, &watch.fields, error);
  }
  if (status == API_OK) {
    status = solve(job, &watch, &result, error);
  }
  field_writer_outcome stored = FIELDS_NONE;
  if (status == API_OK && watch.fields != NULL) {
    status = field_writer_finish(watch.fields, &stored, error);
  }
  if (status == API_OK) {
    status = report(job, options, result, stored == FIELDS_TOO_LARGE, &outcome->result, error);
  }
  outcome->cpu_seconds = seconds(cpu_clock) - cpu;
  outcome->field_bytes = watch.fields != NULL ? (int64_t)field_writer_size(watch.fields) : 0;
  if (status == API_OK) {
    outcome->cost = cost_of(&result->cost, seconds(CLOCK_MONOTONIC) - wall, outcome->cpu_seconds);
    status = outcome->cost != NULL ? API_OK : api_fail_memory(error);
  }
  if (status != API_OK) {
    json_decref(outcome->result);
    outcome->result = NULL;
  }
  outcome->has_fields = status == API_OK && stored == FIELDS_STORED;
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
