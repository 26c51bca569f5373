/* A flow that is made symmetric about a plane. */
#include "flow/flow.h"

enum { BATCH = 64 };

/* Data that reach less than this share as far on one side of the plane are of the other alone. */
static const double one_sided = 0.1;

typedef struct {
  const owns_flow *whole;
  double plane;
  double share; /* of the side above the plane */
} fold;

int owns_flow_side_covered(const owns_flow *flow, double plane) {
  if (flow->spec.type != OWNS_FLOW_UPLOAD) {
    return 0;
  }
  const owns_flow_data *data = flow->spec.data;
  const double below = plane - data->y[data->first[0]], above = data->y[data->first[1] - 1] - plane;
  return (below < one_sided * above) - (above < one_sided * below);
}

static owns_mean_value blend(double share, owns_mean_value own, double sign,
                             owns_mean_value image) {
  const double other = sign * (1 - share);
  return (owns_mean_value){share * own.value + other * image.value,
                           share * own.dx + other * image.dx, share * own.dy - other * image.dy,
                           share * own.dyy + other * image.dyy};
}

static void sample(const owns_flow *flow, double x, bool with_v, int count, const double *y,
                   owns_mean_point *mean) {
  const fold *f = flow->state;
  f->whole->kind->sample(f->whole, x, with_v, count, y, mean);
  for (int first = 0; first < count; first += BATCH) {
    const int size = count - first < BATCH ? count - first : BATCH;
    double mirrored[BATCH];
    owns_mean_point images[BATCH];
    for (int k = 0; k < size; k++) {
      mirrored[k] = 2 * f->plane - y[first + size - 1 - k];
    }
    f->whole->kind->sample(f->whole, x, with_v, size, mirrored, images);
    for (int k = 0; k < size; k++) {
      const owns_mean_point own = mean[first + k], *image = &images[size - 1 - k];
      const double at = y[first + k];
      const double share = at > f->plane ? f->share : at < f->plane ? 1 - f->share : 0.5;
      mean[first + k] = (owns_mean_point){
          blend(share, own.rho, 1, image->rho), blend(share, own.u, 1, image->u),
          blend(share, own.v, -1, image->v),    blend(share, own.w, 1, image->w),
          blend(share, own.T, 1, image->T),     blend(share, own.eddy, 1, image->eddy)};
    }
  }
}

static void layer(const owns_flow *flow, double x, double *low, double *high) {
  const fold *f = flow->state;
  f->whole->kind->layer(f->whole, x, low, high);
  const double reach =
      *high > *low ? fmax(f->share > 0 ? *high - f->plane : 0, f->share < 1 ? f->plane - *low : 0)
                   : 0;
  *low = f->plane - reach;
  *high = f->plane + reach;
}

static void review(const owns_flow *flow, owns_context *context, double x_low, double x_high) {
  const owns_flow *whole = ((const fold *)flow->state)->whole;
  if (whole->kind->review) {
    whole->kind->review(whole, context, x_low, x_high);
  }
}

owns_status owns_flow_fold(owns_context *context, const owns_flow *whole, double plane,
                           const owns_flow **folded) {
  static const owns_flow_kind kind = {.sample = sample, .layer = layer, .review = review};
  fold *f;
  owns_flow *made;
  OWNS_NEW(context, f, 1);
  OWNS_NEW(context, made, 1);
  *f = (fold){whole, plane, (1 + owns_flow_side_covered(whole, plane)) / 2.0};
  memcpy(made, whole, offsetof(owns_flow, memory));
  made->kind = &kind;
  made->state = f;
  *folded = made;
  return OWNS_OK;
}
