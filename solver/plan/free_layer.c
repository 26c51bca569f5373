/* Mixing layers and plane jets. Their waves grow fast, shorten as the flow slows, and leave
 * vorticity behind. */
#include "equations/source.h"
#include "plan/rules.h"

/* A wave's speed, from the slow side's to the fast side's. */
static const double speed_share = 0.65;
/* The damping of sawtooth waves over the frequency: well below the waves' own growth. */
static const double damping = 0.2;
/* Where v is over this share of u, the fluid crosses cells faster than it moves along them. */
static const double crossing = 0.05;
/* The waves lie within this share of their typical wavenumber. */
static const double wavenumber_doubt = 0.1;
/* The strong waves shorten as this power of the flow's slowing. They have decayed before they can
 * follow it all the way, unless a forcing keeps them up. */
static const double lag = 0.6, forced_lag = 0.85;
/* Over a forcing's widths: the wavenumbers that the steps allow for, across a core and along it.
 * Any beyond the last, over the layer's half-width, are left to refinement. */
static const double forced_ky = 4, forced_alpha = 6, shortest_forced = 50;

/* Damped downstream modes run out along this angle, in half circles, or beyond the second where the
 * duct's own are known. They start from this share of the upstream sound's wavenumber, by steps of
 * the next, and count for the last. */
static const double damped_angle = 0.85, two_way_angle = 0.75;
static const double damped_start = 0.3, ray_step = 0.1, damped_share = 0.1;
/* Of the range of u: a plane jet outruns both its streams by more than this. */
static const double least_excess = 0.1;

double owns_free_wave_speed(const owns_scales *scales) {
  return speed_share * scales->profile->u_max + (1 - speed_share) * fmax(scales->profile->u_min, 0);
}

/* It is unstable to the whole shear in w. */
double owns_free_skew_spread(const owns_scales *scales, const owns_profile *profile) {
  return fabs(owns_wave_skew(scales, profile));
}

/* At the layer's edge the mean v outruns u, and needs the damping of an upwind difference. */
void owns_free_damp(const owns_scales *scales, owns_system *system, double *speed, double *share) {
  const int points = system->section.grid.points;
  for (int k = 0; k < scales->count && !scales->flow->parallel; k += 2) {
    owns_system_sample(system, scales->profile[k].x, 0, points);
    for (int i = 0; i < points; i++) {
      const owns_mean_point *mean = &system->mean[i];
      speed[i] = fmax(speed[i], fabs(mean->v.value) - crossing * fabs(mean->u.value));
    }
  }
  for (int i = 0; i < points; i++) {
    share[i] = damping;
  }
}

double owns_duct_wavenumber(double ky, double k, double mach) {
  return (k * mach + sqrt(k * k + (mach * mach - 1) * ky * ky)) / (mach * mach - 1);
}

/* From the middle of a jet to where its speed has fallen to half. */
static double half_width(const owns_scales *scales) {
  const owns_profile *inlet = scales->profile;
  int i = OWNS_PROFILE_POINTS - 1;
  while (i > 0 && inlet->mean[i].u.value < (inlet->u_max + inlet->u_min) / 2) {
    i--;
  }
  return inlet->y[i] - (scales->side[0].open ? (inlet->low + inlet->high) / 2 : 0);
}

/* A forcing fills a supersonic core with sound as short as itself, which lasts as long as the core.
 */
static void add_forced_sound(const owns_scales *scales, double x, owns_range *waves) {
  const owns_problem *problem = scales->problem;
  const owns_mean_point *core = owns_profile_fastest(owns_scales_profile(scales, x));
  const double slowness = scales->flow->mach / sqrt(core->T.value), mach = core->u.value * slowness;
  const bool ducted = mach > 1 && scales->side[scales->fast].u < scales->side[scales->fast].sound;
  for (size_t n = 0; n < problem->forcing_count && ducted; n++) {
    const owns_forcing_extent extent = owns_forcing_measure(&problem->forcing[n]);
    const double alpha =
        fmin(owns_duct_wavenumber(forced_ky / extent.dy, problem->wave.omega * slowness, mach),
             fmin(forced_alpha / extent.dx, shortest_forced / half_width(scales)));
    if (x > extent.box.x_min) {
      owns_range_widen(waves, alpha, false);
      owns_range_widen(waves, -alpha, false);
    }
  }
}

void owns_free_add_waves(const owns_cargo *cargo, double x, owns_range *waves) {
  const owns_convection here = owns_convection_at(cargo, x);
  const double typical = fmax(here.own, cargo->scales->wavenumber), most = 1 + wavenumber_doubt;
  const double shortening = pow(here.slowing, cargo->scales->forced ? forced_lag : lag);
  owns_range_widen(waves, here.skew + here.own, true);
  owns_range_widen(waves, here.skew + (1 - wavenumber_doubt) * typical, true);
  owns_range_widen(waves, here.skew + most * typical * shortening, true);
  owns_range_widen(waves, here.skew + typical * here.slowing, false);
  owns_range_widen(waves, here.outer_skew + most * here.convected, here.slowing > most);
  owns_range_widen(waves, here.outer_skew + here.convected / here.slowing, !here.from_mode);
  add_forced_sound(cargo->scales, x, waves);
}

/* A spreading jet has damped downstream modes with Re alpha < 0: vorticity carried across by the
 * mean v, and sound trapped in the core. Near the real axis that sound goes both ways, and turns
 * round as the core changes. Two ways, each step sorts it (march/duct.h); one way, all is removed.
 */
void owns_free_add_jet_modes(owns_sampler *to) {
  const owns_scales *scales = to->scales;
  const owns_stream *stream = &scales->side[scales->fast];
  if (stream->u < stream->sound && !scales->steady) {
    const double k = scales->frequency / (stream->sound - stream->u);
    const double angle = scales->two_way ? two_way_angle : damped_angle;
    const owns_complex along = owns_oriented(scales, cexp(I * OWNS_PI * angle));
    owns_sampler faint = *to;
    faint.share = damped_share;
    owns_sample_ray(&faint, damped_start * k * along, along, ray_step * k, OWNS_DOWNSTREAM);
    if (!scales->two_way) {
      owns_sample_ray(to, -scales->sense * k, -scales->sense, ray_step * k, OWNS_UPSTREAM);
    }
  }
}

static void add_modes(owns_sampler *to) {
  const owns_scales *scales = to->scales;
  const double excess = scales->profile->u_max - scales->side[scales->fast].u;
  if (scales->sheared && scales->two_way && excess > least_excess * scales->profile->spread) {
    owns_free_add_jet_modes(to);
  }
}

const owns_rules owns_free_layer_rules = {OWNS_FREE_RULES, .damp = owns_free_damp,
                                          .add_waves = owns_free_add_waves, .add_modes = add_modes};
