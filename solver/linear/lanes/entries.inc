/* The entries of T(b) = L + a A + c C in lanes, where a = -i b and c = b^2. */

typedef struct {
  cvec a, c;
  cvec input_weight[OWNS_MAX_INPUTS];
} lane_shifts;

OWNS_INLINE const coupling *coupling_to(const record *at, int offset) {
  return &at->to[owns_side(offset)];
}

/* Entry [row][column] of a coupling block. Most are zero, or the same real number in all lanes. */
typedef struct {
  cvec value;
  bool has_re, has_im;
} entry;

OWNS_INLINE entry coupling_entry(int n, const lane_shifts *shifts, const coupling *to, int row,
                                 int column) {
  const int equation = owns_variable_in(n, row), unknown = owns_variable_in(n, column);
  entry e = {{{0}, {0}}, false, false};
  if (owns_link(equation, unknown) < 0) {
    return e;
  }
  const vec l = splat(to->l[owns_link(equation, unknown)][0]);
  if (owns_is_cross(equation, unknown)) {
    const real a = equation == OWNS_U ? to->a_uv[0] : to->a_vu[0];
    return (entry){{l + a * shifts->a.re, a * shifts->a.im}, true, true};
  }
  if (owns_is_imaginary(equation, unknown)) {
    return (entry){{{0}, l}, false, true};
  }
  return (entry){{l, {0}}, true, false};
}

OWNS_INLINE cvec minus_entry_times(cvec sum, entry e, cvec x) {
  if (e.has_re) {
    sum = (cvec){sum.re - e.value.re * x.re, sum.im - e.value.re * x.im};
  }
  if (e.has_im) {
    sum = (cvec){sum.re + e.value.im * x.im, sum.im - e.value.im * x.re};
  }
  return sum;
}

/* The sum of e[k] x[k stride]. */
OWNS_INLINE cvec entries_dot(int n, const entry *e, const cvec *x, int stride) {
  cvec sum = {{0}, {0}};
  bool empty = true;
  OWNS_UNROLL
  for (int k = 0; k < n; k++) {
    if (e[k].has_re) {
      const cvec term = {e[k].value.re * x[k * stride].re, e[k].value.re * x[k * stride].im};
      sum = empty ? term : (cvec){sum.re + term.re, sum.im + term.im};
      empty = false;
    }
    if (e[k].has_im) {
      sum = (cvec){sum.re - e[k].value.im * x[k * stride].im,
                   sum.im + e[k].value.im * x[k * stride].re};
      empty = false;
    }
  }
  return sum;
}

OWNS_INLINE cvec diagonal_entry(int n, const lane_shifts *shifts, const record *at, int row,
                                int column) {
  const int equation = owns_variable_in(n, row), unknown = owns_variable_in(n, column);
  cvec sum = {splat(at->re[equation][unknown][0]), {0}};
  if (owns_has_im(n, equation, unknown)) {
    sum.im = splat(at->im[equation][unknown][0]);
  }
  if (owns_has_a(equation, unknown)) {
    const real a = at->a[equation][unknown][0];
    sum = owns_is_imaginary(equation, unknown)
              ? (cvec){sum.re - a * shifts->a.im, sum.im + a * shifts->a.re}
              : (cvec){sum.re + a * shifts->a.re, sum.im + a * shifts->a.im};
  }
  if (row == column && equation != OWNS_RHO) {
    const real c = at->c[equation][0];
    sum = (cvec){sum.re + c * shifts->c.re, sum.im + c * shifts->c.im};
  }
  return sum;
}

/* out -= x times a coupling block. */
OWNS_INLINE void subtract_row_times_coupling(int n, const lane_shifts *shifts, const cvec *x,
                                             const coupling *to, cvec *out) {
  OWNS_UNROLL
  for (int r = 0; r < n; r++) {
    OWNS_UNROLL
    for (int c = 0; c < n; c++) {
      out[c] = minus_entry_times(out[c], coupling_entry(n, shifts, to, r, c), x[r]);
    }
  }
}

/* out -= a coupling block times x. */
OWNS_INLINE void subtract_coupling_times(int n, const lane_shifts *shifts, const coupling *to,
                                         const cvec *x, cvec *out) {
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      out[r] = minus_entry_times(out[r], coupling_entry(n, shifts, to, r, c), x[c]);
    }
  }
}

/* Row r of the block that couples a point to the one `offset` above it. */
OWNS_INLINE void block_row(int n, const lane_shifts *shifts, const record *at, int offset, int r,
                           cvec *out) {
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    out[c] = offset == 0 ? diagonal_entry(n, shifts, at, r, c)
                         : coupling_entry(n, shifts, coupling_to(at, offset), r, c).value;
  }
}
