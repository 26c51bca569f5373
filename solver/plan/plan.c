#include "plan/plan.h"

#include "plan/far_field.h"
#include "plan/rules.h"
#include "plan/symmetry.h"

/* Of a grid that need only show where the modes lie. */
static const double survey_density = 0.6;
/* A domain this much too small would be no larger than its companion's should be. */
static const double worth_refitting = 1.15;

/* Searches are not what a user's choice of linear solver is about, and always use the fastest. */
static owns_status search_system(const owns_plan *plan, int points, owns_system **system) {
  OWNS_TRY(owns_mesh_system(plan->context, &plan->mesh, points, system));
  const owns_numerics *numerics = &plan->scales->problem->numerics;
  return numerics->linear_solver == OWNS_LINEAR_LANES
             ? OWNS_OK
             : owns_linear_create(plan->context, (*system)->pencil, OWNS_LINEAR_LANES,
                                  numerics->kernel, &(*system)->linear);
}

static owns_status choose_inlet(owns_plan *plan, int *parity) {
  owns_system *system;
  OWNS_TRY(search_system(plan, owns_mesh_points(&plan->mesh, 1), &system));
  OWNS_TRY(owns_inlet_choose(system, plan->scales, &plan->inlet));
  plan->inlet_alpha = plan->inlet.mode->alpha;
  const bool undecided = !isnan(plan->scales->mirror.plane) && *parity == 0;
  return undecided ? owns_symmetry_of_mode(system, plan->scales, plan->inlet_alpha, parity)
                   : OWNS_OK;
}

/* The inlet's wave may reach further out than was guessed. Where no sound is followed, that is what
 * decides the domain. */
static owns_status fit_domain(owns_plan *plan, int parity) {
  owns_scales *known;
  OWNS_NEW(plan->context, known, 1);
  *known = *plan->scales;
  known->inlet_wavenumber = creal(plan->inlet_alpha);
  const bool wider =
      known->rules->sound_reach == 0 &&
      owns_domain_choose(known, 1).edge[1] > worth_refitting * plan->mesh.domain.edge[1];
  if (!wider && parity == known->mirror.parity) {
    return OWNS_OK;
  }
  known->inlet_wavenumber = wider ? known->inlet_wavenumber : NAN;
  known->mirror.parity = parity;
  plan->scales = known;
  return owns_mesh_create(plan->context, known, 1, &plan->mesh);
}

owns_status owns_plan_begin(owns_context *context, const owns_scales *measured, bool keep_near,
                            owns_plan *plan) {
  owns_scales *scales;
  OWNS_NEW(context, scales, 1);
  *scales = *measured;
  OWNS_TRY(owns_far_field_choose(context, keep_near, scales));
  *plan = (owns_plan){.context = context,
                      .scales = scales,
                      .inlet_alpha = NAN,
                      .method = owns_method_find(scales->problem->method)};
  return owns_mesh_create(context, scales, 1, &plan->mesh);
}

static owns_status complete(owns_plan *plan) {
  owns_context *context = plan->context;
  const owns_scales *scales = plan->scales;
  const owns_problem *problem = scales->problem;
  const bool local = scales->local;
  if (local || (problem->inlet.type == OWNS_INLET_MODE && !scales->sought)) {
    int parity = scales->mirror.parity;
    const owns_status status = OWNS_SCOPED(context, choose_inlet(plan, &parity));
    /* A spectrum is worth having even when no wave stands out in it. */
    OWNS_TRY(local ? owns_allow_numerical(status) : status);
    OWNS_TRY(fit_domain(plan, parity));
  }
  const owns_cargo cargo = {scales, &plan->mesh.domain, plan->inlet_alpha};
  OWNS_TRY(owns_route_choose(context, &cargo, &plan->route));
  plan->route.count = local ? 1 : plan->route.count;
  if (!plan->method->filters && !local) {
    return OWNS_OK;
  }
  owns_system *coarse;
  OWNS_TRY(search_system(plan, owns_mesh_points(&plan->mesh, survey_density), &coarse));
  return owns_spectrum_survey(coarse, &cargo, &plan->route);
}

bool owns_plan_ends_unstable(const owns_plan *plan) {
  const owns_spectrum *last = plan->route.leg[plan->route.count + plan->route.spare - 1].spectrum;
  bool grows = false;
  for (int k = 0; last && plan->route.spare == 0 && k < last->kept_count; k++) {
    grows = grows || cimag(last->kept[k]) < 0;
  }
  return grows;
}

/* A wave that grows without end has no transform, so what the march can reach it then does. */
owns_status owns_plan_create(owns_context *context, const owns_scales *scales, owns_plan *plan) {
  OWNS_TRY(owns_plan_begin(context, scales, false, plan));
  OWNS_TRY(complete(plan));
  if (plan->scales->spreading && owns_plan_ends_unstable(plan)) {
    OWNS_TRY(owns_plan_begin(context, scales, true, plan));
    OWNS_TRY(complete(plan));
  }
  return OWNS_OK;
}

owns_status owns_plan_polish(const owns_plan *plan, double density, owns_complex *alpha) {
  owns_system *system;
  owns_complex *q, moved = *alpha;
  OWNS_TRY(search_system(plan, owns_mesh_points(&plan->mesh, density), &system));
  OWNS_NEW(plan->context, q, system->size);
  OWNS_TRY(owns_inlet_converge(system, plan->scales->profile->x, &moved, q));
  *alpha = moved;
  return OWNS_OK;
}

owns_status owns_plan_review_track(const owns_plan *plan, const owns_result *track) {
  owns_system *system;
  OWNS_TRY(search_system(plan, owns_mesh_points(&plan->mesh, survey_density), &system));
  return owns_inlet_review_track(system, plan->scales, track);
}
