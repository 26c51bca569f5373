/* The whole local spectrum. With C taken at the centre b, so that its fast viscous modes drop out,
 * the eigenvalues of T(b)^-1 (i A - 2 b C) are 1 / (alpha - b). */
#include "modes/modes.h"

#include <lapacke.h>

static owns_status eigenvalues(owns_system *system, owns_complex centre, owns_eigenvalues *modes) {
  owns_context *context = system->context;
  const int size = (int)system->size;
  owns_complex *matrix;
  owns_band *band;
  OWNS_NEW(context, matrix, (size_t)size * (size_t)(size + 1));
  OWNS_TRY(owns_band_create(context, system->pencil, &band));
  OWNS_TRY(owns_band_factor(band, owns_blend_at(centre, 1)));
  owns_pencil_dense(system->pencil, (owns_blend){0, I, -2 * centre}, matrix);
  for (int column = 0; column < size; column++) {
    owns_band_solve(band, false, matrix + (ptrdiff_t)column * size);
  }
  OWNS_TRY(owns_progress(context, 0));
  if (LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', size, matrix, size, modes->alpha, NULL, 1, NULL,
                    1) != 0) {
    return OWNS_FAIL(context, OWNS_NUMERICAL, "the local spectrum did not converge");
  }
  modes->count = 0;
  for (int k = 0; k < size; k++) {
    if (cabs(modes->alpha[k] * centre) > OWNS_FINITE_MODE) {
      modes->alpha[modes->count++] = centre + 1 / modes->alpha[k];
    }
  }
  return OWNS_OK;
}

owns_status owns_modes_all(owns_system *system, owns_complex centre, owns_eigenvalues *modes) {
  owns_context *context = system->context;
  OWNS_NEW(context, modes->alpha, system->size);
  OWNS_NEW(context, modes->direction, system->size);
  OWNS_TRY(OWNS_SCOPED(context, eigenvalues(system, centre, modes)));
  return owns_modes_directions(system, modes->count, modes->alpha, modes->direction);
}
