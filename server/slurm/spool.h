/* The directory that the daemon shares with the nodes. They see nothing else of the daemon's.
 *
 *   lock              held by the one daemon that uses the directory
 *   owns-uploads/     the mean flows that the members use
 *   batch-TICKET/     one job array
 *     task.sh         what each task runs
 *     marches         how many members go to a task; written last, just before the submission
 *     refusal         why Slurm refused the array, if it did
 *     deferral        the same, if it may take the members later or in smaller arrays
 *     K.json          the member at position K
 *     done/K.json     its result or error, which appears whole; empty if it was withdrawn
 *     task-N.version  written once task N has found that `owns` runs on its node
 *     task-N.log      what task N printed
 */
#ifndef OWNS_SLURM_SPOOL_H
#define OWNS_SLURM_SPOOL_H

#include "executors/executor.h"
#include "support/files.h"

typedef struct {
  char path[PATH_SIZE]; /* absolute */
  char uploads[PATH_SIZE];
  int lock;
} slurm_spool;

/* Creates the directory if need be. Fails if another daemon is using it. */
bool spool_open(slurm_spool *spool, const char *path, problem *why);
void spool_close(slurm_spool *spool);

/* Removes every batch but those held, and with none held, the uploads. */
void spool_tidy(const slurm_spool *spool, const batch *held);

typedef struct {
  char path[PATH_SIZE];
  char script[PATH_SIZE];
  char done[PATH_SIZE];
  int marches_per_task; /* 0 if the batch was never written whole, and so never submitted */
} spool_batch;

/* Writes the script and the job files of members just taken. */
bool spool_batch_write(const slurm_spool *spool, job_queue *queue, const batch *taken,
                       int marches_per_task, spool_batch *written, problem *why);

/* Also refreshes a network file system's view of the batch. */
void spool_batch_open(const slurm_spool *spool, const char *ticket, spool_batch *opened);

void spool_note_refusal(const spool_batch *files, const char *message);
void spool_note_deferral(const spool_batch *files, const char *message);
bool spool_was_deferred(const spool_batch *files);

/* Each sets `line` to the last line of that file, and returns false if there is none. */
bool spool_read_refusal(const spool_batch *files, char *line, size_t size);
bool spool_read_log(const spool_batch *files, int task, char *line, size_t size);

bool spool_task_has_begun(const spool_batch *files, int task);

/* Has the task skip the member, unless it has reached it already. */
bool spool_withdraw(const spool_batch *files, int position);

bool spool_has_outcome(const spool_batch *files, int position);

/* A new reference, or NULL while there is no readable outcome. */
json_t *spool_read_outcome(const spool_batch *files, int position);

#endif
