/* Chooses the steps in x from the physics, and finds where the local modes lie along them. */
#ifndef OWNS_PLAN_LEGS_H
#define OWNS_PLAN_LEGS_H

#include "march/schedule.h"
#include "modes/modes.h"
#include "plan/waves.h"

/* Legs with a default job's companion's steps, and no spectra yet. */
owns_status owns_route_choose(owns_context *context, const owns_cargo *cargo, owns_route *route);

/* Gives every leg its spectrum. `system` may be on a coarse grid. */
owns_status owns_spectrum_survey(owns_system *system, const owns_cargo *cargo, owns_route *route);

typedef struct {
  const owns_scales *scales;
  const owns_domain *domain;
  owns_spectrum *spectrum;
  double furthest; /* the largest |alpha| that a step can tell from infinity */
  double share;    /* of the samples being added */
  double ratio;    /* from one sample of a ray to the next */
  double room;     /* that a kept sample clears round itself, over |alpha| */
} owns_sampler;

/* Samples from + t along, for t = 0 and from `first` outwards. */
void owns_sample_ray(const owns_sampler *to, owns_complex from, owns_complex along, double first,
                     int direction);

/* The discrete modes below the real axis at one station: the instabilities, which a march must
 * keep, and the upstream modes of the shear layer, which would wreck it. */
typedef struct {
  int count;
  owns_complex alpha[OWNS_MAX_ORDER];
  int direction[OWNS_MAX_ORDER];
} owns_discrete;

/* Freezes the system at x and searches it, leaving its workspace to the current scope. On entry
 * `modes` holds what is known of a station nearby. */
owns_status owns_discrete_find(owns_system *system, const owns_scales *scales, double x,
                               owns_discrete *modes);

#endif
