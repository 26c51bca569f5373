/* Large sparse matrices, put together from blocks that are blends of a pencil. */
#ifndef OWNS_MARCH_ASSEMBLY_H
#define OWNS_MARCH_ASSEMBLY_H

#include "linear/sparse_lu.h"

typedef struct owns_assembly owns_assembly;

/* Adds every entry of a matrix. It is called twice, to count and to store. */
typedef owns_status owns_assembly_fn(void *user, owns_assembly *assembly);

/* Entries at one place are summed, and zeros are left out. The matrix lasts until the current scope
 * closes. */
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

#endif
