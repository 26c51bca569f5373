/* From the best pass of a ladder to a result, with what fell short in it. */
#include "analyses/analyses.h"
#include "march/shuttle.h"

#include <stdio.h>

/* Of the peak velocity: what may reach an edge that the user chose, or one of ours, which leaves
 * sound to the sponge on purpose. */
static const double edge_share = 0.03, own_edge_share = 0.3;
/* Of the planner's points: with fewer, even the companion's grid would be finer. */
static const double least_points = 0.6;

/* These hold with or without an estimate. */
static void review_grid(const owns_ladder *climb) {
  owns_context *context = climb->plan->context;
  const owns_problem *problem = climb->problem;
  const owns_curves *fine = climb->fine.curves;
  const bool user_edge = !isnan(problem->y.max) || !isnan(problem->y.min);
  if (climb->plan->scales->sheared &&
      fine->largest.at_edge > (user_edge ? edge_share : own_edge_share) * fine->largest.speed) {
    owns_warn(
        context, "domain-edge",
        "the disturbance reaches the edge of the domain with %.0f%% of its peak velocity, and is "
        "absorbed there: widen y to see whether that matters",
        100 * fine->largest.at_edge / fine->largest.speed);
  }
  const int needed = owns_mesh_points(&climb->plan->mesh, 1);
  if (climb->plan->scales->sheared && problem->y.points > 0 &&
      problem->y.points < least_points * needed) {
    owns_warn(context, "coarse-grid",
              "%d points do not resolve the shear layer and its waves, which need about %d: raise "
              "y.points, or leave it out",
              problem->y.points, needed);
  }
}

static void judge(const owns_ladder *climb) {
  owns_context *context = climb->plan->context;
  const owns_problem *problem = climb->problem;
  if (climb->fine.found.unconverged > problem->numerics.tolerance) {
    owns_warn(context, "not-converged", "after %d passes the result still changes by %.2g: %s",
              climb->fine.found.passes, climb->fine.found.unconverged, owns_unconverged_reason);
  }
  if (!(climb->estimate > problem->numerics.tolerance)) {
    return;
  }
  if (!climb->coarse_valid) {
    owns_warn(context, "tolerance-not-met",
              "the error is unknown, because the coarser march that measures it failed. %s",
              owns_ladder_obstacle(climb));
    return;
  }
  char where[48] = "";
  const size_t observer = climb->difference.output - 1 - problem->probe_count;
  const bool far =
      observer < problem->observer_count && owns_is_far(climb->fine.curves->spreading, observer);
  if (!isnan(climb->difference.x) && !far) {
    snprintf(where, sizeof where, " near x = %.4g", climb->difference.x);
  }
  owns_warn(context, "tolerance-not-met",
            "the error is about %.2g, in %s%s, and the tolerance is %.2g. %s", climb->estimate,
            climb->difference.what, where, problem->numerics.tolerance,
            owns_ladder_obstacle(climb));
}

static owns_status report_curves(const owns_problem *problem, const owns_curves *curves,
                                 owns_result *result) {
  owns_context *memory = owns_result_memory(result);
  const size_t count = result->stations = curves->count;
  OWNS_NEW(memory, result->x, count);
  OWNS_NEW(memory, result->phase, count);
  OWNS_NEW(memory, result->u_max, count);
  OWNS_NEW(memory, result->n_factor, count);
  OWNS_NEW(memory, result->probes, count * problem->probe_count);
  OWNS_NEW(memory, result->observers, problem->observer_count);
  OWNS_NEW(memory, result->projected, problem->observer_count);
  OWNS_NEW(memory, result->continued, problem->observer_count);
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
    const double loudest = owns_curves_yardstick(problem, curves, problem->probe_count + k).own;
    result->observers[k] = curves->heard[k];
    result->projected[k] = owns_is_far(curves->spreading, k);
    result->continued[k] = curves->continued[k] / loudest;
  }
  if (count > 0 && !isnan(creal(curves->alpha[count - 1]))) {
    OWNS_NEW(memory, result->alpha, count);
    memcpy(result->alpha, curves->alpha, count * sizeof *result->alpha);
  }
  return OWNS_OK;
}

owns_status owns_report(const owns_ladder *climb, owns_result *result) {
  owns_context *context = climb->plan->context;
  review_grid(climb);
  judge(climb);
  OWNS_TRY(report_curves(climb->problem, climb->fine.curves, result));
  result->error_estimate = climb->estimate;
  result->tolerance_met = climb->estimate <= climb->problem->numerics.tolerance;
  result->points = climb->fine.points;
  result->y_min = climb->fine.y_min;
  result->y_max = climb->fine.y_max;
  result->recursion = climb->fine.found.recursion;
  context->cost.steps = climb->fine.found.steps;
  context->cost.march_seconds = climb->fine.seconds;
  return OWNS_OK;
}
