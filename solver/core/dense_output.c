#include "core/context.h"

/* Lagrange interpolation of the envelope q exp(-i phase) and of the phase, over the nearest
 * stations. The stations may ascend or descend. */
size_t owns_dense_weights(size_t stations, const double *x, const double *phase, double at,
                          size_t *first, owns_complex weight[OWNS_DENSE_WIDTH]) {
  const size_t width = stations < OWNS_DENSE_WIDTH ? stations : OWNS_DENSE_WIDTH;
  *first = 0;
  if (width == 0) {
    return 0;
  }
  const double direction = x[stations - 1] < x[0] ? -1 : 1;
  size_t low = 0, high = stations - 1;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    *(direction * (at - x[middle]) >= 0 ? &low : &high) = middle;
  }
  size_t start = high > width / 2 ? high - width / 2 : 0;
  if (start > stations - width) {
    start = stations - width;
  }

  double basis[OWNS_DENSE_WIDTH], phase_at = 0;
  for (size_t k = 0; k < width; k++) {
    basis[k] = 1;
    for (size_t j = 0; j < width; j++) {
      if (j != k) {
        basis[k] *= (at - x[start + j]) / (x[start + k] - x[start + j]);
      }
    }
    phase_at += basis[k] * phase[start + k];
  }
  for (size_t k = 0; k < width; k++) {
    weight[k] = basis[k] * cexp(I * (phase_at - phase[start + k]));
  }
  *first = start;
  return width;
}
