#include "march/schedule.h"

enum { LEAST_RUN_OUT = 3 };

/* A run-out is this many wavelengths long, unless the flow would change by more than this over it,
 * which one picture of the spectrum could not cover. */
static const double run_out_wavelengths = 2, run_out_change = 0.4;
/* Little of it comes back, so its steps may be this much longer than the last, if the waves allow.
 */
static const double run_out_stretch = 2.5;

/* What a whole one leaks, measured against longer marches of jets. A shorter one leaks more, as the
 * inverse square of its length, up to the second. */
static const double whole_leak = 8e-5, most_leak = 8e-3;

static double whole_length(const owns_leg *leg) {
  return run_out_wavelengths * 2 * OWNS_PI / fabs(leg->carrier);
}

void owns_route_go_on(owns_route *route, const owns_route *planned, double x, double steps) {
  for (int k = planned->count; k < planned->count + planned->spare; k++) {
    owns_leg leg = planned->leg[k];
    owns_leg_divide(&leg, (int)ceil(leg.steps * steps - OWNS_WHOLE));
    const int whole = leg.steps;
    leg.steps = (int)fmin(round((x - leg.x) / leg.dx), whole);
    if (leg.steps > 0) {
      leg.rate[1] = leg.rate[0] + (leg.rate[1] - leg.rate[0]) * leg.steps / whole;
      route->leg[route->count++] = leg;
      route->beyond += leg.steps;
    }
  }
}

void owns_route_run_out(owns_route *route, double longest) {
  const owns_leg *last = &route->leg[route->count - 1];
  const double length = fmin(whole_length(last), fmin(2 * run_out_change / last->rate[1], longest));
  owns_leg beyond = *last;
  beyond.x = owns_leg_end(last);
  beyond.dx *= fmax(fmin(last->slack, run_out_stretch), 1);
  beyond.steps = route->run_out = (int)fmax(ceil(length / fabs(beyond.dx)), LEAST_RUN_OUT);
  route->beyond += route->run_out;
  beyond.rate[0] = last->rate[1];
  route->leg[route->count++] = beyond;
}

double owns_route_leak(const owns_route *route) {
  const owns_leg *last = &route->leg[route->count - 1];
  const double shortness = whole_length(last) / (last->steps * last->dx);
  return route->run_out > 0 && route->run_out == route->beyond
             ? fmin(whole_leak * shortness * shortness, most_leak)
             : 0;
}

int owns_route_steps(const owns_route *route) {
  int steps = 0;
  for (int k = 0; k < route->count; k++) {
    steps += route->leg[k].steps;
  }
  return steps;
}

owns_route owns_route_equalise(const owns_route *route, int steps) {
  const owns_leg *last = &route->leg[route->count - 1];
  const double start = route->leg[0].x, dx = (owns_leg_end(last) - start) / steps;
  owns_route equal = {0};
  for (int k = 0, taken = 0; k < route->count; k++) {
    owns_leg leg = route->leg[k];
    const int until =
        k == route->count - 1 ? steps : (int)lround((owns_leg_end(&leg) - start) / dx);
    if (until > taken) {
      leg.x = start + taken * dx;
      leg.dx = dx;
      leg.slack = 1;
      leg.steps = until - taken;
      equal.leg[equal.count++] = leg;
      taken = until;
    }
  }
  return equal;
}

static double rate_after(const owns_leg *leg, int steps) {
  return leg->rate[0] + (leg->rate[1] - leg->rate[0]) * steps / leg->steps;
}

/* The flow's rate of change falls to nothing as a raised cosine. An abrupt end would make sound. */
static void ease(owns_step *step, int count) {
  for (int n = 0; n < count; n++) {
    for (owns_node node = OWNS_START; node < OWNS_NODES; node++) {
      const double share = (n + node / 2.0) / count;
      step[n].at[node] = step->x + count * step->dx * (share + sin(OWNS_PI * share) / OWNS_PI) / 2;
    }
  }
}

owns_status owns_schedule_lay(owns_context *context, const owns_route *route,
                              owns_schedule *schedule) {
  schedule->count = owns_route_steps(route);
  OWNS_NEW(context, schedule->step, schedule->count);
  owns_step *step = schedule->step;
  double phase = 0;
  for (const owns_leg *leg = route->leg; leg < route->leg + route->count; leg++) {
    for (int n = 0; n < leg->steps; n++) {
      const double x = leg->x + n * leg->dx;
      *step++ = (owns_step){.leg = leg,
                            .x = x,
                            .dx = leg->dx,
                            .at = {x, x + leg->dx / 2, x + leg->dx},
                            .phase = phase + (n + 1) * leg->carrier * leg->dx,
                            .rate = rate_after(leg, n + 1),
                            .n = n,
                            .spectrum = leg->spectrum,
                            .turn = n,
                            .wave = leg->carrier,
                            .gain = cexp(I * leg->carrier * leg->dx)};
    }
    phase += leg->steps * leg->carrier * leg->dx;
  }
  for (int n = 1; n <= route->beyond; n++) {
    step[-n].beyond = true;
  }
  ease(step - route->run_out, route->run_out);
  return OWNS_OK;
}
