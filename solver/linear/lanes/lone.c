/* One shift alone, which would leave all lanes but one idle. Here a vector holds a column of a
 * block instead. Points are eliminated from the top down, without pivoting, and leave
 *
 *     s_i = z_i - Z1_i s_(i-1) - Z2_i s_(i-2) - Z3_i s_(i-3)
 *
 * where only two points of the closures have a Z3. A wide source: see core/simd.h.
 */
#include "core/vector.h"
#include "linear/backend.h"
#include "linear/lanes/lanes.h"
#include "linear/strip.h"

enum { N = OWNS_UNKNOWNS, PER_PART = OWNS_WIDTH / 2, PARTS = (N + PER_PART - 1) / PER_PART };

/* Complex numbers as they lie in memory, with zeros after the last. */
typedef struct {
  owns_vec part[PARTS];
} column;

typedef struct {
  column z, lower[OWNS_REACH][N];
} factors;

_Static_assert(sizeof(factors) + 2 * N * sizeof(owns_complex) <= OWNS_LONE_BYTES,
               "a point's share of the workspace");

/* The blocks of a point's rows, on the points from OWNS_REACH below it. */
typedef struct {
  column block[OWNS_STENCIL][N];
} block_row;

OWNS_INLINE int parts_of(int n) { return (n + PER_PART - 1) / PER_PART; }

OWNS_INLINE void copy_column(int n, const column *from, column *to) {
  OWNS_UNROLL
  for (int k = 0; k < parts_of(n); k++) {
    to->part[k] = from->part[k];
  }
}

/* Entry [e][u] of the strip's block on the points `offset` above, as real and imaginary parts. */
OWNS_INLINE owns_pairs entry_of(owns_strip s, owns_blend blend, bool own, int offset, int e,
                                int u) {
  owns_pairs z = {{0}, {0}};
  owns_vec a = {0};
  if (own) {
    z.first = owns_strip_re(s, e, u);
    z.second = owns_has_im(s.block, e, u) ? owns_strip_im(s, e, u) : z.second;
    a = owns_has_a(e, u) ? owns_strip_a(s, e, u) : a;
  } else {
    *(owns_is_imaginary(e, u) ? &z.second : &z.first) = owns_strip_coupling(s, offset, false, e, u);
    a = owns_is_cross(e, u) ? owns_strip_coupling(s, offset, true, e, u) : a;
  }
  if (own ? owns_has_a(e, u) : owns_is_cross(e, u)) {
    const owns_complex factor = owns_is_imaginary(e, u) ? I * blend.a : blend.a;
    z = (owns_pairs){z.first + creal(factor) * a, z.second + cimag(factor) * a};
  }
  if (own && e == u) {
    const owns_vec c = owns_load(owns_strip_tile(s)->c[e]);
    z = (owns_pairs){z.first + creal(blend.c) * c, z.second + cimag(blend.c) * c};
  }
  return z;
}

/* Entries outside the pattern are left as they are: zero. */
OWNS_INLINE void form_block(owns_strip s, owns_blend blend, bool own, int offset,
                            block_row rows[OWNS_WIDTH]) {
  OWNS_UNROLL
  for (int c = 0; c < s.block; c++) {
    OWNS_UNROLL
    for (int r = 0; r < s.block; r++) {
      const int e = owns_variable_in(s.block, r), u = owns_variable_in(s.block, c);
      if (own || owns_link(e, u) >= 0) {
        owns_store_pairs(entry_of(s, blend, own, offset, e, u),
                         (double *)&rows->block[offset + OWNS_REACH][c] + 2 * r,
                         sizeof *rows / sizeof(double));
      }
    }
  }
}

OWNS_INLINE void form_rows(owns_strip s, owns_blend blend, block_row rows[OWNS_WIDTH]) {
  form_block(s, blend, true, 0, rows);
  for (int offset = -OWNS_REACH; offset <= OWNS_REACH; offset++) {
    if (owns_strip_reaches(s, offset)) {
      form_block(s, blend, false, offset, rows);
    }
  }
}

/* sum = start - block x. */
OWNS_INLINE void subtract_product(int n, const column *start, const column *block, const column *x,
                                  column *sum) {
  const double *number = (const double *)x;
  OWNS_UNROLL
  for (int k = 0; k < parts_of(n); k++) {
    owns_vec by_re = start->part[k], by_im = {0};
    OWNS_UNROLL
    for (int c = 0; c < n; c++) {
      by_re -= block[c].part[k] * number[2 * c];
      by_im += block[c].part[k] * number[2 * c + 1];
    }
    sum->part[k] = by_re - owns_times_i(by_im);
  }
}

/* One step of Gauss-Jordan elimination: what it takes from each row for a unit in the pivot's. */
typedef struct {
  int row;
  column factor, i_factor;
} pivot;

OWNS_INLINE owns_pairs number_at(const column *x, int row) {
  const owns_vec part = x->part[row / PER_PART];
  return (owns_pairs){owns_splat(part[2 * (row % PER_PART)]),
                      owns_splat(part[2 * (row % PER_PART) + 1])};
}

/* Part k of a column, with that row's number replaced by a real one. */
OWNS_INLINE owns_vec replaced(const column *x, int k, int row, double by) {
  const owns_mask lane = owns_lanes() + k * OWNS_WIDTH;
  const owns_vec unit = owns_select(lane == 2 * row, owns_splat(by), (owns_vec){0});
  return k == row / PER_PART ? owns_select(lane >> 1 == row, unit, x->part[k]) : x->part[k];
}

OWNS_INLINE pivot pivot_of(int n, const column *x, int row) {
  const owns_pairs z = number_at(x, row);
  const owns_vec scale = 1 / (z.first * z.first + z.second * z.second);
  pivot p = {.row = row};
  OWNS_UNROLL
  for (int k = 0; k < parts_of(n); k++) {
    const owns_vec v = replaced(x, k, row, -1), iv = owns_times_i(v);
    p.factor.part[k] = (v * z.first - iv * z.second) * scale;
    p.i_factor.part[k] = (iv * z.first + v * z.second) * scale;
  }
  return p;
}

OWNS_INLINE void apply_pivot(int n, const pivot *p, column *x) {
  const owns_pairs z = number_at(x, p->row);
  OWNS_UNROLL
  for (int k = 0; k < parts_of(n); k++) {
    x->part[k] =
        replaced(x, k, p->row, 0) - p->factor.part[k] * z.first - p->i_factor.part[k] * z.second;
  }
}

/* Divides a point's rows by their diagonal block. Continuity, which may have no diagonal entry of
 * its own, comes last. */
OWNS_INLINE void normalise(int n, int depth, block_row *x, column *z, factors *out) {
  column *diagonal = x->block[OWNS_REACH];
  OWNS_UNROLL
  for (int step = 1; step <= n; step++) {
    const pivot p = pivot_of(n, &diagonal[step % n], step % n);
    OWNS_UNROLL
    for (int later = step + 1; later <= n; later++) {
      apply_pivot(n, &p, &diagonal[later % n]);
    }
    OWNS_UNROLL
    for (int k = 1; k <= depth; k++) {
      OWNS_UNROLL
      for (int c = 0; c < n; c++) {
        apply_pivot(n, &p, &x->block[OWNS_REACH - k][c]);
      }
    }
    apply_pivot(n, &p, z);
  }
  OWNS_UNROLL
  for (int k = 1; k <= depth; k++) {
    OWNS_UNROLL
    for (int c = 0; c < n; c++) {
      copy_column(n, &x->block[OWNS_REACH - k][c], &out->lower[k - 1][c]);
    }
  }
  copy_column(n, z, &out->z);
}

/* How many points below it the factors of point i involve. */
OWNS_INLINE int depth_at(int points, int i) {
  return i == OWNS_REACH || i == points - 1 ? OWNS_REACH : OWNS_REACH - 1;
}

/* `here` holds the right-hand side as its z. `closure` is known when compiling. */
OWNS_INLINE void reduce(int n, bool closure, int points, int i, const block_row *rows,
                        factors *here) {
  const int reach = closure ? OWNS_REACH : OWNS_REACH - 1;
  block_row x;
  column z;
  copy_column(n, &here->z, &z);
  OWNS_UNROLL
  for (int k = OWNS_REACH - reach; k <= OWNS_REACH + reach; k++) {
    OWNS_UNROLL
    for (int c = 0; c < n; c++) {
      copy_column(n, &rows->block[k][c], &x.block[k][c]);
    }
  }
  OWNS_UNROLL
  for (int j = reach; j > 0; j--) {
    if (closure && i + j >= points) {
      continue;
    }
    const column *block = x.block[OWNS_REACH + j];
    OWNS_UNROLL
    for (int k = 1; k <= reach; k++) {
      OWNS_UNROLL
      for (int c = 0; c < n; c++) {
        column *target = &x.block[OWNS_REACH + j - k][c];
        if (k < OWNS_REACH || depth_at(points, i + j) == OWNS_REACH) {
          subtract_product(n, target, block, &here[j].lower[k - 1][c], target);
        }
      }
    }
    subtract_product(n, &z, block, &here[j].z, &z);
  }
  normalise(n, reach, &x, &z, here);
}

/* Leaves the solution in each z. The nearest point comes last, as it is the last to be known. */
OWNS_INLINE void substitute(int n, int points, factors *all) {
  for (int i = 1; i < points; i++) {
    column sum;
    copy_column(n, &all[i].z, &sum);
    OWNS_UNROLL
    for (int k = OWNS_REACH; k > 0; k--) {
      if (k <= i && k <= depth_at(points, i)) {
        subtract_product(n, &sum, all[i].lower[k - 1], &all[i - k].z, &sum);
      }
    }
    copy_column(n, &sum, &all[i].z);
  }
}

OWNS_INLINE void solve(int n, const owns_pencil *pencil, owns_blend blend, const owns_complex *rhs,
                       factors *all, owns_complex *solution) {
  const owns_pencil own = *pencil; /* which no store can change */
  const int points = own.points;
  for (int i = 0; i < points; i++) {
    all[i].z = (column){0};
    memcpy(&all[i].z, rhs + i * n, (size_t)n * sizeof *rhs);
  }
  block_row rows[OWNS_WIDTH] = {0};
  for (int i = points - 1; i >= 0; i--) {
    const int lane = i % OWNS_WIDTH;
    if (i == points - 1 || lane == OWNS_WIDTH - 1) {
      form_rows((owns_strip){n, false, &own, i - lane}, blend, rows);
    }
    if (owns_in_closure(points, i, 1)) {
      reduce(n, true, points, i, &rows[lane], &all[i]);
    } else {
      reduce(n, false, points, i, &rows[lane], &all[i]);
    }
  }
  substitute(n, points, all);
  for (int i = 0; i < points; i++) {
    memcpy(solution + i * n, &all[i].z, (size_t)n * sizeof *solution);
  }
}

bool OWNS_OWN(owns_lone_solve)(const owns_pencil *pencil, const owns_batch *batch,
                               void *workspace) {
  const int size = pencil->size;
  factors *all = workspace;
  owns_complex *rhs = (owns_complex *)(all + pencil->points), *solution = rhs + size;
  owns_batch_gather(batch, 0, size, rhs);
  const owns_blend blend = owns_blend_at(batch->shift[0], 1);
  if (pencil->block == N) {
    solve(N, pencil, blend, rhs, all, solution);
  } else {
    solve(N - 1, pencil, blend, rhs, all, solution);
  }
  /* The residual, against the terms of L that cancel in it. The factors are no longer needed. */
  owns_complex *of_l = workspace, *of_rest = of_l + size;
  const owns_product parts[] = {{{.l = 1}, solution, of_l},
                                {{0, blend.a, blend.c}, solution, of_rest}};
  OWNS_OWN(owns_pencil_multiply)(pencil, false, 2, parts);
  const owns_vector_kernels *vectors = &OWNS_OWN(owns_vector_arithmetic);
  vectors->add((size_t)size, 1, of_l, of_rest);
  vectors->add((size_t)size, -1, rhs, of_rest);
  const double residual = creal(vectors->dot((size_t)size, of_rest, of_rest));
  const double terms = creal(vectors->dot((size_t)size, of_l, of_l));
  if (!(residual <= OWNS_LANE_TOLERANCE * OWNS_LANE_TOLERANCE * terms && isfinite(terms))) {
    return false;
  }
  owns_batch_scatter(batch, 0, size, solution);
  return true;
}
