/* What a user should know about their data before trusting a march through it. */
#include "flow/eddy.h"
#include "flow/upload/sequel.h"

#include <stdlib.h>

enum { NOISE_ORDER = 6, MIN_NOISE_SAMPLES = 8 };     /* a median of fewer says little */
enum { MAX_NOISE_SAMPLES = 128, MAX_REVIEWED = 32 }; /* more would only take time */

static const double core_reach = 2;  /* widths from the layer's centre: where noise does harm */
static const double rise_length = 3; /* u's range over its steepest slope is about so many widths */
static const double notable = 0.01;  /* a fault in the data as large as the default tolerance */
static const double coarse_rise = 0.2;   /* of u's range: under five intervals across the layer */
static const double coarse_ratio = 1.38; /* of T: a Mach 4.5 or 6 plate is then over 1% off */
static const double sparse_ratio = 1.5;  /* of neighbours' widths: the flow between is a guess */
static const double hidden_noise = 2; /* neighbouring PIV vectors share errors, which hides some */

static const double typed =
    1e-4; /* of the data's length: a job that overruns by less means its end */

static int ascending(const void *a, const void *b) {
  const double left = *(const double *)a, right = *(const double *)b;
  return (left > right) - (left < right);
}

/* The rms noise in u within the layer, and the spacing there. High differences leave only the
 * noise, and their median overlooks the odd sharp corner. */
static double estimate_noise(const owns_traverse *profile, double *spacing) {
  const double *y = profile->y;
  const owns_layer *layer = &profile->layer;
  double samples[MAX_NOISE_SAMPLES];
  int count = 0;
  double span = 0;
  for (int i = profile->first; i + NOISE_ORDER <= profile->last && count < MAX_NOISE_SAMPLES; i++) {
    if (fabs(fabs(y[i + NOISE_ORDER / 2] - layer->origin) - layer->centre) >
        core_reach * layer->width) {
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

/* The noise in u, if it is a notable share of the rise from one point to the next; otherwise 0. */
static double harmful_noise(const owns_traverse *profile) {
  double spacing = 1;
  const double noise = estimate_noise(profile, &spacing);
  const double shear = profile->range / (rise_length * profile->layer.width);
  return noise / spacing > notable * shear ? noise : 0;
}

bool owns_table_is_noisy(const owns_table *table) {
  bool noisy = false;
  for (int k = 0; k < table->stations; k += 1 + table->stations / MAX_REVIEWED) {
    noisy = noisy || (table->profiles[k].range > 0 && harmful_noise(&table->profiles[k]) > 0);
  }
  return noisy;
}

static void review_resolution(const owns_traverse *profile, owns_context *context) {
  const double *u = profile->f[OWNS_TABLE_U];
  const double *gas = profile->f[profile->f[OWNS_TABLE_T] ? OWNS_TABLE_T : OWNS_TABLE_RHO];
  for (int i = 0; i < profile->last; i++) {
    const double share = fabs(u[i + 1] - u[i]) / profile->range;
    const double ratio = gas ? fmax(gas[i + 1] / gas[i], gas[i] / gas[i + 1]) : 1;
    if (share > coarse_rise || ratio > coarse_ratio) {
      owns_warn(context, "unresolved-data",
                "The data does not resolve the shear layer: at x = %g, %s %.0f%% of its %s between "
                "y = %g and %g. Growth rates there depend on the interpolation.",
                profile->x, share > coarse_rise ? "u crosses" : "T changes by",
                100 * (share > coarse_rise ? share : ratio - 1),
                share > coarse_rise ? "range" : "value", profile->y[i], profile->y[i + 1]);
    }
  }
}

static void review_ends(const owns_table *table, const owns_traverse *profile,
                        owns_context *context) {
  const double *u = profile->f[OWNS_TABLE_U];
  for (int side = 0; side < OWNS_SIDES; side++) {
    const int end = side == OWNS_ABOVE ? profile->last : profile->first;
    const double far = u[side == OWNS_ABOVE ? profile->count - 1 : 0];
    if (profile->cut[side] && fabs(u[end] - far) > notable * profile->range) {
      owns_warn(context, "truncated-data",
                "The data stops inside the flow: at x = %g it ends at y = %g, where u is %.3g. It "
                "was continued smoothly to u = %.3g.",
                profile->x, profile->y[end], u[end], fabs(far) < OWNS_TABLE_ROUNDING ? 0 : far);
    }
  }
  if (table->geometry == OWNS_GEOMETRY_WALL &&
      fabs(u[0]) > notable * fmax(profile->range, fabs(u[profile->last]))) {
    owns_warn(context, "wall-slip",
              "At x = %g the mean flow has u = %.3g on the wall at y = %g. Check flow.geometry, "
              "and that the march starts past the leading edge.",
              profile->x, u[0], table->wall);
  }
}

static void review_gap(const owns_traverse *before, const owns_traverse *after,
                       owns_context *context) {
  const double ratio = after->layer.width / before->layer.width;
  if (fabs(log(ratio)) > log(sparse_ratio)) {
    owns_warn(context, "sparse-data",
              "The layer's thickness changes by a factor of %.1f between the profiles at x = %g "
              "and %g. The flow between them is interpolated, and the error estimate does not "
              "cover that.",
              fmax(ratio, 1 / ratio), before->x, after->x);
  }
}

static void review_sequels(const owns_flow *flow, owns_context *context, double x_low,
                           double x_high) {
  const owns_table *table = flow->state;
  const double rounding = typed * (table->x[table->stations - 1] - table->x[0]);
  if (x_high > flow->data_max + rounding && table->sequel[OWNS_DOWNSTREAM]) {
    owns_warn(context, "continued-flow",
              "The data ends at x = %g. From there the jet is continued by self-similarity, and "
              "the error estimate does not cover that.",
              flow->data_max);
  }
  if (x_low < flow->data_min - rounding && table->sequel[OWNS_UPSTREAM]) {
    const owns_table *shapes = &table->sequel[OWNS_UPSTREAM]->shapes;
    const owns_layer *lip = &shapes->profiles[shapes->stations - 1].layer;
    owns_warn(context, "continued-to-nozzle",
              "The data begins at x = %g. Before that the jet is continued to a lip at x = %g, "
              "%.3g from its middle, with a momentum thickness of %.2g. The error estimate does "
              "not cover that.",
              flow->data_min, flow->x_min, lip->centre, lip->width / OWNS_TANH_WIDTH);
  }
}

void owns_table_review(const owns_flow *flow, owns_context *context, double x_low, double x_high) {
  const owns_table *table = flow->state;
  int first = 0, last = table->stations - 1;
  while (first < last && table->x[first + 1] <= x_low) {
    first++;
  }
  while (last > first && table->x[last - 1] >= x_high) {
    last--;
  }
  review_sequels(flow, context, x_low, x_high);
  const int stride = 1 + (last - first) / MAX_REVIEWED;
  double noise = 0;
  for (int k = first; k <= last; k++) {
    const owns_traverse *profile = &table->profiles[k];
    review_ends(table, profile, context);
    if (profile->range > 0 && (k - first) % stride == 0) {
      review_resolution(profile, context);
      noise = fmax(noise, harmful_noise(profile));
    }
    if (k > first) {
      review_gap(profile - 1, profile, context);
    }
  }
  if (noise > 0) {
    owns_warn(context, "noisy-data",
              "The mean flow is noisy: u scatters by up to %.1g from point to point, and the "
              "wiggles in its shear shed false disturbances. Set flow.smoothing to %.1g.",
              noise, hidden_noise * noise);
  }
}
