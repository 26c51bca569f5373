#include "linear/lanes/lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define SINGLE
enum { WIDTH = 8, REGISTERS = 16 };
typedef float vec __attribute__((vector_size(WIDTH * sizeof(float))));

OWNS_INLINE vec add_pairs(vec a, vec b) {
  return _mm256_shuffle_ps(a, b, 0x88) + _mm256_shuffle_ps(a, b, 0xdd);
}

OWNS_INLINE vec sum_halves(const vec v[4]) {
  return add_pairs(add_pairs(v[0], v[1]), add_pairs(v[2], v[3]));
}

OWNS_INLINE vec sum_each(const vec v[WIDTH]) {
  const vec a = sum_halves(v), b = sum_halves(v + 4);
  return _mm256_permute2f128_ps(a, b, 0x20) + _mm256_permute2f128_ps(a, b, 0x31);
}

#include "linear/lanes/kernel.inc"

const owns_lane_kernel owns_lanes_avx2_single = {"avx2", WIDTH, workspace_bytes, solve};
#endif
