/* Products of a pencil, or of its adjoint, with vectors. A wide source: see core/simd.h. */
#include "linear/strip.h"

enum {
  N = OWNS_UNKNOWNS,
  RUN = 4 * OWNS_TILE, /* points whose coefficients stay in the first cache for every product */
  HALO = 4             /* on each side of them: a stencil's reach, in whole half vectors */
};

typedef struct {
  owns_vec re, im;
} cvec;

/* A run of a vector with its halo, as one row of points for each part of each variable. */
typedef struct {
  _Alignas(owns_vec) double re[N][RUN + 2 * HALO], im[N][RUN + 2 * HALO];
} rows;

/* Points off the grid are zero. */
OWNS_INLINE void split(int n, int points, int start, const owns_complex *in, rows *out) {
  for (int k = 0; k < RUN + 2 * HALO; k += OWNS_WIDTH) {
    const int first = start - HALO + k;
    owns_complex spare[OWNS_WIDTH * N];
    const owns_complex *from = spare;
    if (first >= 0 && first + OWNS_WIDTH <= points) {
      from = in + first * n;
    } else {
      for (int row = 0; row < OWNS_WIDTH * n; row++) {
        spare[row] = first * n + row >= 0 && first * n + row < points * n ? in[first * n + row] : 0;
      }
    }
    OWNS_UNROLL
    for (int slot = 0; slot < n; slot++) {
      const owns_pairs z = owns_load_pairs((const double *)(from + slot), 2 * n);
      owns_store(z.first, out->re[slot] + k);
      owns_store(z.second, out->im[slot] + k);
    }
  }
}

OWNS_INLINE cvec input(const rows *in, int slot, int place) {
  return (cvec){owns_load(in->re[slot] + place), owns_load(in->im[slot] + place)};
}

/* sum + factor z, or sum + i factor z. */
OWNS_INLINE cvec plus_times(cvec sum, owns_vec factor, bool imaginary, cvec z) {
  return imaginary ? (cvec){sum.re - factor * z.im, sum.im + factor * z.re}
                   : (cvec){sum.re + factor * z.re, sum.im + factor * z.im};
}

OWNS_INLINE cvec plus_product(cvec sum, owns_complex factor, cvec z) {
  return plus_times(plus_times(sum, owns_splat(creal(factor)), false, z), owns_splat(cimag(factor)),
                    true, z);
}

/* Adds the strip's rows of A, or of L, times the input. The strip is at `place` in it. */
OWNS_INLINE void add_rows(owns_strip s, bool of_a, const rows *in, int place, cvec *sum) {
  OWNS_UNROLL
  for (int column = 0; column < s.block; column++) {
    const cvec z = input(in, column, place);
    OWNS_UNROLL
    for (int row = 0; row < s.block; row++) {
      const int e = owns_variable_in(s.block, row), u = owns_variable_in(s.block, column);
      if (!of_a) {
        sum[row] = plus_times(sum[row], owns_strip_re(s, e, u), false, z);
      }
      if (!of_a && owns_has_im(s.block, e, u)) {
        sum[row] = plus_times(sum[row], owns_strip_im(s, e, u), true, z);
      }
      if (of_a && owns_has_a(e, u)) {
        sum[row] = plus_times(sum[row], owns_strip_a(s, e, u), owns_is_imaginary(e, u), z);
      }
    }
  }
  OWNS_UNROLL
  for (int offset = -OWNS_REACH; offset <= OWNS_REACH; offset++) {
    if (!owns_strip_reaches(s, offset)) {
      continue;
    }
    OWNS_UNROLL
    for (int column = 0; column < s.block; column++) {
      const cvec z = input(in, column, place + offset);
      OWNS_UNROLL
      for (int row = 0; row < s.block; row++) {
        const int e = owns_variable_in(s.block, row), u = owns_variable_in(s.block, column);
        if (of_a ? owns_is_cross(e, u) : owns_link(e, u) >= 0) {
          sum[row] = plus_times(sum[row], owns_strip_coupling(s, offset, of_a, e, u),
                                owns_is_imaginary(e, u), z);
        }
      }
    }
  }
}

/* total += factor times the strip's rows of A, or of L, times the input. */
OWNS_INLINE void add_term(owns_strip s, bool of_a, owns_complex factor, const rows *in, int place,
                          cvec *total) {
  if (factor == 0) {
    return;
  }
  cvec sum[N];
  OWNS_UNROLL
  for (int row = 0; row < s.block; row++) {
    sum[row] = (cvec){{0}, {0}};
  }
  add_rows(s, of_a, in, place, sum);
  OWNS_UNROLL
  for (int row = 0; row < s.block; row++) {
    total[row] = plus_product(total[row], factor, sum[row]);
  }
}

OWNS_INLINE void multiply_strip(owns_strip s, owns_blend blend, const rows *in, int place,
                                owns_complex *out) {
  const int n = s.block, left = s.pencil->points - s.first;
  cvec total[N];
  OWNS_UNROLL
  for (int row = 0; row < n; row++) {
    total[row] = (cvec){{0}, {0}};
  }
  add_term(s, false, blend.l, in, place, total);
  add_term(s, true, blend.a, in, place, total);
  owns_complex spare[OWNS_WIDTH * N], *to = left < OWNS_WIDTH ? spare : out + s.first * n;
  OWNS_UNROLL
  for (int row = 0; row < n; row++) {
    if (blend.c != 0) {
      const owns_vec c = owns_load(owns_strip_tile(s)->c[owns_variable_in(n, row)]);
      const cvec z = input(in, row, place);
      total[row] = plus_product(total[row], blend.c, (cvec){c * z.re, c * z.im});
    }
    owns_store_pairs((owns_pairs){total[row].re, total[row].im}, (double *)(to + row), 2 * n);
  }
  if (to == spare) {
    memcpy(out + s.first * n, spare, (size_t)(left * n) * sizeof *out);
  }
}

OWNS_INLINE void multiply(owns_strip s, int count, const owns_product *products) {
  const int points = s.pencil->points;
  rows in;
  for (int start = 0; start < points; start += RUN) {
    for (const owns_product *p = products; p < products + count; p++) {
      if (p == products || p->in != p[-1].in) {
        split(s.block, points, start, p->in, &in);
      }
      const owns_blend b = p->blend;
      const owns_blend blend = s.adjoint ? (owns_blend){conj(b.l), conj(b.a), conj(b.c)} : b;
      for (s.first = start; s.first < start + RUN && s.first < points; s.first += OWNS_WIDTH) {
        multiply_strip(s, blend, &in, HALO + s.first - start, p->out);
      }
    }
  }
}

void OWNS_OWN(owns_pencil_multiply)(const owns_pencil *pencil, bool adjoint, int count,
                                    const owns_product *products) {
  const owns_pencil own = *pencil; /* which no store can change */
  if (own.block == N && adjoint) {
    multiply((owns_strip){N, true, &own, 0}, count, products);
  } else if (own.block == N) {
    multiply((owns_strip){N, false, &own, 0}, count, products);
  } else if (adjoint) {
    multiply((owns_strip){N - 1, true, &own, 0}, count, products);
  } else {
    multiply((owns_strip){N - 1, false, &own, 0}, count, products);
  }
}
