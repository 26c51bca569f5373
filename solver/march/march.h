/* One pass over the domain: what is asked of a method, and how far it has come. */
#ifndef OWNS_MARCH_MARCH_H
#define OWNS_MARCH_MARCH_H

#include "equations/source.h"
#include "march/far.h"
#include "march/schedule.h"

typedef struct {
  owns_context *context;
  owns_system *system;
  owns_numerics numerics;
  double start, end; /* in x */
  /* It suits the Pade step. A method of lower order divides it, or lays stations of its own. */
  owns_route route;
  bool steps_given;   /* the route's steps are equal, and the user's */
  double coarseness;  /* step length over the default's: what a method with its own steps follows */
  double filter_goal; /* the filter's error over the whole march */
  double iteration_goal;     /* what a two-way march's iteration may leave */
  const owns_complex *inlet; /* q at the start; NULL is zero */
  owns_complex inlet_alpha;  /* NAN unless the inlet is a mode */
  owns_source source;
  bool forced;  /* there is a source, or one is sought */
  bool two_way; /* what goes the other way is part of the answer */
  bool measures_bound_waves;
  bool reported;             /* it may become the result */
  const owns_problem *asked; /* whose probes and observers an iteration must converge */
  owns_far far;
} owns_march;

static inline double owns_march_length(const owns_march *march) {
  return fabs(march->end - march->start);
}

/* 1 downstream, -1 upstream. */
static inline int owns_march_direction(const owns_march *march) {
  return march->end < march->start ? -1 : 1;
}

/* The wavenumber that the inlet is taken to have. */
static inline owns_complex owns_march_inlet_wave(const owns_march *march) {
  return isnan(creal(march->inlet_alpha)) ? march->route.leg->carrier : march->inlet_alpha;
}

/* What a method finds out on its way. */
typedef struct {
  owns_recursion recursion; /* the parameters at the inlet, for a method that has any */
  int steps;                /* it may report more stations than that */
  bool first_order;         /* its error goes as the step, not as the square */
  double rescued_growth;    /* the fastest rate of a wave that the route's spectra had wrong */
  int passes;               /* of a two-way march; else 0 */
  double unconverged;       /* the error that an iteration has left */
  double leak; /* of the wave at x.end: how far what comes back from beyond it is in doubt */
  struct {
    double share; /* of a wave that should be kept, which the filter takes at every step; or 0 */
    double x;
    owns_complex alpha;
  } loss;
} owns_findings;

/* A method on its way from the start to the end. Whoever drives it calls `advance` until it has
 * arrived, and may read each station meanwhile; so any number can go in step. */
typedef struct owns_walk owns_walk;

struct owns_walk {
  const owns_march *march;
  owns_status (*advance)(owns_walk *walk);
  void *state;            /* the method's own */
  owns_schedule schedule; /* of a method that lays one, with what it has written there */
  int taken;              /* of its steps */
  bool arrived;
  double x, phase;              /* q exp(-i phase) is smooth in x */
  owns_complex alpha;           /* the wavenumber followed, or NAN */
  const owns_complex *q;        /* it lasts until the next advance */
  bool drawn;                   /* this station is interpolated, for the record */
  bool long_steps;              /* too long to plot */
  const owns_complex *admitted; /* the inlet, less what goes the other way; or NULL */
  const owns_complex *bound;    /* the bound waves, where they were measured; or NULL */
  /* Of a two-way march, or NULL: */
  const owns_complex *heard; /* [observer_count] what the far observers hear */
  const owns_complex *cut;   /* the same, had the flow been frozen where its data end; or NULL */
  const double *unsettled;   /* [outputs] what the iteration has left in each (gauge.h) */
  owns_findings found;
};

/* Moves a walk to the end of its schedule's next step. */
static inline void owns_walk_pass_step(owns_walk *walk) {
  const owns_step *step = &walk->schedule.step[walk->taken++];
  walk->x = step->leg->x + (step->n + 1) * step->dx;
  walk->phase = step->phase;
  walk->arrived = walk->taken == walk->schedule.count;
}

#endif
