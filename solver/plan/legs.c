#include "plan/legs.h"

#include "operator/forcing.h"
#include "plan/spacing.h"

enum { SAMPLES_PER_STEP = 4 };

/* The wavenumbers that a march must carry. */
typedef struct {
  double low, high;             /* accurately */
  double outer_low, outer_high; /* and those of weak waves, which need only survive */
} band;

typedef struct {
  const owns_scales *scales;
  const owns_domain *domain;
  owns_complex inlet_alpha;
} physics;

static void widen(band *waves, double alpha, bool strong) {
  waves->outer_low = fmin(waves->outer_low, alpha);
  waves->outer_high = fmax(waves->outer_high, alpha);
  if (strong) {
    waves->low = fmin(waves->low, alpha);
    waves->high = fmax(waves->high, alpha);
  }
}

/* Sound matters in its own right when it is forced or watched; else it only comes along. */
static void add_sound(const physics *given, int side, band *waves) {
  const owns_scales *scales = given->scales;
  const owns_stream *stream = &scales->side[side];
  const double omega = scales->sense * owns_stream_omega(scales, stream);
  const double along = scales->direction * stream->u;
  const bool watched = given->domain->watched[side] != given->domain->source[side];
  const bool strong = isnan(creal(given->inlet_alpha)) || watched || scales->problem->forcing_count;
  if (fabs(along) < stream->sound) {
    const double fastest =
        scales->direction * omega / fmax(along + stream->sound, stream->sound / 4);
    widen(waves, fastest, strong);
    widen(waves, 0, strong && (scales->problem->forcing_count || scales->problem->observer_count));
  } else if (along > 0) {
    widen(waves, omega / (along + stream->sound), strong);
    widen(waves, omega / fmax(along - stream->sound, along / 3), strong);
  }
}

/* A supersonic core is a duct. These are the two wavenumbers of its lowest mode, which grow without
 * limit as the core slows to Mach 1; `sign` picks one. */
static double duct_wavenumber(const owns_profile *profile, double k, double mach, int sign) {
  const double ky = owns_duct_ky(profile, 0);
  return sign * (k * mach + sqrt(k * k + (mach * mach - 1) * ky * ky)) / (mach * mach - 1);
}

/* Only the axisymmetric mode is much excited by a forcing. */
static void add_duct(const owns_scales *scales, const owns_profile *profile, band *waves) {
  const double mach = owns_core_mach(scales, profile), omega = scales->problem->wave.omega;
  if (owns_keeps_core_sound(scales, profile) && scales->problem->wave.m == 0) {
    widen(waves, duct_wavenumber(profile, omega * mach / profile->u_max, mach, -1), false);
  }
}

/* Slow sound piles up ahead of the core's sonic point, until viscosity ends it at about
 * alpha^2 = 2 |du/dx| / nu. It shows if it is axisymmetric, or is the inlet's own mode. */
static void add_pile_up(const physics *given, double x, band *waves) {
  const owns_scales *scales = given->scales;
  const owns_problem *problem = scales->problem;
  const double inlet_mach = owns_core_mach(scales, scales->profile);
  const bool from_inlet = fabs(problem->wave.omega / creal(given->inlet_alpha)) <
                          scales->profile->u_max * (1 - 1 / inlet_mach);
  if (scales->direction < 0 || inlet_mach <= 1 || (problem->wave.m != 0 && !from_inlet)) {
    return;
  }
  owns_mean_point axis;
  scales->flow->kind->sample(scales->flow, x, 1, &(double){0}, &axis);
  const double sound = sqrt(axis.T.value) / scales->flow->mach, mach = axis.u.value / sound;
  const double alpha =
      duct_wavenumber(owns_scales_profile(scales, x), fabs(problem->wave.omega) / sound, mach, 1);
  /* Beyond a Reynolds number of a million it would take too many steps to follow to the end. */
  const double nu = fmax(owns_kinematic_viscosity(problem, &axis),
                         2e-6 * axis.u.value * owns_profile_radius(scales->profile));
  const double shortest = sqrt(2 * fabs(axis.u.dx) / nu);
  if (mach > 1 && alpha < 3 * shortest) {
    widen(waves, 2 * fmin(alpha, shortest), false);
  }
}

/* Waves shorten as the flow that carries them slows. A free layer's are weak by then, unless
 * forced; but the vorticity that they leave goes on at the flow's own speed. Sweep and swirl shift
 * them all. */
static void add_instability(const physics *given, const owns_profile *here, band *waves) {
  const owns_scales *scales = given->scales;
  const owns_profile *inlet = scales->profile;
  const bool mode = !isnan(creal(given->inlet_alpha));
  const double own =
      mode ? scales->sense * (creal(given->inlet_alpha) - owns_wave_skew(scales, inlet))
           : scales->wavenumber;
  const double skew = scales->sense * owns_wave_skew(scales, here);
  const double outer_skew = scales->sense * owns_skew(scales, here, here->u_max);
  const double slowing = inlet->u_max / fmax(here->u_max, inlet->u_max / 10);
  const double convected = slowing * fabs(scales->omega) / inlet->u_max;
  const bool wall = scales->flow->geometry == OWNS_GEOMETRY_WALL;
  if (wall) {
    const double doubt = 0.1 * fabs(own * slowing) + 0.5 * fabs(skew - outer_skew);
    widen(waves, skew + own * slowing - doubt, true);
    widen(waves, skew + own * slowing + doubt, true);
  } else {
    const double typical = fmax(own, scales->wavenumber);
    const double lag = owns_is_forced(scales->problem) ? 0.85 : 0.6;
    widen(waves, skew + own, true);
    widen(waves, skew + 0.9 * typical, true);
    widen(waves, skew + 1.1 * typical * pow(slowing, lag), true);
    widen(waves, skew + typical * slowing, false);
  }
  widen(waves, outer_skew + 1.1 * convected, !wall && slowing > 1.1);
  widen(waves, outer_skew + (wall ? convected : convected / slowing), !mode);
}

/* The band is gathered as if the sense were 1. */
static band band_at(const physics *given, double x) {
  const owns_scales *scales = given->scales;
  const owns_profile *here = owns_scales_profile(scales, x);
  band waves = {NAN, NAN, NAN, NAN};
  if (owns_can_be_unstable(scales)) {
    add_instability(given, here, &waves);
  } else {
    widen(&waves, scales->sense * creal(given->inlet_alpha), true); /* fmin passes over a NAN */
    if (scales->direction > 0 && scales->u_max > 0) {
      widen(&waves, fabs(scales->omega) / scales->u_max, true);
    }
  }
  for (int side = 0; side < 2; side++) {
    if (scales->side[side].open) {
      add_sound(given, side, &waves);
    }
  }
  add_duct(scales, here, &waves);
  add_pile_up(given, x, &waves);
  if (isnan(waves.low)) {
    widen(&waves, 0, true);
  }
  return scales->sense > 0 ? waves
                           : (band){-waves.high, -waves.low, -waves.outer_high, -waves.outer_low};
}

static double carrier_of(band waves) { return (waves.low + waves.high) / 2; }

/* The Pade step errs by z^6 / 7200, z = (alpha - carrier) dx, at each of length / dx steps. */
static double wave_step(const physics *given, double x) {
  const band waves = band_at(given, x);
  const double carrier = carrier_of(waves), growth = fabs(cimag(given->inlet_alpha));
  const double spread = hypot(waves.high - carrier, isnan(growth) ? 0 : growth / 2);
  const double outer = fmax(waves.outer_high - carrier, carrier - waves.outer_low);
  const double z = pow(7200 * 0.03 / (spread * given->scales->length), 0.2);
  return fmin(fmin(z, 2) / spread, 4 / outer);
}

/* Demands are in distance marched. */
static owns_status demand_steps(owns_context *context, const physics *given,
                                owns_spacing *spacing) {
  const owns_scales *scales = given->scales;
  const owns_problem *problem = scales->problem;
  *spacing = (owns_spacing){.growth = 0.3, .capacity = OWNS_MAX_FORCINGS + 2};
  OWNS_NEW(context, spacing->demand, spacing->capacity);
  owns_spacing_demand(spacing, 0, scales->length, scales->length / 24);
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_forcing_extent extent = owns_forcing_measure(&problem->forcing[k]);
    const double a = scales->direction * (extent.box.x_min - problem->x.start);
    const double b = scales->direction * (extent.box.x_max - problem->x.start);
    const double fringe = fmin(1.5 * extent.dx, fabs(b - a) / 4);
    owns_spacing_demand(spacing, fmin(a, b) + fringe, fmax(a, b) - fringe, 0.7 * extent.dx);
  }
  return OWNS_OK;
}

/* A leg ends where the flow, or the step that it wants, has changed too much. */
static void lay_legs(const physics *given, const owns_spacing *spacing, owns_route *route) {
  const owns_scales *scales = given->scales;
  const double start = scales->problem->x.start, length = scales->length;
  double from = 0, steps = 0, change = 0, shortest = INFINITY, longest = 0;
  route->count = 0;
  for (double s = 0; s < length;) {
    const double x = start + scales->direction * s, rate = owns_scales_rate(scales, x);
    const double wanted = fmin(fmin(owns_spacing_at(spacing, s), wave_step(given, x)), 0.03 / rate);
    const double step = fmax(wanted, length / OWNS_MAX_STEPS);
    const double advance = fmin(step / SAMPLES_PER_STEP, length - s);
    s = advance == length - s ? length : s + advance;
    steps += advance / step;
    change += advance * rate;
    shortest = fmin(shortest, step);
    longest = fmax(longest, step);
    const bool full = (change > 0.25 || longest > 1.8 * shortest) && steps >= 2 &&
                      length - s > 2 * step && route->count < OWNS_MAX_LEGS - 1;
    if (full || s == length) {
      const int count = (int)ceil(steps - 1e-6);
      const band waves = band_at(given, start + scales->direction * (from + s) / 2);
      route->leg[route->count++] = (owns_leg){.x = start + scales->direction * from,
                                              .dx = scales->direction * (s - from) / count,
                                              .steps = count,
                                              .carrier = carrier_of(waves),
                                              .spread = waves.high - carrier_of(waves)};
      from = s;
      steps = change = longest = 0;
      shortest = INFINITY;
    }
  }
}

owns_status owns_route_choose(owns_context *context, const owns_scales *scales,
                              const owns_domain *domain, owns_complex inlet_alpha,
                              owns_route *route) {
  const physics given = {scales, domain, inlet_alpha};
  owns_spacing spacing;
  OWNS_TRY(demand_steps(context, &given, &spacing));
  lay_legs(&given, &spacing, route);
  return OWNS_OK;
}

int owns_route_steps(const owns_route *route) {
  int steps = 0;
  for (int k = 0; k < route->count; k++) {
    steps += route->leg[k].steps;
  }
  return steps;
}

owns_route owns_route_refine(const owns_route *route, double factor) {
  owns_route refined = *route;
  for (int k = 0; k < route->count; k++) {
    owns_leg *leg = &refined.leg[k];
    leg->steps = (int)ceil(leg->steps * factor - 1e-6);
    leg->dx *= (double)route->leg[k].steps / leg->steps;
  }
  return refined;
}

owns_route owns_route_equalise(const owns_route *route, int steps) {
  const owns_leg *last = &route->leg[route->count - 1];
  const double start = route->leg[0].x, dx = (last->x + last->steps * last->dx - start) / steps;
  owns_route equal = {0};
  for (int k = 0, taken = 0; k < route->count; k++) {
    const owns_leg *leg = &route->leg[k];
    const int until = leg == last ? steps : (int)lround((leg[1].x - start) / dx);
    if (until > taken) {
      equal.leg[equal.count++] = (owns_leg){
          start + taken * dx, dx, until - taken, leg->carrier, leg->spectrum, leg->spread};
      taken = until;
    }
  }
  return equal;
}
