/* What every pass would get wrong alike in a far observer's sound. */
#include "analyses/analyses.h"

/* Of the loudest: sound that owes more than this to a continued jet is worth a warning. */
static const double notable_share = 0.05;
/* Against direct marches, levels are off by up to this many times the inflow's Mach number. */
static const double over_inflow = 2.5;

/* Within the surface only travelling waves can be followed, and by the inlet there are others. */
static bool is_by_inlet(const owns_plan *plan, const owns_observer *observer) {
  const owns_scales *scales = plan->scales;
  const owns_domain *domain = &plan->mesh.domain;
  const int side = observer->y >= domain->axis;
  const double ahead = scales->problem->x.start - observer->x, y = observer->y - domain->axis;
  return ahead > 0 && fabs(y) < fabs(domain->surface[side] - domain->axis) &&
         hypot(ahead, y) < 2 * OWNS_PI / scales->side[side].ky && scales->sheared;
}

/* The projection takes the stream as uniform. That which a plane jet draws in never fades. */
static void review_entrainment(const owns_plan *plan, int side) {
  const owns_scales *scales = plan->scales;
  const double x = (scales->problem->x.start + scales->problem->x.end) / 2;
  owns_mean_point mean;
  scales->flow->kind->sample(scales->flow, x, true, 1, &plan->mesh.domain.surface[side], &mean);
  const double share = over_inflow * fabs(mean.v.value) / scales->side[side].sound;
  if (!scales->flow->frame.round && share > scales->problem->numerics.tolerance) {
    owns_warn(
        plan->context, "entrained-stream",
        "the flow draws fluid in at %.2g of its speed, which bends sound all the way out. The "
        "projection leaves that out, so far observers may be off by up to %.0f%% of the loudest",
        fabs(mean.v.value), ceil(100 * share));
  }
}

void owns_review_far_field(owns_ladder *climb) {
  const owns_plan *plan = climb->plan;
  const owns_problem *problem = climb->problem;
  const owns_curves *curves = climb->fine.curves;
  double continued = 0;
  for (size_t k = 0; k < problem->observer_count; k++) {
    const owns_observer *at = &problem->observers[k];
    if (owns_is_far(curves->spreading, k) && is_by_inlet(plan, at)) {
      owns_warn(plan->context, "near-inlet",
                "the observer at x = %.4g, y = %.4g lies within a wavelength upstream of x.start, "
                "where only sound is projected, and may be wrong altogether: start the march "
                "upstream of it",
                at->x, at->y);
      climb->estimate = climb->estimate < 1 ? 1 : climb->estimate;
    }
    if (owns_is_far(curves->spreading, k)) {
      review_entrainment(plan, at->y >= plan->mesh.domain.axis);
    }
    const owns_yardstick scale = owns_curves_yardstick(problem, curves, problem->probe_count + k);
    continued = fmax(continued, curves->continued[k] / scale.floored);
  }
  if (plan->mesh.domain.grazing) {
    owns_warn(
        plan->context, "grazing-observer",
        "an observer lies within 6 degrees of the x axis and over 100 wavelengths away, where "
        "no sponge lets sound pass freely, and may be wrong altogether: move it");
    climb->estimate = climb->estimate < 1 ? 1 : climb->estimate;
  }
  if (curves->spreading && owns_plan_ends_unstable(plan)) {
    owns_warn(plan->context, "short-march",
              "the flow still amplifies a wave at x.end. Observers outside the march hear what "
              "travels to them, but not the field of that wave as it grows on");
  }
  if (continued > notable_share) {
    owns_warn(
        plan->context, "continued-sound",
        "the data ends at x = %.4g, and the continued flow past there makes sound of up to %.2g "
        "times the loudest observer's amplitude. The error estimate does not cover that guess",
        plan->scales->flow->data_max, continued);
  }
}
