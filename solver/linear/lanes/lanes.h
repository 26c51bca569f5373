/* The lane kernel: block elimination of T(b) without pivoting, one shift in each SIMD lane.
 *
 * Points are eliminated from the top down. The wall thus comes last, when its continuity equation,
 * which has no diagonal at omega = 0, has gained one from the points above. What is kept is
 *
 *     s_i = W_i (y_i - G'_i s_(i-1) - H_i s_(i-2))
 *
 * with W and G' dense. H is the pencil's own sparse block, so it needs no storing.
 *
 * One source, kernel.inc, is compiled once for each instruction set.
 */
#ifndef OWNS_LINEAR_LANES_LANES_H
#define OWNS_LINEAR_LANES_LANES_H

#include "linear/coefficients.h"
#include "linear/linear.h"

/* A lane passes if its residual is below this share of the terms that cancel in it. */
#define OWNS_LANES_TOLERANCE 1e-9

/* The shifts first .. first + count - 1 of a batch; its `adjoint` is ignored. */
typedef struct {
  const owns_pencil *pencil;
  const owns_batch *batch;
  int first, count;
  void *workspace; /* aligned to 64 bytes */
} owns_lane_group;

typedef struct {
  const char *name;
  int width; /* lanes */
  size_t (*workspace_bytes)(const owns_pencil *pencil);
  /* Adds to the outputs the share of each lane that passes, and sets failed[k] for the others. */
  void (*solve)(const owns_lane_group *group, bool *failed);
} owns_lane_kernel;

extern const owns_lane_kernel owns_lanes_portable;
#ifdef __x86_64__
extern const owns_lane_kernel owns_lanes_avx2, owns_lanes_avx512;
#endif

#endif
