#include "equations/source.h"
#include "methods/methods.h"
#include "plan/rules.h"

enum { SAMPLES_PER_STEP = 4 };

/* The steps of a route, at least: for most methods, and for those with a step of fourth order. */
static const double least_steps = 24, least_long_steps = 12;

/* The error that Pade's step may leave over the march. The default's, at half the step, is 1/32. */
static const double pade_error = 0.03;
/* Radians in a step, from the carrier: beyond the first a strong wave is no longer accurate, and
 * beyond the second a weak one is damped out. */
static const double strong_span = 2, weak_span = 4;
/* The same for long steps, which are shortened by less to make the default's. */
static const double long_share = 0.3, long_span = 2.4, long_weak_span = 5.5;
/* The same from the middle of a band that is to be interpolated. */
static const double sampled_span = 1.7;
/* Radians across the whole band. At 2 pi, what each step does wrong to a strong wave adds up to
 * sound, which a far observer hears. */
static const double alias_span = 3;
/* The flow's relative change in a short step, a long one, and one of a two-way march, which alone
 * is of fourth order throughout; and in a leg, over which one filter must hold. A leg's steps may
 * be wanted this far apart. */
static const double step_change = 0.03, long_change = 0.036, two_way_change = 0.048,
                    leg_change = 0.25, leg_unevenness = 1.8;
/* Over a forcing's width: its steps, and the fringe that is too weak to need them. Steps lengthen
 * away from it by this much of the distance. */
static const double forcing_step = 0.7, long_forcing_step = 0.44, forcing_fringe = 1.5,
                    step_growth = 0.3;
/* Radians of the local wave in a step there. */
static const double forcing_span = 1;
/* The step along a forcing's Mach waves, over its width; and the most that are planned there. */
static const double beam_step = 0.8, most_beam_steps = 300;
/* Radians of the whole band of waves: in a step at the inlet, and in a wave's youth. */
static const double inlet_span = 0.5, young_span = 50;

static bool is_long(const owns_scales *scales) { return owns_takes_long_steps(scales->problem); }

static double centre_of(owns_range waves) { return (waves.low + waves.high) / 2; }

/* The Pade (2,3) step errs by z^6 / 7200, z = (alpha - carrier) dx, at each of length / dx steps,
 * and the (3,4) step by z^8 / 1411200. */
static double wave_step(const owns_cargo *cargo, double x, double direction) {
  const owns_range waves = owns_waves_at(cargo, x, direction);
  const double centre = centre_of(waves), growth = fabs(cimag(cargo->inlet_alpha));
  const double spread = hypot(waves.high - centre, isnan(growth) ? 0 : growth / 2);
  const double outer = fmax(waves.outer_high - centre, centre - waves.outer_low);
  const double share = pade_error / (spread * cargo->scales->length);
  return is_long(cargo->scales)
             ? fmin(fmin(pow(1411200 * long_share * share, 1. / 7), long_span) / spread,
                    long_weak_span / outer)
             : fmin(fmin(pow(7200 * share, 1. / 5), strong_span) / spread, weak_span / outer);
}

/* Two ways, the stations must also tell the sound that goes one way from that which goes the other.
 */
static double longest_step(const owns_cargo *cargo, double x) {
  const owns_scales *scales = cargo->scales;
  if (!scales->two_way) {
    return wave_step(cargo, x, scales->direction);
  }
  const owns_range sound = owns_sound_band(cargo);
  double unaliased = INFINITY;
  if (scales->spreading) {
    const owns_range band = owns_band_at(cargo, x);
    unaliased = alias_span / (band.high - band.low);
  }
  return fmin(fmin(wave_step(cargo, x, 1), wave_step(cargo, x, -1)),
              fmin(sampled_span / (sound.high - centre_of(sound)), unaliased));
}

static double flow_step(const owns_scales *scales, double x) {
  const double change = scales->two_way   ? two_way_change
                        : is_long(scales) ? long_change
                                          : step_change;
  return change / owns_scales_rate(scales, x);
}

/* What freezing the flow leaves out scatters a wave into sound, which may be faint, and the more so
 * the more radians a step spans. It matters where the wave is young: a spreading layer soon damps a
 * short one. This is the share of the flow's own step that is taken, a distance s from the inlet.
 */
static double share_near_inlet(const owns_cargo *cargo, double s) {
  const owns_scales *scales = cargo->scales;
  const double x = scales->profile->x;
  if (!scales->two_way || isnan(creal(cargo->inlet_alpha))) {
    return 1;
  }
  const owns_range band = owns_band_at(cargo, x);
  const double reach = band.high - centre_of(band);
  return fmin(inlet_span / (reach * flow_step(scales, x)) + s * reach / young_span, 1);
}

/* How far along x a forcing's Mach waves go, on their way out to all that is watched. */
static double beam_length(const owns_cargo *cargo) {
  const owns_stream *stream = &cargo->scales->side[1];
  const double mach = cargo->scales->direction * stream->u / stream->sound;
  const double *watched = cargo->domain->watched;
  return mach > 1 && cargo->scales->sheared && cargo->scales->two_way
             ? sqrt(mach * mach - 1) * (watched[1] - watched[0])
             : 0;
}

/* A step takes a source to be the local wave times a parabola, and so must resolve that wave too.
 */
static double step_in_forcing(const owns_cargo *cargo, owns_forcing_extent extent) {
  const owns_scales *scales = cargo->scales;
  const owns_range waves =
      owns_waves_at(cargo, (extent.box.x_min + extent.box.x_max) / 2, scales->direction);
  return is_long(scales) ? 1 / hypot(1 / (long_forcing_step * extent.dx), waves.high / forcing_span)
                         : forcing_step * extent.dx;
}

/* Demands are in distance marched. */
static void demand_steps(const owns_cargo *cargo, owns_spacing *spacing) {
  const owns_scales *scales = cargo->scales;
  const owns_problem *problem = scales->problem;
  owns_spacing_demand(spacing, 0, scales->length,
                      scales->length / (is_long(scales) ? least_long_steps : least_steps));
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_forcing_extent extent = owns_forcing_measure(&problem->forcing[k]);
    const double a = scales->direction * (extent.box.x_min - problem->x.start);
    const double b = scales->direction * (extent.box.x_max - problem->x.start);
    const double fringe = fmin(forcing_fringe * extent.dx, fabs(b - a) / 4);
    owns_spacing_demand(spacing, fmin(a, b) + fringe, fmax(a, b) - fringe,
                        step_in_forcing(cargo, extent));
    if (beam_length(cargo) > 0) {
      owns_spacing_demand(spacing, fmax(a, b), fmax(a, b) + beam_length(cargo),
                          fmax(beam_step * extent.dx, beam_length(cargo) / most_beam_steps));
    }
  }
}

/* `from` and `to` are distances marched. */
static owns_leg leg_between(const owns_cargo *cargo, double from, double to, int steps) {
  const owns_scales *scales = cargo->scales;
  const double x = scales->profile->x + scales->direction * from;
  const double length = scales->direction * (to - from);
  const owns_range waves = owns_waves_at(cargo, x + length / 2, scales->direction);
  const owns_range back =
      scales->two_way ? owns_waves_at(cargo, x + length / 2, -scales->direction) : waves;
  const owns_range band = owns_band_at(cargo, x + length / 2);
  return (owns_leg){.x = x,
                    .dx = length / steps,
                    .steps = steps,
                    .carrier = scales->sense * centre_of(waves),
                    .spread = waves.high - centre_of(waves),
                    .back = {scales->sense * centre_of(back), back.high - centre_of(back)},
                    .centre = scales->sense * centre_of(band),
                    .slack = longest_step(cargo, x + length) * steps / fabs(length),
                    .higher = is_long(scales),
                    .reach = band.high - centre_of(band),
                    .rate = {owns_scales_rate(scales, x), owns_scales_rate(scales, x + length)}};
}

/* Lays at most so many legs between two distances marched, and returns how many. A leg ends where
 * the flow, or the step that it wants, has changed too much. */
static int lay_legs(const owns_cargo *cargo, const owns_spacing *spacing, double from,
                    double length, int most, owns_leg *leg) {
  const owns_scales *scales = cargo->scales;
  double steps = 0, change = 0, shortest = INFINITY, longest = 0;
  int count = 0;
  for (double s = from; s < length;) {
    const double x = scales->profile->x + scales->direction * s, rate = owns_scales_rate(scales, x);
    const double wanted = fmin(owns_spacing_at(spacing, s), longest_step(cargo, x));
    const double step = fmax(fmin(wanted, share_near_inlet(cargo, s) * flow_step(scales, x)),
                             length / OWNS_MAX_STEPS);
    const double advance = fmin(step / SAMPLES_PER_STEP, length - s);
    s = advance == length - s ? length : s + advance;
    steps += advance / step;
    change += advance * rate;
    shortest = fmin(shortest, step);
    longest = fmax(longest, step);
    const bool full = (change > leg_change || longest > leg_unevenness * shortest) && steps >= 2 &&
                      fabs(steps - round(steps)) < OWNS_WHOLE && length - s > 2 * step &&
                      count < most - 1;
    if (full || s == length) {
      leg[count++] = leg_between(cargo, from, s, (int)ceil(steps - OWNS_WHOLE));
      from = s;
      steps = change = longest = 0;
      shortest = INFINITY;
    }
  }
  return count;
}

owns_status owns_route_choose(owns_context *context, const owns_cargo *cargo, owns_route *route) {
  const owns_scales *scales = cargo->scales;
  owns_spacing spacing = {.growth = step_growth, .capacity = 2 * OWNS_MAX_FORCINGS + 1};
  OWNS_NEW(context, spacing.demand, spacing.capacity);
  demand_steps(cargo, &spacing);
  *route = (owns_route){0};
  route->count = lay_legs(cargo, &spacing, 0, scales->length, OWNS_MAX_LEGS, route->leg);
  route->spare = lay_legs(cargo, &spacing, scales->length, scales->longest, OWNS_MAX_SPARE_LEGS,
                          route->leg + route->count);
  return OWNS_OK;
}
