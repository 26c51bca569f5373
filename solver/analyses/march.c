/* The analysis `march`: climbs the ladder, says what fell short, and reports the last pass. */
#include "analyses/analyses.h"
#include "analyses/ladder.h"
#include "analyses/model.h"
#include "core/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *obstacle(const owns_ladder *climb) {
  const owns_problem *problem = climb->problem;
  if (owns_recursion_is_given(&problem->numerics)) {
    return "Raise numerics.recursion.order, or leave the recursion out";
  }
  if (problem->x.steps > 0) {
    return "Raise x.steps, or leave it out";
  }
  if (problem->y.points > 0) {
    return "Raise y.points, or leave it out";
  }
  const owns_flow *flow = climb->plan->scales->flow;
  if (flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC && flow->has_w && problem->wave.m != 0) {
    return "At a low frequency, swirl can carry the wave in among the upstream ones, and no "
           "one-way march can part them: use the global method";
  }
  if (climb->stalled) {
    return "Finer marches do no better: the mean flow may be noisy, or a wave may turn round "
           "there, which no one-way march can follow";
  }
  return owns_is_fused(problem)
             ? "Further refinement would take too long; a shorter march may converge"
             : "This method is refined no further; give x.steps, or use the default method";
}

/* These hold with or without an estimate. */
static void review_grid(const owns_ladder *climb) {
  owns_context *context = climb->plan->context;
  const owns_problem *problem = climb->problem;
  const owns_curves *fine = climb->fine.curves;
  const bool user_edge = !isnan(problem->y.max) || !isnan(problem->y.min);
  if (climb->plan->scales->sheared && fine->at_edge > (user_edge ? 0.03 : 0.3) * fine->speed) {
    owns_warn(
        context, "domain-edge",
        "the disturbance reaches the edge of the domain with %.0f%% of its peak velocity, and is "
        "absorbed there: widen y to see whether that matters",
        100 * fine->at_edge / fine->speed);
  }
  const int needed = owns_mesh_points(&climb->plan->mesh, 1);
  if (climb->plan->scales->sheared && problem->y.points > 0 && problem->y.points < 0.6 * needed) {
    owns_warn(context, "coarse-grid",
              "%d points do not resolve the shear layer and its waves, which need about %d: raise "
              "y.points, or leave it out",
              problem->y.points, needed);
  }
}

/* Both marches would lose the wave alike, so their difference says nothing of it. */
static void review_loss(owns_ladder *climb) {
  const owns_loss *loss = &climb->fine.loss;
  if (loss->share == 0) {
    return;
  }
  owns_warn(
      climb->plan->context, "wave-lost",
      "from x = %.4g the filter takes %.0f%% at each step from the wave being marched, alpha = "
      "%.5g%+.5gi, and the result may be wrong altogether: %s",
      loss->x, 100 * loss->share, creal(loss->alpha), cimag(loss->alpha),
      owns_recursion_is_given(&climb->problem->numerics)
          ? "leave numerics.recursion out"
          : "an upstream wave lies too close to it, so use the global method");
  if (climb->estimate < loss->share) {
    climb->estimate = 1;
    climb->difference.x = loss->x;
  }
}

static owns_status judge(const owns_ladder *climb) {
  owns_context *context = climb->plan->context;
  const owns_problem *problem = climb->problem;
  const owns_curves *fine = climb->fine.curves;
  if (climb->difference.faint > 2 * climb->estimate) {
    owns_warn(
        context, "faint-probe",
        "probe %zu is over 90 dB below the disturbance, and the error estimate does not cover it: "
        "against its own peak its error is about %.2g",
        climb->difference.faint_probe, climb->difference.faint / 2);
  }
  if (!(climb->estimate > problem->numerics.tolerance)) {
    return OWNS_OK;
  }
  if (!climb->coarse_valid) {
    owns_warn(context, "tolerance-not-met",
              "the error is unknown, because the coarser march that measures it failed. %s",
              obstacle(climb));
    return OWNS_OK;
  }
  const bool trusted_companion =
      owns_is_fused(problem) || owns_recursion_is_given(&problem->numerics);
  if (trusted_companion && problem->analysis == OWNS_ANALYSIS_MARCH &&
      fine->speed > 30 * climb->coarse.curves->speed) {
    return OWNS_FAIL(context, OWNS_NUMERICAL,
                     "the march blew up: it grew %.3g times as large as a second one with another "
                     "filter and steps. %s",
                     fine->speed / climb->coarse.curves->speed, obstacle(climb));
  }
  char where[48] = "";
  if (!isnan(climb->difference.x)) {
    snprintf(where, sizeof where, " near x = %.4g", climb->difference.x);
  }
  owns_warn(context, "tolerance-not-met",
            "the error is about %.2g, in %s%s, and the tolerance is %.2g. %s", climb->estimate,
            climb->difference.what, where, problem->numerics.tolerance, obstacle(climb));
  return OWNS_OK;
}

static owns_status report_curves(owns_context *context, const owns_problem *problem,
                                 const owns_curves *curves, owns_result *result) {
  const size_t count = result->stations = curves->count;
  OWNS_RESULT_NEW(context, result, x, count);
  OWNS_RESULT_NEW(context, result, phase, count);
  OWNS_RESULT_NEW(context, result, u_max, count);
  OWNS_RESULT_NEW(context, result, n_factor, count);
  OWNS_RESULT_NEW(context, result, probes, count * problem->probe_count);
  OWNS_RESULT_NEW(context, result, observers, problem->observer_count);
  double least = INFINITY;
  for (size_t n = 0; n < count; n++) {
    result->x[n] = curves->x[n];
    result->phase[n] = curves->phase[n];
    result->u_max[n] = curves->u_max[n];
    least = curves->u_max[n] > 0 ? fmin(least, curves->u_max[n]) : least;
    result->n_factor[n] = curves->u_max[n] > 0 ? log(curves->u_max[n] / least) : 0;
    for (size_t k = 0; k < problem->probe_count; k++) {
      result->probes[k * count + n] = curves->values[n * curves->lines + k];
    }
  }
  for (size_t k = 0; k < problem->observer_count; k++) {
    result->observers[k] =
        owns_curves_value(curves, problem->probe_count + k, problem->observers[k].x);
  }
  if (count > 0 && !isnan(creal(curves->alpha[count - 1]))) {
    OWNS_RESULT_NEW(context, result, alpha, count);
    memcpy(result->alpha, curves->alpha, count * sizeof *result->alpha);
  }
  if (problem->analysis == OWNS_ANALYSIS_RESOLVENT) {
    result->gain_count = (size_t)problem->resolvent.gains;
    OWNS_RESULT_NEW(context, result, gains, result->gain_count);
    memcpy(result->gains, curves->gains, result->gain_count * sizeof *result->gains);
  }
  return OWNS_OK;
}

/* An eigenvalue is cheap, so the one reported comes from a grid twice as fine as the march's. */
static owns_status report_inlet(const owns_ladder *climb, owns_result *result) {
  const owns_plan *plan = climb->plan;
  owns_context *context = plan->context;
  result->inlet_count = (size_t)plan->inlet.count;
  OWNS_RESULT_NEW(context, result, inlet, result->inlet_count);
  memcpy(result->inlet, plan->inlet.mode, result->inlet_count * sizeof *result->inlet);
  owns_complex alpha = climb->fine.inlet_alpha;
  if (climb->problem->y.points == 0 && climb->fine.points < 2 * owns_mesh_points(&plan->mesh, 1)) {
    const owns_status status = owns_plan_polish(plan, 2, &alpha);
    OWNS_TRY(owns_allow_numerical(status));
  }
  result->inlet->alpha = alpha;
  result->inlet->phase_speed = climb->problem->wave.omega / creal(alpha);
  for (size_t k = 0; k < result->inlet_count && result->recursion.order > 0; k++) {
    owns_mode *mode = &result->inlet[k];
    mode->filter_error = cabs(owns_recursion_filter(&result->recursion, mode->alpha) - 1);
  }
  return OWNS_OK;
}

owns_status owns_analyse_march(owns_context *context, const owns_scales *scales,
                               owns_result *result) {
  const owns_problem *problem = scales->problem;
  owns_plan plan;
  OWNS_TRY(owns_plan_create(context, scales, &plan));
  owns_ladder climb;
  OWNS_TRY(owns_ladder_climb(&plan, &climb));
  review_grid(&climb);
  owns_review_model(&plan, &climb.fine);
  review_loss(&climb);
  OWNS_TRY(judge(&climb));

  OWNS_TRY(report_curves(context, problem, climb.fine.curves, result));
  result->error_estimate = climb.estimate;
  result->tolerance_met = climb.estimate <= problem->numerics.tolerance;
  result->points = climb.fine.points;
  result->y_min = climb.fine.y_min;
  result->y_max = climb.fine.y_max;
  result->recursion = climb.fine.recursion;
  context->cost.steps = (int)result->stations - 1;
  context->cost.march_seconds = climb.fine.seconds;
  const char *kernel = context->cost.kernel;
  OWNS_TRY(plan.inlet.count > 0 ? report_inlet(&climb, result) : OWNS_OK);
  if (problem->method == OWNS_METHOD_LST && problem->analysis == OWNS_ANALYSIS_MARCH &&
      owns_can_be_unstable(scales)) {
    OWNS_TRY(owns_plan_review_track(&plan, climb.fine.curves));
  }
  context->cost.kernel = kernel;
  return OWNS_OK;
}
