/* LAPACK's band storage of a pencil, open to the benchmark. */
#ifndef OWNS_LINEAR_BAND_H
#define OWNS_LINEAR_BAND_H

#include "linear/linear.h"

#include <lapacke.h>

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
