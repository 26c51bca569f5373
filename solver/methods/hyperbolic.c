#include "methods/hyperbolic.h"

static owns_status resolve(owns_scheme *scheme, owns_complex shift, const owns_complex *z,
                           const owns_complex *f, owns_complex *out) {
  const owns_hyperbolic *form = (const owns_hyperbolic *)scheme;
  const owns_system *system = scheme->march->system;
  owns_pencil_apply(system->pencil, owns_hyperbolic_flux(form), z, out);
  owns_add(system->size, 1, f, out);
  OWNS_TRY(owns_band_factor(form->band, owns_hyperbolic_at(form, shift, 1)));
  owns_band_solve(form->band, false, out);
  system->context->cost.linear_solves++;
  return OWNS_OK;
}

owns_status owns_hyperbolic_init(const owns_march *march, owns_hyperbolic *form) {
  *form = (owns_hyperbolic){.scheme = {.march = march, .resolve = resolve},
                            .centre = march->route.leg->carrier};
  return owns_band_create(march->context, march->system->pencil, &form->band);
}
