/* Executors that run the members of sweeps on other machines.
 *
 * Single jobs always run on the daemon's worker threads. With an executor, sweeps are left to it.
 * The daemon gives it a thread and calls `step` there, so an executor needs no locks. The store
 * remembers which members are out, and under which ticket, across a restart or a crash: an executor
 * keeps no state that it cannot rebuild from batch_held() and its own files.
 */
#ifndef OWNS_EXECUTORS_EXECUTOR_H
#define OWNS_EXECUTORS_EXECUTOR_H

#include "support/problem.h"
#include "support/settings.h"

#include <jansson.h>

enum { BATCH_ID_SIZE = 32, BATCH_TICKET_SIZE = 32 };

typedef struct job_queue job_queue;

/* A member of a sweep that is out with the executor. Its state is `running`. */
typedef struct {
  int64_t key;                    /* the store's */
  char id[BATCH_ID_SIZE];         /* [0-9a-f-] only */
  char ticket[BATCH_TICKET_SIZE]; /* hexadecimal, never reused; the same for those taken together */
  int position;                   /* among those taken together, from 0 */
  int64_t taken;                  /* milliseconds since 1970 */
  bool cancel_requested;
} batch_job;

typedef struct {
  size_t count;
  batch_job *jobs; /* the caller frees it */
} batch;

/* Each function that returns bool logs its own failure and changes nothing: try again next step. */

/* Takes up to `limit` queued members of the sweep whose turn it is, under a new ticket, and commits
 * that before returning. None is taken when none is queued. */
bool batch_take(job_queue *queue, size_t limit, batch *taken);

/* Every member that is out, by ticket and then by position. */
bool batch_held(job_queue *queue, batch *held);

/* Writes the member as a job file for `owns run`. Uploads that it uses are copied, once each, into
 * `directory`, so a node needs nothing from the data directory. A failure is left to the caller to
 * log. */
bool batch_write_job(job_queue *queue, const batch_job *job, const char *path,
                     const char *directory, problem *why);

/* Each of these ends the member's time out. One whose cancel was requested becomes `cancelled`
 * whichever is called, so call one only when the work has really stopped. */

/* `result` and `cost` are borrowed. */
bool batch_succeed(job_queue *queue, const batch_job *job, const json_t *result,
                   const json_t *cost);

/* `code` is one of a job's error codes, such as "numerical" or "time-limit". `cost` is borrowed,
 * and NULL if it is not known. */
bool batch_fail(job_queue *queue, const batch_job *job, const char *code, const char *message,
                const json_t *cost);

/* Queues the member again. If it was `lost` this counts as an attempt, and after the last attempt
 * the member fails with `reason`. */
bool batch_return(job_queue *queue, const batch_job *job, bool lost, const char *reason);

typedef struct {
  const char *name; /* as given to --executor */

  /* Returns the executor's state, or NULL after logging why it cannot start. Both arguments outlive
   * the executor. */
  void *(*create)(const server_settings *settings, job_queue *queue);

  /* Sends out what is queued and collects what has ended. Returns the seconds until it should be
   * called again; a new sweep or a cancel calls it sooner. Stopping the daemon waits for it. */
  double (*step)(void *state);

  /* Leaves whatever is out running, for the next start to collect. */
  void (*destroy)(void *state);
} executor_type;

#endif
