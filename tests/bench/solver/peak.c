/* A core's peak: independent chains of fused multiply-adds, all in registers. */
#include "bench.h"

#include <math.h>

#ifdef __x86_64__
enum { CHAINS = 12, TURNS = 100000 };

/* The empty statement keeps each chain in a register of its own, and its result alive. */
#define PEAK_LOOP(name, instructions, bytes)                                                       \
  __attribute__((target(instructions))) static double name(void *unused) {                         \
    (void)unused;                                                                                  \
    typedef double vec __attribute__((vector_size(bytes)));                                        \
    vec chain[CHAINS] = {{0}};                                                                     \
    const double start = bench_clock();                                                            \
    for (int turn = 0; turn < TURNS; turn++) {                                                     \
      _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) {                                  \
        vec next = chain[k] * 0.999 + 0.123;                                                       \
        __asm__ volatile("" : "+v"(next));                                                         \
        chain[k] = next;                                                                           \
      }                                                                                            \
    }                                                                                              \
    return bench_clock() - start;                                                                  \
  }

PEAK_LOOP(loop_avx512, "avx512f,fma", 64)
PEAK_LOOP(loop_avx2, "avx2,fma", 32)
#endif

double bench_peak(owns_kernel kernel) {
#ifdef __x86_64__
  if (kernel == OWNS_KERNEL_AVX512 || kernel == OWNS_KERNEL_AVX2) {
    const bool wide = kernel == OWNS_KERNEL_AVX512;
    bench_entry entry = {.run = wide ? loop_avx512 : loop_avx2};
    bench_compare(&entry, 1, 0.05);
    return (wide ? 8. : 4.) * CHAINS * TURNS / entry.seconds;
  }
#endif
  (void)kernel;
  return NAN;
}
