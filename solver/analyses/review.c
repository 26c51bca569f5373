/* A march can be converged and still be wrong, where the flow breaks the one-way model. */
#include "analyses/analyses.h"
#include "plan/rules.h"

/* The slope of the mean flow's contours, above which it is no thin layer. */
static const double steepest = 0.15;

/* Of the top speed: the reversed flow at which a mixing layer turns absolutely unstable (Huerre and
 * Monkewitz, 1985). A separated wall layer takes somewhat more. */
static const double ringing = 0.136;

static bool is_reversed(const owns_profile *profile) {
  return profile->u_min < -OWNS_REVERSED * profile->u_max;
}

static double slope_of(const owns_profile *profile) {
  double along = 0, across = 0;
  for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
    along = fmax(along, fabs(profile->mean[i].u.dx));
    across = fmax(across, fabs(profile->mean[i].u.dy));
  }
  return across > 0 ? along / across : 0;
}

bool owns_flow_reflects(const owns_scales *scales) {
  bool reflects = false;
  for (int k = 0; k < scales->count && scales->sheared; k++) {
    reflects =
        reflects || is_reversed(&scales->profile[k]) || slope_of(&scales->profile[k]) > steepest;
  }
  return reflects;
}

static void review_profile(owns_context *context, const owns_scales *scales,
                           const owns_profile *profile) {
  if (is_reversed(profile)) {
    owns_warn(context, "reversed-flow",
              "the mean flow runs backwards at x = %.4g, at %.0f%% of its top speed; it carries "
              "disturbances upstream, which a one-way march leaves out",
              profile->x, -100 * profile->u_min / profile->u_max);
  }
  if (!scales->local && slope_of(profile) > steepest) {
    owns_warn(context, "fast-changing-flow",
              "at x = %.4g the mean flow changes %.2g times as fast along x as across y; a one-way "
              "march assumes a slow change, and leaves out what such a flow reflects",
              profile->x, slope_of(profile));
  }
}

/* The equations of such a flow still have a solution at a real frequency, and an iteration finds
 * it. */
static void review_ringing(owns_context *context, const owns_profile *profile) {
  if (profile->u_min < -ringing * profile->u_max) {
    owns_warn(context, "absolute-instability",
              "the mean flow runs backwards at x = %.4g, at %.0f%% of its top speed, and may be "
              "absolutely unstable: it would then ring by itself, and never settle to this result",
              profile->x, -100 * profile->u_min / profile->u_max);
  }
}

void owns_review_flow(owns_context *context, const owns_scales *scales) {
  const owns_flow *flow = scales->flow;
  const owns_problem *problem = scales->problem;
  const bool one_way = !scales->two_way && problem->method != OWNS_METHOD_GLOBAL;
  for (int k = 0; k < scales->count && scales->sheared; k++) {
    if (one_way || scales->local) {
      review_profile(context, scales, &scales->profile[k]);
    } else {
      review_ringing(context, &scales->profile[k]);
    }
  }
  if (scales->sheared && scales->rules->review && one_way && problem->method != OWNS_METHOD_LST) {
    scales->rules->review(context, scales);
  }
  const double start = scales->profile[0].x, end = scales->profile[scales->count - 1].x;
  owns_flow_review(flow, context, fmin(start, end), fmax(start, end));
  if (scales->sheared &&
      (problem->y.max < scales->high || (scales->side[0].open && problem->y.min > scales->low))) {
    owns_warn(
        context, "domain-edge",
        "the shear layer spans y = %.4g to %.4g and runs into the sponge: widen y, or leave it out",
        scales->low, scales->high);
  }
}
