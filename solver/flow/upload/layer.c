/* Where a profile's shear layer is, and how thick. */
#include "flow/upload/table.h"

/* Shares of a field's range. */
static const double backlash = 0.005; /* smaller wiggles in u are not shear */
static const double flat = 1e-3;      /* a change over one width that marks the layer's edge */
static const double drift = 0.03; /* left past that edge: more means a plateau inside the layer */

static const double two_streams = 0.5; /* ends that differ more make a mixing layer */

static const double least_heating = 1e-2;   /* T or rho that varies less has no layer of its own */
static const double least_variance = 1e-12; /* relative: keeps rounding from giving no width */

static double range_of(const double *f, int first, int last) {
  double least = f[first], most = f[first];
  for (int i = first + 1; i <= last; i++) {
    least = f[i] < least ? f[i] : least;
    most = f[i] > most ? f[i] : most;
  }
  return most - least;
}

/* The integral of (du/dy)^2 over each interval. */
static void weigh(const owns_traverse *profile, int first, int last, double *weight) {
  const double *u = profile->f[OWNS_TABLE_U];
  const double gap = backlash * profile->range;
  double held = u[first];
  for (int i = first; i < last; i++) {
    const double before = held;
    held = held < u[i + 1] - gap ? u[i + 1] - gap : held;
    held = held > u[i + 1] + gap ? u[i + 1] + gap : held;
    weight[i] = (held - before) * (held - before) / (profile->y[i + 1] - profile->y[i]);
  }
}

void owns_traverse_measure(const owns_table *table, owns_traverse *profile, int first, int last) {
  const double *y = profile->y;
  profile->range = range_of(profile->f[OWNS_TABLE_U], first, last);
  if (profile->range < OWNS_TABLE_ROUNDING) {
    const double extent = y[profile->last] - y[profile->first];
    profile->range = 0;
    profile->layer = (owns_layer){table->wall, extent, extent};
    return;
  }
  double *weight = table->work;
  weigh(profile, first, last, weight);
  double total = 0, middle = 0;
  for (int i = first; i < last; i++) {
    total += weight[i];
    middle += weight[i] * 0.5 * (y[i] + y[i + 1]);
  }
  const double origin = table->geometry == OWNS_GEOMETRY_FREE ? middle / total : table->wall;
  double mean = 0, square = 0;
  for (int i = first; i < last; i++) {
    const double h = y[i + 1] - y[i];
    /* An interval about the origin is on average h / 4 from it. */
    const double distance = fmax(fabs(0.5 * (y[i] + y[i + 1]) - origin), 0.25 * h);
    mean += weight[i] * distance;
    square += weight[i] * (distance * distance + h * h / 12);
  }
  mean /= total;
  const double variance = fmax(square / total - mean * mean, least_variance * mean * mean);
  profile->layer = (owns_layer){origin, mean, sqrt(variance)};
}

/* Walks from inside the layer until the field is flat and near the value at the end of the walk.
 * A slow drift, such as the outer flow of a plate, is no part of the layer. */
static double edge(const owns_traverse *profile, const double *f, double range, double start,
                   int step) {
  const double *y = profile->y;
  const int end = step > 0 ? profile->count - 1 : 0;
  int i = owns_spline_locate(profile->count, y, start) + (step < 0);
  for (; i != end; i += step) {
    const double slope = (f[i + step] - f[i]) / (y[i + step] - y[i]);
    if (fabs(slope) * profile->layer.width < flat * range && fabs(f[i] - f[end]) < drift * range) {
      break;
    }
  }
  return y[i];
}

void owns_traverse_find_edges(const owns_table *table, owns_traverse *profile) {
  const owns_layer *layer = &profile->layer;
  const owns_table_field fields[] = {OWNS_TABLE_U,
                                     table->has[OWNS_TABLE_T] ? OWNS_TABLE_T : OWNS_TABLE_RHO};
  const bool round = table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  profile->low = profile->high = layer->origin + (round && profile->range > 0 ? layer->centre : 0);
  for (int k = 0; k < 2; k++) {
    const double *f = profile->f[fields[k]];
    const double range = f ? range_of(f, 0, profile->count - 1) : 0;
    if (!f || range < (k == 0 ? OWNS_TABLE_ROUNDING : least_heating)) {
      continue;
    }
    const double reach = profile->range > 0 ? layer->centre + layer->width : 0;
    profile->high = fmax(profile->high, edge(profile, f, range, layer->origin + reach, 1));
    if (table->geometry == OWNS_GEOMETRY_FREE) {
      profile->low = fmin(profile->low, edge(profile, f, range, layer->origin - reach, -1));
    } else if (round) {
      const double core = edge(profile, f, range, layer->centre - layer->width, -1);
      profile->low = fmin(profile->low, fmax(core, 0));
    }
  }
}

bool owns_table_has_two_streams(const owns_table *table) {
  const owns_traverse *first = &table->profiles[0];
  const double rise = owns_traverse_far(first, OWNS_TABLE_U) - first->f[OWNS_TABLE_U][0];
  return table->geometry == OWNS_GEOMETRY_FREE && fabs(rise) > two_streams * first->range;
}

/* The place is (r - centre^2 / r) / width, as in sample.c. */
double owns_layer_carry(const owns_layer *from, const owns_layer *to, double y) {
  const double r = fabs(y - from->origin), c = to->centre;
  const double half = 0.5 * to->width / from->width * (r * r - from->centre * from->centre);
  const double root = sqrt(half * half + r * r * c * c);
  return to->origin +
         copysign(half > 0 ? (half + root) / r : r * c * c / (root - half), y - from->origin);
}
