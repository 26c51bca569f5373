/* What the closed-form free shear flows share: their temperature, and v from continuity. They
 * are wide sources: see core/simd.h. */
#ifndef OWNS_FLOW_SHEAR_H
#define OWNS_FLOW_SHEAR_H

#include "flow/eddy.h"
#include "flow/flow.h"
#include "flow/taylor.h"

/* The logistic function is within 0.1% of its limits beyond this. */
#define OWNS_SHEAR_EDGE 6.9
/* Safely past the last change of the logistic function. */
#define OWNS_SHEAR_STILL (OWNS_LOGISTIC_REACH + 1)
/* Deviations beyond which a Gaussian is rounding. */
#define OWNS_SHEAR_BUMP_REACH 8.5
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
  /* The kinematic eddy viscosity; NULL if there is none. */
  owns_taylor (*eddy)(const void *station, owns_vec y);
  bool round;
  double bottom;      /* the axis, or a y below which nothing changes */
  double bottom_flux; /* rho v there */
  double top;         /* a y above which nothing changes */
} owns_shear;

/* Without `with_v`, v is left as zero. */
void OWNS_OWN(owns_shear_sample)(const owns_shear *shear, bool with_v, int count, const double *y,
                                 owns_mean_point *mean);

/* As owns_eddy_bump, given 1 over the layer's momentum thickness. */
OWNS_INLINE owns_taylor owns_shear_bump(owns_taylor distance, owns_taylor sharpness) {
  const owns_taylor d = owns_taylor_affine(0, 1 / (OWNS_EDDY_REACH * OWNS_TANH_WIDTH),
                                           owns_taylor_times(distance, sharpness));
  const owns_vec g = owns_select(owns_abs(d.value) < OWNS_SHEAR_BUMP_REACH,
                                 owns_exp(-0.5 * d.value * d.value), (owns_vec){0});
  return owns_taylor_apply(d, g, -d.value * g, (d.value * d.value - 1) * g);
}

/* As owns_intermittency, likewise. */
OWNS_INLINE owns_taylor owns_shear_intermittency(owns_taylor outside, owns_taylor sharpness) {
  const owns_taylor d = owns_taylor_affine(0, 1 / (OWNS_EDDY_EDGE * OWNS_TANH_WIDTH),
                                           owns_taylor_times(outside, sharpness));
  const owns_vec s = owns_max(d.value, (owns_vec){0}), s2 = s * s;
  const owns_vec g = owns_select(s < 3, owns_exp(-s2 * s2), (owns_vec){0});
  return owns_taylor_apply(d, g, -4 * s2 * s * g, (16 * s2 * s2 - 12) * s2 * g);
}

static inline bool owns_shear_has_eddy(const owns_flow_spec *spec) {
  return spec->eddy_viscosity == OWNS_EDDY_MIXING_LENGTH && spec->eddy_scale > 0;
}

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
