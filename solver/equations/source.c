#include "equations/source.h"

enum { WIDTH = 4 };

/* Of a term's peak: far below any tolerance, even for what a faint probe hears. */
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
static double bend(const double *grid, const owns_complex *value, ptrdiff_t stride) {
  const double below = grid[0] - grid[-1], above = grid[1] - grid[0];
  const owns_complex jump =
      (value[stride] - value[0]) / above - (value[0] - value[-stride]) / below;
  return 2 * sqrt(owns_abs2(jump)) / (below + above);
}

/* A field's scales are those of the Gaussian with its peak and its greatest second derivative. */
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
    bend_x = east - west == 2 ? fmax(bend_x, bend(x + i, value, (ptrdiff_t)ny)) : bend_x;
    bend_y = north - south == 2 ? fmax(bend_y, bend(y + j, value, 1)) : bend_y;
  }
  peak = sqrt(peak);
  return (owns_forcing_extent){box, fmin(sqrt(2 * peak / bend_x), (box.x_max - box.x_min) / 4),
                               fmin(sqrt(2 * peak / bend_y), (box.y_max - box.y_min) / 4), peak};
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
      forcing->width,
      1};
}

void owns_source_put(const owns_system *system, int point, owns_variable variable,
                     owns_complex value, owns_complex *f) {
  const int row = owns_pencil_row(system->pencil, point, variable);
  if (row >= 0) {
    const bool held = owns_section_holds(&system->section, point, variable); /* 0 = q + f */
    f[row] += (held ? -value : value) / owns_system_unit(system, point, variable);
  }
}

static owns_complex gaussian_at(const owns_forcing *gaussian, double x, double y) {
  const double along = (x - gaussian->x) / gaussian->width;
  const double across = (y - gaussian->y) / gaussian->width;
  return across * across < -4 * log(negligible) ? exp(-along * along - across * across) : 0;
}

static owns_complex field_at(const owns_forcing *field, const cubic *along, double y) {
  const cubic across = cubic_at(field->ny, field->grid_y, y);
  owns_complex value = 0;
  for (size_t k = 0; k < along->count; k++) {
    value += along->weight[k] * cubic_sum(&across, field->values + (along->first + k) * field->ny);
  }
  return value;
}

static bool add_term(const owns_forcing *term, const owns_system *system, double x,
                     owns_complex weight, owns_complex *f) {
  const owns_grid *grid = &system->section.grid;
  const bool field = term->type == OWNS_FORCING_FIELD;
  const cubic along = field ? cubic_at(term->nx, term->grid_x, x) : (cubic){0};
  if (field ? along.count == 0 : fabs(x - term->x) > gaussian_reach(term)) {
    return false;
  }
  for (int i = 0; i < grid->points; i++) {
    if (!owns_section_holds(&system->section, i, term->equation)) {
      const owns_complex value =
          field ? field_at(term, &along, grid->y[i]) : gaussian_at(term, x, grid->y[i]);
      owns_source_put(system, i, term->equation, weight * term->amplitude * value, f);
    }
  }
  return true;
}

static bool add_terms(const void *user, const owns_system *system, double x, owns_complex weight,
                      owns_complex *f) {
  const owns_problem *problem = user;
  bool added = false;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    added |= add_term(&problem->forcing[k], system, x, weight, f);
  }
  return added;
}

owns_source owns_source_of(const owns_problem *problem) {
  return (owns_source){problem->forcing_count > 0 ? add_terms : NULL, problem};
}

owns_complex owns_forcing_at(const owns_forcing *forcing, double x, double y) {
  if (forcing->type == OWNS_FORCING_GAUSSIAN) {
    return forcing->amplitude * gaussian_at(forcing, x, y);
  }
  const cubic along = cubic_at(forcing->nx, forcing->grid_x, x);
  return forcing->amplitude * field_at(forcing, &along, y);
}

owns_complex owns_inlet_at(const owns_inlet *inlet, owns_variable variable, double y) {
  const cubic across = cubic_at(inlet->points, inlet->y, y);
  return inlet->values[variable] ? cubic_sum(&across, inlet->values[variable]) : 0;
}

void owns_inlet_sample(const owns_inlet *inlet, const owns_system *system, owns_complex *q) {
  for (size_t row = 0; row < system->size; row++) {
    const owns_unknown at = system->unknown[row];
    q[row] = owns_inlet_at(inlet, at.variable, system->section.grid.y[at.point]) /
             owns_system_unit(system, at.point, at.variable);
  }
  owns_pencil_keep_parity(system->pencil, q);
}
