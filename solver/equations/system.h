/* One wave's equations on a section, frozen at one station at a time.
 *
 * Its vectors hold rho' / rho, u, v, w and T' / T. Others read them through observe.h, and write
 * them through source.h.
 */
#ifndef OWNS_EQUATIONS_SYSTEM_H
#define OWNS_EQUATIONS_SYSTEM_H

#include "core/simd.h"
#include "core/vector.h"
#include "flow/flow.h"
#include "linear/linear.h"

typedef struct {
  owns_complex omega;
  double beta;     /* the spanwise wavenumber, or a round flow's m */
  double mach;     /* p = rho T / (gamma M^2) */
  double reynolds; /* INFINITY is inviscid */
  owns_gas gas;
  bool viscous_x;      /* false drops C and every viscous term of A */
  bool adiabatic_wall; /* dT/dy = 0 in place of T = 0 */
} owns_physics;

/* Fills the pencil from the mean flow at the points of its section. Each equation is scaled so that
 * d/dt of its variable has coefficient 1: L = i omega - sigma + ..., and A is about u. A boundary
 * condition replaces an equation by a row of L alone. */
void owns_operator_build(const owns_physics *physics, const owns_section *section,
                         const owns_mean_point *mean, owns_pencil *pencil);

/* operator.c: the part of that which holds the equations themselves. */
typedef void owns_operator_fn(const owns_physics *physics, const owns_section *section,
                              const owns_mean_point *mean, owns_pencil *pencil);
owns_operator_fn OWNS_EACH(owns_operator_fill);

typedef enum {
  OWNS_SPREADING, /* the mean flow as it is */
  OWNS_PARALLEL,  /* its v and x-derivatives dropped, as in local stability theory */
  OWNS_UNFROZEN   /* the pencil is not that of `mean` */
} owns_mean_model;

typedef struct {
  owns_context *context;
  const owns_flow *flow;
  owns_section section;
  owns_physics physics;
  double x;              /* the station */
  owns_mean_model model; /* of the pencil there */
  owns_mean_point *mean; /* [points] */
  owns_pencil *pencil;
  size_t size;                 /* of a vector */
  const owns_unknown *unknown; /* [size] */
  owns_linear *linear;         /* on `pencil` */
  owns_complex *line;          /* [points], the observables' workspace */
} owns_system;

/* Borrows the flow and the section's arrays. */
owns_status owns_system_create(owns_context *context, const owns_problem *problem,
                               const owns_flow *flow, const owns_section *section,
                               owns_system **system);

/* Samples the mean flow at x, which may lie a little beyond its range, and builds the pencil there.
 * It costs nothing if that is done already. */
void owns_system_freeze(owns_system *system, double x, owns_mean_model model);

/* Samples `count` points of it from `first`, which is enough for the observables there. Unless they
 * are all the points, the mean v may be left as zero. */
void owns_system_sample(owns_system *system, double x, int first, int count);

/* Builds the pencil again, at another frequency. */
void owns_system_tune(owns_system *system, owns_complex omega);

/* Whether a row is a boundary condition, and so has no d/dt. */
static inline bool owns_system_holds(const owns_system *system, size_t row) {
  return owns_section_holds(&system->section, system->unknown[row].point,
                            system->unknown[row].variable);
}

/* What a vector's entries for that variable are over, at a point. */
static inline double owns_system_unit(const owns_system *system, int point,
                                      owns_variable variable) {
  const owns_mean_point *mean = &system->mean[point];
  return variable == OWNS_RHO ? mean->rho.value : variable == OWNS_T ? mean->T.value : 1;
}

static inline bool owns_system_has_c(const owns_system *system) {
  return system->physics.viscous_x && isfinite(system->physics.reynolds);
}

#endif
