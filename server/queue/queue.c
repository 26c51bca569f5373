/* Starting, waking and stopping the threads. threads.h has the locking rules. */
#include "queue/threads.h"

#include "slurm/slurm.h"
#include "support/clock.h"
#include "support/document.h"
#include "support/log.h"

#include <stdlib.h>
#include <string.h>

enum { THREAD_STACK = 8 << 20 };

void queue_signal(job_queue *queue, queue_audience audience) {
  pthread_mutex_lock(&queue->mutex);
  queue->signals[audience]++;
  pthread_cond_broadcast(&queue->signalled);
  pthread_mutex_unlock(&queue->mutex);
}

bool queue_sleep(job_queue *queue, queue_audience audience, uint64_t *seen, double seconds) {
  const double deadline = clock_monotonic() + seconds;
  pthread_mutex_lock(&queue->mutex);
  while (!queue->stopping && queue->signals[audience] == *seen &&
         clock_wait(&queue->signalled, &queue->mutex, deadline)) {
  }
  *seen = queue->signals[audience];
  pthread_mutex_unlock(&queue->mutex);
  return !queue->stopping;
}

static void *executor_main(void *own_desk) {
  job_queue *queue = ((desk *)own_desk)->queue;
  uint64_t seen = 0;
  while (queue_sleep(queue, FOR_EXECUTOR, &seen, queue->executor->step(queue->executor_state))) {
  }
  return NULL;
}

static bool start_thread(job_queue *queue, void *(*run)(void *), problem *why) {
  desk *next = &queue->desks[queue->desk_count];
  next->queue = queue;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, THREAD_STACK);
  const bool started = pthread_create(&next->thread, &attributes, run, next) == 0;
  pthread_attr_destroy(&attributes);
  queue->desk_count += started;
  return started || problem_set(why, PROBLEM_INTERNAL, "cannot start a thread");
}

bool queue_recover(job_queue *queue, problem *why) {
  const server_parts *parts = queue->parts;
  int64_t count = 0;
  if (!store_recover(parts->store, queue->executor != NULL, parts->settings->max_attempts, &count,
                     why)) {
    return false;
  }
  if (count > 0) {
    log_event(LOG_LEVEL_WARNING, "recovered", "{s:I}", "jobs", (json_int_t)count);
  }
  queue->recovered = true;
  queue_signal(queue, FOR_WORKERS);
  return true;
}

/* With no room even for recovering, what is stored can still be fetched. The janitor tries again.
 */
static bool prepare_store(job_queue *queue, problem *why) {
  data_store *store = queue->parts->store;
  if (!store_remove_strays(store, why) ||
      (!queue_recover(queue, why) && why->code != PROBLEM_DISK_FULL)) {
    return false;
  }
  store_keep_room(store);
  queue_review_room(queue);
  return true;
}

static const executor_type *const executors[] = {&slurm_executor, NULL};

/* "threads" gives NULL: the workers run sweeps too. */
static bool find_executor(const char *name, const executor_type **executor, problem *why) {
  size_t k = 0;
  while (executors[k] && strcmp(executors[k]->name, name) != 0) {
    k++;
  }
  *executor = executors[k];
  return *executor || strcmp(name, "threads") == 0 ||
         problem_set(why, PROBLEM_BAD_REQUEST, "--executor is threads or slurm, not %s", name);
}

static bool start(job_queue *queue, problem *why) {
  const server_settings *settings = queue->parts->settings;
  if (!find_executor(settings->executor, &queue->executor, why) || !prepare_store(queue, why)) {
    return false;
  }
  if (queue->executor) {
    queue->executor_state = queue->executor->create(settings, queue);
    if (!queue->executor_state) {
      return problem_set(why, PROBLEM_INTERNAL, "cannot start the %s executor", settings->executor);
    }
  }
  for (int64_t k = 0; k < settings->workers; k++) {
    if (!start_thread(queue, worker_main, why)) {
      return false;
    }
  }
  return start_thread(queue, janitor_main, why) &&
         (!queue->executor || start_thread(queue, executor_main, why));
}

job_queue *queue_start(const server_parts *parts, problem *why) {
  const size_t desks = (size_t)parts->settings->workers + 2;
  job_queue *queue = calloc(1, sizeof *queue + desks * sizeof(desk));
  if (!queue) {
    problem_no_memory(why);
    return NULL;
  }
  queue->parts = parts;
  pthread_mutex_init(&queue->taking, NULL);
  pthread_mutex_init(&queue->mutex, NULL);
  clock_condition_init(&queue->signalled);
  if (!start(queue, why)) {
    queue_destroy(queue);
    return NULL;
  }
  return queue;
}

void queue_interrupt(job_queue *queue) {
  if (queue) {
    queue->stopping = true;
    queue_signal(queue, FOR_WORKERS);
  }
}

void queue_destroy(job_queue *queue) {
  if (!queue) {
    return;
  }
  queue_interrupt(queue);
  for (size_t k = 0; k < queue->desk_count; k++) {
    pthread_join(queue->desks[k].thread, NULL);
  }
  if (queue->executor_state) {
    queue->executor->destroy(queue->executor_state);
  }
  pthread_cond_destroy(&queue->signalled);
  pthread_mutex_destroy(&queue->mutex);
  pthread_mutex_destroy(&queue->taking);
  free(queue);
}

void queue_note_submitted(job_queue *queue, item_kind kind, const char *id) {
  changes_post(queue->parts->changes, kind, id);
  queue_signal(queue, kind == ITEM_SWEEP && queue->executor ? FOR_EXECUTOR : FOR_WORKERS);
}

void queue_note_cancelled(job_queue *queue, item_kind kind, const char *id) {
  pthread_mutex_lock(&queue->taking);
  pthread_mutex_lock(&queue->mutex);
  for (size_t k = 0; k < queue->desk_count; k++) {
    if (id_is_within(queue->desks[k].job.id, id)) {
      queue->desks[k].cancel = true;
    }
  }
  pthread_mutex_unlock(&queue->mutex);
  pthread_mutex_unlock(&queue->taking);
  changes_post(queue->parts->changes, kind, id);
  queue_signal(queue, FOR_EXECUTOR);
}

void queue_review_room(job_queue *queue) {
  data_store *store = queue->parts->store;
  const bool was_paused = store_is_paused(store, NULL);
  store_review_room(store);
  problem why;
  const bool paused = store_is_paused(store, &why);
  if (atomic_exchange(&queue->paused, paused) != paused) {
    log_event(paused ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO, paused ? "paused" : "resumed", "{s:s*}",
              "message", paused ? why.detail : NULL);
  }
  if (was_paused && !paused) {
    queue_signal(queue, FOR_WORKERS);
    queue_signal(queue, FOR_EXECUTOR);
  }
}

/* It had room for less than that, and how much more it needs is not known. */
bool queue_wait_for_room(job_queue *queue, int64_t bytes) {
  const bool waits = store_waits_for(queue->parts->store, bytes);
  if (waits) {
    store_pause(queue->parts->store, 2 * bytes);
  }
  return waits;
}

void queue_log_failure(const char *subject, const problem *why) {
  log_message(why->code == PROBLEM_DISK_FULL ? LOG_LEVEL_DEBUG : LOG_LEVEL_ERROR, "store-failed",
              "%s: %s", subject, why->detail);
}

json_t *queue_progress(job_queue *queue) {
  json_t *running = json_object();
  pthread_mutex_lock(&queue->mutex);
  for (size_t k = 0; k < queue->desk_count; k++) {
    const desk *at = &queue->desks[k];
    if (at->job.key) {
      json_object_set_new(running, at->job.id,
                          json_pack("{s:f, s:s?}", "progress", at->progress, "stage",
                                    *at->stage ? at->stage : NULL));
    }
  }
  pthread_mutex_unlock(&queue->mutex);
  return running;
}

bool queue_finish(job_queue *queue, int64_t key, const char *id, const job_ending *ending,
                  double seconds, bool *cancelled, problem *why) {
  const server_parts *parts = queue->parts;
  if (!store_finish(parts->store, key, ending, parts->settings->max_disk, cancelled, why)) {
    return false;
  }
  changes_post(parts->changes, ITEM_JOB, id);
  const char *state = "failed";
  if (*cancelled) {
    state = "cancelled";
    parts->metrics->cancelled++;
  } else if (ending->result) {
    state = "succeeded";
    parts->metrics->succeeded++;
  } else {
    parts->metrics->failed++;
  }
  histogram_observe(&parts->metrics->job_seconds, seconds);
  const bool routine = strchr(id, '-') && (*cancelled || ending->result);
  log_event(routine ? LOG_LEVEL_DEBUG : LOG_LEVEL_INFO, "job-ended", "{s:s, s:s, s:f, s:s*}", "job",
            id, "state", state, "seconds", seconds, "message",
            *cancelled ? NULL : ending->error_message);
  return true;
}

char *queue_job_text(const server_parts *parts, const char *id, problem *why) {
  const size_t length = strcspn(id, "-");
  if (!id[length]) {
    return store_document(parts->store, ITEM_JOB, id, why);
  }
  char sweep_id[ID_SIZE];
  text_copy(sweep_id, length + 1, id);
  cached_sweep *sweep = sweep_cache_hold(parts->sweeps, sweep_id, why);
  json_t *job =
      sweep ? sweep_cache_copy(sweep, strtoul(id + length + 1, NULL, 10), sweep_member) : NULL;
  char *text = job ? document_dump(job, false, NULL) : NULL;
  if (sweep && !text) {
    problem_no_memory(why);
  }
  json_decref(job);
  sweep_cache_drop(parts->sweeps, sweep);
  return text;
}

json_t *queue_job_document(const server_parts *parts, const char *id, problem *why) {
  return stored_json(queue_job_text(parts, id, why), why);
}
