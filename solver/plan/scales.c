#include "flow/gas.h"
#include "methods/methods.h"
#include "plan/rules.h"

#include <float.h>

enum { LEAST_PROFILES = 12, RESERVED_PROFILES = 8 };

/* The flow's relative change from one profile to the next. When they are running out, each gap may
 * be this many times the last. */
static const double profile_change = 0.06, gap_growth = 1.5;
/* Of a spacing: a profile's first point stands off the wall or axis, where w / u has no value. */
static const double standoff = 0.1;
/* Of the top speed: the least that the range of u is taken to be. */
static const double least_spread = 0.05;
/* Over that of still air: ky of the sound that matters. Near Mach 1 it would grow without limit. */
static const double most_ky = 1.5;
/* Of the way from the slowest fluid to the fastest: a wave's critical layer, at an inflection. */
static const double critical_speed = 0.65;
/* A wave needs so many wavelengths to be itself, and a steady one so many thicknesses. */
static const double wavelengths = 4, thicknesses = 50;

void owns_profile_take(const owns_flow *flow, double x, owns_profile *profile) {
  profile->x = x;
  flow->kind->layer(flow, x, &profile->low, &profile->high);
  for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
    profile->y[i] =
        profile->low + (profile->high - profile->low) * (i + standoff) / OWNS_PROFILE_POINTS;
  }
  flow->kind->sample(flow, x, true, OWNS_PROFILE_POINTS, profile->y, profile->mean);
  double u_change = 0, T_change = 0;
  profile->u_min = INFINITY;
  profile->u_max = -INFINITY;
  for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
    const owns_mean_point *mean = &profile->mean[i];
    profile->u_min = fmin(profile->u_min, mean->u.value);
    profile->u_max = fmax(profile->u_max, mean->u.value);
    u_change = fmax(u_change, fabs(mean->u.dx));
    T_change = fmax(T_change, 0.5 * fabs(mean->T.dx) / mean->T.value);
  }
  profile->spread = fmax(profile->u_max - profile->u_min, least_spread * fabs(profile->u_max));
  profile->rate = fmax(profile->spread > 0 ? u_change / profile->spread : 0, T_change);
}

const owns_mean_point *owns_profile_fastest(const owns_profile *profile) {
  const owns_mean_point *fastest = profile->mean;
  for (int i = 1; i < OWNS_PROFILE_POINTS; i++) {
    fastest = profile->mean[i].u.value > fastest->u.value ? &profile->mean[i] : fastest;
  }
  return fastest;
}

/* They follow any that have been taken. */
static void take_profiles(owns_scales *scales, double start, double end) {
  double x = start;
  for (int taken = 1;; taken++) {
    owns_profile *profile = &scales->profile[scales->count++];
    owns_profile_take(scales->flow, x, profile);
    scales->low = fmin(scales->low, profile->low);
    scales->high = fmax(scales->high, profile->high);
    scales->u_min = fmin(scales->u_min, profile->u_min);
    scales->u_max = fmax(scales->u_max, profile->u_max);
    if (x == end) {
      return;
    }
    const double remaining = fabs(end - x), left = OWNS_MAX_PROFILES - taken;
    const double longest = fabs(end - start) / (scales->flow->parallel ? 1 : LEAST_PROFILES);
    const double step = fmax(fmin(longest, profile_change / profile->rate),
                             remaining * fmin(1 / left, pow(gap_growth, RESERVED_PROFILES - left)));
    x = remaining - step < step / 4 ? end : x + scales->direction * step;
  }
}

owns_stream owns_stream_take(const owns_flow *flow, double x, double low, double high, int side) {
  if (side == 0 && flow->frame.below != OWNS_BOUNDARY_OPEN) {
    return (owns_stream){.open = false};
  }
  const double y = side ? high + 2 * (high - low) : low - 2 * (high - low);
  owns_mean_point far;
  flow->kind->sample(flow, x, false, 1, &y, &far);
  return (owns_stream){
      true, far.u.value, far.w.value, far.rho.value, far.T.value, sqrt(far.T.value) / flow->mach,
      0};
}

/* Sound that leaves at right angles, or in a supersonic stream that which a wave travelling with
 * the flow gives off. */
static double crossing_wavenumber(const owns_scales *scales, const owns_stream *stream) {
  const double mach = fabs(stream->u) / stream->sound, k = scales->frequency / stream->sound;
  if (mach < 1) {
    return fmax(k, fabs(owns_stream_omega(scales, stream)) / stream->sound) *
           fmin(1 / sqrt(1 - mach * mach), most_ky);
  }
  return hypot(most_ky * k / mach, 0.5 * scales->problem->wave.beta);
}

/* beta w of the slowest fluid, which is 0 at a wall or far from a jet. */
static double slow_rate(const owns_scales *scales) {
  const owns_stream *slow = &scales->side[1 - scales->fast];
  return slow->open ? scales->problem->wave.beta * slow->w : 0;
}

double owns_skew(const owns_scales *scales, const owns_profile *profile, double speed) {
  if (!scales->flow->has_w || !scales->sheared) {
    return 0;
  }
  int at = 0;
  for (int i = 1; i < OWNS_PROFILE_POINTS; i++) {
    const bool nearer =
        fabs(profile->mean[i].u.value - speed) < fabs(profile->mean[at].u.value - speed);
    at = nearer ? i : at;
  }
  const double beta = scales->flow->frame.round ? scales->problem->wave.m / profile->y[at]
                                                : scales->problem->wave.beta;
  const double u = profile->mean[at].u.value;
  return u > 0 ? (slow_rate(scales) - beta * profile->mean[at].w.value) / u : 0;
}

double owns_wave_skew(const owns_scales *scales, const owns_profile *profile) {
  return owns_skew(scales, profile,
                   profile->u_min + critical_speed * (profile->u_max - profile->u_min));
}

static owns_status measure_waves(owns_context *context, owns_scales *scales, double length) {
  const owns_problem *problem = scales->problem;
  const double skew = owns_wave_skew(scales, scales->profile);
  scales->omega = problem->wave.omega - slow_rate(scales);
  scales->sense = (scales->omega != 0 ? scales->omega : skew) < 0 ? -1 : 1;
  scales->speed = scales->sheared && scales->profile->u_max > 0
                      ? scales->rules->wave_speed(scales)
                      : scales->side[1].sound + fabs(scales->side[1].u);
  const double speed = scales->speed, omega = fabs(scales->omega);
  const double across = scales->sheared ? thicknesses * (scales->high - scales->low)
                                        : wavelengths * OWNS_PI / fabs(problem->wave.beta);
  const double local = omega > 0 ? wavelengths * 2 * OWNS_PI * speed / omega : across;
  scales->length = length > 0 ? length : local;
  const double least = fmin(local, omega > 0 ? 2 * wavelengths * across : across);
  scales->extent = isfinite(least) ? fmax(scales->length, least) : scales->length;
  scales->frequency = fmax(omega, 2 * speed / scales->extent);
  scales->steady = omega < scales->frequency;
  scales->wavenumber = scales->frequency / speed;
  if (!isnormal(scales->wavenumber)) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "the problem has no length scale: give a frequency or a wavenumber");
  }
  if (problem->inlet.type == OWNS_INLET_MODE && !isnan(creal(problem->inlet.guess))) {
    const double rough = scales->wavenumber, guessed = fabs(creal(problem->inlet.guess) - skew);
    scales->wavenumber =
        scales->steady ? fmax(rough, guessed) : fmax(fmin(guessed, 2 * rough), rough / 2);
  }
  return OWNS_OK;
}

owns_status owns_scales_measure(owns_context *context, const owns_problem *problem,
                                const owns_flow *flow, owns_scales *scales) {
  static const owns_rules *const rules[] = {[OWNS_WALL_LAYER] = &owns_wall_layer_rules,
                                            [OWNS_FREE_LAYER] = &owns_free_layer_rules,
                                            [OWNS_JET] = &owns_jet_rules};
  const double start = problem->x.start;
  const double end = problem->analysis == OWNS_ANALYSIS_MODES ? start : problem->x.end;
  *scales = (owns_scales){.problem = problem,
                          .flow = flow,
                          .rules = rules[flow->family],
                          .local = problem->analysis == OWNS_ANALYSIS_MODES,
                          .sought = problem->analysis == OWNS_ANALYSIS_RESOLVENT,
                          .forced = problem->analysis == OWNS_ANALYSIS_RESOLVENT ||
                                    problem->forcing_count > 0,
                          .low = INFINITY,
                          .high = -INFINITY,
                          .u_min = INFINITY,
                          .u_max = -INFINITY,
                          .direction = end < start ? -1 : 1,
                          .inlet_wavenumber = NAN,
                          .mirror = {NAN, 0},
                          .silenced = INFINITY};
  OWNS_NEW(context, scales->profile, OWNS_MAX_PROFILES);
  take_profiles(scales, start, end);
  scales->sheared = scales->high > scales->low;
  for (int side = 0; side < 2; side++) {
    scales->side[side] = owns_stream_take(flow, scales->profile[scales->count / 2].x, scales->low,
                                          scales->high, side);
  }
  scales->fast = !(scales->side[0].open && scales->side[0].u > scales->side[1].u);
  OWNS_TRY(measure_waves(context, scales, fabs(end - start)));
  for (int side = 0; side < 2; side++) {
    owns_stream *stream = &scales->side[side];
    stream->ky = stream->open ? crossing_wavenumber(scales, stream) : 0;
  }
  scales->sounding = scales->longest = scales->length;
  scales->two_way = problem->method == OWNS_METHOD_TWO_WAY;
  scales->mach_waves = scales->rules->sheds_mach_waves && scales->rules->sheds_mach_waves(scales);
  return OWNS_OK;
}

owns_status owns_scales_extend(owns_context *context, double longest, owns_scales *scales) {
  if (!(longest > scales->length)) {
    return OWNS_OK;
  }
  const owns_profile *known = scales->profile;
  OWNS_NEW(context, scales->profile, scales->count + OWNS_MAX_PROFILES);
  memcpy(scales->profile, known, (size_t)--scales->count * sizeof *known);
  take_profiles(scales, scales->problem->x.end, scales->problem->x.start + longest);
  scales->longest = longest;
  return OWNS_OK;
}

owns_ambient owns_stream_ambient(const owns_problem *problem, const owns_flow *flow,
                                 const owns_stream *stream) {
  const bool round = flow->frame.round;
  const owns_gas *gas = &problem->gas;
  const double mu = owns_gas_viscosity(gas, stream->T).value / problem->flow.reynolds;
  const double over_nu = 4. / 3 + gas->bulk_ratio + (gas->gamma - 1) / gas->prandtl;
  return (owns_ambient){.round = round,
                        .omega = problem->wave.omega,
                        .beta = round ? problem->wave.m : problem->wave.beta,
                        .u = stream->u,
                        .w = stream->w,
                        .rho = stream->rho,
                        .T = stream->T,
                        .sound = stream->sound,
                        .gamma = gas->gamma,
                        .diffusivity = isnan(mu) ? 0 : over_nu * mu / stream->rho};
}

static bool is_between(double value, double low, double high) {
  const double rounding = 1e4 * DBL_EPSILON * fabs(value);
  return !(value < low - rounding) && !(value > high + rounding);
}

bool owns_lies_within(const owns_problem *problem, const owns_observer *observer) {
  return is_between(observer->x, fmin(problem->x.start, problem->x.end),
                    fmax(problem->x.start, problem->x.end)) &&
         is_between(observer->y, problem->y.min, problem->y.max);
}

bool owns_must_project(const owns_problem *problem, const owns_observer *observer) {
  return !owns_lies_within(problem, observer) || (problem->analysis == OWNS_ANALYSIS_RESOLVENT &&
                                                  problem->response_norm == OWNS_NORM_OBSERVERS);
}

const owns_profile *owns_scales_profile(const owns_scales *scales, double x) {
  const owns_profile *nearest = scales->profile;
  for (int k = 1; k < scales->count; k++) {
    nearest = fabs(scales->profile[k].x - x) < fabs(nearest->x - x) ? &scales->profile[k] : nearest;
  }
  return nearest;
}

double owns_kinematic_viscosity(const owns_problem *problem, const owns_mean_point *mean) {
  const double mu = owns_gas_viscosity(&problem->gas, mean->T.value).value / problem->flow.reynolds;
  return (mu + mean->eddy.value) / mean->rho.value;
}

double owns_scales_rate(const owns_scales *scales, double x) {
  for (int k = 1; k < scales->count; k++) {
    const owns_profile *before = &scales->profile[k - 1], *after = &scales->profile[k];
    const double t = (x - before->x) / (after->x - before->x);
    if (t <= 1) {
      return before->rate + fmax(t, 0) * (after->rate - before->rate);
    }
  }
  return scales->profile[scales->count - 1].rate;
}
