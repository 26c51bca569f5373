/* Complex arithmetic in lanes. Every `n` is the block size, and is known when compiling. */

/* One complex number in each lane. */
typedef struct {
  vec re, im;
} cvec;

enum { N = OWNS_MAX_BLOCK };

/* Stops the compiler from carrying loads from one part of a block to the next: they would be
 * spilled, and cost a store as well. */
OWNS_INLINE void forget_loads(void) { __asm__ volatile("" ::: "memory"); }

OWNS_INLINE vec splat(double x) { return x - (vec){0}; }

OWNS_INLINE cvec splat_complex(owns_complex z) { return (cvec){splat(creal(z)), splat(cimag(z))}; }

OWNS_INLINE cvec times(cvec a, cvec b) {
  return (cvec){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

OWNS_INLINE cvec plus_product(cvec sum, cvec a, cvec b) {
  return (cvec){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

OWNS_INLINE cvec minus_product(cvec sum, cvec a, cvec b) {
  return (cvec){sum.re - a.re * b.re + a.im * b.im, sum.im - a.re * b.im - a.im * b.re};
}

OWNS_INLINE vec abs2(cvec a) { return a.re * a.re + a.im * a.im; }

OWNS_INLINE cvec reciprocal(cvec a) {
  const vec scale = 1 / abs2(a);
  return (cvec){a.re * scale, -a.im * scale};
}

/* A block's row or column, held in registers to be multiplied with many others. With registers to
 * spare, a complex product then takes three multiplications (Gauss's trick) in place of four. */
typedef struct {
  cvec value[N];
  vec sum[N], difference[N];
} held;

enum { GAUSS = REGISTERS >= 32 };

OWNS_INLINE void hold(int n, const cvec *x, held *h) {
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    h->value[k] = x[k];
    h->sum[k] = x[k].re + x[k].im;
    h->difference[k] = x[k].im - x[k].re;
  }
}

/* start - sum of h[k] y[k stride]. */
OWNS_INLINE cvec minus_dot(int n, cvec start, const held *h, const cvec *y, int stride) {
  vec shared = {0};
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    const cvec b = y[k * stride];
    if (GAUSS) {
      const vec term = h->value[k].re * (b.re + b.im);
      shared = k == 0 ? term : shared + term;
      start = (cvec){start.re + h->sum[k] * b.im, start.im - h->difference[k] * b.re};
    } else {
      start = minus_product(start, h->value[k], b);
    }
  }
  return GAUSS ? (cvec){start.re - shared, start.im - shared} : start;
}

OWNS_INLINE cvec dot(int n, const held *h, const cvec *y, int stride) {
  if (GAUSS) {
    vec shared = h->value[0].re * (y[0].re + y[0].im);
    OWNS_UNROLL
    for (int k = 1; k < n; k++) {
      shared += h->value[k].re * (y[k * stride].re + y[k * stride].im);
    }
    cvec sum = {shared, shared};
    OWNS_UNROLL
    for (int k = 0; k < n; k++) {
      sum.re -= h->sum[k] * y[k * stride].im;
      sum.im += h->difference[k] * y[k * stride].re;
    }
    return sum;
  }
  cvec sum = times(h->value[0], y[0]);
  OWNS_UNROLL
  for (int k = 1; k < n; k++) {
    sum = plus_product(sum, h->value[k], y[k * stride]);
  }
  return sum;
}

/* Gauss-Jordan, in place, on a block stored by rows. */
OWNS_INLINE void invert(int n, cvec *block) {
  OWNS_UNROLL
  for (int p = 0; p < n; p++) {
    cvec pivot_row[N];
    const cvec pivot = reciprocal(block[p * n + p]);
    OWNS_UNROLL
    for (int c = 0; c < n; c++) {
      pivot_row[c] = c == p ? pivot : times(pivot, block[p * n + c]);
      block[p * n + c] = pivot_row[c];
    }
    OWNS_UNROLL
    for (int next = 1; next < n; next++) {
      cvec *row = block + (p + next) % n * n;
      const cvec factor = {-row[p].re, -row[p].im};
      OWNS_UNROLL
      for (int c = 0; c < n; c++) {
        row[c] = c == p ? times(factor, pivot) : plus_product(row[c], factor, pivot_row[c]);
      }
    }
  }
}
