#include "march/hyperbolic.h"

#include <math.h>

static owns_status resolve(owns_scheme *scheme, owns_complex shift, const owns_complex *z,
                           const owns_complex *f, owns_complex *out) {
  const owns_hyperbolic *form = (const owns_hyperbolic *)scheme;
  const owns_pencil *pencil = &scheme->march->system->pencil;
  owns_pencil_apply(pencil, owns_hyperbolic_flux(form), z, out);
  for (int k = 0; k < pencil->size; k++) {
    out[k] += f[k];
  }
  OWNS_TRY(owns_band_factor(form->band, owns_hyperbolic_at(form, shift)));
  owns_band_solve(form->band, false, out);
  scheme->march->context->cost.linear_solves++;
  return OWNS_OK;
}

owns_status owns_hyperbolic_init(owns_march *march, owns_hyperbolic *form) {
  *form = (owns_hyperbolic){.scheme = {.march = march, .resolve = resolve},
                            .centre = march->legs[0].carrier};
  return owns_band_create(march->context, &march->system->pencil, &form->band);
}

owns_characteristics owns_characteristics_at(const owns_system *system, int point) {
  enum { FAST, SLOW }; /* the two sound waves; entropy takes the slot of T */
  const int block = system->pencil.block, last = block - 1;
  owns_characteristics waves = {0};
  for (int k = 0; k < block; k++) {
    waves.left[k][k] = waves.right[k][k] = 1;
  }
  if (owns_pencil_is_boundary(&system->pencil, point * block + OWNS_U)) {
    return waves;
  }
  const owns_mean_point *mean = &system->mean[point];
  const double gamma = system->physics.gas.gamma;
  const double sound = sqrt(mean->T.value) / system->physics.mach;
  for (int k = 0; k < block; k++) {
    const double speed = mean->u.value + (k == FAST ? sound : k == SLOW ? -sound : 0);
    waves.speed[k] = fabs(speed) > 1e-9 * sound ? speed : 0;
  }
  /* p / (rho c) + u, p / (rho c) - u, and T / T - (gamma - 1) rho / rho. */
  for (int k = FAST; k <= SLOW; k++) {
    const double sign = k == FAST ? 1 : -1;
    waves.left[k][OWNS_RHO] = sound / gamma;
    waves.left[k][OWNS_U] = sign;
    waves.left[k][last] = sound / gamma;
    waves.right[k][OWNS_RHO] = 1 / (2 * sound);
    waves.right[k][OWNS_U] = sign / 2;
    waves.right[k][last] = (gamma - 1) / (2 * sound);
  }
  waves.left[last][OWNS_RHO] = 1 - gamma;
  waves.left[last][last] = 1;
  waves.right[last][OWNS_RHO] = -1 / gamma;
  waves.right[last][last] = 1 / gamma;
  return waves;
}
