/* The running half of the queue: the threads that take jobs from the store and work on them.
 *
 * The store is the record. Whoever changes it tells the queue afterwards, which then wakes or stops
 * whatever is concerned.
 */
#ifndef OWNS_QUEUE_QUEUE_H
#define OWNS_QUEUE_QUEUE_H

#include "executors/executor.h"
#include "queue/changes.h"
#include "queue/sweep_cache.h"
#include "support/metrics.h"

/* Everything that a daemon is made of. */
typedef struct {
  const server_settings *settings;
  data_store *store;
  server_metrics *metrics;
  change_feed *changes;
  sweep_cache *sweeps;
  job_queue *queue;
} server_parts;

/* Recovers from a crash, if there was one, and starts the threads. `parts` is borrowed. */
job_queue *queue_start(const server_parts *parts, problem *why);

/* Interrupts the running jobs, which are queued again for the next start. Accepts NULL. */
void queue_interrupt(job_queue *queue);

/* The same, and waits for the threads. Accepts NULL. */
void queue_destroy(job_queue *queue);

void queue_note_submitted(job_queue *queue, item_kind kind, const char *id);
void queue_note_cancelled(job_queue *queue, item_kind kind, const char *id);

/* Pauses the queue if the disk has filled, or lets it go on if there is room again. */
void queue_review_room(job_queue *queue);

/* A new object: for the id of each job on a worker, its "progress" and "stage". */
json_t *queue_progress(job_queue *queue);

/* The JSON text of a stored job, for the caller to free, or NULL. A member's is still to be
 * checked. */
char *queue_job_text(const server_parts *parts, const char *id, problem *why);

/* The same, parsed. */
json_t *queue_job_document(const server_parts *parts, const char *id, problem *why);

#endif
