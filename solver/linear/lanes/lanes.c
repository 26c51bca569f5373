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
  owns_rounded rounded;
} lanes_state;

/* NULLs if this processor, or its operating system, cannot run it. */
static instruction_set find_kernels(owns_kernel kernel) {
  const bool any = kernel == OWNS_KERNEL_AUTO;
#ifdef __x86_64__
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if ((any || kernel == OWNS_KERNEL_AVX512) && avx2 && __builtin_cpu_supports("avx512f")) {
    return (instruction_set){&owns_lanes_avx512, &owns_lanes_avx512_single};
  }
  if ((any || kernel == OWNS_KERNEL_AVX2) && avx2) {
    return (instruction_set){&owns_lanes_avx2, &owns_lanes_avx2_single};
  }
#endif
  if (any || kernel == OWNS_KERNEL_PORTABLE) {
    return (instruction_set){&owns_lanes_portable, &owns_lanes_portable_single};
  }
  return (instruction_set){NULL, NULL};
}

bool owns_kernel_available(owns_kernel kernel) { return find_kernels(kernel).in_double != NULL; }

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

static void solve_direct(const lanes_state *state, const owns_pencil *pencil,
                         const owns_batch *batch, bool *failed) {
  owns_lane_data data = {
      .coefficients = pencil->coefficients, .input_weight = batch->input_weight, .scale = 1};
  for (int k = 0; k < batch->inputs; k++) {
    data.input[k] = batch->input[k];
  }
  deal(state->wide.in_double, state->narrow.in_double,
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
  const owns_lane_data data = owns_lanes_round(pencil, batch, &state->rounded);
  deal(state->wide.in_single, state->narrow.in_single,
       (owns_lane_group){pencil, batch, &data, .workspace = state->workspace}, failed);
#ifdef __x86_64__
  _mm_setcsr(control);
#endif
  return !memchr(failed, true, sizeof failed);
}

static owns_status solve_in_scope(owns_linear *linear, const owns_batch *batch) {
  owns_pencil pencil = *linear->pencil;
  owns_batch direct = *batch;
  owns_complex shift[OWNS_MAX_ORDER];
  if (batch->adjoint) {
    /* T(b)^H is the pencil of L^H, A^H and C^H at the shift -conj(b). */
    OWNS_TRY(owns_pencil_create_adjoint(linear->context, linear->pencil, &pencil));
    for (int j = 0; j < batch->shifts; j++) {
      shift[j] = -conj(batch->shift[j]);
    }
    direct.shift = shift;
  }
  if (batch->single) {
    if (solve_in_single(linear->state, &pencil, &direct)) {
      linear->context->cost.single_solves += batch->shifts;
      return OWNS_OK;
    }
    owns_batch_clear(batch, pencil.size);
  }
  bool failed[OWNS_MAX_ORDER] = {false};
  solve_direct(linear->state, &pencil, &direct, failed);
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
  const instruction_set wide = find_kernels(linear->kernel), avx2 = find_kernels(OWNS_KERNEL_AVX2);
  if (!wide.in_double) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "this processor cannot run the kernel that was asked for");
  }
  lanes_state *state = NULL;
  char *workspace = NULL;
  OWNS_NEW(context, state, 1);
  OWNS_NEW(context, workspace, wide.in_double->workspace_bytes(pencil)); /* the same in single */
  OWNS_NEW(context, state->rounded.coefficients, pencil->points);
  OWNS_NEW(context, state->rounded.inputs, OWNS_MAX_INPUTS * pencil->size);
  state->wide = wide;
  state->narrow = linear->kernel == OWNS_KERNEL_AUTO && avx2.in_double ? avx2 : wide;
  state->workspace = workspace;
  linear->name = wide.in_double->name;
  linear->state = state;
  linear->solve = solve;
  return OWNS_OK;
}
