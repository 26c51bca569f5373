/* The paper's linear solver: UMFPACK, with one symbolic analysis for every shift and station. */
#include "linear/assembly.h"
#include "linear/backend.h"

typedef struct {
  owns_sparse matrix;
  owns_sparse_lu *lu;
  owns_complex *rhs, *solution;
} umfpack_state;

/* One pattern holds T(b) for every shift and station. With no arrays yet, it is only counted. */
static void fill(const owns_pencil *pencil, owns_complex shift, owns_sparse *matrix) {
  for (int column = 0; column < matrix->size; column++) {
    owns_column entries;
    owns_pencil_column(pencil, owns_blend_at(shift, 1), column, &entries);
    const int start = matrix->start[column];
    matrix->start[column + 1] = start + entries.count;
    for (int k = 0; matrix->row && k < entries.count; k++) {
      matrix->row[start + k] = entries.row[k];
      matrix->value[start + k] = entries.value[k];
    }
  }
}

static owns_status solve(owns_linear *linear, const owns_batch *batch) {
  umfpack_state *state = linear->state;
  const int size = linear->pencil->size;
  for (int j = 0; j < batch->shifts; j++) {
    fill(linear->pencil, batch->shift[j], &state->matrix);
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
  owns_sparse *matrix = &state->matrix;
  matrix->size = linear->pencil->size;
  OWNS_NEW(context, matrix->start, matrix->size + 1);
  fill(linear->pencil, 0, matrix);
  OWNS_NEW(context, matrix->row, matrix->start[matrix->size]);
  OWNS_NEW(context, matrix->value, matrix->start[matrix->size]);
  fill(linear->pencil, 0, matrix);
  OWNS_TRY(owns_sparse_lu_create(context, &state->matrix, false, &state->lu));
  OWNS_NEW(context, state->rhs, linear->pencil->size);
  OWNS_NEW(context, state->solution, linear->pencil->size);
  linear->name = "umfpack";
  linear->state = state;
  linear->solve = solve;
  return OWNS_OK;
}
