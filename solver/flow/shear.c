/* Continuity, (h rho v)_y = -h (rho u)_x with h = 1 or r, integrated across the flow. Each
 * lane takes the interval below one point. */
#include "flow/shear.h"

#include "flow/strip.h"

static const double small_part = 0.25; /* of a panel: short enough for a rule of lower order */

/* -h (rho u)_x, and its derivatives. */
typedef struct {
  owns_vec value, x, y;
} source;

/* h rho v, and its x-derivative. */
typedef struct {
  owns_vec value, x;
} flux;

OWNS_INLINE source evaluate(const owns_shear *shear, owns_vec y, owns_shear_point *point) {
  shear->point(shear->station, y, point);
  const owns_taylor mass = owns_taylor_times(point->rho, point->u);
  return shear->round ? (source){-y * mass.x, -y * mass.xx, -y * mass.xy - mass.x}
                      : (source){-mass.x, -mass.xx, -mass.xy};
}

/* Simpson's rule; the end slopes raise it to sixth order for the flux itself. */
OWNS_INLINE flux simpson(owns_vec h, source low, source middle, source high) {
  return (flux){h * (1. / 30) *
                    (7 * (low.value + high.value) + 16 * middle.value + h / 2 * (low.y - high.y)),
                h * (1. / 6) * (low.x + 4 * middle.x + high.x)};
}

/* A small part of a panel needs no midpoint: the trapezoidal rule, with the same end slopes. */
OWNS_INLINE flux trapezium(owns_vec h, source low, source high) {
  return (flux){h / 2 * (low.value + high.value + h * (1. / 6) * (low.y - high.y)),
                h / 2 * (low.x + high.x)};
}

/* What the flux gains from y to `top`, panel by panel, given the source at both. */
OWNS_INLINE flux climb(const owns_shear *shear, owns_vec y, source low, owns_vec top,
                       source at_top) {
  flux gain = {{0}, {0}};
  owns_shear_point unused;
  while (owns_any(y < top)) {
    const owns_vec reach = y + shear->panel(shear->station, y);
    const owns_mask going = (y < top) & (reach > y);
    const owns_vec to = owns_select(going, owns_min(reach, top), top);
    const owns_vec h = owns_select(going, to - y, (owns_vec){0});
    const source high = owns_any(to < top) ? evaluate(shear, to, &unused) : at_top;
    flux part = trapezium(h, low, high);
    const owns_mask wide = going & (top - y >= small_part * (reach - y));
    if (owns_any(wide)) {
      const flux finer = simpson(h, low, evaluate(shear, y + h / 2, &unused), high);
      part = (flux){owns_select(wide, finer.value, part.value), owns_select(wide, finer.x, part.x)};
    }
    gain = (flux){gain.value + part.value, gain.x + part.x};
    y = to;
    low = high;
  }
  return gain;
}

/* Each lane takes the value of the one before it, and the first that of the last lane `below`. */
OWNS_INLINE owns_vec previous(owns_vec below, owns_vec v) {
  return owns_slide(below, v, OWNS_WIDTH - 1);
}

/* The running sum of the gains, from the last lane `below`. */
OWNS_INLINE owns_vec accumulate(owns_vec below, owns_vec gain) {
  OWNS_UNROLL
  for (int span = 1; span < OWNS_WIDTH; span *= 2) {
    gain += owns_slide((owns_vec){0}, gain, OWNS_WIDTH - span);
  }
  return below[OWNS_WIDTH - 1] + gain;
}

OWNS_INLINE owns_mean_values mean_values(owns_taylor a) {
  return (owns_mean_values){a.value, a.x, a.y, a.yy};
}

/* The integration, as far as it has come. */
typedef struct {
  owns_vec y;
  source source;
  flux flux;
} level;

OWNS_INLINE owns_mean_values cross_velocity(const owns_shear *shear, owns_vec y, owns_taylor rho,
                                            const level *at) {
  const owns_taylor weight = shear->round ? owns_taylor_times(rho, owns_taylor_y(y)) : rho;
  const owns_taylor carried = {
      .value = at->flux.value, .x = at->flux.x, .y = at->source.value, .yy = at->source.y};
  const owns_mean_values v = mean_values(owns_taylor_times(carried, owns_taylor_inverse(weight)));
  const owns_mask axis = y == 0;
  if (!shear->round || !owns_any(axis)) {
    return v;
  }
  const owns_vec zero = {0};
  return (owns_mean_values){owns_select(axis, zero, v.value), owns_select(axis, zero, v.dx),
                            owns_select(axis, at->source.y / (2 * rho.value), v.dy),
                            owns_select(axis, zero, v.dyy)};
}

void OWNS_OWN(owns_shear_sample)(const owns_shear *shear, bool with_v, int count, const double *y,
                                 owns_mean_point *mean) {
  const owns_vec bottom = owns_splat(shear->bottom);
  owns_shear_point point;
  level at = {.y = bottom, .flux = {.value = owns_splat(shear->bottom_flux)}};
  if (with_v) {
    at.source = evaluate(shear, bottom, &point);
  }
  for (int first = 0; first < count; first += OWNS_WIDTH) {
    const owns_vec here = owns_load_strip(y, count, first);
    const owns_vec top = owns_min(owns_max(here, bottom), owns_splat(shear->top));
    const source high = evaluate(shear, top, &point);
    owns_mean_strip strip = {.rho = mean_values(point.rho),
                             .u = mean_values(point.u),
                             .w = mean_values(point.w),
                             .T = mean_values(point.T)};
    if (shear->eddy) {
      strip.eddy = mean_values(owns_taylor_times(point.rho, shear->eddy(shear->station, here)));
    }
    if (with_v) {
      const source low = {previous(at.source.value, high.value), previous(at.source.x, high.x),
                          previous(at.source.y, high.y)};
      const flux gain = climb(shear, previous(at.y, top), low, top, high);
      at = (level){
          top, high, {accumulate(at.flux.value, gain.value), accumulate(at.flux.x, gain.x)}};
      strip.v = cross_velocity(shear, here, point.rho, &at);
    }
    owns_mean_store(&strip, count, first, mean);
  }
}
