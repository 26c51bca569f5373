#define _GNU_SOURCE /* MAP_ANONYMOUS */
#include "support/blas.h"

#include "support/processors.h"

#include <cblas.h>
#include <sys/mman.h>

/* OpenBLAS exports these, and declares them in no installed header. */
void *blas_memory_alloc(int position);
void blas_memory_free(void *buffer);

/* The largest buffer of any build for x86-64 or arm64 is 128 MiB and a few pages. */
enum { BUFFER_MIB = 129 };

/* As it is loaded OpenBLAS starts a thread, with a buffer, for each further processor that it
 * finds. Only this runs earlier, and too early to set a variable in the environment. */
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = processors_narrow;

void blas_start(void) {
  /* Jobs run side by side, and OpenBLAS's own threads would only queue them on one mutex. */
  openblas_set_num_threads(1);
  processors_restore();
}

static bool has_room_for(int64_t buffers) {
  enum { PROTECTION = PROT_READ | PROT_WRITE, KIND = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE };
  const size_t bytes = (size_t)buffers * BUFFER_MIB << 20;
  void *trial = mmap(NULL, bytes, PROTECTION, KIND, -1, 0);
  return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

bool blas_reserve(int64_t *workers, problem *why) {
  void *buffers[BLAS_MAX_WORKERS];
  int64_t count = 0;
  /* A further worker is of no use unless as much again is left for the jobs. */
  while (count < *workers && count < BLAS_MAX_WORKERS && has_room_for(count == 0 ? 1 : count + 2)) {
    buffers[count++] = blas_memory_alloc(0);
  }
  for (int64_t k = 0; k < count; k++) {
    blas_memory_free(buffers[k]);
  }
  *workers = count;
  return count > 0 || problem_set(why, PROBLEM_INTERNAL,
                                  "OpenBLAS needs %d MiB of addresses, for which the limit on "
                                  "memory leaves no room: raise `ulimit -v` or `ulimit -d`",
                                  BUFFER_MIB);
}
