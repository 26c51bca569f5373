/* OWNS-O: only the characteristics that run with the march are stepped. The others follow from a
 * one-sided coupled recursion, as they would at a non-reflecting outflow. */
#include "methods/hyperbolic.h"

/* Of a step: short enough to move nothing, and long enough to leave ten digits. */
static const double instant = 1e-3;

static owns_status resolve(owns_scheme *scheme, owns_complex shift, const owns_complex *q,
                           const owns_complex *f, owns_complex *out) {
  owns_coupled *chain = (owns_coupled *)scheme;
  const owns_system *system = scheme->march->system;
  OWNS_TRY(owns_coupled_factor(chain, shift));
  owns_pencil_apply(system->pencil, owns_hyperbolic_flux(&chain->form), q, out);
  owns_add(f ? system->size : 0, 1, f, out);
  for (size_t row = 0; row < system->size; row++) {
    const bool removed = owns_coupled_removes(chain, row);
    chain->rhs[row] = removed ? 0 : owns_characteristic_amplitude(&chain->waves[row], out);
  }
  return owns_coupled_solve(chain, 0, out);
}

/* The Pade step holds the recursion at its midpoint. An implicit step of next to no length, about
 * the carrier, brings the characteristics that follow from it up to date. */
static owns_status catch_up(owns_scheme *scheme, owns_complex *q) {
  owns_coupled *chain = (owns_coupled *)scheme;
  const double h = instant * scheme->march->route.leg->dx;
  OWNS_TRY(resolve(scheme, chain->form.centre - I / h, q, NULL, chain->work));
  owns_scale(scheme->march->system->size, -1 / h, chain->work, q);
  return OWNS_OK;
}

owns_status owns_start_o(owns_walk *walk) {
  const owns_march *march = walk->march;
  owns_coupled *chain;
  OWNS_TRY(owns_coupled_create(march, false, &chain));
  owns_scheme *scheme = &chain->form.scheme;
  scheme->resolve = resolve;
  if (march->numerics.integrator == OWNS_INTEGRATOR_PADE && !march->system->flow->parallel) {
    scheme->project = catch_up;
  }
  return owns_scheme_start(scheme, walk);
}
