#include "plan/scales.h"

#include "core/check.h"
#include "flow/gas.h"

#include <math.h>

/* The relative change of the flow between one profile and the next. */
static const double profile_change = 0.06;

static void take_profile(const owns_flow *flow, double x, owns_profile *profile) {
  profile->x = x;
  flow->kind->layer(flow, x, &profile->low, &profile->high);
  for (int i = 0; i < OWNS_PROFILE_POINTS; i++) {
    profile->y[i] = profile->low + (profile->high - profile->low) * (i + 0.1) / OWNS_PROFILE_POINTS;
  }
  flow->kind->sample(flow, x, OWNS_PROFILE_POINTS, profile->y, profile->mean);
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
  const double spread = fmax(profile->u_max - profile->u_min, 0.05 * fabs(profile->u_max));
  profile->rate = fmax(spread > 0 ? u_change / spread : 0, T_change);
}

static void take_profiles(owns_scales *scales, double start, double end) {
  double x = start;
  for (scales->count = 1;; scales->count++) {
    owns_profile *profile = &scales->profile[scales->count - 1];
    take_profile(scales->flow, x, profile);
    if (x == end) {
      return;
    }
    /* Steps may not be so short that the profiles run out: they can grow by half each time. */
    const double remaining = fabs(end - x), left = OWNS_MAX_PROFILES - scales->count;
    const double longest = fabs(end - start) / (scales->flow->parallel ? 1 : 12);
    const double step = fmax(fmin(longest, profile_change / profile->rate),
                             remaining * fmin(1 / left, pow(1.5, 8 - left)));
    x = step > 0.8 * remaining ? end : x + scales->direction * step;
  }
}

static owns_stream take_stream(const owns_scales *scales, int side) {
  const owns_flow *flow = scales->flow;
  if (side == 0 && flow->geometry != OWNS_GEOMETRY_FREE) {
    return (owns_stream){.open = false};
  }
  const double thickness = scales->high - scales->low;
  const double y = side ? scales->high + 2 * thickness : scales->low - 2 * thickness;
  owns_mean_point far;
  flow->kind->sample(flow, scales->profile[scales->count / 2].x, 1, &y, &far);
  return (owns_stream){true, far.u.value, far.w.value, sqrt(far.T.value) / flow->mach, 0};
}

/* Sound that leaves at right angles, or in a supersonic stream that which a wave travelling with
 * the flow gives off. */
static double crossing_wavenumber(const owns_scales *scales, const owns_stream *stream) {
  const double mach = fabs(stream->u) / stream->sound, k = scales->frequency / stream->sound;
  if (mach < 1) {
    return fmax(k, fabs(owns_stream_omega(scales, stream)) / stream->sound) *
           fmin(1 / sqrt(1 - mach * mach), 1.5);
  }
  return hypot(1.5 * k / mach, 0.5 * scales->problem->wave.beta);
}

/* Instability waves travel at a third of the stream's speed over a slow wall, at most of it over a
 * hypersonic one, and at about the mean speed of a free layer. */
static double typical_speed(const owns_scales *scales) {
  const owns_profile *inlet = &scales->profile[0];
  if (!scales->sheared || !(inlet->u_max > 0)) {
    return scales->side[1].sound + fabs(scales->side[1].u);
  }
  if (scales->flow->geometry == OWNS_GEOMETRY_WALL) {
    return inlet->u_max * fmin(0.9, 0.33 + 0.13 * scales->flow->mach);
  }
  return 0.65 * inlet->u_max + 0.35 * fmax(inlet->u_min, 0);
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
  const bool round = scales->flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const double beta = round ? scales->problem->wave.m / profile->y[at] : scales->problem->wave.beta;
  const double u = profile->mean[at].u.value;
  return u > 0 ? (slow_rate(scales) - beta * profile->mean[at].w.value) / u : 0;
}

/* A crossflow wave's critical layer is at the crossflow's inflection, well up the layer. */
double owns_wave_skew(const owns_scales *scales, const owns_profile *profile) {
  return owns_skew(scales, profile, profile->u_min + 0.65 * (profile->u_max - profile->u_min));
}

double owns_crossflow_skew(const owns_scales *scales, const owns_profile *profile) {
  return owns_wave_skew(scales, profile) - owns_skew(scales, profile, profile->u_max);
}

/* A wall layer is unstable to the crossflow alone, and a free one to the whole shear in w. */
double owns_skew_spread(const owns_scales *scales, const owns_profile *profile) {
  const bool wall = scales->flow->geometry == OWNS_GEOMETRY_WALL;
  return fabs(wall ? 3 * owns_crossflow_skew(scales, profile) : owns_wave_skew(scales, profile));
}

static owns_status measure_waves(owns_context *context, owns_scales *scales, double length) {
  const owns_problem *problem = scales->problem;
  const double skew = owns_wave_skew(scales, scales->profile);
  scales->omega = problem->wave.omega - slow_rate(scales);
  scales->sense = (scales->omega != 0 ? scales->omega : skew) < 0 ? -1 : 1;
  const double speed = scales->speed = typical_speed(scales), omega = fabs(scales->omega);
  const double across =
      scales->sheared ? 50 * (scales->high - scales->low) : 4 * OWNS_PI / fabs(problem->wave.beta);
  const double local = omega > 0 ? 8 * OWNS_PI * speed / omega : across;
  scales->length = length > 0 ? length : local;
  const double least = fmin(local, omega > 0 ? 8 * across : across);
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
  const double start = problem->x.start;
  const double end = problem->analysis == OWNS_ANALYSIS_MODES ? start : problem->x.end;
  *scales = (owns_scales){.problem = problem,
                          .flow = flow,
                          .low = INFINITY,
                          .high = -INFINITY,
                          .u_min = INFINITY,
                          .u_max = -INFINITY,
                          .direction = end < start ? -1 : 1,
                          .inlet_wavenumber = NAN};
  OWNS_NEW(context, scales->profile, OWNS_MAX_PROFILES);
  take_profiles(scales, start, end);
  for (int k = 0; k < scales->count; k++) {
    const owns_profile *profile = &scales->profile[k];
    scales->low = fmin(scales->low, profile->low);
    scales->high = fmax(scales->high, profile->high);
    scales->u_min = fmin(scales->u_min, profile->u_min);
    scales->u_max = fmax(scales->u_max, profile->u_max);
  }
  scales->sheared = scales->high > scales->low;
  scales->side[0] = take_stream(scales, 0);
  scales->side[1] = take_stream(scales, 1);
  scales->fast = !(scales->side[0].open && scales->side[0].u > scales->side[1].u);
  OWNS_TRY(measure_waves(context, scales, fabs(end - start)));
  for (int side = 0; side < 2; side++) {
    owns_stream *stream = &scales->side[side];
    stream->ky = stream->open ? crossing_wavenumber(scales, stream) : 0;
  }
  return OWNS_OK;
}

const owns_profile *owns_scales_profile(const owns_scales *scales, double x) {
  const owns_profile *nearest = scales->profile;
  for (int k = 1; k < scales->count; k++) {
    nearest = fabs(scales->profile[k].x - x) < fabs(nearest->x - x) ? &scales->profile[k] : nearest;
  }
  return nearest;
}

double owns_profile_radius(const owns_profile *profile) {
  int i = 0;
  while (i < OWNS_PROFILE_POINTS - 1 &&
         profile->mean[i].u.value > (profile->u_max + profile->u_min) / 2) {
    i++;
  }
  return profile->y[i];
}

double owns_duct_ky(const owns_profile *profile, int m) {
  return (m ? 3.832 : 2.405) / owns_profile_radius(profile); /* the first zeros of J_m */
}

double owns_kinematic_viscosity(const owns_problem *problem, const owns_mean_point *mean) {
  const double mu = owns_gas_viscosity(&problem->gas, mean->T.value).value / problem->flow.reynolds;
  return (mu + mean->eddy.value) / mean->rho.value;
}

double owns_core_mach(const owns_scales *scales, const owns_profile *profile) {
  const bool round = scales->flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC && scales->sheared;
  return round ? profile->mean->u.value * scales->flow->mach / sqrt(profile->mean->T.value) : 0;
}

bool owns_keeps_core_sound(const owns_scales *scales, const owns_profile *profile) {
  return scales->problem->forcing_count > 0 && owns_core_mach(scales, profile) > 1.15;
}

bool owns_keeps_bound_waves(const owns_scales *scales) {
  const owns_problem *problem = scales->problem;
  if (problem->numerics.bound_waves != OWNS_BOUND_AUTO) {
    return problem->numerics.bound_waves == OWNS_BOUND_KEEP;
  }
  if (!owns_is_default_march(problem) || problem->inlet.type != OWNS_INLET_MODE ||
      owns_is_forced(problem) || !scales->sheared || scales->direction < 0) {
    return false;
  }
  /* Crossflow waves have so little pressure that the bound waves are a percent or two of it. */
  if (scales->flow->geometry == OWNS_GEOMETRY_WALL) {
    const owns_profile *last = &scales->profile[scales->count - 1];
    return fabs(owns_crossflow_skew(scales, last)) > 0.01 * fabs(owns_wave_skew(scales, last));
  }
  return scales->omega != 0 &&
         (scales->flow->geometry == OWNS_GEOMETRY_FREE || owns_starts_supersonic(scales));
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
