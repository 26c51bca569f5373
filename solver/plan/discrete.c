
#include "plan/rules.h"

enum { SHIFTS = 24, WAVE_SHIFTS = 6 };

/* The ratio of one wave shift to the next. The spiral runs between these multiples of the waves'
 * scale and the layer's, and between these angles below the real axis, in half circles. */
static const double wave_ratio = 1.17, spiral_from = 0.3, spiral_to = 6;
static const double first_angle = 0.3, last_angle = 0.9;
/* A known mode is sought again this share of its depth away, or of its size if that is more. */
static const double depth_radius = 0.3, size_radius = 0.01;
/* Over an estimate's depth: the residual of one that is worth a look, and of one that is sure. */
static const double rough = 0.6, sure = 0.02;
/* A subsonic far field's own modes lie within this slope of the imaginary axis, below this multiple
 * of beta. Beside a free layer they crowd the third quadrant as far as the last slope. */
static const double far_field_slope = 0.15, far_field_start = 1.1, crowded_slope = 0.3;

/* A few shifts under the travelling waves, and a spiral of them through the lower half plane from
 * the scale of those waves to that of the layer. */
static void place_shifts(const owns_scales *scales, const owns_profile *profile, double thickness,
                         owns_complex *shift) {
  const double skew = owns_wave_skew(scales, profile);
  const double wave = hypot(scales->wavenumber, scales->rules->skew_spread(scales, profile));
  const double origin = scales->sense * skew + scales->wavenumber - wave;
  for (int j = 0; j < WAVE_SHIFTS; j++) {
    const double depth = scales->rules->survey_depth[j % 2];
    shift[j] = origin + wave * pow(wave_ratio, j - (WAVE_SHIFTS - 1) / 2.0) * CMPLX(1, -depth) /
                            hypot(1, depth);
  }
  const double inner = spiral_from * fmin(wave, 1 / thickness);
  const double outer = spiral_to * fmax(wave, 1 / thickness);
  for (int j = 0; j < SHIFTS - WAVE_SHIFTS; j++) {
    const double radius = inner * pow(outer / inner, j / (SHIFTS - WAVE_SHIFTS - 1.0));
    const double turn = fmod(OWNS_GOLDEN_ANGLE / (2 * OWNS_PI) * j, 1);
    shift[WAVE_SHIFTS + j] =
        radius * cexp(-I * OWNS_PI * (first_angle + (last_angle - first_angle) * turn));
  }
  for (int j = 0; j < SHIFTS; j++) {
    shift[j] = owns_oriented(scales, shift[j]);
  }
}

/* The strongest instability and the shallowest upstream mode matter most, and have moved little. */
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
      const double radius = fmax(depth_radius * fabs(cimag(best)), size_radius * cabs(best));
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
  const bool in_far_field = is_subsonic(scales) && fabs(creal(alpha)) < far_field_slope * depth &&
                            depth > far_field_start * fabs(scales->problem->wave.beta);
  return residual <= rough * depth && !in_far_field;
}

/* A rough estimate may be a resonance of the layer and no mode at all; Newton's method tells.
 * Among a far field's modes it would find one of those, so there only a sure estimate counts. */
static owns_status confirm(owns_system *system, const owns_scales *scales, double residual,
                           owns_complex *alpha, owns_complex *shape, bool *real) {
  const double depth = -cimag(*alpha), re = scales->sense * creal(*alpha);
  if (is_subsonic(scales) && scales->flow->frame.below != OWNS_BOUNDARY_WALL && re < 0 &&
      !owns_mode_doppler(system, *alpha).rides) {
    *real = residual < sure * depth && re < -crowded_slope * depth;
    return OWNS_OK;
  }
  const owns_status status = owns_mode_approach(system, alpha, shape);
  *real = status == OWNS_OK && cimag(*alpha) < 0;
  return owns_allow_numerical(status);
}

owns_status owns_discrete_find(owns_system *system, const owns_scales *scales, double x,
                               owns_discrete *modes) {
  double low, high;
  scales->flow->kind->layer(scales->flow, x, &low, &high);
  owns_complex shift[SHIFTS], *shapes;
  place_shifts(scales, owns_scales_profile(scales, x), high - low, shift);
  revisit(modes, shift);
  owns_system_freeze(system, x, OWNS_SPREADING);
  const int size = (int)system->size;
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
    if (!real || (!rides && -cimag(alpha) < sure * cabs(alpha))) {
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
