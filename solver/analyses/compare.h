/* The distance between two marches of one problem. */
#ifndef OWNS_ANALYSES_COMPARE_H
#define OWNS_ANALYSES_COMPARE_H

#include "march/curves.h"

enum { OWNS_DIFFERENCE_BINS = 128 };

typedef struct {
  double value;  /* the largest relative difference */
  double x;      /* where it is */
  char what[48]; /* and in which curve */
  double faint;  /* the largest difference of a probe too faint to count, against its own peak */
  size_t faint_probe;
  double start, end;                  /* of the march */
  double along[OWNS_DIFFERENCE_BINS]; /* the largest in each equal part of it */
} owns_difference;

/* The largest difference from x on, or from a little before. */
double owns_difference_beyond(const owns_difference *difference, double x);

/* Each complex probe, and u_max, is measured against its own peak; the N-factor at its peak; the
 * observers against the loudest; each gain against itself, or a tenth of the first. */
owns_difference owns_curves_compare(const owns_problem *problem, const owns_curves *coarse,
                                    const owns_curves *fine);

#endif
