/* A jet's sequel at one x. */
#include "flow/upload/sequel.h"

/* Where x lies in tau, and among the stations. Past the last, the scales go on as powers of x. */
typedef struct {
  double within, past, dx;
} place;

static place place_of(const owns_sequel *sequel, double x) {
  const double along = (x - sequel->from) / sequel->length;
  const double tau = sequel->direction * log1p(along);
  const double within = fmin(tau, sequel->shapes.x[sequel->shapes.stations - 1]);
  return (place){within, tau - within, sequel->direction / (sequel->length * (1 + along))};
}

static owns_trend scale_at(const owns_sequel *sequel, place at, int scale) {
  const owns_table *shapes = &sequel->shapes;
  const owns_spline_value line =
      owns_spline_at(shapes->stations, shapes->x, sequel->log[scale], sequel->m[scale], at.within);
  const double value = exp(line.value + line.first * at.past);
  return (owns_trend){value, value * line.first * at.dx};
}

static void add_to_every_term(owns_profile_sum *blend, const owns_traverse *profile,
                              owns_trend weight) {
  for (int k = 0; k < blend->terms; k++) {
    blend->term[k].weight[blend->count] = weight;
  }
  blend->profile[blend->count++] = profile;
}

/* The slope's gap has the weight s (1 - s^2)^4, and the value's its derivative. Only v has a gap in
 * value, and continuity ties it to the slope's in just that way. */
static void add_seam(const owns_sequel *sequel, double x, owns_profile_sum *blend) {
  const double length = sequel->seam, s = (x - sequel->from) / length, g = 1 - s * s;
  const double slope = g * g * g * (1 - 9 * s * s);
  add_to_every_term(blend, &sequel->slope_gap, (owns_trend){length * s * g * g * g * g, slope});
  add_to_every_term(blend, &sequel->value_gap,
                    (owns_trend){slope, 24 * s * g * g * (3 * s * s - 1) / length});
}

void owns_sequel_blend(const owns_table *table, const owns_sequel *sequel, double x,
                       owns_profile_sum *blend) {
  const place at = place_of(sequel, x);
  const owns_bracket b = owns_bracket_at(&sequel->shapes, at.within);
  const double moving = at.past > 0 ? 0 : at.dx;
  *blend = (owns_profile_sum){.count = b.count,
                              .layer = {{sequel->step.layer.origin, 0},
                                        scale_at(sequel, at, OWNS_SCALE_CENTRE),
                                        scale_at(sequel, at, OWNS_SCALE_WIDTH)}};
  for (int j = 0; j < b.count; j++) {
    blend->profile[j] = &sequel->shapes.profiles[b.first + j];
  }
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (!table->has[field]) {
      continue;
    }
    const owns_trend scale = scale_at(sequel, at, field);
    owns_field_term *term = &blend->term[blend->terms++];
    *term = (owns_field_term){.field = field, .offset = {sequel->far[field], 0}};
    for (int j = 0; j < b.count; j++) {
      const owns_trend plain = b.weight[j];
      term->weight[j] = (owns_trend){plain.value * scale.value,
                                     plain.dx * moving * scale.value + plain.value * scale.dx};
    }
  }
  if (table->geometry == OWNS_GEOMETRY_FREE) {
    add_to_every_term(blend, &sequel->step, (owns_trend){1, 0});
  }
  if (fabs(x - sequel->from) < sequel->seam) {
    add_seam(sequel, x, blend);
  }
}

void owns_sequel_edges(const owns_sequel *sequel, double x, double *low, double *high) {
  const owns_table *shapes = &sequel->shapes;
  const place at = place_of(sequel, x);
  const int k = owns_spline_locate(shapes->stations, shapes->x, at.within);
  const double t = owns_share_between(shapes->x[k], shapes->x[k + 1], at.within);
  const owns_layer here = {sequel->step.layer.origin, scale_at(sequel, at, OWNS_SCALE_CENTRE).value,
                           scale_at(sequel, at, OWNS_SCALE_WIDTH).value};
  const owns_traverse *left = &shapes->profiles[k], *right = left + 1;
  *low = (1 - t) * owns_layer_carry(&left->layer, &here, left->low) +
         t * owns_layer_carry(&right->layer, &here, right->low);
  *high = (1 - t) * owns_layer_carry(&left->layer, &here, left->high) +
          t * owns_layer_carry(&right->layer, &here, right->high);
}
