/* The lane solver: picks a kernel, deals it the shifts, and pivots for those that it fails. */
#include "linear/lanes/lanes.h"

#include "linear/backend.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

typedef struct {
  const owns_lane_kernel *in_double, *in_single;
} instruction_set;

typedef struct {
  instruction_set wide;
  instruction_set narrow; /* no wider, and quicker for the few shifts that fill it */
  void *workspace;
  owns_lane_room room;
} lanes_state;

static instruction_set kernels_of(owns_kernel kernel) {
#ifdef __x86_64__
  if (kernel == OWNS_KERNEL_AVX512) {
    return (instruction_set){&owns_lanes_avx512, &owns_lanes_avx512_single};
  }
  if (kernel == OWNS_KERNEL_AVX2) {
    return (instruction_set){&owns_lanes_avx2, &owns_lanes_avx2_single};
  }
#endif
  (void)kernel;
  return (instruction_set){&owns_lanes_portable, &owns_lanes_portable_single};
}

/* Runs a kernel on every shift, and marks those that fail its check. */
static void deal(const owns_lane_kernel *wide, const owns_lane_kernel *narrow,
                 owns_lane_group group, bool *failed) {
  for (; group.first < group.batch->shifts; group.first += group.count) {
    const int left = group.batch->shifts - group.first;
    const owns_lane_kernel *kernel = left <= narrow->width ? narrow : wide;
    group.count = left < kernel->width ? left : kernel->width;
    kernel->solve(&group, failed + group.first);
  }
}

static void solve_in(bool single, lanes_state *state, const owns_pencil *pencil,
                     const owns_batch *batch, bool *failed) {
  owns_lane_data data;
  OWNS_CHOOSE(pencil->kernel, owns_lanes_convert)(pencil, batch, single, &state->room, &data);
  deal(single ? state->wide.in_single : state->wide.in_double,
       single ? state->narrow.in_single : state->narrow.in_double,
       (owns_lane_group){pencil, batch, &data, .workspace = state->workspace}, failed);
}

/* False if a shift fails. A solution that dies away in a sponge reaches the subnormal floats, which
 * some processors take a hundred times as long over, so they are flushed to zero meanwhile. */
static bool solve_in_single(lanes_state *state, const owns_pencil *pencil,
                            const owns_batch *batch) {
  bool failed[OWNS_MAX_ORDER] = {false};
#ifdef __x86_64__
  const unsigned control = _mm_getcsr();
  _mm_setcsr(control | _MM_FLUSH_ZERO_ON);
#endif
  solve_in(true, state, pencil, batch, failed);
#ifdef __x86_64__
  _mm_setcsr(control);
#endif
  return !memchr(failed, true, sizeof failed);
}

static owns_status solve_in_scope(owns_linear *linear, const owns_batch *batch) {
  if (batch->single) {
    if (solve_in_single(linear->state, linear->pencil, batch)) {
      linear->context->cost.single_solves += batch->shifts;
      return OWNS_OK;
    }
    owns_batch_clear(batch, linear->pencil->size);
  }
  bool failed[OWNS_MAX_ORDER] = {false};
  solve_in(false, linear->state, linear->pencil, batch, failed);
  owns_band *band = NULL;
  for (int j = 0; j < batch->shifts; j++) {
    if (failed[j]) {
      if (!band) {
        OWNS_TRY(owns_band_create(linear->context, linear->pencil, &band));
      }
      linear->context->cost.pivoted_solves++;
      OWNS_TRY(owns_band_solve_shift(band, batch, j));
    }
  }
  return OWNS_OK;
}

static owns_status solve(owns_linear *linear, const owns_batch *batch) {
  return OWNS_SCOPED(linear->context, solve_in_scope(linear, batch));
}

owns_status owns_linear_init_lanes(owns_linear *linear) {
  owns_context *context = linear->context;
  const owns_pencil *pencil = linear->pencil;
  if (!owns_kernel_available(linear->kernel)) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "this processor cannot run the kernel that was asked for");
  }
  const owns_kernel kernel = owns_kernel_for(linear->kernel);
  lanes_state *state = NULL;
  OWNS_NEW(context, state, 1);
  state->wide = kernels_of(kernel);
  state->narrow = kernels_of(linear->kernel == OWNS_KERNEL_AUTO && kernel == OWNS_KERNEL_AVX512
                                 ? OWNS_KERNEL_AVX2
                                 : kernel);
  /* The workspace is the same in single. */
  state->workspace = owns_allocate_scratch(context, state->wide.in_double->workspace_bytes(pencil));
  state->room.tiles =
      owns_allocate_scratch(context, (size_t)owns_tile_count(pencil->points) * sizeof(owns_tile));
  state->room.inputs = owns_allocate_scratch(context, (size_t)pencil->size * OWNS_MAX_INPUTS *
                                                          sizeof(float complex));
  if (!state->workspace || !state->room.tiles || !state->room.inputs) {
    return OWNS_NO_MEMORY;
  }
  linear->name = state->wide.in_double->name;
  linear->state = state;
  linear->solve = solve;
  return OWNS_OK;
}
