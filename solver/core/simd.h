/* Vectors of doubles, for work that is the same at every point of a grid.
 *
 * The sources that CMakeLists.txt lists as `wide` are compiled once for each instruction set. Such
 * a file names its entry OWNS_OWN(name), and a caller picks among the builds with OWNS_CHOOSE.
 */
#ifndef OWNS_CORE_SIMD_H
#define OWNS_CORE_SIMD_H

#include "core/context.h"

#include <stdint.h>

#if defined(OWNS_FOR_AVX512)
#include <immintrin.h>
#define OWNS_WIDTH 8
#define OWNS_OWN(name) name##_avx512
#elif defined(OWNS_FOR_AVX2)
#include <immintrin.h>
#define OWNS_WIDTH 4
#define OWNS_OWN(name) name##_avx2
#else
#define OWNS_WIDTH 2
#define OWNS_OWN(name) name##_portable
#endif

/* The names of all the builds, for declaring them. */
#define OWNS_EACH(name) name##_portable, name##_avx2, name##_avx512

#ifdef __x86_64__
#define OWNS_CHOOSE(kernel, name)                                                                  \
  ((kernel) == OWNS_KERNEL_AVX512 ? name##_avx512                                                  \
   : (kernel) == OWNS_KERNEL_AVX2 ? name##_avx2                                                    \
                                  : name##_portable)
#else
#define OWNS_CHOOSE(kernel, name) ((void)(kernel), name##_portable)
#endif

/* That kernel if it is named and this processor runs it, and else the widest that it does run. */
owns_kernel owns_kernel_for(owns_kernel wanted);

enum { OWNS_WIDEST = 8 };

typedef double owns_vec __attribute__((vector_size(OWNS_WIDTH * sizeof(double))));
/* What comparing two vectors gives: all ones in the lanes where it holds. */
typedef int64_t owns_mask __attribute__((vector_size(sizeof(owns_vec))));

OWNS_INLINE owns_vec owns_splat(double x) { return x - (owns_vec){0}; }

OWNS_INLINE owns_vec owns_load(const double *from) {
  owns_vec v;
  memcpy(&v, from, sizeof v);
  return v;
}

OWNS_INLINE void owns_store(owns_vec v, double *to) { memcpy(to, &v, sizeof v); }

OWNS_INLINE owns_vec owns_select(owns_mask where, owns_vec yes, owns_vec no) {
  return (owns_vec)((where & (owns_mask)yes) | (~where & (owns_mask)no));
}

OWNS_INLINE bool owns_any(owns_mask where) {
#if OWNS_WIDTH == 8
  return _mm512_test_epi64_mask((__m512i)where, (__m512i)where) != 0;
#elif OWNS_WIDTH == 4
  return _mm256_movemask_pd((__m256d)where) != 0;
#else
  return (where[0] | where[1]) != 0;
#endif
}

OWNS_INLINE owns_vec owns_min(owns_vec a, owns_vec b) { return owns_select(a < b, a, b); }

OWNS_INLINE owns_vec owns_max(owns_vec a, owns_vec b) { return owns_select(a > b, a, b); }

OWNS_INLINE owns_vec owns_abs(owns_vec v) { return (owns_vec)((owns_mask)v & INT64_MAX); }

OWNS_INLINE owns_vec owns_sqrt(owns_vec v) {
#if OWNS_WIDTH == 8
  return _mm512_sqrt_pd(v);
#elif OWNS_WIDTH == 4
  return _mm256_sqrt_pd(v);
#else
  return (owns_vec){sqrt(v[0]), sqrt(v[1])};
#endif
}

/* To rounding, for |x| up to 700, and the same as there beyond: 2^k times Taylor's series in what
 * is left of x. Adding `whole` rounds to an integer, which it leaves in the low bits. */
OWNS_INLINE owns_vec owns_exp(owns_vec x) {
  const double whole = 0x1.8p52, log2_high = 0x1.62e42fee00000p-1, log2_low = 0x1.a39ef35793c76p-33;
  x = owns_min(owns_max(x, owns_splat(-700)), owns_splat(700));
  const owns_vec rounded = x * (1 / (log2_high + log2_low)) + whole, k = rounded - whole;
  const owns_vec r = x - k * log2_high - k * log2_low, square = r * r;
  owns_vec even = owns_splat(1), odd = even;
  OWNS_UNROLL
  for (int power = 12; power > 0; power -= 2) {
    even = 1 + square * (1. / (power * (power - 1))) * even;
    odd = 1 + square * (1. / (power * (power + 1))) * odd;
  }
  const owns_mask exponent = (owns_mask)rounded - (owns_mask)owns_splat(whole) + 1023;
  return (even + r * odd) * (owns_vec)(exponent << 52);
}

/* 0, 1, 2 and so on. */
OWNS_INLINE owns_mask owns_lanes(void) {
#if OWNS_WIDTH == 8
  return (owns_mask){0, 1, 2, 3, 4, 5, 6, 7};
#elif OWNS_WIDTH == 4
  return (owns_mask){0, 1, 2, 3};
#else
  return (owns_mask){0, 1};
#endif
}

/* For a vector of complex numbers as they lie in memory. */
OWNS_INLINE owns_vec owns_times_i(owns_vec z) {
#if OWNS_WIDTH == 8
  const owns_vec swapped = _mm512_permute_pd(z, 0x55);
#elif OWNS_WIDTH == 4
  const owns_vec swapped = _mm256_permute_pd(z, 0x5);
#else
  const owns_vec swapped = {z[1], z[0]};
#endif
  return swapped * owns_select((owns_lanes() & 1) == 0, owns_splat(-1), owns_splat(1));
}

/* Lanes by .. by + OWNS_WIDTH - 1 of `low` followed by `high`. `by` is known when compiling. */
OWNS_INLINE owns_vec owns_slide(owns_vec low, owns_vec high, int by) {
#if OWNS_WIDTH > 2 && !defined(__clang__)
  return __builtin_shuffle(low, high, owns_lanes() + by);
#else
  owns_vec v;
  OWNS_UNROLL
  for (int k = 0; k < OWNS_WIDTH; k++) {
    v[k] = k + by < OWNS_WIDTH ? low[k + by] : high[k + by - OWNS_WIDTH];
  }
  return v;
#endif
}

/* Two neighbours in memory, such as the parts of a complex number, in each lane. */
typedef struct {
  owns_vec first, second;
} owns_pairs;

/* The pairs at places at[0], at[2], at[4] and so on, one after another. */
OWNS_INLINE owns_vec owns_load_alternate(const double *from, const ptrdiff_t *at) {
#if OWNS_WIDTH == 8
  const __m256d low = _mm256_loadu2_m128d(from + at[2], from + at[0]);
  const __m256d high = _mm256_loadu2_m128d(from + at[6], from + at[4]);
  return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
#elif OWNS_WIDTH == 4
  return _mm256_loadu2_m128d(from + at[2], from + at[0]);
#else
  return owns_load(from + at[0]);
#endif
}

OWNS_INLINE void owns_store_alternate(owns_vec v, double *to, ptrdiff_t stride) {
#if OWNS_WIDTH == 8
  _mm256_storeu2_m128d(to + 2 * stride, to, _mm512_castpd512_pd256(v));
  _mm256_storeu2_m128d(to + 6 * stride, to + 4 * stride, _mm512_extractf64x4_pd(v, 1));
#elif OWNS_WIDTH == 4
  _mm256_storeu2_m128d(to + 2 * stride, to, v);
#else
  (void)stride;
  owns_store(v, to);
#endif
}

/* The even lanes of both, interleaved, and then the odd. It is its own inverse. They are shuffled
 * as integers because GCC 12 may compile unpacklo_pd(a, constant) as unpacklo_pd(a, a). */
OWNS_INLINE owns_pairs owns_interleave(owns_vec a, owns_vec b) {
#if OWNS_WIDTH == 8
  return (owns_pairs){(owns_vec)_mm512_unpacklo_epi64((__m512i)a, (__m512i)b),
                      (owns_vec)_mm512_unpackhi_epi64((__m512i)a, (__m512i)b)};
#elif OWNS_WIDTH == 4
  return (owns_pairs){(owns_vec)_mm256_unpacklo_epi64((__m256i)a, (__m256i)b),
                      (owns_vec)_mm256_unpackhi_epi64((__m256i)a, (__m256i)b)};
#else
  const owns_mask first = (owns_mask)a, second = (owns_mask)b;
  return (owns_pairs){(owns_vec)(owns_mask){first[0], second[0]},
                      (owns_vec)(owns_mask){first[1], second[1]}};
#endif
}

/* Lane k holds from[at[k]] and the number after it. */
OWNS_INLINE owns_pairs owns_gather_pairs(const double *from, const ptrdiff_t at[OWNS_WIDTH]) {
  return owns_interleave(owns_load_alternate(from, at), owns_load_alternate(from, at + 1));
}

/* The same, at the places k stride. */
OWNS_INLINE owns_pairs owns_load_pairs(const double *from, ptrdiff_t stride) {
  ptrdiff_t at[OWNS_WIDTH];
  OWNS_UNROLL
  for (int k = 0; k < OWNS_WIDTH; k++) {
    at[k] = k * stride;
  }
  return owns_gather_pairs(from, at);
}

OWNS_INLINE void owns_store_pairs(owns_pairs pairs, double *to, ptrdiff_t stride) {
  const owns_pairs alternate = owns_interleave(pairs.first, pairs.second);
  owns_store_alternate(alternate.first, to, stride);
  owns_store_alternate(alternate.second, to + stride, stride);
}

/* OWNS_WIDTH items of `bytes` each from item `first` of `count`. At the array's end they are
 * copied to `spare`, with the last one repeated. */
OWNS_INLINE const void *owns_strip_of(const void *items, size_t bytes, int count, int first,
                                      void *spare) {
  if (first + OWNS_WIDTH <= count) {
    return (const char *)items + (size_t)first * bytes;
  }
  for (int k = 0; k < OWNS_WIDTH; k++) {
    const size_t item = (size_t)(first + k < count ? first + k : count - 1);
    memcpy((char *)spare + (size_t)k * bytes, (const char *)items + item * bytes, bytes);
  }
  return spare;
}

OWNS_INLINE owns_vec owns_load_strip(const double *values, int count, int first) {
  double spare[OWNS_WIDTH];
  return owns_load(owns_strip_of(values, sizeof *values, count, first, spare));
}

#endif
