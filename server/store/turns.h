/* The queue as the store keeps it: whose turn it is, and how each job's turn ends.
 *
 *   queued -> running -> succeeded | failed | cancelled
 *          <-            (given back, or found running after a crash)
 *
 * Each change of state is one conditional update, so none can be applied twice.
 */
#ifndef OWNS_STORE_TURNS_H
#define OWNS_STORE_TURNS_H

#include "executors/executor.h"
#include "store/store.h"

typedef struct {
  int64_t key; /* 0 when there was nothing to take */
  char id[ID_SIZE];
  bool alone; /* no other job was on a worker, or waiting for one */
} taken_job;

/* Marks the job whose turn it is as running. Members of sweeps are left unless `members`. */
bool store_take(data_store *store, bool members, taken_job *job, problem *why);

/* The key of the job that should give up its worker, or 0: the newest of a member who holds at
 * least two more than the member whose turn it is. */
int64_t store_find_excess(data_store *store, bool members);

/* As batch_take() and batch_held(). */
bool store_take_batch(data_store *store, size_t limit, batch *taken, problem *why);
bool store_held_batch(data_store *store, batch *held, problem *why);

typedef struct {
  FILE *result; /* JSON text; NULL unless the job succeeded */
  int64_t result_bytes;
  const char *cost; /* JSON text, or NULL */
  const char *error_code, *error_message;
  const char *method; /* that it ran by, or NULL if that is not known */
  double cpu_seconds;
  int64_t field_bytes; /* of its field file, which is already durable; 0 if it has none */
} job_ending;

/* Records how a running job ended. Whatever the ending, one whose cancel was requested becomes
 * cancelled, and *cancelled says so. A result that would pass `max_disk`, or finds no room, is
 * refused. */
bool store_finish(data_store *store, int64_t key, const job_ending *ending, int64_t max_disk,
                  bool *cancelled, problem *why);

/* Queues a running job again. With a `cause`, its attempt counts, and if that was the last the job
 * fails with the cause. */
bool store_give_back(data_store *store, int64_t key, const char *cause, int64_t max_attempts,
                     problem *why);

/* Gives back every job that a crash left running, except those out with an executor if
 * `keep_batches`, and counts them. */
bool store_recover(data_store *store, bool keep_batches, int64_t max_attempts, int64_t *count,
                   problem *why);

#endif
