/* What every pass over a problem shares, and one such pass at a given resolution. */
#ifndef OWNS_ANALYSES_PLAN_H
#define OWNS_ANALYSES_PLAN_H

#include "march/curves.h"
#include "plan/inlet.h"
#include "plan/legs.h"
#include "plan/mesh.h"

typedef struct {
  owns_context *context;
  const owns_scales *scales;
  const owns_method_kind *method;
  owns_mesh mesh;
  owns_inlet_choice inlet; /* empty unless the inlet is a mode */
  owns_route route;
} owns_plan;

/* The plan lasts until the current scope closes. */
owns_status owns_plan_create(owns_context *context, const owns_scales *scales, owns_plan *plan);

/* The chosen mode's alpha, or NAN. */
owns_complex owns_plan_inlet_alpha(const owns_plan *plan);

/* Converges a mode of the inlet on a grid of another density. On failure alpha is unchanged. */
owns_status owns_plan_polish(const owns_plan *plan, double density, owns_complex *alpha);

/* Warns if the mode that `lst` followed into these curves is not the one that grows most. */
owns_status owns_plan_review_track(const owns_plan *plan, const owns_curves *curves);

typedef struct {
  double steps;   /* over those of the plan's route; or, when x.steps is given, over that */
  int points;     /* in the physical domain; 0 leaves them to `density` */
  double density; /* as for owns_mesh_points */
  double room;    /* as for owns_domain_choose */
  double filter_goal;
  bool own_steps;              /* take the route's steps, whatever the problem gives */
  bool own_filter;             /* choose the recursion afresh, whatever the problem gives */
  int halvings[OWNS_MAX_LEGS]; /* of each leg's step, beyond `steps` */
  /* The errors of what has been left unrefined, which no later comparison shows. */
  double grid_error, leg_error[OWNS_MAX_LEGS];
} owns_resolution;

typedef struct {
  owns_resolution resolution;
  owns_curves *curves; /* supplied by the caller */
  int points;
  double y_min, y_max;
  double seconds;
  bool first_order;
  owns_complex inlet_alpha;
  owns_recursion recursion;
  owns_loss loss;
} owns_pass;

/* The legs of a pass. */
owns_route owns_plan_route(const owns_plan *plan, const owns_resolution *resolution);

/* Runs the method once, at the pass's resolution. With `stream`, its fields go to the monitor. */
owns_status owns_pass_run(const owns_plan *plan, bool stream, owns_pass *pass);

#endif
