/* The flow between stations:
 *
 *   f(x, y) = offset(x) + sum over k of weight_k(x) f_k(z_k(x, y)),
 *
 * where z_k is the point of profile k that has the same place in the shear layer as y has at x.
 * With r = y - origin, that place is (r - centre^2 / r) / width. So the layer is shifted and
 * stretched onto itself, the wall or axis stays put, and the map is smooth and odd about it. */
#include "flow/upload/table.h"

/* One field's share of the sum. */
typedef struct {
  owns_table_field field;
  size_t member; /* its offset in owns_mean_point */
  owns_trend offset;
  owns_trend weight[OWNS_BRACKET];
} term;

static term term_of(const owns_table *table, const owns_bracket *b, owns_table_field field) {
  static const size_t members[OWNS_TABLE_FIELDS] = {
      offsetof(owns_mean_point, u),   offsetof(owns_mean_point, v),
      offsetof(owns_mean_point, w),   offsetof(owns_mean_point, T),
      offsetof(owns_mean_point, rho), offsetof(owns_mean_point, eddy)};
  term made = {.field = field, .member = members[field]};
  memcpy(made.weight, field == OWNS_TABLE_V ? b->weight : b->shape_weight, sizeof made.weight);
  if (!table->jet_like[field]) {
    return made;
  }
  /* far + excess sum of weight_k (f_k - far_k) / excess_k */
  const owns_trend excess = owns_bracket_excess(table, b, field);
  for (int j = 0; j < b->count; j++) {
    const owns_traverse *profile = &table->profiles[b->first + j];
    const owns_trend plain = b->shape_weight[j];
    const double far = owns_traverse_far(profile, field);
    made.weight[j] =
        (owns_trend){plain.value * excess.value / profile->excess[field],
                     (plain.dx * excess.value + plain.value * excess.dx) / profile->excess[field]};
    made.offset.value += (plain.value - made.weight[j].value) * far;
    made.offset.dx += (plain.dx - made.weight[j].dx) * far;
  }
  return made;
}

static inline owns_mean_value *member_of(owns_mean_point *point, const term *of) {
  return (owns_mean_value *)((char *)point + of->member);
}

/* z and its derivatives, from G = w r (z^2 - C^2) - W z (r^2 - c^2) = 0. Capitals are the
 * profile's own centre and width. */
static inline owns_mean_value follow(const owns_moving_layer *here, const owns_layer *there,
                                     double y) {
  const double r = y - here->origin.value, c = here->centre.value, w = here->width.value;
  const double C2 = there->centre * there->centre, W = there->width;
  const double q = w * r, a = 0.5 * W * (r * r - c * c);
  const double root = sqrt(a * a + q * q * C2); /* half of dG/dz */
  const double above = a > 0 ? a + root : q * C2, below = a > 0 ? q : root - a;
  const double over_both = 1 / (root * below), z = above * root * over_both;
  const double over_root = below * over_both, half_gap = 0.5 * (z * z - C2);
  const double dy = (W * z * r - w * half_gap) * over_root;
  const double dx = -(here->width.dx * r * half_gap + W * z * c * here->centre.dx) * over_root;
  return (owns_mean_value){there->origin + z, dx - here->origin.dx * dy, dy,
                           (W * z - dy * (2 * (w * z - W * r) + q * dy)) * over_root};
}

static void add_profile(const owns_traverse *profile, const owns_moving_layer *layer, int j,
                        const term *terms, int term_count, int count, const double *y,
                        owns_mean_point *mean) {
  const double *knots = profile->y;
  const int last = profile->count - 1;
  int piece = owns_spline_locate(profile->count, knots, follow(layer, &profile->layer, y[0]).value);
  for (int i = 0; i < count; i++) {
    owns_mean_value z = follow(layer, &profile->layer, y[i]);
    if (z.value > knots[last] || (z.value < knots[0] && profile->first > 1)) {
      z = (owns_mean_value){z.value > knots[last] ? knots[last] : knots[0], 0, 0, 0};
    }
    while (piece + 1 < last && knots[piece + 1] <= z.value) {
      piece++;
    }
    const double h = knots[piece + 1] - knots[piece], over_h = 1 / h;
    const double t = (z.value - knots[piece]) * over_h;
    for (const term *one = terms; one < terms + term_count; one++) {
      const owns_spline_value f =
          owns_spline_piece(profile->f[one->field], profile->m[one->field], piece, t, h, over_h);
      const owns_trend weight = one->weight[j];
      const double slope = weight.value * f.first;
      owns_mean_value *sum = member_of(&mean[i], one);
      sum->value += weight.value * f.value;
      sum->dx += weight.dx * f.value + slope * z.dx;
      sum->dy += slope * z.dy;
      sum->dyy += weight.value * f.second * z.dy * z.dy + slope * z.dyy;
    }
  }
}

/* g(f), given g and its first two derivatives at f. */
static owns_mean_value chain(owns_mean_value f, double g, double first, double second) {
  return (owns_mean_value){g, first * f.dx, first * f.dy, first * f.dyy + second * f.dy * f.dy};
}

static owns_mean_value reciprocal(owns_mean_value f) {
  const double g = 1 / f.value;
  return chain(f, g, -g * g, 2 * g * g * g);
}

/* Fills in what the table lacks, at uniform pressure, and makes the eddy viscosity dynamic. */
static void close_state(const owns_table *table, owns_mean_point *point) {
  const double *c = table->crocco;
  const double u = point->u.value;
  if (!table->has[OWNS_TABLE_T]) {
    point->T = table->has[OWNS_TABLE_RHO]
                   ? reciprocal(point->rho)
                   : chain(point->u, c[0] + u * (c[1] + u * c[2]), c[1] + 2 * u * c[2], 2 * c[2]);
  }
  if (!table->has[OWNS_TABLE_RHO]) {
    point->rho = reciprocal(point->T);
  }
  if (table->has[OWNS_TABLE_EDDY]) {
    const owns_mean_value nu = point->eddy;
    const owns_mean_value rho = point->rho;
    const double scale = nu.value > 0 ? table->eddy_scale : 0;
    point->eddy = (owns_mean_value){
        scale * rho.value * nu.value, scale * (rho.dx * nu.value + rho.value * nu.dx),
        scale * (rho.dy * nu.value + rho.value * nu.dy),
        scale * (rho.dyy * nu.value + 2 * rho.dy * nu.dy + rho.value * nu.dyy)};
  }
}

void owns_table_sample(const owns_table *table, double x, int count, const double *y,
                       owns_mean_point *mean) {
  if (count < 1) {
    return;
  }
  const owns_bracket b = owns_bracket_at(table, x);
  const owns_moving_layer layer = owns_bracket_layer(table, &b);
  term terms[OWNS_TABLE_FIELDS];
  int term_count = 0;
  owns_mean_point start = {0};
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (table->has[field]) {
      term *one = &terms[term_count++];
      *one = term_of(table, &b, field);
      *member_of(&start, one) = (owns_mean_value){one->offset.value, one->offset.dx, 0, 0};
    }
  }
  for (int i = 0; i < count; i++) {
    mean[i] = start;
  }
  for (int j = 0; j < b.count; j++) {
    add_profile(&table->profiles[b.first + j], &layer, j, terms, term_count, count, y, mean);
  }
  for (int i = 0; i < count; i++) {
    close_state(table, &mean[i]);
  }
}
