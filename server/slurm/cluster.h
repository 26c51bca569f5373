/* What we ask of Slurm: sbatch, squeue and scancel, and so no accounting database.
 *
 * An array is named after its ticket and always found by that name, never by the id that sbatch
 * prints, because a submission that timed out may have been queued all the same.
 */
#ifndef OWNS_SLURM_CLUSTER_H
#define OWNS_SLURM_CLUSTER_H

#include "executors/executor.h"
#include "support/problem.h"

enum { CLUSTER_LARGEST_ARRAY = 1000 }; /* within Slurm's default MaxArraySize */

typedef struct {
  char ticket[BATCH_TICKET_SIZE];
  int index;        /* in its array */
  char cluster[64]; /* empty for the local one */
  char id[32];      /* as in 1234_5; another cluster may use it for another job */
  char state[32];   /* as in PENDING or TIMEOUT */
  bool ended;       /* no process of it is left, and none will start */
  bool stop;        /* set by the caller, for cluster_stop() */
} cluster_task;

typedef struct {
  size_t count;
  cluster_task *tasks; /* the caller frees it */
} cluster_listing;

/* Whether Slurm's commands are installed. The controller need not be up. */
bool cluster_is_installed(problem *why);

typedef enum {
  CLUSTER_ACCEPTED,
  CLUSTER_NOT_NOW,   /* it may be taken later, and after a time-out it may have been */
  CLUSTER_TOO_LARGE, /* for MaxArraySize */
  CLUSTER_REFUSED    /* a wrong setting, as far as can be told */
} cluster_answer;

/* Submits tasks 0 to `tasks` - 1 to run in `directory`. `script` is a path, at most 31 arguments
 * and NULL. `options` are the operator's own arguments to sbatch. Sets `why` unless accepted. */
cluster_answer cluster_submit(const char *ticket, size_t tasks, const char *directory,
                              const string_list *options, const char *const *script, problem *why);

/* Every task of ours that is remembered wherever sbatch sends them with these `options`, or none
 * unless every such controller answers. A controller forgets a task minutes after it ends. */
bool cluster_list(const string_list *options, cluster_listing *listing, problem *why);

/* NULL if it is not listed. */
cluster_task *cluster_find(const cluster_listing *listing, const char *ticket, int index);

/* Cancels the tasks marked `stop`, in one call for each cluster. */
bool cluster_stop(const cluster_listing *listing, problem *why);

#endif
