#include "plan/rules.h"

/* No wave is followed that is slower than these shares: of the inlet's speed, for the flow's own;
 * of the speed of sound, for sound against the stream; and of the stream's, for its slow sound. */
static const double slowest_flow = 0.1, slowest_sound = 0.25, slowest_mach_wave = 1. / 3;

void owns_range_widen(owns_range *waves, double alpha, bool strong) {
  waves->outer_low = fmin(waves->outer_low, alpha);
  waves->outer_high = fmax(waves->outer_high, alpha);
  if (strong) {
    waves->low = fmin(waves->low, alpha);
    waves->high = fmax(waves->high, alpha);
  }
}

owns_convection owns_convection_at(const owns_cargo *cargo, double x) {
  const owns_scales *scales = cargo->scales;
  const owns_profile *inlet = scales->profile, *here = owns_scales_profile(scales, x);
  const double own = scales->sense * (creal(cargo->inlet_alpha) - owns_wave_skew(scales, inlet));
  const double slowing = inlet->u_max / fmax(here->u_max, slowest_flow * inlet->u_max);
  return (owns_convection){.from_mode = !isnan(own),
                           .own = isnan(own) ? scales->wavenumber : own,
                           .slowing = slowing,
                           .convected = slowing * fabs(scales->omega) / inlet->u_max,
                           .skew = scales->sense * owns_wave_skew(scales, here),
                           .outer_skew = scales->sense * owns_skew(scales, here, here->u_max)};
}

/* Sound matters in its own right when it is forced or watched; else it only comes along. */
static void add_sound(const owns_cargo *cargo, int side, double direction, owns_range *waves) {
  const owns_scales *scales = cargo->scales;
  const owns_problem *problem = scales->problem;
  const owns_stream *stream = &scales->side[side];
  const double omega = scales->sense * owns_stream_omega(scales, stream);
  const double along = direction * stream->u, sound = stream->sound;
  const bool watched =
      cargo->domain->watched[side] != cargo->domain->source[side] || scales->spreading;
  const bool strong = isnan(creal(cargo->inlet_alpha)) || watched || problem->forcing_count;
  if (stream->open && fabs(along) < sound) {
    owns_range_widen(waves, direction * omega / fmax(along + sound, slowest_sound * sound), strong);
    owns_range_widen(waves, 0, strong && (problem->forcing_count || problem->observer_count));
  } else if (stream->open && along > 0) {
    const double slow = fmax(along - sound, slowest_mach_wave * along), k = fabs(omega) / sound;
    const double steep = slow * (along + sound) / (sound * sound); /* M^2 - 1 */
    const double oblique = strong * (hypot(k, sqrt(steep) * problem->wave.beta) - k) / steep;
    owns_range_widen(waves, omega / (along + sound) - oblique, strong);
    owns_range_widen(waves, omega / slow + oblique, strong);
  }
}

static owns_range find_waves(const owns_cargo *cargo, double x, double direction) {
  const owns_scales *scales = cargo->scales;
  owns_range waves = {NAN, NAN, NAN, NAN};
  const owns_cargo carried = {scales, cargo->domain,
                              direction == scales->direction ? cargo->inlet_alpha : NAN};
  if (scales->sheared && direction > 0 && scales->profile->u_max > 0) {
    if (x < scales->silenced) {
      scales->rules->add_waves(&carried, x, &waves);
    }
  } else {
    const bool convected = direction > 0 && scales->u_max > 0;
    owns_range_widen(&waves, scales->sense * creal(carried.inlet_alpha), true);
    owns_range_widen(&waves, convected ? fabs(scales->omega) / scales->u_max : NAN, true);
  }
  add_sound(cargo, 0, direction, &waves);
  add_sound(cargo, 1, direction, &waves);
  return waves;
}

owns_range owns_waves_at(const owns_cargo *cargo, double x, double direction) {
  owns_range waves = find_waves(cargo, x, direction);
  owns_range_widen(&waves, isnan(waves.low) ? 0 : NAN, true);
  return waves;
}

owns_range owns_band_at(const owns_cargo *cargo, double x) {
  const owns_scales *scales = cargo->scales;
  owns_range band = owns_waves_at(cargo, x, scales->direction);
  if (scales->two_way && !isnan(find_waves(cargo, x, -scales->direction).outer_low)) {
    const owns_range back = owns_waves_at(cargo, x, -scales->direction);
    owns_range_widen(&band, back.low, true);
    owns_range_widen(&band, back.high, true);
  }
  return band;
}

owns_range owns_sound_band(const owns_cargo *cargo) {
  owns_range sound = {NAN, NAN, NAN, NAN};
  for (int k = 0; k < 4; k++) {
    add_sound(cargo, k / 2, k % 2 ? -1 : 1, &sound);
  }
  return sound;
}
