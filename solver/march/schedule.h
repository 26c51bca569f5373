/* Where a march goes. A route is its outline, from the planner; a schedule spells out every step.
 *
 * With its schedule fixed, a march is a linear map, and has an adjoint. Whatever a march learns
 * from its own solution, it writes into the schedule before it takes the step.
 */
#ifndef OWNS_MARCH_SCHEDULE_H
#define OWNS_MARCH_SCHEDULE_H

#include "filter/filter.h"

enum { OWNS_MAX_LEGS = 64 };

/* A run of equal steps that share one carrier and one picture of the spectrum. */
typedef struct {
  double x, dx; /* where it starts; dx is negative upstream */
  int steps;
  double carrier;                /* a real wavenumber near the waves of interest */
  double spread;                 /* the strong waves have Re alpha within this of the carrier */
  double rate[2];                /* the flow's relative change per unit of x, at its two ends */
  const owns_spectrum *spectrum; /* where the modes of the spreading operator lie, along it */
  bool whole;                    /* its inner stations are not reported */
} owns_leg;

typedef struct {
  int count;
  owns_leg leg[OWNS_MAX_LEGS + 1]; /* with room for an opening */
} owns_route;

static inline double owns_leg_end(const owns_leg *leg) { return leg->x + leg->steps * leg->dx; }

/* Gives a leg so many steps, between the same ends. */
static inline void owns_leg_divide(owns_leg *leg, int steps) {
  leg->dx *= (double)leg->steps / steps;
  leg->steps = steps;
}

int owns_route_steps(const owns_route *route);

/* The same legs, their ends moved so that they make up `steps` equal steps. */
owns_route owns_route_equalise(const owns_route *route, int steps);

/* Makes its first `steps` steps a whole leg of `parts` steps. */
void owns_route_open(owns_route *route, int steps, int parts);

typedef struct {
  const owns_leg *leg;
  double x, dx;  /* it runs from x to x + dx */
  double behind; /* dT/dx is the difference from there to its middle */
  double phase;  /* the integral of the carrier, as far as its end */
  double rate;   /* of the flow's change there */
  int n;         /* its place in the leg */

  const owns_filter *filter; /* NULL is none */
  int turn;                  /* of that filter; at first, n */
  owns_complex alpha;        /* any wavenumber near that of q; at first, the carrier */
  owns_complex wave;  /* the same, but one that the filter keeps: the drift goes as it does */
  double ahead;       /* the drift is extrapolated by this many of its last changes; 0 */
  owns_complex bound; /* the pole of the bound waves (marcher.h); NAN leaves them out */
  bool single;        /* single precision will do */
} owns_step;

typedef struct {
  int count;
  owns_step *step;
} owns_schedule;

/* The route's steps, with no filters yet. It borrows the route. */
owns_status owns_schedule_lay(owns_context *context, const owns_route *route,
                              owns_schedule *schedule);

#endif
