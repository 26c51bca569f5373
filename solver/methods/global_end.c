/* With Q(b) = T(b) - (b - centre)^2 C, the modes are the eigenvectors of K = Q(b)^-1 F, and its
 * eigenvalues are 1 / (i (alpha - b)). They are far too close to dependent to serve as a basis. So
 * K = Z [T1 T12; 0 T2] Z^H, with the upstream modes in T1, and P = Z [1 R; 0 0] Z^H projects on
 * those, where T1 R - R T2 = T12. */
#include "methods/global_end.h"

#include "modes/modes.h"

#include <cblas.h>
#include <lapacke.h>

/* The direction of the shift: few modes lie in the second quadrant. */
static const owns_complex vacant = CMPLX(-0.6, 0.8);
static const owns_complex one = 1, zero = 0;

/* Its matrices are [size + 1][size]: by columns, with one to spare. */
typedef struct {
  owns_system *system;
  int size;
  owns_complex shift;
  owns_complex *flux, *triangle, *basis; /* F, T and Z */
  owns_complex *value;                   /* [size] */
  double *balance;                       /* [size] the diagonal D; the form is that of D^-1 K D */
  lapack_int upstream;                   /* modes */
} schur_form;

static owns_status decompose(schur_form *form, double centre) {
  owns_system *system = form->system;
  owns_context *context = system->context;
  const int size = form->size;
  const owns_complex b = form->shift;
  owns_band *band;
  OWNS_TRY(owns_band_create(context, system->pencil, &band));
  OWNS_TRY(owns_band_factor(band, (owns_blend){1, -I * b, centre * (2 * b - centre)}));
  owns_pencil_dense(system->pencil, (owns_blend){0, 1, 2 * I * centre}, form->flux);
  owns_copy(system->size * system->size, form->flux, form->triangle);
  for (ptrdiff_t column = 0; column < size; column++) {
    owns_band_solve(band, false, form->triangle + column * size);
  }
  OWNS_TRY(owns_progress(context, 0));
  lapack_int low, high, sorted;
  if (LAPACKE_zgebal(LAPACK_COL_MAJOR, 'S', size, form->triangle, size, &low, &high,
                     form->balance) != 0 ||
      LAPACKE_zgees(LAPACK_COL_MAJOR, 'V', 'N', NULL, size, form->triangle, size, &sorted,
                    form->value, form->basis, size) != 0) {
    return OWNS_FAIL(context, OWNS_NUMERICAL, "the modes at x = %g did not converge", system->x);
  }
  return owns_progress(context, 0);
}

/* Modes that are infinite but for rounding carry nothing, so either side may have them. */
static owns_status put_upstream_first(schur_form *form) {
  owns_context *context = form->system->context;
  const int size = form->size;
  owns_complex *alpha, work;
  int *index, *direction, finite = 0;
  lapack_logical *chosen;
  OWNS_NEW(context, alpha, size);
  OWNS_NEW(context, index, size);
  OWNS_NEW(context, direction, size);
  OWNS_NEW(context, chosen, size);
  for (int k = 0; k < size; k++) {
    if (cabs(form->value[k] * form->shift) > OWNS_FINITE_MODE) {
      alpha[finite] = form->shift - I / form->value[k];
      index[finite++] = k;
    }
  }
  OWNS_TRY(owns_modes_directions(form->system, finite, alpha, direction));
  for (int k = 0; k < finite; k++) {
    chosen[index[k]] = direction[k] == OWNS_UPSTREAM;
  }
  LAPACKE_ztrsen_work(LAPACK_COL_MAJOR, 'N', 'V', chosen, size, form->triangle, size, form->basis,
                      size, form->value, &form->upstream, NULL, NULL, &work, 1);
  return owns_progress(context, 0);
}

/* Leaves F P, for the upstream modes, in the place of T. */
static owns_status project(schur_form *form) {
  owns_context *context = form->system->context;
  const int size = form->size, count = form->upstream, rest = size - count;
  const ptrdiff_t split = (ptrdiff_t)count * size;
  owns_complex *coupling = form->triangle + split, *duals, *carried;
  double shrunk = 1;
  if (LAPACKE_ztrsyl(LAPACK_COL_MAJOR, 'N', 'N', -1, count, rest, form->triangle, size,
                     coupling + count, size, coupling, size, &shrunk) != 0 ||
      shrunk != 1) {
    return OWNS_FAIL(
        context, OWNS_NUMERICAL,
        "an upstream and a downstream mode meet at x = %g; move that end of the domain",
        form->system->x);
  }
  OWNS_NEW(context, duals, split + size);
  OWNS_NEW(context, carried, split + size);
  owns_copy((size_t)split, form->basis, duals);
  cblas_zgemm(CblasColMajor, CblasNoTrans, CblasConjTrans, size, count, rest, &one,
              form->basis + split, size, coupling, size, &one, duals, size);
  for (ptrdiff_t k = 0; k < split; k++) {
    form->basis[k] *= form->balance[k % size];
    duals[k] /= form->balance[k % size];
  }
  cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, count, size, &one, form->flux, size,
              form->basis, size, &zero, carried, size);
  cblas_zgemm(CblasColMajor, CblasNoTrans, CblasConjTrans, size, size, count, &one, carried, size,
              duals, size, &zero, form->triangle, size);
  return OWNS_OK;
}

static owns_status split_flux(owns_system *system, double centre, double scale,
                              owns_complex *downstream, owns_complex *upstream) {
  owns_context *context = system->context;
  const size_t size = system->size;
  schur_form form = {.system = system, .size = (int)size, .shift = scale * vacant};
  OWNS_TRY(owns_vectors(context, size * (size + 1),
                        (owns_complex * *[]){&form.flux, &form.triangle, &form.basis, NULL}));
  OWNS_NEW(context, form.value, size);
  OWNS_NEW(context, form.balance, size);
  OWNS_TRY(decompose(&form, centre));
  OWNS_TRY(put_upstream_first(&form));
  OWNS_TRY(project(&form));
  if (upstream) {
    owns_copy(size * size, form.triangle, upstream);
  }
  for (size_t k = 0; downstream && k < size * size; k++) {
    downstream[k] = form.flux[k] - form.triangle[k];
  }
  return OWNS_OK;
}

owns_status owns_split_flux(owns_system *system, double centre, double scale,
                            owns_complex *downstream, owns_complex *upstream) {
  return OWNS_SCOPED(system->context, split_flux(system, centre, scale, downstream, upstream));
}
