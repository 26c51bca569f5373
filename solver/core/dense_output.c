#include "core/context.h"

#include <math.h>

/* Lagrange interpolation of the envelope q exp(-i carrier x) over the nearest stations, which may
 * ascend or descend. The carrier is the phase's slope at the point: the phase itself has corners.
 */
size_t owns_dense_weights(size_t stations, const double *x, const double *phase, double at,
                          size_t *first, owns_complex weight[OWNS_DENSE_WIDTH]) {
  *first = 0;
  if (stations == 0) {
    return 0;
  }
  const double direction = x[stations - 1] < x[0] ? -1 : 1;
  size_t low = 0, high = stations - 1;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    *(direction * (at - x[middle]) >= 0 ? &low : &high) = middle;
  }
  const double carrier = high > low ? (phase[high] - phase[low]) / (x[high] - x[low]) : 0;
  /* Stations much closer together than these two would pass on their noise, amplified. */
  const double least = fabs(x[high] - x[low]) / 3;
  while (high - low + 1 < OWNS_DENSE_WIDTH) {
    const bool below = low > 0 && fabs(x[low] - x[low - 1]) > least;
    const bool above = high + 1 < stations && fabs(x[high + 1] - x[high]) > least;
    if (!below && !above) {
      break;
    }
    const bool downwards = below && (!above || (high - low) % 2 == 1);
    low -= downwards;
    high += !downwards;
  }
  const size_t start = low, width = high - low + 1;

  for (size_t k = 0; k < width; k++) {
    double basis = 1;
    for (size_t j = 0; j < width; j++) {
      if (j != k) {
        basis *= (at - x[start + j]) / (x[start + k] - x[start + j]);
      }
    }
    weight[k] = basis * cexp(I * carrier * (at - x[start + k]));
  }
  *first = start;
  return width;
}
