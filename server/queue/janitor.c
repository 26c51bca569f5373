/* The thread that applies retention and clears up. It holds no lock between calls. */
#include "queue/threads.h"

#include "support/clock.h"
#include "support/log.h"

#include <math.h>

enum { ROUND_SECONDS = 10, CACHE_SECONDS = 120 };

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

void *janitor_main(void *own_desk) {
  job_queue *queue = ((desk *)own_desk)->queue;
  const server_parts *parts = queue->parts;
  const double retention = parts->settings->retention_seconds;
  const double pause = retention > 0 ? fmin(ROUND_SECONDS, retention / 2) : ROUND_SECONDS;
  do {
    problem why;
    if ((retention > 0 && !expire(queue, &why)) || !store_collect_garbage(parts->store, &why) ||
        !store_tidy(parts->store, &why)) {
      log_message(LOG_LEVEL_ERROR, "store-failed", "cannot clear up: %s", why.detail);
    }
    sweep_cache_trim(parts->sweeps, CACHE_SECONDS);
  } while (queue_sleep(queue, FOR_NOBODY, &(uint64_t){0}, pause));
  return NULL;
}
