/* A mean flow given as a table. upload/table.h says how it is interpolated. */

#include "flow/upload/sequel.h"

static const double least_excess = 1e-3; /* a profile is divided by it, so noise must not set it */
static const double off_centre = 1.5;    /* a peak of this many excesses is a ring, and no jet */
static const double wake_speed = 0.9;    /* a far field above it is the reference stream itself */
static const double least_T = 0.01;      /* no real flow is colder, and the spline may undershoot */

/* Measures the completed profiles. If one has no layer to follow, all are blended at fixed y. */
static void measure_layers(owns_table *table) {
  bool follow = true;
  for (int k = 0; k < table->stations; k++) {
    owns_traverse *profile = &table->profiles[k];
    owns_traverse_measure(table, profile, profile->y[0] < table->wall && profile->first == 1,
                          profile->count - 1);
    owns_traverse_find_edges(table, profile);
    table->x[k] = profile->x;
    follow = follow && profile->range > 0;
  }
  for (int k = 0; !follow && k < table->stations; k++) {
    table->profiles[k].layer = table->profiles[table->stations - 1].layer;
  }
}

/* Whether, at every station, the field has its one extreme near the origin. */
static bool measure_excess(owns_table *table, owns_table_field field) {
  for (int k = 0; k < table->stations; k++) {
    owns_traverse *profile = &table->profiles[k];
    const double *f = profile->f[field];
    const double far = owns_traverse_far(profile, field);
    const double *m = profile->m[field], origin = profile->layer.origin;
    const double excess = owns_spline_at(profile->count, profile->y, f, m, origin).value - far;
    profile->excess[field] = excess;
    if (fabs(excess) < least_excess || excess * table->profiles[0].excess[field] < 0) {
      return false;
    }
    for (int i = 0; i < profile->count; i++) {
      if (fabs(f[i] - far) > off_centre * fabs(excess)) {
        return false;
      }
    }
  }
  return true;
}

/* Crocco and Busemann: T is the parabola in u with curvature -2 heating that is 1 at u = 1 and
 * `other_T` at u = `other_u`. */
static void set_parabola(owns_table *table, double heating, double other_u, double other_T) {
  const double slope = (1 - other_T) / (1 - other_u);
  table->crocco[0] = 1 - slope - heating * other_u;
  table->crocco[1] = slope + heating * (1 + other_u);
  table->crocco[2] = -heating;
}

static void choose_temperature(const owns_flow *flow, owns_table *table) {
  const owns_flow_spec *spec = &flow->spec;
  const owns_traverse *inlet = &table->profiles[0];
  const double heating = 0.5 * (flow->gas.gamma - 1) * spec->mach * spec->mach;
  double ambient = owns_traverse_far(inlet, OWNS_TABLE_U);
  if (table->geometry == OWNS_GEOMETRY_FREE) {
    ambient = fmin(ambient, inlet->f[OWNS_TABLE_U][0]);
  }
  if (table->geometry == OWNS_GEOMETRY_WALL) {
    const double recovered = sqrt(flow->gas.prandtl) * heating;
    set_parabola(table, recovered, 0,
                 isnan(spec->wall_temperature) ? 1 + recovered : spec->wall_temperature);
  } else if (ambient > wake_speed) {
    set_parabola(table, heating, 0, 1 + heating); /* a wake keeps the stream's total enthalpy */
  } else {
    set_parabola(table, heating, ambient, 1 / spec->temperature_ratio);
  }
}

static owns_status check_temperature(owns_context *context, const owns_table *table) {
  const double *c = table->crocco;
  for (const owns_traverse *p = table->profiles; p < table->profiles + table->stations; p++) {
    for (int i = 0; i < p->count; i++) {
      const double u = p->f[OWNS_TABLE_U][i];
      if (c[0] + u * (c[1] + u * c[2]) < least_T) {
        return OWNS_FAIL(context, OWNS_BAD_INPUT,
                         "the Crocco-Busemann relation gives no positive temperature for u = %g at "
                         "x = %g; check flow.mach, and that u is over the reference speed",
                         u, p->x);
      }
    }
  }
  return OWNS_OK;
}

static bool any_nonzero(const double *values, size_t count) {
  for (size_t i = 0; values && i < count; i++) {
    if (values[i] != 0) {
      return true;
    }
  }
  return false;
}

static void choose_fields(const owns_flow_spec *spec, owns_table *table) {
  const owns_flow_data *data = spec->data;
  const size_t points = data->first[data->stations];
  table->has[OWNS_TABLE_U] = true;
  table->has[OWNS_TABLE_V] = data->stations > 1;
  table->has[OWNS_TABLE_W] = any_nonzero(data->w, points);
  table->has[OWNS_TABLE_T] = data->T != NULL;
  table->has[OWNS_TABLE_RHO] = data->rho != NULL;
  table->has[OWNS_TABLE_EDDY] = spec->eddy_scale > 0 && (spec->eddy_viscosity != OWNS_EDDY_GIVEN ||
                                                         any_nonzero(data->eddy, points));
  if (spec->eddy_viscosity == OWNS_EDDY_SHEAR_STRESS && table->has[OWNS_TABLE_EDDY]) {
    table->has[OWNS_TABLE_STRESS] = true;
    table->stress = spec->turbulence->uv;
  }
  table->eddy_scale = spec->eddy_scale;
  table->geometry = spec->geometry;
}

static void fit_fields(owns_table *table) {
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (!table->has[field] || field == OWNS_TABLE_V) {
      continue;
    }
    for (int k = 0; k < table->stations; k++) {
      owns_traverse_fit(table, &table->profiles[k], field);
    }
    if (field != OWNS_TABLE_EDDY) {
      table->jet_like[field] = table->geometry != OWNS_GEOMETRY_WALL && table->stations > 1 &&
                               !owns_table_is_odd(field) && measure_excess(table, field);
    }
  }
}

static owns_status build(owns_context *context, const owns_flow *flow, owns_table *table) {
  const owns_flow_spec *spec = &flow->spec;
  choose_fields(spec, table);
  const owns_eddy_model model =
      table->has[OWNS_TABLE_EDDY] ? spec->eddy_viscosity : OWNS_EDDY_GIVEN;
  owns_flow_data data = *spec->data;
  data.eddy = model == OWNS_EDDY_GIVEN ? data.eddy : NULL;
  if (model == OWNS_EDDY_K_EPSILON || model == OWNS_EDDY_K_OMEGA) {
    OWNS_TRY(owns_table_eddy_of_k(context, spec, &data.eddy));
  }
  OWNS_TRY(owns_table_gather(context, &data, table));
  if (spec->smoothing > 0) {
    owns_table_denoise(table, spec->smoothing);
  }
  owns_table_extend(table);
  OWNS_NEW(context, table->x, table->stations);
  measure_layers(table);
  if (model != OWNS_EDDY_GIVEN) {
    owns_table_derive_eddy(table, model);
  }
  fit_fields(table);
  if (table->jet_like[OWNS_TABLE_U] && spec->data->axis_points >= 2) {
    OWNS_TRY(owns_table_add_centreline(context, spec->data, table));
  }
  if (!table->has[OWNS_TABLE_T] && !table->has[OWNS_TABLE_RHO]) {
    choose_temperature(flow, table);
    OWNS_TRY(check_temperature(context, table));
  }
  if (table->has[OWNS_TABLE_V]) {
    return OWNS_SCOPED(context, owns_table_conserve_mass(context, table, spec->data->v != NULL));
  }
  return OWNS_OK;
}

static owns_status create(owns_context *context, owns_flow *flow) {
  const owns_flow_data *data = flow->spec.data;
  if (!data || data->stations < 1 || data->stations > OWNS_TABLE_MAX_COUNT || !data->x ||
      !data->first || !data->y || !data->u || data->axis_points > OWNS_TABLE_MAX_COUNT) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT, "a tabulated flow needs x, y and u");
  }
  owns_table *table = NULL;
  OWNS_NEW(context, table, 1);
  OWNS_TRY(build(context, flow, table));
  if (flow->x_max > flow->data_max) {
    OWNS_TRY(owns_table_continue(context, flow, table, OWNS_DOWNSTREAM));
  }
  if (flow->x_min < flow->data_min) {
    OWNS_TRY(owns_table_continue(context, flow, table, OWNS_UPSTREAM));
  }
  flow->state = table;
  flow->wall = table->wall;
  flow->parallel = table->stations == 1;
  flow->has_eddy = table->has[OWNS_TABLE_EDDY];
  flow->noisy = owns_table_is_noisy(table);
  flow->has_w = table->has[OWNS_TABLE_W];
  return OWNS_OK;
}

/* NULL within the data. */
static const owns_sequel *sequel_at(const owns_flow *flow, double x) {
  const owns_table *table = flow->state;
  return x > flow->data_max   ? table->sequel[OWNS_DOWNSTREAM]
         : x < flow->data_min ? table->sequel[OWNS_UPSTREAM]
                              : NULL;
}

static void sample(const owns_flow *flow, double x, bool with_v, int count, const double *y,
                   owns_mean_point *mean) {
  (void)with_v;
  const owns_sequel *sequel = sequel_at(flow, x);
  owns_profile_sum blend;
  owns_blend_at(flow->state, sequel, sequel ? fmax(x, flow->x_min) : x, &blend);
  OWNS_OWN(owns_table_sample)(flow->state, &blend, count, y, mean);
}

static void layer(const owns_flow *flow, double x, double *low, double *high) {
  const owns_sequel *sequel = sequel_at(flow, x);
  if (sequel) {
    owns_sequel_edges(sequel, fmax(x, flow->x_min), low, high);
    return;
  }
  const owns_table *table = flow->state;
  const owns_traverse *left = table->profiles + owns_spline_locate(table->stations, table->x, x);
  const owns_traverse *right = flow->parallel ? left : left + 1;
  const double t = flow->parallel ? 0 : owns_share_between(left->x, right->x, x);
  *low = left->low + t * (right->low - left->low);
  *high = left->high + t * (right->high - left->high);
}

const owns_flow_kind OWNS_OWN(owns_flow_upload) = {
    .create = create, .sample = sample, .layer = layer, .review = owns_table_review};
