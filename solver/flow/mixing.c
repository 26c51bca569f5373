/* A self-similar tanh mixing layer with its fast stream above, undeflected:
 *
 *     u = ratio + (1 - ratio) (1 + tanh(y / (2 theta))) / 2        theta = thickness + rate x
 */
#include "flow/shear.h"

typedef struct {
  const owns_flow *flow;
  owns_taylor sharpness; /* 1 / theta */
} station;

static double thickness_at(const owns_flow *flow, double x) {
  return flow->spec.thickness + flow->spec.spreading_rate * x;
}

static void point_at(const void *context, owns_vec y, owns_shear_point *point) {
  const station *s = context;
  const double ratio = s->flow->spec.velocity_ratio;
  const owns_taylor share = owns_taylor_logistic(owns_taylor_times(s->sharpness, owns_taylor_y(y)));
  point->u = owns_taylor_affine(ratio, 1 - ratio, share);
  point->w = owns_taylor_line(s->flow->spec.spanwise_velocity, 0);
  point->T = owns_shear_temperature(s->flow, 1 - ratio, share);
  point->rho = owns_taylor_inverse(point->T);
}

/* See eddy.h. */
static owns_taylor eddy_at(const void *context, owns_vec y) {
  const station *s = context;
  const owns_flow_spec *spec = &s->flow->spec;
  const double size = spec->eddy_scale * (1 - spec->velocity_ratio) * OWNS_EDDY_PEAK *
                      OWNS_EDDY_LONE * OWNS_TANH_WIDTH;
  const owns_taylor above = owns_taylor_y(y), below = owns_taylor_affine(0, -1, above);
  const owns_taylor turbulent = owns_taylor_times(owns_shear_intermittency(above, s->sharpness),
                                                  owns_shear_intermittency(below, s->sharpness));
  return owns_taylor_times(owns_taylor_affine(0, size, owns_taylor_inverse(s->sharpness)),
                           owns_taylor_times(turbulent, owns_shear_bump(above, s->sharpness)));
}

static owns_vec panel_at(const void *context, owns_vec y) {
  (void)y;
  return OWNS_SHEAR_PANEL / ((const station *)context)->sharpness.value;
}

static void sample(const owns_flow *flow, double x, bool with_v, int count, const double *y,
                   owns_mean_point *mean) {
  const owns_taylor theta = owns_taylor_line(thickness_at(flow, x), flow->spec.spreading_rate);
  const station s = {flow, owns_taylor_inverse(theta)};
  const owns_shear shear = {.station = &s,
                            .point = point_at,
                            .panel = panel_at,
                            .eddy = flow->has_eddy ? eddy_at : NULL,
                            .bottom = -OWNS_SHEAR_STILL * theta.value[0],
                            .bottom_flux = *(const double *)flow->state,
                            .top = OWNS_SHEAR_STILL * theta.value[0]};
  OWNS_OWN(owns_shear_sample)(&shear, with_v, count, y, mean);
}

static owns_status create(owns_context *context, owns_flow *flow) {
  double *entrainment; /* rho v of the slow stream, which is the same at every x */
  OWNS_NEW(context, entrainment, 1);
  flow->state = entrainment;
  flow->parallel = flow->spec.spreading_rate == 0;
  flow->has_eddy = owns_shear_has_eddy(&flow->spec);
  flow->has_w = flow->spec.spanwise_velocity != 0;
  const double far = 2 * OWNS_LOGISTIC_REACH * flow->spec.thickness;
  owns_mean_point fast;
  sample(flow, 0, true, 1, &far, &fast);
  *entrainment = -fast.v.value;
  return OWNS_OK;
}

static void layer(const owns_flow *flow, double x, double *low, double *high) {
  *high = OWNS_SHEAR_EDGE * thickness_at(flow, x);
  *low = -*high;
}

const owns_flow_kind OWNS_OWN(owns_flow_mixing) = {
    .create = create, .sample = sample, .layer = layer};
