/* A march can be converged and still be wrong, where the flow breaks the one-way model. */
#include "analyses/analyses.h"

#include <math.h>
#include <stdlib.h>

static void review_profile(owns_context *context, const owns_scales *scales,
                           const owns_profile *profile) {
  if (profile->u_min < -0.02 * profile->u_max) {
    owns_warn(context, "reversed-flow",
              "the mean flow runs backwards at x = %.4g, at %.0f%% of its top speed; it carries "
              "disturbances upstream, which a one-way march leaves out",
              profile->x, -100 * profile->u_min / profile->u_max);
  }
  /* The slope of the mean flow's contours. */
  double along = 0, across = 0;
  for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
    along = fmax(along, fabs(profile->mean[i].u.dx));
    across = fmax(across, fabs(profile->mean[i].u.dy));
  }
  const bool marching = scales->problem->analysis != OWNS_ANALYSIS_MODES;
  if (marching && along > 0.15 * across && across > 0) {
    owns_warn(context, "fast-changing-flow",
              "at x = %.4g the mean flow changes %.2g times as fast along x as across y; a one-way "
              "march assumes a slow change, and leaves out what such a flow reflects",
              profile->x, along / across);
  }
}

/* The core is a duct whose first mode has ky = j_m1 / radius. If it is cut on, it turns round as a
 * near-sonic core slows, which matters if it is long enough for the instability wave to feed it. In
 * a supersonic core, axisymmetric sound also piles up where the core falls to Mach 1. */
static void review_core(owns_context *context, const owns_scales *scales) {
  const owns_problem *problem = scales->problem;
  if (abs(problem->wave.m) > 1 || problem->method == OWNS_METHOD_GLOBAL ||
      problem->method == OWNS_METHOD_LST) {
    return;
  }
  for (int n = 0; n < scales->count; n++) {
    const owns_profile *profile = &scales->profile[n];
    const double mach = owns_core_mach(scales, profile);
    const double k = fabs(problem->wave.omega) * mach / profile->u_max;
    const double ky = owns_duct_ky(profile, problem->wave.m);
    const bool cut_on = k * k > ky * ky * (1 - mach * mach);
    const bool slowing = profile->u_max < 0.95 * scales->u_max;
    const bool turns =
        cut_on && slowing && mach > 0.75 && mach < 1.15 && ky * ky < 7 * k * scales->wavenumber;
    const bool piles =
        problem->wave.m == 0 && mach < 1.05 && owns_core_mach(scales, scales->profile) > 1.15;
    if (turns || piles) {
      /* Only a forcing makes much of that sound. */
      owns_warn(
          context, "trapped-modes",
          "sound trapped in the jet's core turns round or piles up from about x = %.3g, which "
          "no one-way march can follow; from there the curves may be off by up to %d%% of "
          "their peaks, whatever the estimate",
          profile->x, problem->forcing_count > 0 ? 100 : 15);
    }
  }
}

void owns_review_flow(owns_context *context, const owns_scales *scales) {
  const owns_flow *flow = scales->flow;
  for (int k = 0; k < scales->count && scales->sheared; k++) {
    review_profile(context, scales, &scales->profile[k]);
  }
  if (scales->sheared && flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC) {
    review_core(context, scales);
  }
  if (flow->kind->review) {
    const double start = scales->profile[0].x, end = scales->profile[scales->count - 1].x;
    flow->kind->review(flow, context, fmin(start, end), fmax(start, end));
  }
  const owns_problem *problem = scales->problem;
  if (scales->sheared &&
      (problem->y.max < scales->high || (scales->side[0].open && problem->y.min > scales->low))) {
    owns_warn(
        context, "domain-edge",
        "the shear layer spans y = %.4g to %.4g and runs into the sponge: widen y, or leave it out",
        scales->low, scales->high);
  }
}
