/* Where the local modes lie along each leg: the far field's in closed form, the shear layer's by a
 * search at the ends of the leg. */
#ifndef OWNS_PLAN_SPECTRUM_H
#define OWNS_PLAN_SPECTRUM_H

#include "plan/legs.h"

/* Gives every leg its spectrum, which lasts until the current scope closes. `system` may be on a
 * coarse grid. `inlet_alpha` is NAN unless the march starts from a mode. */
owns_status owns_spectrum_survey(owns_system *system, const owns_scales *scales,
                                 const owns_domain *domain, owns_complex inlet_alpha,
                                 owns_route *route);

#endif
