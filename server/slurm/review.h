/* Settles the members that are out with Slurm: those finished, cancelled or lost. */
#ifndef OWNS_SLURM_REVIEW_H
#define OWNS_SLURM_REVIEW_H

#include "slurm/spool.h"

typedef struct {
  bool answered;    /* by Slurm; if not, every task is taken to be alive */
  size_t tasks_out; /* that still have members to finish */
  bool stopping;    /* a cancel is under way */
} review_summary;

/* `options` are the operator's to sbatch. Overwrites the entries of `held`. */
review_summary review_held(job_queue *queue, const slurm_spool *spool, const string_list *options,
                           batch *held);

#endif
