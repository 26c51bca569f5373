#include "analyses/plan.h"

#include "march/record.h"
#include "operator/forcing.h"
#include "plan/spectrum.h"
#include "resolvent/resolvent.h"

#include <math.h>

/* Of a grid that need only show where the modes lie. */
static const double survey_density = 0.6;

owns_complex owns_plan_inlet_alpha(const owns_plan *plan) {
  return plan->inlet.count > 0 ? plan->inlet.mode[0].alpha : NAN;
}

/* Searches are not what a user's choice of linear solver is about, and always use the fastest. */
static owns_status search_system(const owns_plan *plan, int points, owns_system **system) {
  OWNS_TRY(owns_mesh_system(plan->context, &plan->mesh, points, system));
  const owns_numerics *numerics = &plan->scales->problem->numerics;
  return numerics->linear_solver == OWNS_LINEAR_LANES
             ? OWNS_OK
             : owns_linear_create(plan->context, &(*system)->pencil, OWNS_LINEAR_LANES,
                                  numerics->kernel, &(*system)->linear);
}

static owns_status choose_inlet(owns_plan *plan) {
  owns_system *system;
  OWNS_TRY(search_system(plan, owns_mesh_points(&plan->mesh, 1), &system));
  return owns_inlet_choose(system, plan->scales, &plan->inlet);
}

/* A wall layer's wave may reach further out than was guessed. */
static owns_status fit_domain(owns_plan *plan) {
  const owns_scales *guessed = plan->scales;
  owns_scales *known;
  OWNS_NEW(plan->context, known, 1);
  *known = *guessed;
  known->inlet_wavenumber = creal(owns_plan_inlet_alpha(plan));
  if (guessed->flow->geometry != OWNS_GEOMETRY_WALL ||
      !(owns_domain_choose(known, 1).edge[1] > 1.15 * plan->mesh.domain.edge[1])) {
    return OWNS_OK;
  }
  plan->scales = known;
  return owns_mesh_create(plan->context, known, 1, &plan->mesh);
}

owns_status owns_plan_create(owns_context *context, const owns_scales *scales, owns_plan *plan) {
  const owns_problem *problem = scales->problem;
  *plan = (owns_plan){
      .context = context, .scales = scales, .method = owns_method_find(problem->method)};
  OWNS_TRY(owns_mesh_create(context, scales, 1, &plan->mesh));
  const bool local = problem->analysis == OWNS_ANALYSIS_MODES;
  if (local ||
      (problem->inlet.type == OWNS_INLET_MODE && problem->analysis == OWNS_ANALYSIS_MARCH)) {
    const owns_status status = OWNS_SCOPED(context, choose_inlet(plan));
    /* A spectrum is worth having even when no wave stands out in it. */
    OWNS_TRY(local ? owns_allow_numerical(status) : status);
    OWNS_TRY(fit_domain(plan));
  }
  const owns_complex alpha = owns_plan_inlet_alpha(plan);
  OWNS_TRY(owns_route_choose(context, scales, &plan->mesh.domain, alpha, &plan->route));
  plan->route.count = local ? 1 : plan->route.count;
  if (!plan->method->filters && !local) {
    return OWNS_OK;
  }
  owns_system *coarse;
  OWNS_TRY(search_system(plan, owns_mesh_points(&plan->mesh, survey_density), &coarse));
  return owns_spectrum_survey(coarse, scales, &plan->mesh.domain, alpha, &plan->route);
}

static owns_status polish(const owns_plan *plan, double density, owns_complex *alpha) {
  owns_system *system;
  owns_complex *q, moved = *alpha;
  OWNS_TRY(search_system(plan, owns_mesh_points(&plan->mesh, density), &system));
  OWNS_NEW(plan->context, q, system->pencil.size);
  OWNS_TRY(owns_inlet_converge(system, &moved, q));
  *alpha = moved;
  return OWNS_OK;
}

owns_status owns_plan_polish(const owns_plan *plan, double density, owns_complex *alpha) {
  return OWNS_SCOPED(plan->context, polish(plan, density, alpha));
}

static owns_status review_track(const owns_plan *plan, const owns_curves *curves) {
  owns_system *system;
  OWNS_TRY(search_system(plan, owns_mesh_points(&plan->mesh, survey_density), &system));
  return owns_inlet_review_track(system, plan->scales,
                                 &(owns_track){curves->count, curves->x, curves->alpha});
}

owns_status owns_plan_review_track(const owns_plan *plan, const owns_curves *curves) {
  return OWNS_SCOPED(plan->context, review_track(plan, curves));
}

static owns_status set_inlet(const owns_plan *plan, owns_march *march) {
  const owns_inlet *inlet = &march->problem->inlet;
  march->inlet_alpha = owns_plan_inlet_alpha(plan);
  if (inlet->type == OWNS_INLET_ZERO || march->problem->analysis != OWNS_ANALYSIS_MARCH) {
    return OWNS_OK;
  }
  owns_complex *q;
  OWNS_NEW(plan->context, q, march->system->pencil.size);
  march->inlet = q;
  if (inlet->type == OWNS_INLET_PROFILE) {
    owns_system_freeze(march->system, march->problem->x.start, OWNS_PARALLEL);
    owns_inlet_profile_sample(inlet, &march->system->pencil, q);
    return OWNS_OK;
  }
  return owns_inlet_converge(march->system, &march->inlet_alpha, q);
}

static int given_steps(const owns_plan *plan, const owns_resolution *resolution) {
  return resolution->own_steps ? 0 : (int)ceil(plan->scales->problem->x.steps * resolution->steps);
}

owns_route owns_plan_route(const owns_plan *plan, const owns_resolution *resolution) {
  const int given = given_steps(plan, resolution);
  if (given > 0) {
    return owns_route_equalise(&plan->route, given);
  }
  owns_route route = owns_route_refine(&plan->route, resolution->steps);
  for (int k = 0; k < route.count; k++) {
    route.leg[k].steps <<= resolution->halvings[k];
    route.leg[k].dx = ldexp(route.leg[k].dx, -resolution->halvings[k]);
  }
  return route;
}

static owns_status run(const owns_plan *plan, bool stream, owns_pass *pass) {
  const owns_resolution *resolution = &pass->resolution;
  owns_context *context = plan->context;
  owns_problem problem = *plan->scales->problem;
  if (resolution->own_filter) {
    problem.numerics.recursion.order = 0;
    problem.numerics.recursion.c = NAN;
    problem.numerics.recursion.plus = problem.numerics.recursion.minus = NULL;
  }
  problem.x.steps = given_steps(plan, resolution);
  const owns_route route = owns_plan_route(plan, resolution);
  owns_mesh mesh = plan->mesh;
  if (resolution->room != 1) {
    OWNS_TRY(owns_mesh_create(context, plan->scales, resolution->room, &mesh));
  }
  pass->points =
      resolution->points > 0 ? resolution->points : owns_mesh_points(&mesh, resolution->density);
  pass->y_min = mesh.domain.edge[0];
  pass->y_max = mesh.domain.edge[1];

  owns_march march = {.context = context,
                      .problem = &problem,
                      .scales = plan->scales,
                      .leg_count = route.count,
                      .legs = route.leg,
                      .steps = owns_route_steps(&route),
                      .coarseness = (problem.x.steps > 0 ? 1 : 2) / resolution->steps,
                      .opening = plan->route.leg->dx,
                      .filter_goal = resolution->filter_goal,
                      .reported = stream,
                      .gains = pass->curves->gains};
  OWNS_TRY(owns_mesh_system(context, &mesh, pass->points, &march.system));
  march.system->problem = &problem;
  OWNS_TRY(set_inlet(plan, &march));
  OWNS_TRY(owns_recorder_create(&march, pass->curves, stream));
  const double started = owns_clock();
  context->cost.marches++;
  OWNS_TRY(problem.analysis == OWNS_ANALYSIS_RESOLVENT ? owns_resolvent(&march)
                                                       : plan->method->run(&march));
  pass->seconds = owns_clock() - started;
  pass->first_order = march.first_order;
  pass->inlet_alpha = march.inlet_alpha;
  pass->recursion = march.recursion;
  pass->loss = march.loss;
  return OWNS_OK;
}

owns_status owns_pass_run(const owns_plan *plan, bool stream, owns_pass *pass) {
  return OWNS_SCOPED(plan->context, run(plan, stream, pass));
}
