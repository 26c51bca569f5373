/* The lane solver: picks a kernel, deals it the shifts, and pivots for those that it fails. */
#include "linear/lanes/lanes.h"

#include "linear/backend.h"

typedef struct {
  const owns_lane_kernel *kernel;
  const owns_lane_kernel *narrow; /* no wider, and quicker for the few shifts that fill it */
  void *workspace;
} lanes_state;

/* NULL if this processor, or its operating system, cannot run it. */
static const owns_lane_kernel *find_kernel(owns_kernel kernel) {
  const bool any = kernel == OWNS_KERNEL_AUTO;
#ifdef __x86_64__
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if ((any || kernel == OWNS_KERNEL_AVX512) && avx2 && __builtin_cpu_supports("avx512f")) {
    return &owns_lanes_avx512;
  }
  if ((any || kernel == OWNS_KERNEL_AVX2) && avx2) {
    return &owns_lanes_avx2;
  }
#endif
  return any || kernel == OWNS_KERNEL_PORTABLE ? &owns_lanes_portable : NULL;
}

bool owns_kernel_available(owns_kernel kernel) { return find_kernel(kernel) != NULL; }

/* Runs the kernel on every shift, and marks those that fail its check. */
static void solve_direct(const lanes_state *state, const owns_pencil *pencil,
                         const owns_batch *batch, bool *failed) {
  for (int first = 0, count = 0; first < batch->shifts; first += count) {
    const int left = batch->shifts - first;
    const owns_lane_kernel *kernel = left <= state->narrow->width ? state->narrow : state->kernel;
    count = left < kernel->width ? left : kernel->width;
    kernel->solve(&(owns_lane_group){pencil, batch, first, count, state->workspace},
                  failed + first);
  }
}

/* T(b)^H is the pencil of L^H, A^H and C^H at the shift -conj(b). */
static owns_status solve_adjoint(owns_linear *linear, const owns_batch *batch, bool *failed) {
  owns_pencil adjoint;
  OWNS_TRY(owns_pencil_create_adjoint(linear->context, linear->pencil, &adjoint));
  owns_complex shift[OWNS_MAX_ORDER];
  for (int j = 0; j < batch->shifts; j++) {
    shift[j] = -conj(batch->shift[j]);
  }
  owns_batch direct = *batch;
  direct.shift = shift;
  solve_direct(linear->state, &adjoint, &direct, failed);
  return OWNS_OK;
}

static owns_status solve_in_scope(owns_linear *linear, const owns_batch *batch) {
  bool failed[OWNS_MAX_ORDER] = {false};
  if (batch->adjoint) {
    OWNS_TRY(solve_adjoint(linear, batch, failed));
  } else {
    solve_direct(linear->state, linear->pencil, batch, failed);
  }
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
  const owns_scope scope = owns_scope_open(linear->context);
  const owns_status status = solve_in_scope(linear, batch);
  owns_scope_close(linear->context, scope);
  return status;
}

owns_status owns_linear_init_lanes(owns_linear *linear) {
  const owns_lane_kernel *kernel = find_kernel(linear->kernel);
  if (!kernel) {
    return OWNS_FAIL(linear->context, OWNS_BAD_INPUT,
                     "this processor cannot run the kernel that was asked for");
  }
  lanes_state *state = NULL;
  char *workspace = NULL;
  OWNS_NEW(linear->context, state, 1);
  OWNS_NEW(linear->context, workspace, kernel->workspace_bytes(linear->pencil));
  const owns_lane_kernel *narrow =
      linear->kernel == OWNS_KERNEL_AUTO ? find_kernel(OWNS_KERNEL_AVX2) : NULL;
  *state = (lanes_state){kernel, narrow ? narrow : kernel, workspace};
  linear->name = kernel->name;
  linear->state = state;
  linear->solve = solve;
  return OWNS_OK;
}
