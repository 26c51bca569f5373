/* The paper's linear solver: UMFPACK, with one symbolic analysis for every shift and station. */
#include "linear/backend.h"
#include "linear/sparse_lu.h"

typedef struct {
  owns_sparse matrix;
  owns_sparse_lu *lu;
  owns_complex *rhs, *solution;
} umfpack_state;

static owns_status solve(owns_linear *linear, const owns_batch *batch) {
  umfpack_state *state = linear->state;
  const int size = linear->pencil->size;
  for (int j = 0; j < batch->shifts; j++) {
    owns_pencil_sparse(linear->pencil, owns_blend_at(batch->shift[j]), &state->matrix);
    OWNS_TRY(owns_sparse_lu_factor(state->lu));
    owns_batch_gather(batch, j, size, state->rhs);
    OWNS_TRY(owns_sparse_lu_solve(state->lu, batch->adjoint, state->rhs, state->solution));
    owns_batch_scatter(batch, j, size, state->solution);
  }
  return OWNS_OK;
}

owns_status owns_linear_init_umfpack(owns_linear *linear) {
  owns_context *context = linear->context;
  umfpack_state *state = NULL;
  OWNS_NEW(context, state, 1);
  OWNS_TRY(owns_pencil_pattern(context, linear->pencil, &state->matrix));
  OWNS_TRY(owns_sparse_lu_create(context, &state->matrix, false, &state->lu));
  OWNS_NEW(context, state->rhs, linear->pencil->size);
  OWNS_NEW(context, state->solution, linear->pencil->size);
  linear->name = "umfpack";
  linear->state = state;
  linear->solve = solve;
  return OWNS_OK;
}
