/* The backward sweep, and the residual check. */

/* z_i <- s_i, from the points below it. */
OWNS_INLINE void substitute_point(int n, const sweep *s, int i) {
  cvec sum[N], *z = factors_at(n, s, i).z;
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    sum[r] = z[r];
  }
  for (int m = OWNS_REACH; m > 0; m--) {
    const cvec *factor = factor_on(n, s, i, m);
    if (factor) {
      OWNS_UNROLL
      for (int c = 0; c < n; c++) {
        const cvec below = z[c - m * n];
        OWNS_UNROLL
        for (int r = 0; r < n; r++) {
          sum[r] = minus_product(sum[r], factor[r * n + c], below);
        }
      }
    }
  }
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    z[r] = sum[r];
  }
}

/* The check adds up the equations of each point, which costs a third of the whole residual.
 * Rounding errors do not cancel in that sum. */

/* The sum of the rows of a coupling block, times x. */
OWNS_INLINE cvec summed_coupling(int n, const lane_shifts *shifts, const owns_coupling *to,
                                 const cvec *x) {
  entry column[N];
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    const int unknown = owns_variable_in(n, c);
    double re = -0., im = -0.;
    bool has_im = false;
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      const int equation = owns_variable_in(n, r), link = owns_link(equation, unknown);
      if (link >= 0 && owns_is_imaginary(equation, unknown)) {
        im += to->l[link];
        has_im = true;
      } else if (link >= 0) {
        re += to->l[link];
      }
    }
    column[c] = (entry){{splat(re), splat(im)}, true, has_im};
    if (unknown == OWNS_U || unknown == OWNS_V) {
      const double a = unknown == OWNS_U ? to->a_vu : to->a_uv;
      column[c] = (entry){{re + a * shifts->a.re, im + a * shifts->a.im}, true, true};
    }
  }
  return entries_dot(n, column, x);
}

/* The same for the terms with no y-derivative, less the right-hand sides. */
OWNS_INLINE cvec summed_local(int n, const sweep *s, int i) {
  const owns_coefficients *at = &s->coefficients[i];
  const cvec *x = factors_at(n, s, i).z;
  cvec l = {{0}, {0}}, a = l, c = l;
  OWNS_UNROLL
  for (int column = 0; column < n; column++) {
    const int unknown = owns_variable_in(n, column);
    owns_complex l_sum = CMPLX(-0., -0.);
    double a_re = -0., a_im = -0.;
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      const int equation = owns_variable_in(n, r);
      l_sum += at->l[equation][unknown];
      if (owns_has_a(equation, unknown)) {
        *(owns_is_imaginary(equation, unknown) ? &a_im : &a_re) += at->a[equation][unknown];
      }
    }
    const bool has_im = n == N && (unknown == OWNS_U || unknown == OWNS_W);
    l = plus_product(l, splat_complex(l_sum), x[column]);
    a = minus_entry_times(a, (entry){{splat(a_re), splat(a_im)}, true, has_im}, x[column]);
    c = minus_entry_times(c, (entry){{splat(at->c[unknown]), {0}}, unknown != OWNS_RHO, false},
                          x[column]);
  }
  cvec sum = minus_product(minus_product(l, s->shifts.a, a), s->shifts.c, c);
  for (int k = 0; k < s->batch->inputs; k++) {
    owns_complex rhs = CMPLX(-0., -0.);
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      rhs += s->batch->input[k][i * n + r];
    }
    sum = minus_product(sum, s->shifts.input_weight[k], splat_complex(rhs));
  }
  return sum;
}

/* Sums of squares over the points. */
typedef struct {
  vec residual, terms;
} balance;

OWNS_INLINE void check_point(int n, const sweep *s, int i, balance *total) {
  const int reach = owns_reach_at(s->points, i);
  cvec sum = summed_local(n, s, i);
  vec terms = abs2(sum);
  for (int j = i > reach ? i - reach : 0; j <= i + reach && j < s->points; j++) {
    const cvec term = summed_coupling(n, &s->shifts, &s->coefficients[i].to[j - i + OWNS_REACH],
                                      factors_at(n, s, j).z);
    sum = (cvec){sum.re + term.re, sum.im + term.im};
    terms += term.re * term.re;
  }
  total->residual += abs2(sum);
  total->terms += terms;
}

/* Leaves the solutions in z. The check follows a stencil's reach behind, so that its arithmetic
 * overlaps the wait for the factors. */
OWNS_INLINE balance substitute(int n, const sweep *s) {
  balance total = {{0}, {0}};
  for (int i = 0; i < s->points + OWNS_REACH; i++) {
    if (i < s->points) {
      substitute_point(n, s, i);
    }
    if (i >= OWNS_REACH) {
      check_point(n, s, i - OWNS_REACH, &total);
    }
  }
  return total;
}
