/* Rational Krylov. Each s_j = T(b_j)^-1 r is a sum of modes v / (b_j - alpha), so a combination
 * S c with sum c = 0 that isolates one mode obeys S B c = alpha S c, where B = diag(b). That tall
 * eigenproblem is solved in the least-squares sense, on the leading singular vectors of S. */
#include "modes/modes.h"

#include "equations/observe.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>

/* Of the first singular value: smaller ones are the solves' rounding. */
static const double noise = 1e-10;
/* Over |alpha|: a shape is solved for this far off its estimate, which may be exact. */
static const double hair = 1e-8;

typedef struct {
  owns_context *context;
  int count;               /* shifts */
  owns_complex *rhs;       /* [size] r */
  owns_complex *snapshots; /* [count][size] S */
  owns_complex *triangle;  /* [count][count] R of the weighted S, its columns of unit length */
  double length[OWNS_MAX_ORDER]; /* of those columns before */
} krylov;

static void product(CBLAS_TRANSPOSE left, int rows, int columns, int inner, const owns_complex *a,
                    int lda, const owns_complex *b, int ldb, owns_complex *out) {
  const owns_complex one = 1, zero = 0;
  cblas_zgemm(CblasColMajor, left, CblasNoTrans, rows, columns, inner, &one, a, lda, b, ldb, &zero,
              out, rows);
}

/* r is A times a smooth, irregular disturbance within the window. Its w has beta's sign, so that
 * mirror images are searched alike. */
static owns_status make_rhs(const owns_system *system, double low, double high, krylov *space) {
  owns_complex *seed;
  OWNS_NEW(space->context, seed, system->size);
  OWNS_NEW(space->context, space->rhs, system->size);
  for (size_t row = 0; row < system->size; row++) {
    const double t = (system->section.grid.y[system->unknown[row].point] - low) / (high - low);
    const double k = system->unknown[row].variable;
    const double size = copysign(fmax(t * (1 - t), 0), k == OWNS_W ? system->physics.beta : 1);
    if (size != 0) {
      seed[row] = size * cexp(I * (OWNS_GOLDEN_ANGLE * k + (5 + 3 * k) * t * t)) /
                  sqrt(owns_energy_density(system, row));
    }
  }
  owns_pencil_apply(system->pencil, (owns_blend){0, 1, 0}, seed, space->rhs);
  return OWNS_OK;
}

/* solutions[j] = T(shift_j)^-1 r. */
static owns_status solve_each(owns_system *system, const owns_complex *rhs, int count,
                              const owns_complex *shift, owns_complex *solutions) {
  owns_complex ones[OWNS_MAX_ORDER], *output[OWNS_MAX_ORDER];
  for (int j = 0; j < count; j++) {
    ones[j] = 1;
    output[j] = solutions + (size_t)j * system->size;
  }
  return owns_linear_solve(system->linear, &(owns_batch){.shifts = count,
                                                         .inputs = 1,
                                                         .outputs = count,
                                                         .shift = shift,
                                                         .input = &rhs,
                                                         .input_weight = ones,
                                                         .output = output});
}

/* The modified Gram-Schmidt process, whose R is as accurate as Householder's, though its Q is not.
 */
static void orthogonalise(size_t rows, owns_complex *columns, krylov *space) {
  for (int j = 0; j < space->count; j++) {
    owns_complex *column = columns + (size_t)j * rows, *r = space->triangle + j * space->count;
    space->length[j] = fmax(cblas_dznrm2((int)rows, column, 1), DBL_MIN);
    owns_scale(rows, 1 / space->length[j], column, column);
    for (int k = 0; k < j; k++) {
      r[k] = owns_dot(rows, columns + (size_t)k * rows, column);
      owns_add(rows, -r[k], columns + (size_t)k * rows, column);
    }
    const double left = sqrt(creal(owns_dot(rows, column, column)));
    owns_scale(rows, left > 0 ? 1 / left : 0, column, column);
    r[j] = left;
  }
}

static owns_status triangulate(const owns_system *system, double low, double high, krylov *space) {
  const owns_grid *grid = &system->section.grid;
  const int count = space->count, each = (int)system->size / grid->points;
  int first = 0, last = grid->points - 1;
  while (grid->y[first] < low && (last - first) * each > count) {
    first++;
  }
  while (grid->y[last] > high && (last - first) * each > count) {
    last--;
  }
  const int rows = (last - first + 1) * each;
  owns_complex *weighted;
  OWNS_NEW(space->context, weighted, rows * count);
  OWNS_NEW(space->context, space->triangle, count * (count + 1));
  for (size_t row = 0, taken = 0; row < system->size; row++) {
    const int i = system->unknown[row].point;
    if (i >= first && i <= last) {
      const double weight =
          sqrt(owns_energy_density(system, row) * system->section.metric[i].volume);
      for (size_t j = 0; j < (size_t)count; j++) {
        weighted[j * (size_t)rows + taken] = weight * space->snapshots[j * system->size + row];
      }
      taken++;
    }
  }
  orthogonalise((size_t)rows, weighted, space);
  return OWNS_OK;
}

/* basis = [count - 1][count]: combinations c, for the scaled columns, with sum c / length = 0. */
static void sum_free_basis(const krylov *space, owns_complex *basis) {
  const int count = space->count;
  int pivot = 0;
  for (int j = 1; j < count; j++) {
    pivot = space->length[j] < space->length[pivot] ? j : pivot;
  }
  for (int j = 0; j < count; j++) {
    if (j != pivot) {
      basis[j] = 1;
      basis[pivot] = -space->length[pivot] / space->length[j];
      basis += count;
    }
  }
}

static owns_status extract(const krylov *space, const owns_complex *shift, owns_ritz *ritz) {
  const int n = space->count, area = n * (n + 1);
  owns_complex *basis;
  OWNS_NEW(space->context, basis, 6 * area);
  owns_complex *left = basis + area, *right = left + area, *whitened = right + area;
  owns_complex *shifted = whitened + area, *small = shifted + area;
  double singular[OWNS_MAX_ORDER];
  sum_free_basis(space, basis);
  product(CblasNoTrans, n, n - 1, n, space->triangle, n, basis, n, left);
  if (LAPACKE_zgesdd(LAPACK_COL_MAJOR, 'O', n, n - 1, left, n, singular, NULL, 1, right, n) != 0) {
    return OWNS_FAIL(space->context, OWNS_NUMERICAL, "the search for local modes broke down");
  }
  int rank = 0;
  for (; rank < n - 1 && singular[rank] > noise * singular[0]; rank++) {
    for (int k = 0; k < n - 1; k++) {
      small[rank * n + k] = conj(right[k * n + rank]) / singular[rank];
    }
  }
  ritz->count = rank;
  if (rank == 0) {
    return OWNS_OK;
  }
  product(CblasNoTrans, n, rank, n - 1, basis, n, small, n, whitened); /* R whitened = left */
  for (int k = 0; k < rank * n; k++) {
    basis[k] = shift[k % n] * whitened[k];
  }
  product(CblasNoTrans, n, rank, n, space->triangle, n, basis, n, shifted);
  product(CblasConjTrans, rank, rank, n, left, n, shifted, n, small);
  if (LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', rank, small, rank, ritz->alpha, NULL, 1, right,
                    rank) != 0) {
    return OWNS_FAIL(space->context, OWNS_NUMERICAL, "the search for local modes broke down");
  }
  product(CblasNoTrans, n, rank, rank, shifted, n, right, rank, basis);
  product(CblasNoTrans, n, rank, rank, left, n, right, rank, small);
  for (int m = 0; m < rank; m++) {
    double sum = 0;
    for (int k = 0; k < n; k++) {
      sum += owns_abs2(basis[m * n + k] - ritz->alpha[m] * small[m * n + k]);
    }
    ritz->residual[m] = sqrt(sum);
  }
  return OWNS_OK;
}

static owns_status search(owns_system *system, const owns_search *request, owns_ritz *ritz,
                          owns_complex *shapes) {
  const int count = request->count;
  krylov space = {.context = system->context, .count = count};
  OWNS_NEW(space.context, space.snapshots, (size_t)count * system->size);
  OWNS_TRY(make_rhs(system, request->low, request->high, &space));
  OWNS_TRY(solve_each(system, space.rhs, count, request->shift, space.snapshots));
  OWNS_TRY(triangulate(system, request->low, request->high, &space));
  OWNS_TRY(extract(&space, request->shift, ritz));
  /* The combinations are right only within the window; a solve at each one is right outside. */
  owns_complex beside[OWNS_MAX_ORDER];
  int wanted = 0;
  for (int k = 0; k < ritz->count; k++) {
    if (request->wanted(request->user, ritz->alpha[k], ritz->residual[k])) {
      beside[wanted] = ritz->alpha[k] * (1 + hair);
      ritz->alpha[wanted] = ritz->alpha[k];
      ritz->residual[wanted++] = ritz->residual[k];
    }
  }
  ritz->count = wanted;
  return solve_each(system, space.rhs, ritz->count, beside, shapes);
}

owns_status owns_modes_search(owns_system *system, const owns_search *request, owns_ritz *ritz,
                              owns_complex *shapes) {
  return OWNS_SCOPED(system->context, search(system, request, ritz, shapes));
}
