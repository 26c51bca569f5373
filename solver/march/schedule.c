#include "march/schedule.h"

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

void owns_route_open(owns_route *route, int steps, int parts) {
  owns_leg *opening = route->leg, *rest = opening + 1;
  if (steps < opening->steps) {
    for (int k = route->count++; k > 0; k--) {
      route->leg[k] = route->leg[k - 1];
    }
    opening->rate[1] = rest->rate[0] = rate_after(rest, steps);
    opening->steps = steps;
    rest->x = owns_leg_end(opening);
    rest->steps -= steps;
  }
  owns_leg_divide(opening, parts);
  opening->whole = true;
}

owns_status owns_schedule_lay(owns_context *context, const owns_route *route,
                              owns_schedule *schedule) {
  schedule->count = owns_route_steps(route);
  OWNS_NEW(context, schedule->step, schedule->count);
  owns_step *step = schedule->step;
  const double start = route->leg->x;
  double phase = 0;
  for (const owns_leg *leg = route->leg; leg < route->leg + route->count; leg++) {
    for (int n = 0; n < leg->steps; n++) {
      const double x = leg->x + n * leg->dx, behind = x - leg->dx / 2;
      *step++ = (owns_step){.leg = leg,
                            .x = x,
                            .dx = leg->dx,
                            .behind = (behind - start) * leg->dx > 0 ? behind : start,
                            .phase = phase + (n + 1) * leg->carrier * leg->dx,
                            .rate = rate_after(leg, n + 1),
                            .n = n,
                            .turn = n,
                            .alpha = leg->carrier,
                            .wave = leg->carrier,
                            .bound = NAN};
    }
    phase += leg->steps * leg->carrier * leg->dx;
  }
  return OWNS_OK;
}
