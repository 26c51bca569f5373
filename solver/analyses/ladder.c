#include "analyses/finer.h"

#include "core/team.h"

/* Of the tolerance: what an iteration may leave in the first pass. */
static const double first_iteration = 0.5;
/* An estimate this close to the tolerance is as likely as not to be over it in truth. A two-way
 * march keeps waves that are too short for either pass, and needs a wider margin. */
static const double comfort = 0.85, two_way_comfort = 0.7;
/* The tolerance that the planner's steps and grid suit. The domain grows as this power of it. */
static const double usual_tolerance = 0.01, room_power = 0.1;
/* A level's difference over the last one's should be 1/4. Above the first of these it converges
 * slowly, above the second it has made no headway, and above the third it has all but blown up. */
static const double slow_ratio = 0.4, stalled_ratio = 0.75, failed_ratio = 5;
/* Of the filter's goal: two filters can err alike by chance. */
static const double unseen_share = 0.1;
/* The progress left for refinement, of which each level takes half. */
static const double refining_share = 0.3;
/* Refinement stops short of this many steps times points in all its passes: some tens of seconds.
 */
static const double most_work = 3e6;

/* Steps so long that a march with half as many could miss the same waves. */
static bool steps_are_few(const owns_plan *plan) {
  const int given = plan->scales->problem->x.steps;
  return given > 0 && given < owns_route_steps(&plan->route);
}

/* The grid's error goes as the fourth power of its spacing. A step's goes as its square, or if it
 * is long, as its cube or better. */
owns_resolution owns_ladder_foot(const owns_plan *plan) {
  const owns_problem *problem = plan->scales->problem;
  const double demand = usual_tolerance / problem->numerics.tolerance;
  const double steps = owns_steps_are_free(plan)
                           ? fmax(owns_takes_long_steps(problem) ? cbrt(demand) : sqrt(demand), 0.5)
                           : 1;
  return (owns_resolution){.steps = problem->x.steps > 0 ? 1 : owns_step_ratio(plan) * steps,
                           .points = problem->y.points,
                           .density = pow(demand, 0.25),
                           .room = pow(fmax(demand, 1), room_power),
                           .filter_goal = problem->numerics.tolerance / 2,
                           .iteration_goal = first_iteration * problem->numerics.tolerance};
}

/* A filter's error is erratic, so the companion's is no worse: other steps make it another one. */
static owns_resolution coarser(const owns_plan *plan, owns_resolution resolution) {
  resolution.own_steps = steps_are_few(plan);
  resolution.steps /= resolution.own_steps ? 1 : owns_step_ratio(plan);
  resolution.points = (int)(resolution.points / OWNS_POINT_RATIO);
  resolution.density /= OWNS_POINT_RATIO;
  resolution.room /= OWNS_ROOM_RATIO;
  resolution.own_filter = true;
  return resolution;
}

static int most_refinements(const owns_ladder *climb) {
  const owns_plan *plan = climb->plan;
  const owns_problem *problem = plan->scales->problem;
  const int fixed = !owns_steps_are_free(plan) + (problem->y.points > 0);
  if (owns_recursion_is_given(&problem->numerics) || plan->method->costly || fixed == 2 ||
      steps_are_few(plan)) {
    return 0;
  }
  return owns_is_fused(problem) && fixed == 0 ? climb->task->most_levels : 1;
}

/* Steps times points in all the passes of a resolution; INFINITY if it is past the limits. */
static double work_of(const owns_ladder *climb, const owns_resolution *resolution) {
  const owns_route route = owns_pass_whole_route(climb->plan, resolution);
  const double steps = owns_route_steps(&route);
  const double points = climb->fine.points * resolution->density / climb->fine.resolution.density;
  return steps - route.beyond <= OWNS_MAX_STEPS && points <= OWNS_MAX_POINTS
             ? steps * points * fmax(climb->fine.found.passes, 1)
             : INFINITY;
}

static double unrefined_error(const owns_resolution *resolution) {
  double of_legs = 0;
  for (int k = 0; k < OWNS_MAX_LEGS; k++) {
    of_legs = fmax(of_legs, resolution->leg_error[k]);
  }
  return hypot(hypot(of_legs, resolution->grid_error), resolution->room_error);
}

double owns_ladder_error(const owns_ladder *climb, double gap, double unsettled, double size) {
  const owns_resolution *resolution = &climb->fine.resolution;
  const double unseen = climb->plan->method->filters ? unseen_share * resolution->filter_goal : 0;
  return hypot(hypot(climb->share * gap, size * unrefined_error(resolution)), unsettled) +
         size * unseen;
}

typedef struct {
  owns_ladder *climb;
  owns_status companion;
} pair;

/* A companion that fails only leaves the error unknown. */
static owns_status run_one_of(owns_context *context, void *user, int task) {
  pair *both = user;
  owns_ladder *climb = both->climb;
  owns_plan plan = *climb->plan;
  plan.context = context;
  if (task == 0) {
    return owns_pass_run(&plan, climb->task, true, &climb->fine);
  }
  both->companion = owns_pass_run(&plan, climb->task, false, &climb->coarse);
  return owns_allow_numerical(both->companion);
}

static owns_status run_level(owns_ladder *climb, int level) {
  owns_context *context = climb->plan->context;
  const owns_problem *problem = climb->problem;
  const bool estimating = problem->numerics.estimate_error;
  const double from = level == 0 ? OWNS_PLANNING_SHARE : 1 - ldexp(refining_share, 1 - level);
  const double to = estimating ? 1 - ldexp(refining_share, -level) : 1;
  const bool reusable =
      climb->coarse_valid && owns_steps_are_free(climb->plan) && problem->y.points == 0;
  pair both = {climb, OWNS_OK};
  owns_stage(context, level == 0 ? "marching" : "refining", from, to);
  if (estimating && !reusable) {
    climb->coarse.resolution = coarser(climb->plan, climb->fine.resolution);
  }
  OWNS_TRY(owns_team_run(context, estimating && !reusable ? 2 : 1, run_one_of, &both));
  climb->coarse_valid = estimating && both.companion == OWNS_OK;
  climb->coarse_valid =
      climb->coarse_valid &&
      (steps_are_few(climb->plan) ||
       climb->coarse.curves->largest.speed <= OWNS_BLOWN_UP * climb->fine.curves->largest.speed);
  climb->estimate = estimating ? 1 : NAN;
  if (estimating && climb->coarse_valid) {
    /* A second-order pass has a quarter of its companion's error, so a third of their difference;
     * half allows for errors that cancel. A pass that converges more slowly, or the worse of the
     * two, has all of it. */
    const bool few = steps_are_few(climb->plan);
    const owns_curves *curves[2] = {climb->coarse.curves, climb->fine.curves};
    const owns_difference before = climb->difference;
    climb->difference = climb->task->compare(problem, curves[few], curves[!few]);
    if (reusable && climb->fine.found.steps == climb->coarse.found.steps &&
        before.faint > climb->difference.faint) {
      climb->difference.faint = before.faint; /* a finer grid does nothing for the steps' error */
      climb->difference.faint_line = before.faint_line;
    }
    const bool all =
        few || climb->fine.found.first_order || owns_recursion_is_given(&problem->numerics);
    const bool slow = reusable && climb->difference.value > slow_ratio * before.value;
    climb->share = all || slow ? 1 : 0.5;
    climb->estimate =
        owns_ladder_error(climb, climb->difference.value, climb->fine.found.unconverged, 1);
  }
  return OWNS_OK;
}

/* Only the fused march is cheap enough to refine for a margin. */
static double comfort_of(const owns_ladder *climb) {
  if (most_refinements(climb) <= 1) {
    return 1;
  }
  return climb->plan->scales->two_way ? two_way_comfort : comfort;
}

/* What a deadline falls back on. */
typedef struct {
  owns_ladder ladder; /* as it stood after its best level; with no plan until there is one */
  size_t warning_count;
  bool fields_kept; /* they have been set aside, and later ones have taken their place */
} fallback;

static owns_status ask_about_fields(owns_context *context, bool (*request)(void *user)) {
  return owns_stored_if(context, !request || request(context->deadline.user));
}

static void remember_if_best(const owns_ladder *climb, fallback *best) {
  if (climb->coarse_valid && (!best->ladder.plan || climb->estimate < best->ladder.estimate)) {
    *best = (fallback){*climb, climb->plan->context->warning_count, false};
  }
}

static owns_status keep_fields(owns_context *context, fallback *best) {
  if (!best->ladder.plan || best->fields_kept) {
    return OWNS_OK;
  }
  best->fields_kept = true;
  return ask_about_fields(context, context->deadline.fields_keep);
}

static owns_status fall_back(owns_ladder *climb, const fallback *best) {
  owns_context *context = climb->plan->context;
  *climb = best->ladder;
  context->warning_count = best->warning_count;
  owns_warn(context, "time-limit",
            "the time limit came while the march was being refined, so this is the best pass "
            "that had finished, with an error of about %.2g",
            climb->estimate);
  return best->fields_kept ? ask_about_fields(context, context->deadline.fields_restore) : OWNS_OK;
}

/* Refines until the tolerance is met, or until two levels have failed or made no headway. If the
 * last level failed, or all but blew up, the latest one that did not is run again. */
static owns_status climb_ladder(owns_ladder *climb, fallback *best) {
  double last = INFINITY, spent = 0;
  owns_resolution sound = {0};
  for (int level = 0, setbacks = 0;; level++) {
    OWNS_TRY(keep_fields(climb->plan->context, best));
    const owns_status status = run_level(climb, level);
    const bool failed = status == OWNS_NUMERICAL ||
                        (status == OWNS_OK && climb->difference.value > failed_ratio * last);
    if (!failed && (status != OWNS_OK ||
                    !(climb->estimate > comfort_of(climb) * climb->problem->numerics.tolerance))) {
      return status;
    }
    if (!failed) {
      remember_if_best(climb, best);
    }
    sound = !failed && climb->coarse_valid ? climb->fine.resolution : sound;
    setbacks += failed || climb->difference.value > stalled_ratio * last;
    last = failed || !climb->coarse_valid ? INFINITY : climb->difference.value;
    climb->stalled = setbacks == 2 || (failed && sound.steps > 0);
    if (failed && sound.steps > 0) {
      climb->fine.resolution = sound;
      climb->coarse_valid = false;
      return run_level(climb, level + 1);
    }
    if (climb->stalled || level == most_refinements(climb)) {
      return status;
    }
    spent += work_of(climb, &climb->fine.resolution);
    owns_resolution next;
    climb->coarse_valid = climb->coarse_valid && !failed;
    OWNS_TRY(owns_choose_finer(climb, most_refinements(climb) > 1 && climb->coarse_valid, &next));
    if (!(spent + work_of(climb, &next) <= most_work)) {
      return status;
    }
    climb->coarse = climb->fine;
    climb->coarse_valid = !failed;
    climb->fine.resolution = next;
  }
}

owns_status owns_ladder_climb(const owns_plan *plan, const owns_task *task, owns_ladder *climb) {
  const owns_problem *problem = plan->scales->problem;
  *climb = (owns_ladder){.plan = plan,
                         .task = task,
                         .problem = problem,
                         .fine = {.resolution = owns_ladder_foot(plan)}};
  fallback best = {.fields_kept = false};
  const owns_status status = climb_ladder(climb, &best);
  /* Reporting a pass is quick, and must not be what loses it. */
  plan->context->deadline.expired = NULL;
  return status == OWNS_CANCELLED && plan->context->expired && best.ladder.plan
             ? fall_back(climb, &best)
             : status;
}
