#include "operator/forcing.h"

#include <math.h>
#include <string.h>

enum { WIDTH = 4 };

static const double negligible = 1e-6;

/* Cubic interpolation in a table: the value is the sum of weight[k] times entry first + k. */
typedef struct {
  size_t first, count; /* the count is 0 outside the table */
  double weight[WIDTH];
} cubic;

static cubic cubic_at(size_t size, const double *grid, double at) {
  cubic c = {0};
  if (at < grid[0] || at > grid[size - 1]) {
    return c;
  }
  c.count = size < WIDTH ? size : WIDTH;
  for (size_t span = size - c.count + 1; span > 1; span -= span / 2) {
    c.first += grid[c.first + span / 2 + 1] <= at ? span / 2 : 0;
  }
  const double *node = grid + c.first;
  for (size_t k = 0; k < c.count; k++) {
    c.weight[k] = 1;
    for (size_t j = 0; j < c.count; j++) {
      c.weight[k] *= j == k ? 1 : (at - node[j]) / (node[k] - node[j]);
    }
  }
  return c;
}

static owns_complex cubic_sum(const cubic *c, const owns_complex *values) {
  owns_complex sum = 0;
  for (size_t k = 0; k < c->count; k++) {
    sum += c->weight[k] * values[c->first + k];
  }
  return sum;
}

/* |f''| at an inner point of a line of values. */
static double curvature(const double *grid, const owns_complex *value, ptrdiff_t stride) {
  const double below = grid[0] - grid[-1], above = grid[1] - grid[0];
  const owns_complex jump =
      (value[stride] - value[0]) / above - (value[0] - value[-stride]) / below;
  return 2 * sqrt(owns_abs2(jump)) / (below + above);
}

/* A field's scales are those of the Gaussian with its peak and its greatest curvature. */
static owns_forcing_extent measure_field(const owns_forcing *field) {
  const size_t nx = field->nx, ny = field->ny;
  const double *x = field->grid_x, *y = field->grid_y;
  double peak = 0, bend_x = 0, bend_y = 0;
  for (size_t k = 0; k < nx * ny; k++) {
    peak = fmax(peak, owns_abs2(field->values[k]));
  }
  owns_window box = {INFINITY, -INFINITY, INFINITY, -INFINITY};
  for (size_t k = 0; k < nx * ny; k++) {
    const size_t i = k / ny, j = k % ny;
    const owns_complex *value = &field->values[k];
    const size_t west = i - (i > 0), east = i + (i + 1 < nx);
    const size_t south = j - (j > 0), north = j + (j + 1 < ny);
    if (owns_abs2(*value) >= negligible * negligible * peak) {
      box = (owns_window){fmin(box.x_min, x[west]), fmax(box.x_max, x[east]),
                          fmin(box.y_min, y[south]), fmax(box.y_max, y[north])};
    }
    bend_x = east - west == 2 ? fmax(bend_x, curvature(x + i, value, (ptrdiff_t)ny)) : bend_x;
    bend_y = north - south == 2 ? fmax(bend_y, curvature(y + j, value, 1)) : bend_y;
  }
  peak = sqrt(peak);
  return (owns_forcing_extent){box, fmin(sqrt(2 * peak / bend_x), (box.x_max - box.x_min) / 4),
                               fmin(sqrt(2 * peak / bend_y), (box.y_max - box.y_min) / 4)};
}

static double gaussian_reach(const owns_forcing *gaussian) {
  return gaussian->width * sqrt(-log(negligible));
}

owns_forcing_extent owns_forcing_measure(const owns_forcing *forcing) {
  if (forcing->type == OWNS_FORCING_FIELD) {
    return measure_field(forcing);
  }
  const double reach = gaussian_reach(forcing);
  return (owns_forcing_extent){
      {forcing->x - reach, forcing->x + reach, forcing->y - reach, forcing->y + reach},
      forcing->width,
      forcing->width};
}

static void add_at(const owns_pencil *pencil, int point, int slot, owns_complex value,
                   owns_complex *f) {
  const int row = point * pencil->block + slot;
  if (!owns_pencil_is_boundary(pencil, row)) {
    f[row] += value / pencil->unit[row];
  }
}

static bool add_gaussian(const owns_forcing *gaussian, const owns_pencil *pencil, int slot,
                         double x, owns_complex weight, owns_complex *f) {
  const double reach = gaussian_reach(gaussian), along = (x - gaussian->x) / gaussian->width;
  if (fabs(x - gaussian->x) > reach) {
    return false;
  }
  for (int i = 0; i < pencil->grid->points; i++) {
    const double offset = pencil->grid->y[i] - gaussian->y, across = offset / gaussian->width;
    if (fabs(offset) <= 2 * reach) {
      add_at(pencil, i, slot, weight * exp(-along * along - across * across), f);
    }
  }
  return true;
}

static bool add_field(const owns_forcing *field, const owns_pencil *pencil, int slot, double x,
                      owns_complex weight, owns_complex *f) {
  const cubic along = cubic_at(field->nx, field->grid_x, x);
  for (int i = 0; along.count > 0 && i < pencil->grid->points; i++) {
    const cubic across = cubic_at(field->ny, field->grid_y, pencil->grid->y[i]);
    owns_complex value = 0;
    for (size_t k = 0; k < along.count; k++) {
      value += along.weight[k] * cubic_sum(&across, field->values + (along.first + k) * field->ny);
    }
    add_at(pencil, i, slot, weight * value, f);
  }
  return along.count > 0;
}

bool owns_forcing_add(const owns_problem *problem, const owns_pencil *pencil, double x,
                      owns_complex weight, owns_complex *f) {
  bool added = false;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    const owns_forcing *term = &problem->forcing[k];
    const int slot = owns_pencil_slot(pencil, term->equation);
    if (slot >= 0) {
      added |= (term->type == OWNS_FORCING_FIELD ? add_field : add_gaussian)(
          term, pencil, slot, x, weight * term->amplitude, f);
    }
  }
  return added;
}

void owns_inlet_profile_sample(const owns_inlet *inlet, const owns_pencil *pencil,
                               owns_complex *q) {
  memset(q, 0, (size_t)pencil->size * sizeof *q);
  for (int i = 0; i < pencil->grid->points; i++) {
    const cubic across = cubic_at(inlet->points, inlet->y, pencil->grid->y[i]);
    for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
      const int slot = owns_pencil_slot(pencil, variable);
      if (slot >= 0 && inlet->values[variable]) {
        q[i * pencil->block + slot] =
            cubic_sum(&across, inlet->values[variable]) / pencil->unit[i * pencil->block + slot];
      }
    }
  }
}
