/* What the closed-form free shear flows share: their temperature, and v from continuity. They
 * are wide sources: see core/simd.h. */
#ifndef OWNS_FLOW_SHEAR_H
#define OWNS_FLOW_SHEAR_H

#include "flow/flow.h"
#include "flow/taylor.h"

/* The logistic function is within 0.1% of its limits beyond this. */
#define OWNS_SHEAR_EDGE 6.9
/* Safely past the last change of the logistic function. */
#define OWNS_SHEAR_STILL (OWNS_LOGISTIC_REACH + 1)
/* A quadrature panel in its argument, small beside the distance pi to its poles. */
#define OWNS_SHEAR_PANEL 0.6

typedef struct {
  owns_taylor rho, u, w, T;
} owns_shear_point;

/* A flow at one station. */
typedef struct {
  const void *station;
  void (*point)(const void *station, owns_vec y, owns_shear_point *point);
  /* How far above y one quadrature panel may reach. */
  owns_vec (*panel)(const void *station, owns_vec y);
  bool round;
  double bottom;      /* the axis, or a y below which nothing changes */
  double bottom_flux; /* rho v there */
  double top;         /* a y above which nothing changes */
} owns_shear;

/* Without `with_v`, v is left as zero. */
void OWNS_OWN(owns_shear_sample)(const owns_shear *shear, bool with_v, int count, const double *y,
                                 owns_mean_point *mean);

/* The Crocco-Busemann relation, where `share` runs from 0 in the slow stream to 1 in the fast one
 * and the two differ in speed by `jump`. */
OWNS_INLINE owns_taylor owns_shear_temperature(const owns_flow *flow, double jump,
                                               owns_taylor share) {
  const double slow = 1 / flow->spec.temperature_ratio;
  const owns_vec g = share.value;
  const double heating = (flow->gas.gamma - 1) / 2 * flow->mach * flow->mach * jump * jump;
  return owns_taylor_apply(share, slow + (1 - slow) * g + heating * g * (1 - g),
                           1 - slow + heating * (1 - 2 * g), owns_splat(-2 * heating));
}

#endif
