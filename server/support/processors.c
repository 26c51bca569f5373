#define _GNU_SOURCE /* sched_getaffinity */
#include "support/processors.h"

#include <sched.h>
#include <stdbool.h>

/* One cpu_set_t is refused by a kernel with more than 1024 processors. Linux allows 8192. */
typedef cpu_set_t processor_set[8];

static processor_set before_narrowing;
static bool narrowed;

int64_t processors_usable(int64_t most) {
  processor_set usable;
  if (sched_getaffinity(0, sizeof usable, usable) != 0) {
    return 1;
  }
  const int count = CPU_COUNT_S(sizeof usable, usable);
  return count < most ? count : most;
}

void processors_narrow(void) {
  const int current = sched_getcpu();
  if (current >= 0 && sched_getaffinity(0, sizeof before_narrowing, before_narrowing) == 0) {
    processor_set one = {0};
    CPU_SET_S((size_t)current, sizeof one, one);
    narrowed = sched_setaffinity(0, sizeof one, one) == 0;
  }
}

void processors_restore(void) {
  if (narrowed) {
    sched_setaffinity(0, sizeof before_narrowing, before_narrowing);
  }
}
