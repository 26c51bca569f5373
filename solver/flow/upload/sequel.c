/* Makes a jet's sequel from the profile at the end of its data.
 *
 * growth.c gives the excess speed and the layer's width. The profile keeps its shape as far as it
 * is already self-similar, and otherwise turns into a Gaussian, or upstream into a tanh layer. The
 * layer's centre is wherever keeps the flux of momentum, and the total enthalpy goes as u. */
#include "flow/upload/sequel.h"
#include "flow/eddy.h"
#include "flow/upload/growth.h"

static const owns_layer gaussian_layer = {0, 0.7979, 0.3367}; /* of exp(-r^2) */

/* In the Gaussian's radii. What data holds further out is the drift of its surroundings, which is
 * no part of the jet: it keeps its own flux, and so fades as it is stretched. */
static const double jet_reach[2] = {4, 6};

static const double baseline = 6; /* widths, over which growth is measured: a quarter of x or so */

static const double last_tau = 14; /* a million times as far from the virtual origin */

static const double least_share = 0.2; /* of the lower of the far and measured T */

/* The end of the data. Its arrays hold a value for each of the profile's points. */
typedef struct {
  const owns_table *table;
  owns_sequel *sequel;
  const owns_traverse *profile;
  double heating;        /* T + heating u^2 is the total enthalpy */
  owns_mean_point *mean; /* with both T and rho */
  double *below;         /* the share that the far field below has in the ambient state */
  double *inside;        /* the share of the profile that belongs to the jet */
  double *settled;       /* the shape towards which u turns */
  double *mass;          /* scratch: rho u (u - ambient) */
  double excess, enthalpy, swirl, momentum; /* the first three in the middle */
  double eddy;                              /* the peak, over that of the mixing-length model */
  owns_growth growth;
} ending;

typedef struct {
  double f[OWNS_TABLE_FIELDS];
} state;

static state state_of(const owns_mean_point *point) {
  return (state){{[OWNS_TABLE_U] = point->u.value,
                  [OWNS_TABLE_W] = point->w.value,
                  [OWNS_TABLE_T] = point->T.value,
                  [OWNS_TABLE_RHO] = point->rho.value}};
}

static state ambient_at(const ending *end, double below) {
  state above = state_of(&end->mean[end->profile->count - 1]);
  const state other = state_of(&end->mean[0]);
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    above.f[field] += below * (other.f[field] - above.f[field]);
  }
  above.f[OWNS_TABLE_W] *= end->table->geometry == OWNS_GEOMETRY_FREE; /* swirl ends with the jet */
  return above;
}

static double enthalpy_of(const ending *end, const state *here, const state *ambient) {
  const double u = here->f[OWNS_TABLE_U], far = ambient->f[OWNS_TABLE_U];
  return here->f[OWNS_TABLE_T] - ambient->f[OWNS_TABLE_T] + end->heating * (u * u - far * far);
}

/* What point i has over the ambient state, once the excess has changed by `ratio` and the shape has
 * turned by `turned`. A swirl is left for its own scale. */
static state excess_at(const ending *end, int i, double ratio, double turned) {
  const state own = state_of(&end->mean[i]), ambient = ambient_at(end, end->below[i]);
  const double *far = ambient.f, kept = 1 - turned, settled = turned * end->settled[i];
  const double u =
      ratio * (kept * (own.f[OWNS_TABLE_U] - far[OWNS_TABLE_U]) + settled * end->excess);
  const double enthalpy =
      ratio * (kept * enthalpy_of(end, &own, &ambient) + settled * end->enthalpy);
  const double T =
      fmax(far[OWNS_TABLE_T] + enthalpy - end->heating * u * (u + 2 * far[OWNS_TABLE_U]),
           least_share * fmin(far[OWNS_TABLE_T], own.f[OWNS_TABLE_T]));
  const double far_p = far[OWNS_TABLE_RHO] * far[OWNS_TABLE_T];
  const double p =
      far_p + fmin(ratio * ratio, 1) * kept * (own.f[OWNS_TABLE_RHO] * own.f[OWNS_TABLE_T] - far_p);
  const double w = own.f[OWNS_TABLE_W] - far[OWNS_TABLE_W];
  const bool round = end->table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  return (state){{[OWNS_TABLE_U] = u,
                  [OWNS_TABLE_W] = round ? w : ratio * (kept * w + settled * end->swirl),
                  [OWNS_TABLE_T] = T - far[OWNS_TABLE_T],
                  [OWNS_TABLE_RHO] = p / T - far[OWNS_TABLE_RHO]}};
}

static void note_mass(const ending *end, int i, const state *excess) {
  const state ambient = ambient_at(end, end->below[i]);
  const double u = excess->f[OWNS_TABLE_U];
  end->mass[i] = end->inside[i] * (ambient.f[OWNS_TABLE_RHO] + excess->f[OWNS_TABLE_RHO]) * u *
                 (u + fmax(ambient.f[OWNS_TABLE_U], 0));
}

/* Moves the profile's points into `layer`, and integrates `mass` over them. */
static double momentum_in(const ending *end, const owns_layer *layer, double *y) {
  const bool round = end->table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const owns_traverse *profile = end->profile;
  double sum = 0, before = 0;
  for (int i = 0; i < profile->count; i++) {
    y[i] = owns_layer_carry(&profile->layer, layer, profile->y[i]);
    const double here = end->mass[i] * (round ? y[i] : 0.5);
    sum += i > 0 ? 0.5 * (before + here) * (y[i] - y[i - 1]) : 0;
    before = here;
  }
  return sum;
}

/* By secants in the logarithms, from the centre that the profile has. The flux goes as a power of
 * the centre, and data that says otherwise is not followed far. */
static void place_centre(const ending *end, owns_traverse *profile) {
  const double most_move = 0.5, least_power = 0.25, least_centre = 1;
  double power = end->growth.record.dimensions;
  double misfit = log(momentum_in(end, &profile->layer, profile->y) / end->momentum);
  for (int pass = 0; pass < 6 && fabs(misfit) > 1e-6 && isfinite(misfit); pass++) {
    const double least = log(fmin(least_centre * profile->layer.width / profile->layer.centre, 1));
    const double move = fmax(fmax(least, -most_move), fmin(-misfit / power, most_move));
    const double before = misfit;
    profile->layer.centre *= exp(move);
    misfit = log(momentum_in(end, &profile->layer, profile->y) / end->momentum);
    power = fmax((misfit - before) / move, least_power);
  }
}

static owns_status allocate_like(owns_context *context, const ending *end, owns_traverse *made) {
  *made = *end->profile;
  const size_t count = (size_t)made->count;
  double *next = NULL;
  size_t fields = 0;
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    fields += end->table->has[field];
  }
  OWNS_NEW(context, next, (1 + 2 * fields) * count);
  made->y = memcpy(next, end->profile->y, count * sizeof *next);
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    const bool has = end->table->has[field];
    made->f[field] = has ? next += count : NULL;
    made->m[field] = has ? next += count : NULL;
  }
  return OWNS_OK;
}

static void shape_eddy(const ending *end, const owns_jet_stage *jet, owns_traverse *profile) {
  const owns_layer *layer = &profile->layer;
  const double turned = jet->turned, lost = owns_table_speed_lost(end->table, jet->excess);
  const double settled = turned * end->eddy * end->profile->layer.width / layer->width;
  for (int i = 0; i < profile->count; i++) {
    profile->f[OWNS_TABLE_EDDY][i] = (1 - turned) * end->profile->f[OWNS_TABLE_EDDY][i] +
                                     settled * owns_eddy_of_jet(layer->centre, layer->width, lost,
                                                                profile->y[i] - layer->origin);
  }
}

static void record_scales(const ending *end, const owns_jet_stage *jet, int k) {
  const owns_layer *layer = &end->sequel->shapes.profiles[k].layer, *own = &end->profile->layer;
  const double ratio = jet->excess / end->excess, coflow = 2 * end->growth.record.coflow;
  /* A swirl keeps its flux of angular momentum. */
  const double swirl =
      (end->excess + coflow) / (jet->excess + coflow) * pow(own->centre / layer->centre, 3);
  const bool round = end->table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const double scales[OWNS_SCALES] = {[OWNS_TABLE_U] = ratio,
                                      [OWNS_TABLE_V] = ratio * jet->rate,
                                      [OWNS_TABLE_W] = round ? swirl : ratio,
                                      [OWNS_TABLE_STRESS] = ratio * ratio,
                                      [OWNS_TABLE_T] = ratio,
                                      [OWNS_TABLE_RHO] = ratio,
                                      [OWNS_TABLE_EDDY] = ratio * layer->width / own->width,
                                      [OWNS_SCALE_CENTRE] = layer->centre,
                                      [OWNS_SCALE_WIDTH] = layer->width};
  for (int scale = 0; scale < OWNS_SCALES; scale++) {
    end->sequel->log[scale][k] = log(scales[scale]);
  }
}

static owns_status add_station(owns_context *context, const ending *end,
                               const owns_jet_stage *jet) {
  owns_sequel *sequel = end->sequel;
  const int k = sequel->shapes.stations++;
  owns_traverse *profile = &sequel->shapes.profiles[k];
  OWNS_TRY(allocate_like(context, end, profile));
  sequel->shapes.x[k] = jet->tau;
  profile->x = sequel->from + sequel->length * expm1(sequel->direction * jet->tau);
  const double ratio = jet->excess / end->excess;
  const double fade =
      fmin(pow(end->growth.first.width / jet->width, end->growth.record.dimensions), 1);
  const bool round = end->table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  for (int i = 0; i < profile->count; i++) {
    const state excess = excess_at(end, i, ratio, jet->turned);
    const state outer = end->inside[i] < 1 ? excess_at(end, i, 1, 0) : excess;
    note_mass(end, i, &excess);
    for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
      if (profile->f[field]) {
        const double value =
            end->inside[i] * excess.f[field] + (1 - end->inside[i]) * fade * outer.f[field];
        profile->f[field][i] = value / (round && field == OWNS_TABLE_W ? 1 : ratio);
      }
    }
  }
  if (k > 0) {
    const owns_layer *before = &profile[-1].layer;
    profile->layer.width = jet->width;
    profile->layer.centre = before->centre * pow(jet->width / before->width, fmin(jet->decay, 1));
    place_centre(end, profile);
  }
  if (end->table->has[OWNS_TABLE_EDDY]) {
    shape_eddy(end, jet, profile);
  }
  record_scales(end, jet, k);
  owns_traverse_find_edges(end->table, profile);
  owns_traverse_fit_all(end->table, profile);
  return OWNS_OK;
}

static owns_status go_downstream(owns_context *context, const ending *end) {
  owns_jet_stage jet = end->growth.first;
  OWNS_TRY(add_station(context, end, &jet));
  for (double step = 0;
       jet.tau < last_tau && end->sequel->shapes.stations < OWNS_SEQUEL_STATIONS;) {
    const double before = jet.tau;
    jet = owns_growth_advance(&end->growth, jet, step);
    step = jet.tau - before;
    OWNS_TRY(add_station(context, end, &jet));
  }
  return OWNS_OK;
}

static owns_status go_upstream(owns_context *context, const ending *end, double distance) {
  const double lip = -log1p(-distance / end->sequel->length);
  const int steps = (int)fmin(3 + lip / OWNS_LEAST_STAGE_STEP, OWNS_SEQUEL_STATIONS - 1);
  for (int k = 0; k <= steps; k++) {
    const owns_jet_stage jet = owns_growth_before(&end->growth, lip * k / steps);
    OWNS_TRY(add_station(context, end, &jet));
  }
  return OWNS_OK;
}

/* ---- The end of the data ---- */

static double settled_shape(const ending *end, double y) {
  const owns_layer *layer = &end->profile->layer;
  if (end->sequel->direction > 0) {
    const double r = owns_layer_carry(layer, &gaussian_layer, y);
    return exp(-r * r);
  }
  const double r = fabs(y - layer->origin);
  const double across = 0.5 * (r - layer->centre * layer->centre / r) / layer->width;
  return 1 / (1 + exp(OWNS_TANH_WIDTH * across));
}

/* The middle of the jet at x, less the ambient state there. */
static state middle_at(const ending *end, double x, state *ambient, double *width) {
  owns_profile_sum blend;
  owns_table_blend(end->table, x, &blend);
  owns_mean_point point;
  owns_table_sample_widest(end->table, &blend, 1, &blend.layer.origin.value, &point);
  *ambient = ambient_at(end, end->table->geometry == OWNS_GEOMETRY_FREE ? 0.5 : 0);
  *width = blend.layer.width.value;
  return state_of(&point);
}

static void measure_profile(ending *end) {
  const owns_traverse *profile = end->profile;
  const owns_layer *layer = &profile->layer;
  const double lost = owns_table_speed_lost(end->table, profile->range);
  double peak = 0, modelled = 0;
  for (int i = 0; i < profile->count; i++) {
    const double r = profile->y[i] - layer->origin;
    const bool plane = end->table->geometry == OWNS_GEOMETRY_FREE;
    end->below[i] = plane ? 0.5 * (1 - tanh(2 * r / layer->centre)) : 0;
    const double out = owns_share_between(
        jet_reach[0], jet_reach[1], fabs(owns_layer_carry(layer, &gaussian_layer, profile->y[i])));
    end->inside[i] = 1 - out * out * out * (10 + out * (6 * out - 15));
    end->settled[i] = settled_shape(end, profile->y[i]);
    if (end->table->has[OWNS_TABLE_EDDY]) {
      peak = fmax(peak, profile->f[OWNS_TABLE_EDDY][i]);
      modelled = fmax(modelled, owns_eddy_of_jet(layer->centre, layer->width, lost, r));
    }
    const state excess = excess_at(end, i, 1, 0);
    note_mass(end, i, &excess);
  }
  end->eddy = modelled > 0 ? peak / modelled : 0;
  end->momentum = momentum_in(end, layer, end->table->work);
}

static owns_jet_record measure(ending *end) {
  const owns_table *table = end->table;
  const owns_traverse *profile = end->profile;
  const double direction = end->sequel->direction;
  owns_profile_sum blend;
  owns_table_blend(table, profile->x, &blend);
  owns_table_sample_widest(table, &blend, profile->count, profile->y, end->mean);
  measure_profile(end);
  const double span = table->x[table->stations - 1] - table->x[0];
  const double nearest = fabs(table->x[direction > 0 ? table->stations - 2 : 1] - profile->x);
  owns_jet_record record = {.momentum = end->momentum,
                            .distance = direction *
                                        fmin(span, fmax(nearest, baseline * profile->layer.width))};
  state middle, ambient;
  const double share[OWNS_PLACES] = {0, OWNS_NEAR_SHARE, 1};
  for (int k = OWNS_PLACES - 1; k >= 0; k--) {
    middle = middle_at(end, profile->x - share[k] * record.distance, &ambient, &record.width[k]);
    record.excess[k] =
        fmax(middle.f[OWNS_TABLE_U] - ambient.f[OWNS_TABLE_U], least_share * profile->range);
  }
  end->excess = record.excess[OWNS_AT_END];
  end->enthalpy = enthalpy_of(end, &middle, &ambient);
  end->swirl = middle.f[OWNS_TABLE_W] - ambient.f[OWNS_TABLE_W];
  record.dimensions = table->geometry == OWNS_GEOMETRY_AXISYMMETRIC ? 2 : 1;
  record.coflow = fmax(ambient.f[OWNS_TABLE_U], 0);
  record.far_T = ambient.f[OWNS_TABLE_T];
  record.heat = (middle.f[OWNS_TABLE_T] - record.far_T) / end->excess;
  return record;
}

static void set_ambient(const ending *end) {
  owns_sequel *sequel = end->sequel;
  const state far = ambient_at(end, 0);
  memcpy(sequel->far, far.f, sizeof sequel->far);
  for (int i = 0; i < end->profile->count; i++) {
    const state ambient = ambient_at(end, end->below[i]);
    for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
      if (end->table->has[field]) {
        sequel->step.f[field][i] = ambient.f[field] - far.f[field];
      }
    }
  }
  owns_traverse_fit_all(end->table, &sequel->step);
}

static owns_status begin(owns_context *context, ending *end) {
  const int count = end->profile->count;
  OWNS_NEW(context, end->mean, count);
  OWNS_NEW(context, end->below, count);
  OWNS_NEW(context, end->inside, count);
  OWNS_NEW(context, end->settled, count);
  OWNS_NEW(context, end->mass, count);
  OWNS_NEW(context, end->sequel->shapes.x, OWNS_SEQUEL_STATIONS);
  OWNS_NEW(context, end->sequel->shapes.profiles, OWNS_SEQUEL_STATIONS);
  OWNS_TRY(allocate_like(context, end, &end->sequel->step));
  OWNS_TRY(allocate_like(context, end, &end->sequel->value_gap));
  return allocate_like(context, end, &end->sequel->slope_gap);
}

static owns_status lay_stations(owns_context *context, const owns_flow_spec *spec, ending *end) {
  owns_sequel *sequel = end->sequel;
  const owns_jet_record record = measure(end);
  if (sequel->direction > 0) {
    end->growth = owns_growth_downstream(&record);
    sequel->length = end->growth.length;
    return go_downstream(context, end);
  }
  if (OWNS_TANH_WIDTH * spec->nozzle_thickness > record.width[OWNS_AT_END]) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "flow.nozzle_thickness is %g, and the shear layer is thinner than that, about "
                     "%.3g, where the data begins at x = %g",
                     spec->nozzle_thickness, record.width[OWNS_AT_END] / OWNS_TANH_WIDTH,
                     sequel->from);
  }
  const double distance = sequel->from - spec->nozzle_x;
  end->growth = owns_growth_upstream(&record, distance, spec->nozzle_thickness);
  sequel->length = end->growth.length;
  return go_upstream(context, end, distance);
}

owns_status owns_table_continue(owns_context *context, const owns_flow *flow, owns_table *table,
                                owns_end which) {
  owns_sequel *sequel = NULL;
  OWNS_NEW(context, sequel, 1);
  const owns_traverse *data = &table->profiles[which == OWNS_DOWNSTREAM ? table->stations - 1 : 0];
  owns_traverse profile;
  OWNS_TRY(owns_sequel_knots(context, table, which, data, &profile));
  ending end = {table, sequel, &profile,
                .heating = 0.5 * (flow->gas.gamma - 1) * flow->spec.mach * flow->spec.mach};
  sequel->from = end.profile->x;
  sequel->direction = which == OWNS_DOWNSTREAM ? 1 : -1;
  OWNS_TRY(begin(context, &end));
  OWNS_TRY(lay_stations(context, &flow->spec, &end));
  set_ambient(&end);
  for (int scale = 0; scale < OWNS_SCALES; scale++) {
    owns_spline_fit(sequel->shapes.stations, sequel->shapes.x, sequel->log[scale], OWNS_END_FREE,
                    sequel->m[scale], table->work);
  }
  OWNS_TRY(OWNS_SCOPED(context, owns_sequel_conserve_mass(context, table, sequel)));
  const double room = which == OWNS_DOWNSTREAM ? INFINITY : sequel->from - flow->spec.nozzle_x;
  OWNS_TRY(OWNS_SCOPED(context, owns_sequel_sew(context, table, sequel, end.excess, room)));
  table->sequel[which] = sequel;
  return OWNS_OK;
}
