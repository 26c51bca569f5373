#include "support/memory.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The number in this place on a file's first line, or 0. */
static int64_t read_number(const char *path, int place) {
  char line[256] = "";
  FILE *file = fopen(path, "re");
  if (!file) {
    return 0;
  }
  char *next = fgets(line, sizeof line, file);
  fclose(file);
  int64_t number = 0;
  for (int k = 0; next && k <= place; k++) {
    number = strtoll(next, &next, 10);
  }
  return number;
}

int64_t memory_total(void) {
  const int64_t machine = (int64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  const int64_t container = read_number("/sys/fs/cgroup/memory.max", 0);
  return container > 0 && container < machine ? container : machine;
}

int64_t memory_resident(void) { return read_number("/proc/self/statm", 1) * sysconf(_SC_PAGESIZE); }

void memory_keep_between_jobs(int64_t workers) {
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  /* Each arena keeps its own, so the connections' threads must not make many more. */
  mallopt(M_ARENA_MAX, (int)workers + 3);
}

void memory_give_back(void) { malloc_trim(0); }
