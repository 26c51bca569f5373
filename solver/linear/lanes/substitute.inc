/* The backward sweep, and the residual check. */

/* y_i <- s_i, from the points below it. */
OWNS_INLINE void substitute_point(int n, const sweep *s, int i) {
  const factors here = factors_at(n, s, i);
  const coupling *to = &s->coefficients[i].to[OWNS_REACH];
  const cvec *fill = fill_at(n, s, i);
  cvec sum[N], below[N];
  copy(n, here.y, 1, sum, 1);
  if (reaches_far(s, i)) {
    subtract_coupling_times(n, &s->shifts, to - 3, here.y - 3 * n, sum);
  }
  if (fill) {
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      sum[r] = minus_dot(n, sum[r], here.y - 2 * n, fill + r * n, 1);
    }
  }
  subtract_coupling_times(n, &s->shifts, to - 2, here.y - 2 * n, sum);
  copy(n, here.y - n, 1, below, 1);
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    sum[r] = minus_dot(n, sum[r], below, here.g + r * n, 1);
  }
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    here.y[r] = dot(n, sum, here.w + r * n, 1);
  }
}

/* The check adds up the equations of each point, at a third of the cost of the whole residual.
 * Rounding errors do not cancel in that sum. */

/* Sums of the rows of L and of A, times the solution. */
typedef struct {
  cvec l, a;
} row_sum;

/* sum + (re + i im) x, for a column whose imaginary entries may be absent. */
OWNS_INLINE cvec plus_column(cvec sum, real re, real im, bool has_im, cvec x) {
  sum = (cvec){sum.re + re * x.re, sum.im + re * x.im};
  return has_im ? (cvec){sum.re - im * x.im, sum.im + im * x.re} : sum;
}

OWNS_INLINE row_sum plus_coupling(int n, row_sum sum, const coupling *to, const cvec *y) {
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    const int unknown = owns_variable_in(n, c);
    const cvec x = load(y + c);
    real part[2] = {-0.F, -0.F}; /* adding to -0 is free */
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      const int equation = owns_variable_in(n, r), link = owns_link(equation, unknown);
      if (link >= 0) {
        part[owns_is_imaginary(equation, unknown)] += to->l[link];
      }
    }
    sum.l = plus_column(sum.l, part[0], part[1], n == N && (c == OWNS_V || c == OWNS_W), x);
    if (c == OWNS_U || c == OWNS_V) {
      sum.a = plus_column(sum.a, c == OWNS_U ? to->a_vu : to->a_uv, 0, false, x);
    }
  }
  return sum;
}

/* The terms with no y-derivative, with that of C taken into `l`. */
OWNS_INLINE row_sum plus_local(int n, row_sum sum, const sweep *s, int i) {
  const record *at = &s->coefficients[i];
  cvec c = {{0}, {0}};
  OWNS_UNROLL
  for (int column = 0; column < n; column++) {
    const int unknown = owns_variable_in(n, column);
    const cvec x = load(factors_at(n, s, i).y + column);
    real l[2] = {-0.F, -0.F}, a[2] = {-0.F, -0.F};
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      const int equation = owns_variable_in(n, r);
      l[0] += real_part(at->l[equation][unknown]);
      l[1] += imaginary_part(at->l[equation][unknown]);
      if (owns_has_a(equation, unknown)) {
        a[owns_is_imaginary(equation, unknown)] += at->a[equation][unknown];
      }
    }
    sum.l = plus_column(sum.l, l[0], l[1], true, x);
    sum.a = plus_column(sum.a, a[0], a[1], n == N && (unknown == OWNS_U || unknown == OWNS_W), x);
    c = unknown == OWNS_RHO ? c : plus_column(c, at->c[unknown], 0, false, x);
  }
  return (row_sum){plus_product(sum.l, s->shifts.c, c), sum.a};
}

/* Sums of squares over the points. */
typedef struct {
  vec residual, terms;
} balance;

/* The scale is set by parts of the sum that must cancel against the rest. One is the part of dp/dy
 * in rho, which at low Mach number is far larger than dp/dy itself. */
OWNS_INLINE void check_point(int n, const sweep *s, int i, balance *total) {
  const coupling *to = &s->coefficients[i].to[OWNS_REACH];
  const cvec *y = factors_at(n, s, i).y;
  row_sum below = {{{0}, {0}}, {{0}, {0}}}, above = below, own = below;
  if (owns_reach_at(s->points, i) == OWNS_REACH) {
    below = plus_coupling(n, below, to - OWNS_REACH, y - OWNS_REACH * n);
    above = plus_coupling(n, above, to + OWNS_REACH, y + OWNS_REACH * n);
  }
  OWNS_UNROLL
  for (int k = 1; k < OWNS_REACH; k++) {
    below = plus_coupling(n, below, to - k, y - k * n);
    above = plus_coupling(n, above, to + k, y + k * n);
  }
  own = plus_local(n, plus_coupling(n, own, to, y), s, i);
  for (int k = 0; k < s->inputs; k++) {
    scalar rhs = s->input[k][i * n];
    OWNS_UNROLL
    for (int r = 1; r < n; r++) {
      rhs += s->input[k][i * n + r];
    }
    above.l = minus_product(above.l, s->shifts.input_weight[k], splat_complex(rhs));
  }
  const cvec residual = plus_product(plus(plus(below.l, above.l), own.l), s->shifts.a,
                                     plus(plus(below.a, above.a), own.a));
  total->residual += abs2(residual);
  const real push = to[1].l[owns_link(OWNS_V, OWNS_RHO)];
  total->terms += abs2(below.l) + abs2(own.l) + push * push * abs2(y[n + OWNS_RHO]);
}

/* Leaves the solutions in y. The check follows a stencil's reach behind, so that its arithmetic
 * overlaps the wait for the factors. */
OWNS_INLINE balance substitute(int n, const sweep *s) {
  balance total = {{0}, {0}};
  for (int i = 0; i < s->points + OWNS_REACH; i++) {
    prefetch(n, s, i + AHEAD, 0, 2);
    if (i < s->points) {
      substitute_point(n, s, i);
    }
    prefetch(n, s, i + AHEAD, 1, 2);
    if (i >= OWNS_REACH) {
      check_point(n, s, i - OWNS_REACH, &total);
    }
  }
  return total;
}
