/* The exact projection, from eigenvectors sorted by Briggs's criterion.
 *
 * Write F for the matrix of q', and F = F B W, where W takes the characteristics that travel and B
 * puts them back. The eigenvalues of K = W Q(b)^-1 F B are 1 / (i (alpha - b)), and an eigenvector
 * y gives the mode Q(b)^-1 F B y. In still air K is half the size of the pencil.
 *
 * Only the upstream modes are used, with their left eigenvectors: the downstream ones are too close
 * to dependent to serve as a basis.
 */
#include "methods/hyperbolic.h"
#include "modes/modes.h"

#include <cblas.h>
#include <lapacke.h>

/* The direction of the shift: few modes lie in the second quadrant. */
static const owns_complex vacant = CMPLX(-0.6, 0.8);

typedef struct {
  owns_hyperbolic form;
  bool decomposed;
  owns_scope scope;           /* holds what follows, once decomposed */
  owns_characteristic *waves; /* [rank] those that W takes */
  int rank;
  int upstream;
  owns_complex *modes;                 /* [upstream][size] */
  owns_complex *duals;                 /* [upstream][rank] */
  owns_complex *overlap;               /* duals' W modes, factored */
  lapack_int *pivots;                  /* [upstream] */
  owns_complex *reduced, *coefficient; /* [rank] */
} exact;

/* The eigenproblem of K. Its matrices are column-major, with a spare column. */
typedef struct {
  owns_complex *images; /* Q(b)^-1 F B */
  owns_complex *left, *right;
  owns_complex *value;
} eigensystem;

static const owns_complex one = 1, zero = 0;

/* reduced = W q. */
static void reduce(const exact *e, const owns_complex *q, owns_complex *reduced) {
  for (int k = 0; k < e->rank; k++) {
    reduced[k] = owns_characteristic_amplitude(&e->waves[k], q);
  }
}

static owns_status find_travelling(exact *e) {
  const owns_system *system = e->form.scheme.march->system;
  OWNS_NEW(system->context, e->waves, system->size);
  e->rank = 0;
  for (size_t row = 0; row < system->size; row++) {
    e->waves[e->rank] = owns_characteristic_at(system, row);
    /* The free variables of a boundary point may enter F too. */
    e->rank += e->waves[e->rank].speed != 0 || owns_system_has_c(system) ||
               owns_section_holds(&system->section, system->unknown[row].point, OWNS_U);
  }
  return OWNS_OK;
}

static owns_status solve_eigensystem(exact *e, owns_complex shift, eigensystem *eigen) {
  const owns_system *system = e->form.scheme.march->system;
  owns_context *context = system->context;
  const int rank = e->rank;
  const size_t size = system->size, columns = (size_t)rank + 1;
  owns_complex *matrix, *wave;
  OWNS_NEW(context, eigen->images, size * columns);
  OWNS_NEW(context, eigen->left, columns * columns);
  OWNS_NEW(context, eigen->right, columns * columns);
  OWNS_NEW(context, eigen->value, rank);
  OWNS_NEW(context, matrix, columns * columns);
  OWNS_NEW(context, wave, size);
  OWNS_TRY(owns_band_factor(e->form.band, owns_hyperbolic_at(&e->form, shift, 1)));
  for (int k = 0; k < rank; k++) {
    OWNS_TRY(owns_progress(context, 0));
    owns_zero(size, wave);
    for (int variable = 0; variable < OWNS_UNKNOWNS; variable++) {
      if (e->waves[k].row[variable] >= 0) {
        wave[e->waves[k].row[variable]] = e->waves[k].right[variable];
      }
    }
    owns_complex *image = eigen->images + (size_t)k * size;
    owns_pencil_apply(system->pencil, owns_hyperbolic_flux(&e->form), wave, image);
    owns_band_solve(e->form.band, false, image);
    reduce(e, image, matrix + (ptrdiff_t)k * rank);
  }
  if (LAPACKE_zgeev(LAPACK_COL_MAJOR, 'V', 'V', rank, matrix, rank, eigen->value, eigen->left, rank,
                    eigen->right, rank) != 0) {
    return OWNS_FAIL(context, OWNS_NUMERICAL, "the modes at x = %g did not converge", system->x);
  }
  return OWNS_OK;
}

/* Moves the upstream modes to the front, scaled so that W mode = y. Eigenvalues that are infinite
 * but for rounding have no direction, and the implicit step leaves nothing of their modes. */
static owns_status select_upstream(exact *e, owns_complex shift, eigensystem *eigen) {
  owns_system *system = e->form.scheme.march->system;
  const ptrdiff_t rank = e->rank;
  owns_complex *alpha;
  int *index, *direction, finite = 0;
  OWNS_NEW(system->context, alpha, rank);
  OWNS_NEW(system->context, index, rank);
  OWNS_NEW(system->context, direction, rank);
  for (int k = 0; k < rank; k++) {
    if (cabs(eigen->value[k] * shift) > OWNS_FINITE_MODE) {
      alpha[finite] = shift - I / eigen->value[k];
      index[finite++] = k;
    }
  }
  OWNS_TRY(owns_modes_directions(system, finite, alpha, direction));
  e->upstream = 0;
  for (int k = 0; k < finite; k++) {
    if (direction[k] < 0) {
      const ptrdiff_t from = index[k] * rank, to = e->upstream++ * rank;
      for (int row = 0; row < rank; row++) {
        eigen->left[to + row] = eigen->left[from + row];
        eigen->right[to + row] = eigen->right[from + row] / eigen->value[index[k]];
      }
    }
  }
  return OWNS_OK;
}

static owns_status form_projector(exact *e, const eigensystem *eigen) {
  const owns_system *system = e->form.scheme.march->system;
  const int size = (int)system->size, rank = e->rank, count = e->upstream;
  const size_t columns = (size_t)count + 1;
  OWNS_NEW(system->context, e->modes, (size_t)size * columns);
  OWNS_NEW(system->context, e->overlap, columns * columns);
  OWNS_NEW(system->context, e->pivots, count);
  OWNS_NEW(system->context, e->reduced, rank);
  OWNS_NEW(system->context, e->coefficient, rank);
  e->duals = eigen->left;
  if (count == 0) {
    return OWNS_OK;
  }
  cblas_zgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, count, rank, &one, eigen->images,
              size, eigen->right, rank, &zero, e->modes, size);
  for (ptrdiff_t k = 0; k < count; k++) {
    reduce(e, e->modes + k * size, eigen->right + k * rank);
  }
  cblas_zgemm(CblasColMajor, CblasConjTrans, CblasNoTrans, count, count, rank, &one, e->duals, rank,
              eigen->right, rank, &zero, e->overlap, count);
  if (LAPACKE_zgetrf(LAPACK_COL_MAJOR, count, count, e->overlap, count, e->pivots) != 0) {
    return OWNS_FAIL(
        system->context, OWNS_NUMERICAL,
        "an upstream and a downstream mode meet at x = %g, so no projection parts them", system->x);
  }
  return OWNS_OK;
}

static owns_status decompose(exact *e) {
  const owns_march *march = e->form.scheme.march;
  if (e->decomposed) {
    owns_scope_close(march->context, e->scope);
  }
  e->scope = march->context->blocks;
  e->decomposed = true;
  const owns_complex shift = (fabs(e->form.centre) + 1 / fabs(march->route.leg->dx)) * vacant;
  eigensystem eigen;
  OWNS_TRY(find_travelling(e));
  OWNS_TRY(solve_eigensystem(e, shift, &eigen));
  OWNS_TRY(select_upstream(e, shift, &eigen));
  return form_projector(e, &eigen);
}

/* An upstream march keeps the upstream part of q, and a downstream march the rest. */
static owns_status project(owns_scheme *scheme, owns_complex *q) {
  exact *e = (exact *)scheme;
  const owns_system *system = scheme->march->system;
  if (!e->decomposed || !system->flow->parallel) {
    OWNS_TRY(decompose(e));
  }
  const int size = (int)system->size, count = e->upstream;
  const bool downstream = scheme->march->route.leg->dx > 0;
  reduce(e, q, e->reduced);
  if (!downstream) {
    owns_zero(system->size, q);
  }
  if (count > 0) {
    const owns_complex sign = downstream ? -1 : 1;
    cblas_zgemv(CblasColMajor, CblasConjTrans, e->rank, count, &one, e->duals, e->rank, e->reduced,
                1, &zero, e->coefficient, 1);
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', count, 1, e->overlap, count, e->pivots,
                        e->coefficient, count);
    cblas_zgemv(CblasColMajor, CblasNoTrans, size, count, &sign, e->modes, size, e->coefficient, 1,
                &one, q, 1);
  }
  return OWNS_OK;
}

static owns_status begin_leg(owns_scheme *scheme, const owns_leg *leg,
                             owns_filter_request request) {
  (void)request;
  if (!scheme->march->system->flow->parallel) {
    ((exact *)scheme)->form.centre = leg->carrier;
  }
  return OWNS_OK;
}

owns_status owns_start_exact(owns_walk *walk) {
  exact *e;
  OWNS_NEW(walk->march->context, e, 1);
  OWNS_TRY(owns_hyperbolic_init(walk->march, &e->form));
  e->form.scheme.begin_leg = begin_leg;
  e->form.scheme.project = project;
  walk->march->context->cost.kernel = "dense";
  return owns_scheme_start(&e->form.scheme, walk);
}
