#include "geometry/section.h"

/* Of the largest |value|^2 at the points: a crest this high may be the highest between them. */
static const double near_peak = 0.8;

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
  start = start < 0 && !grid->mirrored ? 0 : start;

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

owns_complex owns_taps_apply(const owns_taps *taps, bool odd, const owns_complex *values) {
  owns_complex sum = 0;
  for (int k = 0; k < OWNS_TAPS; k++) {
    sum += (odd ? taps->odd : taps->even)[k] * values[taps->first + k];
  }
  return sum;
}

/* The top of the parabola through |value|^2 at point i and its neighbours, evaluated properly. */
static double peak_near(const owns_grid *grid, bool odd, const owns_complex *values, int i) {
  const bool axis = i == 0 && grid->mirrored;
  const double top = owns_abs2(values[i]);
  if ((i == grid->first && !axis) || i == grid->last) {
    return top;
  }
  const double left = place(grid, i - 1) - grid->y[i], right = grid->y[i + 1] - grid->y[i];
  const double rise = (owns_abs2(values[axis ? 0 : i - 1]) - top) / left;
  const double fall = (owns_abs2(values[i + 1]) - top) / right;
  if (!(rise > fall)) {
    return top;
  }
  const owns_taps taps =
      owns_taps_at(grid, grid->y[i] + (rise * right - fall * left) / (2 * (rise - fall)));
  return fmax(top, owns_abs2(owns_taps_apply(&taps, odd, values)));
}

double owns_grid_peak(const owns_grid *grid, bool odd, const owns_complex *values) {
  double largest = 0;
  for (int i = grid->first; i <= grid->last; i++) {
    const double square = owns_abs2(values[i]);
    largest = square > largest ? square : largest;
  }
  const double contender = near_peak * largest;
  for (int i = grid->first; i <= grid->last; i++) {
    const double square = owns_abs2(values[i]);
    if (square > contender && (i == grid->first || square >= owns_abs2(values[i - 1])) &&
        (i == grid->last || square >= owns_abs2(values[i + 1]))) {
      largest = fmax(largest, peak_near(grid, odd, values, i));
    }
  }
  return sqrt(largest);
}
