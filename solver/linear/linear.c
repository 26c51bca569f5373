#include "linear/backend.h"

#include "core/vector.h"

static owns_status (*const backends[])(owns_linear *) = {
    [OWNS_LINEAR_LANES] = owns_linear_init_lanes,
    [OWNS_LINEAR_BAND] = owns_linear_init_band,
    [OWNS_LINEAR_UMFPACK] = owns_linear_init_umfpack};

owns_status owns_linear_create(owns_context *context, const owns_pencil *pencil,
                               owns_linear_solver type, owns_kernel kernel, owns_linear **linear) {
  if ((size_t)type >= sizeof backends / sizeof *backends) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT, "there is no linear solver %d", (int)type);
  }
  OWNS_NEW(context, *linear, 1);
  **linear = (owns_linear){.context = context, .pencil = pencil, .kernel = kernel};
  OWNS_TRY(backends[type](*linear));
  context->cost.kernel = (*linear)->name;
  return OWNS_OK;
}

owns_status owns_linear_solve(owns_linear *linear, const owns_batch *batch) {
  linear->context->cost.linear_solves += batch->shifts;
  owns_batch_clear(batch, linear->pencil->size);
  OWNS_TRY(linear->solve(linear, batch));
  for (int m = 0; m < batch->outputs; m++) {
    owns_pencil_keep_parity(linear->pencil, batch->output[m]);
  }
  return OWNS_OK;
}

owns_status owns_linear_solve_one(owns_linear *linear, owns_complex shift, const owns_complex *rhs,
                                  owns_complex *solution) {
  const owns_complex one = 1;
  return owns_linear_solve(linear,
                           &(owns_batch){1, 1, 1, &shift, &rhs, &one, (owns_complex *[]){solution},
                                         .output_weight = NULL});
}

void owns_batch_clear(const owns_batch *batch, int size) {
  for (int m = 0; m < batch->outputs; m++) {
    memset(batch->output[m], 0, (size_t)size * sizeof(owns_complex));
  }
}

void owns_batch_gather(const owns_batch *batch, int j, int size, owns_complex *rhs) {
  memset(rhs, 0, (size_t)size * sizeof *rhs);
  for (int k = 0; k < batch->inputs; k++) {
    owns_add((size_t)size, batch->input_weight[k * batch->shifts + j], batch->input[k], rhs);
  }
}

void owns_batch_scatter(const owns_batch *batch, int j, int size, const owns_complex *solution) {
  if (!batch->output_weight) {
    owns_copy((size_t)size, solution, batch->output[j]);
    return;
  }
  for (int m = 0; m < batch->outputs; m++) {
    owns_add((size_t)size, batch->output_weight[m * batch->shifts + j], solution, batch->output[m]);
  }
}
