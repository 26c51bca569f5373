/* A worker thread: take a job, run it, store what came of it. threads.h has the locking rules. */
#include "queue/threads.h"

#include "support/clock.h"
#include "support/document.h"
#include "support/log.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

/* How often, in seconds, pollers see new progress, and how often listeners are told of it. */
static const double SHOW_INTERVAL = 0.005, ANNOUNCE_INTERVAL = 0.1;

/* One job's time on a worker. */
typedef struct {
  desk *at;
  double began, cpu_began;
  double shown, announced;
  char field_path[PATH_SIZE];
  const char *error_code; /* NULL while all is well */
  problem why;
} job_turn;

/* For a failure that has filled turn->why. */
static void fail_as_reported(job_turn *turn) {
  turn->error_code = turn->why.code == PROBLEM_DISK_FULL ? "disk-full" : "internal";
}

/* A field file counts against the disk limit while it grows, not only once it is whole. */
static void check_disk_limit(job_turn *turn) {
  const server_parts *parts = turn->at->queue->parts;
  const int64_t limit = parts->settings->max_disk;
  json_t *totals = limit > 0 ? store_totals(parts->store, NULL) : NULL;
  if (totals &&
      json_integer_value(json_object_get(totals, "stored_bytes")) + file_size(turn->field_path) >
          limit) {
    problem_set(&turn->why, PROBLEM_DISK_FULL, "the fields would pass the disk limit of %lld bytes",
                (long long)limit);
    fail_as_reported(turn);
  }
  json_decref(totals);
}

static bool watch_progress(void *user, double fraction, const char *stage) {
  job_turn *turn = user;
  job_queue *queue = turn->at->queue;
  const double now = clock_monotonic();
  if (now > turn->shown + SHOW_INTERVAL) {
    turn->shown = now;
    pthread_mutex_lock(&queue->mutex);
    turn->at->progress = floor(1e4 * fmin(fmax(fraction, 0), 1)) / 1e4;
    text_copy(turn->at->stage, sizeof turn->at->stage, stage);
    pthread_mutex_unlock(&queue->mutex);
  }
  if (now > turn->announced + ANNOUNCE_INTERVAL) {
    turn->announced = now;
    changes_post(queue->parts->changes, ITEM_JOB, turn->at->job.id);
    check_disk_limit(turn);
  }
  const double limit = queue->parts->settings->max_job_seconds;
  if (now > turn->began + limit) {
    problem_set(&turn->why, PROBLEM_NONE, "the job ran past this server's time limit of %g s",
                limit);
    turn->error_code = "time-limit";
  }
  return !turn->error_code && !turn->at->cancel && !queue->stopping;
}

static api_status solve(job_turn *turn, job_context *context, job_outcome *outcome) {
  const server_parts *parts = turn->at->queue->parts;
  json_t *document = queue_job_document(parts, turn->at->job.id, &turn->why);
  if (!document) {
    fail_as_reported(turn);
    return API_FAILED;
  }
  const job_run_options options = {.user = turn,
                                   .progress = watch_progress,
                                   .memory_limit = (size_t)parts->settings->max_job_memory,
                                   .fields_path = turn->field_path};
  api_error error = {"out of memory"};
  const api_status status =
      context ? job_check_and_run(context, document, &options, outcome, &error) : API_NO_MEMORY;
  json_decref(document);
  if (status != API_OK && !turn->error_code) {
    problem_set(&turn->why, PROBLEM_NONE, "%s", error.message);
    turn->error_code = api_status_code(status);
  }
  return status;
}

static double to_microseconds(double seconds) { return round(1e6 * seconds) / 1e6; }

/* Stores `result`, or if that is NULL the turn's failure. `cost` gains the whole turn's times. */
static bool record(job_turn *turn, const char *result, int64_t field_bytes, json_t *cost,
                   problem *why) {
  const double seconds = to_microseconds(clock_monotonic() - turn->began);
  job_ending ending = {.result = result,
                       .error_code = turn->error_code,
                       .error_message = turn->error_code ? turn->why.detail : NULL,
                       .cpu_seconds = to_microseconds(clock_thread_seconds() - turn->cpu_began),
                       .field_bytes = field_bytes};
  json_object_set_new(cost, "wall_seconds", json_real(seconds));
  json_object_set_new(cost, "cpu_seconds", json_real(ending.cpu_seconds));
  char *cost_text = cost ? document_dump(cost, false, NULL) : NULL;
  ending.cost = cost_text;
  bool cancelled = false;
  const taken_job *job = &turn->at->job;
  const bool recorded =
      queue_finish(turn->at->queue, job->key, job->id, &ending, seconds, &cancelled, why);
  if (cancelled) {
    unlink(turn->field_path);
  }
  free(cost_text);
  return recorded;
}

/* The field file is durable before the commit that names it, so no result is ever partial. */
static void record_success(job_turn *turn, const job_outcome *outcome) {
  char *result = document_dump(outcome->result, false, NULL);
  const bool recorded =
      (result || problem_no_memory(&turn->why)) &&
      (!outcome->has_fields || file_sync_with_name(turn->field_path, &turn->why)) &&
      record(turn, result, outcome->has_fields ? file_size(turn->field_path) : 0, outcome->cost,
             &turn->why);
  if (!recorded) {
    fail_as_reported(turn);
  }
  free(result);
}

/* If even this cannot be written the job stays in hand until it can, or until the next start. */
static void record_failure(job_turn *turn) {
  unlink(turn->field_path);
  json_t *cost = json_object();
  problem why;
  while (!record(turn, NULL, 0, cost, &why)) {
    log_message(LOG_LEVEL_ERROR, "store-failed", "job %s: %s", turn->at->job.id, why.detail);
    if (!queue_sleep(turn->at->queue, FOR_NOBODY, &(uint64_t){0}, 1)) {
      break;
    }
  }
  json_decref(cost);
}

static void work(desk *at, job_context *context) {
  const server_parts *parts = at->queue->parts;
  job_turn turn = {.at = at, .began = clock_monotonic(), .cpu_began = clock_thread_seconds()};
  turn.announced = turn.began;
  store_field_path(parts->store, at->job.id, turn.field_path);
  unlink(turn.field_path); /* one left by a power cut may be linked into a backup */
  changes_post(parts->changes, ITEM_JOB, at->job.id);

  job_outcome outcome = {0};
  const api_status status = solve(&turn, context, &outcome);
  if (status == API_OK && !turn.error_code) {
    record_success(&turn, &outcome);
  }
  json_decref(outcome.result);
  json_decref(outcome.cost);
  problem why;
  if (status == API_CANCELLED && at->queue->stopping) {
    if (!store_give_back(parts->store, at->job.key, NULL, 0, &why)) {
      log_message(LOG_LEVEL_ERROR, "store-failed", "job %s: %s", at->job.id, why.detail);
    }
  } else if (turn.error_code) {
    record_failure(&turn);
  }
}

/* Writes the next job on the desk, or clears it. Returns the seconds to sleep if there is none. */
static double take(desk *at) {
  enum { IDLE_SECONDS = 60, RETRY_SECONDS = 1 };
  job_queue *queue = at->queue;
  taken_job job;
  problem why;
  pthread_mutex_lock(&queue->taking);
  const bool looked = store_take(queue->parts->store, !queue->executor, &job, &why);
  pthread_mutex_lock(&queue->mutex);
  at->job = looked ? job : (taken_job){0};
  at->progress = 0;
  at->stage[0] = '\0';
  at->cancel = false;
  pthread_mutex_unlock(&queue->mutex);
  pthread_mutex_unlock(&queue->taking);
  if (!looked) {
    log_message(LOG_LEVEL_ERROR, "store-failed", "cannot take a job: %s", why.detail);
  }
  return looked ? IDLE_SECONDS : RETRY_SECONDS;
}

void *worker_main(void *own_desk) {
  desk *at = own_desk;
  job_context *context = NULL; /* kept from job to job, so that a sweep shares its mean flow */
  uint64_t seen = 0;
  while (!at->queue->stopping) {
    const double pause = take(at);
    if (at->job.key) {
      context = context ? context : store_job_context(at->queue->parts->store);
      work(at, context);
    } else {
      job_context_destroy(context);
      context = NULL;
      queue_sleep(at->queue, FOR_WORKERS, &seen, pause);
    }
  }
  job_context_destroy(context);
  return NULL;
}
