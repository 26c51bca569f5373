/* Chooses the grid in y from the physics. */
#ifndef OWNS_PLAN_MESH_H
#define OWNS_PLAN_MESH_H

#include "operator/system.h"
#include "plan/domain.h"

/* A smooth map from a running index to y, from which grids of any density are cut. */
typedef struct {
  const owns_scales *scales;
  owns_domain domain;
  int count;
  double *node;       /* [count] y at equal steps of the index, before smoothing */
  double first, last; /* the index at the edges of the physical domain */
} owns_mesh;

/* The mesh lasts until the current scope closes. `room` is as for owns_domain_choose. */
owns_status owns_mesh_create(owns_context *context, const owns_scales *scales, double room,
                             owns_mesh *mesh);

/* Points in the physical domain at a density, where 1 suits the default tolerance. */
int owns_mesh_points(const owns_mesh *mesh, double density);

/* The problem's equations on a grid with so many points in the physical domain. */
owns_status owns_mesh_system(owns_context *context, const owns_mesh *mesh, int points,
                             owns_system **system);

#endif
