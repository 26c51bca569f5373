#include "linear/assembly.h"

#include "linear/coefficients.h"

#include <limits.h>
#include <umfpack.h>

/* A residual over the terms that make it up. Sound factors leave about 1e-15. */
static const double spoilt = 1e-9;

struct owns_assembly {
  size_t count;
  int *row, *column; /* NULL while counting */
  owns_complex *value;
};

void owns_assembly_add(owns_assembly *assembly, int row, int column, owns_complex value) {
  if (value == 0) {
    return;
  }
  if (assembly->row) {
    assembly->row[assembly->count] = row;
    assembly->column[assembly->count] = column;
    assembly->value[assembly->count] = value;
  }
  assembly->count++;
}

void owns_assembly_add_block(owns_assembly *assembly, const owns_pencil *pencil, owns_blend blend,
                             int block_row, int block_column) {
  for (int column = 0; column < pencil->size; column++) {
    owns_column entries;
    owns_pencil_column(pencil, blend, column, &entries);
    for (int k = 0; k < entries.count; k++) {
      owns_assembly_add(assembly, block_row * pencil->size + entries.row[k],
                        block_column * pencil->size + column, entries.value[k]);
    }
  }
}

static owns_status store(owns_context *context, size_t count, owns_assembly_fn *fill, void *user,
                         owns_sparse *matrix) {
  owns_assembly entries = {0};
  OWNS_NEW(context, entries.row, count);
  OWNS_NEW(context, entries.column, count);
  OWNS_NEW(context, entries.value, count);
  OWNS_TRY(fill(user, &entries));
  if (umfpack_zi_triplet_to_col(matrix->size, matrix->size, (int)count, entries.row, entries.column,
                                (const double *)entries.value, NULL, matrix->start, matrix->row,
                                (double *)matrix->value, NULL, NULL) != UMFPACK_OK) {
    return OWNS_FAIL(context, OWNS_NO_MEMORY, "the sparse matrix did not fit in memory");
  }
  return OWNS_OK;
}

owns_status owns_assemble(owns_context *context, double size, owns_assembly_fn *fill, void *user,
                          owns_sparse *matrix) {
  owns_assembly counter = {0};
  if (size < INT_MAX / 2) {
    OWNS_TRY(fill(user, &counter));
  }
  if (counter.count == 0 || counter.count > INT_MAX / 2) {
    return OWNS_FAIL(context, OWNS_NO_MEMORY, "a system of %.3g unknowns is too large", size);
  }
  *matrix = (owns_sparse){.size = (int)size};
  OWNS_NEW(context, matrix->start, matrix->size + 1);
  OWNS_NEW(context, matrix->row, counter.count);
  OWNS_NEW(context, matrix->value, counter.count);
  return OWNS_SCOPED(context, store(context, counter.count, fill, user, matrix));
}

static owns_status check_residual(owns_context *context, const owns_sparse *matrix,
                                  const owns_complex *rhs, const owns_complex *solution) {
  owns_complex *product;
  OWNS_NEW(context, product, matrix->size);
  double terms = 0, residual = 0;
  for (int column = 0; column < matrix->size; column++) {
    for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
      const owns_complex term = matrix->value[k] * solution[column];
      product[matrix->row[k]] += term;
      terms += owns_abs2(term);
    }
  }
  for (int row = 0; row < matrix->size; row++) {
    residual += owns_abs2(product[row] - rhs[row]);
  }
  if (!(residual <= spoilt * spoilt * terms)) {
    return OWNS_FAIL(context, OWNS_NUMERICAL,
                     "the sparse factorisation lost its accuracy; use owns-r, which needs none");
  }
  return OWNS_OK;
}

owns_status owns_assembled_solve(owns_context *context, const owns_sparse *matrix,
                                 owns_sparse_lu *lu, const owns_complex *rhs,
                                 owns_complex *solution) {
  OWNS_TRY(owns_sparse_lu_solve(lu, false, rhs, solution));
  context->cost.linear_solves++;
  return OWNS_SCOPED(context, check_residual(context, matrix, rhs, solution));
}
