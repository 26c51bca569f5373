/* The inverse of a diagonal block, which grows from its corner as the rows are reduced. The wait
 * for each division thus overlaps the work on the next row. */

/* Cramer's rule: one division, and no reliance on the first diagonal entry. */
OWNS_INLINE void invert_pivot(int size, cvec *m) {
  if (size == 1) {
    m[0] = reciprocal(m[0]);
    return;
  }
  const cvec scale = reciprocal(minus_product(times(m[0], m[3]), m[1], m[2])), first = m[0];
  m[0] = times(scale, m[3]);
  m[1] = times(negative(scale), m[1]);
  m[2] = times(negative(scale), m[2]);
  m[3] = times(scale, first);
}

/* In place, for the corner [A B; C D] of a block, where A is k wide and inverted already, and D is
 * m wide. With X = A^-1 B, Y = C A^-1 and S = D - Y B, the inverse is
 *
 *     [A^-1 + X S^-1 Y, -X S^-1; -S^-1 Y, S^-1]
 */
OWNS_INLINE void extend_inverse(int n, int k, int m, cvec *block) {
  cvec *b = block + k, *c = block + k * n, *d = c + k, y[2 * (N - 1)], s[4];
  OWNS_UNROLL
  for (int r = 0; r < m; r++) {
    cvec row[N - 1];
    copy(k, c + r * n, 1, row, 1);
    OWNS_UNROLL
    for (int column = 0; column < k; column++) {
      y[r * k + column] = dot(k, row, block + column, n);
    }
    OWNS_UNROLL
    for (int column = 0; column < m; column++) {
      s[r * m + column] = minus_dot(k, d[r * n + column], y + r * k, b + column, n);
    }
  }
  invert_pivot(m, s);
  forget_loads();
  cvec x[N - 1][2];
  OWNS_UNROLL
  for (int column = 0; column < m; column++) {
    cvec edge[N - 1];
    copy(k, b + column, n, edge, 1);
    OWNS_UNROLL
    for (int r = 0; r < k; r++) {
      x[r][column] = dot(k, edge, block + r * n, 1);
    }
  }
  cvec lower[2 * N];
  OWNS_UNROLL
  for (int r = 0; r < m; r++) {
    OWNS_UNROLL
    for (int column = 0; column < k + m; column++) {
      lower[r * n + column] = column < k ? minus_dot(m, (cvec){{0}, {0}}, s + r * m, y + column, k)
                                         : s[r * m + column - k];
    }
    copy(k + m, lower + r * n, 1, c + r * n, 1);
  }
  forget_loads();
  OWNS_UNROLL
  for (int r = 0; r < k; r++) {
    OWNS_UNROLL
    for (int column = 0; column < k + m; column++) {
      const cvec start = column < k ? block[r * n + column] : (cvec){{0}, {0}};
      block[r * n + column] = minus_dot(m, start, x[r], lower + column, n);
    }
  }
}

/* Once row r is in place. The pivots are pairs of variables, and then T alone if it is left over.
 */
OWNS_INLINE void invert_through(int n, int r, cvec *block) {
  if (r % 2 == 1) {
    extend_inverse(n, r - 1, 2, block);
  } else if (r == n - 1) {
    extend_inverse(n, r, 1, block);
  }
  forget_loads();
}
