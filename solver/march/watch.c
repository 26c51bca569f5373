#include "march/watch.h"

#include "operator/forcing.h"

#include <math.h>

/* On a mode's growth rate, which is known only from a coarse grid at the ends of a leg. */
static const double margin = 1.5;

/* A forcing builds a response up over its own length, or over a period. */
static double forced_size(const owns_march *march) {
  const owns_problem *problem = march->problem;
  const double mach = march->system->flow->mach, omega = fabs(problem->wave.omega);
  double size = 0;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_forcing *forcing = &problem->forcing[k];
    const owns_window box = owns_forcing_measure(forcing).box;
    double peak = forcing->type == OWNS_FORCING_FIELD ? 0 : 1;
    for (size_t n = 0; forcing->type == OWNS_FORCING_FIELD && n < forcing->nx * forcing->ny; n++) {
      peak = fmax(peak, cabs(forcing->values[n]));
    }
    const double length = box.x_max - box.x_min;
    const double time = length + (omega > 0 ? 1 / omega : 100 * length);
    size += cabs(forcing->amplitude) * peak * time / fmin(mach, 1);
  }
  return size;
}

owns_watch owns_watch_start(const owns_march *march) {
  const owns_problem *problem = march->problem;
  const owns_flow *flow = march->system->flow;
  double low, high;
  flow->kind->layer(flow, problem->x.start, &low, &high);
  /* Shear lifts a cross-stream velocity into a streak as long as the march. */
  const double lift_up = high > low ? fabs(problem->x.end - problem->x.start) / (high - low) : 0;
  const bool bounded = problem->analysis == OWNS_ANALYSIS_MARCH && march->leg_count > 0 &&
                       march->legs[0].spectrum && problem->method != OWNS_METHOD_GLOBAL;
  return (owns_watch){.x = problem->x.start,
                      .reference = bounded ? forced_size(march) : INFINITY,
                      .allowance = (30 + 10 * lift_up) / (march->inlet ? fmin(flow->mach, 1) : 1),
                      .growth = NAN};
}

static double fastest_growth(const owns_leg *leg, bool sheared) {
  double growth = sheared ? 0.03 * fabs(leg->carrier) : 0;
  for (int k = 0; k < leg->spectrum->kept_count; k++) {
    growth = fmax(growth, -margin * copysign(1, leg->dx) * cimag(leg->spectrum->kept[k]));
  }
  return growth;
}

owns_status owns_watch_fail(const owns_march *march, double x) {
  const owns_numerics *numerics = &march->problem->numerics;
  const char *advice =
      numerics->recursion.order > 0
          ? "the filter lets upstream waves through; raise numerics.recursion.order "
            "or leave it out"
          : "upstream waves could not be held down; the flow may be reversed, "
            "absolutely unstable or changing too fast for a one-way march";
  return OWNS_FAIL(march->context, OWNS_NUMERICAL, "the march blew up near x = %.5g: %s", x,
                   advice);
}

owns_status owns_watch_check(owns_watch *watch, const owns_march *march, double x, double size) {
  if (!(size < 1e140)) {
    return owns_watch_fail(march, x);
  }
  if (isinf(watch->reference)) {
    return OWNS_OK;
  }
  while (watch->leg + 1 < march->leg_count &&
         (x - march->legs[watch->leg + 1].x) * march->legs[0].dx > 0) {
    watch->leg++;
    watch->growth = NAN;
  }
  if (isnan(watch->growth)) {
    watch->growth =
        fastest_growth(&march->legs[watch->leg], march->problem->flow.type != OWNS_FLOW_UNIFORM);
  }
  watch->reference *= exp(fmax(watch->growth, margin * march->rescued_growth) * fabs(x - watch->x));
  watch->reference += x == march->problem->x.start ? size : 0;
  watch->x = x;
  return size > watch->allowance * watch->reference ? owns_watch_fail(march, x) : OWNS_OK;
}
