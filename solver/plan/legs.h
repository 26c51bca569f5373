/* Chooses the steps in x from the physics. */
#ifndef OWNS_PLAN_LEGS_H
#define OWNS_PLAN_LEGS_H

#include "march/march.h"
#include "plan/domain.h"

enum { OWNS_MAX_LEGS = 64 };

typedef struct {
  int count;
  owns_leg leg[OWNS_MAX_LEGS];
} owns_route;

/* Legs whose steps are twice as long as the default tolerance needs, with no spectra yet.
 * `inlet_alpha` is NAN unless the march starts from a mode. */
owns_status owns_route_choose(owns_context *context, const owns_scales *scales,
                              const owns_domain *domain, owns_complex inlet_alpha,
                              owns_route *route);

int owns_route_steps(const owns_route *route);

/* The same legs with `factor` times the steps. */
owns_route owns_route_refine(const owns_route *route, double factor);

/* The same legs, their ends moved so that they make up `steps` equal steps. */
owns_route owns_route_equalise(const owns_route *route, int steps);

#endif
