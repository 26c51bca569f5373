#include "linear/lanes/lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { WIDTH = 4, REGISTERS = 16 };
typedef double vec __attribute__((vector_size(WIDTH * sizeof(double))));

OWNS_INLINE vec add_pairs(vec a, vec b) {
  return _mm256_unpacklo_pd(a, b) + _mm256_unpackhi_pd(a, b);
}

OWNS_INLINE vec sum_each(const vec v[WIDTH]) {
  const vec a = add_pairs(v[0], v[1]), b = add_pairs(v[2], v[3]);
  return _mm256_permute2f128_pd(a, b, 0x20) + _mm256_permute2f128_pd(a, b, 0x31);
}

#include "linear/lanes/kernel.inc"

const owns_lane_kernel owns_lanes_avx2 = {"avx2", WIDTH, workspace_bytes, solve};
#endif
