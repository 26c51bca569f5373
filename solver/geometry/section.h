/* The cut across the flow at a station: its points, its metrics and what bounds it. */
#ifndef OWNS_GEOMETRY_SECTION_H
#define OWNS_GEOMETRY_SECTION_H

#include "geometry/grid.h"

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

/* The points are copied. The section lasts until the current scope closes. */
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
