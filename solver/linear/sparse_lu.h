/* Sparse LU by UMFPACK, with its memory charged to the context. */
#ifndef OWNS_LINEAR_SPARSE_LU_H
#define OWNS_LINEAR_SPARSE_LU_H

#include "linear/pencil.h"

typedef struct owns_sparse_lu owns_sparse_lu;

/* Borrows the matrix, whose values may change but whose pattern may not. `refine` asks for
 * iterative refinement in each solve, which rereads the values that were factored. The solver
 * lasts until the current scope closes, and no other call leaves anything on the memory stack. */
owns_status owns_sparse_lu_create(owns_context *context, const owns_sparse *matrix, bool refine,
                                  owns_sparse_lu **lu);

/* Orders the matrix, guided by its present values. `order` is NULL, or the columns in the order in
 * which to eliminate them, such as a nested dissection; it is then kept to, at the price of weak
 * pivots, so check the residual. One analysis serves every factorisation,
 * and the first factorisation makes it if need be. */
owns_status owns_sparse_lu_analyse(owns_sparse_lu *lu, const int *order);

/* Follows an analysis with a given order, for which UMFPACK has only a loose bound on the fill:
 * the caller's own count of the entries of both factors. */
void owns_sparse_lu_expect(owns_sparse_lu *lu, double entries);

/* After the analysis: the bytes that a factorisation is expected to need. */
size_t owns_sparse_lu_estimate(const owns_sparse_lu *lu);

/* Factors the present values. OWNS_NO_MEMORY, before any work, if the estimate passes the limit;
 * OWNS_NUMERICAL if the matrix is singular. */
owns_status owns_sparse_lu_factor(owns_sparse_lu *lu);

/* solution = M^-1 rhs, or M^-H rhs; the two may not overlap. Solves are not counted in the cost. */
owns_status owns_sparse_lu_solve(owns_sparse_lu *lu, bool adjoint, const owns_complex *rhs,
                                 owns_complex *solution);

#endif
