#include "analyses/finer.h"

#include "plan/far_field.h"

static const double short_step_ratio = 2, long_step_ratio = 1.5, filter_ratio = 4;
/* Of the tolerance: what an iteration may leave in later passes, which would else differ by nothing
 * but that. */
static const double later_iteration = 0.25;
/* A grid, or the end of a march, whose error is below this share of the tolerance is left alone. */
static const double negligible = 0.35;
/* Of its peak: a disturbance below this is spent. */
static const double spent_share = 0.1;

double owns_step_ratio(const owns_plan *plan) {
  return owns_takes_long_steps(plan->scales->problem) ? long_step_ratio : short_step_ratio;
}

bool owns_steps_are_free(const owns_plan *plan) {
  return plan->scales->problem->x.steps == 0 && !plan->method->parabolised;
}

/* The companion's difference, in parts. The room counts as grid, unless it sets a march's length.
 */
typedef struct {
  owns_difference of_steps;
  double of_grid, of_room;
} blame;

static bool is_alike(const owns_plan *plan, const owns_resolution *a, const owns_resolution *b) {
  const owns_route first = owns_pass_route(plan, a), second = owns_pass_route(plan, b);
  return owns_route_steps(&first) == owns_route_steps(&second) && a->density == b->density &&
         a->room == b->room;
}

/* Moves a pass on to a resolution nearer the fine one's, and measures what that changes. */
static owns_status move_to(const owns_ladder *climb, owns_resolution resolution, owns_pass *pass,
                           owns_difference *change) {
  const owns_curves *before = pass->curves;
  *change = (owns_difference){.start = climb->difference.start, .end = climb->difference.end};
  if (is_alike(climb->plan, &resolution, &pass->resolution)) {
    return OWNS_OK;
  }
  if (is_alike(climb->plan, &resolution, &climb->fine.resolution)) {
    *pass = climb->fine;
  } else {
    *pass = (owns_pass){.resolution = resolution};
    OWNS_TRY(owns_pass_run(climb->plan, climb->task, false, pass));
  }
  *change = climb->task->compare(climb->problem, before, pass->curves);
  return OWNS_OK;
}

/* From the companion to the fine pass, one thing at a time. */
static owns_status apportion(const owns_ladder *climb, blame *found) {
  const owns_resolution *fine = &climb->fine.resolution;
  owns_pass pass = climb->coarse;
  owns_resolution stepped = *fine, dense = *fine;
  stepped.density = pass.resolution.density;
  stepped.room = pass.resolution.room;
  dense.room = climb->plan->route.spare > 0 ? stepped.room : fine->room;
  owns_difference of_steps, of_grid, of_room;
  OWNS_TRY(move_to(climb, stepped, &pass, &of_steps));
  OWNS_TRY(move_to(climb, dense, &pass, &of_grid));
  OWNS_TRY(move_to(climb, *fine, &pass, &of_room));
  *found = (blame){of_steps, of_grid.value, of_room.value};
  return OWNS_OK;
}

/* Whether the disturbance from x on is strong enough for its errors to matter behind it. */
static bool sends_back(const owns_ladder *climb, double x) {
  const owns_curves *curves = climb->fine.curves;
  double peak = 0, beyond = 0;
  for (size_t n = 0; n < curves->count && climb->plan->scales->two_way; n++) {
    peak = fmax(peak, curves->u_max[n]);
    beyond = (curves->x[n] - x) * climb->plan->scales->direction >= 0
                 ? fmax(beyond, curves->u_max[n])
                 : 0;
  }
  return beyond > spent_share * peak;
}

/* An error mostly comes from upstream, so steps are shortened as far as the last that matters. */
static void choose_legs(const owns_ladder *climb, const owns_difference *of_steps, double small,
                        owns_resolution *next) {
  const owns_plan *plan = climb->plan;
  const owns_resolution *fine = &climb->fine.resolution;
  next->steps = fine->steps;
  for (int k = 0; k < plan->route.count; k++) {
    const double error = owns_difference_beyond(of_steps, plan->route.leg[k].x) / 2;
    const bool left =
        error < small && (of_steps->value / 2 < small || !sends_back(climb, plan->route.leg[k].x));
    next->leg_steps[k] = fmax(fine->leg_steps[k], 1) * (left ? 1 : owns_step_ratio(plan));
    next->leg_error[k] = left ? fmax(fine->leg_error[k], error) : 0;
  }
}

/* If no part is large, all are refined. */
static void leave_alone(const owns_ladder *climb, const blame *parts, owns_resolution *next) {
  const owns_scales *scales = climb->plan->scales;
  const owns_resolution *fine = &climb->fine.resolution;
  const double enough = negligible * climb->problem->numerics.tolerance;
  const bool lengthens = climb->plan->route.spare > 0;
  const bool longest = owns_far_length(scales, fine->room) >= scales->longest;
  const double largest =
      fmax(fmax(parts->of_steps.value, parts->of_grid), longest ? 0 : parts->of_room) / 2;
  const double small = largest < enough ? 0 : enough;
  const bool grid_left = parts->of_grid / 2 < small;
  const bool room_left = lengthens ? longest || parts->of_room / 2 < small : grid_left;
  next->density = grid_left ? fine->density : next->density;
  next->grid_error = grid_left ? fmax(fine->grid_error, parts->of_grid / 2) : 0;
  next->room = room_left ? fine->room : next->room;
  next->room_error = room_left ? fmax(fine->room_error, parts->of_room / 2) : 0;
  choose_legs(climb, &parts->of_steps, small, next);
}

owns_status owns_choose_finer(const owns_ladder *climb, bool choosy, owns_resolution *next) {
  const owns_plan *plan = climb->plan;
  *next = climb->fine.resolution;
  next->steps *= owns_steps_are_free(plan) ? owns_step_ratio(plan) : 1;
  next->density *= OWNS_POINT_RATIO;
  next->room *= OWNS_ROOM_RATIO;
  next->filter_goal /= filter_ratio;
  next->iteration_goal = later_iteration * climb->problem->numerics.tolerance;
  if (choosy) {
    blame parts = {climb->difference, INFINITY, INFINITY};
    OWNS_TRY(owns_allow_numerical(OWNS_SCOPED(plan->context, apportion(climb, &parts))));
    leave_alone(climb, &parts, next);
  }
  return OWNS_OK;
}
