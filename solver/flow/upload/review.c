/* What a user should know about their data before trusting a march through it. */
#include "flow/upload/table.h"

#include <math.h>
#include <stdlib.h>

enum { NOISE_ORDER = 6, MIN_NOISE_SAMPLES = 8, MAX_NOISE_SAMPLES = 128, MAX_REVIEWED = 32 };

static int ascending(const void *a, const void *b) {
  const double left = *(const double *)a;
  const double right = *(const double *)b;
  return (left > right) - (left < right);
}

/* The rms noise in u within the layer, and the spacing there. High differences leave only the
 * noise, and their median overlooks the odd sharp corner. */
static double estimate_noise(const owns_profile *profile, double *spacing) {
  const double *y = profile->y;
  const owns_layer *layer = &profile->layer;
  double samples[MAX_NOISE_SAMPLES];
  int count = 0;
  double span = 0;
  for (int i = profile->first; i + NOISE_ORDER <= profile->last && count < MAX_NOISE_SAMPLES; i++) {
    if (fabs(fabs(y[i + NOISE_ORDER / 2] - layer->origin) - layer->centre) > 2 * layer->width) {
      continue;
    }
    double weight[NOISE_ORDER + 1];
    owns_difference_weights(NOISE_ORDER, y + i, weight);
    double sum = 0;
    for (int j = 0; j <= NOISE_ORDER; j++) {
      sum += weight[j] * profile->f[OWNS_TABLE_U][i + j];
    }
    samples[count++] = fabs(sum);
    span += (y[i + NOISE_ORDER] - y[i]) / NOISE_ORDER;
  }
  if (count < MIN_NOISE_SAMPLES) {
    return 0;
  }
  qsort(samples, (size_t)count, sizeof *samples, ascending);
  *spacing = span / count;
  return samples[count / 2] / 0.6745; /* the median modulus of a unit Gaussian */
}

/* The noise in u, if it is over 1% of the rise from one point to the next; otherwise 0. */
static double harmful_noise(const owns_profile *profile) {
  double spacing = 1;
  const double noise = estimate_noise(profile, &spacing);
  const double shear = profile->range / (3 * profile->layer.width);
  return noise / spacing > 0.01 * shear ? noise : 0;
}

static void review_resolution(const owns_profile *profile, owns_context *context) {
  const double *u = profile->f[OWNS_TABLE_U];
  for (int i = 0; i < profile->last; i++) {
    const double share = fabs(u[i + 1] - u[i]) / profile->range;
    if (share > 0.2) {
      owns_warn(context, "unresolved-data",
                "The data does not resolve the shear layer: at x = %g, u crosses %.0f%% of its "
                "range between y = %g and %g. Growth rates there depend on the interpolation.",
                profile->x, 100 * share, profile->y[i], profile->y[i + 1]);
      return;
    }
  }
}

static void review_ends(const owns_table *table, const owns_profile *profile,
                        owns_context *context) {
  const double *u = profile->f[OWNS_TABLE_U];
  for (int side = 0; side < OWNS_SIDES; side++) {
    const int end = side == OWNS_ABOVE ? profile->last : profile->first;
    const double far = u[side == OWNS_ABOVE ? profile->count - 1 : 0];
    if (profile->cut[side] && fabs(u[end] - far) > 0.01 * profile->range) {
      owns_warn(context, "truncated-data",
                "The data stops inside the flow: at x = %g it ends at y = %g, where u is %.3g. It "
                "was continued smoothly to u = %.3g.",
                profile->x, profile->y[end], u[end], fabs(far) < 1e-9 ? 0 : far);
    }
  }
  if (table->geometry != OWNS_GEOMETRY_WALL) {
    return;
  }
  if (fabs(u[0]) > 0.01 * fmax(profile->range, fabs(u[profile->last]))) {
    owns_warn(context, "wall-slip",
              "At x = %g the mean flow has u = %.3g on the wall at y = %g. Check flow.geometry, "
              "and that the march starts past the leading edge.",
              profile->x, u[0], table->wall);
  }
}

static void review_gap(const owns_profile *before, const owns_profile *after,
                       owns_context *context) {
  const double ratio = after->layer.width / before->layer.width;
  if (fabs(log(ratio)) > log(1.5)) {
    owns_warn(context, "sparse-data",
              "The layer's thickness changes by a factor of %.1f between the profiles at x = %g "
              "and %g. The flow between them is interpolated, and the error estimate does not "
              "cover that.",
              fmax(ratio, 1 / ratio), before->x, after->x);
  }
}

void owns_table_review(const owns_table *table, owns_context *context, double x_low,
                       double x_high) {
  int first = 0;
  int last = table->stations - 1;
  while (first < last && table->x[first + 1] <= x_low) {
    first++;
  }
  while (last > first && table->x[last - 1] >= x_high) {
    last--;
  }
  const int stride = 1 + (last - first) / MAX_REVIEWED;
  double noise = 0;
  for (int k = first; k <= last; k++) {
    const owns_profile *profile = &table->profiles[k];
    review_ends(table, profile, context);
    if (profile->range > 0 && (k - first) % stride == 0) {
      review_resolution(profile, context);
      noise = fmax(noise, harmful_noise(profile));
    }
    if (k > first) {
      review_gap(profile - 1, profile, context);
    }
  }
  /* Neighbouring PIV vectors share their errors, which differences then underrate. */
  if (noise > 0) {
    owns_warn(context, "noisy-data",
              "The mean flow is noisy: u scatters by up to %.1g from point to point, and the "
              "wiggles in its shear shed false disturbances. Set flow.smoothing to %.1g.",
              noise, 2 * noise);
  }
}
