/* The two-way equations on the whole domain at once, assembled and factored.
 *
 * The unknowns are the envelope e of q = e exp(i carrier (x - x.start)), station after station,
 * each a vector of the pencil. Differences in x are of fourth order, and sum by parts. A source f
 * enters the right-hand side as -f exp(-i carrier (x - x.start)).
 *
 * Beyond the first and last stations the equations are frozen. A penalty at each holds the modes
 * that come in to those of the inlet, or to zero, and leaves the rest free to go out.
 */
#ifndef OWNS_METHODS_GLOBAL_SYSTEM_H
#define OWNS_METHODS_GLOBAL_SYSTEM_H

#include "linear/assembly.h"
#include "methods/global_stations.h"

typedef struct {
  owns_stations stations;
  owns_complex *penalty[2]; /* at the lowest x and the highest: [size][size], by columns */
  owns_sparse matrix;       /* stations.along.points times the pencil's size */
  owns_sparse_lu *lu;       /* factored: use owns_sparse_lu_solve, forward or adjoint */
} owns_global;

/* OWNS_NO_MEMORY, before the costly work, if the factors would not fit. It leaves the march's
 * system frozen anywhere. */
owns_status owns_global_create(const owns_march *march, owns_global *global);

/* Adds to a right-hand side what makes the march's inlet come in. */
void owns_global_add_inlet(const owns_march *march, const owns_global *global, owns_complex *rhs);

#endif
