/* Boundary layers. Their waves are slow to grow, keep one shape, and below Mach 1 are silent. */
#include "plan/rules.h"

/* Of the stream's speed: a third over a slow wall, rising with Mach number to most of it. */
static const double slow_speed = 0.33, speed_per_mach = 0.13, hypersonic_speed = 0.9;
/* Over the crossflow's skew: the wavenumbers at which it is unstable. */
static const double crossflow_range = 3;
/* The first spacing, over the thickness of the Stokes layer or the critical layer. */
static const double wall_spacing = 0.1;
/* The waves grow too slowly to bear much damping within the layer. Its share of the frequency
 * starts to rise, with the square of the height, at the layer's edge. */
static const double inner_damping = 0.05, damping_rise = 0.2;
/* A wave's wavenumber changes along the march by up to this share. */
static const double wavenumber_doubt = 0.1;

/* The wall's own modes start from this multiple of c / nu, and go further on finer grids. */
static const double wall_size = 0.7;

static double wave_speed(const owns_scales *scales) {
  return scales->profile->u_max *
         fmin(hypersonic_speed, slow_speed + speed_per_mach * scales->flow->mach);
}

/* 0 unless the streamlines turn across the layer. */
static double crossflow_skew(const owns_scales *scales, const owns_profile *profile) {
  return owns_wave_skew(scales, profile) - owns_skew(scales, profile, profile->u_max);
}

static double skew_spread(const owns_scales *scales, const owns_profile *profile) {
  return crossflow_range * fabs(crossflow_skew(scales, profile));
}

static void resolve_wall(const owns_scales *scales, owns_spacing *spacing) {
  for (const owns_profile *at = scales->profile; at < scales->profile + scales->count; at++) {
    const double nu = owns_kinematic_viscosity(scales->problem, at->mean);
    const double thinnest =
        fmin(sqrt(2 * nu / scales->frequency), owns_critical_layer(scales, at->mean));
    owns_spacing_demand(spacing, at->y[0], at->y[0],
                        fmin(owns_layer_spacing(scales, at, 0) / 2, wall_spacing * thinnest));
  }
}

static void damp(const owns_scales *scales, owns_system *system, double *speed, double *share) {
  const owns_grid *grid = &system->section.grid;
  for (int i = 0; i < grid->points; i++) {
    const double height = (grid->y[i] - scales->low) / (scales->high - scales->low);
    speed[i] = 0;
    share[i] = fmin(inner_damping + fmax(damping_rise * (height * height - 1), 0), 1);
  }
}

static void add_waves(const owns_cargo *cargo, double x, owns_range *waves) {
  const owns_convection here = owns_convection_at(cargo, x);
  const double own = here.own * here.slowing;
  const double doubt = wavenumber_doubt * fabs(own) + fabs(here.skew - here.outer_skew) / 2;
  owns_range_widen(waves, here.skew + own - doubt, true);
  owns_range_widen(waves, here.skew + own + doubt, true);
  owns_range_widen(waves, here.outer_skew + (1 + wavenumber_doubt) * here.convected, false);
  owns_range_widen(waves, here.outer_skew + here.convected, !here.from_mode);
}

/* Nothing carries the density at the wall. It and the viscous stress of the fluid next to it make a
 * pair of very short modes, which decide the wall's pressure under a forcing. */
static void add_modes(owns_sampler *to) {
  const owns_scales *scales = to->scales;
  const owns_mean_point *wall = scales->profile->mean;
  const double nu = owns_kinematic_viscosity(scales->problem, wall);
  if (!scales->problem->numerics.viscous_x || !(nu > 0)) {
    return;
  }
  const double size = wall_size * sqrt(wall->T.value) / (scales->flow->mach * nu);
  to->spectrum->wall_mode = size * CMPLX(scales->sense, -1);
}

const owns_rules owns_wall_layer_rules = {.wave_speed = wave_speed,
                                          .skew_spread = skew_spread,
                                          .inlet_depth = {-0.01, 0.03, -0.04, 0.1},
                                          .survey_depth = {0.08, 0.2},
                                          .slowest_carrier = -INFINITY,
                                          .resolve = resolve_wall,
                                          .damp = damp,
                                          .add_waves = add_waves,
                                          .add_modes = add_modes};
