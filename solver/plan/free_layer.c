/* Mixing layers. Their waves grow fast, shorten as the flow slows, and leave vorticity behind. */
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
}

const owns_rules owns_free_layer_rules = {OWNS_FREE_RULES, .damp = owns_free_damp,
                                          .add_waves = owns_free_add_waves};
