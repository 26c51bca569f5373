/* The coupled recursions of OWNS-P and OWNS-O: a chain of vectors, each linked to the next by
 *
 *     Q(plus_j) q(k) = Q(minus_j) q(k + 1)
 *
 * Let T- take the characteristics that run against the march, and T+ the rest. The ends are
 *
 *     T+ Q(shift) q(first) = r        T- Q(plus_0) q(last) = 0
 *
 * Published forms set T q itself to zero, with a special case for characteristics that stand still.
 * This form has that case as its limit, which matters at a jet's edge, where they nearly do.
 *
 * It is one sparse system, solved by UMFPACK. The first block of rows holds the two ends, and block
 * k + 1 the link from vector k.
 */
#ifndef OWNS_METHODS_COUPLED_H
#define OWNS_METHODS_COUPLED_H

#include "linear/assembly.h"
#include "methods/hyperbolic.h"

typedef struct {
  owns_hyperbolic form;
  bool two_sided;             /* the chain runs from -order to order, not from 0 */
  owns_characteristic *waves; /* [size] */
  bool factored;
  owns_complex shift;
  owns_scope scope; /* holds what follows, while factored */
  owns_sparse matrix;
  owns_sparse_lu *lu;
  owns_complex *rhs, *solution; /* [vectors][size]; rhs starts as zero */
  owns_complex *work;           /* [size] */
} owns_coupled;

/* The chain lasts until the current scope closes. */
owns_status owns_coupled_create(const owns_march *march, bool two_sided, owns_coupled **chain);

/* Whether a row's characteristic belongs to T-. */
bool owns_coupled_removes(const owns_coupled *chain, size_t row);

/* Assembles and factors the system at the present station, unless it has not changed. */
owns_status owns_coupled_factor(owns_coupled *chain, owns_complex shift);

/* Solves for `rhs`, and copies out one vector of the chain. */
owns_status owns_coupled_solve(owns_coupled *chain, int vector, owns_complex *q);

#endif
