/* The fixed point of y = K y + b, by Saad and Schultz's GMRES. */
#ifndef OWNS_MARCH_KRYLOV_H
#define OWNS_MARCH_KRYLOV_H

#include "core/vector.h"

enum { OWNS_MAX_KRYLOV = 30 };

typedef struct {
  owns_context *context;
  size_t length, period; /* of a vector, and of the weights of its norm */
  const double *weight;
  owns_status (*apply)(void *user, owns_complex *vector); /* K, in place */
  void *user;

  int count; /* of the products so far */
  owns_complex *direction[OWNS_MAX_KRYLOV + 1];
  owns_complex hessenberg[OWNS_MAX_KRYLOV][OWNS_MAX_KRYLOV + 1]; /* by columns */
  owns_complex triangle[OWNS_MAX_KRYLOV][OWNS_MAX_KRYLOV + 1];
  owns_complex cosine[OWNS_MAX_KRYLOV], sine[OWNS_MAX_KRYLOV], rotated[OWNS_MAX_KRYLOV + 1];
  double residual;    /* its norm, over that at the start */
  double contraction; /* by the last product */
} owns_krylov;

/* Starts from the residual K y + b - y of a guess y, which it keeps and changes. */
void owns_krylov_start(owns_krylov *krylov, owns_complex *residual);

/* Applies K once more, to a new vector. */
owns_status owns_krylov_extend(owns_krylov *krylov);

/* sum += K z, for the z that leaves y + z the least residual. With K y + b as the sum, that is the
 * best answer. */
void owns_krylov_improve(const owns_krylov *krylov, owns_complex *sum);

#endif
