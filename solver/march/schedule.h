/* Where a march goes. A route is its outline, from the planner; a schedule spells out every step.
 *
 * With its schedule fixed, a march is a linear map, and has an adjoint. Whatever a march learns
 * from its own solution, it writes into the schedule before it takes the step.
 */
#ifndef OWNS_MARCH_SCHEDULE_H
#define OWNS_MARCH_SCHEDULE_H

#include "filter/filter.h"
#include "march/duct.h"

enum { OWNS_MAX_LEGS = 64, OWNS_MAX_SPARE_LEGS = 16 };

/* A run of equal steps that share one carrier and one picture of the spectrum. */
typedef struct {
  double x, dx; /* where it starts; dx is negative upstream */
  int steps;
  double carrier;                /* a real wavenumber near the waves of interest */
  double spread;                 /* the strong waves have Re alpha within this of the carrier */
  double rate[2];                /* the flow's relative change per unit of x, at its two ends */
  const owns_spectrum *spectrum; /* where the modes of the spreading operator lie, along it */
  bool higher;                   /* its steps are Pade (3,4), not (2,3) */
  /* For a two-way march: */
  struct {
    double carrier, spread;
  } back;               /* those of the waves that go the other way */
  double centre, reach; /* the strong waves of both ways lie within the second of the first */
  double slack;         /* the step that the waves allow at its end, over dx */
} owns_leg;

typedef struct {
  int count;
  int spare;   /* legs after those, past x.end, that a pass may go on through */
  int beyond;  /* the last steps, which lie past x.end */
  int run_out; /* those of them in the last leg, if that eases the flow; or 0 */
  owns_leg leg[OWNS_MAX_LEGS + OWNS_MAX_SPARE_LEGS + 1];
} owns_route;

static inline double owns_leg_end(const owns_leg *leg) { return leg->x + leg->steps * leg->dx; }

/* Gives a leg so many steps, between the same ends. */
static inline void owns_leg_divide(owns_leg *leg, int steps) {
  leg->dx *= (double)leg->steps / steps;
  leg->steps = steps;
}

/* Takes a route on to x through the spare legs of a planned one, with their steps times `steps`. */
void owns_route_go_on(owns_route *route, const owns_route *planned, double x, double steps);

/* Takes the route on past its end, where the flow's change eases to a stop. */
void owns_route_run_out(owns_route *route, double longest);

/* The sound that this makes or leaves out, at most, over the wave that enters it at x.end. */
double owns_route_leak(const owns_route *route);

int owns_route_steps(const owns_route *route);

/* The same legs, their ends moved so that they make up `steps` equal steps. */
owns_route owns_route_equalise(const owns_route *route, int steps);

typedef enum { OWNS_START, OWNS_MIDDLE, OWNS_END, OWNS_NODES } owns_node;

typedef struct {
  const owns_leg *leg;
  double x, dx;          /* it runs from x to x + dx */
  double at[OWNS_NODES]; /* where the mean flow is taken */
  bool beyond;           /* it lies past x.end, where there is no source */
  double phase;          /* the integral of the carrier, as far as its end */
  double rate;           /* of the flow's change there */
  int n;                 /* its place in the leg */

  const owns_spectrum *spectrum; /* the leg's, unless that was found wrong */
  const owns_duct *duct;         /* further samples, or NULL */
  const owns_filter *filter;     /* NULL is none */
  int turn;                      /* of that filter; at first, n */
  owns_complex wave;             /* a wavenumber near that of q; at first, the carrier */
  owns_complex gain;             /* what the step is expected to multiply a change by */
  double ahead;                  /* that is extrapolated by this many of its last differences; 0 */
  bool single;                   /* single precision will do */
} owns_step;

typedef struct {
  int count;
  owns_step *step;
} owns_schedule;

static inline double owns_station_x(const owns_schedule *schedule, int n) {
  return n > 0 ? schedule->step[n - 1].x + schedule->step[n - 1].dx : schedule->step->x;
}

/* The route's steps, with no filters yet. It borrows the route. */
owns_status owns_schedule_lay(owns_context *context, const owns_route *route,
                              owns_schedule *schedule);

#endif
