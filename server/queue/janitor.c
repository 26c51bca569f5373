/* The thread that applies retention, clears up, and watches the disk and the members' shares of the
 * workers. It holds no lock between calls. */
#include "queue/threads.h"

#include "support/clock.h"
#include "support/log.h"

#include <math.h>

enum { ROUND_SECONDS = 10, CACHE_SECONDS = 120 };
static const double LOOK_SECONDS = 0.25;

/* A little at a time, so that other writers get in between. */
static bool expire(job_queue *queue, problem *why) {
  const server_parts *parts = queue->parts;
  const int64_t before = clock_now() - (int64_t)(1e3 * parts->settings->retention_seconds);
  int64_t count = 0;
  do {
    if (!store_expire(parts->store, before, &count, why)) {
      return false;
    }
    if (count > 0) {
      log_event(LOG_LEVEL_INFO, "expired", "{s:I}", "items", (json_int_t)count);
      changes_post_all(parts->changes);
    }
  } while (count > 0 && queue_sleep(queue, FOR_NOBODY, &(uint64_t){0}, 0.01));
  return true;
}

static void clear_up(job_queue *queue) {
  const server_parts *parts = queue->parts;
  problem why;
  if ((parts->settings->retention_seconds > 0 && !expire(queue, &why)) ||
      !store_collect_garbage(parts->store, &why) || !store_tidy(parts->store, &why)) {
    queue_log_failure("cannot clear up", &why);
  }
  store_keep_room(parts->store);
  sweep_cache_trim(parts->sweeps, CACHE_SECONDS);
}

/* A job whose owner holds more than a fair share of the workers, and since when it has been so. */
typedef struct {
  int64_t key;
  double since;
} excess_job;

/* Most jobs end soon, and their workers then go to whoever waits. One that does not is stopped. */
static void share_workers(job_queue *queue, excess_job *excess) {
  const server_parts *parts = queue->parts;
  const double patience = parts->settings->preempt_seconds;
  if (patience == 0) {
    return;
  }
  const int64_t key =
      store_is_paused(parts->store, NULL) ? 0 : store_find_excess(parts->store, !queue->executor);
  if (key != excess->key) {
    *excess = (excess_job){key, clock_monotonic()};
  }
  if (key && clock_monotonic() >= excess->since + patience) {
    pthread_mutex_lock(&queue->mutex);
    for (int64_t k = 0; k < parts->settings->workers; k++) {
      if (queue->desks[k].job.key == key) {
        queue->desks[k].yield = true;
      }
    }
    pthread_mutex_unlock(&queue->mutex);
    excess->key = 0;
  }
}

void *janitor_main(void *own_desk) {
  job_queue *queue = ((desk *)own_desk)->queue;
  const double retention = queue->parts->settings->retention_seconds;
  const double round = retention > 0 ? fmin(ROUND_SECONDS, retention / 2) : ROUND_SECONDS;
  double next_round = 0;
  excess_job excess = {0};
  do {
    if (clock_monotonic() >= next_round) {
      clear_up(queue);
      next_round = clock_monotonic() + round;
    }
    if (!queue->recovered) {
      queue_recover(queue, NULL);
    }
    queue_review_room(queue);
    share_workers(queue, &excess);
  } while (queue_sleep(queue, FOR_NOBODY, &(uint64_t){0}, LOOK_SECONDS));
  return NULL;
}
