#include "analyses/ladder.h"

enum { OPENING_PARTS = 4 };

static int given_steps(const owns_plan *plan, const owns_resolution *resolution) {
  return resolution->own_steps ? 0 : (int)ceil(plan->scales->problem->x.steps * resolution->steps);
}

owns_route owns_pass_route(const owns_plan *plan, const owns_resolution *resolution) {
  const int given = given_steps(plan, resolution);
  owns_route route = given > 0 ? owns_route_equalise(&plan->route, given) : plan->route;
  for (int k = 0; k < route.count && given == 0; k++) {
    const int steps = (int)ceil(route.leg[k].steps * resolution->steps - OWNS_WHOLE);
    owns_leg_divide(&route.leg[k], steps << resolution->halvings[k]);
  }
  return route;
}

/* Where bound waves are kept, the inlet's transient is partly in modes that go neither way, and
 * depends on the filter until they have died. So the first station lies as far on however short the
 * steps are, and the way there is always taken in the same parts: shorter ones would put poles
 * among the transient's shortest waves, which are far from normal. */
static void open_route(const owns_plan *plan, owns_march *march) {
  const owns_leg *first = march->route.leg;
  const double steps = march->steps_given ? 1 : round(plan->route.leg->dx / first->dx);
  owns_route_open(&march->route, (int)fmin(fmax(steps, 1), first->steps), OPENING_PARTS);
}

static owns_status set_inlet(const owns_plan *plan, owns_march *march) {
  const owns_scales *scales = plan->scales;
  const owns_inlet *inlet = &scales->problem->inlet;
  owns_complex *q;
  OWNS_NEW(plan->context, q, march->system->size);
  march->inlet = scales->sought || inlet->type == OWNS_INLET_ZERO ? NULL : q;
  if (march->inlet && inlet->type == OWNS_INLET_PROFILE) {
    owns_system_freeze(march->system, march->start, OWNS_PARALLEL);
    owns_inlet_sample(inlet, march->system, q);
  }
  return plan->inlet.count > 0
             ? owns_inlet_converge(march->system, march->start, &march->inlet_alpha, q)
             : OWNS_OK;
}

owns_status owns_pass_prepare(const owns_plan *plan, owns_pass *pass, owns_march *march) {
  const owns_resolution *resolution = &pass->resolution;
  const owns_problem *problem = plan->scales->problem;
  const bool steps_given = given_steps(plan, resolution) > 0;
  *march = (owns_march){.context = plan->context,
                        .numerics = problem->numerics,
                        .start = problem->x.start,
                        .end = problem->x.end,
                        .route = owns_pass_route(plan, resolution),
                        .steps_given = steps_given,
                        .coarseness = (steps_given ? 1 : 2) / resolution->steps,
                        .filter_goal = resolution->filter_goal,
                        .inlet_alpha = plan->inlet_alpha,
                        .source = owns_source_of(problem),
                        .forced = plan->scales->forced,
                        .keeps_bound_waves = plan->scales->keeps_bound_waves};
  if (resolution->own_filter) {
    march->numerics.recursion.order = 0;
    march->numerics.recursion.c = NAN;
    march->numerics.recursion.plus = march->numerics.recursion.minus = NULL;
  }
  if (march->keeps_bound_waves) {
    open_route(plan, march);
  }
  owns_mesh mesh = plan->mesh;
  if (resolution->room != 1) {
    OWNS_TRY(owns_mesh_create(plan->context, plan->scales, resolution->room, &mesh));
  }
  pass->points =
      resolution->points > 0 ? resolution->points : owns_mesh_points(&mesh, resolution->density);
  pass->y_min = mesh.domain.edge[0];
  pass->y_max = mesh.domain.edge[1];
  OWNS_TRY(owns_mesh_system(plan->context, &mesh, pass->points, &march->system));
  OWNS_TRY(set_inlet(plan, march));
  pass->inlet_alpha = march->inlet_alpha;
  return OWNS_OK;
}

static owns_status run(const owns_plan *plan, const owns_task *task, bool reported,
                       owns_pass *pass) {
  owns_march march;
  owns_recorder recorder;
  OWNS_TRY(owns_pass_prepare(plan, pass, &march));
  march.measures_bound_waves = reported && pass->curves->lines > 0;
  OWNS_TRY(
      owns_recorder_create(plan->scales->problem, march.system, pass->curves, reported, &recorder));
  const double started = owns_clock();
  OWNS_TRY(task->run(plan, &march, &recorder, &pass->found));
  pass->seconds = owns_clock() - started;
  return OWNS_OK;
}

owns_status owns_pass_run(const owns_plan *plan, const owns_task *task, bool reported,
                          owns_pass *pass) {
  const owns_problem *problem = plan->scales->problem;
  OWNS_TRY(owns_curves_create(plan->context, problem->probe_count + problem->observer_count,
                              &pass->curves));
  return OWNS_SCOPED(plan->context, run(plan, task, reported, pass));
}
