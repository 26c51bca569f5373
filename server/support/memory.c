#include "support/memory.h"

#include "support/cgroup.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

int64_t memory_total(void) {
  const int64_t machine = (int64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  const int64_t group = cgroup_memory_limit();
  return group < machine ? group : machine;
}

int64_t memory_resident(void) {
  char pages[24] = "";
  FILE *file = fopen("/proc/self/statm", "re");
  const bool read = file && fscanf(file, "%*s %23s", pages) == 1;
  if (file) {
    fclose(file);
  }
  return read ? strtoll(pages, NULL, 10) * sysconf(_SC_PAGESIZE) : 0;
}

void memory_keep_between_jobs(int64_t workers) {
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  /* Each arena keeps its own, so the connections' threads must not make many more. Each further
   * one also takes 64 MiB of addresses, which under `ulimit -v` are better spent. */
  struct rlimit addresses;
  const bool scarce = getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_cur != RLIM_INFINITY;
  mallopt(M_ARENA_MAX, scarce ? 1 : (int)workers + 3);
}

void memory_give_back(void) { malloc_trim(0); }
