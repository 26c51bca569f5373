/* The analysis `march`: a method carries the inlet and the forcing from x.start to x.end. */
#include "analyses/analyses.h"
#include "output/dense.h"

/* Each level costs some three times the last, and the bound on the work mostly comes first. */
enum { MOST_LEVELS = 5 };

/* The one loop over stations, for every method. */
static owns_status walk_through(const owns_plan *plan, const owns_march *march,
                                owns_recorder *recorder, owns_findings *found) {
  owns_watch watch = owns_watch_start(recorder->problem, march);
  owns_walk walk;
  recorder->watch = &watch;
  march->context->cost.marches++;
  OWNS_TRY(owns_walk_start(plan->method, march, &walk));
  owns_dense dense;
  OWNS_TRY(owns_dense_start(recorder, &walk, &dense));
  while (!walk.arrived) {
    OWNS_TRY(walk.advance(&walk));
    OWNS_TRY(owns_dense_record(&dense, &walk));
    OWNS_TRY(owns_progress(march->context,
                           fmin((walk.x - march->start) / (march->end - march->start), 1)));
  }
  walk.found.steps =
      walk.long_steps ? walk.taken - march->route.beyond : (int)recorder->curves->count - 1;
  *found = walk.found;
  owns_curves_take_far(recorder->problem, &walk, recorder->curves);
  return OWNS_OK;
}

const owns_task owns_task_march = {walk_through, owns_curves_compare, MOST_LEVELS};

/* Both marches would lose the wave alike, so their difference says nothing of it. */
static void review_loss(owns_ladder *climb) {
  const owns_findings *found = &climb->fine.found;
  if (found->loss.share == 0) {
    return;
  }
  owns_warn(
      climb->plan->context, "wave-lost",
      "from x = %.4g the filter takes %.0f%% at each step from the wave being marched, alpha = "
      "%.5g%+.5gi, and the result may be wrong altogether: %s",
      found->loss.x, 100 * found->loss.share, creal(found->loss.alpha), cimag(found->loss.alpha),
      owns_recursion_is_given(&climb->problem->numerics)
          ? "leave numerics.recursion out"
          : "an upstream wave lies too close to it, so use the global method");
  if (climb->estimate < found->loss.share) {
    climb->estimate = 1;
    climb->difference.x = found->loss.x;
  }
}

/* Only a companion with the solver's own step and filter is trusted so far. */
static owns_status check_against_companion(const owns_ladder *climb) {
  const owns_problem *problem = climb->problem;
  const bool trusted = owns_is_fused(problem) || owns_recursion_is_given(&problem->numerics);
  if (!trusted || !climb->coarse_valid || !(climb->estimate > problem->numerics.tolerance)) {
    return OWNS_OK;
  }
  const double ratio = climb->fine.curves->largest.speed / climb->coarse.curves->largest.speed;
  return ratio > OWNS_BLOWN_UP
             ? OWNS_FAIL(climb->plan->context, OWNS_NUMERICAL,
                         "the march blew up: it grew %.3g times as large as a second one with "
                         "another filter and steps. %s",
                         ratio, owns_ladder_obstacle(climb))
             : OWNS_OK;
}

/* An eigenvalue is cheap, so the one reported comes from a grid twice as fine as the march's. */
static owns_status report_inlet(const owns_ladder *climb, owns_result *result) {
  const owns_plan *plan = climb->plan;
  result->inlet_count = (size_t)plan->inlet.count;
  OWNS_NEW(owns_result_memory(result), result->inlet, result->inlet_count);
  memcpy(result->inlet, plan->inlet.mode, result->inlet_count * sizeof *result->inlet);
  owns_complex alpha = climb->fine.inlet_alpha;
  if (climb->problem->y.points == 0 && climb->fine.points < 2 * owns_mesh_points(&plan->mesh, 1)) {
    OWNS_TRY(owns_allow_numerical(owns_plan_polish(plan, 2, &alpha)));
  }
  result->inlet->alpha = alpha;
  result->inlet->phase_speed = climb->problem->wave.omega / creal(alpha);
  for (size_t k = 0; k < result->inlet_count && result->recursion.order > 0; k++) {
    owns_mode *mode = &result->inlet[k];
    mode->filter_error = cabs(owns_recursion_filter(&result->recursion, mode->alpha) - 1);
  }
  return OWNS_OK;
}

owns_status owns_analyse_march(const owns_plan *plan, owns_result *result) {
  owns_ladder climb;
  OWNS_TRY(owns_ladder_climb(plan, &owns_task_march, &climb));
  owns_review_model(plan, &climb.fine);
  review_loss(&climb);
  owns_review_far_field(&climb);
  OWNS_TRY(check_against_companion(&climb));
  OWNS_TRY(owns_report(&climb, result));
  OWNS_TRY(owns_report_errors(&climb, result));
  const char *kernel = plan->context->cost.kernel;
  OWNS_TRY(plan->inlet.count > 0 ? report_inlet(&climb, result) : OWNS_OK);
  if (climb.problem->method == OWNS_METHOD_LST && owns_can_be_unstable(plan->scales)) {
    OWNS_TRY(owns_plan_review_track(plan, result));
  }
  plan->context->cost.kernel = kernel;
  return OWNS_OK;
}
