#include "plan/discrete.h"

#include "modes/doppler.h"
#include "modes/search.h"

#include <math.h>

enum { SHIFTS = 24, WAVE_SHIFTS = 6 };

/* A few shifts under the travelling waves, and a spiral of them through the lower half plane from
 * the scale of those waves to that of the layer. */
static void place_shifts(const owns_scales *scales, const owns_profile *profile, double thickness,
                         owns_complex *shift) {
  const double skew = owns_wave_skew(scales, profile);
  const double wave = hypot(scales->wavenumber, owns_skew_spread(scales, profile));
  const double origin = scales->sense * skew + scales->wavenumber - wave;
  const bool wall = scales->flow->geometry == OWNS_GEOMETRY_WALL;
  for (int j = 0; j < WAVE_SHIFTS; j++) {
    const double depth = j % 2 ? (wall ? 0.2 : 0.9) : (wall ? 0.08 : 0.25);
    shift[j] = origin + wave * pow(1.17, j - 2.5) * CMPLX(1, -depth) / hypot(1, depth);
  }
  const double inner = 0.3 * fmin(wave, 1 / thickness), outer = fmax(6 * wave, 6 / thickness);
  for (int j = 0; j < SHIFTS - WAVE_SHIFTS; j++) {
    const double radius = inner * pow(outer / inner, j / (SHIFTS - WAVE_SHIFTS - 1.0));
    const double turn = fmod(0.382 * j, 1);
    shift[WAVE_SHIFTS + j] = radius * cexp(-I * OWNS_PI * (0.3 + 0.6 * turn));
  }
  for (int j = 0; j < SHIFTS; j++) {
    shift[j] = owns_oriented(scales, shift[j]);
  }
}

/* The strongest instability and the shallowest upstream mode matter most, and have not moved far.
 */
static void revisit(const owns_discrete *known, owns_complex *shift) {
  for (int side = 0; side < 2; side++) {
    owns_complex best = NAN;
    for (int k = 0; k < known->count; k++) {
      const owns_complex alpha = known->alpha[k];
      const bool better = side ? cimag(alpha) > cimag(best) : cimag(alpha) < cimag(best);
      best =
          known->direction[k] == (side ? -1 : 1) && (better || isnan(creal(best))) ? alpha : best;
    }
    for (int j = 0; j < 2 && !isnan(creal(best)); j++) {
      const double radius = fmax(0.3 * fabs(cimag(best)), 0.01 * cabs(best));
      shift[side ? SHIFTS - 1 - 2 * j : WAVE_SHIFTS - 1 - 4 * j] =
          best + radius * (j ? CMPLX(1, 0.5) : CMPLX(-0.5, -1));
    }
  }
}

static bool is_subsonic(const owns_scales *scales) {
  return scales->side[scales->fast].u < scales->side[scales->fast].sound;
}

/* A subsonic far field's own modes are sampled already. */
static bool is_candidate(const void *user, owns_complex alpha, double residual) {
  const owns_scales *scales = user;
  const double depth = -cimag(alpha);
  const bool in_far_field = is_subsonic(scales) && fabs(creal(alpha)) < 0.15 * depth &&
                            depth > 1.1 * fabs(scales->problem->wave.beta);
  return residual <= 0.6 * depth && !in_far_field;
}

/* A rough estimate may be a resonance of the layer and no mode at all; Newton's method tells.
 * Beside a free layer, a subsonic far field's modes fence off the whole third quadrant. */
static owns_status confirm(owns_system *system, const owns_scales *scales, double residual,
                           owns_complex *alpha, owns_complex *shape, bool *real) {
  const double depth = -cimag(*alpha), re = scales->sense * creal(*alpha);
  if (is_subsonic(scales) && scales->flow->geometry != OWNS_GEOMETRY_WALL && re < 0 &&
      !owns_mode_doppler(system, *alpha).rides) {
    *real = residual < 0.02 * depth && re < -0.3 * depth;
    return OWNS_OK;
  }
  const owns_status status = owns_mode_approach(system, alpha, shape);
  *real = status == OWNS_OK && cimag(*alpha) < 0;
  return owns_allow_numerical(status);
}

static owns_status find(owns_system *system, const owns_scales *scales, double x,
                        owns_discrete *modes) {
  double low, high;
  scales->flow->kind->layer(scales->flow, x, &low, &high);
  owns_complex shift[SHIFTS], *shapes;
  place_shifts(scales, owns_scales_profile(scales, x), high - low, shift);
  revisit(modes, shift);
  owns_system_freeze(system, x, OWNS_SPREADING);
  const int size = system->pencil.size;
  OWNS_NEW(system->context, shapes, SHIFTS * size);
  owns_ritz ritz;
  const double bottom = scales->side[0].open ? low : scales->flow->wall;
  OWNS_TRY(owns_modes_search(
      system, &(owns_search){SHIFTS, shift, bottom, high, is_candidate, scales}, &ritz, shapes));

  modes->count = 0;
  for (int k = 0; k < ritz.count; k++) {
    owns_complex alpha = ritz.alpha[k];
    bool real;
    OWNS_TRY(
        confirm(system, scales, ritz.residual[k], &alpha, shapes + (ptrdiff_t)k * size, &real));
    const bool rides = owns_mode_doppler(system, alpha).rides;
    if (!real || (!rides && -cimag(alpha) < 0.02 * cabs(alpha))) {
      continue;
    }
    int direction = rides ? 1 : -1;
    if (rides && !owns_mode_grows_slowly(system, alpha)) {
      OWNS_TRY(owns_modes_directions(system, 1, &alpha, &direction));
    }
    modes->alpha[modes->count] = alpha;
    modes->direction[modes->count++] = direction;
  }
  return OWNS_OK;
}

owns_status owns_discrete_find(owns_system *system, const owns_scales *scales, double x,
                               owns_discrete *modes) {
  return OWNS_SCOPED(system->context, find(system, scales, x, modes));
}
