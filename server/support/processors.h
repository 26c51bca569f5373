/* The processors that this process may run on. */
#ifndef OWNS_SUPPORT_PROCESSORS_H
#define OWNS_SUPPORT_PROCESSORS_H

#include <stdint.h>

/* How many there are, as taskset, a cpuset or Slurm has left them: from 1 to `most`. */
int64_t processors_usable(int64_t most);

/* Between these two calls, made before any thread starts, there is only one. */
void processors_narrow(void);
void processors_restore(void);

#endif
