/* What fills a pencil, a strip of OWNS_WIDTH points at a time. For wide sources: see core/simd.h.
 */
#ifndef OWNS_LINEAR_TERMS_H
#define OWNS_LINEAR_TERMS_H

#include "core/simd.h"
#include "linear/pencil.h"

/* dq/dt: the coefficients of q, of i q and of the derivatives of q, as [equation][unknown]. Those
 * of q_x and q_y that join w to u or v are over i. The y-derivatives are of q times its unit. */
typedef struct {
  owns_vec q[OWNS_UNKNOWNS][OWNS_UNKNOWNS], iq[OWNS_UNKNOWNS][OWNS_UNKNOWNS];
  owns_vec x[OWNS_UNKNOWNS][OWNS_UNKNOWNS], y[OWNS_UNKNOWNS][OWNS_UNKNOWNS];
  owns_vec xx[OWNS_UNKNOWNS], yy[OWNS_UNKNOWNS];
  owns_vec xy;       /* of v_xy in the u equation, and of u_xy in the v equation */
  owns_vec pressure; /* of d/dy (unit.rho unit.T (q_rho + q_T)) in the v equation */
} owns_terms;

/* Discretises the equations of the strip from point `first`, a multiple of OWNS_WIDTH. The terms of
 * lanes beyond the grid need only be finite. */
void OWNS_OWN(owns_pencil_set)(owns_pencil *pencil, int first, const owns_terms *terms);

#endif
