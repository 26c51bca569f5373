/* Where two modes meet, alpha goes as sqrt(omega - omega_0), so alpha' / 2 alpha'' = omega_0 -
 * omega. Each estimate is made again from most of the way to the last. */
#include "modes/modes.h"

enum { APPROACHES = 4 };

/* Shares of omega: the step of the differences, a meeting too damped to matter, and one that is
 * near enough for the estimate to hold. */
static const double nudge_share = 0.002, most_damping = 0.3, near_enough = 0.05;

static owns_status refine_at(owns_system *system, owns_complex omega, owns_complex *alpha,
                             owns_complex *q) {
  owns_system_tune(system, omega);
  return owns_mode_refine(system, alpha, q);
}

static owns_status approach(owns_system *system, owns_complex alpha, owns_complex *q,
                            owns_complex *meeting) {
  const owns_complex start = system->physics.omega;
  const double size = cabs(start);
  owns_complex omega = start;
  for (int k = 0; k < APPROACHES; k++) {
    const double nudge = nudge_share * size;
    owns_complex below = alpha, above = alpha;
    OWNS_TRY(refine_at(system, omega - nudge, &below, q));
    OWNS_TRY(refine_at(system, omega + nudge, &above, q));
    const owns_complex offset = nudge * (above - below) / (4 * (above - 2 * alpha + below));
    if (!(cabs(omega + offset - start) < size && cimag(omega + offset) > -most_damping * size)) {
      return OWNS_OK;
    }
    if (cabs(offset) < near_enough * size) {
      *meeting = omega + offset;
      return OWNS_OK;
    }
    /* Three quarters of the way in omega is half of the way in alpha. */
    omega += 3 * offset / 4;
    alpha += offset * (above - below) / (2 * nudge);
    OWNS_TRY(refine_at(system, omega, &alpha, q));
  }
  return OWNS_OK;
}

owns_status owns_mode_pinch(owns_system *system, owns_complex alpha, owns_complex *q,
                            owns_complex *meeting) {
  const owns_complex omega = system->physics.omega;
  *meeting = NAN;
  const owns_status status = approach(system, alpha, q, meeting);
  owns_system_tune(system, omega);
  return owns_allow_numerical(status);
}
