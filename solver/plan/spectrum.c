#include "plan/rules.h"

enum { FAN_SAMPLES = 16, VISCOUS_RAYS = 4, REMOTE_SAMPLES = 12 };

/* Successive samples of a ray differ by this ratio, out to so many radians in a planned step, which
 * may be refined many times, or in a given one. */
static const double ray_ratio = 1.3, furthest_span = 300, given_span = 30;
/* For two ways, the samples go on at least this many times as far; and infinity is so far again. */
static const double remote_span = 1.5, beyond_last = 30;
/* Shares of the sponges' mean loss that bracket any one wave's; and that of a wave which never gets
 * to them, which is just enough to put it on its side of the axis. */
static const double losses[2] = {0.35, 1.2}, least_loss = 1e-6;
/* The first sample past cut-on, over the gap that the loss leaves between the branches there. */
static const double first_evanescent = 0.3;
/* Left of the saddle of the slower stream's sound, the faster one's downstream sound runs into the
 * slower one's upstream sound, and no filter can part them well enough for one way. Beyond the
 * first angle from it, in half circles, that sound is left to the filter, and beyond the second it
 * is removed. */
static const double crowded_angle = 0.65, overlaid_angle = 0.78;
/* The first step along the convected waves' rays, over their wavenumber; and the ratio of one ray
 * of viscous waves to the next. */
static const double convected_step = 0.05, viscous_ratio = 1.35;
/* A mode from a coarse grid is blurred by this share of its depth. The search is repeated once the
 * flow has changed by this much. */
static const double blur = 0.25, search_change = 0.03;
/* In half circles: the ray of the modes that the mean v gives; and the fan of those in reversed
 * fluid, which starts at this share of omega / u. */
static const double crossing_angle = 0.84, reversed_from = 0.27, reversed_to = 0.96,
                    reversed_start = 0.5;
/* The sponges take Mach waves up to this angle. They pass close to other modes, and so are sampled
 * closely. */
static const double mach_wave_angle = 0.965, close_ratio = 1.1;
/* Of alpha: samples of the two sets that are nearer than this touch. */
static const double contact = 0.08;
/* Upstream modes of a layer's subsonic part start this many inverse thicknesses down, if none was
 * found, and fan out between these directions. */
static const double duct_depth = 3;
static const owns_complex duct_fan[2] = {CMPLX(0.2, -1), CMPLX(-0.3, -1)};

static void add(const owns_sampler *to, owns_complex alpha, int direction) {
  const bool kept = direction * to->scales->direction > 0;
  if (kept && to->room > 0) {
    owns_spectrum_clear(to->spectrum, alpha, 0, to->room);
  }
  if (cabs(alpha) < 2 * to->furthest) {
    owns_spectrum_add(to->spectrum, alpha, kept, to->share);
  }
}

void owns_sample_ray(const owns_sampler *to, owns_complex from, owns_complex along, double first,
                     int direction) {
  add(to, from, direction);
  for (int k = 0; first * pow(to->ratio, k) < to->furthest; k++) {
    add(to, from + along * first * pow(to->ratio, k), direction);
  }
}

/* Where the slower of two subsonic streams' acoustic branches meet, as sense alpha; or NAN. */
static double saddle_of(const owns_scales *scales) {
  double saddle = NAN;
  for (int side = 0; side < 2 && scales->side[0].open && scales->sheared; side++) {
    const owns_stream *stream = &scales->side[side];
    if (stream->u < stream->sound) {
      const double omega = scales->sense * owns_stream_omega(scales, stream);
      saddle = fmax(saddle, -omega * stream->u / (pow(stream->sound, 2) - pow(stream->u, 2)));
    }
  }
  return saddle;
}

/* The two roots of (omega + i loss - u alpha - w beta)^2 = c^2 (alpha^2 + beta^2 + ky^2). */
static void add_sound(const owns_sampler *to, const owns_stream *stream, double loss, double ky2) {
  const owns_scales *scales = to->scales;
  const double beta = scales->problem->wave.beta, mach = stream->u / stream->sound;
  const owns_complex k = CMPLX(owns_stream_omega(scales, stream), loss) / stream->sound;
  const double a = mach == 1 ? least_loss : 1 - mach * mach;
  const owns_complex root = csqrt(k * k - a * (beta * beta + ky2));
  const owns_complex pair[2] = {(-mach * k + root) / a, (-mach * k - root) / a};
  for (int j = 0; j < 2; j++) {
    const bool downstream = a < 0 || cimag(pair[j]) > cimag(pair[1 - j]);
    const owns_complex beyond = owns_oriented(scales, pair[j]) - saddle_of(scales);
    const bool beside = downstream && creal(beyond) < 0 && !scales->two_way;
    const double angle = beside ? fabs(carg(beyond)) / OWNS_PI : 0;
    if (angle < crowded_angle || angle > overlaid_angle) {
      add(to, pair[j], downstream && angle < crowded_angle ? OWNS_DOWNSTREAM : OWNS_UPSTREAM);
    }
  }
}

/* Samples crowd towards cut-on, where only the sponge's loss keeps the branches apart. Waves that
 * graze the sponge lose nothing to it. */
static void add_acoustic_branches(const owns_sampler *to, const owns_stream *stream) {
  const double mach = stream->u / stream->sound, beta = to->scales->problem->wave.beta;
  const double k = owns_stream_omega(to->scales, stream) / stream->sound;
  const double cut_on = mach < 1 ? fmax(k * k / (1 - mach * mach) - beta * beta, 0) : 0;
  for (int s = 0; s < 2; s++) {
    const double loss = losses[s] * to->domain->loss;
    for (int j = 0; j < FAN_SAMPLES && cut_on > 0; j++) {
      const double ky = sqrt(cut_on) * cos(OWNS_PI / 2 * j / (FAN_SAMPLES - 1));
      const double share = s == 0 ? fmin(1, 2 * ky / stream->ky) : 1;
      add_sound(to, stream, loss * (share + least_loss), ky * ky);
    }
    double beyond = first_evanescent * sqrt(hypot(k, loss / stream->sound) * loss / stream->sound);
    add_sound(to, stream, loss, cut_on);
    while (beyond < to->furthest * fmax(mach, 1)) {
      add_sound(to, stream, loss * (s == 0 && mach > 1 ? least_loss : 1), cut_on + beyond * beyond);
      beyond *= ray_ratio;
    }
  }
}

/* Vorticity and entropy go with the flow, at any speed up to its fastest, and viscosity and the
 * sponge damp them. */
static void add_convected(const owns_sampler *to, const owns_profile *profile) {
  const owns_scales *scales = to->scales;
  const double speed = fmax(profile->u_max, fmax(scales->side[0].u, scales->side[1].u));
  if (!(speed > 0)) {
    return;
  }
  const double start = scales->omega / speed + owns_skew(scales, profile, speed);
  const double first = convected_step * scales->frequency / speed;
  owns_sample_ray(to, start, I, first, OWNS_DOWNSTREAM);
  if (!scales->sheared) {
    return;
  }
  owns_sample_ray(to, start, scales->sense, first, OWNS_DOWNSTREAM);
  /* With next to no frequency, the mean v carries them either way along the real axis. */
  if (scales->steady) {
    owns_sample_ray(to, start, -scales->sense, first, OWNS_DOWNSTREAM);
  }
}

/* The mean v carries vorticity across the layer, which gives damped downstream modes with a
 * negative Re alpha. Reversed fluid carries its own upstream, and has modes on either side of -i.
 */
static void add_crossing(const owns_sampler *to, const owns_leg *leg) {
  const owns_scales *scales = to->scales;
  double reversed = 0;
  for (int k = 0; k < scales->count; k++) {
    const owns_profile *at = &scales->profile[k];
    const bool within = (at->x - leg->x) * (at->x - owns_leg_end(leg)) < 0;
    if (within || at == owns_scales_profile(scales, leg->x) ||
        at == owns_scales_profile(scales, owns_leg_end(leg))) {
      reversed = fmax(reversed, -at->u_min);
    }
  }
  to->spectrum->reversed = reversed > 0;
  owns_sampler faint = *to;
  faint.share = 0;
  const double first = scales->frequency / scales->u_max;
  const owns_complex across = owns_oriented(scales, cexp(I * OWNS_PI * crossing_angle));
  owns_sample_ray(&faint, first * across, across, first, OWNS_DOWNSTREAM);
  if (scales->side[scales->fast].u > scales->side[scales->fast].sound) {
    const owns_complex damped = owns_oriented(scales, cexp(I * OWNS_PI * mach_wave_angle));
    owns_sampler close = faint;
    close.ratio = close_ratio;
    owns_sample_ray(&close, first * damped, damped, first, OWNS_DOWNSTREAM);
  }
  for (int k = 0; k < 2 && reversed > 0; k++) {
    const double nearest = reversed_start * scales->frequency / reversed;
    const owns_complex along =
        owns_oriented(scales, cexp(-I * OWNS_PI * (k ? reversed_from : reversed_to)));
    owns_sample_ray(to, nearest * along, along, nearest / 2, OWNS_UPSTREAM);
  }
}

/* Where the two sets touch on the real axis no filter can part them, and one that tried would be
 * poor everywhere. */
static void drop_contact(owns_spectrum *spectrum) {
  const owns_spectrum whole = *spectrum;
  spectrum->kept_count = 0;
  for (int k = 0; k < whole.kept_count; k++) {
    const owns_complex alpha = whole.kept[k];
    const double gap = contact * contact * owns_abs2(alpha);
    bool touches = false;
    for (int j = 0; j < whole.removed_count && cimag(alpha) * cimag(alpha) < gap; j++) {
      touches = touches || owns_abs2(whole.removed[j] - alpha) < gap;
    }
    if (touches) {
      owns_spectrum_clear(spectrum, alpha, 0, contact);
    } else {
      owns_spectrum_add(spectrum, alpha, true, whole.share[k]);
    }
  }
}

/* The viscous x-derivatives add waves with nu alpha^2 = i omega where the fluid is still, and
 * nearer the imaginary axis where it moves. */
static void add_viscous(const owns_sampler *to, const owns_profile *profile) {
  const owns_problem *problem = to->scales->problem;
  const owns_mean_point *slowest = profile->mean;
  for (int i = 1; i < OWNS_PROFILE_POINTS; i++) {
    slowest = profile->mean[i].u.value < slowest->u.value ? &profile->mean[i] : slowest;
  }
  if (!problem->numerics.viscous_x || isnan(problem->flow.reynolds)) {
    return;
  }
  const double size =
      sqrt(to->scales->frequency / (2 * owns_kinematic_viscosity(problem, slowest)));
  for (int k = 0; k < VISCOUS_RAYS; k++) {
    const owns_complex alpha = 0.5 * pow(viscous_ratio, k) * size * CMPLX(to->scales->sense, 1);
    owns_sample_ray(to, -alpha, -I, 0.5 * size, OWNS_UPSTREAM);
    owns_sample_ray(to, alpha, I, 0.5 * size, OWNS_DOWNSTREAM);
  }
}

/* Evanescent sound and the viscous waves run on along the imaginary axis, as far as u / nu. */
static void add_remote(const owns_sampler *to, const owns_profile *profile) {
  const owns_scales *scales = to->scales;
  const double speed = fmax(fabs(profile->u_max), fabs(scales->side[1].u));
  double last = remote_span * to->furthest;
  for (int i = 0; i < OWNS_PROFILE_POINTS && scales->problem->numerics.viscous_x; i++) {
    last = fmax(last, 2 * speed / owns_kinematic_viscosity(scales->problem, &profile->mean[i]));
  }
  for (int k = 0; k < REMOTE_SAMPLES; k++) {
    const double size = to->furthest * pow(last / to->furthest, (k + 1.0) / REMOTE_SAMPLES);
    owns_spectrum_add(to->spectrum, CMPLX(0, size), scales->direction > 0, 1);
    owns_spectrum_add(to->spectrum, CMPLX(scales->sense * size, size), scales->direction > 0, 1);
    owns_spectrum_add(to->spectrum, CMPLX(0, -size), scales->direction < 0, 1);
  }
  to->spectrum->beyond = beyond_last * last;
}

static void add_discrete(const owns_sampler *to, const owns_discrete *modes) {
  for (int k = 0; k < modes->count; k++) {
    const owns_complex alpha = modes->alpha[k];
    add(to, alpha, modes->direction[k]);
    for (int j = 0; j < 4; j++) {
      add(to, alpha + blur * cimag(alpha) * cexp(I * OWNS_PI / 2 * j), modes->direction[k]);
    }
  }
}

/* Under a supersonic stream, the layer's subsonic part is a duct whose upstream modes run on down
 * the imaginary axis from the first of them. */
static void add_duct_modes(const owns_sampler *to, const owns_discrete *modes,
                           const owns_profile *profile) {
  owns_complex top = -duct_depth * I / (profile->high - profile->low);
  bool found = false;
  for (int k = 0; k < modes->count; k++) {
    if (modes->direction[k] == OWNS_UPSTREAM && (!found || cimag(modes->alpha[k]) > cimag(top))) {
      top = modes->alpha[k];
      found = true;
    }
  }
  owns_sample_ray(to, top, owns_oriented(to->scales, duct_fan[0]), -cimag(top), OWNS_UPSTREAM);
  owns_sample_ray(to, top, owns_oriented(to->scales, duct_fan[1]), -cimag(top), OWNS_UPSTREAM);
}

static owns_status sample_leg(owns_context *context, owns_sampler *to, owns_leg *leg) {
  const owns_scales *scales = to->scales;
  OWNS_NEW(context, to->spectrum, 1);
  leg->spectrum = to->spectrum;
  to->spectrum->strong_low = leg->carrier - leg->spread;
  to->spectrum->strong_high = leg->carrier + leg->spread;
  to->room = 0;
  to->furthest =
      fmax(furthest_span / fabs(leg->dx), given_span * scales->problem->x.steps / scales->length);
  add(to, I * to->furthest, OWNS_DOWNSTREAM);
  add(to, -I * to->furthest, OWNS_UPSTREAM);
  add_acoustic_branches(to, &scales->side[scales->fast]);
  if (scales->side[0].open && scales->sheared) {
    add_acoustic_branches(to, &scales->side[1 - scales->fast]);
  }
  add_viscous(to, owns_scales_profile(scales, leg->x));
  if (scales->two_way) {
    add_remote(to, owns_scales_profile(scales, leg->x));
  }
  if (scales->two_way && scales->sheared && scales->flow->family != OWNS_JET) {
    add_crossing(to, leg);
  }
  if (scales->rules->add_modes) {
    scales->rules->add_modes(to);
  }
  add_convected(to, owns_scales_profile(scales, leg->x));
  return OWNS_OK;
}

owns_status owns_spectrum_survey(owns_system *system, const owns_cargo *cargo, owns_route *route) {
  const owns_scales *scales = cargo->scales;
  const owns_complex inlet_alpha = cargo->inlet_alpha;
  owns_sampler to = {.scales = scales, .domain = cargo->domain, .share = 1, .ratio = ray_ratio};
  owns_discrete modes = {0};
  double searched = route->leg[0].x;
  if (!isnan(creal(inlet_alpha))) {
    modes = (owns_discrete){1, {inlet_alpha}, {(int)scales->direction}};
  }
  if (scales->sheared) {
    OWNS_TRY(OWNS_SCOPED(system->context, owns_discrete_find(system, scales, searched, &modes)));
  }
  const int legs = route->count + route->spare;
  for (int k = 0; k < legs; k++) {
    owns_leg *leg = &route->leg[k];
    const double end = owns_leg_end(leg);
    OWNS_TRY(owns_progress(system->context, (double)k / legs));
    OWNS_TRY(sample_leg(system->context, &to, leg));
    add_discrete(&to, &modes);
    if (scales->sheared &&
        fabs(end - searched) * owns_scales_rate(scales, searched) > search_change) {
      searched = end;
      OWNS_TRY(OWNS_SCOPED(system->context, owns_discrete_find(system, scales, end, &modes)));
      add_discrete(&to, &modes);
    }
    if (scales->sheared && scales->side[scales->fast].u >= scales->side[scales->fast].sound) {
      add_duct_modes(&to, &modes, owns_scales_profile(scales, end));
    }
    if (scales->two_way) {
      drop_contact(to.spectrum);
    }
    if (k == 0 && !isnan(creal(inlet_alpha))) {
      add(&to, inlet_alpha, (int)scales->direction);
    }
  }
  return OWNS_OK;
}
