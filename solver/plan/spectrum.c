#include "plan/spectrum.h"

#include "plan/discrete.h"

#include <math.h>
#include <stdlib.h>

enum { CAPACITY = 900, CROSSFLOW_SAMPLES = 16, DOWNSTREAM = 1, UPSTREAM = -1 };

/* Successive samples of a ray differ by this ratio. */
static const double ray_ratio = 1.3;

/* Swirl can carry a jet's own waves round to Re alpha <= 0, where the far field's upstream sound
 * lies. No filter can part the two, and one that tried would be poor everywhere. They hardly share
 * a place in y, so the sound within this much of a wave is left to whatever the filter does. */
static const double swirl_room = 0.6;

typedef struct {
  const owns_scales *scales;
  double loss;     /* of sound, to the sponges */
  double furthest; /* the largest |alpha| that a step can tell from infinity */
  double saddle;   /* sense times alpha where the slower far field's two acoustic branches meet, or
                      NAN */
  double least_ky; /* a round domain holds no wave with ky below m over its radius */
  double share;    /* of the samples being added */
  double room;     /* that a kept sample clears round itself, over |alpha| */
  owns_spectrum *spectrum;
} sampler;

static void make_room(const sampler *to, owns_complex alpha) {
  owns_spectrum *spectrum = to->spectrum;
  int left = 0;
  for (int k = 0; k < spectrum->removed_count; k++) {
    const owns_complex other = spectrum->removed[left] = spectrum->removed[k];
    left += cabs(other - alpha) > to->room * cabs(other);
  }
  spectrum->removed_count = left;
}

static void add(const sampler *to, owns_complex alpha, int direction) {
  owns_spectrum *spectrum = to->spectrum;
  const bool kept = direction * to->scales->direction > 0;
  if (kept && to->room > 0) {
    make_room(to, alpha);
  }
  int *count = kept ? &spectrum->kept_count : &spectrum->removed_count;
  if (*count < CAPACITY && cabs(alpha) < 2 * to->furthest) {
    spectrum->share[spectrum->kept_count] = to->share;
    (kept ? spectrum->kept : spectrum->removed)[(*count)++] = alpha;
  }
}

/* from + t along, for t from `first` outwards. */
static void add_ray(const sampler *to, owns_complex from, owns_complex along, double first,
                    int direction) {
  add(to, from, direction);
  for (int k = 0; first * pow(ray_ratio, k) < to->furthest; k++) {
    add(to, from + along * first * pow(ray_ratio, k), direction);
  }
}

/* The two roots of (omega - u alpha - w beta)^2 = c^2 (alpha^2 + beta^2 + ky^2). Left of the
 * saddle, a faster stream's downstream sound lies on top of the slower one's upstream sound; no
 * filter can part them, and both are removed. */
static void add_sound(const sampler *to, const owns_stream *stream, owns_complex omega,
                      double ky2) {
  const double beta = to->scales->problem->wave.beta, mach = stream->u / stream->sound;
  const owns_complex k = (omega - stream->w * beta) / stream->sound;
  const double a = fabs(1 - mach * mach) < 1e-9 ? 1e-9 : 1 - mach * mach;
  const owns_complex root =
      csqrt(k * k - a * (beta * beta + fmax(ky2, to->least_ky * to->least_ky)));
  const owns_complex pair[2] = {(-mach * k + root) / a, (-mach * k - root) / a};
  for (int j = 0; j < 2; j++) {
    const bool downstream = a < 0 || cimag(pair[j]) > cimag(pair[1 - j]);
    const owns_complex beyond = owns_oriented(to->scales, pair[j]) - to->saddle;
    const double angle = downstream && creal(beyond) < 0 ? fabs(carg(beyond)) : 0;
    if (angle > 0.78 * OWNS_PI) {
      add(to, pair[j], UPSTREAM);
    } else if (angle < 0.65 * OWNS_PI) {
      add(to, pair[j], downstream ? DOWNSTREAM : UPSTREAM);
    }
  }
}

/* Samples crowd towards cut-on, where only the sponge's loss keeps the branches apart. Waves that
 * graze the sponge lose nothing to it. */
static void add_acoustic_branches(const sampler *to, const owns_stream *stream) {
  const owns_problem *problem = to->scales->problem;
  const double mach = stream->u / stream->sound, beta = problem->wave.beta;
  const double k = owns_stream_omega(to->scales, stream) / stream->sound;
  const double cut_on = mach < 1 ? fmax(k * k / (1 - mach * mach) - beta * beta, 0) : 0;
  const double shares[] = {0.35, 1.2};
  for (int s = 0; s < 2; s++) {
    const double loss = shares[s] * to->loss;
    const double gap = sqrt(hypot(k, loss / stream->sound) * loss / stream->sound);
    for (int j = 0; j < 24 && cut_on > 0; j++) {
      /* Evenly in angle, then towards the cut-on that a transonic stream puts far away. */
      const double ky = j < 16 ? sqrt(cut_on) * cos(OWNS_PI / 2 * j / 15) : fabs(k) * (j - 15) / 4;
      const double share = s == 0 ? fmin(1, 2 * ky / stream->ky) : 1;
      if (ky * ky <= cut_on) {
        add_sound(to, stream, problem->wave.omega + I * loss * (share + 1e-6), ky * ky);
      }
    }
    double beyond = 0.3 * gap;
    add_sound(to, stream, problem->wave.omega + I * loss, cut_on);
    for (int j = 0; beyond < to->furthest * fmax(mach, 1); j++) {
      const double share = s == 0 && mach > 1 ? 1e-6 : 1;
      add_sound(to, stream, problem->wave.omega + I * loss * share, cut_on + beyond * beyond);
      beyond *= ray_ratio;
    }
  }
}

/* Vorticity and entropy go with the flow, at any speed up to its fastest, and viscosity and the
 * sponge damp them. */
static void add_convected(const sampler *to, const owns_profile *profile) {
  const owns_scales *scales = to->scales;
  const double speed = fmax(profile->u_max, fmax(scales->side[0].u, scales->side[1].u));
  if (!(speed > 0)) {
    return;
  }
  const double start = scales->omega / speed + owns_skew(scales, profile, speed);
  const double first = 0.05 * scales->frequency / speed;
  add_ray(to, start, I, first, DOWNSTREAM);
  if (!scales->sheared) {
    return;
  }
  add_ray(to, start, scales->sense, first, DOWNSTREAM);
  /* With next to no frequency, the mean v carries them either way along the real axis. */
  if (scales->steady) {
    add_ray(to, start, -scales->sense, first, DOWNSTREAM);
    return;
  }
  /* Crossflow can take them some way back before the slowing fluid takes them forward. */
  for (int k = 1; k < CROSSFLOW_SAMPLES; k++) {
    const double slower = speed * k / CROSSFLOW_SAMPLES;
    const double alpha = scales->omega / slower + owns_skew(scales, profile, slower);
    if (scales->sense * (alpha - start) < 0) {
      add(to, alpha, DOWNSTREAM);
    }
  }
}

/* The viscous x-derivatives add waves with nu alpha^2 = i omega where the fluid is still, and
 * nearer the imaginary axis where it moves. */
static void add_viscous(const sampler *to, const owns_profile *profile) {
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
  for (int k = 0; k < 4; k++) {
    const owns_complex alpha = 0.5 * pow(1.35, k) * size * CMPLX(to->scales->sense, 1);
    add_ray(to, -alpha, -I, 0.5 * size, UPSTREAM);
    add_ray(to, alpha, I, 0.5 * size, DOWNSTREAM);
  }
}

/* A spreading free layer has damped downstream modes with Re alpha < 0: vorticity carried across
 * by the mean v, and sound trapped in the fast stream. Near the real axis the trapped sound goes
 * both ways, and turns round as the core changes. Removing all of that keeps the filter's poles out
 * of its path. */
static void add_trapped(const sampler *to, const owns_profile *profile) {
  const owns_scales *scales = to->scales;
  const owns_stream *stream = &scales->side[1];
  if (scales->flow->geometry != OWNS_GEOMETRY_AXISYMMETRIC || stream->u >= stream->sound ||
      scales->steady) {
    return;
  }
  const double k = scales->frequency / (stream->sound - stream->u);
  const bool supersonic = owns_core_mach(scales, profile) > 1;
  const owns_complex along = cexp(I * OWNS_PI * 0.85);
  sampler faint = *to;
  faint.share = (supersonic ? 0.7 : 0.03) * (owns_keeps_bound_waves(scales) ? 0.15 : 1);
  add_ray(&faint, 0.3 * k * along, along, 0.1 * k, DOWNSTREAM);
  if (owns_keeps_core_sound(scales, profile)) {
    add_ray(&faint, CMPLX(-1.5, 0.1) * k, -1, 0.1 * k, DOWNSTREAM);
  } else {
    add_ray(to, -k, -1, 0.1 * k, UPSTREAM);
  }
}

/* A mode from a coarse grid is blurred by a quarter of its depth. */
static void add_blurred(const sampler *to, owns_complex alpha, int direction) {
  for (int k = 0; k < 4; k++) {
    add(to, alpha + 0.25 * cimag(alpha) * cexp(I * OWNS_PI / 2 * k), direction);
  }
}

/* Each mode at one end of the leg, and its way to the likeliest match at the other. */
static void add_discrete(const sampler *to, const owns_discrete *here, const owns_discrete *there) {
  for (int k = 0; k < here->count; k++) {
    const owns_complex alpha = here->alpha[k];
    owns_complex match = alpha;
    double distance = 0.7 * cabs(alpha);
    for (int j = 0; j < there->count; j++) {
      if (there->direction[j] == here->direction[k] && cabs(there->alpha[j] - alpha) < distance) {
        match = there->alpha[j];
        distance = cabs(match - alpha);
      }
    }
    add_blurred(to, alpha, here->direction[k]);
    add(to, (2 * alpha + match) / 3, here->direction[k]);
  }
}

/* Under a supersonic stream, the layer's subsonic part is a duct whose upstream modes run on down
 * the imaginary axis from the first of them. */
static void add_ladder(const sampler *to, const owns_discrete *modes, const owns_profile *profile) {
  owns_complex top = -3 * I / (profile->high - profile->low);
  bool found = false;
  for (int k = 0; k < modes->count; k++) {
    if (modes->direction[k] == UPSTREAM && (!found || cimag(modes->alpha[k]) > cimag(top))) {
      top = modes->alpha[k];
      found = true;
    }
  }
  add_ray(to, top, owns_oriented(to->scales, CMPLX(0.2, -1)), -cimag(top), UPSTREAM);
  add_ray(to, top, owns_oriented(to->scales, CMPLX(-0.3, -1)), -cimag(top), UPSTREAM);
}

static double find_saddle(const owns_scales *scales) {
  double saddle = NAN;
  for (int side = 0; side < 2; side++) {
    const owns_stream *stream = &scales->side[side];
    if (stream->open && stream->u < stream->sound) {
      const double omega = scales->sense * owns_stream_omega(scales, stream);
      saddle = fmax(saddle, -omega * stream->u / (pow(stream->sound, 2) - pow(stream->u, 2)));
    }
  }
  const bool two_streams = scales->side[0].open && scales->sheared;
  return two_streams ? saddle : NAN;
}

static owns_status sample_leg(owns_context *context, sampler *to, owns_leg *leg) {
  const owns_scales *scales = to->scales;
  OWNS_NEW(context, to->spectrum, 1);
  OWNS_NEW(context, to->spectrum->kept, CAPACITY);
  OWNS_NEW(context, to->spectrum->removed, CAPACITY);
  OWNS_NEW(context, to->spectrum->share, CAPACITY + 1);
  leg->spectrum = to->spectrum;
  to->spectrum->strong_low = leg->carrier - leg->spread;
  to->spectrum->strong_high = leg->carrier + leg->spread;
  to->room = 0;
  to->furthest = 300 / fabs(leg->dx);
  add(to, I * to->furthest, DOWNSTREAM);
  add(to, -I * to->furthest, UPSTREAM);
  add_acoustic_branches(to, &scales->side[scales->fast]);
  if (scales->side[0].open && scales->sheared) {
    add_acoustic_branches(to, &scales->side[1 - scales->fast]);
  }
  add_viscous(to, owns_scales_profile(scales, leg->x));
  add_trapped(to, owns_scales_profile(scales, fmax(leg->x, leg->x + leg->steps * leg->dx)));
  const bool swirling = scales->flow->has_w && scales->flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  to->room = swirling && scales->direction > 0 ? swirl_room : 0;
  add_convected(to, owns_scales_profile(scales, leg->x));
  return OWNS_OK;
}

owns_status owns_spectrum_survey(owns_system *system, const owns_scales *scales,
                                 const owns_domain *domain, owns_complex inlet_alpha,
                                 owns_route *route) {
  sampler to = {.scales = scales,
                .share = 1,
                .least_ky = scales->problem->wave.m ? abs(scales->problem->wave.m) /
                                                          (domain->edge[1] + domain->sponge[1])
                                                    : 0,
                .loss = owns_domain_loss(domain),
                .saddle = find_saddle(scales)};
  owns_discrete before = {0}, after = {0};
  double searched = route->leg[0].x;
  if (!isnan(creal(inlet_alpha))) {
    after = (owns_discrete){1, {inlet_alpha}, {(int)scales->direction}};
  }
  if (scales->sheared) {
    OWNS_TRY(owns_discrete_find(system, scales, searched, &after));
  }
  for (int k = 0; k < route->count; k++) {
    owns_leg *leg = &route->leg[k];
    const double end = leg->x + leg->steps * leg->dx;
    OWNS_TRY(owns_progress(system->context, (double)k / route->count));
    OWNS_TRY(sample_leg(system->context, &to, leg));
    before = after;
    if (scales->sheared && fabs(end - searched) * owns_scales_rate(scales, searched) > 0.03) {
      searched = end;
      OWNS_TRY(owns_discrete_find(system, scales, end, &after));
    }
    add_discrete(&to, &before, &after);
    add_discrete(&to, &after, &before);
    if (scales->sheared && scales->side[scales->fast].u >= scales->side[scales->fast].sound) {
      add_ladder(&to, &after, owns_scales_profile(scales, end));
    }
    if (k == 0 && !isnan(creal(inlet_alpha))) {
      add(&to, inlet_alpha, (int)scales->direction);
    }
  }
  return OWNS_OK;
}
