/* Round jets: free layers whose core is a duct for sound, and which may swirl. */
#include "equations/source.h"
#include "plan/rules.h"

#include <stdlib.h>

/* The core's Mach numbers between which its trapped sound turns round as it slows; and that at
 * which, on the way down from above them, the sound has piled up. */
static const double turning_from = 0.75, turning_to = 1.15, piled_up = 1.05;
/* Of the exit's speed: the core has begun to slow. */
static const double slowed = 0.95;
/* ky^2 over k alpha, above which the duct's mode is too short for the instability to feed. */
static const double fed = 7;
/* In percent of a curve's peak, against the global solution. Only a forcing makes much of it. */
static const int trapped_error = 15, forced_trapped_error = 100;
/* Of u times the radius: at any less viscosity, piled-up sound would take too many steps to follow
 * to its end. It shows from within this factor of its last wavenumber. */
static const double least_viscosity = 2e-6, pile_reach = 3;
/* It is followed more closely than other weak waves, since it shows in u_max. */
static const double pile_margin = 2.7;

/* Streaks start from this middle part of the layer, this share of it wide. The spacing is a share
 * of their width, for as long as they move at this share of the layer's speed. */
enum { STREAKS = 4 };
static const double streak_span = 0.3, streak_width = 1. / 16, streak_spacing = 0.4;
static const double streak_speed = 0.05;
/* In a supersonic core, sawtooth waves at the axis would grow, and the faster the finer the grid.
 * They are damped at this share of the speed of sound, over about so many points. */
static const double axis_damping = 0.3, axis_points = 4;
/* Swirl can carry a jet's own waves round to Re alpha <= 0, where the far field's upstream sound
 * lies. No filter can part the two, and one that tried would be poor everywhere. They hardly share
 * a place in y, so the sound within this much of a wave is left to whatever the filter does. */
static const double swirl_room = 0.6;
/* The first zeros of J_0 and J_1. */
static const double bessel_zero[2] = {2.405, 3.832};

static double core_mach(const owns_scales *scales, const owns_mean_point *axis) {
  return scales->sheared ? axis->u.value * scales->flow->mach / sqrt(axis->T.value) : 0;
}

/* Where the speed has fallen to half. */
static double radius_of(const owns_profile *profile) {
  int i = 0;
  while (i < OWNS_PROFILE_POINTS - 1 &&
         profile->mean[i].u.value > (profile->u_max + profile->u_min) / 2) {
    i++;
  }
  return profile->y[i];
}

static bool starts_supersonic(const owns_scales *scales) {
  return core_mach(scales, scales->profile->mean) > 1;
}

/* The vorticity that the inlet's wave has rides the streamlines as a thin streak, which only
 * viscosity widens. At a low frequency it outlasts the wave. In a mixing layer a finer grid would
 * only admit short waves that the mean v carries in among the filter's poles. */
static void resolve_streaks(const owns_scales *scales, owns_spacing *spacing) {
  const owns_profile *inlet = scales->profile;
  const double spread = inlet->u_max - inlet->u_min, thickness = inlet->high - inlet->low;
  double y[STREAKS], width2[STREAKS];
  int lines = scales->direction > 0 ? STREAKS : 0; /* the outer ones are the first to stop */
  for (int line = 0; line < lines; line++) {
    y[line] = inlet->low + thickness * (0.5 + streak_span * (line / (STREAKS - 1.0) - 0.5));
    width2[line] = pow(streak_width * thickness, 2);
  }
  for (int k = 1; k < scales->count && lines > 0; k++) {
    const double dx = inlet[k].x - inlet[k - 1].x;
    owns_mean_point mean[STREAKS];
    scales->flow->kind->sample(scales->flow, inlet[k].x - dx / 2, true, lines, y, mean);
    for (int line = 0; line < lines; line++) {
      if (!(mean[line].u.value > streak_speed * spread)) {
        lines = line;
        break;
      }
      const double before = y[line], time = dx / mean[line].u.value;
      y[line] = fmax(before + time * mean[line].v.value, line > 0 ? y[line - 1] : inlet[k].low);
      width2[line] += 2 * time * owns_kinematic_viscosity(scales->problem, &mean[line]);
      owns_spacing_demand(spacing, fmin(before, y[line]), fmax(before, y[line]),
                          streak_spacing * sqrt(width2[line]));
    }
  }
}

static void damp(const owns_scales *scales, owns_system *system, double *speed, double *share) {
  owns_free_damp(scales, system, speed, share);
  for (int i = 0; i < system->section.grid.points && starts_supersonic(scales); i++) {
    speed[i] += axis_damping / scales->flow->mach * exp(-pow(i / axis_points, 2));
  }
}

/* Slow sound piles up ahead of the core's sonic point, until viscosity ends it at about
 * alpha^2 = 2 |du/dx| / nu. It shows if it is axisymmetric, or is the inlet's own mode. */
static void add_pile_up(const owns_cargo *cargo, double x, owns_range *waves) {
  const owns_scales *scales = cargo->scales;
  const owns_problem *problem = scales->problem;
  const double inlet_mach = core_mach(scales, scales->profile->mean), omega = problem->wave.omega;
  const bool from_inlet =
      fabs(omega / creal(cargo->inlet_alpha)) < scales->profile->u_max * (1 - 1 / inlet_mach);
  if (inlet_mach <= 1 || (problem->wave.m != 0 && !from_inlet)) {
    return;
  }
  owns_mean_point axis;
  scales->flow->kind->sample(scales->flow, x, true, 1, &(double){0}, &axis);
  const double mach = core_mach(scales, &axis);
  const double ky = bessel_zero[0] / radius_of(owns_scales_profile(scales, x));
  const double alpha = owns_duct_wavenumber(ky, omega * mach / axis.u.value, mach);
  const double nu = fmax(owns_kinematic_viscosity(problem, &axis),
                         least_viscosity * axis.u.value * radius_of(scales->profile));
  const double shortest = sqrt(2 * fabs(axis.u.dx) / nu);
  if (mach > 1 && alpha < pile_reach * shortest) {
    owns_range_widen(waves, pile_margin * fmin(alpha, shortest), false);
  }
}

static void add_waves(const owns_cargo *cargo, double x, owns_range *waves) {
  owns_free_add_waves(cargo, x, waves);
  add_pile_up(cargo, x, waves);
}

static void add_modes(owns_sampler *to) {
  const owns_scales *scales = to->scales;
  owns_free_add_jet_modes(to);
  to->room = scales->flow->has_w && scales->direction > 0 ? swirl_room : 0;
}

/* If the duct's first mode is cut on, it turns round as a near-sonic core slows. In a supersonic
 * core, axisymmetric sound also piles up where the core falls to Mach 1. */
static void review(owns_context *context, const owns_scales *scales) {
  const owns_problem *problem = scales->problem;
  const int m = abs(problem->wave.m);
  for (int n = 0; n < scales->count && m <= 1; n++) {
    const owns_profile *profile = &scales->profile[n];
    const double mach = core_mach(scales, profile->mean), ky = bessel_zero[m] / radius_of(profile);
    const double k = problem->wave.omega * mach / profile->u_max;
    const bool cut_on = k * k > ky * ky * (1 - mach * mach);
    const bool turns = cut_on && profile->u_max < slowed * scales->u_max && mach > turning_from &&
                       mach < turning_to && ky * ky < fed * k * scales->wavenumber;
    const bool piles =
        m == 0 && mach < piled_up && core_mach(scales, scales->profile->mean) > turning_to;
    if (turns || piles) {
      owns_warn(context, "trapped-modes",
                "sound trapped in the jet's core turns round or piles up from about x = %.3g, "
                "which no one-way march can follow; from there the curves may be off by up to %d%% "
                "of their peaks, whatever the estimate",
                profile->x, problem->forcing_count > 0 ? forced_trapped_error : trapped_error);
    }
  }
}

static const char *obstacle(const owns_scales *scales) {
  return scales->flow->has_w && scales->problem->wave.m != 0
             ? "At a low frequency, swirl can carry the wave in among the upstream ones, and no "
               "march can part them: use the global method"
             : NULL;
}

const owns_rules owns_jet_rules = {OWNS_FREE_RULES,
                                   .sheds_mach_waves = starts_supersonic,
                                   .resolve = resolve_streaks,
                                   .damp = damp,
                                   .add_waves = add_waves,
                                   .add_modes = add_modes,
                                   .review = review,
                                   .obstacle = obstacle};
