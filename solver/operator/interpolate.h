/* Values between the points of a grid. */
#ifndef OWNS_OPERATOR_INTERPOLATE_H
#define OWNS_OPERATOR_INTERPOLATE_H

#include "operator/grid.h"

enum { OWNS_TAPS = 6 };

/* Lagrange weights of points first .. first + OWNS_TAPS - 1, for each parity across an axis. */
typedef struct {
  int first;
  double even[OWNS_TAPS], odd[OWNS_TAPS];
} owns_taps;

owns_taps owns_taps_at(const owns_grid *grid, double y);

/* The value of a variable whose values at successive points lie `stride` apart. */
owns_complex owns_taps_apply(const owns_taps *taps, bool odd, const owns_complex *values,
                             int stride);

/* The largest magnitude of such a variable in the physical domain, between the points too. */
double owns_grid_peak(const owns_grid *grid, bool odd, const owns_complex *values, int stride);

#endif
