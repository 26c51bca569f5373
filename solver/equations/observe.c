#include "equations/observe.h"

/* p = rho T / stiffness. */
static double stiffness_of(const owns_system *system) {
  return system->physics.gas.gamma * system->physics.mach * system->physics.mach;
}

static bool is_physical(const owns_system *system, int point) {
  return point >= system->section.grid.first && point <= system->section.grid.last;
}

/* One variable of a vector, along the grid. */
typedef struct {
  const owns_complex *first;
  ptrdiff_t stride;
} line;

/* A plane wave has no w. */
static bool has(const owns_system *system, owns_variable variable) {
  return owns_pencil_row(system->pencil, 0, variable) >= 0;
}

static line line_of(const owns_system *system, const owns_complex *q, owns_variable variable) {
  return (line){q + owns_pencil_row(system->pencil, 0, variable),
                owns_pencil_stride(system->pencil)};
}

static owns_complex on(line of, int point) { return of.first[point * of.stride]; }

/* p' / p. */
static owns_complex relative_pressure(const owns_system *system, const owns_complex *q, int point) {
  return q[owns_pencil_row(system->pencil, point, OWNS_RHO)] +
         q[owns_pencil_row(system->pencil, point, OWNS_T)];
}

owns_complex owns_value_at(const owns_system *system, const owns_complex *q, int point,
                           owns_variable variable) {
  const owns_mean_point *mean = &system->mean[point];
  if (variable == OWNS_P) {
    return mean->rho.value * mean->T.value * relative_pressure(system, q, point) /
           stiffness_of(system);
  }
  const int row = owns_pencil_row(system->pencil, point, variable);
  return row < 0 ? 0 : owns_system_unit(system, point, variable) * q[row];
}

owns_complex owns_value_between(const owns_system *system, const owns_complex *q,
                                const owns_taps *taps, owns_variable variable) {
  for (int i = taps->first; i < taps->first + OWNS_TAPS; i++) {
    system->line[i] = owns_value_at(system, q, i, variable);
  }
  return owns_taps_apply(taps, owns_pencil_is_odd(system->pencil, variable), system->line);
}

double owns_mean_pressure(const owns_system *system, int point) {
  return system->mean[point].rho.value * system->mean[point].T.value / stiffness_of(system);
}

void owns_pressure_tap(const owns_system *system, const owns_taps *taps, owns_complex *tap) {
  const double *weight = owns_pencil_is_odd(system->pencil, OWNS_P) ? taps->odd : taps->even;
  for (int i = taps->first; i < taps->first + OWNS_TAPS; i++, weight++) {
    const double mean_p = owns_mean_pressure(system, i);
    tap[owns_pencil_row(system->pencil, i, OWNS_RHO)] += *weight * mean_p;
    tap[owns_pencil_row(system->pencil, i, OWNS_T)] += *weight * mean_p;
  }
}

double owns_peak_u(const owns_system *system, const owns_complex *q) {
  const line u = line_of(system, q, OWNS_U);
  for (int i = 0; i < system->section.grid.points; i++) {
    system->line[i] = on(u, i);
  }
  return owns_grid_peak(&system->section.grid, owns_pencil_is_odd(system->pencil, OWNS_U),
                        system->line);
}

owns_extremes owns_extremes_of(const owns_system *system, const owns_complex *q) {
  const owns_grid *grid = &system->section.grid;
  const int open_below =
      system->section.frame.below == OWNS_BOUNDARY_OPEN ? grid->first : grid->last;
  owns_extremes found = {0};
  for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
    if (!has(system, variable)) {
      continue;
    }
    const line values = line_of(system, q, variable);
    double largest = 0, total = 0;
    for (int i = grid->first; i <= grid->last; i++) {
      const double square = owns_abs2(on(values, i));
      largest = owns_larger(square, largest);
      total += square;
    }
    found.of[variable] = sqrt(largest);
    found.any = fmax(found.any, isfinite(total) ? found.of[variable] : INFINITY);
    if (owns_is_velocity(variable)) {
      const double edge =
          fmax(owns_abs2(on(values, grid->last)), owns_abs2(on(values, open_below)));
      found.speed = fmax(found.speed, found.of[variable]);
      found.at_edge = fmax(found.at_edge, sqrt(edge));
    }
  }
  const line rho = line_of(system, q, OWNS_RHO), T = line_of(system, q, OWNS_T);
  double largest = 0;
  for (int i = grid->first; i <= grid->last; i++) {
    largest = owns_larger(owns_abs2(on(rho, i) + on(T, i)), largest);
  }
  found.of[OWNS_P] = sqrt(largest) / stiffness_of(system);
  return found;
}

/* The energy density of a variable is this times the mean rho, or times rho T if it is no velocity.
 */
static double energy_factor(const owns_system *system, owns_variable variable) {
  const double heat = variable == OWNS_T ? system->physics.gas.gamma - 1 : 1;
  return owns_is_velocity(variable) ? 1 : 1 / (stiffness_of(system) * heat);
}

static double energy_measure(const owns_system *system, int point, owns_variable variable) {
  const owns_mean_point *mean = &system->mean[point];
  return mean->rho.value * (owns_is_velocity(variable) ? 1 : mean->T.value);
}

double owns_energy_density(const owns_system *system, size_t row) {
  const owns_unknown at = system->unknown[row];
  return energy_factor(system, at.variable) * energy_measure(system, at.point, at.variable);
}

double owns_energy_weight(const owns_system *system, size_t row) {
  const int point = system->unknown[row].point;
  return is_physical(system, point)
             ? owns_energy_density(system, row) * system->section.metric[point].volume
             : 0;
}

owns_complex owns_likeness(const owns_system *system, const owns_complex *a,
                           const owns_complex *b) {
  owns_complex cross = 0;
  double aa = 0, bb = 0;
  const owns_grid *grid = &system->section.grid;
  for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
    if (!has(system, variable)) {
      continue;
    }
    const line of_a = line_of(system, a, variable), of_b = line_of(system, b, variable);
    const double factor = energy_factor(system, variable);
    for (int i = grid->first; i <= grid->last; i++) {
      const double weight =
          factor * energy_measure(system, i, variable) * system->section.metric[i].volume;
      cross += weight * conj(on(of_a, i)) * on(of_b, i);
      aa += weight * owns_abs2(on(of_a, i));
      bb += weight * owns_abs2(on(of_b, i));
    }
  }
  return cross / sqrt(aa * bb);
}

owns_complex owns_ratio(const owns_system *system, const owns_complex *a, const owns_complex *b) {
  owns_complex cross = 0;
  double square = 0;
  const owns_grid *grid = &system->section.grid;
  for (owns_variable variable = OWNS_U; variable <= OWNS_W; variable++) {
    if (!has(system, variable)) {
      continue;
    }
    const line of_a = line_of(system, a, variable), of_b = line_of(system, b, variable);
    for (int i = grid->first; i <= grid->last; i++) {
      cross += conj(on(of_a, i)) * on(of_b, i);
      square += owns_abs2(on(of_a, i));
    }
  }
  return square > 0 ? cross / square : 0;
}
