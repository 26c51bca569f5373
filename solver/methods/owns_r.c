/* OWNS-R. By default the step and the filter are fused. Otherwise the filter follows each step, as
 * the paper's recursion or as one batch of solves.
 *
 * With z = (q, q'), the resolvent (M - i b)^-1 z is (s, q + i b s), where
 * T(b) s = A q + C q' + i b C q.
 */
#include "methods/scheme.h"

typedef struct {
  owns_scheme scheme;
  owns_complex *flux, *viscous; /* A q + C q', and C q */
  owns_complex *solved;         /* [2 size] */
  int partner[OWNS_MAX_ORDER];  /* the pole that goes with each of `minus` in the recursion */
} recursive;

/* out = sum_j weight_j (M - i shift_j)^-1 (z + g). */
static owns_status resolve_sum(recursive *r, int count, const owns_complex *shift,
                               const owns_complex *weight, const owns_complex *z,
                               const owns_complex *f, owns_complex *out) {
  const owns_system *system = r->scheme.march->system;
  const size_t size = system->size;
  owns_pencil_apply(system->pencil, (owns_blend){.c = 1}, z + size, r->viscous);
  owns_pencil_apply(system->pencil, (owns_blend){.a = 1}, z, r->flux);
  for (size_t k = 0; k < size; k++) {
    r->flux[k] += r->viscous[k] + (f ? f[k] : 0);
  }
  owns_pencil_apply(system->pencil, (owns_blend){.c = 1}, z, r->viscous);

  owns_complex in[2 * OWNS_MAX_ORDER], sums[2 * OWNS_MAX_ORDER], total = 0;
  for (int j = 0; j < count; j++) {
    in[j] = 1;
    in[count + j] = I * shift[j];
    sums[j] = weight[j];
    sums[count + j] = I * shift[j] * weight[j];
    total += weight[j];
  }
  OWNS_TRY(owns_linear_solve(system->linear,
                             &(owns_batch){.shifts = count,
                                           .inputs = 2,
                                           .outputs = 2,
                                           .shift = shift,
                                           .input = (const owns_complex *[]){r->flux, r->viscous},
                                           .input_weight = in,
                                           .output = (owns_complex *[]){out, out + size},
                                           .output_weight = sums}));
  owns_add(size, total, z, out + size);
  return OWNS_OK;
}

static owns_status resolve(owns_scheme *scheme, owns_complex shift, const owns_complex *z,
                           const owns_complex *f, owns_complex *out) {
  return resolve_sum((recursive *)scheme, 1, &shift, &(owns_complex){1}, z, f, out);
}

/* (M - i pole)^-1 (M - i minus) z = z + i (pole - minus) (M - i pole)^-1 z, pair after pair. */
static owns_status filter_in_sequence(owns_scheme *scheme, owns_complex *z) {
  recursive *r = (recursive *)scheme;
  const owns_recursion *recursion = &scheme->recursion;
  const size_t length = 2 * scheme->march->system->size;
  owns_scale(length, 1 / (1 + recursion->c), z, z);
  for (int j = 0; j < recursion->order; j++) {
    const owns_complex pole = recursion->poles[r->partner[j]];
    const owns_complex weight = I * (pole - recursion->minus[j]);
    OWNS_TRY(resolve_sum(r, 1, &pole, &weight, z, NULL, r->solved));
    owns_add(length, 1, r->solved, z);
    OWNS_TRY(owns_progress(scheme->march->context, 0));
  }
  return OWNS_OK;
}

static owns_status filter_at_once(owns_scheme *scheme, owns_complex *z) {
  recursive *r = (recursive *)scheme;
  const owns_recursion *recursion = &scheme->recursion;
  owns_complex weight[OWNS_MAX_ORDER];
  owns_recursion_residues(recursion, weight);
  owns_scale((size_t)recursion->order, I, weight, weight);
  OWNS_TRY(resolve_sum(r, recursion->order, recursion->poles, weight, z, NULL, r->solved));
  owns_scale(2 * scheme->march->system->size, 1 / (1 + recursion->c), z, z);
  owns_add(2 * scheme->march->system->size, 1, r->solved, z);
  return OWNS_OK;
}

/* Any pairing gives the same filter; near pairs keep its partial products, and rounding, small. */
static void pair_up(const owns_recursion *recursion, int *partner) {
  bool taken[OWNS_MAX_ORDER] = {false};
  for (int j = 0; j < recursion->order; j++) {
    double least = INFINITY;
    for (int k = 0; k < recursion->order; k++) {
      const double distance = owns_abs2(recursion->poles[k] - recursion->minus[j]);
      if (!taken[k] && distance < least) {
        least = distance;
        partner[j] = k;
      }
    }
    taken[partner[j]] = true;
  }
}

static owns_status begin_leg(owns_scheme *scheme, const owns_leg *leg,
                             owns_filter_request request) {
  (void)leg;
  const owns_numerics *numerics = &scheme->march->numerics;
  const int order = numerics->recursion.order;
  /* The step's poles make good zeros for the filter, but nothing here depends on them. */
  if (numerics->recursion.plus || (order > 0 && order <= request.pole_count)) {
    request.pole_count = 0;
  }
  owns_filter filter;
  OWNS_TRY(owns_filter_choose(scheme->march->context, numerics, &request, &filter));
  scheme->recursion = filter.recursion;
  pair_up(&scheme->recursion, ((recursive *)scheme)->partner);
  return OWNS_OK;
}

owns_status owns_start_r(owns_walk *walk) {
  const owns_march *march = walk->march;
  const bool sequential = march->numerics.recursion.sequential;
  if (march->numerics.integrator == OWNS_INTEGRATOR_PADE && !sequential) {
    return owns_start_fused(walk);
  }
  recursive *r;
  OWNS_NEW(march->context, r, 1);
  r->scheme = (owns_scheme){.march = march,
                            .carries_slope = true,
                            .begin_leg = begin_leg,
                            .resolve = resolve,
                            .project = sequential ? filter_in_sequence : filter_at_once};
  OWNS_NEW(march->context, r->flux, march->system->size);
  OWNS_NEW(march->context, r->viscous, march->system->size);
  OWNS_NEW(march->context, r->solved, 2 * march->system->size);
  return owns_scheme_start(&r->scheme, walk);
}
