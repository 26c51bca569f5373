#include "linear/lanes/lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define SINGLE
enum { WIDTH = 16, REGISTERS = 32 };
typedef float vec __attribute__((vector_size(WIDTH * sizeof(float))));

OWNS_INLINE vec add_pairs(vec a, vec b) {
  return _mm512_shuffle_ps(a, b, 0x88) + _mm512_shuffle_ps(a, b, 0xdd);
}

OWNS_INLINE vec sum_quarters(const vec v[4]) {
  return add_pairs(add_pairs(v[0], v[1]), add_pairs(v[2], v[3]));
}

OWNS_INLINE vec add_quarters(vec a, vec b) {
  return _mm512_shuffle_f32x4(a, b, 0x88) + _mm512_shuffle_f32x4(a, b, 0xdd);
}

OWNS_INLINE vec sum_each(const vec v[WIDTH]) {
  return add_quarters(add_quarters(sum_quarters(v), sum_quarters(v + 4)),
                      add_quarters(sum_quarters(v + 8), sum_quarters(v + 12)));
}

#include "linear/lanes/kernel.inc"

const owns_lane_kernel owns_lanes_avx512_single = {"avx512", WIDTH, workspace_bytes, solve};
#endif
