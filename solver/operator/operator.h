/* The linearised compressible Navier-Stokes equations at one station, discretised in y. */
#ifndef OWNS_OPERATOR_OPERATOR_H
#define OWNS_OPERATOR_OPERATOR_H

#include "flow/flow.h"
#include "linear/pencil.h"

typedef struct {
  owns_complex omega;
  double beta;     /* the spanwise wavenumber, or a round flow's m */
  double mach;     /* p = rho T / (gamma M^2) */
  double reynolds; /* INFINITY is inviscid */
  owns_gas gas;
  bool viscous_x;      /* false drops C and every viscous term of A */
  bool adiabatic_wall; /* dT/dy = 0 in place of T = 0 */
} owns_physics;

/* Fills the pencil from the mean flow at the points of its grid. Each equation is scaled so that
 * d/dt of its variable has coefficient 1: L = i omega - sigma + ..., and A is about u. A boundary
 * condition replaces an equation by a row of L alone. */
void owns_operator_build(const owns_physics *physics, const owns_mean_point *mean,
                         owns_pencil *pencil);

#endif
