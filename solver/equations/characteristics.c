#include "equations/observe.h"

/* Over the speed of sound: a wave any slower is standing, but for rounding. */
static const double standing = 1e-9;

owns_characteristic owns_characteristic_at(const owns_system *system, size_t row) {
  const owns_unknown at = system->unknown[row];
  owns_characteristic wave = {0};
  for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
    wave.row[variable] = owns_pencil_row(system->pencil, at.point, variable);
  }
  wave.left[at.variable] = wave.right[at.variable] = 1;
  if (owns_section_holds(&system->section, at.point, OWNS_U)) {
    return wave;
  }
  const owns_mean_point *mean = &system->mean[at.point];
  const double gamma = system->physics.gas.gamma;
  const double sound = sqrt(mean->T.value) / system->physics.mach;
  const double sign = at.variable == OWNS_RHO ? 1 : at.variable == OWNS_U ? -1 : 0;
  const double speed = mean->u.value + sign * sound;
  wave.speed = fabs(speed) > standing * sound ? speed : 0;
  if (sign != 0) { /* p / (rho c) +- u */
    wave.left[OWNS_RHO] = wave.left[OWNS_T] = sound / gamma;
    wave.left[OWNS_U] = sign;
    wave.right[OWNS_RHO] = 1 / (2 * sound);
    wave.right[OWNS_U] = sign / 2;
    wave.right[OWNS_T] = (gamma - 1) / (2 * sound);
  } else if (at.variable == OWNS_T) { /* T' / T - (gamma - 1) rho' / rho */
    wave.left[OWNS_RHO] = 1 - gamma;
    wave.right[OWNS_RHO] = -1 / gamma;
    wave.right[OWNS_T] = 1 / gamma;
  }
  return wave;
}

owns_complex owns_characteristic_amplitude(const owns_characteristic *wave, const owns_complex *q) {
  owns_complex sum = 0;
  for (int k = 0; k < OWNS_UNKNOWNS; k++) {
    sum += wave->row[k] < 0 ? 0 : wave->left[k] * q[wave->row[k]];
  }
  return sum;
}
