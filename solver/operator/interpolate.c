#include "operator/interpolate.h"

#include <math.h>

/* y of point i, which may be a mirror image across the axis. */
static double place(const owns_grid *grid, int i) { return i < 0 ? -grid->y[-1 - i] : grid->y[i]; }

owns_taps owns_taps_at(const owns_grid *grid, double y) {
  int low = -1, high = grid->points - 1;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    *(grid->y[middle] < y ? &low : &high) = middle;
  }
  int start = high - OWNS_TAPS / 2;
  start = start > grid->points - OWNS_TAPS ? grid->points - OWNS_TAPS : start;
  start = start < 0 && grid->geometry != OWNS_GEOMETRY_AXISYMMETRIC ? 0 : start;

  owns_taps taps = {.first = start < 0 ? 0 : start};
  for (int i = start; i < start + OWNS_TAPS; i++) {
    double above = 1, below = 1;
    for (int j = start; j < start + OWNS_TAPS; j++) {
      above *= j == i ? 1 : y - place(grid, j);
      below *= j == i ? 1 : place(grid, i) - place(grid, j);
    }
    const int tap = (i < 0 ? -1 - i : i) - taps.first;
    taps.even[tap] += above / below;
    taps.odd[tap] += (i < 0 ? -above : above) / below;
  }
  return taps;
}

owns_complex owns_taps_apply(const owns_taps *taps, bool odd, const owns_complex *values,
                             int stride) {
  owns_complex sum = 0;
  for (int k = 0; k < OWNS_TAPS; k++) {
    sum += (odd ? taps->odd : taps->even)[k] * values[(taps->first + k) * stride];
  }
  return sum;
}

/* The top of the parabola through |value|^2 at point i and its neighbours, evaluated properly. */
static double peak_near(const owns_grid *grid, bool odd, const owns_complex *values, int stride,
                        int i) {
  const bool axis = i == 0 && grid->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const double top = owns_abs2(values[i * stride]);
  if ((i == grid->first && !axis) || i == grid->last) {
    return top;
  }
  const double left = place(grid, i - 1) - grid->y[i], right = grid->y[i + 1] - grid->y[i];
  const double rise = (owns_abs2(values[(axis ? 0 : i - 1) * stride]) - top) / left;
  const double fall = (owns_abs2(values[(i + 1) * stride]) - top) / right;
  if (!(rise > fall)) {
    return top;
  }
  const owns_taps taps =
      owns_taps_at(grid, grid->y[i] + (rise * right - fall * left) / (2 * (rise - fall)));
  return fmax(top, owns_abs2(owns_taps_apply(&taps, odd, values, stride)));
}

double owns_grid_peak(const owns_grid *grid, bool odd, const owns_complex *values, int stride) {
  double largest = 0;
  for (int i = grid->first; i <= grid->last; i++) {
    const double square = owns_abs2(values[i * stride]);
    largest = square > largest ? square : largest;
  }
  /* Any crest nearly as high at the points may be higher between them. */
  const double contender = 0.8 * largest;
  for (int i = grid->first; i <= grid->last; i++) {
    const double square = owns_abs2(values[i * stride]);
    if (square > contender && (i == grid->first || square >= owns_abs2(values[(i - 1) * stride])) &&
        (i == grid->last || square >= owns_abs2(values[(i + 1) * stride]))) {
      largest = fmax(largest, peak_near(grid, odd, values, stride, i));
    }
  }
  return sqrt(largest);
}
