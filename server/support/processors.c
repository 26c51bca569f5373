#define _GNU_SOURCE /* sched_getaffinity */
#include "support/processors.h"

#include "support/cgroup.h"
#include "support/text.h"

#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/resource.h>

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

static int64_t lesser(int64_t a, int64_t b) { return a < b ? a : b; }

/* Not every cluster binds a task to the processors that it was given. */
static int64_t allotted_by_slurm(void) {
  /* NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment */
  const char *text = getenv("SLURM_CPUS_ON_NODE");
  int64_t count = 0;
  return text && text_to_integer(text, 1, INT64_MAX, &count) ? count : INT64_MAX;
}

static bool is_limited(int resource) {
  struct rlimit limit;
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* Under `ulimit -v` or `-d`, a further thread's stack and OpenBLAS buffer come out of the job's
 * memory, and a job that fits on a busy server must not fail on an idle one. */
int64_t processors_for_one_job(int64_t most) {
  if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) {
    return 1;
  }
  const int64_t allowed = lesser(cgroup_processor_limit(), allotted_by_slurm());
  return allowed > 1 ? processors_usable(lesser(allowed, most)) : 1;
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
