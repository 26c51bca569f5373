/* A worker thread: take a job, have its runner solve it, store what came of it. threads.h has the
 * locking rules. */
#include "queue/threads.h"

#include "runner/runner.h"
#include "support/clock.h"
#include "support/document.h"
#include "support/log.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

/* How often, in seconds, listeners are told of new progress. */
static const double ANNOUNCE_INTERVAL = 0.1;

/* One job's time on a worker. */
typedef struct {
  desk *at;
  double began, cpu_began, announced;
  char field_path[PATH_SIZE];
  FILE *result; /* a nameless file of its text, or NULL */
  int64_t result_bytes;
  job_outcome outcome;
  api_status status;
  problem why; /* of any status but API_OK */
} job_turn;

/* For a failure that has filled turn->why. */
static void fail_as_reported(job_turn *turn) {
  const bool no_room = turn->why.code == PROBLEM_DISK_FULL || turn->why.code == PROBLEM_DISK_LIMIT;
  turn->status = no_room ? API_DISK_FULL : API_FAILED;
}

/* ---- Solving ---- */

/* A field file counts against the disk limit while it grows, not only once it is whole. */
static void check_disk_limit(job_turn *turn) {
  const server_parts *parts = turn->at->queue->parts;
  const int64_t limit = parts->settings->max_disk;
  json_t *totals = limit > 0 ? store_totals(parts->store, NULL) : NULL;
  if (totals &&
      json_integer_value(json_object_get(totals, "stored_bytes")) + file_size(turn->field_path) >
          limit) {
    problem_set(&turn->why, PROBLEM_DISK_LIMIT,
                "the fields would pass the disk limit of %lld bytes", (long long)limit);
    fail_as_reported(turn);
  }
  json_decref(totals);
}

static bool watch_progress(void *user, double fraction, const char *stage) {
  job_turn *turn = user;
  job_queue *queue = turn->at->queue;
  pthread_mutex_lock(&queue->mutex);
  turn->at->progress = floor(1e4 * fmin(fmax(fraction, 0), 1)) / 1e4;
  text_copy(turn->at->stage, sizeof turn->at->stage, stage);
  pthread_mutex_unlock(&queue->mutex);
  const double now = clock_monotonic();
  if (now > turn->announced + ANNOUNCE_INTERVAL) {
    turn->announced = now;
    changes_post(queue->parts->changes, ITEM_JOB, turn->at->job.id);
    check_disk_limit(turn);
  }
  return turn->status == API_OK && !turn->at->cancel && !turn->at->yield && !queue->stopping;
}

static int spool_result(void *user, const char *text, size_t size) {
  job_turn *turn = user;
  if (!turn->result) {
    char path[PATH_SIZE];
    store_scratch_path(turn->at->queue->parts->store, path);
    turn->result = fopen(path, "w+e");
    if (!turn->result || unlink(path) != 0) {
      return errno;
    }
  }
  turn->result_bytes += (int64_t)size;
  return fwrite(text, 1, size, turn->result) == size && fflush(turn->result) == 0 ? 0 : errno;
}

static void solve(job_turn *turn, job_runner *runner) {
  const server_parts *parts = turn->at->queue->parts;
  char *document = queue_job_text(parts, turn->at->job.id, &turn->why);
  if (!document) {
    fail_as_reported(turn);
    return;
  }
  char uploads[PATH_SIZE];
  store_path(parts->store, STORE_FLOWS, "", uploads);
  const int cores = turn->at->job.alone ? (int)parts->settings->lone_job_cores : 1;
  log_event(LOG_LEVEL_DEBUG, "job-started", "{s:s, s:i}", "job", turn->at->job.id, "cores", cores);
  const job_run_options options = {.user = turn,
                                   .cores = cores,
                                   .progress = watch_progress,
                                   .memory_limit = (size_t)parts->settings->max_job_memory,
                                   .time_limit = parts->settings->max_job_seconds,
                                   .fields_path = turn->field_path,
                                   .write_result = spool_result};
  api_error error;
  const api_status status =
      runner_run(runner, &(runner_job){document, uploads, NULL}, &options, &turn->outcome, &error);
  free(document);
  if (status != API_OK && turn->status == API_OK) {
    problem_set(&turn->why, status == API_DISK_FULL ? PROBLEM_DISK_FULL : PROBLEM_NONE, "%s",
                error.message);
    turn->status = status;
  }
}

/* ---- Recording ---- */

static double to_microseconds(double seconds) { return round(1e6 * seconds) / 1e6; }

/* Stores the result or the failure, with the whole turn's times in its cost. */
static bool record(job_turn *turn, problem *why) {
  const bool failed = turn->status != API_OK;
  const double seconds = to_microseconds(clock_monotonic() - turn->began);
  job_ending ending = {
      .result = failed ? NULL : turn->result,
      .result_bytes = turn->result_bytes,
      .error_code = failed ? api_status_code(turn->status) : NULL,
      .error_message = failed ? turn->why.detail : NULL,
      .method = *turn->outcome.method ? turn->outcome.method : NULL,
      .cpu_seconds =
          to_microseconds(turn->outcome.cpu_seconds + clock_thread_seconds() - turn->cpu_began),
      .field_bytes = !failed && turn->outcome.has_fields ? file_size(turn->field_path) : 0};
  json_t *cost = failed ? json_object() : json_incref(turn->outcome.cost);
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
  json_decref(cost);
  return recorded;
}

/* The field file is durable before the commit that names it, so no result is ever partial. */
static void record_success(job_turn *turn) {
  job_queue *queue = turn->at->queue;
  if (turn->outcome.has_fields && !file_sync_with_name(turn->field_path, &turn->why)) {
    fail_as_reported(turn);
    return;
  }
  bool stored = record(turn, &turn->why);
  if (!stored && turn->why.code == PROBLEM_DISK_FULL) {
    /* The store's own log may be what has taken the room, which is no reason to solve again. */
    queue_review_room(queue);
    stored = !store_is_paused(queue->parts->store, NULL) && record(turn, &turn->why);
  }
  if (!stored) {
    fail_as_reported(turn);
  }
}

/* Whether the job has not had its chance, and goes back to the queue. */
static bool is_to_run_again(const job_turn *turn) {
  if (turn->at->cancel) {
    return false;
  }
  if (turn->why.code == PROBLEM_DISK_FULL) {
    return queue_wait_for_room(turn->at->queue, turn->outcome.field_bytes + turn->result_bytes);
  }
  return turn->status == API_CANCELLED || turn->status == API_CRASHED;
}

static bool give_back(const job_turn *turn, problem *why) {
  const server_parts *parts = turn->at->queue->parts;
  const taken_job *job = &turn->at->job;
  const char *cause = turn->status == API_CRASHED ? turn->why.detail : NULL;
  if (!store_give_back(parts->store, job->key, cause, parts->settings->max_attempts, why)) {
    return false;
  }
  if (cause || turn->at->yield) {
    log_event(cause ? LOG_LEVEL_ERROR : LOG_LEVEL_INFO, cause ? "job-crashed" : "job-preempted",
              "{s:s, s:s*}", "job", job->id, "message", cause);
  }
  changes_post(parts->changes, ITEM_JOB, job->id);
  queue_signal(turn->at->queue, FOR_WORKERS);
  return true;
}

/* If even this cannot be written the job stays in hand until it can, or until the next start. */
static void record_failure(job_turn *turn) {
  const bool again = is_to_run_again(turn);
  problem why;
  while (!(again ? give_back(turn, &why) : record(turn, &why))) {
    queue_log_failure(turn->at->job.id, &why);
    if (!queue_sleep(turn->at->queue, FOR_NOBODY, &(uint64_t){0}, 1)) {
      break;
    }
  }
}

static void work(desk *at, job_runner *runner) {
  const server_parts *parts = at->queue->parts;
  job_turn turn = {.at = at, .began = clock_monotonic(), .cpu_began = clock_thread_seconds()};
  turn.announced = turn.began;
  store_field_path(parts->store, at->job.id, turn.field_path);
  unlink(turn.field_path); /* one left by a power cut may be linked into a backup */
  changes_post(parts->changes, ITEM_JOB, at->job.id);

  solve(&turn, runner);
  if (turn.status == API_OK) {
    record_success(&turn);
  }
  if (turn.result) {
    fclose(turn.result);
  }
  if (turn.status != API_OK) {
    unlink(turn.field_path);
    record_failure(&turn);
  }
  json_decref(turn.outcome.cost);
}

/* ---- The thread ---- */

/* Writes the next job on the desk, or clears it. Returns the seconds to sleep if there is none. */
static double take(desk *at) {
  enum { IDLE_SECONDS = 60, RETRY_SECONDS = 1 };
  job_queue *queue = at->queue;
  data_store *store = queue->parts->store;
  taken_job job = {0};
  problem why;
  pthread_mutex_lock(&queue->taking);
  const bool looked = !queue->recovered || (!store_is_paused(store, &why) &&
                                            store_take(store, !queue->executor, &job, &why));
  pthread_mutex_lock(&queue->mutex);
  at->job = looked ? job : (taken_job){0};
  at->progress = 0;
  at->stage[0] = '\0';
  at->cancel = false;
  at->yield = false;
  pthread_mutex_unlock(&queue->mutex);
  pthread_mutex_unlock(&queue->taking);
  if (!looked) {
    queue_log_failure("cannot take a job", &why);
  }
  return looked ? IDLE_SECONDS : RETRY_SECONDS;
}

void *worker_main(void *own_desk) {
  desk *at = own_desk;
  job_runner runner = {0};
  uint64_t seen = 0;
  while (!at->queue->stopping) {
    const double pause = take(at);
    if (at->job.key) {
      work(at, &runner);
    } else {
      runner_start(&runner); /* should this fail, the next job says why */
      queue_sleep(at->queue, FOR_WORKERS, &seen, pause);
    }
  }
  runner_stop(&runner);
  return NULL;
}
