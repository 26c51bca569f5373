/* UMFPACK's long-integer interface is used throughout: the other stops at 2 GB of factors. */
#include "linear/assembly.h"

#include <umfpack.h>

typedef SuiteSparse_long umf_index;

/* Only the symmetric strategy keeps to a given order, and only while its pivots stay on the
 * diagonal. At low Mach number the default threshold leaves it, and triples the fill. */
static const double least_pivot = 1e-12;
/* For fronts and patterns, over the fill that UMFPACK expects, and over one that was counted. */
static const double margin = 1.5, counted_margin = 1.25;

struct owns_sparse_lu {
  owns_context *context;
  const owns_sparse *matrix;
  umf_index *start, *row; /* the pattern, widened */
  umf_index *index_work;
  double *work;
  void *symbolic, *numeric;
  size_t symbolic_bytes, numeric_bytes; /* as charged */
  size_t estimate;
  double control[UMFPACK_CONTROL], info[UMFPACK_INFO];
};

static void free_numeric(owns_sparse_lu *lu) {
  umfpack_zl_free_numeric(&lu->numeric);
  owns_refund(lu->context, lu->numeric_bytes);
  lu->numeric_bytes = 0;
}

static void release(void *object) {
  owns_sparse_lu *lu = object;
  free_numeric(lu);
  umfpack_zl_free_symbolic(&lu->symbolic);
  owns_refund(lu->context, lu->symbolic_bytes);
  lu->symbolic_bytes = 0;
}

static owns_status translate(const owns_sparse_lu *lu, umf_index code) {
  switch (code) {
  case UMFPACK_OK:
    return OWNS_OK;
  case UMFPACK_ERROR_out_of_memory:
    return OWNS_FAIL(lu->context, OWNS_NO_MEMORY, "the sparse factorisation ran out of memory");
  case UMFPACK_WARNING_singular_matrix:
    return OWNS_FAIL(lu->context, OWNS_NUMERICAL, "the discretised equations are singular");
  default:
    return OWNS_FAIL(lu->context, OWNS_NUMERICAL, "UMFPACK failed with status %ld", (long)code);
  }
}

static size_t reported_bytes(const owns_sparse_lu *lu, int item) {
  return (size_t)(lu->info[item] * lu->info[UMFPACK_SIZE_OF_UNIT]);
}

/* UMFPACK's own bound allows for any pivoting, and is often ten times too high. With diagonal
 * pivots the ordering's count of the fill is close. */
static size_t expected_bytes(const owns_sparse_lu *lu) {
  const double bound = (double)reported_bytes(lu, UMFPACK_PEAK_MEMORY_ESTIMATE);
  const double fill = lu->info[UMFPACK_SYMMETRIC_LUNZ];
  if (lu->info[UMFPACK_STRATEGY_USED] != UMFPACK_STRATEGY_SYMMETRIC || fill <= 0) {
    return (size_t)bound;
  }
  const double entries = fill + lu->matrix->start[lu->matrix->size];
  return (size_t)fmin(bound, margin * entries * sizeof(owns_complex));
}

owns_status owns_sparse_lu_create(owns_context *context, const owns_sparse *matrix, bool refine,
                                  owns_sparse_lu **lu) {
  const int size = matrix->size, entries = matrix->start[size];
  OWNS_NEW(context, *lu, 1);
  owns_sparse_lu *made = *lu;
  *made = (owns_sparse_lu){.context = context, .matrix = matrix};
  OWNS_NEW(context, made->start, size + 1);
  OWNS_NEW(context, made->row, entries);
  OWNS_NEW(context, made->index_work, size);
  OWNS_NEW(context, made->work, (size_t)size * (refine ? 10 : 4));
  for (int column = 0; column <= size; column++) {
    made->start[column] = matrix->start[column];
  }
  for (int k = 0; k < entries; k++) {
    made->row[k] = matrix->row[k];
  }
  umfpack_zl_defaults(made->control);
  if (!refine) {
    made->control[UMFPACK_IRSTEP] = 0;
  }
  return owns_defer(context, release, made);
}

owns_status owns_sparse_lu_analyse(owns_sparse_lu *lu, const int *order, double entries) {
  const int size = lu->matrix->size;
  release(lu);
  for (int k = 0; order && k < size; k++) {
    lu->index_work[k] = order[k];
  }
  if (order) {
    lu->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
    lu->control[UMFPACK_SYM_PIVOT_TOLERANCE] = least_pivot;
  }
  OWNS_TRY(translate(lu, umfpack_zl_qsymbolic(size, size, lu->start, lu->row,
                                              (const double *)lu->matrix->value, NULL,
                                              order ? lu->index_work : NULL, &lu->symbolic,
                                              lu->control, lu->info)));
  lu->estimate =
      order ? (size_t)(counted_margin * entries * sizeof(owns_complex)) : expected_bytes(lu);
  const size_t bytes = reported_bytes(lu, UMFPACK_SYMBOLIC_SIZE);
  OWNS_TRY(owns_charge(lu->context, bytes));
  lu->symbolic_bytes = bytes;
  return OWNS_OK;
}

/* Whether the context has room, without counting it as used. */
static owns_status check_room(owns_context *context, size_t bytes) {
  const size_t peak = context->cost.peak_bytes;
  OWNS_TRY(owns_charge(context, bytes));
  owns_refund(context, bytes);
  context->cost.peak_bytes = peak;
  return OWNS_OK;
}

owns_status owns_sparse_lu_factor(owns_sparse_lu *lu) {
  if (!lu->symbolic) {
    OWNS_TRY(owns_sparse_lu_analyse(lu, NULL, 0));
  }
  free_numeric(lu);
  OWNS_TRY(check_room(lu->context, lu->estimate));
  OWNS_TRY(
      translate(lu, umfpack_zl_numeric(lu->start, lu->row, (const double *)lu->matrix->value, NULL,
                                       lu->symbolic, &lu->numeric, lu->control, lu->info)));
  const size_t kept = reported_bytes(lu, UMFPACK_NUMERIC_SIZE);
  const size_t peak = reported_bytes(lu, UMFPACK_PEAK_MEMORY);
  OWNS_TRY(owns_charge(lu->context, peak));
  lu->numeric_bytes = kept < peak ? kept : peak;
  owns_refund(lu->context, peak - lu->numeric_bytes);
  return OWNS_OK;
}

owns_status owns_sparse_lu_solve(owns_sparse_lu *lu, bool adjoint, const owns_complex *rhs,
                                 owns_complex *solution) {
  return translate(lu,
                   umfpack_zl_wsolve(adjoint ? UMFPACK_At : UMFPACK_A, lu->start, lu->row,
                                     (const double *)lu->matrix->value, NULL, (double *)solution,
                                     NULL, (const double *)rhs, NULL, lu->numeric, lu->control,
                                     lu->info, lu->index_work, lu->work));
}
