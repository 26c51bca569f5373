/* The discrete modes below the real axis at one station: the instabilities, which a march must
 * keep, and the upstream modes of the shear layer, which would wreck it. */
#ifndef OWNS_PLAN_DISCRETE_H
#define OWNS_PLAN_DISCRETE_H

#include "operator/system.h"
#include "plan/scales.h"

typedef struct {
  int count;
  owns_complex alpha[OWNS_MAX_ORDER];
  int direction[OWNS_MAX_ORDER];
} owns_discrete;

/* Freezes the system at x and searches it. On entry `modes` holds what is known of a station
 * nearby. */
owns_status owns_discrete_find(owns_system *system, const owns_scales *scales, double x,
                               owns_discrete *modes);

#endif
