#define _GNU_SOURCE /* MAP_ANONYMOUS */
#include "support/blas.h"

#include "support/processors.h"

#include <cblas.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* OpenBLAS exports these, and declares them in no installed header. */
void *blas_memory_alloc(int position);
void blas_memory_free(void *buffer);

/* A buffer is at most 128 MiB, and the rest is for what other libraries take as they are loaded. */
enum { BUFFER_BYTES = 132 << 20 };

#define NO_ROOM "the limit on memory leaves no room for OpenBLAS's 128 MiB: raise ulimit -v or -d"

static bool has_room_for(int64_t buffers) {
  enum { PROTECTION = PROT_READ | PROT_WRITE, KIND = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE };
  const size_t bytes = (size_t)buffers * BUFFER_BYTES;
  void *trial = mmap(NULL, bytes, PROTECTION, KIND, -1, 0);
  return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

/* As it is loaded OpenBLAS starts a thread, with a buffer, for each further processor that it
 * finds, and its later versions take one more buffer. This runs before that, and so before the C
 * library can print or change the environment. */
static void prepare_for_loading(void) {
  if (!has_room_for(1)) {
    static const char message[] = "owns: " NO_ROOM "\n";
    (void)!write(STDERR_FILENO, message, sizeof message - 1);
    _exit(EXIT_FAILURE);
  }
  processors_narrow();
}

__attribute__((section(".preinit_array"),
               used)) static void (*const first)(void) = prepare_for_loading;

void blas_start(void) {
  /* Jobs run side by side, and OpenBLAS's own threads would only queue them on one mutex. */
  openblas_set_num_threads(1);
  processors_restore();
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
  return count > 0 || problem_set(why, PROBLEM_INTERNAL, NO_ROOM);
}
