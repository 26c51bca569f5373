/* The grid in y, with its difference weights and sponges. */
#ifndef OWNS_OPERATOR_GRID_H
#define OWNS_OPERATOR_GRID_H

#include "core/context.h"

enum {
  OWNS_REACH = 3,       /* a stencil spans points i - 3 .. i + 3 */
  OWNS_STENCIL = 7,     /* weight k belongs to point i + k - OWNS_REACH */
  OWNS_CLOSURE_ROWS = 4 /* only this many rows at each end reach further than 2 */
};

/* Weights of one row; those of points off the grid are zero. */
typedef struct {
  double d1[OWNS_STENCIL];      /* d/dy */
  double d2[OWNS_STENCIL];      /* d2/dy2 */
  double damping[OWNS_STENCIL]; /* subtracted from d/dt of every variable; damps sawtooth waves */
} owns_stencil;

typedef struct {
  owns_geometry geometry;
  int points;      /* with the sponges */
  int first, last; /* the physical domain is first .. last */
  double *y;       /* [points] ascending; a round flow's points straddle the axis */
  double *weight;  /* [points] quadrature of dy, or of r dr */
  double *sigma;   /* [points] sponge: omega -> omega + i sigma */
  /* [points] for variables that are even, and odd, across an axis. They differ in rows 0 and 1
   * alone, and only in a round flow. */
  owns_stencil *even, *odd;
} owns_grid;

/* Fourth-order summation-by-parts differences on smoothly spaced points, which are copied. The
 * grid has no sponge and no damping yet, and lasts until the current scope closes. */
owns_status owns_grid_create(owns_context *context, owns_geometry geometry, int points,
                             const double *y, owns_grid *grid);

/* Damps the sawtooth wave at point i at rate[i], by a fourth difference. */
void owns_grid_damp(owns_grid *grid, const double *rate);

#endif
