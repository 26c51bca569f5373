/* v from (rho u)_x + (r rho v)_y / r = 0, where r is y in a round flow and 1 in a planar one. */
#include "flow/upload/sequel.h"

static const double tail_reach = 10; /* layer sizes, by which a completed tail has died away */

typedef struct {
  const owns_table *table;
  const owns_sequel *sequel; /* if the profile is one of its own */
  owns_traverse *profile;
  owns_mean_point *mean; /* at the profile's points */
  double *source, *m;    /* -r (rho u)_x, and its spline */
} balance;

static double radius(const balance *b, int i) {
  return b->table->geometry == OWNS_GEOMETRY_AXISYMMETRIC ? b->profile->y[i] : 1;
}

static void sample(const balance *b, int first, int count) {
  owns_profile_sum blend;
  owns_blend_at(b->table, b->sequel, b->profile->x, &blend);
  owns_table_sample_widest(b->table, &blend, count, b->profile->y + first, b->mean + first);
}

static double flux_change(const owns_mean_point *mean) {
  return mean->rho.value * mean->u.dx + mean->rho.dx * mean->u.value;
}

/* Sets v at the points after `from` up to `to`, on either side of it, given its value there. */
static void integrate(const balance *b, int from, int to) {
  const double *y = b->profile->y;
  double *v = b->profile->f[OWNS_TABLE_V];
  const int step = to > from ? 1 : -1;
  double flux = radius(b, from) * b->mean[from].rho.value * v[from];
  for (int i = from; i != to; i += step) {
    const int j = i + step;
    const double h = y[j] - y[i];
    flux += 0.5 * h * (b->source[i] + b->source[j]) - h * h * h / 24 * (b->m[i] + b->m[j]);
    v[j] = flux / (radius(b, j) * b->mean[j].rho.value);
  }
}

/* Beyond the data only the layer entrains: a far field that drifts with x would make v grow
 * without bound. */
static void fill_tail(const balance *b, int from, int to) {
  const int low = from < to ? from : to;
  sample(b, low, OWNS_TAIL_POINTS + 1);
  const double reach = tail_reach * (b->profile->layer.centre + b->profile->layer.width);
  const bool cut = b->profile->cut[to > from ? OWNS_ABOVE : OWNS_BELOW];
  for (int i = low; i <= low + OWNS_TAIL_POINTS; i++) {
    const bool inside = cut && fabs(b->profile->y[i] - b->profile->y[from]) < reach;
    b->source[i] =
        inside ? -radius(b, i) * (flux_change(&b->mean[i]) - flux_change(&b->mean[to])) : 0;
    b->m[i] = 0;
  }
  integrate(b, from, to);
}

/* v is zero on a wall or an axis, in the middle of a planar jet or wake, and in the faster stream
 * of a mixing layer. */
static double undeflected(const balance *b) {
  const owns_traverse *first = &b->table->profiles[0];
  const double rise = owns_traverse_far(first, OWNS_TABLE_U) - first->f[OWNS_TABLE_U][0];
  if (owns_table_has_two_streams(b->table)) {
    return b->profile->y[rise > 0 ? b->profile->last : b->profile->first];
  }
  const owns_traverse *own = b->profile;
  return fmax(own->y[0], fmin(own->layer.origin, own->y[own->last]));
}

static void fill_layer(const balance *b, int low, int high) {
  owns_traverse *profile = b->profile;
  const bool is_free = b->table->geometry == OWNS_GEOMETRY_FREE;
  const int count = high - low + 1;
  const double *y = profile->y;
  double *v = profile->f[OWNS_TABLE_V];
  sample(b, low, count);
  for (int i = low; i <= high; i++) {
    b->source[i] = -radius(b, i) * flux_change(&b->mean[i]);
  }
  owns_spline_fit(count, y + low, b->source + low, OWNS_END_FREE, b->m + low, b->table->work);
  const double origin = undeflected(b);
  const int start = low + owns_spline_locate(count, y + low, origin) + (!is_free && y[0] < origin);
  const double middle = 0.5 * (origin + y[start]);
  const double source = owns_spline_at(count, y + low, b->source + low, b->m + low, middle).value;
  v[start] = y[start] == origin
                 ? 0
                 : (y[start] - origin) * source / (radius(b, start) * b->mean[start].rho.value);
  integrate(b, start, high);
  if (is_free) {
    integrate(b, start, low);
  } else if (start > 0) {
    v[0] = -v[1];
  }
}

static owns_status begin(owns_context *context, const owns_table *table, balance *b) {
  owns_table *without_v = NULL;
  OWNS_NEW(context, without_v, 1);
  *without_v = *table;
  without_v->has[OWNS_TABLE_V] = without_v->has[OWNS_TABLE_W] = false;
  without_v->has[OWNS_TABLE_EDDY] = false;
  b->table = without_v;
  OWNS_NEW(context, b->mean, 2 * table->room);
  OWNS_NEW(context, b->source, 2 * table->room);
  OWNS_NEW(context, b->m, 2 * table->room);
  return OWNS_OK;
}

owns_status owns_sequel_conserve_mass(owns_context *context, const owns_table *table,
                                      owns_sequel *sequel) {
  balance b = {.sequel = sequel};
  OWNS_TRY(begin(context, table, &b));
  for (int k = 0; k < sequel->shapes.stations; k++) {
    b.profile = &sequel->shapes.profiles[k];
    fill_layer(&b, 0, b.profile->count - 1);
    const double over_scale = exp(-sequel->log[OWNS_TABLE_V][k]);
    for (int i = 0; i < b.profile->count; i++) {
      b.profile->f[OWNS_TABLE_V][i] *= over_scale;
    }
    owns_traverse_fit(table, b.profile, OWNS_TABLE_V);
  }
  return OWNS_OK;
}

owns_status owns_table_conserve_mass(owns_context *context, owns_table *table, bool given) {
  balance b = {0};
  OWNS_TRY(begin(context, table, &b));
  for (int k = 0; k < table->stations; k++) {
    b.profile = &table->profiles[k];
    if (!given) {
      fill_layer(&b, table->geometry == OWNS_GEOMETRY_FREE ? b.profile->first : 0, b.profile->last);
    }
    fill_tail(&b, b.profile->last, b.profile->count - 1);
    if (table->geometry == OWNS_GEOMETRY_FREE) {
      fill_tail(&b, b.profile->first, 0);
    }
    owns_traverse_fit(table, b.profile, OWNS_TABLE_V);
  }
  return OWNS_OK;
}
