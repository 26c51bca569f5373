#include "modes/modes.h"

/* Upstream modes that ride the flow lie deeper than this, over their wavenumber. */
static const double shallow = 0.15;

static double spanwise_rate(const owns_system *system, int i) {
  return system->physics.beta * system->section.metric[i].span * system->mean[i].w.value;
}

static double sigma_at(const owns_system *system, double alpha, int i) {
  return creal(system->physics.omega) - alpha * system->mean[i].u.value - spanwise_rate(system, i);
}

owns_doppler owns_mode_doppler(const owns_system *system, owns_complex alpha) {
  const owns_mean_point *mean = system->mean;
  const double re = creal(alpha);
  int slow = 0, fast = 0;
  double least = INFINITY, most = -INFINITY;
  for (int i = 0; i < system->section.grid.points; i++) {
    slow = fabs(mean[i].u.value) < fabs(mean[slow].u.value) ? i : slow;
    fast = mean[i].u.value > mean[fast].u.value ? i : fast;
    least = -owns_larger(-sigma_at(system, re, i), -least);
    most = owns_larger(sigma_at(system, re, i), most);
  }
  const double range = mean[fast].u.value - mean[slow].u.value;
  if (!(range > 0)) {
    return (owns_doppler){.rides = re * sigma_at(system, 0, 0) > 0, .pitch = fabs(re)};
  }
  const double still = sigma_at(system, re, slow), fall = still - sigma_at(system, re, fast);
  double bulge = 0;
  for (int i = 0; i < system->section.grid.points; i++) {
    const double line = still - fall * (mean[i].u.value - mean[slow].u.value) / range;
    bulge = owns_larger(fabs(sigma_at(system, re, i) - line), bulge);
  }
  const double skew = (spanwise_rate(system, slow) - spanwise_rate(system, fast)) / range;
  /* A wave that grows fast need only be within its growth rate of having a critical layer. Without
   * skew that would add only waves whose crests go upstream. */
  const double reach = skew != 0 ? fmax(-cimag(alpha), 0) * range : 0;
  const bool critical = least < reach && most > -reach;
  return (owns_doppler){.rides = critical || sigma_at(system, 0, slow) * fall > 0,
                        .lead = still / fall,
                        .pitch = hypot(re - skew, skew),
                        .crossflow = bulge / fabs(fall)};
}

bool owns_mode_grows_slowly(const owns_system *system, owns_complex alpha) {
  const owns_doppler wave = owns_mode_doppler(system, alpha);
  return cimag(alpha) < 0 && wave.rides &&
         -cimag(alpha) < shallow * fmin(wave.pitch, fabs(creal(alpha)));
}
