/* A march that knows its own error. Each pass is compared with a companion that has half the steps,
 * a coarser grid, a smaller domain and another filter. If they differ by too much, the pass becomes
 * the companion of a finer one. */
#include "analyses/analyses.h"
#include "analyses/compare.h"
#include "analyses/plan.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* From one level to the next. Each makes its error about four times smaller. */
static const double step_ratio = 2, point_ratio = 1.4, room_ratio = 1.15, filter_ratio = 4;

/* An estimate this close to the tolerance is as likely as not to be over it in truth. */
static const double comfort = 0.85;

/* Refinement stops short of a pass with more steps times points than this: some seconds' work. */
static const double most_work = 2.5e6;

typedef struct {
  const owns_plan *plan;
  const owns_problem *problem;
  owns_resolution resolution; /* of `fine` */
  owns_pass fine, coarse;
  bool coarse_valid;
  bool stalled; /* refinement stopped because it did not help */
  owns_difference difference;
  double estimate;
} ladder;

static bool filter_is_given(const owns_problem *problem) {
  return owns_recursion_is_given(&problem->numerics);
}

static bool is_fused(const owns_problem *problem) {
  return problem->method == OWNS_METHOD_R && problem->numerics.integrator == OWNS_INTEGRATOR_PADE;
}

static bool steps_are_free(const owns_plan *plan) {
  return plan->scales->problem->x.steps == 0 && !plan->method->fixed_steps;
}

/* Steps so long that a march with half as many could miss the same waves. */
static bool steps_are_few(const owns_plan *plan) {
  const int given = plan->scales->problem->x.steps;
  return given > 0 && given < owns_route_steps(&plan->route);
}

/* The step's error goes as its square, and the grid's as the fourth power of its spacing. */
static owns_resolution first_resolution(const owns_plan *plan) {
  const owns_problem *problem = plan->scales->problem;
  const double demand = 0.01 / problem->numerics.tolerance;
  const double steps = steps_are_free(plan) ? fmax(sqrt(demand), 0.5) : 1;
  return (owns_resolution){.steps = problem->x.steps > 0 ? 1 : step_ratio * steps,
                           .points = problem->y.points,
                           .density = pow(demand, 0.25),
                           .room = pow(fmax(demand, 1), 0.1),
                           .filter_goal = 0.5 * problem->numerics.tolerance};
}

/* A filter's error is erratic, so the companion's is no worse: other steps make it another one. */
static owns_resolution coarser(const owns_plan *plan, owns_resolution resolution) {
  resolution.own_steps = steps_are_few(plan);
  resolution.steps /= resolution.own_steps ? 1 : step_ratio;
  resolution.points = (int)(resolution.points / point_ratio);
  resolution.density /= point_ratio;
  resolution.room /= room_ratio;
  resolution.own_filter = true;
  return resolution;
}

static owns_resolution finer(const owns_plan *plan, owns_resolution resolution) {
  resolution.steps *= steps_are_free(plan) ? step_ratio : 1;
  resolution.density *= point_ratio;
  resolution.room *= room_ratio;
  resolution.filter_goal /= filter_ratio;
  return resolution;
}

static int most_refinements(const owns_plan *plan) {
  const owns_problem *problem = plan->scales->problem;
  const int fixed = !steps_are_free(plan) + (problem->y.points > 0);
  if (filter_is_given(problem) || plan->method->costly || fixed == 2 || steps_are_few(plan)) {
    return 0;
  }
  return is_fused(problem) && fixed == 0 && problem->analysis == OWNS_ANALYSIS_MARCH ? (int)4 : 1;
}

static bool can_refine(const ladder *climb, int level) {
  const owns_problem *problem = climb->problem;
  const owns_resolution next = finer(climb->plan, climb->resolution);
  const double steps = next.steps * (problem->x.steps > 0 ? problem->x.steps
                                                          : owns_route_steps(&climb->plan->route));
  const double points = climb->fine.points * point_ratio;
  return level < most_refinements(climb->plan) && steps * points <= most_work &&
         steps <= OWNS_MAX_STEPS && points <= OWNS_MAX_POINTS;
}

/* Runs one level. A companion that fails only leaves the error unknown. */
static owns_status run_level(ladder *climb, int level) {
  owns_context *context = climb->plan->context;
  const owns_problem *problem = climb->problem;
  const bool estimating = problem->numerics.estimate_error;
  const double from = level == 0 ? 0.1 : 1 - 0.3 * pow(0.5, level - 1);
  const double to = estimating ? 1 - 0.3 * pow(0.5, level) : 1;
  const bool reusable =
      climb->coarse_valid && steps_are_free(climb->plan) && problem->y.points == 0;
  const double middle = estimating && !reusable ? to - (to - from) / 4 : to;
  owns_stage(context, level == 0 ? "marching" : "refining", from, middle);
  OWNS_TRY(owns_pass_run(climb->plan, &climb->resolution, true, &climb->fine));
  if (estimating && !reusable) {
    owns_stage(context, "estimating the error", middle, to);
    const owns_resolution resolution = coarser(climb->plan, climb->resolution);
    const owns_status status = owns_pass_run(climb->plan, &resolution, false, &climb->coarse);
    OWNS_TRY(status == OWNS_NUMERICAL ? OWNS_OK : status);
    climb->coarse_valid = status == OWNS_OK;
  }
  climb->coarse_valid =
      climb->coarse_valid &&
      (steps_are_few(climb->plan) || climb->coarse.curves->speed <= 30 * climb->fine.curves->speed);
  climb->estimate = estimating ? 1 : NAN;
  if (estimating && climb->coarse_valid) {
    /* A second-order pass has a quarter of its companion's error, so a third of their difference;
     * half allows for errors that cancel. A pass that converges more slowly, or the worse of the
     * two, has all of it. */
    const bool few = steps_are_few(climb->plan);
    const owns_curves *curves[2] = {climb->coarse.curves, climb->fine.curves};
    const double before = climb->difference.value;
    climb->difference = owns_curves_compare(problem, curves[few], curves[!few]);
    const bool all = few || climb->fine.first_order || filter_is_given(problem);
    const bool slow = reusable && climb->difference.value > 0.4 * before;
    climb->estimate = (all || slow ? 1 : 0.5) * climb->difference.value;
    /* Two filters can err alike by chance. */
    climb->estimate += climb->plan->method->filters ? climb->resolution.filter_goal / 10 : 0;
  }
  return OWNS_OK;
}

/* Only the default march is cheap enough to refine for a margin. */
static double comfort_of(const ladder *climb) {
  return most_refinements(climb->plan) > 1 ? comfort : 1;
}

/* Refines until the tolerance is met, or until two levels have failed or made no headway. If the
 * last level failed, the latest one that did not is run again. */
static owns_status climb_ladder(ladder *climb) {
  double last = INFINITY;
  owns_resolution sound = {0};
  for (int level = 0, setbacks = 0;; level++) {
    const owns_status status = run_level(climb, level);
    const bool failed = status == OWNS_NUMERICAL;
    if (!failed && (status != OWNS_OK ||
                    !(climb->estimate > comfort_of(climb) * climb->problem->numerics.tolerance))) {
      return status;
    }
    sound = !failed && climb->coarse_valid ? climb->resolution : sound;
    setbacks += failed || climb->difference.value > 0.75 * last;
    last = failed || !climb->coarse_valid ? INFINITY : climb->difference.value;
    climb->stalled = setbacks == 2 || (failed && sound.steps > 0);
    if (failed && sound.steps > 0) {
      climb->resolution = sound;
      climb->coarse_valid = false;
      return run_level(climb, level + 1);
    }
    if (climb->stalled || !can_refine(climb, level)) {
      return status;
    }
    const owns_pass spare = climb->coarse;
    climb->coarse = climb->fine;
    climb->fine.curves = spare.curves;
    climb->coarse_valid = !failed;
    climb->resolution = finer(climb->plan, climb->resolution);
  }
}

static const char *obstacle(const ladder *climb) {
  const owns_problem *problem = climb->problem;
  if (filter_is_given(problem)) {
    return "Raise numerics.recursion.order, or leave the recursion out";
  }
  if (problem->x.steps > 0) {
    return "Raise x.steps, or leave it out";
  }
  if (problem->y.points > 0) {
    return "Raise y.points, or leave it out";
  }
  if (climb->stalled) {
    return "Finer marches do no better: the mean flow may be noisy, or a wave may turn round "
           "there, which no one-way march can follow";
  }
  return is_fused(problem)
             ? "Further refinement would take too long; a shorter march may converge"
             : "This method is refined no further; give x.steps, or use the default method";
}

/* These hold with or without an estimate. */
static void review_grid(const ladder *climb) {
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

static owns_status judge(const ladder *climb) {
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
  const bool trusted_companion = is_fused(problem) || filter_is_given(problem);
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
static owns_status report_inlet(const ladder *climb, owns_result *result) {
  const owns_plan *plan = climb->plan;
  owns_context *context = plan->context;
  result->inlet_count = (size_t)plan->inlet.count;
  OWNS_RESULT_NEW(context, result, inlet, result->inlet_count);
  memcpy(result->inlet, plan->inlet.mode, result->inlet_count * sizeof *result->inlet);
  owns_complex alpha = climb->fine.inlet_alpha;
  if (climb->problem->y.points == 0 && climb->fine.points < 2 * owns_mesh_points(&plan->mesh, 1)) {
    const owns_status status = owns_plan_polish(plan, 2, &alpha);
    OWNS_TRY(status == OWNS_NUMERICAL ? OWNS_OK : status);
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
  ladder climb = {.plan = &plan, .problem = problem, .resolution = first_resolution(&plan)};
  const size_t lines = problem->probe_count + problem->observer_count;
  OWNS_TRY(owns_curves_create(context, lines, &climb.fine.curves));
  OWNS_TRY(owns_curves_create(context, lines, &climb.coarse.curves));
  OWNS_TRY(climb_ladder(&climb));
  review_grid(&climb);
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
  context->cost.kernel = kernel;
  return OWNS_OK;
}
