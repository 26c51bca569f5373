/* Mean flows. Each type is one file and one case of owns_flow_kind_of(). */
#ifndef OWNS_FLOW_FLOW_H
#define OWNS_FLOW_FLOW_H

#include "geometry/section.h"

/* A mean quantity at a point. Its xx and xy derivatives are beyond boundary-layer order. */
typedef struct {
  double value, dx, dy, dyy;
} owns_mean_value;

typedef struct {
  owns_mean_value rho, u, v, w, T;
  owns_mean_value eddy; /* dynamic eddy viscosity, in the units of 1 / reynolds */
} owns_mean_point;

typedef struct {
  /* Fills the flow's range and state from its spec and gas, allocating from `context`. */
  owns_status (*create)(owns_context *context, owns_flow *flow);
  /* The mean flow at any x in range and any ascending y of the geometry, however far out. It runs
   * at every step, from any thread, so it is quick and changes nothing. Without `with_v`, a v that
   * takes an integral across the flow is left as zero. */
  void (*sample)(const owns_flow *flow, double x, bool with_v, int count, const double *y,
                 owns_mean_point *mean);
  /* Outside [low, high] u and T are within about 0.1% of the far field's, or of a jet's core's;
   * the two are equal when the flow is uniform. */
  void (*layer)(const owns_flow *flow, double x, double *low, double *high);
  /* Optional: warns of what is doubtful about the flow's own data between two stations. */
  void (*review)(const owns_flow *flow, owns_context *context, double x_low, double x_high);
} owns_flow_kind;

/* Which waves a flow has, and so what the planner may assume of it. */
typedef enum { OWNS_WALL_LAYER, OWNS_FREE_LAYER, OWNS_JET } owns_family;

struct owns_flow {
  const owns_flow_kind *kind;
  owns_flow_spec spec;
  owns_gas gas;
  owns_frame frame;
  owns_family family;
  double mach;               /* the M of p = rho T / (gamma M^2): 1 in a uniform flow */
  double x_min, x_max;       /* where the flow can be sampled; may be infinite */
  double data_min, data_max; /* beyond these an uploaded jet is continued; a model's are infinite */
  double wall;               /* y of the wall or axis */
  bool parallel;             /* the same at every x, with v = 0 */
  bool has_w;                /* the mean w is not zero */
  bool has_eddy;             /* nor is the eddy viscosity */
  bool noisy;                /* its data scatter from point to point */
  const void *state;         /* the kind's own */
  owns_context memory;       /* owns `state` */
};

extern const owns_flow_kind OWNS_EACH(owns_flow_plate), OWNS_EACH(owns_flow_jet),
    OWNS_EACH(owns_flow_mixing), OWNS_EACH(owns_flow_upload), owns_flow_uniform;

/* The kind that samples with those instructions, which this processor must run. A flow may be
 * shared by solves, so it is made with the widest. */
const owns_flow_kind *owns_flow_kind_of(owns_flow_type type, owns_kernel kernel);

/* The mean flow at an x beyond its range, reflected in its end so that it goes on as it was going.
 */
void owns_flow_continue(const owns_flow *flow, double x, int count, const double *y,
                        owns_mean_point *mean);

/* A free flow made its own mirror image about y = plane: the mean of its two sides, or the one that
 * its data cover. It borrows `whole`, and lasts until the current scope closes (folded.c). */
owns_status owns_flow_fold(owns_context *context, const owns_flow *whole, double plane,
                           const owns_flow **folded);

/* 1 or -1 if an upload's data lie above or below that plane alone; else 0. */
int owns_flow_side_covered(const owns_flow *flow, double plane);

/* Warns of what is doubtful about the flow between two stations. */
void owns_flow_review(const owns_flow *flow, owns_context *context, double x_low, double x_high);

/* Records what is wrong with a flow's parameters and its gas. It only glances at uploaded data. */
void owns_flow_check(const owns_flow_spec *spec, const owns_gas *gas, owns_faults *faults);

owns_geometry owns_flow_geometry(const owns_flow_spec *spec);

owns_frame owns_flow_frame(const owns_flow_spec *spec);

/* Where an upload has data. Other sides, and those of other flows, are infinite. */
owns_window owns_flow_data_extent(const owns_flow_spec *spec);

/* Whether that station of an upload is the profile of a jet, which can be continued. */
bool owns_flow_is_jet_at(const owns_flow_spec *spec, size_t station);

/* Where the flow is defined, as far as can be told without making it. Other sides are infinite. */
owns_window owns_flow_extent(const owns_flow_spec *spec);

#endif
