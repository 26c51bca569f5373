#include "flow/upload/table.h"

static const double unlike = 1.25;       /* neighbours' widths differ less in a well-sampled flow */
static const double least_length = 0.25; /* of the shorter neighbour's: only a wild cubic dips so */
/* Of the way to the nearer neighbour: how far to either side a corner is rounded. */
static const double rounding_share = 0.6;

static owns_trend hermite(const owns_bracket *b, const double value[2], const double slope[2]) {
  const double t = b->t;
  const double secant = (value[1] - value[0]) / b->h;
  const double square = 3 * secant - 2 * slope[0] - slope[1];
  const double cube = slope[0] + slope[1] - 2 * secant;
  return (owns_trend){value[0] + b->h * t * (slope[0] + t * (square + t * cube)),
                      slope[0] + t * (2 * square + 3 * t * cube)};
}

static void slope_weights(const owns_table *table, int station, int first, double *weight) {
  const double *x = table->x;
  if (table->stations == 2) {
    weight[1] = 1 / (x[1] - x[0]);
    weight[0] = -weight[1];
    return;
  }
  int start = station > 0 ? station - 1 : 0;
  start = start + 3 > table->stations ? table->stations - 3 : start;
  for (int j = 0; j < 3; j++) {
    const double p = x[start + (j + 1) % 3], q = x[start + (j + 2) % 3];
    weight[start + j - first] =
        (2 * x[station] - p - q) / ((x[start + j] - p) * (x[start + j] - q));
  }
}

/* Whether a neighbour's layer is much thicker or thinner. Slopes give neighbours negative weights,
 * and with profiles so unlike that would dig a trough of reversed flow beside a jet. */
static bool is_isolated(const owns_table *table, int station) {
  const double width = table->profiles[station].layer.width;
  for (int k = station - 1; k <= station + 1; k += 2) {
    if (k >= 0 && k < table->stations) {
      const double other = table->profiles[k].layer.width;
      if (fmax(width, other) > unlike * fmin(width, other)) {
        return true;
      }
    }
  }
  return false;
}

/* A corner in x would scatter the wave into sound that the real flow does not make. That of the
 * shapes at the station on one `side` of x is rounded, which leaves their weights positive. */
static void round_corner(const owns_table *table, int side, owns_bracket *b) {
  const int k = b->left + side;
  if (k == 0 || k == table->stations - 1) {
    return;
  }
  const double *x = table->x + k, before = x[0] - x[-1], after = x[1] - x[0];
  const double reach = rounding_share * fmin(before, after), s = fabs(b->t - side) * b->h / reach;
  const double jump[3] = {1 / before, -1 / before - 1 / after, 1 / after};
  for (int j = 0; j < 3 && s < 1; j++) {
    owns_trend *weight = &b->shape_weight[k - 1 + j - b->first];
    weight->value += jump[j] * reach * pow(1 - s, 4) * (5 + s * (4 + s)) / 32;
    weight->dx += jump[j] * (side ? 1 : -1) * pow(1 - s, 3) * (8 + s * (9 + 3 * s)) / 16;
  }
}

owns_bracket owns_bracket_at(const owns_table *table, double x) {
  if (table->stations == 1) {
    return (owns_bracket){.count = 1, .weight = {{1, 0}}, .shape_weight = {{1, 0}}};
  }
  owns_bracket b = {.left = owns_spline_locate(table->stations, table->x, x)};
  b.first = b.left > 0 ? b.left - 1 : 0;
  b.count = (b.left + 3 < table->stations ? b.left + 3 : table->stations) - b.first;
  b.h = table->x[b.left + 1] - table->x[b.left];
  b.t = owns_share_between(table->x[b.left], table->x[b.left + 1], x);
  slope_weights(table, b.left, b.first, b.slope[0]);
  slope_weights(table, b.left + 1, b.first, b.slope[1]);
  const bool isolated[2] = {is_isolated(table, b.left), is_isolated(table, b.left + 1)};
  for (int j = 0; j < b.count; j++) {
    const double value[2] = {b.first + j == b.left, b.first + j == b.left + 1};
    const double slope[2] = {b.slope[0][j], b.slope[1][j]};
    const double secant = (value[1] - value[0]) / b.h;
    const double shape_slope[2] = {isolated[0] ? secant : slope[0],
                                   isolated[1] ? secant : slope[1]};
    const double eased_slope[2] = {isolated[0] ? 0 : slope[0], isolated[1] ? 0 : slope[1]};
    b.eased_weight[j] = hermite(&b, value, eased_slope);
    b.weight[j] = hermite(&b, value, slope);
    b.shape_weight[j] = hermite(&b, value, shape_slope);
  }
  for (int side = 0; side < 2; side++) {
    if (isolated[side]) {
      round_corner(table, side, &b);
    }
  }
  return b;
}

static owns_trend interpolate(const owns_bracket *b, const double value[OWNS_BRACKET]) {
  owns_trend sum = {0, 0};
  for (int j = 0; j < b->count; j++) {
    sum.value += b->weight[j].value * value[j];
    sum.dx += b->weight[j].dx * value[j];
  }
  return sum;
}

/* A length, kept positive however wildly the stations differ. */
static owns_trend interpolate_length(const owns_bracket *b, const double value[OWNS_BRACKET]) {
  const owns_trend length = interpolate(b, value);
  const int j = b->left - b->first;
  const double least = least_length * (b->count > 1 ? fmin(value[j], value[j + 1]) : value[j]);
  return length.value > least ? length : (owns_trend){least, 0};
}

/* Hyman's limiter: no overshoot, as there would be where a potential core ends. */
static owns_trend interpolate_monotone(const owns_table *table, const owns_bracket *b,
                                       const double value[OWNS_BRACKET]) {
  const int left = b->left - b->first;
  const double *x = table->x + b->first;
  double slope[2] = {0, 0};
  for (int side = 0; side < 2; side++) {
    for (int j = 0; j < b->count; j++) {
      slope[side] += b->slope[side][j] * value[j];
    }
    for (int j = left + side - 1; j <= left + side; j++) {
      if (j >= 0 && j + 1 < b->count) {
        const double bound = 3 * (value[j + 1] - value[j]) / (x[j + 1] - x[j]);
        slope[side] = fmax(fmin(0, bound), fmin(slope[side], fmax(0, bound)));
      }
    }
  }
  return hermite(b, value + left, slope);
}

static owns_spline_value centreline_at(const owns_table *table, double x) {
  return owns_spline_at(table->centreline.count, table->centreline.x, table->centreline.u,
                        table->centreline.m, x);
}

/* The excess of u follows the centreline where there is one, shifted to meet the profiles. */
owns_trend owns_bracket_excess(const owns_table *table, const owns_bracket *b,
                               owns_table_field field) {
  const double *x = table->x + b->left;
  const int points = table->centreline.count;
  if (field == OWNS_TABLE_U && points > 0 && table->centreline.x[0] <= x[0] &&
      table->centreline.x[points - 1] >= x[1]) {
    const owns_traverse *ends = table->profiles + b->left;
    const double gap[2] = {ends[0].excess[field] - centreline_at(table, x[0]).value,
                           ends[1].excess[field] - centreline_at(table, x[1]).value};
    const owns_trend shift = hermite(b, gap, (const double[2]){0, 0});
    const owns_spline_value line = centreline_at(table, x[0] + b->t * b->h);
    return (owns_trend){line.value + shift.value, line.first + shift.dx};
  }
  double value[OWNS_BRACKET] = {0};
  for (int j = 0; j < b->count; j++) {
    value[j] = table->profiles[b->first + j].excess[field];
  }
  return interpolate_monotone(table, b, value);
}

static owns_trend quotient(owns_trend a, owns_trend b) {
  return (owns_trend){a.value / b.value, (a.dx - a.value * b.dx / b.value) / b.value};
}

/* A round jet keeps its momentum, so its size times its excess speed is the smoother function. */
owns_moving_layer owns_bracket_layer(const owns_table *table, const owns_bracket *b) {
  const bool jet = table->jet_like[OWNS_TABLE_U] && table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  double origin[OWNS_BRACKET] = {0}, centre[OWNS_BRACKET] = {0}, width[OWNS_BRACKET] = {0};
  for (int j = 0; j < b->count; j++) {
    const owns_traverse *profile = &table->profiles[b->first + j];
    const double scale = jet ? fabs(profile->excess[OWNS_TABLE_U]) : 1;
    origin[j] = profile->layer.origin - table->wall;
    centre[j] = profile->layer.centre * scale;
    width[j] = profile->layer.width * scale;
  }
  owns_trend scale = jet ? owns_bracket_excess(table, b, OWNS_TABLE_U) : (owns_trend){1, 0};
  scale = scale.value < 0 ? (owns_trend){-scale.value, -scale.dx} : scale;
  owns_moving_layer layer = {interpolate(b, origin), quotient(interpolate_length(b, centre), scale),
                             quotient(interpolate_length(b, width), scale)};
  layer.origin.value += table->wall;
  return layer;
}

static owns_field_term term_of(const owns_table *table, const owns_bracket *b,
                               owns_table_field field) {
  owns_field_term made = {.field = field};
  memcpy(made.weight, field == OWNS_TABLE_V ? b->weight : b->shape_weight, sizeof b->weight);
  if (!table->jet_like[field]) {
    return made;
  }
  /* far + excess sum of weight_k (f_k - far_k) / excess_k */
  const owns_trend excess = owns_bracket_excess(table, b, field);
  for (int j = 0; j < b->count; j++) {
    const owns_traverse *profile = &table->profiles[b->first + j];
    const owns_trend plain = field == OWNS_TABLE_EDDY ? b->eased_weight[j] : b->shape_weight[j];
    const double far = owns_traverse_far(profile, field);
    made.weight[j] =
        (owns_trend){plain.value * excess.value / profile->excess[field],
                     (plain.dx * excess.value + plain.value * excess.dx) / profile->excess[field]};
    made.offset.value += (plain.value - made.weight[j].value) * far;
    made.offset.dx += (plain.dx - made.weight[j].dx) * far;
  }
  return made;
}

void owns_table_blend(const owns_table *table, double x, owns_profile_sum *blend) {
  const owns_bracket b = owns_bracket_at(table, x);
  *blend = (owns_profile_sum){.count = b.count, .layer = owns_bracket_layer(table, &b)};
  for (int j = 0; j < b.count; j++) {
    blend->profile[j] = &table->profiles[b.first + j];
  }
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (table->has[field]) {
      blend->term[blend->terms++] = term_of(table, &b, field);
    }
  }
}
