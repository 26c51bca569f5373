/* The flow between stations:
 *
 *   f(x, y) = offset(x) + sum over k of weight_k(x) f_k(z_k(x, y)),
 *
 * where z_k is the point of profile k that has the same place in the shear layer as y has at x.
 * With r = y - origin, that place is (r - centre^2 / r) / width. So the layer is shifted and
 * stretched onto itself, the wall or axis stays put, and the map is smooth and odd about it. */
#include "flow/upload/table.h"

#include <math.h>
#include <string.h>

enum { BLEND = 4 };

/* A function of x and its derivative. */
typedef struct {
  double value, dx;
} trend;

/* Cubic Hermite interpolation in x, with each station's slope from a parabola through three. */
typedef struct {
  int first, count; /* the stations used */
  int left;         /* x lies between this station and the next */
  double h, t;      /* their distance, and the share of it covered */
  double slope[2][BLEND];
  trend weight[BLEND];
} blend;

static trend hermite(const blend *b, const double value[2], const double slope[2]) {
  const double t = b->t;
  const double secant = (value[1] - value[0]) / b->h;
  const double square = 3 * secant - 2 * slope[0] - slope[1];
  const double cube = slope[0] + slope[1] - 2 * secant;
  return (trend){value[0] + b->h * t * (slope[0] + t * (square + t * cube)),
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
    const double p = x[start + (j + 1) % 3];
    const double q = x[start + (j + 2) % 3];
    weight[start + j - first] =
        (2 * x[station] - p - q) / ((x[start + j] - p) * (x[start + j] - q));
  }
}

static blend blend_at(const owns_table *table, double x) {
  if (table->stations == 1) {
    return (blend){.count = 1, .weight = {{1, 0}}};
  }
  blend b = {.left = owns_spline_locate(table->stations, table->x, x)};
  b.first = b.left > 0 ? b.left - 1 : 0;
  b.count = (b.left + 3 < table->stations ? b.left + 3 : table->stations) - b.first;
  b.h = table->x[b.left + 1] - table->x[b.left];
  b.t = fmax(0, fmin(1, (x - table->x[b.left]) / b.h));
  slope_weights(table, b.left, b.first, b.slope[0]);
  slope_weights(table, b.left + 1, b.first, b.slope[1]);
  for (int j = 0; j < b.count; j++) {
    const double value[2] = {b.first + j == b.left, b.first + j == b.left + 1};
    const double slope[2] = {b.slope[0][j], b.slope[1][j]};
    b.weight[j] = hermite(&b, value, slope);
  }
  return b;
}

static trend interpolate(const blend *b, const double value[BLEND]) {
  trend sum = {0, 0};
  for (int j = 0; j < b->count; j++) {
    sum.value += b->weight[j].value * value[j];
    sum.dx += b->weight[j].dx * value[j];
  }
  return sum;
}

/* A length, kept positive however wildly the stations differ. */
static trend interpolate_length(const blend *b, const double value[BLEND]) {
  const trend length = interpolate(b, value);
  const int j = b->left - b->first;
  const double least = 0.25 * (b->count > 1 ? fmin(value[j], value[j + 1]) : value[j]);
  return length.value > least ? length : (trend){least, 0};
}

/* Hyman's limiter: no overshoot, as there would be where a potential core ends. */
static trend interpolate_monotone(const owns_table *table, const blend *b,
                                  const double value[BLEND]) {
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

/* A field's excess at the origin. That of u follows the centreline where there is one, shifted so
 * that it meets the profiles. */
static trend excess_at(const owns_table *table, const blend *b, owns_table_field field) {
  const double *x = table->x + b->left;
  const int points = table->centreline.count;
  if (field == OWNS_TABLE_U && points > 0 && table->centreline.x[0] <= x[0] &&
      table->centreline.x[points - 1] >= x[1]) {
    const owns_profile *ends = table->profiles + b->left;
    const double gap[2] = {ends[0].excess[field] - centreline_at(table, x[0]).value,
                           ends[1].excess[field] - centreline_at(table, x[1]).value};
    const trend shift = hermite(b, gap, (const double[2]){0, 0});
    const owns_spline_value line = centreline_at(table, x[0] + b->t * b->h);
    return (trend){line.value + shift.value, line.first + shift.dx};
  }
  double value[BLEND] = {0};
  for (int j = 0; j < b->count; j++) {
    value[j] = table->profiles[b->first + j].excess[field];
  }
  return interpolate_monotone(table, b, value);
}

static trend quotient(trend a, trend b) {
  return (trend){a.value / b.value, (a.dx - a.value * b.dx / b.value) / b.value};
}

typedef struct {
  trend origin, centre, width;
} moving_layer;

/* A round jet keeps its momentum, so its size times its excess speed is the smoother function. */
static moving_layer layer_at(const owns_table *table, const blend *b) {
  const bool jet = table->jet_like[OWNS_TABLE_U] && table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  double origin[BLEND] = {0};
  double centre[BLEND] = {0};
  double width[BLEND] = {0};
  for (int j = 0; j < b->count; j++) {
    const owns_profile *profile = &table->profiles[b->first + j];
    const double scale = jet ? fabs(profile->excess[OWNS_TABLE_U]) : 1;
    origin[j] = profile->layer.origin - table->wall;
    centre[j] = profile->layer.centre * scale;
    width[j] = profile->layer.width * scale;
  }
  trend scale = jet ? excess_at(table, b, OWNS_TABLE_U) : (trend){1, 0};
  scale = scale.value < 0 ? (trend){-scale.value, -scale.dx} : scale;
  moving_layer layer = {interpolate(b, origin), quotient(interpolate_length(b, centre), scale),
                        quotient(interpolate_length(b, width), scale)};
  layer.origin.value += table->wall;
  return layer;
}

/* One field's share of the sum. */
typedef struct {
  owns_table_field field;
  size_t member; /* its offset in owns_mean_point */
  trend offset;
  trend weight[BLEND];
} term;

static term term_of(const owns_table *table, const blend *b, owns_table_field field) {
  static const size_t members[OWNS_TABLE_FIELDS] = {
      offsetof(owns_mean_point, u),   offsetof(owns_mean_point, v),
      offsetof(owns_mean_point, w),   offsetof(owns_mean_point, T),
      offsetof(owns_mean_point, rho), offsetof(owns_mean_point, eddy)};
  term made = {.field = field, .member = members[field]};
  memcpy(made.weight, b->weight, sizeof made.weight);
  if (!table->jet_like[field]) {
    return made;
  }
  /* far + excess sum of weight_k (f_k - far_k) / excess_k */
  const trend excess = excess_at(table, b, field);
  for (int j = 0; j < b->count; j++) {
    const owns_profile *profile = &table->profiles[b->first + j];
    const trend plain = b->weight[j];
    const double far = owns_profile_far(profile, field);
    made.weight[j] =
        (trend){plain.value * excess.value / profile->excess[field],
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
static inline owns_mean_value follow(const moving_layer *here, const owns_layer *there, double y) {
  const double r = y - here->origin.value;
  const double c = here->centre.value;
  const double w = here->width.value;
  const double C2 = there->centre * there->centre;
  const double W = there->width;
  const double q = w * r;
  const double a = 0.5 * W * (r * r - c * c);
  const double root = sqrt(a * a + q * q * C2); /* half of dG/dz */
  const double above = a > 0 ? a + root : q * C2;
  const double below = a > 0 ? q : root - a;
  const double over_both = 1 / (root * below);
  const double z = above * root * over_both;
  const double over_root = below * over_both;
  const double half_gap = 0.5 * (z * z - C2);
  const double dy = (W * z * r - w * half_gap) * over_root;
  const double dx = -(here->width.dx * r * half_gap + W * z * c * here->centre.dx) * over_root;
  return (owns_mean_value){there->origin + z, dx - here->origin.dx * dy, dy,
                           (W * z - dy * (2 * (w * z - W * r) + q * dy)) * over_root};
}

static void add_profile(const owns_profile *profile, const moving_layer *layer, int j,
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
    const double h = knots[piece + 1] - knots[piece];
    const double over_h = 1 / h;
    const double t = (z.value - knots[piece]) * over_h;
    for (const term *one = terms; one < terms + term_count; one++) {
      const owns_spline_value f =
          owns_spline_piece(profile->f[one->field], profile->m[one->field], piece, t, h, over_h);
      const trend weight = one->weight[j];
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
  const blend b = blend_at(table, x);
  const moving_layer layer = layer_at(table, &b);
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
