/* Whittaker's smoother. Its differences are scaled by the local spacing, so that a grid which
 * clusters in a thin layer keeps that layer. */
#include "flow/upload/spline.h"

enum { ORDER = 3, BAND = ORDER + 1 }; /* third differences leave curvature alone */
enum { BISECTIONS = 12 };             /* they find the penalty to 1% */

/* A smaller penalty does nothing, and a larger one drowns the data in rounding. */
static const double least_penalty = 1e-6, most_penalty = 1e10;
static const double pinned_weight = 1e16; /* far above any penalty */

/* Row i holds the entries (i, i) .. (i, i + ORDER) of a symmetric matrix. */
typedef double band_row[BAND];

/* D^T D, for the matrix D of differences. */
static void build_roughness(const owns_series *series, band_row *roughness) {
  memset(roughness, 0, (size_t)series->count * sizeof *roughness);
  for (int i = 0; i + ORDER < series->count; i++) {
    double weight[BAND];
    owns_difference_weights(ORDER, series->y + i, weight);
    for (int j = 0; j < BAND; j++) {
      for (int k = j; k < BAND; k++) {
        roughness[i + j][k - j] += weight[j] * weight[k];
      }
    }
  }
}

/* Solves (W + penalty D^T D) g = W f by elimination; the work space begins with D^T D. */
static const double *solve(const owns_series *series, double penalty, const double *f) {
  const int n = series->count;
  band_row *roughness = (band_row *)series->work;
  band_row *a = roughness + n;
  double *g = (double *)(a + n);
  for (int i = 0; i < n; i++) {
    const double weight = i == series->pinned ? pinned_weight : 1;
    for (int k = 0; k < BAND; k++) {
      a[i][k] = penalty * roughness[i][k];
    }
    a[i][0] += weight;
    g[i] = weight * f[i];
  }
  for (int i = 0; i < n; i++) {
    a[i][0] = 1 / a[i][0];
    for (int j = 1; j < BAND && i + j < n; j++) {
      const double factor = a[i][j] * a[i][0];
      for (int k = j; k < BAND; k++) {
        a[i + j][k - j] -= factor * a[i][k];
      }
      g[i + j] -= factor * g[i];
    }
  }
  for (int i = n - 1; i >= 0; i--) {
    for (int j = 1; j < BAND && i + j < n; j++) {
      g[i] -= a[i][j] * g[i + j];
    }
    g[i] *= a[i][0];
  }
  return g;
}

static bool is_measured(const owns_series *series, int i) {
  const double distance = fabs(series->y[i] - series->origin);
  return distance >= series->from && distance <= series->to;
}

static double misfit(const owns_series *series, const double *f, const double *g) {
  double sum = 0;
  int count = 0;
  for (int i = 0; i < series->count; i++) {
    if (is_measured(series, i)) {
      sum += (g[i] - f[i]) * (g[i] - f[i]);
      count++;
    }
  }
  return count > 0 ? sqrt(sum / count) : INFINITY;
}

/* On a spacing h, a wave exp(i k y) is divided by 1 + penalty (k h)^6 / 20. */
static double penalty_for_reach(const owns_series *series, double reach) {
  double span = 0;
  int count = 0;
  for (int i = 0; i + 1 < series->count; i++) {
    if (is_measured(series, i)) {
      span += series->y[i + 1] - series->y[i];
      count++;
    }
  }
  return count > 0 ? 20 * pow(reach * count / span, 2 * ORDER) : 0;
}

double owns_smooth_penalty(const owns_series *series, const double *f, double noise, double reach) {
  build_roughness(series, (band_row *)series->work);
  double low = least_penalty;
  double high = fmax(low, fmin(penalty_for_reach(series, reach), most_penalty));
  for (int i = 0; i < BISECTIONS; i++) {
    const double penalty = sqrt(low * high);
    if (misfit(series, f, solve(series, penalty, f)) < noise) {
      low = penalty;
    } else {
      high = penalty;
    }
  }
  return low;
}

void owns_smooth(const owns_series *series, double penalty, double *f) {
  build_roughness(series, (band_row *)series->work);
  memcpy(f, solve(series, penalty, f), (size_t)series->count * sizeof *f);
}
