/* The cut across the flow at a station: its points, its metrics and what bounds it. */
#ifndef OWNS_GEOMETRY_SECTION_H
#define OWNS_GEOMETRY_SECTION_H

#include "core/simd.h"

/* Points along a line, with their difference weights and sponges. */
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

/* The same for OWNS_WIDEST rows, side by side. */
typedef struct {
  double d1[OWNS_STENCIL][OWNS_WIDEST], d2[OWNS_STENCIL][OWNS_WIDEST];
  double damping[OWNS_STENCIL][OWNS_WIDEST];
} owns_stencils;

typedef struct {
  bool mirrored;   /* the points straddle an axis at 0, and continue as their images beyond it */
  int points;      /* with the sponges */
  int first, last; /* the physical domain is first .. last */
  double *y;       /* [points] ascending */
  double *weight;  /* [points] quadrature of dy */
  double *sigma;   /* [points] sponge: omega -> omega + i sigma */
  /* [points] for variables that are even, and odd, across an axis. They differ in rows 0 and 1
   * alone, and only if it is mirrored. */
  owns_stencil *even, *odd;
  owns_stencils *abreast[2]; /* the even and the odd again, for vectors of points */
} owns_grid;

/* Fourth-order summation-by-parts differences on smoothly spaced points, which are copied. The grid
 * has no sponge and no damping yet. */
owns_status owns_grid_create(owns_context *context, bool mirrored, int points, const double *y,
                             owns_grid *grid);

/* Damps the sawtooth wave at point i at rate[i], by a fourth difference. */
void owns_grid_damp(owns_grid *grid, const double *rate);

enum { OWNS_TAPS = 6 };

/* Lagrange weights of points first .. first + OWNS_TAPS - 1, for each parity across an axis. */
typedef struct {
  int first;
  double even[OWNS_TAPS], odd[OWNS_TAPS];
} owns_taps;

owns_taps owns_taps_at(const owns_grid *grid, double y);

/* `values` is [points]. */
owns_complex owns_taps_apply(const owns_taps *taps, bool odd, const owns_complex *values);

/* The largest magnitude in the physical domain, between the points too. */
double owns_grid_peak(const owns_grid *grid, bool odd, const owns_complex *values);

typedef enum {
  OWNS_BOUNDARY_OPEN, /* q = 0, at the far end of a sponge */
  OWNS_BOUNDARY_WALL, /* the velocity and T are held; continuity is kept */
  OWNS_BOUNDARY_AXIS  /* no condition: the points straddle it, and each variable is even or odd */
} owns_boundary;

/* The coordinates and the boundaries are separate choices: a round frame may start at a wall. */
typedef struct {
  bool round;          /* y is the radius, and z the angle */
  owns_boundary below; /* above, it is open */
} owns_frame;

/* The operator loads the first two as a pair. */
typedef struct {
  double inverse_radius; /* 0 in a planar frame */
  double span;           /* a wave exp(i beta z) has the wavenumber beta span: 1, or 1 / r */
  double volume;         /* the weight of quadrature: dy, or r dr */
} owns_metric;

typedef struct {
  owns_frame frame;
  owns_grid grid;
  owns_metric *metric; /* [grid.points] */
} owns_section;

/* The points are copied. */
owns_status owns_section_create(owns_context *context, owns_frame frame, int points,
                                const double *y, owns_section *section);

/* Whether a boundary condition takes the place of that variable's equation at the point. */
static inline bool owns_section_holds(const owns_section *section, int point,
                                      owns_variable variable) {
  const owns_boundary below = section->frame.below;
  return point == section->grid.points - 1 ||
         (point == 0 &&
          (below == OWNS_BOUNDARY_OPEN || (below == OWNS_BOUNDARY_WALL && variable != OWNS_RHO)));
}

#endif
