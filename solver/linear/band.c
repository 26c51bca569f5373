/* Band LU with partial pivoting, by LAPACK. */
#include "linear/backend.h"

/* The band is widest at the closures, so the columns near the two ends decide it. */
static void measure(owns_band *band) {
  const int size = band->pencil->size, end = OWNS_CLOSURE_ROWS * band->pencil->block;
  for (int k = 0; k < 2 * end; k++) {
    const int column = k < end ? k : size - 1 - (k - end);
    owns_column entries;
    owns_pencil_column(band->pencil, owns_blend_at(0, 1), column, &entries);
    for (int entry = 0; entry < entries.count; entry++) {
      const int below = entries.row[entry] - column;
      band->lower = below > band->lower ? below : band->lower;
      band->upper = -below > band->upper ? -below : band->upper;
    }
  }
  band->height = 2 * band->lower + band->upper + 1;
}

owns_status owns_band_create(owns_context *context, const owns_pencil *pencil, owns_band **band) {
  OWNS_NEW(context, *band, 1);
  **band = (owns_band){.context = context, .pencil = pencil};
  measure(*band);
  OWNS_NEW(context, (*band)->matrix, (size_t)(*band)->height * (size_t)(pencil->size + 1));
  OWNS_NEW(context, (*band)->pivots, pencil->size);
  OWNS_NEW(context, (*band)->vector, pencil->size);
  return OWNS_OK;
}

void owns_band_fill(owns_band *band, owns_blend blend) {
  for (int column = 0; column < band->pencil->size; column++) {
    owns_column entries;
    owns_pencil_column(band->pencil, blend, column, &entries);
    owns_complex *stored = band->matrix + (size_t)column * (size_t)band->height;
    memset(stored, 0, (size_t)band->height * sizeof *stored);
    for (int k = 0; k < entries.count; k++) {
      stored[band->lower + band->upper + entries.row[k] - column] = entries.value[k];
    }
  }
}

owns_status owns_band_factor(owns_band *band, owns_blend blend) {
  const int size = band->pencil->size;
  owns_band_fill(band, blend);
  if (LAPACKE_zgbtrf_work(LAPACK_COL_MAJOR, size, size, band->lower, band->upper, band->matrix,
                          band->height, band->pivots) != 0) {
    return OWNS_FAIL(band->context, OWNS_NUMERICAL, "the equations at a station are singular");
  }
  return OWNS_OK;
}

void owns_band_solve(const owns_band *band, bool adjoint, owns_complex *vector) {
  const int size = band->pencil->size;
  LAPACKE_zgbtrs_work(LAPACK_COL_MAJOR, adjoint ? 'C' : 'N', size, band->lower, band->upper, 1,
                      band->matrix, band->height, band->pivots, vector, size);
}

owns_status owns_band_solve_shift(owns_band *band, const owns_batch *batch, int j) {
  OWNS_TRY(owns_band_factor(band, owns_blend_at(batch->shift[j], 1)));
  owns_batch_gather(batch, j, band->pencil->size, band->vector);
  owns_band_solve(band, batch->adjoint, band->vector);
  owns_batch_scatter(batch, j, band->pencil->size, band->vector);
  return OWNS_OK;
}

static owns_status solve(owns_linear *linear, const owns_batch *batch) {
  for (int j = 0; j < batch->shifts; j++) {
    OWNS_TRY(owns_band_solve_shift(linear->state, batch, j));
  }
  return OWNS_OK;
}

owns_status owns_linear_init_band(owns_linear *linear) {
  owns_band *band = NULL;
  OWNS_TRY(owns_band_create(linear->context, linear->pencil, &band));
  linear->name = "band";
  linear->state = band;
  linear->solve = solve;
  return OWNS_OK;
}
