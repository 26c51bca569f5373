/* What is kept of a march, a few numbers at each station, and the distance between two marches. */
#ifndef OWNS_OUTPUT_CURVES_H
#define OWNS_OUTPUT_CURVES_H

#include "march/gauge.h"

typedef struct {
  owns_context *context;
  size_t lines;                /* the probes, then a line through each observer */
  size_t count, capacity;      /* of stations */
  double *x, *phase, *u_max;   /* [count] */
  bool *drawn;                 /* [count] the station is interpolated between those of the march */
  owns_complex *alpha;         /* [count] */
  owns_complex *values;        /* [count][lines] */
  owns_extremes largest, last; /* over the stations, and at the last */
  double *bound; /* [lines] the largest that the bound waves were found to be (marcher.h) */
  const double *spreading;                /* as in owns_far */
  bool entrains;                          /* the flow is not parallel */
  owns_complex heard[OWNS_MAX_OBSERVERS]; /* by each observer */
  double continued[OWNS_MAX_OBSERVERS];   /* how much of that comes from beyond the flow's data */
  double unsettled[OWNS_MAX_OUTPUTS];     /* as in owns_walk */
  double gains[OWNS_MAX_GAINS];
  owns_whereabouts whereabouts[2 * OWNS_MAX_GAINS];
} owns_curves;

/* The arrays grow outside the memory stack, and are freed when the current scope closes. */
owns_status owns_curves_create(owns_context *context, size_t lines, owns_curves **curves);

/* Makes room for one more station. */
owns_status owns_curves_reserve(owns_curves *curves);

/* Takes what a walk has found besides its stations. */
void owns_curves_take_far(const owns_problem *problem, const owns_walk *walk, owns_curves *curves);

/* Reads the near observers off their lines. */
void owns_curves_listen(const owns_problem *problem, owns_curves *curves);

/* One line's value at any x. */
owns_complex owns_curves_value(const owns_curves *curves, size_t line, double x);

/* u_max has a corner wherever one crest overtakes another, and no station shows whether it has one
 * near x. So this is its value with or without, whichever is nearer to what is expected. */
double owns_curves_u_max(const owns_curves *curves, double x, double expected);

/* What a line's errors are measured against: its peak, or the floor. */
double owns_curves_scale(const owns_problem *problem, const owns_curves *curves, size_t line);

/* The largest magnitude along a line. */
double owns_curves_peak(const owns_curves *curves, size_t line);

/* What a line's output is measured against: a probe's peak or the loudest of an observer's group;
 * and that, or the floor if it is higher. */
typedef struct {
  double own, floored;
} owns_yardstick;

owns_yardstick owns_curves_yardstick(const owns_problem *problem, const owns_curves *curves,
                                     size_t line);

enum { OWNS_DIFFERENCE_BINS = 128 };

typedef struct {
  double value;  /* the largest relative difference in what is asked for */
  double x;      /* where it is */
  size_t output; /* and in which output */
  char what[48]; /* the same in words */
  double faint;  /* the largest difference of a line too faint to count, against its own peak */
  size_t faint_line;
  double gap[OWNS_MAX_OUTPUTS];       /* in each, against its floored yardstick */
  double start, end;                  /* of the march */
  double along[OWNS_DIFFERENCE_BINS]; /* the largest in each equal part of it */
} owns_difference;

/* The largest difference from x on, or from a little before. */
double owns_difference_beyond(const owns_difference *difference, double x);

/* Each complex probe, and u_max, is measured against its own peak; the N-factor at its peak; the
 * observers against the loudest of their group. */
owns_difference owns_curves_compare(const owns_problem *problem, const owns_curves *coarse,
                                    const owns_curves *fine);

#endif
