#include "output/record.h"

/* On a mode's growth rate, which is known only from a coarse grid at the ends of a leg. */
static const double margin = 1.5;
/* Of the carrier: the growth of a wave too weak for the planner's search to have found. */
static const double unseen_growth = 0.03;
/* Transient growth is allowed this factor, and this much more for each thickness of the layer that
 * is marched: shear lifts a cross-stream velocity into a streak as long as the march. */
static const double transient = 30, lift_up = 10;
/* A steady forcing builds a response up for as long as the slowest fluid takes to cross it. */
static const double slowest_fluid = 0.01;
/* Past this size a square would overflow, whatever the flow allows. */
static const double overflow = 1e140;

/* A forcing builds a response up over its own length, or over a period. */
static double forced_size(const owns_problem *problem, double mach) {
  const double omega = fabs(problem->wave.omega);
  double size = 0;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_forcing_extent extent = owns_forcing_measure(&problem->forcing[k]);
    const double length = extent.box.x_max - extent.box.x_min;
    const double time = length + (omega > 0 ? 1 / omega : length / slowest_fluid);
    size += cabs(problem->forcing[k].amplitude) * extent.peak * time / fmin(mach, 1);
  }
  return size;
}

owns_watch owns_watch_start(const owns_problem *problem, const owns_march *march) {
  const owns_flow *flow = march->system->flow;
  double low, high;
  flow->kind->layer(flow, march->start, &low, &high);
  const double thicknesses = high > low ? owns_march_length(march) / (high - low) : 0;
  return (owns_watch){
      .x = march->start,
      .reference = march->route.leg->spectrum ? forced_size(problem, flow->mach) : INFINITY,
      .allowance = (transient + lift_up * thicknesses) / (march->inlet ? fmin(flow->mach, 1) : 1),
      .leg = march->route.leg,
      .growth = NAN};
}

static double fastest_growth(const owns_leg *leg, const owns_flow *flow) {
  double growth = flow->spec.type != OWNS_FLOW_UNIFORM ? unseen_growth * fabs(leg->carrier) : 0;
  for (int k = 0; leg->spectrum && k < leg->spectrum->kept_count; k++) {
    growth = fmax(growth, -margin * copysign(1, leg->dx) * cimag(leg->spectrum->kept[k]));
  }
  return growth;
}

owns_status owns_watch_check(owns_watch *watch, const owns_walk *walk, double size) {
  const owns_march *march = walk->march;
  const owns_leg *last = &march->route.leg[march->route.count - 1];
  while (watch->leg < last && (walk->x - watch->leg[1].x) * last->dx > 0) {
    watch->leg++;
    watch->growth = NAN;
  }
  if (isnan(watch->growth)) {
    watch->growth = fastest_growth(watch->leg, march->system->flow);
  }
  const double growth = fmax(watch->growth, margin * walk->found.rescued_growth);
  watch->reference *= exp(growth * fabs(walk->x - watch->x));
  watch->reference += walk->x == march->start ? size : 0;
  watch->x = walk->x;
  if (size < overflow && !(size > watch->allowance * watch->reference)) {
    return OWNS_OK;
  }
  return OWNS_FAIL(march->context, OWNS_NUMERICAL, "the march blew up near x = %.5g: %s", walk->x,
                   march->numerics.recursion.order > 0
                       ? "the filter lets upstream waves through; raise numerics.recursion.order "
                         "or leave it out"
                       : "upstream waves could not be held down; the flow may be reversed, "
                         "absolutely unstable or changing too fast for a one-way march");
}
