/* Four lanes, with no intrinsics. */
#include "linear/lanes/lanes.h"

#define SINGLE
enum { WIDTH = 4, REGISTERS = 16 };
typedef float vec __attribute__((vector_size(WIDTH * sizeof(float))));

OWNS_INLINE vec add_pairs(vec a, vec b) {
  return (vec){a[0], a[2], b[0], b[2]} + (vec){a[1], a[3], b[1], b[3]};
}

OWNS_INLINE vec sum_each(const vec v[WIDTH]) {
  return add_pairs(add_pairs(v[0], v[1]), add_pairs(v[2], v[3]));
}

#include "linear/lanes/kernel.inc"

const owns_lane_kernel owns_lanes_portable_single = {"portable", WIDTH, workspace_bytes, solve};
