/* Arithmetic on complex vectors. */
#ifndef OWNS_CORE_VECTOR_H
#define OWNS_CORE_VECTOR_H

#include "core/context.h"

/* Gives each place in a list that ends in NULL a zero vector. */
static inline owns_status owns_vectors(owns_context *context, size_t size,
                                       owns_complex **places[]) {
  for (; *places; places++) {
    OWNS_NEW(context, **places, size);
  }
  return OWNS_OK;
}

static inline void owns_zero(size_t size, owns_complex *out) { memset(out, 0, size * sizeof *out); }

static inline void owns_copy(size_t size, const owns_complex *in, owns_complex *out) {
  memcpy(out, in, size * sizeof *out);
}

/* out = factor in; they may be the same vector. */
static inline void owns_scale(size_t size, owns_complex factor, const owns_complex *in,
                              owns_complex *out) {
  for (size_t k = 0; k < size; k++) {
    out[k] = factor * in[k];
  }
}

/* sum += factor in. */
static inline void owns_add(size_t size, owns_complex factor, const owns_complex *in,
                            owns_complex *sum) {
  for (size_t k = 0; k < size; k++) {
    sum[k] += factor * in[k];
  }
}

#endif
