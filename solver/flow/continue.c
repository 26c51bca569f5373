#include "flow/flow.h"

enum { BATCH = 64 };

/* The least that rho and T fall to, over their values at the end. */
static const double least_share = 0.5;

static owns_mean_value reflect(owns_mean_value end, owns_mean_value image) {
  return (owns_mean_value){2 * end.value - image.value, 2 * end.dx - image.dx,
                           2 * end.dy - image.dy, 2 * end.dyy - image.dyy};
}

static owns_mean_value reflect_positive(owns_mean_value end, owns_mean_value image) {
  owns_mean_value value = reflect(end, image);
  value.value = fmax(value.value, least_share * end.value);
  return value;
}

void owns_flow_continue(const owns_flow *flow, double x, int count, const double *y,
                        owns_mean_point *mean) {
  const double end = fmin(fmax(x, flow->x_min), flow->x_max);
  const double mirrored = fmin(fmax(2 * end - x, flow->x_min), flow->x_max);
  flow->kind->sample(flow, end, true, count, y, mean);
  for (int first = 0; first < count; first += BATCH) {
    owns_mean_point image[BATCH];
    const int size = count - first < BATCH ? count - first : BATCH;
    flow->kind->sample(flow, mirrored, true, size, y + first, image);
    for (int k = 0; k < size; k++) {
      const owns_mean_point at = mean[first + k];
      mean[first + k] = (owns_mean_point){.rho = reflect_positive(at.rho, image[k].rho),
                                          .u = reflect(at.u, image[k].u),
                                          .v = reflect(at.v, image[k].v),
                                          .w = reflect(at.w, image[k].w),
                                          .T = reflect_positive(at.T, image[k].T),
                                          .eddy = reflect_positive(at.eddy, image[k].eddy)};
    }
  }
}
