/* The equations at one station: C q'' + A q' = L q + f, and T(b) = L - i b A + b^2 C.
 *
 * A vector holds (rho, u, v, T) or (rho, u, v, w, T) point by point, with rho and T over
 * their mean values. Only the operator, which
 * fills a pencil, and the linear solvers know how it is stored.
 */
#ifndef OWNS_LINEAR_PENCIL_H
#define OWNS_LINEAR_PENCIL_H

#include "operator/grid.h"

enum { OWNS_MAX_BLOCK = 5 };

typedef struct owns_coefficients owns_coefficients;

typedef struct {
  const owns_grid *grid; /* borrowed */
  int block;             /* variables at a point: 4 or 5 */
  int size;              /* block times the grid's points */
  bool odd_m;            /* rho, u and T are odd across the axis, and v and w even */
  double *unit;          /* [size] what each entry of a vector is over, at this station */
  owns_coefficients *coefficients;
} owns_pencil;

/* The matrix l L + a A + c C. */
typedef struct {
  owns_complex l, a, c;
} owns_blend;

static inline owns_blend owns_blend_at(owns_complex b) { return (owns_blend){1, -I * b, b * b}; }

/* A square matrix by compressed columns, rows ascending in each. */
typedef struct {
  int size;
  int *start; /* [size + 1] */
  int *row;   /* [start[size]] */
  owns_complex *value;
} owns_sparse;

/* The pencil lasts until the current scope closes. */
owns_status owns_pencil_create(owns_context *context, const owns_grid *grid, int block, bool odd_m,
                               owns_pencil *pencil);

/* out = M in, or its conjugate transpose times in. A zero term of the blend costs nothing. */
void owns_pencil_apply(const owns_pencil *pencil, owns_blend blend, const owns_complex *in,
                       owns_complex *out);
void owns_pencil_apply_adjoint(const owns_pencil *pencil, owns_blend blend, const owns_complex *in,
                               owns_complex *out);

/* Writes M to a column-major matrix whose leading dimension is the pencil's size. */
void owns_pencil_dense(const owns_pencil *pencil, owns_blend blend, owns_complex *matrix);

/* Allocates the one pattern that holds M for every blend and station, and fills its values. */
owns_status owns_pencil_pattern(owns_context *context, const owns_pencil *pencil,
                                owns_sparse *matrix);
void owns_pencil_sparse(const owns_pencil *pencil, owns_blend blend, owns_sparse *matrix);

/* The place of a variable within a point's block; -1 for p, and for w when it is left out. */
int owns_pencil_slot(const owns_pencil *pencil, owns_variable variable);

/* Whether a row is a boundary condition: it has no d/dt, and takes no forcing. */
bool owns_pencil_is_boundary(const owns_pencil *pencil, int row);

#endif
