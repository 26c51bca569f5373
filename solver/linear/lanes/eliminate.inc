/* The forward sweep. The rows of point i are [H G D F E], on the points i - 2 .. i + 2. */

/* Sets y to the right-hand sides of point i, and keeps their sum for the check. */
OWNS_INLINE void gather_inputs(int n, const sweep *s, int i) {
  cvec y[N], total = {{0}, {0}};
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    y[r] = total;
  }
  for (int k = 0; k < s->inputs; k++) {
    const cvec weight = load(&s->shifts.input_weight[k]);
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      y[r] = plus_product(y[r], weight, splat_complex(s->input[k][i * n + r]));
    }
  }
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    total = plus(total, y[r]);
  }
  copy(n, y, 1, factors_at(n, s, i).y, 1);
  s->totals[i] = total;
}

/* Removes the two points above from equation r of point i, all in registers:
 *
 *     M2 = E W_(i+2)     M1 = (F - M2 G'_(i+2)) W_(i+1)
 *     D' = D - M2 H_(i+2) - M1 G'_(i+1)     G' = G - M1 H_(i+1)     y = r - M2 y_(i+2) - M1 y_(i+1)
 */
OWNS_INLINE void reduce_row(int n, const sweep *s, int i, int r) {
  const lane_shifts *shifts = &s->shifts;
  const record *at = record_at(s, i);
  const factors here = factors_at(n, s, i), one = factors_above(n, here, 1);
  const factors two = factors_above(n, here, 2);
  entry e[N];
  cvec m[N], f[N], d[N], y = here.y[r];
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    e[k] = coupling_entry(n, shifts, coupling_to(at, 2), r, k);
  }
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    m[c] = entries_dot(n, e, two.w + c, n);
  }
  y = minus_dot(n, y, m, two.y, 1);
  block_row(n, shifts, at, 1, r, f);
  subtract_row_times(n, m, two.g, f);
  block_row(n, shifts, at, 0, r, d);
  subtract_row_times_coupling(n, shifts, m, coupling_to(record_at(s, i + 2), -2), d);

  row_times(n, f, one.w, m);
  here.y[r] = minus_dot(n, y, m, one.y, 1);
  subtract_row_times(n, m, one.g, d);
  copy(n, d, 1, here.w + r * n, 1);
  block_row(n, shifts, at, -1, r, f);
  subtract_row_times_coupling(n, shifts, m, coupling_to(record_at(s, i + 1), -2), f);
  copy(n, f, 1, here.g + r * n, 1);
}

/* Removes point j from one equation, whose row of blocks has `x` on that point. */
OWNS_INLINE void remove_point(int n, const sweep *s, int j, cvec *x, cvec *y) {
  const factors above = factors_at(n, s, j);
  const record *at = record_at(s, j);
  const cvec *fill = fill_at(n, s, j);
  cvec m[N];
  row_times(n, x, above.w, m);
  *y = minus_dot(n, *y, m, above.y, 1);
  subtract_row_times(n, m, above.g, x - n);
  subtract_row_times_coupling(n, &s->shifts, m, coupling_to(at, -2), x - 2 * n);
  if (fill) {
    subtract_row_times(n, m, fill, x - 2 * n);
  }
  if (reaches_far(s, j)) {
    subtract_row_times_coupling(n, &s->shifts, m, coupling_to(at, -3), x - 3 * n);
  }
}

/* The few points of a closure may reach one point further, and meet fill. */
OWNS_INLINE void reduce_closure(int n, const sweep *s, int i) {
  const factors here = factors_at(n, s, i);
  cvec rows[N][(OWNS_STENCIL - 1) * N], *fill = fill_at(n, s, i);
  const int reach = reaches_far(s, i + OWNS_REACH) ? OWNS_REACH : OWNS_REACH - 1;
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    memset(rows[r], 0, (size_t)n * sizeof(cvec));
    block_row(n, &s->shifts, record_at(s, i), 0, r, rows[r] + 2 * n);
    for (int offset = -1; offset <= reach; offset += offset < 0 ? 2 : 1) {
      block_row(n, &s->shifts, record_at(s, i), offset, r, rows[r] + (2 + offset) * n);
    }
  }
  for (int r = 0; r < n; r++) {
    for (int j = i + reach < s->points ? i + reach : s->points - 1; j > i; j--) {
      remove_point(n, s, j, rows[r] + (2 + j - i) * n, &here.y[r]);
    }
    copy(n, rows[r] + 2 * n, 1, here.w + r * n, 1);
    copy(n, rows[r] + n, 1, here.g + r * n, 1);
    if (fill) {
      copy(n, rows[r], 1, fill + r * n, 1);
    }
  }
}

OWNS_INLINE void eliminate(int n, const sweep *s) {
  for (int i = s->points - 1; i >= 0; i--) {
    gather_inputs(n, s, i);
    forget_loads();
    if (owns_in_closure(s->points, i, 1)) {
      reduce_closure(n, s, i);
    } else {
      OWNS_UNROLL
      for (int r = 0; r < n; r++) {
        prefetch(n, s, i - AHEAD, (size_t)r, (size_t)n);
        reduce_row(n, s, i, r);
        forget_loads();
      }
    }
    forget_loads();
    invert(n, factors_at(n, s, i).w);
    forget_loads();
  }
}
