/* How a jet's excess speed and the width of its layer change beyond its data. */
#ifndef OWNS_FLOW_UPLOAD_GROWTH_H
#define OWNS_FLOW_UPLOAD_GROWTH_H

/* What is measured at the end of the data, a little way inside it, and further inside. */
enum { OWNS_AT_END, OWNS_NEAR_END, OWNS_INSIDE, OWNS_PLACES };
#define OWNS_NEAR_SHARE 0.25 /* of the distance to OWNS_INSIDE */

typedef struct {
  int dimensions;     /* across the jet: 2 if it is round */
  double coflow;      /* the ambient u, and at least 0 */
  double far_T, heat; /* the ambient T, and T's excess over that of u */
  double momentum;    /* the integral of rho u (u - far) r^(dimensions - 1) from the middle out */
  double excess[OWNS_PLACES], width[OWNS_PLACES];
  double distance; /* the end's x less that of OWNS_INSIDE */
} owns_jet_record;

/* The jet at tau = |log(1 + (x - end) / length)|. */
typedef struct {
  double tau, excess, width;
  double decay;  /* the rate at which the excess falls, over a self-similar jet's */
  double turned; /* the share of its shape that is no longer the data's */
  double rate;   /* d(width)/dx, over that at the end of the data */
} owns_jet_stage;

typedef struct {
  owns_jet_record record;
  double length;  /* from the end of the data back to the layer's virtual origin */
  double reach;   /* the width there over W; see growth.c */
  double similar; /* downstream: 1 if the jet is self-similar already */
  owns_jet_stage first;
} owns_growth;

owns_growth owns_growth_downstream(const owns_jet_record *record);

/* The next stage, as far on as the flow can be interpolated after a last step of `step`. */
owns_jet_stage owns_growth_advance(const owns_growth *growth, owns_jet_stage stage, double step);

/* To a nozzle `distance` upstream. A `thickness` of 0 there follows from the record. */
owns_growth owns_growth_upstream(const owns_jet_record *record, double distance, double thickness);

owns_jet_stage owns_growth_before(const owns_growth *growth, double tau);

#define OWNS_LEAST_STAGE_STEP 0.125 /* in tau: about half of the length over which a core ends */

#endif
