/* The inverse of a diagonal block. */

/* Cramer's rule: one division, and no reliance on the first diagonal entry. */
OWNS_INLINE void invert_2(cvec *m) {
  const cvec scale = reciprocal(minus_product(times(m[0], m[3]), m[1], m[2])), first = m[0];
  m[0] = times(scale, m[3]);
  m[1] = times(negative(scale), m[1]);
  m[2] = times(negative(scale), m[2]);
  m[3] = times(scale, first);
}

/* Gauss-Jordan. */
OWNS_INLINE void invert_3(cvec *m) {
  OWNS_UNROLL
  for (int p = 0; p < 3; p++) {
    const cvec pivot = reciprocal(m[3 * p + p]);
    OWNS_UNROLL
    for (int c = 0; c < 3; c++) {
      m[3 * p + c] = c == p ? pivot : times(pivot, m[3 * p + c]);
    }
    OWNS_UNROLL
    for (int next = 1; next < 3; next++) {
      cvec *row = m + 3 * ((p + next) % 3);
      const cvec factor = negative(row[p]);
      OWNS_UNROLL
      for (int c = 0; c < 3; c++) {
        row[c] = c == p ? times(factor, pivot) : plus_product(row[c], factor, m[3 * p + c]);
      }
    }
  }
}

/* In place, as [A B; C D] with A two wide. With X = A^-1 B, Y = C A^-1 and S = D - Y B, the
 * inverse is [A^-1 + X S^-1 Y, -X S^-1; -S^-1 Y, S^-1]. The parts nearly fit the registers. */
OWNS_INLINE void invert(int n, cvec *block) {
  const int m = n - 2;
  cvec *b = block + 2, *c = block + 2 * n, *d = c + 2;
  cvec a[4] = {block[0], block[1], block[n], block[n + 1]}, y[2 * (N - 2)], s[(N - 2) * (N - 2)];
  invert_2(a);
  OWNS_UNROLL
  for (int r = 0; r < m; r++) {
    const cvec row[2] = {c[r * n], c[r * n + 1]};
    row_times(2, row, a, y + 2 * r);
    OWNS_UNROLL
    for (int k = 0; k < m; k++) {
      s[r * m + k] = minus_dot(2, d[r * n + k], y + 2 * r, b + k, n);
    }
    forget_loads();
  }
  if (m == 2) {
    invert_2(s);
  } else {
    invert_3(s);
  }
  OWNS_UNROLL
  for (int r = 0; r < m; r++) {
    copy(m, s + r * m, 1, d + r * n, 1);
    OWNS_UNROLL
    for (int k = 0; k < 2; k++) {
      c[r * n + k] = minus_dot(m, (cvec){{0}, {0}}, s + r * m, y + k, 2);
    }
  }
  forget_loads();
  cvec x[2][N - 2];
  OWNS_UNROLL
  for (int r = 0; r < 2; r++) {
    OWNS_UNROLL
    for (int k = 0; k < m; k++) {
      x[r][k] = dot(2, a + 2 * r, b + k, n);
    }
  }
  OWNS_UNROLL
  for (int r = 0; r < 2; r++) {
    forget_loads();
    OWNS_UNROLL
    for (int k = 0; k < n; k++) {
      block[r * n + k] = minus_dot(m, k < 2 ? a[2 * r + k] : (cvec){{0}, {0}}, x[r], c + k, n);
    }
  }
}
