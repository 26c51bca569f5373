/* Continues profiles beyond the data, on points whose spacing grows without end.
 *
 * A profile that has reached the far field just levels off. One that is cut short decays like a
 * Gaussian, to the far field of the nearest station that has one. */
#include "flow/upload/table.h"

static const double growth = 1.25; /* of the spacing: gentle enough for a spline not to ring */
static const double most_intervals = 2000; /* as if the data had no more, so that tails reach far */
static const double slope_reach = 0.5;     /* widths over which an end's slope rides out noise */
static const double still_changing = 0.01; /* of u's range over a width: more than a slow drift */
static const double levelling = 2;   /* spacings: the shortest decay that the points resolve */
static const double far_reach = 10;  /* widths: a far field that is further off is not believed */
static const double rate_spread = 4; /* other fields decay within this factor of u's rate */
static const double least_far = 0.2; /* of the last T, rho or eddy viscosity, which stay positive */
static const double vanished = 36;   /* exp(-36) is rounding */

/* The end of a profile's data, looking outward. */
typedef struct {
  owns_traverse *profile;
  int index, step;
  double spacing;
} outlook;

static outlook outlook_of(owns_traverse *profile, owns_side side) {
  const int step = side == OWNS_ABOVE ? 1 : -1;
  const int index = side == OWNS_ABOVE ? profile->last : profile->first;
  const double *y = profile->y;
  const int few = OWNS_TRAVERSE_MIN_POINTS - 1; /* intervals, since the last may be a sliver */
  const double local =
      fmax(fabs(y[index] - y[index - step]), fabs(y[index] - y[index - few * step]) / few);
  const double least = (y[profile->last] - y[profile->first]) / most_intervals;
  return (outlook){profile, index, step, fmax(local, least)};
}

/* The outward slope at the end, by least squares. */
static double end_slope(const outlook *end, owns_table_field field) {
  const owns_traverse *profile = end->profile;
  const double *f = profile->f[field];
  double n = 0, sum_d = 0, sum_f = 0, sum_dd = 0, sum_df = 0;
  for (int i = end->index; i >= profile->first && i <= profile->last; i -= end->step) {
    const double d = end->step * (profile->y[i] - profile->y[end->index]);
    if (n >= 2 && -d > slope_reach * profile->layer.width) {
      break;
    }
    n++;
    sum_d += d;
    sum_f += f[i] - f[end->index];
    sum_dd += d * d;
    sum_df += d * (f[i] - f[end->index]);
  }
  return (n * sum_df - sum_d * sum_f) / (n * sum_dd - sum_d * sum_d);
}

/* Fills the tail with far + (f - far) exp(-rate d - bend d^2), at the distance d past the end. */
static void decay(const outlook *end, owns_table_field field, double far, double rate,
                  double bend) {
  const double *y = end->profile->y + end->index;
  double *f = end->profile->f[field] + end->index;
  for (int k = 1; k <= OWNS_TAIL_POINTS; k++) {
    const int i = k * end->step;
    const double d = fabs(y[i] - y[0]), exponent = d * (rate + bend * d);
    f[i] = exponent < vanished ? far + (f[0] - far) * exp(-exponent) : far;
  }
}

static double keep_positive(owns_table_field field, double far, double end) {
  return field >= OWNS_TABLE_T ? fmax(far, least_far * end) : far;
}

static void level_off(const outlook *end) {
  const double length = fmin(levelling * end->spacing, end->profile->layer.width);
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (end->profile->f[field]) {
      const double value = end->profile->f[field][end->index];
      const double far = keep_positive(field, value + length * end_slope(end, field), value);
      decay(end, field, far, 1 / length, 0);
    }
  }
}

/* The far field's u, from another profile or else from what the geometry implies. */
static double far_speed(const owns_table *table, const outlook *end, const outlook *whole) {
  const double u = end->profile->f[OWNS_TABLE_U][end->index];
  const double slope = end_slope(end, OWNS_TABLE_U), width = end->profile->layer.width;
  double far = slope < 0 ? 0 : 1;
  if (whole) {
    far = whole->profile->f[OWNS_TABLE_U][whole->index];
  } else if (table->geometry == OWNS_GEOMETRY_FREE) {
    far = u + slope * width;
  }
  /* That value must lie ahead, and within reach. */
  const double length = (far - u) / slope;
  return length > 0 && length < far_reach * width ? far : u + slope * width;
}

/* `whole` is the same end of a profile that reached the far field, or NULL. */
static void complete(const owns_table *table, const outlook *end, const outlook *whole) {
  const owns_traverse *profile = end->profile;
  const double far_u = far_speed(table, end, whole);
  const double length =
      (far_u - profile->f[OWNS_TABLE_U][end->index]) / end_slope(end, OWNS_TABLE_U);
  const double distance =
      fmax(fabs(profile->y[end->index] - profile->layer.origin), profile->layer.width);
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (!profile->f[field]) {
      continue;
    }
    const double value = profile->f[field][end->index];
    const double slope = end_slope(end, field);
    double far = keep_positive(field, value + slope * length, value);
    if (whole && field != OWNS_TABLE_U) {
      far = whole->profile->f[field][whole->index];
    }
    const double own = far != value ? slope / (far - value) : 0;
    const double rate = fmax(1 / (rate_spread * length), fmin(own, rate_spread / length));
    decay(end, field, far, rate, 0.5 * rate / distance);
  }
}

static void lay_out(const outlook *end) {
  double *y = end->profile->y;
  double spacing = end->spacing;
  for (int k = 0, i = end->index; k < OWNS_TAIL_POINTS; k++, i += end->step) {
    y[i + end->step] = y[i] + end->step * spacing;
    spacing *= growth;
  }
}

static void extend_side(owns_table *table, owns_side side) {
  int whole = -1; /* the latest station that is not cut, and until there is one, the first */
  for (int k = table->stations - 1; k >= 0; k--) {
    owns_traverse *profile = &table->profiles[k];
    const outlook end = outlook_of(profile, side);
    const double change = fabs(end_slope(&end, OWNS_TABLE_U)) * profile->layer.width;
    profile->cut[side] = profile->range > 0 && change > still_changing * profile->range;
    whole = profile->cut[side] ? whole : k;
  }
  for (int k = 0; k < table->stations; k++) {
    const outlook end = outlook_of(&table->profiles[k], side);
    lay_out(&end);
    if (!end.profile->cut[side]) {
      level_off(&end);
      whole = k;
    } else if (whole < 0) {
      complete(table, &end, NULL);
    } else {
      const outlook other = outlook_of(&table->profiles[whole], side);
      complete(table, &end, &other);
    }
  }
}

void owns_table_extend(owns_table *table) {
  extend_side(table, OWNS_ABOVE);
  if (table->geometry == OWNS_GEOMETRY_FREE) {
    extend_side(table, OWNS_BELOW);
  }
}
