/* The model round jet, in diameters and exit speeds:
 *
 *     Uc = (1 + (x / core_length)^8)^(-1/8)     R = 1 / (2 Uc)     theta = thickness + rate x
 *     u = Uc logistic(k (R/r - r/R))            k = R / (2 theta)
 *
 * Swirl is a solid-body rotation that ends at the shear layer and fades as Uc^2, which keeps its
 * flux of angular momentum. Its form lets dp/dr = rho w^2 / r be integrated exactly:
 *
 *     w = S sqrt(T) (r/R) logistic(t)           t = k (1 - (r/R)^2)
 *     log(rho T) = -gamma M^2 S^2 (log(1 + e^t) - logistic(t)) / (2 k)
 */
#include "flow/shear.h"

static const double core_panel = 0.1; /* of R: in the core only the swirl varies, and gently */
static const double core_end = 0.99;  /* of the core: panels that aim at its edge may round short */
static const double widest_panel = 0.2; /* of r: the scale on which R/r changes in a thick layer */

typedef struct {
  const owns_flow *flow;
  owns_taylor centre;   /* Uc */
  owns_taylor theta;    /* the shear layer's thickness */
  owns_taylor k;        /* and its sharpness */
  owns_taylor swirl;    /* S */
  owns_taylor suction;  /* -gamma M^2 S^2 / (2 k) */
  double radius;        /* R */
  double core, outside; /* u is uniform within the first radius, and beyond the second */
} station;

/* The r at which k (R/r - r/R) = level. */
static double radius_at(const station *s, double level) {
  const double half = level / (2 * s->k.value[0]), root = sqrt(half * half + 1);
  return s->radius * (half > 0 ? 1 / (root + half) : root - half);
}

static station station_at(const owns_flow *flow, double x) {
  const owns_flow_spec *spec = &flow->spec;
  const owns_taylor along = owns_taylor_line(x / spec->core_length, 1 / spec->core_length);
  const owns_taylor theta =
      owns_taylor_line(spec->thickness + spec->spreading_rate * x, spec->spreading_rate);
  const owns_vec a = along.value, a6 = a * a * a * a * a * a;
  const owns_taylor sum = owns_taylor_apply(along, 1 + a6 * a * a, 8 * a6 * a, 56 * a6);
  const owns_vec root = 1 / owns_sqrt(owns_sqrt(owns_sqrt(sum.value))), over = 1 / sum.value;
  station s = {.flow = flow, .theta = theta};
  s.centre = owns_taylor_apply(sum, root, -root * over / 8, 9 * root * over * over / 64);
  s.radius = 0.5 / s.centre.value[0];
  const owns_taylor blunt = owns_taylor_affine(0, 4, owns_taylor_times(s.centre, theta));
  s.k = owns_taylor_inverse(blunt);
  const double lip = owns_shear_temperature(flow, 1, owns_taylor_line(0.5, 0)).value[0];
  s.swirl = owns_taylor_affine(0, spec->swirl / sqrt(lip), owns_taylor_times(s.centre, s.centre));
  s.suction = owns_taylor_affine(0, -flow->gas.gamma * flow->mach * flow->mach / 2,
                                 owns_taylor_times(owns_taylor_times(s.swirl, s.swirl), blunt));
  s.core = radius_at(&s, OWNS_LOGISTIC_REACH);
  s.outside = radius_at(&s, -OWNS_SHEAR_STILL);
  return s;
}

static void add_swirl(const station *s, owns_taylor ratio, owns_shear_point *point) {
  const owns_vec q = ratio.value;
  const owns_taylor t =
      owns_taylor_times(s->k, owns_taylor_apply(ratio, 1 - q * q, -2 * q, owns_splat(-2)));
  const owns_taylor inside = owns_taylor_logistic(t);
  point->w = owns_taylor_times(owns_taylor_times(s->swirl, owns_taylor_sqrt(point->T)),
                               owns_taylor_times(ratio, inside));
  const owns_vec g = inside.value, tail = owns_exp(-owns_abs(t.value));
  owns_vec softplus = owns_max(t.value, (owns_vec){0});
  for (int k = 0; k < OWNS_WIDTH; k++) {
    softplus[k] += owns_abs(t.value)[k] < OWNS_SHEAR_STILL ? log1p(tail[k]) : 0;
  }
  const owns_taylor log_pressure =
      owns_taylor_times(s->suction, owns_taylor_apply(t, softplus - g, g * g, 2 * g * g * (1 - g)));
  const owns_vec pressure = owns_exp(log_pressure.value);
  point->rho =
      owns_taylor_times(point->rho, owns_taylor_apply(log_pressure, pressure, pressure, pressure));
}

static void point_at(const void *context, owns_vec r, owns_shear_point *point) {
  const station *s = context;
  const owns_taylor ratio =
      owns_taylor_times(s->centre, owns_taylor_affine(0, 2, owns_taylor_y(r)));
  /* Within the core R/r is held at a value that leaves u uniform, so the axis is no exception. */
  const owns_vec over = 1 / owns_max(ratio.value, owns_splat(s->core / s->radius / 2));
  const owns_taylor offset =
      owns_taylor_apply(ratio, over - ratio.value, -over * over - 1, 2 * over * over * over);
  point->u = owns_taylor_times(s->centre, owns_taylor_logistic(owns_taylor_times(s->k, offset)));
  point->T = owns_shear_temperature(s->flow, 1, point->u);
  point->rho = owns_taylor_inverse(point->T);
  point->w = (owns_taylor){0};
  if (s->flow->has_w) {
    add_swirl(s, ratio, point);
  }
}

/* See eddy.h. */
static owns_taylor eddy_at(const void *context, owns_vec r) {
  const station *s = context;
  const owns_taylor radius = owns_taylor_affine(0, 0.5, owns_taylor_inverse(s->centre));
  const owns_taylor sharpness = owns_taylor_inverse(s->theta);
  const owns_taylor merged =
      owns_taylor_times(owns_taylor_affine(1, -1, s->centre), owns_shear_bump(radius, sharpness));
  const owns_taylor length = owns_taylor_affine(OWNS_EDDY_LONE, OWNS_EDDY_MERGING, merged);
  const owns_taylor size =
      owns_taylor_affine(0, s->flow->spec.eddy_scale * OWNS_EDDY_PEAK * OWNS_TANH_WIDTH,
                         owns_taylor_times(owns_taylor_times(s->centre, s->theta), length));
  const owns_taylor y = owns_taylor_y(r);
  const owns_taylor near = owns_taylor_plus(radius, owns_taylor_affine(0, -1, y));
  const owns_taylor turbulent =
      owns_shear_intermittency(owns_taylor_affine(0, -1, near), sharpness);
  return owns_taylor_times(
      owns_taylor_times(size, turbulent),
      owns_taylor_plus(owns_shear_bump(near, sharpness),
                       owns_shear_bump(owns_taylor_plus(radius, y), sharpness)));
}

static owns_vec panel_at(const void *context, owns_vec r) {
  const station *s = context;
  const owns_vec inner = owns_min(s->core - r, owns_splat(core_panel * s->radius));
  const owns_vec ratio = r * (1 / s->radius);
  const owns_vec layer = OWNS_SHEAR_PANEL * r * ratio / (s->k.value * (1 + ratio * ratio));
  return owns_select(r < core_end * s->core, inner, owns_min(layer, widest_panel * r));
}

static owns_status create(owns_context *context, owns_flow *flow) {
  (void)context;
  flow->has_eddy = owns_shear_has_eddy(&flow->spec);
  flow->has_w = flow->spec.swirl != 0;
  return OWNS_OK;
}

static void sample(const owns_flow *flow, double x, bool with_v, int count, const double *y,
                   owns_mean_point *mean) {
  const station s = station_at(flow, x);
  const owns_shear shear = {.station = &s,
                            .point = point_at,
                            .panel = panel_at,
                            .eddy = flow->has_eddy ? eddy_at : NULL,
                            .round = true,
                            .top = s.outside};
  OWNS_OWN(owns_shear_sample)(&shear, with_v, count, y, mean);
}

static void layer(const owns_flow *flow, double x, double *low, double *high) {
  const station s = station_at(flow, x);
  *low = radius_at(&s, OWNS_SHEAR_EDGE);
  *high = radius_at(&s, -OWNS_SHEAR_EDGE);
}

const owns_flow_kind OWNS_OWN(owns_flow_jet) = {.create = create, .sample = sample, .layer = layer};
