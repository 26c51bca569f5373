/* The lane kernel: block elimination of T(b) without pivoting, one shift in each SIMD lane.
 *
 * Points are eliminated from the top down. The wall thus comes last, when its continuity equation,
 * which has no diagonal at omega = 0, has gained one from the points above. What is kept is
 *
 *     s_i = W_i (y_i - G'_i s_(i-1) - H_i s_(i-2))
 *
 * with W and G' dense. H is the pencil's own sparse block, so it needs no storing.
 *
 * One source, kernel.inc, is compiled once for each instruction set and precision.
 */
#ifndef OWNS_LINEAR_LANES_LANES_H
#define OWNS_LINEAR_LANES_LANES_H

#include "linear/coefficients.h"
#include "linear/linear.h"

/* A solution passes if its residual is below this share of the terms that cancel in it. */
#define OWNS_LANE_TOLERANCE 1e-9
#define OWNS_SINGLE_TOLERANCE 1e-4

/* A batch as a direct one, in the precision of the kernel that reads it. */
typedef struct {
  const void *tiles;
  owns_complex shift[OWNS_MAX_ORDER];
  const void *input[OWNS_MAX_INPUTS];
  const owns_complex *input_weight;
  double scale; /* of the true solutions over those of these data */
} owns_lane_data;

/* Room for what a kernel cannot read as it stands. */
typedef struct {
  void *tiles;
  float *inputs; /* [OWNS_MAX_INPUTS][size][2] */
  owns_complex input_weight[OWNS_MAX_INPUTS * OWNS_MAX_ORDER];
} owns_lane_room;

/* convert.c. Single data are scaled so that no units or amplitude leave the range of a float. */
typedef void owns_convert_fn(const owns_pencil *pencil, const owns_batch *batch, bool single,
                             owns_lane_room *room, owns_lane_data *data);
owns_convert_fn OWNS_EACH(owns_lanes_convert);

/* The shifts first .. first + count - 1 of a batch. */
typedef struct {
  const owns_pencil *pencil;
  const owns_batch *batch;
  const owns_lane_data *data;
  int first, count;
  owns_complex *const *output; /* in place of the batch's */
  void *workspace;             /* aligned to 64 bytes */
} owns_lane_group;

typedef struct {
  const char *name;
  int width; /* lanes */
  size_t (*workspace_bytes)(const owns_pencil *pencil);
  /* Adds to the outputs the share of each lane that passes, and sets failed[k] for the others. */
  void (*solve)(const owns_lane_group *group, bool *failed);
} owns_lane_kernel;

/* lone.c: solves a direct batch of one shift, or returns false and leaves the outputs as they were.
 */
enum { OWNS_LONE_BYTES = 2240 /* of workspace for each point */ };
typedef bool owns_lone_fn(const owns_pencil *pencil, const owns_batch *batch, void *workspace);
owns_lone_fn OWNS_EACH(owns_lone_solve);

extern const owns_lane_kernel owns_lanes_portable, owns_lanes_portable_single;
#ifdef __x86_64__
extern const owns_lane_kernel owns_lanes_avx2, owns_lanes_avx2_single;
extern const owns_lane_kernel owns_lanes_avx512, owns_lanes_avx512_single;
#endif

#endif
