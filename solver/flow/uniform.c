/* A uniform stream, with speeds over the speed of sound. */
#include "flow/flow.h"

static owns_status create(owns_context *context, owns_flow *flow) {
  (void)context;
  flow->mach = 1;
  flow->parallel = true;
  flow->has_w = flow->spec.spanwise_velocity != 0;
  return OWNS_OK;
}

static void sample(const owns_flow *flow, double x, bool with_v, int count, const double *y,
                   owns_mean_point *mean) {
  (void)with_v;
  (void)x;
  (void)y;
  for (int i = 0; i < count; i++) {
    mean[i] = (owns_mean_point){.rho.value = 1,
                                .u.value = flow->spec.mach,
                                .w.value = flow->spec.spanwise_velocity,
                                .T.value = 1};
  }
}

static void layer(const owns_flow *flow, double x, double *low, double *high) {
  (void)flow;
  (void)x;
  *low = *high = 0;
}

const owns_flow_kind owns_flow_uniform = {.create = create, .sample = sample, .layer = layer};
