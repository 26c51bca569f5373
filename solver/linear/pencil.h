/* The equations at one station: C q'' + A q' = L q + f, and T(b) = L - i b A + b^2 C.
 *
 * A vector holds rho, u, v, T and perhaps w at every point of a section. How it is ordered, and how
 * the matrices are stored, is known in this folder alone.
 */
#ifndef OWNS_LINEAR_PENCIL_H
#define OWNS_LINEAR_PENCIL_H

#include "geometry/section.h"

enum { OWNS_UNKNOWNS = OWNS_P }; /* at a point, at most */

typedef struct owns_pencil owns_pencil;

/* With `odd_m`, rho, u and T are odd across an axis, and v and w even. Without w, the mean flow has
 * none either. The section is borrowed. */
owns_status owns_pencil_create(owns_context *context, const owns_section *section, bool with_w,
                               bool odd_m, owns_kernel kernel, owns_pencil **pencil);

/* ---- Its vectors ---- */

typedef struct {
  int point;
  owns_variable variable;
} owns_unknown;

int owns_pencil_size(const owns_pencil *pencil);

/* [size]: what each row of a vector stands for. */
const owns_unknown *owns_pencil_unknowns(const owns_pencil *pencil);

/* The inverse of that; -1 for p, and for w when it is left out. */
int owns_pencil_row(const owns_pencil *pencil, int point, owns_variable variable);

/* The rows of one variable are evenly spaced, this far apart. */
int owns_pencil_stride(const owns_pencil *pencil);

/* Whether the variable is odd across an axis. */
bool owns_pencil_is_odd(const owns_pencil *pencil, owns_variable variable);

/* For a section and a flow that are their own mirror images: keeps to the vectors whose pressure is
 * even (1) or odd (-1) about the middle, or to all (0). Solves then give no others, so that
 * rounding cannot seed a wave of the other parity. */
void owns_pencil_set_parity(owns_pencil *pencil, int parity);

/* Takes the other parity out of q. */
void owns_pencil_keep_parity(const owns_pencil *pencil, owns_complex *q);

/* ---- Filling it: first its units, then its terms by terms.h, then its boundary conditions ---- */

/* The instruction set to do it with. */
owns_kernel owns_pencil_kernel(const owns_pencil *pencil);

/* What rho and T are measured in, each [points]. The velocities' unit is 1. */
typedef struct {
  double *rho, *T;
} owns_units;

owns_units owns_pencil_units(owns_pencil *pencil);

/* Replaces a variable's equation at a point by the row q, or with `slope` by d(unit q)/dy, of L. */
void owns_pencil_hold(owns_pencil *pencil, int point, owns_variable variable, bool slope);

/* ---- Using it ---- */

/* The matrix l L + a A + c C. */
typedef struct {
  owns_complex l, a, c;
} owns_blend;

/* factor T(b). */
static inline owns_blend owns_blend_at(owns_complex b, owns_complex factor) {
  return (owns_blend){factor, factor * (-I * b), factor * (b * b)};
}

/* out = M in, or its conjugate transpose times in; they may not overlap. A zero term of the blend
 * costs nothing. */
void owns_pencil_apply(const owns_pencil *pencil, owns_blend blend, const owns_complex *in,
                       owns_complex *out);
void owns_pencil_apply_adjoint(const owns_pencil *pencil, owns_blend blend, const owns_complex *in,
                               owns_complex *out);

/* Several at once, which is quicker, the more so if those of one `in` are neighbours. No `out` may
 * be an `in`. */
typedef struct {
  owns_blend blend;
  const owns_complex *in;
  owns_complex *out;
} owns_product;

void owns_pencil_apply_many(const owns_pencil *pencil, int count, const owns_product *products);
void owns_pencil_apply_many_adjoint(const owns_pencil *pencil, int count,
                                    const owns_product *products);

/* The entries that the pattern allows in one column of M, rows ascending. */
typedef struct {
  int count;
  int row[OWNS_STENCIL * OWNS_UNKNOWNS];
  owns_complex value[OWNS_STENCIL * OWNS_UNKNOWNS];
} owns_column;

void owns_pencil_column(const owns_pencil *pencil, owns_blend blend, int column,
                        owns_column *entries);

/* Writes M to a column-major matrix whose leading dimension is the pencil's size. */
void owns_pencil_dense(const owns_pencil *pencil, owns_blend blend, owns_complex *matrix);

#endif
