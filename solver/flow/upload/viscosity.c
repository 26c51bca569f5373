/* An eddy viscosity from what a table has: its shear stress, k with epsilon or omega, or u alone.
 */
#include "flow/eddy.h"
#include "flow/upload/table.h"

static const double c_mu = 0.09;      /* of the standard k-epsilon model */
static const double most_eddy = 0.25; /* of u's range times the layer's size: ten times a jet's */

/* Blurs, in widths of the layer. */
static const double shear_blur = 0.5; /* takes the noise out of the shear */
static const double window = 0.7;     /* over which the stress is fitted to that */
static const double finish = 0.25;    /* rounds what is clipped, and a RANS solution's fronts */
static const double along = 1;        /* in x, where stations are that close */
enum { BLUR_PASSES = 3 };             /* with fewer, the kernel has a corner */

static const double faint = 0.02; /* of the peak squared shear: below it the stress says little */

/* The part of y that point i stands for. A round profile begins on the axis. */
static double cell_of(const owns_traverse *profile, int low, int i) {
  const double *y = profile->y;
  const double below = i > 0 ? y[i - 1] : y[0], above = i + 1 < profile->count ? y[i + 1] : y[i];
  return i < low ? 0 : 0.5 * (above - below);
}

static int lowest_of(const owns_table *table, const owns_traverse *profile) {
  return table->geometry == OWNS_GEOMETRY_AXISYMMETRIC ? profile->first : 0;
}

/* Implicit steps of diffusion, to a deviation of so many widths. They keep f positive and even
 * about an axis, on any grid. */
static void blur(const owns_table *table, const owns_traverse *profile, double widths, double *f) {
  const double deviation = widths * profile->layer.width, *y = profile->y;
  const double diffusion = deviation * deviation / (2 * BLUR_PASSES);
  const int low = lowest_of(table, profile), last = profile->count - 1;
  double *upper = table->work;
  for (int pass = 0; pass < BLUR_PASSES; pass++) {
    for (int i = low; i <= last; i++) {
      const double cell = cell_of(profile, low, i);
      const double below = i > low ? diffusion / (y[i] - y[i - 1]) : 0;
      const double above = i < last ? diffusion / (y[i + 1] - y[i]) : 0;
      const double pivot = 1 / (cell + above + (i > low ? below * (1 - upper[i - 1]) : 0));
      upper[i] = above * pivot;
      f[i] = (cell * f[i] + (i > low ? below * f[i - 1] : 0)) * pivot;
    }
    for (int i = last - 1; i >= low; i--) {
      f[i] += upper[i] * f[i + 1];
    }
  }
  f[0] = f[low];
}

/* Of the parabola through point i and its neighbours. */
static double slope_at(const double *y, const double *f, int i) {
  const double below = y[i] - y[i - 1], above = y[i + 1] - y[i];
  return ((f[i + 1] - f[i]) * below / above + (f[i] - f[i - 1]) * above / below) / (below + above);
}

double owns_table_speed_lost(const owns_table *table, double excess) {
  const owns_traverse *first = &table->profiles[0];
  const double at_exit = fmax(first->range, 1 - owns_traverse_far(first, OWNS_TABLE_U));
  return excess < at_exit ? 1 - excess / at_exit : 0;
}

static void by_mixing_length(const owns_table *table, owns_traverse *profile) {
  const owns_layer *layer = &profile->layer;
  const double lost = owns_table_speed_lost(table, profile->range);
  const bool lone = owns_table_has_two_streams(table);
  for (int i = 0; i < profile->count; i++) {
    const double r = profile->y[i] - layer->origin;
    /* A lone layer's centre and width are of the distance from its middle, whatever the sign. */
    profile->f[OWNS_TABLE_EDDY][i] =
        profile->range * (lone ? owns_eddy_of_layer(hypot(layer->centre, layer->width), r)
                               : owns_eddy_of_jet(layer->centre, layer->width, lost, r));
  }
}

/* Fits stress = nu shear under a window. Both are weighted by the blurred shear, so their noise
 * adds no bias. Where there is no shear or no data, nu gives way to the mixing length's, scaled to
 * fit the whole profile. Turbulence drains a free shear flow, which settles the stress's sign. */
static void by_shear_stress(const owns_table *table, owns_traverse *profile) {
  const int count = profile->count, low = lowest_of(table, profile);
  const double *y = profile->y, *u = profile->f[OWNS_TABLE_U];
  double *eddy = profile->f[OWNS_TABLE_EDDY];
  double *smooth = table->work + count, *work = smooth + count, *square = work + count;
  memcpy(smooth, u, (size_t)count * sizeof *u);
  blur(table, profile, shear_blur, smooth);
  by_mixing_length(table, profile);
  double measured = 0, modelled = 0, most = 0;
  for (int i = 0; i < count; i++) {
    const bool known = i > 0 && i >= profile->first && i <= profile->last;
    const double shear = known ? slope_at(y, smooth, i) : 0;
    work[i] = shear * profile->f[OWNS_TABLE_STRESS][i];
    square[i] = known ? shear * slope_at(y, u, i) : 0;
    measured += cell_of(profile, low, i) * work[i];
    modelled += cell_of(profile, low, i) * square[i] * eddy[i];
  }
  blur(table, profile, window, work);
  blur(table, profile, window, square);
  for (int i = 0; i < count; i++) {
    most = fmax(most, square[i]);
  }
  for (int i = 0; modelled > 0 && i < count; i++) {
    const double prior = faint * most * fabs(measured) / modelled * eddy[i];
    eddy[i] =
        (fmax(measured < 0 ? -work[i] : work[i], 0) + prior) / (fmax(square[i], 0) + faint * most);
  }
}

static void lean_on(owns_traverse *profile, const owns_traverse *other) {
  const double share = exp(-fabs(other->x - profile->x) / (along * profile->layer.width));
  const double *from = other->f[OWNS_TABLE_EDDY];
  double *eddy = profile->f[OWNS_TABLE_EDDY];
  for (int i = 0; i < profile->count; i++) {
    const double y = owns_layer_carry(&profile->layer, &other->layer, profile->y[i]);
    const int j = owns_spline_locate(other->count, other->y, y);
    const double t = owns_share_between(other->y[j], other->y[j + 1], y);
    eddy[i] += share * (from[j] + t * (from[j + 1] - from[j]) - eddy[i]);
  }
}

/* A measured epsilon that is lost in its noise would give any viscosity at all. */
static void bound(owns_traverse *profile) {
  const double most = most_eddy * profile->range * (profile->layer.centre + profile->layer.width);
  double *eddy = profile->f[OWNS_TABLE_EDDY];
  for (int i = 0; most > 0 && i < profile->count; i++) {
    const double square = eddy[i] * eddy[i] / (most * most);
    eddy[i] = fmax(eddy[i], 0) / sqrt(sqrt(1 + square * square));
  }
}

static void confine(const owns_table *table, owns_traverse *profile) {
  const owns_layer *layer = &profile->layer;
  const bool lone = owns_table_has_two_streams(table);
  for (int i = 0; i < profile->count && profile->range > 0; i++) {
    const double r = fabs(profile->y[i] - layer->origin);
    profile->f[OWNS_TABLE_EDDY][i] *=
        lone ? owns_intermittency(r, hypot(layer->centre, layer->width))
             : owns_intermittency(r - layer->centre, layer->width);
  }
}

/* Between stations the viscosity is its peak times a shape, as a jet's u is. */
static bool measure_peaks(owns_table *table) {
  bool peaked = table->stations > 1;
  for (owns_traverse *p = table->profiles; p < table->profiles + table->stations; p++) {
    double peak = 0;
    for (int i = 0; i < p->count; i++) {
      peak = fmax(peak, p->f[OWNS_TABLE_EDDY][i]);
    }
    p->excess[OWNS_TABLE_EDDY] = peak - owns_traverse_far(p, OWNS_TABLE_EDDY);
    peaked = peaked && p->excess[OWNS_TABLE_EDDY] > 0.5 * peak;
  }
  return peaked;
}

void owns_table_derive_eddy(owns_table *table, owns_eddy_model model) {
  owns_traverse *profiles = table->profiles;
  if (table->geometry == OWNS_GEOMETRY_WALL) {
    return; /* k / omega holds down to a wall, which has no one width to blur by */
  }
  for (int k = 0; k < table->stations; k++) {
    if (model == OWNS_EDDY_MIXING_LENGTH) {
      by_mixing_length(table, &profiles[k]);
    } else if (model == OWNS_EDDY_SHEAR_STRESS) {
      by_shear_stress(table, &profiles[k]);
    } else {
      bound(&profiles[k]);
    }
  }
  for (int k = 1; model == OWNS_EDDY_SHEAR_STRESS && k < table->stations; k++) {
    lean_on(&profiles[k], &profiles[k - 1]);
  }
  for (int k = table->stations - 2; model == OWNS_EDDY_SHEAR_STRESS && k >= 0; k--) {
    lean_on(&profiles[k], &profiles[k + 1]);
  }
  for (int k = 0; model != OWNS_EDDY_MIXING_LENGTH && k < table->stations; k++) {
    blur(table, &profiles[k], finish, profiles[k].f[OWNS_TABLE_EDDY]);
    confine(table, &profiles[k]);
  }
  table->has[OWNS_TABLE_STRESS] = false;
  table->jet_like[OWNS_TABLE_EDDY] = measure_peaks(table);
}

owns_status owns_table_eddy_of_k(owns_context *context, const owns_flow_spec *spec,
                                 const double **eddy) {
  const size_t points = spec->data->first[spec->data->stations];
  const bool by_omega = spec->eddy_viscosity == OWNS_EDDY_K_OMEGA;
  const double *k = spec->turbulence->k;
  const double *rate = by_omega ? spec->turbulence->omega : spec->turbulence->epsilon;
  double *made = NULL;
  OWNS_NEW(context, made, points);
  for (size_t i = 0; i < points; i++) {
    made[i] = k[i] <= 0 || rate[i] <= 0 ? 0 : (by_omega ? k[i] : c_mu * k[i] * k[i]) / rate[i];
  }
  *eddy = made;
  return OWNS_OK;
}
