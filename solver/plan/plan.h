/* What every pass over a problem shares: its grid, its inlet and its route. */
#ifndef OWNS_PLAN_PLAN_H
#define OWNS_PLAN_PLAN_H

#include "methods/methods.h"
#include "plan/inlet/inlet.h"
#include "plan/legs.h"

typedef struct {
  owns_context *context;
  const owns_scales *scales;
  const owns_method_kind *method;
  owns_mesh mesh;
  owns_inlet_choice inlet;  /* empty unless the inlet is a mode */
  owns_complex inlet_alpha; /* the chosen one's, or NAN */
  owns_route route;
} owns_plan;

owns_status owns_plan_create(owns_context *context, const owns_scales *scales, owns_plan *plan);

/* Its first part, which solves nothing: the far observers (far_field.h) and the grid. */
owns_status owns_plan_begin(owns_context *context, const owns_scales *measured, bool keep_near,
                            owns_plan *plan);

/* Whether a wave still grows at x.end, and the march cannot go on. */
bool owns_plan_ends_unstable(const owns_plan *plan);

/* Converges a mode of the inlet on a grid of another density. On failure alpha is unchanged. */
owns_status owns_plan_polish(const owns_plan *plan, double density, owns_complex *alpha);

/* Warns if the mode that `lst` followed is not the one that grows most. */
owns_status owns_plan_review_track(const owns_plan *plan, const owns_result *track);

#endif
