/* A wanted spacing along a line, as the least of many demands. Away from where a demand holds it
 * relaxes linearly, so that neighbouring intervals differ by a bounded ratio. */
#ifndef OWNS_PLAN_SPACING_H
#define OWNS_PLAN_SPACING_H

#include "core/context.h"

#include <math.h>

typedef struct {
  double from, to, spacing;
} owns_demand;

typedef struct {
  double growth; /* of the spacing per unit of distance */
  int count, capacity;
  owns_demand *demand;
} owns_spacing;

static inline double owns_spacing_at(const owns_spacing *spacing, double at) {
  double least = INFINITY;
  for (int k = 0; k < spacing->count; k++) {
    const owns_demand *demand = &spacing->demand[k];
    const double below = demand->from - at, above = at - demand->to;
    const double distance = below > 0 ? below : above > 0 ? above : 0;
    const double wanted = demand->spacing + spacing->growth * distance;
    least = wanted < least ? wanted : least;
  }
  return least;
}

/* Asks for at most `wanted` on [from, to]. */
static inline void owns_spacing_demand(owns_spacing *spacing, double from, double to,
                                       double wanted) {
  if (isnormal(wanted) && spacing->count < spacing->capacity &&
      (to > from || wanted < owns_spacing_at(spacing, from))) {
    spacing->demand[spacing->count++] = (owns_demand){from, to, wanted};
  }
}

#endif
