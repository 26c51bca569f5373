/* What a linear solver provides, and what the solvers share. */
#ifndef OWNS_LINEAR_BACKEND_H
#define OWNS_LINEAR_BACKEND_H

#include "linear/coefficients.h"
#include "linear/linear.h"

#include <lapacke.h>

struct owns_linear {
  owns_context *context;
  const owns_pencil *pencil;
  owns_kernel kernel;
  const char *name; /* for the cost report */
  void *state;      /* the backend's own */
  owns_status (*solve)(owns_linear *linear, const owns_batch *batch);
};

/* Each fills in the name, the state and the solve function. */
owns_status owns_linear_init_lanes(owns_linear *linear);
owns_status owns_linear_init_band(owns_linear *linear);
owns_status owns_linear_init_umfpack(owns_linear *linear);

/* Zeroes the outputs. */
void owns_batch_clear(const owns_batch *batch, int size);

/* rhs = the right-hand side of shift j. */
void owns_batch_gather(const owns_batch *batch, int j, int size, owns_complex *rhs);

/* Adds the solution of shift j to the outputs. */
void owns_batch_scatter(const owns_batch *batch, int j, int size, const owns_complex *solution);

/* Solves for shift j with pivoting, and adds its share to the outputs. */
owns_status owns_band_solve_shift(owns_band *band, const owns_batch *batch, int j);

/* LAPACK's band storage of a pencil, open to the benchmark. */
struct owns_band {
  owns_context *context;
  const owns_pencil *pencil;
  int lower, upper;     /* the diagonals that the pattern needs, and no more */
  int height;           /* of a column, with room for the fill that pivoting makes */
  owns_complex *matrix; /* [size][height] */
  lapack_int *pivots;   /* [size] */
  owns_complex *vector; /* [size] */
};

void owns_band_fill(owns_band *band, owns_blend blend);

#endif
