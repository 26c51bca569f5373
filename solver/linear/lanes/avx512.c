#include "linear/lanes/lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { WIDTH = 8, REGISTERS = 32 };
typedef double vec __attribute__((vector_size(WIDTH * sizeof(double))));

OWNS_INLINE vec add_pairs(vec a, vec b) {
  return _mm512_unpacklo_pd(a, b) + _mm512_unpackhi_pd(a, b);
}

OWNS_INLINE vec add_quarters(vec a, vec b) {
  return _mm512_shuffle_f64x2(a, b, 0x88) + _mm512_shuffle_f64x2(a, b, 0xdd);
}

OWNS_INLINE vec sum_each(const vec v[WIDTH]) {
  return add_quarters(add_quarters(add_pairs(v[0], v[1]), add_pairs(v[2], v[3])),
                      add_quarters(add_pairs(v[4], v[5]), add_pairs(v[6], v[7])));
}

#include "linear/lanes/kernel.inc"

const owns_lane_kernel owns_lanes_avx512 = {"avx512", WIDTH, workspace_bytes, solve};
#endif
