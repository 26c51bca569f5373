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
  *factors_at(n, s, i).total = total;
}

/* The real plus the imaginary parts of the latest factors, few enough to stay in the first cache.
 */
typedef struct {
  vec g[N * N], y[N];
} folds;

typedef struct {
  vec *w;                  /* of point i + 1 */
  folds *here, *one, *two; /* of points i, i + 1 and i + 2 */
} recent;

OWNS_INLINE void fold_all(int n, int rows, const cvec *from, vec *to) {
  OWNS_UNROLL
  for (int r = 0; r < rows; r++) {
    OWNS_UNROLL
    for (int c = 0; c < n; c++) {
      if (THREE_PRODUCTS) {
        to[r * n + c] = fold(from[r * n + c]);
      }
    }
  }
}

/* Removes the two points above from equation r of point i:
 *
 *     M2 = E W_(i+2)     M1 = (F - M2 G'_(i+2)) W_(i+1)
 *     D' = D - M2 H_(i+2) - M1 G'_(i+1)     G' = G - M1 H_(i+1)     y = r - M2 y_(i+2) - M1 y_(i+1)
 */
OWNS_INLINE void reduce_row(int n, const sweep *s, int i, int r, recent folded) {
  const lane_shifts *shifts = &s->shifts;
  const record *at = record_at(s, i);
  const factors here = factors_at(n, s, i), one = factors_above(n, here, 1);
  const factors two = factors_above(n, here, 2);
  entry e[N];
  cvec m[N], f[N];
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    e[k] = coupling_entry(n, shifts, coupling_to(at, 2), r, k);
  }
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    m[c] = entries_dot(n, e, two.w + c, n);
  }
  /* D' waits in memory, which leaves the registers to the dense products. */
  cvec *d = here.w + r * n;
  block_row(n, shifts, at, 0, r, f);
  subtract_row_times_coupling(n, shifts, m, coupling_to(record_at(s, i + 2), -2), f);
  copy(n, f, 1, d, 1);
  forget_loads();
  block_row(n, shifts, at, 1, r, f);
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    f[c] = minus_folded_dot(n, f[c], m, two.g + c, folded.two->g + c, n);
  }
  const cvec y = minus_folded_dot(n, here.y[r], m, two.y, folded.two->y, 1);

  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    m[c] = folded_dot(n, f, one.w + c, folded.w + c, n);
  }
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    d[c] = minus_folded_dot(n, d[c], m, one.g + c, folded.one->g + c, n);
  }
  here.y[r] = minus_folded_dot(n, y, m, one.y, folded.one->y, 1);
  if (THREE_PRODUCTS) {
    folded.here->y[r] = fold(here.y[r]);
  }
  block_row(n, shifts, at, -1, r, f);
  subtract_row_times_coupling(n, shifts, m, coupling_to(record_at(s, i + 1), -2), f);
  copy(n, f, 1, here.g + r * n, 1);
  fold_all(n, 1, f, folded.here->g + r * n);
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
  vec latest[N * N] = {{0}};
  folds ring[3] = {0};
  recent folded = {latest, ring, ring + 1, ring + 2};
  for (int i = s->points - 1; i >= 0; i--) {
    const factors here = factors_at(n, s, i);
    gather_inputs(n, s, i);
    forget_loads();
    if (owns_in_closure(s->points, i, 1)) {
      reduce_closure(n, s, i);
      fold_all(n, n, here.g, folded.here->g);
      fold_all(n, 1, here.y, folded.here->y);
      OWNS_UNROLL
      for (int r = 0; r < n - 1; r++) {
        invert_through(n, r, here.w);
      }
    } else {
      OWNS_UNROLL
      for (int r = 0; r < n; r++) {
        prefetch(n, s, i - AHEAD, (size_t)r, (size_t)n);
        reduce_row(n, s, i, r, folded);
        forget_loads();
        if (r < n - 1) {
          invert_through(n, r, here.w);
        }
      }
    }
    invert_through(n, n - 1, here.w);
    folded = (recent){latest, folded.two, folded.here, folded.one};
    fold_all(n, n, here.w, latest);
    forget_loads();
  }
}
