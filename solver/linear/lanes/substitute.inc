/* The backward sweep. */

/* y_i <- s_i, from the points below it. */
OWNS_INLINE void substitute_point(int n, const sweep *s, int i) {
  const factors here = factors_at(n, s, i);
  const record *at = record_at(s, i);
  const cvec *fill = fill_at(n, s, i);
  cvec sum[N], below[N];
  copy(n, here.y, 1, sum, 1);
  if (reaches_far(s, i)) {
    subtract_coupling_times(n, &s->shifts, coupling_to(at, -3), here.y - 3 * n, sum);
  }
  if (fill) {
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      sum[r] = minus_dot(n, sum[r], here.y - 2 * n, fill + r * n, 1);
    }
  }
  subtract_coupling_times(n, &s->shifts, coupling_to(at, -2), here.y - 2 * n, sum);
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

/* Leaves the solutions in y. The check follows a stencil's reach behind, so that its arithmetic
 * overlaps the wait for the factors. */
OWNS_INLINE balance substitute(int n, const sweep *s) {
  balance total = {{0}, {0}};
  column_sums sums;
  for (int i = 0; i < s->points + OWNS_REACH; i++) {
    prefetch(n, s, i + AHEAD, 0, 2);
    if (i < s->points) {
      substitute_point(n, s, i);
    }
    prefetch(n, s, i + AHEAD, 1, 2);
    if (i >= OWNS_REACH) {
      if ((i - OWNS_REACH) % OWNS_TILE == 0) {
        sum_columns(n, s, i - OWNS_REACH, &sums);
      }
      check_point(n, s, i - OWNS_REACH, &sums, &total);
    }
  }
  return total;
}
