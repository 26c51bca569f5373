/* The processors that this process may run on. */
#ifndef OWNS_SUPPORT_PROCESSORS_H
#define OWNS_SUPPORT_PROCESSORS_H

#include <stdint.h>

/* How many there are, as taskset, a cpuset or Slurm has left them: from 1 to `most`. */
int64_t processors_usable(int64_t most);

/* A step has a few batches of solves to share out, so more cores than this would mostly wait. */
enum { USUAL_CORES_FOR_ONE_JOB = 4 };

/* How many a job that runs alone should use, from 1 to `most`: those that affinity, a quota of time
 * and Slurm's allotment all allow. */
int64_t processors_for_one_job(int64_t most);

/* Between these two calls, made before any thread starts, there is only one. */
void processors_narrow(void);
void processors_restore(void);

#endif
