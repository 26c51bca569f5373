/* Complex arithmetic in lanes. Every `n` is the block size, and is known when compiling. */

/* One complex number in each lane. */
typedef struct {
  vec re, im;
} cvec;

enum { N = OWNS_UNKNOWNS };

/* Stops the compiler from carrying loads from one part of a block to the next: they would be
 * spilled, and cost a store as well. */
OWNS_INLINE void forget_loads(void) { __asm__ volatile("" ::: "memory"); }

OWNS_INLINE vec splat(real x) { return x - (vec){0}; }

OWNS_INLINE real real_part(scalar z) { return (real)creal(z); }

OWNS_INLINE real imaginary_part(scalar z) { return (real)cimag(z); }

OWNS_INLINE cvec splat_complex(scalar z) {
  return (cvec){splat(real_part(z)), splat(imaginary_part(z))};
}

OWNS_INLINE cvec plus(cvec a, cvec b) { return (cvec){a.re + b.re, a.im + b.im}; }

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

OWNS_INLINE cvec negative(cvec a) { return (cvec){-a.re, -a.im}; }

/* A core loads one 512-bit vector a cycle. Left alone, the compiler loads again for each use. */
OWNS_INLINE vec load_once(const vec *from) {
  vec loaded = *from;
#ifdef __AVX512F__
  __asm__("" : "+v"(loaded));
#endif
  return loaded;
}

OWNS_INLINE cvec load(const cvec *from) {
  return (cvec){load_once(&from->re), load_once(&from->im)};
}

OWNS_INLINE void copy(int count, const cvec *from, int from_stride, cvec *to, int to_stride) {
  OWNS_UNROLL
  for (int k = 0; k < count; k++) {
    to[k * to_stride] = from[k * from_stride];
  }
}

/* start - sum of x[k] y[k stride], for x in registers and y in memory. */
OWNS_INLINE cvec minus_dot(int n, cvec start, const cvec *x, const cvec *y, int stride) {
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    start = minus_product(start, x[k], load(&y[k * stride]));
  }
  return start;
}

OWNS_INLINE cvec dot(int n, const cvec *x, const cvec *y, int stride) {
  cvec sum = times(x[0], load(y));
  OWNS_UNROLL
  for (int k = 1; k < n; k++) {
    sum = plus_product(sum, x[k], load(&y[k * stride]));
  }
  return sum;
}

/* A complex product can take three multiplications in place of four:
 *
 *     x y = x.re (y.re + y.im) (1 + i) - (x.re + x.im) y.im + i (x.im - x.re) y.re
 *
 * That pays when the sums of y are at hand, as `folded`, and those of x stay in registers for a
 * whole row of products. Each multiplication then takes its operand straight from memory. */
enum { THREE_PRODUCTS = REGISTERS >= 32 };

OWNS_INLINE vec fold(cvec y) { return y.re + y.im; }

OWNS_INLINE cvec minus_folded_dot(int n, cvec start, const cvec *x, const cvec *y,
                                  const vec *folded, int stride) {
  if (!THREE_PRODUCTS) {
    return minus_dot(n, start, x, y, stride);
  }
  vec shared = {0};
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    shared += x[k].re * folded[k * stride];
    start.re += (x[k].re + x[k].im) * y[k * stride].im;
    start.im -= (x[k].im - x[k].re) * y[k * stride].re;
  }
  return (cvec){start.re - shared, start.im - shared};
}

OWNS_INLINE cvec folded_dot(int n, const cvec *x, const cvec *y, const vec *folded, int stride) {
  if (!THREE_PRODUCTS) {
    return dot(n, x, y, stride);
  }
  vec shared = {0};
  cvec sum = {{0}, {0}};
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    shared += x[k].re * folded[k * stride];
    sum.re += (x[k].re + x[k].im) * y[k * stride].im;
    sum.im += (x[k].im - x[k].re) * y[k * stride].re;
  }
  return (cvec){shared - sum.re, shared + sum.im};
}

/* out = x times a block. Blocks are stored by rows. */
OWNS_INLINE void row_times(int n, const cvec *x, const cvec *block, cvec *out) {
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    out[c] = dot(n, x, block + c, n);
  }
}

/* out -= x times a block. */
OWNS_INLINE void subtract_row_times(int n, const cvec *x, const cvec *block, cvec *out) {
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    out[c] = minus_dot(n, out[c], x, block + c, n);
  }
}
