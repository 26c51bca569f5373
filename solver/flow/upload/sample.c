/* The flow between stations:
 *
 *   f(x, y) = offset(x) + sum over k of weight_k(x) f_k(z_k(x, y)),
 *
 * where z_k is the point of profile k that has the same place in the shear layer as y has at x.
 * With r = y - origin, that place is (r - centre^2 / r) / width. So the layer is shifted and
 * stretched onto itself, the wall or axis stays put, and the map is smooth and odd about it.
 *
 * A wide source: see core/simd.h. */
#include "flow/strip.h"
#include "flow/upload/table.h"

/* z and its derivatives, from G = w r (z^2 - C^2) - W z (r^2 - c^2) = 0. Capitals are the
 * profile's own centre and width. */
OWNS_INLINE owns_mean_values follow(const owns_moving_layer *here, const owns_layer *there,
                                    owns_vec y) {
  const double c = here->centre.value, w = here->width.value;
  const double C2 = there->centre * there->centre, W = there->width;
  const owns_vec r = y - here->origin.value, q = w * r, a = 0.5 * W * (r * r - c * c);
  const owns_vec root = owns_sqrt(a * a + q * q * C2); /* half of dG/dz */
  const owns_vec above = owns_select(a > 0, a + root, q * C2),
                 below = owns_select(a > 0, q, root - a);
  const owns_vec over_both = 1 / (root * below), z = above * root * over_both;
  const owns_vec over_root = below * over_both, half_gap = 0.5 * (z * z - C2);
  const owns_vec dy = (W * z * r - w * half_gap) * over_root;
  const owns_vec dx = -(here->width.dx * r * half_gap + W * z * c * here->centre.dx) * over_root;
  return (owns_mean_values){there->origin + z, dx - here->origin.dx * dy, dy,
                            (W * z - dy * (2 * (w * z - W * r) + q * dy)) * over_root};
}

/* Beyond its open ends a profile keeps their values. */
OWNS_INLINE owns_mean_values within(const owns_traverse *profile, owns_mean_values z) {
  const owns_vec low = owns_splat(profile->first > 1 ? profile->y[0] : -INFINITY), zero = {0};
  const owns_vec high = owns_splat(profile->y[profile->count - 1]);
  const owns_mask below = z.value<low, above = z.value> high, beyond = below | above;
  return (owns_mean_values){owns_select(below, low, owns_select(above, high, z.value)),
                            owns_select(beyond, zero, z.dx), owns_select(beyond, zero, z.dy),
                            owns_select(beyond, zero, z.dyy)};
}

/* The piece of the spline that each lane lies in, from `latest` on, which is -1 at first. */
OWNS_INLINE void locate(const owns_traverse *profile, owns_vec z, int *latest, ptrdiff_t *pieces) {
  const double *knots = profile->y;
  int piece = *latest < 0 ? owns_spline_locate(profile->count, knots, z[0]) : *latest;
  OWNS_UNROLL
  for (int k = 0; k < OWNS_WIDTH; k++) {
    while (piece + 2 < profile->count && knots[piece + 1] <= z[k]) {
      piece++;
    }
    pieces[k] = piece;
  }
  *latest = piece;
}

/* Adds the share of profile j to each field's `sum`. */
OWNS_INLINE void add_profile(const owns_traverse *profile, owns_mean_values z,
                             const ptrdiff_t *pieces, int j, const owns_field_term *terms,
                             int term_count, owns_mean_values *sums) {
  const owns_pairs ends = owns_gather_pairs(profile->y, pieces);
  const owns_vec h = ends.second - ends.first, over_h = 1 / h, t = (z.value - ends.first) * over_h;
  for (const owns_field_term *one = terms; one < terms + term_count; one++) {
    const owns_spline_values f =
        owns_spline_pieces(owns_gather_pairs(profile->f[one->field], pieces),
                           owns_gather_pairs(profile->m[one->field], pieces), t, h, over_h);
    const owns_trend weight = one->weight[j];
    const owns_vec slope = weight.value * f.first;
    owns_mean_values *sum = &sums[one->field];
    sum->value += weight.value * f.value;
    sum->dx += weight.dx * f.value + slope * z.dx;
    sum->dy += slope * z.dy;
    sum->dyy += weight.value * f.second * z.dy * z.dy + slope * z.dyy;
  }
}

/* g(f), given g and its first two derivatives at f. */
OWNS_INLINE owns_mean_values chain(owns_mean_values f, owns_vec g, owns_vec first,
                                   owns_vec second) {
  return (owns_mean_values){g, first * f.dx, first * f.dy, first * f.dyy + second * f.dy * f.dy};
}

OWNS_INLINE owns_mean_values reciprocal(owns_mean_values f) {
  const owns_vec g = 1 / f.value;
  return chain(f, g, -g * g, 2 * g * g * g);
}

/* Fills in what the table lacks, at uniform pressure, and makes the eddy viscosity dynamic. */
OWNS_INLINE void close_state(const owns_table *table, owns_mean_strip *point) {
  const double *c = table->crocco;
  const owns_vec u = point->u.value;
  if (!table->has[OWNS_TABLE_T]) {
    point->T = table->has[OWNS_TABLE_RHO] ? reciprocal(point->rho)
                                          : chain(point->u, c[0] + u * (c[1] + u * c[2]),
                                                  c[1] + 2 * u * c[2], owns_splat(2 * c[2]));
  }
  if (!table->has[OWNS_TABLE_RHO]) {
    point->rho = reciprocal(point->T);
  }
  if (table->has[OWNS_TABLE_EDDY]) {
    const owns_mean_values nu = point->eddy, rho = point->rho;
    const owns_vec scale = owns_select(nu.value > 0, owns_splat(table->eddy_scale), (owns_vec){0});
    point->eddy = (owns_mean_values){
        scale * rho.value * nu.value, scale * (rho.dx * nu.value + rho.value * nu.dx),
        scale * (rho.dy * nu.value + rho.value * nu.dy),
        scale * (rho.dyy * nu.value + 2 * rho.dy * nu.dy + rho.value * nu.dyy)};
  }
}

void OWNS_OWN(owns_table_sample)(const owns_table *table, const owns_profile_sum *blend, int count,
                                 const double *y, owns_mean_point *mean) {
  int latest[OWNS_BLEND];
  for (int j = 0; j < OWNS_BLEND; j++) {
    latest[j] = -1;
  }
  owns_trend offset[OWNS_TABLE_FIELDS] = {{0}};
  for (int k = 0; k < blend->terms; k++) {
    offset[blend->term[k].field] = blend->term[k].offset;
  }
  const owns_traverse *const *profiles = blend->profile;
  for (int first = 0; first < count; first += OWNS_WIDTH) {
    owns_mean_values z[OWNS_BLEND], sum[OWNS_TABLE_FIELDS];
    OWNS_UNROLL
    for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
      sum[field] = (owns_mean_values){
          owns_splat(offset[field].value), owns_splat(offset[field].dx), {0}, {0}};
    }
    const owns_vec at = owns_load_strip(y, count, first);
    for (int j = 0; j < blend->count; j++) {
      z[j] = within(profiles[j], follow(&blend->layer, &profiles[j]->layer, at));
    }
    for (int j = 0; j < blend->count; j++) {
      ptrdiff_t pieces[OWNS_WIDTH];
      locate(profiles[j], z[j].value, &latest[j], pieces);
      add_profile(profiles[j], z[j], pieces, j, blend->term, blend->terms, sum);
    }
    owns_mean_strip strip = {sum[OWNS_TABLE_RHO], sum[OWNS_TABLE_U], sum[OWNS_TABLE_V],
                             sum[OWNS_TABLE_W],   sum[OWNS_TABLE_T], sum[OWNS_TABLE_EDDY]};
    if (!blend->raw) {
      close_state(table, &strip);
    }
    owns_mean_store(&strip, count, first, mean);
  }
}
