#include "plan/discrete.h"

#include "modes/search.h"

#include <math.h>

enum { SHIFTS = 24, WAVE_SHIFTS = 6 };

/* A few shifts under the travelling waves, and a spiral of them through the lower half plane from
 * the scale of those waves to that of the layer. */
static void place_shifts(const owns_scales *scales, double thickness, owns_complex *shift) {
  const double wave = scales->wavenumber;
  const bool wall = scales->flow->geometry == OWNS_GEOMETRY_WALL;
  for (int j = 0; j < WAVE_SHIFTS; j++) {
    const double depth = (wall ? 0.08 : 0.25) * (j % 2 ? 2.5 : 1);
    shift[j] = wave * pow(1.17, j - 2.5) * CMPLX(1, -depth);
  }
  const double inner = 0.3 * fmin(wave, 1 / thickness), outer = fmax(6 * wave, 6 / thickness);
  for (int j = 0; j < SHIFTS - WAVE_SHIFTS; j++) {
    const double radius = inner * pow(outer / inner, j / (SHIFTS - WAVE_SHIFTS - 1.0));
    const double turn = fmod(0.382 * j, 1);
    shift[WAVE_SHIFTS + j] = radius * cexp(-I * OWNS_PI * (0.3 + 0.6 * turn));
  }
}

owns_status owns_discrete_find(owns_system *system, const owns_scales *scales, double x,
                               owns_discrete *modes) {
  double low, high;
  scales->flow->kind->layer(scales->flow, x, &low, &high);
  owns_complex shift[SHIFTS];
  place_shifts(scales, high - low, shift);
  owns_system_freeze(system, x, OWNS_SPREADING);
  owns_ritz ritz;
  const double bottom = scales->side[0].open ? low : scales->flow->wall;
  OWNS_TRY(owns_modes_search(system, SHIFTS, shift, bottom, high, &ritz, NULL));

  modes->count = 0;
  for (int k = 0; k < ritz.count; k++) {
    const owns_complex alpha = ritz.alpha[k];
    const double depth = -cimag(alpha), re = creal(alpha);
    const bool travelling = re > 0 && depth < 0.15 * re;
    if (ritz.residual[k] > 0.3 * depth || (!travelling && depth < 0.02 * cabs(alpha))) {
      continue;
    }
    int direction = travelling ? 1 : -1;
    if (!travelling && depth < 3 * re) {
      OWNS_TRY(owns_modes_directions(system, 1, &alpha, &direction));
    }
    modes->alpha[modes->count] = alpha;
    modes->direction[modes->count++] = direction;
  }
  return OWNS_OK;
}
