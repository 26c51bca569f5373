/* The body of a lane kernel. The file that includes it defines the type `vec` of WIDTH doubles, or
 * of floats if it defines SINGLE; the number of vector REGISTERS; and sum_each(v), whose element k
 * is the sum of the elements of v[k]. */
#include <math.h>
#include <string.h>

#ifdef SINGLE
typedef float real;
typedef float complex scalar;
typedef owns_single_coupling coupling;
typedef owns_single_tile record;
static const double tolerance = OWNS_SINGLE_TOLERANCE;
#else
typedef double real;
typedef owns_complex scalar;
typedef owns_coupling coupling;
typedef owns_tile record;
static const double tolerance = OWNS_LANE_TOLERANCE;
#endif

#include "linear/lanes/arithmetic.inc"
#include "linear/lanes/entries.inc"
#include "linear/lanes/invert.inc"

enum { LARGE_BYTES = 2 << 20, CACHE_LINE = 64, AHEAD = 3 };

/* One group of shifts on its way through the grid. */
typedef struct {
  lane_shifts shifts;
  int points, inputs;
  bool large; /* the factors far outgrow a core's own cache */
  const scalar *input[OWNS_MAX_INPUTS];
  const record *tiles;
  cvec *fill;   /* [2][n][n]: what each closure adds to the H of one point */
  cvec *blocks; /* [points][block_stride]: W, G' and the sum of the right-hand sides */
  cvec *y;      /* [points][n], with OWNS_REACH points of zeros on each side */
} sweep;

OWNS_INLINE const record *record_at(const sweep *s, int i) {
  return OWNS_TILE_AT(s->tiles, i, real);
}

typedef struct {
  cvec *w, *g, *total, *y;
} factors;

/* It is no power of two, at which a store would seem to overlap the loads from other points. */
OWNS_INLINE int block_stride(int n) { return 2 * n * n + 1; }

OWNS_INLINE factors factors_above(int n, factors f, ptrdiff_t points) {
  const ptrdiff_t along = points * block_stride(n);
  return (factors){f.w + along, f.g + along, f.total + along, f.y + points * n};
}

OWNS_INLINE factors factors_at(int n, const sweep *s, int i) {
  return factors_above(n, (factors){s->blocks, s->blocks + n * n, s->blocks + 2 * n * n, s->y}, i);
}

/* Asks for one of `parts` equal parts of the data of point i, ahead of their use. On a small grid
 * that would only cost time. */
OWNS_INLINE void prefetch(int n, const sweep *s, int i, size_t part, size_t parts) {
  if (s->large && i >= 0 && i < s->points) {
    const char *data = (const char *)factors_at(n, s, i).w;
    const size_t bytes = sizeof(cvec) * 2 * n * n / parts;
    for (size_t offset = 0; offset < bytes; offset += CACHE_LINE) {
      __builtin_prefetch(data + part * bytes + offset, 0, 2);
    }
  }
}

/* Whether point i may couple to the third point below it. */
OWNS_INLINE bool reaches_far(const sweep *s, int i) {
  return i == OWNS_REACH || i == s->points - 1;
}

/* Removing such a point fills in the H of the next; NULL for any other. */
OWNS_INLINE cvec *fill_at(int n, const sweep *s, int i) {
  return i == OWNS_REACH - 1 ? s->fill : i == s->points - 2 ? s->fill + n * n : NULL;
}

#include "linear/lanes/check.inc"
#include "linear/lanes/eliminate.inc"
#include "linear/lanes/substitute.inc"

static size_t workspace_bytes(const owns_pencil *pencil) {
  const size_t n = (size_t)pencil->block, size = (size_t)pencil->size;
  return (2 * n * (n + size) + size + size / n + 2 * n * OWNS_REACH) * sizeof(cvec);
}

/* values[first ..] in the lanes of the group, and `spare` in the others. */
static cvec spread(const owns_lane_group *group, const owns_complex *values, owns_complex spare) {
  cvec lanes = splat_complex((scalar)spare);
  for (int k = 0; k < group->count; k++) {
    lanes.re[k] = (real)creal(values[group->first + k]);
    lanes.im[k] = (real)cimag(values[group->first + k]);
  }
  return lanes;
}

static void begin(const owns_lane_group *group, sweep *s) {
  const owns_batch *batch = group->batch;
  const owns_pencil *pencil = group->pencil;
  const cvec b = spread(group, group->data->shift, group->data->shift[group->first]);
  s->shifts.a = (cvec){b.im, -b.re};
  s->shifts.c = times(b, b);
  for (int k = 0; k < batch->inputs; k++) {
    s->input[k] = group->data->input[k];
    s->shifts.input_weight[k] = spread(group, group->data->input_weight + k * batch->shifts, 0);
  }
  s->inputs = batch->inputs;
  s->tiles = group->data->tiles;
  s->points = pencil->points;
  s->large = workspace_bytes(pencil) > LARGE_BYTES;
  s->fill = group->workspace;
  s->blocks = s->fill + 2 * pencil->block * pencil->block;
  s->y = s->blocks + pencil->points * block_stride(pencil->block) + OWNS_REACH * pencil->block;
  const int padding = OWNS_REACH * pencil->block;
  memset(s->y - padding, 0, (size_t)padding * sizeof *s->y);
  memset(s->y + pencil->size, 0, (size_t)padding * sizeof *s->y);
}

/* Zeroes the solutions of the lanes that fail, which may hold NaN. */
static void discard_failures(const owns_lane_group *group, const sweep *s, balance total,
                             bool *failed) {
  for (int k = 0; k < WIDTH; k++) {
    const double limit = tolerance * tolerance * total.terms[k];
    if (!(total.residual[k] <= limit && isfinite(limit))) {
      if (k < group->count) {
        failed[k] = true;
      }
      for (int row = 0; row < group->pencil->size; row++) {
        s->y[row].re[k] = s->y[row].im[k] = 0;
      }
    }
  }
}

/* The weighted sums over the lanes of WIDTH / 2 rows, as complex numbers. */
OWNS_INLINE vec sum_lanes(cvec weight, const cvec *rows) {
  vec parts[WIDTH];
  OWNS_UNROLL
  for (int k = 0; k < WIDTH / 2; k++) {
    const cvec term = times(weight, rows[k]);
    parts[2 * k] = term.re;
    parts[2 * k + 1] = term.im;
  }
  return sum_each(parts);
}

static void add_to_output(int size, cvec weight, double scale, const cvec *solution,
                          owns_complex *output) {
  typedef double doubles __attribute__((vector_size(WIDTH * sizeof(double))));
  int row = 0;
  for (; row + WIDTH / 2 <= size; row += WIDTH / 2) {
    const vec share = sum_lanes(weight, solution + row);
    doubles sum;
    memcpy(&sum, output + row, sizeof sum);
    sum += scale * __builtin_convertvector(share, doubles);
    memcpy(output + row, &sum, sizeof sum);
  }
  const vec rest = sum_lanes(weight, solution + row);
  for (int k = 0; row + k < size; k++) {
    output[row + k] += scale * CMPLX(rest[2 * k], rest[2 * k + 1]);
  }
}

#define SEPARATE static __attribute__((noinline))
SEPARATE void eliminate_4(const sweep *s) { eliminate(4, s); }
SEPARATE void eliminate_5(const sweep *s) { eliminate(5, s); }
SEPARATE balance substitute_4(const sweep *s) { return substitute(4, s); }
SEPARATE balance substitute_5(const sweep *s) { return substitute(5, s); }

static void solve(const owns_lane_group *group, bool *failed) {
  const owns_batch *batch = group->batch;
  const bool has_w = group->pencil->block == N;
  sweep s;
  begin(group, &s);
  (has_w ? eliminate_5 : eliminate_4)(&s);
  discard_failures(group, &s, (has_w ? substitute_5 : substitute_4)(&s), failed);
  for (int k = 0; !batch->output_weight && k < group->count; k++) {
    owns_complex *output = group->output[group->first + k];
    for (int row = 0; row < group->pencil->size; row++) {
      output[row] = group->data->scale * CMPLX(s.y[row].re[k], s.y[row].im[k]);
    }
  }
  for (int m = 0; batch->output_weight && m < batch->outputs; m++) {
    const cvec weight = spread(group, batch->output_weight + m * batch->shifts, 0);
    add_to_output(group->pencil->size, weight, group->data->scale, s.y, group->output[m]);
  }
}
