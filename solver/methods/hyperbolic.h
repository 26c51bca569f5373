/* The first-order form of the equations, which OWNS-P, OWNS-O and the exact projection rest on.
 *
 * The term in q'' is linearised about a wavenumber a, by b^2 = 2 a b - a^2. That leaves
 * (A + 2 i a C) q' = (L - a^2 C) q + f, whose matrix at b is Q(b) = T(b) - (b - a)^2 C.
 */
#ifndef OWNS_METHODS_HYPERBOLIC_H
#define OWNS_METHODS_HYPERBOLIC_H

#include "equations/observe.h"
#include "linear/assembly.h"
#include "methods/scheme.h"

typedef struct {
  owns_scheme scheme;
  double centre; /* a */
  owns_band *band;
} owns_hyperbolic;

/* sign Q(b). */
static inline owns_blend owns_hyperbolic_at(const owns_hyperbolic *form, owns_complex b, int sign) {
  return (owns_blend){sign, sign * -I * b, sign * form->centre * (2 * b - form->centre)};
}

/* The matrix of q'. */
static inline owns_blend owns_hyperbolic_flux(const owns_hyperbolic *form) {
  return (owns_blend){0, 1, 2 * I * form->centre};
}

/* Starts a scheme whose steps are those of the two-way equations, solved by LAPACK. */
owns_status owns_hyperbolic_init(const owns_march *march, owns_hyperbolic *form);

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

owns_status owns_coupled_create(const owns_march *march, bool two_sided, owns_coupled **chain);

/* Whether a row's characteristic belongs to T-. */
bool owns_coupled_removes(const owns_coupled *chain, size_t row);

/* Assembles and factors the system at the present station, unless it has not changed. */
owns_status owns_coupled_factor(owns_coupled *chain, owns_complex shift);

/* Solves for `rhs`, and copies out one vector of the chain. */
owns_status owns_coupled_solve(owns_coupled *chain, int vector, owns_complex *q);

#endif
