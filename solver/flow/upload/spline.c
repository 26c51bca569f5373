#include "flow/upload/spline.h"

#include <stddef.h>

/* f'' at the first point, from the polynomial through up to four, `step` apart in memory. */
static double end_curvature(int count, const double *y, const double *f, ptrdiff_t step) {
  const int used = count < 4 ? count : 4;
  double at[4] = {0}, difference[4] = {0};
  for (int i = 0; i < used; i++) {
    at[i] = y[i * step];
    difference[i] = f[i * step];
  }
  for (int order = 1; order < used; order++) {
    for (int i = used - 1; i >= order; i--) {
      difference[i] = (difference[i] - difference[i - 1]) / (at[i] - at[i - order]);
    }
  }
  return 2 * difference[2] + 2 * difference[3] * (2 * at[0] - at[1] - at[2]);
}

void owns_spline_fit(int count, const double *y, const double *f, owns_spline_end lower, double *m,
                     double *work) {
  const int last = count - 1;
  double below = y[1] - y[0], slope_below = (f[1] - f[0]) / below;
  /* Elimination leaves each row as m[i] + work[i] m[i + 1]; the first is the end's condition. */
  static const double first_row[] = {
      [OWNS_END_EVEN] = 0.5, [OWNS_END_EVEN_GAP] = -1, [OWNS_END_ODD_GAP] = 1};
  work[0] = first_row[lower];
  m[0] = lower == OWNS_END_EVEN ? 3 * slope_below / below : 0;
  if (lower == OWNS_END_FREE) {
    m[0] = end_curvature(count, y, f, 1);
  }
  for (int i = 1; i < last; i++) {
    const double above = y[i + 1] - y[i];
    const double slope_above = (f[i + 1] - f[i]) / above;
    const double pivot = 1 / (2 * (below + above) - below * work[i - 1]);
    work[i] = above * pivot;
    m[i] = (6 * (slope_above - slope_below) - below * m[i - 1]) * pivot;
    below = above;
    slope_below = slope_above;
  }
  m[last] = end_curvature(count, y + last, f + last, -1);
  for (int i = last - 1; i >= 0; i--) {
    m[i] -= work[i] * m[i + 1];
  }
}

int owns_spline_locate(int count, const double *y, double at) {
  int low = 0, high = count - 1;
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    if (y[middle] <= at) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return low;
}

owns_spline_value owns_spline_at(int count, const double *y, const double *f, const double *m,
                                 double at) {
  const int i = owns_spline_locate(count, y, at);
  const owns_vec h = owns_splat(y[i + 1] - y[i]);
  const owns_spline_values all = owns_spline_pieces(
      owns_load_pairs(f + i, 0), owns_load_pairs(m + i, 0), (at - y[i]) / h, h, 1 / h);
  return (owns_spline_value){all.value[0], all.first[0], all.second[0]};
}

void owns_difference_weights(int order, const double *y, double *weight) {
  const double over_span = 1 / (y[order] - y[0]);
  double norm = 0;
  for (int i = 0; i <= order; i++) {
    double product = 1;
    for (int j = 0; j <= order; j++) {
      product *= j == i ? 1 : (y[i] - y[j]) * over_span;
    }
    weight[i] = 1 / product;
    norm += weight[i] * weight[i];
  }
  norm = 1 / sqrt(norm);
  for (int i = 0; i <= order; i++) {
    weight[i] *= norm;
  }
}
