/* Large sparse matrices: put together from blends of a pencil, ordered, and factored by UMFPACK. */
#ifndef OWNS_LINEAR_ASSEMBLY_H
#define OWNS_LINEAR_ASSEMBLY_H

#include "linear/pencil.h"

/* A square matrix by compressed columns, rows ascending in each. */
typedef struct {
  int size;
  int *start; /* [size + 1] */
  int *row;   /* [start[size]] */
  owns_complex *value;
} owns_sparse;

typedef struct owns_sparse_lu owns_sparse_lu;

/* Borrows the matrix, whose values may change but whose pattern may not. `refine` asks for
 * iterative refinement in each solve, which rereads the values that were factored. The solver
 * lasts, and no other call leaves anything on the memory stack. */
owns_status owns_sparse_lu_create(owns_context *context, const owns_sparse *matrix, bool refine,
                                  owns_sparse_lu **lu);

/* Optional, before the first factorisation: the columns in the order in which to eliminate them,
 * and the entries of both factors, for which UMFPACK then has only a loose bound. The order is kept
 * to, at the price of weak pivots, so check the residual. */
owns_status owns_sparse_lu_analyse(owns_sparse_lu *lu, const int *order, double entries);

/* Factors the present values. OWNS_NO_MEMORY, before any work, if the estimate passes the limit;
 * OWNS_NUMERICAL if the matrix is singular. */
owns_status owns_sparse_lu_factor(owns_sparse_lu *lu);

/* solution = M^-1 rhs, or M^-H rhs; the two may not overlap. Solves are not counted in the cost. */
owns_status owns_sparse_lu_solve(owns_sparse_lu *lu, bool adjoint, const owns_complex *rhs,
                                 owns_complex *solution);

typedef struct owns_assembly owns_assembly;

/* Adds every entry of a matrix. It is called twice, to count and to store. */
typedef owns_status owns_assembly_fn(void *user, owns_assembly *assembly);

/* Entries at one place are summed, and zeros are left out. */
owns_status owns_assemble(owns_context *context, double size, owns_assembly_fn *fill, void *user,
                          owns_sparse *matrix);

void owns_assembly_add(owns_assembly *assembly, int row, int column, owns_complex value);

/* Adds a blend of the pencil as the block in that row and column of blocks. */
void owns_assembly_add_block(owns_assembly *assembly, const owns_pencil *pencil, owns_blend blend,
                             int block_row, int block_column);

/* Solves with the matrix's factors, and counts the solve. UMFPACK does not say when growing pivots
 * have spoilt its answer, so this checks the residual: OWNS_NUMERICAL if it is large. */
owns_status owns_assembled_solve(owns_context *context, const owns_sparse *matrix,
                                 owns_sparse_lu *lu, const owns_complex *rhs,
                                 owns_complex *solution);

/* Orders the columns of `count` vectors, each coupled to those up to `reach` away, by nested
 * dissection. Returns the entries that the two factors would have. `order` may be NULL. */
double owns_order_by_dissection(const owns_pencil *pencil, int count, int reach, int *order);

/* The same for vectors that may all be coupled, point by point, so that the matrix is a band. The
 * first vector comes last at each point. */
double owns_order_as_band(const owns_pencil *pencil, int count, int *order);

#endif
