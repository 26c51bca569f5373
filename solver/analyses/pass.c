#include "analyses/ladder.h"

#include "plan/far_field.h"

/* The steps past x.end are ours, and where the others are given, this many times the route's. */
static const double given_refinement = 2;

static int given_steps(const owns_plan *plan, const owns_resolution *resolution) {
  return resolution->own_steps ? 0 : (int)ceil(plan->scales->problem->x.steps * resolution->steps);
}

owns_route owns_pass_route(const owns_plan *plan, const owns_resolution *resolution) {
  const int given = given_steps(plan, resolution);
  owns_route route = given > 0 ? owns_route_equalise(&plan->route, given) : plan->route;
  for (int k = 0; k < route.count && given == 0; k++) {
    const double steps = route.leg[k].steps * resolution->steps * fmax(resolution->leg_steps[k], 1);
    owns_leg_divide(&route.leg[k], (int)ceil(steps - OWNS_WHOLE));
  }
  return route;
}

owns_route owns_pass_whole_route(const owns_plan *plan, const owns_resolution *resolution) {
  const owns_scales *scales = plan->scales;
  owns_route route = owns_pass_route(plan, resolution);
  if (scales->two_way && !scales->flow->parallel) {
    const double last = fmax(resolution->leg_steps[plan->route.count - 1], 1);
    const double steps = given_steps(plan, resolution) > 0 ? given_refinement : last;
    const double end = scales->problem->x.start + owns_far_length(scales, resolution->room);
    owns_route_go_on(&route, &plan->route, end, steps * resolution->steps);
    owns_route_run_out(&route, scales->length);
  }
  return route;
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
                        .route = owns_pass_whole_route(plan, resolution),
                        .steps_given = steps_given,
                        .coarseness = (steps_given ? 1 : 2) / resolution->steps,
                        .filter_goal = resolution->filter_goal,
                        .iteration_goal = resolution->iteration_goal,
                        .inlet_alpha = plan->inlet_alpha,
                        .source = owns_source_of(problem),
                        .forced = plan->scales->forced,
                        .two_way = plan->scales->two_way,
                        .asked = problem};
  if (resolution->own_filter) {
    march->numerics.recursion.order = 0;
    march->numerics.recursion.c = NAN;
    march->numerics.recursion.plus = march->numerics.recursion.minus = NULL;
  }
  owns_mesh mesh = plan->mesh;
  if (resolution->room != 1) {
    OWNS_TRY(owns_mesh_create(plan->context, plan->scales, resolution->room, &mesh));
  }
  pass->points =
      resolution->points > 0 ? resolution->points : owns_mesh_points(&mesh, resolution->density);
  march->far = owns_far_of(&mesh);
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
  march.measures_bound_waves = reported && !march.two_way && pass->curves->lines > 0;
  march.reported = reported;
  OWNS_TRY(
      owns_recorder_create(plan->scales->problem, march.system, pass->curves, reported, &recorder));
  const double started = owns_clock();
  OWNS_TRY(task->run(plan, &march, &recorder, &pass->found));
  owns_curves_listen(plan->scales->problem, pass->curves);
  pass->seconds = owns_clock() - started;
  return OWNS_OK;
}

owns_status owns_pass_run(const owns_plan *plan, const owns_task *task, bool reported,
                          owns_pass *pass) {
  const owns_problem *problem = plan->scales->problem;
  OWNS_TRY(owns_curves_create(plan->context, problem->probe_count + problem->observer_count,
                              &pass->curves));
  pass->curves->spreading = plan->scales->spreading;
  pass->curves->entrains = !plan->scales->flow->parallel;
  return OWNS_SCOPED(plan->context, run(plan, task, reported, pass));
}
