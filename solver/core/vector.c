/* Arithmetic on complex vectors. A wide source: see core/simd.h. */
#include "core/vector.h"

enum { RUN = OWNS_WIDTH / 2 };

OWNS_INLINE owns_vec load(const owns_complex *from) { return owns_load((const double *)from); }

static void scale(size_t size, owns_complex factor, const owns_complex *in, owns_complex *out) {
  size_t k = 0;
  for (; k + RUN <= size; k += RUN) {
    const owns_vec z = load(in + k);
    owns_store(creal(factor) * z + cimag(factor) * owns_times_i(z), (double *)(out + k));
  }
  for (; k < size; k++) {
    out[k] = factor * in[k];
  }
}

static void add(size_t size, owns_complex factor, const owns_complex *in, owns_complex *sum) {
  size_t k = 0;
  for (; k + RUN <= size; k += RUN) {
    const owns_vec z = load(in + k);
    owns_store(load(sum + k) + creal(factor) * z + cimag(factor) * owns_times_i(z),
               (double *)(sum + k));
  }
  for (; k < size; k++) {
    sum[k] += factor * in[k];
  }
}

static owns_complex dot(size_t size, const owns_complex *a, const owns_complex *b) {
  owns_vec re = {0}, im = {0};
  size_t k = 0;
  for (; k + RUN <= size; k += RUN) {
    re += load(a + k) * load(b + k);
    im += owns_times_i(load(a + k)) * load(b + k);
  }
  owns_complex sum = 0;
  for (int lane = 0; lane < OWNS_WIDTH; lane++) {
    sum += CMPLX(re[lane], im[lane]);
  }
  for (; k < size; k++) {
    sum += conj(a[k]) * b[k];
  }
  return sum;
}

const owns_vector_kernels OWNS_OWN(owns_vector_arithmetic) = {scale, add, dot};
