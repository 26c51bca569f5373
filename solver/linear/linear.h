/* Linear solvers for T(b) s = r. Each is one file and one row of the table in linear.c. */
#ifndef OWNS_LINEAR_LINEAR_H
#define OWNS_LINEAR_LINEAR_H

#include "linear/pencil.h"

enum { OWNS_MAX_INPUTS = 8 };

/* Independent solves that share their right-hand sides, and of which only sums are wanted:
 *
 *     s_j = T(shift_j)^-1 sum_k input_weight[k][j] input_k
 *     output_m = sum_j output_weight[m][j] s_j
 *
 * With `adjoint`, T(shift_j)^-H takes the place of the inverse; the weights are used as given. */
typedef struct {
  int shifts, inputs, outputs; /* up to OWNS_MAX_ORDER shifts, and as many outputs */
  const owns_complex *shift;
  const owns_complex *const *input;
  const owns_complex *input_weight;  /* [inputs][shifts] */
  owns_complex *const *output;       /* none may be an input */
  const owns_complex *output_weight; /* [outputs][shifts]; or NULL, and then output_j = s_j */
  bool adjoint;
  bool single; /* single precision will do, where that is quicker */
} owns_batch;

typedef struct owns_linear owns_linear;

/* A solver for this pencil, whose values may change between solves. It counts its solves, and names
 * its kernel, in the context's cost. */
owns_status owns_linear_create(owns_context *context, const owns_pencil *pencil,
                               owns_linear_solver type, owns_kernel kernel, owns_linear **linear);

/* OWNS_NUMERICAL if a matrix is singular even with pivoting. Accuracy is judged by the backward
 * error, so a shift may lie next to an eigenvalue. It leaves nothing on the memory stack. */
owns_status owns_linear_solve(owns_linear *linear, const owns_batch *batch);

/* solution = T(shift)^-1 rhs: a batch of one. */
owns_status owns_linear_solve_one(owns_linear *linear, owns_complex shift, const owns_complex *rhs,
                                  owns_complex *solution);

/* One pivoted factorisation, kept for many solves. */
typedef struct owns_band owns_band;

owns_status owns_band_create(owns_context *context, const owns_pencil *pencil, owns_band **band);
owns_status owns_band_factor(owns_band *band, owns_blend blend);
/* vector <- M^-1 vector, or M^-H vector. */
void owns_band_solve(const owns_band *band, bool adjoint, owns_complex *vector);

#endif
