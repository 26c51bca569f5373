/* Two lanes, with no intrinsics: SSE2 on any x86-64, NEON on arm64, and scalars elsewhere. */
#include "linear/lanes/lanes.h"

enum { WIDTH = 2, REGISTERS = 16 };
typedef double vec __attribute__((vector_size(WIDTH * sizeof(double))));

OWNS_INLINE vec sum_each(const vec v[WIDTH]) { return (vec){v[0][0] + v[0][1], v[1][0] + v[1][1]}; }

#include "linear/lanes/kernel.inc"

const owns_lane_kernel owns_lanes_portable = {"portable", WIDTH, workspace_bytes, solve};
