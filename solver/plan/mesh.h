/* Chooses the grid in y from the physics: how far it reaches, its sponges and its spacing. */
#ifndef OWNS_PLAN_MESH_H
#define OWNS_PLAN_MESH_H

#include "equations/system.h"
#include "plan/scales.h"

/* Each pair is (below, above). */
typedef struct {
  double source[2];   /* the layer, the forcing and an inlet profile lie between these */
  double watched[2];  /* and with them, the probes, the near observers and any surface in use */
  double surface[2];  /* from which far observers are reached */
  double axis;        /* the wall or axis, or else the middle of the sources */
  double edge[2];     /* of the physical domain */
  double sponge[2];   /* its depth; zero at a wall or an axis */
  double strength[2]; /* sigma at its far end */
  double power;       /* of the depth, that sigma goes as */
  double decay[2];    /* the rate at which an instability wave dies away from the layer */
  double loss;        /* the Im omega that the sponges add to sound that crosses the whole domain */
  bool grazing;       /* a far observer lies too nearly along them for their depth */
} owns_domain;

/* `room` scales the margins and sponges, so that a second march can show what they cost. */
owns_domain owns_domain_choose(const owns_scales *scales, double room);

/* The sponge's sigma at y. */
double owns_domain_sigma(const owns_domain *domain, double y);

/* A wanted spacing along a line, as the least of many demands. Away from where a demand holds it
 * relaxes linearly, so that neighbouring intervals differ by a bounded ratio. */
typedef struct {
  double from, to, spacing;
} owns_demand;

typedef struct {
  double growth; /* of the spacing per unit of distance */
  int count, capacity;
  owns_demand *demand;
} owns_spacing;

static inline double owns_demand_at(const owns_spacing *spacing, int k, double at) {
  const owns_demand *demand = &spacing->demand[k];
  return demand->spacing +
         spacing->growth * owns_larger(owns_larger(demand->from - at, at - demand->to), 0);
}

static inline double owns_spacing_at(const owns_spacing *spacing, double at) {
  double least = INFINITY;
  for (int k = 0; k < spacing->count; k++) {
    const double wanted = owns_demand_at(spacing, k, at);
    least = wanted < least ? wanted : least;
  }
  return least;
}

/* Asks for at most `wanted` on [from, to]. Most demands at a point are met already, and by a recent
 * one. */
static inline void owns_spacing_demand(owns_spacing *spacing, double from, double to,
                                       double wanted) {
  bool needed = isnormal(wanted) && spacing->count < spacing->capacity;
  for (int k = spacing->count - 1; k >= 0 && needed && !(to > from); k--) {
    needed = wanted < owns_demand_at(spacing, k, from);
  }
  if (needed) {
    spacing->demand[spacing->count++] = (owns_demand){from, to, wanted};
  }
}

/* A smooth map from a running index to y, from which grids of any density are cut. */
typedef struct {
  const owns_scales *scales;
  owns_domain domain;
  int count;
  double *node;       /* [count] y at equal steps of the index, before smoothing */
  double first, last; /* the index at the edges of the physical domain */
} owns_mesh;

/* `room` is as for owns_domain_choose. */
owns_status owns_mesh_create(owns_context *context, const owns_scales *scales, double room,
                             owns_mesh *mesh);

/* Points in the physical domain at a density, where 1 suits the default tolerance. */
int owns_mesh_points(const owns_mesh *mesh, double density);

/* The problem's equations on a grid with so many points in the physical domain. */
owns_status owns_mesh_system(owns_context *context, const owns_mesh *mesh, int points,
                             owns_system **system);

/* The thickness of a wave's critical layer, were it at that point: (nu / alpha U')^(1/3). */
double owns_critical_layer(const owns_scales *scales, const owns_mean_point *mean);

/* The spacing that point i of a profile asks for. */
double owns_layer_spacing(const owns_scales *scales, const owns_profile *profile, int i);

#endif
