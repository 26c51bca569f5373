/* The forward sweep. The row of point i is [H G D F E], on the points i - 2 .. i + 2. */

/* y = the right-hand sides of point i. */
OWNS_INLINE void gather(int n, const sweep *s, int i, cvec *y) {
  cvec sum[N];
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    sum[r] = times(s->shifts.input_weight[0], splat_complex(s->batch->input[0][i * n + r]));
  }
  for (int k = 1; k < s->batch->inputs; k++) {
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      sum[r] = plus_product(sum[r], s->shifts.input_weight[k],
                            splat_complex(s->batch->input[k][i * n + r]));
    }
  }
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    y[r] = sum[r];
  }
}

OWNS_INLINE cvec minus_entries_dot(int n, cvec sum, const entry *e, const cvec *x, int stride) {
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    sum = minus_entry_times(sum, e[k], x[k * stride]);
  }
  return sum;
}

/* Removes the two points above from equation r of point i:
 *
 *     F' = F - E P_(i+2)     D' = D - E Q_(i+2) - F' P_(i+1)     G' = G - F' Q_(i+1)
 *
 * D' goes to `pivot`, G' to the place of P_i, and the right-hand side stays in z_i. */
OWNS_INLINE void reduce_row(int n, const sweep *s, int i, int r, cvec *pivot) {
  const owns_coefficients *at = &s->coefficients[i];
  const owns_coupling *to = &at->to[OWNS_REACH];
  const factors here = factors_at(n, s, i), one = factors_at(n, s, i + 1);
  const factors two = factors_at(n, s, i + 2);
  entry e[N];
  cvec f[N];
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    e[k] = coupling_entry(n, &s->shifts, to + 2, r, k);
  }
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    f[c] = minus_entries_dot(n, coupling_entry(n, &s->shifts, to + 1, r, c).value, e, two.p + c, n);
  }
  held row;
  hold(n, f, &row);
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    const cvec d = minus_entries_dot(n, diagonal_entry(n, &s->shifts, at, r, c), e, two.q + c, n);
    pivot[r * n + c] = minus_dot(n, d, &row, one.p + c, n);
  }
  here.z[r] = minus_dot(n, minus_entries_dot(n, here.z[r], e, two.z, 1), &row, one.z, 1);
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    const cvec g = coupling_entry(n, &s->shifts, to - 1, r, c).value;
    here.p[r * n + c] = minus_dot(n, g, &row, one.q + c, n);
  }
}

/* column <- inverse column. */
OWNS_INLINE void divide_column(int n, const cvec *inverse, cvec *column, int stride) {
  cvec x[N];
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    x[k] = column[k * stride];
  }
  held h;
  hold(n, x, &h);
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    column[r * stride] = dot(n, &h, inverse + r * n, 1);
  }
  forget_loads();
}

OWNS_INLINE void eliminate_interior(int n, const sweep *s, int i) {
  const factors here = factors_at(n, s, i);
  cvec pivot[N * N];
  gather(n, s, i, here.z);
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    forget_loads();
    reduce_row(n, s, i, r, pivot);
  }
  invert(n, pivot);
  forget_loads();
  for (int c = 0; c < n; c++) {
    divide_column(n, pivot, here.p + c, n);
  }
  divide_column(n, pivot, here.z, 1);
  entry h[N][N];
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    OWNS_UNROLL
    for (int k = 0; k < n; k++) {
      h[c][k] = coupling_entry(n, &s->shifts, &s->coefficients[i].to[OWNS_REACH - 2], k, c);
    }
  }
  for (int r = 0; r < n; r++) {
    cvec row[N];
    OWNS_UNROLL
    for (int k = 0; k < n; k++) {
      row[k] = pivot[r * n + k];
    }
    OWNS_UNROLL
    for (int c = 0; c < n; c++) {
      here.q[r * n + c] = entries_dot(n, h[c], row);
    }
  }
}

/* The factor of point i on point i - m, or NULL if it has none. */
OWNS_INLINE cvec *factor_on(int n, const sweep *s, int i, int m) {
  if (m > i) {
    return NULL;
  }
  if (m < OWNS_REACH) {
    return m == 1 ? factors_at(n, s, i).p : factors_at(n, s, i).q;
  }
  return i == OWNS_REACH ? s->far : i == s->points - 1 ? s->far + n * n : NULL;
}

/* The same for the few points of a closure, whose blocks are dense and reach one point further. */
OWNS_INLINE void eliminate_closure(int n, const sweep *s, int i) {
  const owns_coefficients *at = &s->coefficients[i];
  cvec blocks[OWNS_STENCIL][N * N], *z = factors_at(n, s, i).z;
  for (int k = 0; k < OWNS_STENCIL; k++) {
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      OWNS_UNROLL
      for (int c = 0; c < n; c++) {
        blocks[k][r * n + c] = k == OWNS_REACH
                                   ? diagonal_entry(n, &s->shifts, at, r, c)
                                   : coupling_entry(n, &s->shifts, &at->to[k], r, c).value;
      }
    }
  }
  gather(n, s, i, z);
  for (int k = OWNS_REACH; k > 0; k--) {
    if (i + k >= s->points || (k == OWNS_REACH && !factor_on(n, s, i + k, k))) {
      continue;
    }
    for (int r = 0; r < n; r++) {
      held row;
      hold(n, blocks[OWNS_REACH + k] + r * n, &row);
      z[r] = minus_dot(n, z[r], &row, factors_at(n, s, i + k).z, 1);
      for (int m = 1; m <= OWNS_REACH; m++) {
        const cvec *factor = factor_on(n, s, i + k, m);
        cvec *target = blocks[OWNS_REACH + k - m] + r * n;
        for (int c = 0; factor && c < n; c++) {
          target[c] = minus_dot(n, target[c], &row, factor + c, n);
        }
      }
    }
  }
  invert(n, blocks[OWNS_REACH]);
  divide_column(n, blocks[OWNS_REACH], z, 1);
  for (int m = 1; m <= OWNS_REACH; m++) {
    cvec *factor = factor_on(n, s, i, m);
    if (factor) {
      memcpy(factor, blocks[OWNS_REACH - m], (size_t)(n * n) * sizeof *factor);
      for (int c = 0; c < n; c++) {
        divide_column(n, blocks[OWNS_REACH], factor + c, n);
      }
    }
  }
}

OWNS_INLINE void eliminate(int n, const sweep *s) {
  for (int i = s->points - 1; i >= 0; i--) {
    if (owns_reach_at(s->points, i) == OWNS_REACH) {
      eliminate_closure(n, s, i);
    } else {
      eliminate_interior(n, s, i);
    }
  }
}
