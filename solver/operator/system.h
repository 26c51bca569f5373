/* A problem's equations on one grid, frozen at one station at a time. */
#ifndef OWNS_OPERATOR_SYSTEM_H
#define OWNS_OPERATOR_SYSTEM_H

#include "linear/linear.h"
#include "operator/operator.h"

typedef struct {
  owns_context *context;
  const owns_problem *problem;
  const owns_flow *flow;
  owns_grid grid;
  owns_physics physics;  /* may be changed; it takes effect at the next freeze */
  double x;              /* the station of `mean` and `pencil` */
  owns_mean_point *mean; /* [grid.points] */
  owns_pencil pencil;
  owns_linear *linear; /* the problem's choice of solver, on `pencil` */
} owns_system;

typedef enum {
  OWNS_SPREADING, /* the mean flow as it is */
  OWNS_PARALLEL   /* its v and x-derivatives dropped, as in local stability theory */
} owns_mean_model;

/* Borrows the problem, the flow and the grid's arrays. It lasts until the current scope closes. */
owns_status owns_system_create(owns_context *context, const owns_problem *problem,
                               const owns_flow *flow, const owns_grid *grid, owns_system **system);

/* Samples the mean flow at x, kept within the flow's range, and builds the pencil there. */
void owns_system_freeze(owns_system *system, double x, owns_mean_model model);

/* Rebuilds the pencil from `physics` and `mean` as they stand. */
void owns_system_rebuild(owns_system *system);

/* density[slot], such that sum density |q|^2 is Chu's energy per unit volume at a point. */
void owns_system_energy_density(const owns_system *system, int point, double *density);

/* weight[row], such that sum weight |q|^2 is Chu's energy over the physical domain. */
void owns_system_energy_weights(const owns_system *system, double *weight);

/* The overlap of two shapes in that energy, over their sizes: of modulus 1 if they are alike. */
owns_complex owns_system_likeness(const owns_system *system, const owns_complex *a,
                                  const owns_complex *b);

/* The number that b is most nearly a times, in the velocities where the grid is densest: in the
 * shear layer. 0 if a has none. */
owns_complex owns_system_ratio(const owns_system *system, const owns_complex *a,
                               const owns_complex *b);

/* The disturbance's pressure at a point. */
owns_complex owns_system_pressure(const owns_system *system, const owns_complex *q, int point);

#endif
