/* Continuity, (h rho v)_y = -h (rho u)_x with h = 1 or r, integrated across the flow. */
#include "flow/shear.h"

static const double small_part = 0.25; /* of a panel: short enough for a rule of lower order */

typedef struct {
  double y;
  owns_shear_point point;
  double source, source_x, source_y; /* -h (rho u)_x, and its derivatives */
  double flux, flux_x;               /* h rho v, and its x-derivative */
} level;

static void evaluate(const owns_shear *shear, double y, level *at) {
  at->y = y;
  shear->point(shear->station, y, &at->point);
  const owns_taylor mass = owns_taylor_times(at->point.rho, at->point.u);
  const double h = shear->round ? y : 1;
  at->source = -h * mass.x;
  at->source_x = -h * mass.xx;
  at->source_y = -h * mass.xy - (shear->round ? mass.x : 0);
}

/* One panel of Simpson's rule; the end slopes raise it to sixth order for the flux itself. */
static void climb(const owns_shear *shear, double to, level *at) {
  const double h = to - at->y;
  level middle;
  evaluate(shear, at->y + h / 2, &middle);
  at->flux += h / 30 * (7 * at->source + 16 * middle.source + h / 2 * at->source_y);
  at->flux_x += h / 6 * (at->source_x + 4 * middle.source_x);
  evaluate(shear, to, at);
  at->flux += h / 30 * (7 * at->source - h / 2 * at->source_y);
  at->flux_x += h / 6 * at->source_x;
}

/* A small part of a panel needs no midpoint: the trapezoidal rule, with the same end slopes. */
static void step_up(const owns_shear *shear, double to, level *at) {
  const double h = to - at->y;
  at->flux += h / 2 * (at->source + h / 6 * at->source_y);
  at->flux_x += h / 2 * at->source_x;
  evaluate(shear, to, at);
  at->flux += h / 2 * (at->source - h / 6 * at->source_y);
  at->flux_x += h / 2 * at->source_x;
}

static owns_mean_value mean_value(owns_taylor a) {
  return (owns_mean_value){a.value, a.x, a.y, a.yy};
}

static owns_mean_value cross_velocity(const owns_shear *shear, const level *at) {
  owns_taylor weight = at->point.rho;
  if (shear->round) {
    if (at->y == 0) {
      return (owns_mean_value){.dy = at->source_y / (2 * weight.value)};
    }
    weight = owns_taylor_times(weight, (owns_taylor){.value = at->y, .y = 1});
  }
  const owns_taylor flux = {
      .value = at->flux, .x = at->flux_x, .y = at->source, .yy = at->source_y};
  return mean_value(owns_taylor_times(flux, owns_taylor_inverse(weight)));
}

void owns_shear_sample(const owns_shear *shear, int count, const double *y, owns_mean_point *mean) {
  level at = {.flux = shear->bottom_flux};
  evaluate(shear, shear->bottom, &at);
  for (int i = 0; i < count; i++) {
    while (at.y < y[i]) {
      const double reach = at.y + shear->panel(shear->station, at.y);
      if (isfinite(reach) && y[i] - at.y < small_part * (reach - at.y)) {
        step_up(shear, y[i], &at);
      } else if (isfinite(reach) && reach > at.y) {
        climb(shear, reach < y[i] ? reach : y[i], &at);
      } else {
        at.y = y[i];
      }
    }
    mean[i] = (owns_mean_point){.rho = mean_value(at.point.rho),
                                .u = mean_value(at.point.u),
                                .v = cross_velocity(shear, &at),
                                .w = mean_value(at.point.w),
                                .T = mean_value(at.point.T)};
  }
}
