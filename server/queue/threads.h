/* Inside the queue.
 *
 * Locking, in this order:
 *   taking   held while a worker takes a job from the store and writes it on its desk, and while a
 *            cancel looks over the desks, so that no cancel falls between the two;
 *   (the store's own locks);
 *   mutex    guards `signals`, and each desk's job, progress and stage. Nothing slow is done and no
 *            other lock is taken while it is held.
 * `stopping`, `recovered`, `paused` and a desk's `cancel` and `yield` are atomic. The rest is set
 * before the threads start.
 */
#ifndef OWNS_QUEUE_THREADS_H
#define OWNS_QUEUE_THREADS_H

#include "queue/queue.h"
#include "store/turns.h"

/* A thread, and for a worker what it is doing. */
typedef struct {
  job_queue *queue;
  pthread_t thread;
  taken_job job; /* its key is 0 when idle */
  double progress;
  char stage[48];
  atomic_bool cancel, yield; /* to end the job, and to queue it again */
} desk;

struct job_queue {
  const server_parts *parts;
  const executor_type *executor; /* or NULL */
  void *executor_state;
  pthread_mutex_t taking, mutex;
  pthread_cond_t signalled;
  uint64_t signals[3]; /* for each queue_audience, how often it has been called */
  atomic_bool stopping;
  atomic_bool recovered; /* no job is taken before */
  atomic_bool paused;    /* as last logged */
  size_t desk_count;     /* whose threads have started: the workers first */
  desk desks[];
};

typedef enum { FOR_WORKERS, FOR_EXECUTOR, FOR_NOBODY } queue_audience;

void queue_signal(job_queue *queue, queue_audience audience);

/* Sleeps for this long, or until the daemon stops or the audience has been signalled more than
 * *seen times. Returns false if the daemon is stopping. */
bool queue_sleep(job_queue *queue, queue_audience audience, uint64_t *seen, double seconds);

/* Records how a job ended, and tells the feed, the metrics and the log. */
bool queue_finish(job_queue *queue, int64_t key, const char *id, const job_ending *ending,
                  double seconds, bool *cancelled, problem *why);

/* Gives back the jobs that a crash left running. */
bool queue_recover(job_queue *queue, problem *why);

/* For a job that found no room for this much. Pauses the queue and returns true if it is to wait.
 */
bool queue_wait_for_room(job_queue *queue, int64_t bytes);

/* Logs a failure of the store, but for a full disk, which is logged as a pause. */
void queue_log_failure(const char *subject, const problem *why);

/* The threads. Each takes its desk. */
void *worker_main(void *own_desk);
void *janitor_main(void *own_desk);

#endif
