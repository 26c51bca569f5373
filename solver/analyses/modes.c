/* The local spectrum at x.start, with each mode's direction and what the filter would do to it. */
#include "analyses/analyses.h"
#include "march/sorting.h"

#include <stdlib.h>

/* The dense eigensolver's time goes as the cube of the points. */
enum { DEFAULT_DENSE_POINTS = 80, MOST_DENSE_POINTS = 250, MAX_DOUBLINGS = 4 };

/* Of the tolerance: an eigenvalue's error is multiplied by the thousands of radians of a march. */
static const double eigenvalue_share = 1e-4;
/* What doubling the grid gains at the least: its closures are of third order. */
static const double least_gain = 8;
/* Of alpha: how far the dense solver's grid may leave a mode. */
static const double rough_gap = 0.03;
/* Over the waves' own: a centre for the dense solver that is near them, and on none of them. */
static const owns_complex dense_centre = CMPLX(0.8, -0.37);

static owns_mode describe(const owns_problem *problem, const owns_recursion *recursion,
                          owns_complex alpha, int direction, const char *kind) {
  const owns_complex filter = owns_recursion_filter(recursion, alpha);
  return (owns_mode){.alpha = alpha,
                     .direction = direction,
                     .phase_speed = problem->wave.omega / creal(alpha),
                     .filter_error = cabs(direction > 0 ? filter - 1 : filter),
                     .kind = kind};
}

/* The parameters that an owns-r march from this station would start with. */
static owns_status choose_filter(const owns_plan *plan, owns_recursion *recursion) {
  const owns_problem *problem = plan->scales->problem;
  const owns_march march = {
      .context = plan->context,
      .numerics = problem->numerics,
      .route = owns_pass_route(plan, &(owns_resolution){.steps = 2, .own_steps = true}),
      .forced = plan->scales->forced};
  const owns_leg *leg = march.route.leg;
  owns_step step = {.leg = leg, .dx = leg->dx, .spectrum = leg->spectrum};
  OWNS_TRY(owns_step_filter(&march, &step, 0, problem->numerics.tolerance / 2));
  *recursion = step.filter->recursion;
  return OWNS_OK;
}

/* Doubles the grid until the mode stops moving. */
static owns_status converge(const owns_plan *plan, owns_mode *mode, double *density,
                            double *estimate) {
  const double goal = eigenvalue_share * plan->scales->problem->numerics.tolerance;
  *density = 1;
  *estimate = 1;
  for (int doubling = 0; doubling < MAX_DOUBLINGS && goal < *estimate; doubling++) {
    owns_complex alpha = mode->alpha;
    const owns_status status =
        OWNS_SCOPED(plan->context, owns_plan_polish(plan, 2 * *density, &alpha));
    if (status != OWNS_OK) {
      return owns_allow_numerical(status);
    }
    *density *= 2;
    *estimate = cabs(alpha - mode->alpha) / cabs(alpha) / (least_gain - 1);
    mode->alpha = alpha;
  }
  return OWNS_OK;
}

/* Gives the chosen mode's direction, and streams its shape as a field of one station. */
static owns_status stream_shape(const owns_plan *plan, int points, owns_mode *mode) {
  owns_context *context = plan->context;
  const owns_problem *problem = plan->scales->problem;
  owns_system *system;
  owns_curves *curves;
  owns_recorder recorder;
  owns_complex *q, alpha = mode->alpha;
  OWNS_TRY(owns_mesh_system(context, &plan->mesh, points, &system));
  OWNS_NEW(context, q, system->size);
  OWNS_TRY(owns_inlet_converge(system, problem->x.start, &alpha, q));
  OWNS_TRY(owns_modes_directions(system, 1, &alpha, &mode->direction));
  OWNS_TRY(owns_curves_create(context, 0, &curves));
  OWNS_TRY(owns_recorder_create(problem, system, curves, true, &recorder));
  return owns_record(&recorder, &(owns_walk){.x = problem->x.start, .q = q});
}

static owns_status report_chosen(const owns_plan *plan, owns_result *result) {
  const owns_problem *problem = plan->scales->problem;
  result->inlet_count = (size_t)plan->inlet.count;
  OWNS_NEW(owns_result_memory(result), result->inlet, result->inlet_count);
  for (int k = 0; k < plan->inlet.count; k++) {
    owns_mode mode = plan->inlet.mode[k];
    double density, estimate;
    OWNS_TRY(converge(plan, &mode, &density, &estimate));
    if (k == 0) {
      result->error_estimate = estimate;
      result->tolerance_met = estimate <= problem->numerics.tolerance;
      OWNS_TRY(stream_shape(plan, owns_mesh_points(&plan->mesh, fmin(density, 2)), &mode));
    }
    result->inlet[k] = describe(problem, &result->recursion, mode.alpha, mode.direction, mode.kind);
    result->inlet[k].converged = estimate <= problem->numerics.tolerance;
  }
  if (plan->inlet.count > 0 && !result->tolerance_met) {
    owns_warn(plan->context, "tolerance-not-met",
              "the chosen mode still moves as the grid is refined");
  }
  return OWNS_OK;
}

/* The kind of a mode known only by its eigenvalue. */
static owns_status find_kind(owns_system *system, owns_complex alpha, owns_complex *q,
                             const char **kind) {
  owns_zero(system->size, q);
  const owns_status status = owns_mode_refine(system, &alpha, q);
  *kind = status == OWNS_OK ? owns_mode_classify(system, alpha, q).name : "unresolved";
  return owns_allow_numerical(status);
}

/* Each converged mode takes the place of its rough image in the list. */
static void insert_converged(owns_result *result) {
  for (size_t k = 0; k < result->inlet_count; k++) {
    const owns_mode *mode = &result->inlet[k];
    size_t nearest = result->mode_count;
    double distance = rough_gap * cabs(mode->alpha);
    for (size_t j = 0; j < result->mode_count; j++) {
      if (!result->modes[j].converged && cabs(result->modes[j].alpha - mode->alpha) < distance) {
        nearest = j;
        distance = cabs(result->modes[j].alpha - mode->alpha);
      }
    }
    result->mode_count += nearest == result->mode_count;
    result->modes[nearest] = *mode;
  }
}

static int by_size(const void *left, const void *right) {
  const owns_mode *a = left, *b = right;
  if (a->converged != b->converged) {
    return a->converged ? -1 : 1;
  }
  return (cabs(a->alpha) > cabs(b->alpha)) - (cabs(a->alpha) < cabs(b->alpha));
}

owns_status owns_analyse_modes(const owns_plan *plan, owns_result *result) {
  owns_context *context = plan->context;
  const owns_scales *scales = plan->scales;
  const owns_problem *problem = scales->problem;
  OWNS_TRY(choose_filter(plan, &result->recursion));
  OWNS_TRY(report_chosen(plan, result));

  const int usual = (int)fmin(owns_mesh_points(&plan->mesh, 1), DEFAULT_DENSE_POINTS);
  result->points = problem->y.points > 0 ? (int)fmin(problem->y.points, MOST_DENSE_POINTS) : usual;
  result->y_min = plan->mesh.domain.edge[0];
  result->y_max = plan->mesh.domain.edge[1];
  owns_stage(context, "finding the spectrum", OWNS_PLANNING_SHARE, 1);
  owns_system *system;
  owns_eigenvalues all;
  owns_complex *q;
  OWNS_TRY(owns_mesh_system(context, &plan->mesh, result->points, &system));
  OWNS_NEW(context, q, system->size);
  owns_system_freeze(system, problem->x.start, OWNS_PARALLEL);
  const owns_complex centre = owns_oriented(scales, scales->wavenumber * dense_centre) +
                              owns_wave_skew(scales, scales->profile);
  OWNS_TRY(owns_modes_all(system, centre, &all));

  OWNS_NEW(owns_result_memory(result), result->modes, all.count + OWNS_INLET_LISTED);
  for (int k = 0; k < all.count; k++) {
    const char *kind;
    OWNS_TRY(owns_progress(context, 0.5 + 0.5 * k / all.count));
    OWNS_TRY(find_kind(system, all.alpha[k], q, &kind));
    result->modes[result->mode_count++] =
        describe(problem, &result->recursion, all.alpha[k], all.direction[k], kind);
  }
  insert_converged(result);
  qsort(result->modes, result->mode_count, sizeof *result->modes, by_size);
  return OWNS_OK;
}
