/* Arithmetic on complex vectors. */
#ifndef OWNS_CORE_VECTOR_H
#define OWNS_CORE_VECTOR_H

#include "core/simd.h"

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

typedef struct {
  void (*scale)(size_t size, owns_complex factor, const owns_complex *in, owns_complex *out);
  void (*add)(size_t size, owns_complex factor, const owns_complex *in, owns_complex *sum);
  owns_complex (*dot)(size_t size, const owns_complex *a, const owns_complex *b);
} owns_vector_kernels;

extern const owns_vector_kernels OWNS_EACH(owns_vector_arithmetic);

static inline const owns_vector_kernels *owns_widest_arithmetic(void) {
  const owns_kernel widest = owns_kernel_for(OWNS_KERNEL_AUTO);
  return OWNS_CHOOSE(widest, &owns_vector_arithmetic);
}

/* out = factor in; they may be the same vector. */
static inline void owns_scale(size_t size, owns_complex factor, const owns_complex *in,
                              owns_complex *out) {
  owns_widest_arithmetic()->scale(size, factor, in, out);
}

/* sum += factor in. */
static inline void owns_add(size_t size, owns_complex factor, const owns_complex *in,
                            owns_complex *sum) {
  owns_widest_arithmetic()->add(size, factor, in, sum);
}

/* The sum of conj(a) b. */
static inline owns_complex owns_dot(size_t size, const owns_complex *a, const owns_complex *b) {
  return owns_widest_arithmetic()->dot(size, a, b);
}

#endif
