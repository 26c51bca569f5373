/* A complex number in each lane of a vector (simd.h). */
#ifndef OWNS_CORE_COMPLEX_VEC_H
#define OWNS_CORE_COMPLEX_VEC_H

#include "core/simd.h"

typedef struct {
  owns_vec re, im;
} owns_cvec;

OWNS_INLINE owns_cvec owns_csplat(owns_complex z) {
  return (owns_cvec){owns_splat(creal(z)), owns_splat(cimag(z))};
}

OWNS_INLINE owns_cvec owns_cload(const owns_complex *from) {
  const owns_pairs z = owns_load_pairs((const double *)from, 2);
  return (owns_cvec){z.first, z.second};
}

OWNS_INLINE void owns_cstore(owns_cvec z, owns_complex *to) {
  owns_store_pairs((owns_pairs){z.re, z.im}, (double *)to, 2);
}

OWNS_INLINE owns_cvec owns_cselect(owns_mask where, owns_cvec yes, owns_cvec no) {
  return (owns_cvec){owns_select(where, yes.re, no.re), owns_select(where, yes.im, no.im)};
}

OWNS_INLINE owns_cvec owns_cadd(owns_cvec a, owns_cvec b) {
  return (owns_cvec){a.re + b.re, a.im + b.im};
}

OWNS_INLINE owns_cvec owns_csub(owns_cvec a, owns_cvec b) {
  return (owns_cvec){a.re - b.re, a.im - b.im};
}

OWNS_INLINE owns_cvec owns_cscale(owns_vec factor, owns_cvec z) {
  return (owns_cvec){factor * z.re, factor * z.im};
}

OWNS_INLINE owns_cvec owns_cmul(owns_cvec a, owns_cvec b) {
  return (owns_cvec){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

OWNS_INLINE owns_vec owns_cabs2(owns_cvec z) { return z.re * z.re + z.im * z.im; }

OWNS_INLINE owns_cvec owns_cinverse(owns_cvec z) {
  return owns_cscale(1 / owns_cabs2(z), (owns_cvec){z.re, -z.im});
}

OWNS_INLINE owns_cvec owns_cdiv(owns_cvec a, owns_cvec b) { return owns_cmul(a, owns_cinverse(b)); }

#endif
