/* The residual check. It adds up the equations of each point, at a third of the cost of the whole
 * residual. Rounding errors do not cancel in that sum. */

/* The sum of a block's rows, at each point of a tile: [real or imaginary][column][point]. */
typedef real row_total[2][N][OWNS_TILE];

typedef struct {
  row_total l, a, to[OWNS_STENCIL - 1];
} column_sums;

/* One coefficient of several points. */
enum { RUN = WIDTH < (int)OWNS_TILE ? WIDTH : (int)OWNS_TILE };
typedef real run __attribute__((vector_size(RUN * sizeof(real))));

OWNS_INLINE run load_run(const real *from) {
  run loaded;
  memcpy(&loaded, from, sizeof loaded);
  return loaded;
}

OWNS_INLINE void store_total(const run part[2], bool has_im, int column, int k, row_total total) {
  memcpy(total[0][column] + k, &part[0], sizeof *part);
  if (has_im) {
    memcpy(total[1][column] + k, &part[1], sizeof *part);
  }
}

/* Whether that column of a coupling, or of A, has an imaginary entry. */
OWNS_INLINE bool coupling_has_im(int n, int c) { return n == N && (c == OWNS_V || c == OWNS_W); }
OWNS_INLINE bool a_has_im(int n, int c) { return n == N && (c == OWNS_U || c == OWNS_W); }

OWNS_INLINE void sum_coupling(int n, const coupling *to, int k, row_total total) {
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    run part[2] = {{0}, {0}};
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      const int equation = owns_variable_in(n, r), unknown = owns_variable_in(n, c);
      if (owns_link(equation, unknown) >= 0) {
        part[owns_is_imaginary(equation, unknown)] +=
            load_run(to->l[owns_link(equation, unknown)] + k);
      }
    }
    store_total(part, coupling_has_im(n, c), c, k, total);
  }
}

OWNS_INLINE void sum_own_block(int n, const record *at, int k, column_sums *sums) {
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    run l[2] = {{0}, {0}}, a[2] = {{0}, {0}};
    OWNS_UNROLL
    for (int r = 0; r < n; r++) {
      const int equation = owns_variable_in(n, r), unknown = owns_variable_in(n, c);
      l[0] += load_run(at->re[equation][unknown] + k);
      if (owns_has_im(n, equation, unknown)) {
        l[1] += load_run(at->im[equation][unknown] + k);
      }
      if (owns_has_a(equation, unknown)) {
        a[owns_is_imaginary(equation, unknown)] += load_run(at->a[equation][unknown] + k);
      }
    }
    store_total(l, true, c, k, sums->l);
    store_total(a, a_has_im(n, c), c, k, sums->a);
  }
}

/* For the tile that starts at point `first`. They are the same for every shift. */
OWNS_INLINE void sum_columns(int n, const sweep *s, int first, column_sums *sums) {
  const record *at = record_at(s, first);
  const int sides = 2 * (OWNS_REACH - !owns_in_closure(s->points, first, OWNS_TILE));
  for (int k = 0; k < OWNS_TILE; k += RUN) {
    sum_own_block(n, at, k, sums);
    for (int side = 0; side < sides; side++) {
      sum_coupling(n, &at->to[side], k, sums->to[side]);
    }
  }
}

/* Sums of the rows of L and of A, times the solution. */
typedef struct {
  cvec l, a;
} row_sum;

OWNS_INLINE cvec plus_real(cvec sum, real factor, cvec x) {
  return (cvec){sum.re + factor * x.re, sum.im + factor * x.im};
}

OWNS_INLINE cvec plus_column(cvec sum, const real (*total)[N][OWNS_TILE], bool has_im, int c,
                             cvec x) {
  sum = plus_real(sum, total[0][c][0], x);
  return has_im ? plus_real(sum, total[1][c][0], (cvec){-x.im, x.re}) : sum;
}

OWNS_INLINE row_sum plus_coupling(int n, row_sum sum, const record *at, const column_sums *sums,
                                  int offset, const cvec *y) {
  const coupling *to = coupling_to(at, offset);
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    const cvec x = load(y + offset * n + c);
    sum.l = plus_column(sum.l, sums->to[owns_side(offset)], coupling_has_im(n, c), c, x);
    if (c == OWNS_U || c == OWNS_V) {
      sum.a = plus_real(sum.a, c == OWNS_U ? to->a_vu[0] : to->a_uv[0], x);
    }
  }
  return sum;
}

/* The point's own block, with the term of C taken into `l`. */
OWNS_INLINE row_sum own_sum(int n, const sweep *s, const record *at, const column_sums *sums,
                            const cvec *y) {
  row_sum sum = {{{0}, {0}}, {{0}, {0}}};
  cvec viscous = {{0}, {0}};
  OWNS_UNROLL
  for (int c = 0; c < n; c++) {
    const cvec x = load(y + c);
    sum.l = plus_column(sum.l, sums->l, true, c, x);
    sum.a = plus_column(sum.a, sums->a, a_has_im(n, c), c, x);
    viscous = c == OWNS_RHO ? viscous : plus_real(viscous, at->c[owns_variable_in(n, c)][0], x);
  }
  return (row_sum){plus_product(sum.l, s->shifts.c, viscous), sum.a};
}

/* Sums of squares over the points. */
typedef struct {
  vec residual, terms;
} balance;

/* The scale is set by parts of the sum that must cancel against the rest. One is the part of dp/dy
 * in rho, which at low Mach number is far larger than dp/dy itself. */
OWNS_INLINE void check_point(int n, const sweep *s, int i, const column_sums *tile_sums,
                             balance *total) {
  const record *at = record_at(s, i);
  const column_sums *sums = OWNS_TILE_AT(tile_sums, i % OWNS_TILE, real);
  const cvec *y = factors_at(n, s, i).y;
  row_sum below = {{{0}, {0}}, {{0}, {0}}},
          above = {negative(*factors_at(n, s, i).total), {{0}, {0}}};
  if (owns_in_closure(s->points, i, 1)) {
    below = plus_coupling(n, below, at, sums, -OWNS_REACH, y);
    above = plus_coupling(n, above, at, sums, OWNS_REACH, y);
  }
  OWNS_UNROLL
  for (int k = 1; k < OWNS_REACH; k++) {
    below = plus_coupling(n, below, at, sums, -k, y);
    above = plus_coupling(n, above, at, sums, k, y);
  }
  const row_sum own = own_sum(n, s, at, sums, y);
  const cvec residual = plus_product(plus(plus(below.l, above.l), own.l), s->shifts.a,
                                     plus(plus(below.a, above.a), own.a));
  total->residual += abs2(residual);
  const real push = coupling_to(at, 1)->l[owns_link(OWNS_V, OWNS_RHO)][0];
  total->terms += abs2(below.l) + abs2(own.l) + push * push * abs2(y[n + OWNS_RHO]);
}
