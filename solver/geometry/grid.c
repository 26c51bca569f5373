#include "geometry/section.h"

/* Differences in the index. Closures: Mattsson and Nordstrom, J. Comput. Phys. 199 (2004). */
static const double interior_d1[OWNS_STENCIL] = {0, 1. / 12, -2. / 3, 0, 2. / 3, -1. / 12, 0};
static const double interior_d2[OWNS_STENCIL] = {0, -1. / 12, 4. / 3, -2.5, 4. / 3, -1. / 12, 0};
static const double closure_d1[OWNS_CLOSURE_ROWS][OWNS_STENCIL] = {
    {0, 0, 0, -24. / 17, 59. / 34, -4. / 17, -3. / 34},
    {0, 0, -0.5, 0, 0.5, 0, 0},
    {0, 4. / 43, -59. / 86, 0, 59. / 86, -4. / 43, 0},
    {3. / 98, 0, -59. / 98, 0, 32. / 49, -4. / 49, 0}};
static const double closure_d2[OWNS_CLOSURE_ROWS][OWNS_STENCIL] = {
    {0, 0, 0, 2, -5, 4, -1},
    {0, 0, 1, -2, 1, 0, 0},
    {0, -4. / 43, 59. / 43, -110. / 43, 59. / 43, -4. / 43, 0},
    {-1. / 49, 0, 59. / 49, -118. / 49, 64. / 49, -4. / 49, 0}};
static const double closure_norm[OWNS_CLOSURE_ROWS] = {17. / 48, 59. / 48, 43. / 48, 49. / 48};

/* Row i of the differences in the index; returns its quadrature weight. */
static double index_row(const owns_grid *grid, int i, double *d1, double *d2) {
  const int from_top = grid->points - 1 - i;
  const bool bottom = i < OWNS_CLOSURE_ROWS && !grid->mirrored;
  const bool top = from_top < OWNS_CLOSURE_ROWS;
  for (int k = 0; k < OWNS_STENCIL; k++) {
    const int flipped = OWNS_STENCIL - 1 - k;
    d1[k] = bottom ? closure_d1[i][k] : top ? -closure_d1[from_top][flipped] : interior_d1[k];
    d2[k] = bottom ? closure_d2[i][k] : top ? closure_d2[from_top][flipped] : interior_d2[k];
  }
  return bottom ? closure_norm[i] : top ? closure_norm[from_top] : 1;
}

/* Moves the weights of points across the axis onto their mirror images. */
static void fold_at_axis(int i, double parity, double *weight) {
  for (int k = 0; i + k - OWNS_REACH < 0; k++) {
    const int image = -1 - (i + k - OWNS_REACH);
    weight[image - i + OWNS_REACH] += parity * weight[k];
    weight[k] = 0;
  }
}

static void build_row(owns_grid *grid, int i) {
  double d1[OWNS_STENCIL], d2[OWNS_STENCIL], slope = 0, bend = 0;
  const double norm = index_row(grid, i, d1, d2);
  /* Metrics from the same differences make both derivatives exact for a linear function. */
  for (int k = 0; k < OWNS_STENCIL; k++) {
    const int j = i + k - OWNS_REACH;
    if (j < grid->points && (j >= 0 || grid->mirrored)) {
      const double offset = (j >= 0 ? grid->y[j] : -grid->y[-1 - j]) - grid->y[i];
      slope += d1[k] * offset;
      bend += d2[k] * offset;
    }
  }
  owns_stencil *even = &grid->even[i], *odd = &grid->odd[i];
  for (int k = 0; k < OWNS_STENCIL; k++) {
    even->d1[k] = d1[k] / slope;
    even->d2[k] = (d2[k] - bend * even->d1[k]) / (slope * slope);
  }
  *odd = *even;
  if (grid->mirrored) {
    fold_at_axis(i, 1, even->d1);
    fold_at_axis(i, 1, even->d2);
    fold_at_axis(i, -1, odd->d1);
    fold_at_axis(i, -1, odd->d2);
  }
  grid->weight[i] = norm * slope;
}

static void set_abreast(const owns_grid *grid, int i) {
  for (int odd = 0; odd < 2; odd++) {
    const owns_stencil *from = odd ? &grid->odd[i] : &grid->even[i];
    owns_stencils *to = &grid->abreast[odd][i / OWNS_WIDEST];
    for (int k = 0; k < OWNS_STENCIL; k++) {
      to->d1[k][i % OWNS_WIDEST] = from->d1[k];
      to->d2[k][i % OWNS_WIDEST] = from->d2[k];
      to->damping[k][i % OWNS_WIDEST] = from->damping[k];
    }
  }
}

owns_status owns_grid_create(owns_context *context, bool mirrored, int points, const double *y,
                             owns_grid *grid) {
  if (points < 2 * OWNS_CLOSURE_ROWS) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT, "a grid needs at least %d points",
                     2 * OWNS_CLOSURE_ROWS);
  }
  *grid = (owns_grid){.mirrored = mirrored, .points = points, .last = points - 1};
  OWNS_NEW(context, grid->y, points);
  OWNS_NEW(context, grid->weight, points);
  OWNS_NEW(context, grid->sigma, points);
  OWNS_NEW(context, grid->even, points);
  OWNS_NEW(context, grid->odd, points);
  OWNS_NEW(context, grid->abreast[0], points / OWNS_WIDEST + 1);
  OWNS_NEW(context, grid->abreast[1], points / OWNS_WIDEST + 1);
  memcpy(grid->y, y, (size_t)points * sizeof *y);
  for (int i = 0; i < points; i++) {
    build_row(grid, i);
    set_abreast(grid, i);
  }
  return OWNS_OK;
}

/* The damping is D2' diag(rate / 16) D2, with D2 the undivided second difference: it cannot add
 * energy, and needs no closure. */
void owns_grid_damp(owns_grid *grid, const double *rate) {
  static const double second[3] = {1, -2, 1};
  for (int i = 0; i < grid->points; i++) {
    double row[OWNS_STENCIL] = {0};
    for (int centre = i - 1; centre <= i + 1; centre++) {
      if (centre < grid->points - 1 && (centre > 0 || grid->mirrored)) {
        const double strength = rate[centre < 0 ? 0 : centre] / 16 * second[i - centre + 1];
        for (int k = 0; k < 3; k++) {
          row[centre - 1 + k - i + OWNS_REACH] += strength * second[k];
        }
      }
    }
    memcpy(grid->even[i].damping, row, sizeof row);
    memcpy(grid->odd[i].damping, row, sizeof row);
    if (grid->mirrored) {
      fold_at_axis(i, 1, grid->even[i].damping);
      fold_at_axis(i, -1, grid->odd[i].damping);
    }
    set_abreast(grid, i);
  }
}
