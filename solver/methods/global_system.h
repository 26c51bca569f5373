/* The two-way equations on the whole domain at once, assembled and factored.
 *
 * The unknowns are the envelope e of q = e exp(i carrier (x - x.start)), station after station,
 * each a vector of the pencil. Fourth-order differences in x continue into a sponge at each end. A
 * source f enters the right-hand side as -f exp(-i carrier (x - x.start)).
 */
#ifndef OWNS_METHODS_GLOBAL_SYSTEM_H
#define OWNS_METHODS_GLOBAL_SYSTEM_H

#include "linear/assembly.h"
#include "march/march.h"

typedef struct {
  /* The stations ascend whichever way the march goes: `y` holds their x, and first .. last, equally
   * spaced, are the domain between x.start and x.end. */
  owns_grid along;
  int stations, direction; /* of that domain, and of the march */
  double carrier;
  owns_sparse matrix; /* along.points times the pencil's size */
  owns_sparse_lu *lu; /* factored: use owns_sparse_lu_solve, forward or adjoint */
} owns_global;

/* Lays the stations from the march's legs and coarseness, or its given steps. OWNS_NO_MEMORY,
 * before the costly work, if the factors would not fit. It leaves the march's system frozen
 * anywhere. */
owns_status owns_global_create(const owns_march *march, owns_global *global);

/* The station that lies n on from the march's start. */
static inline int owns_global_station(const owns_global *global, int n) {
  return global->direction > 0 ? global->along.first + n : global->along.last - n;
}

/* Freezes the march's system as it is in the rows of a station. */
void owns_global_freeze(const owns_march *march, const owns_global *global, int station);

/* The block that joins the rows of one station to the unknowns of another, within OWNS_REACH: a
 * blend of the pencil frozen at the first, plus `diagonal` in every row but the boundary rows. */
owns_blend owns_global_block(const owns_global *global, int station, int other, double *diagonal);

#endif
