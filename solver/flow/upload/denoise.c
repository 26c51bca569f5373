/* Takes the noise out of measured or briefly averaged data. */
#include "flow/upload/table.h"

/* In widths of the layer, which are standard deviations of its squared shear. */
static const double thickness = 2;   /* one on each side of its centre */
static const double shear_reach = 3; /* all of the shear lies this near its centre */
static const double most_blur = 0.3; /* smoothing over more would thicken it */

/* Adds `other`, interpolated linearly, into the running mean of `count` profiles. */
static void average_in(owns_traverse *mean, const owns_traverse *other, int count) {
  const int points = other->last - other->first + 1;
  for (int i = mean->first; i <= mean->last; i++) {
    const int j = other->first + owns_spline_locate(points, other->y + other->first, mean->y[i]);
    const double t = owns_share_between(other->y[j], other->y[j + 1], mean->y[i]);
    for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
      const double *f = other->f[field];
      if (f) {
        mean->f[field][i] += (f[j] + t * (f[j + 1] - f[j]) - mean->f[field][i]) / count;
      }
    }
  }
  mean->x += (other->x - mean->x) / count;
}

/* A slender flow hardly changes over a distance of its own thickness, so stations closer than that
 * are repeated measurements, and differences between them are noise. Averages the run that starts
 * at k into its first profile, and returns its length. The end stations stay where they are. */
static int average_run(const owns_table *table, int k) {
  owns_traverse *profiles = table->profiles;
  const double reach = profiles[k].x + thickness * profiles[k].layer.width;
  int count = 1;
  while (k > 0 && k + count < table->stations - 1 && profiles[k + count].x < reach) {
    average_in(&profiles[k], &profiles[k + count], count + 1);
    count++;
  }
  return count;
}

/* Lays out points 0 .. last after their mirror images, of which there are `images`. */
static void mirror(const owns_traverse *profile, const double *from, double sign, int images,
                   double *to) {
  const int start = profile->first, count = profile->last - start + 1;
  memcpy(to + images, from + start, (size_t)count * sizeof *to);
  for (int i = 0; i < images; i++) {
    to[i] = sign * from[profile->last - i];
  }
}

static void smooth_profile(const owns_table *table, owns_traverse *profile, double noise) {
  const bool round = table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const int measured = profile->last - profile->first + 1;
  const int images = round ? measured - (profile->first == 0) : 0;
  const int count = images + measured;
  double *y = table->work, *f = y + count;
  const owns_layer *layer = &profile->layer;
  const owns_series series = {
      .count = count,
      .y = y,
      .pinned = table->geometry == OWNS_GEOMETRY_WALL && profile->first == 0 ? 0 : -1,
      .from = layer->centre - shear_reach * layer->width,
      .to = layer->centre + shear_reach * layer->width,
      .origin = layer->origin,
      .work = f + count};
  mirror(profile, profile->y, -1, images, y);
  mirror(profile, profile->f[OWNS_TABLE_U], 1, images, f);
  const double penalty = owns_smooth_penalty(&series, f, noise, most_blur * layer->width);
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (!profile->f[field]) {
      continue;
    }
    mirror(profile, profile->f[field], owns_table_is_odd(field) ? -1 : 1, images, f);
    owns_smooth(&series, penalty, f);
    /* A round profile may begin with an image of its own. */
    const int start = round ? 0 : profile->first;
    memcpy(profile->f[field] + start, f + images - (profile->first - start),
           (size_t)(profile->last - start + 1) * sizeof *f);
  }
}

void owns_table_denoise(owns_table *table, double noise) {
  int kept = 0;
  for (int k = 0; k < table->stations;) {
    const int run = average_run(table, k);
    owns_traverse *profile = &table->profiles[kept++];
    *profile = table->profiles[k];
    smooth_profile(table, profile, noise / sqrt(run));
    owns_traverse_measure(table, profile, profile->first, profile->last);
    k += run;
  }
  table->stations = kept;
}
