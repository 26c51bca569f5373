#include "equations/observe.h"

/* p = rho T / stiffness. */
static double stiffness_of(const owns_system *system) {
  return system->physics.gas.gamma * system->physics.mach * system->physics.mach;
}

static bool is_physical(const owns_system *system, int point) {
  return point >= system->section.grid.first && point <= system->section.grid.last;
}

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

double owns_peak_u(const owns_system *system, const owns_complex *q) {
  for (int i = 0; i < system->section.grid.points; i++) {
    system->line[i] = q[owns_pencil_row(system->pencil, i, OWNS_U)];
  }
  return owns_grid_peak(&system->section.grid, owns_pencil_is_odd(system->pencil, OWNS_U),
                        system->line);
}

owns_extremes owns_extremes_of(const owns_system *system, const owns_complex *q) {
  const owns_grid *grid = &system->section.grid;
  const int open_below = system->section.frame.below == OWNS_BOUNDARY_OPEN ? grid->first : -1;
  double square[OWNS_VARIABLES] = {0}, total = 0, edge = 0;
  for (size_t row = 0; row < system->size; row++) {
    const owns_unknown at = system->unknown[row];
    const double value = is_physical(system, at.point) ? owns_abs2(q[row]) : 0;
    square[at.variable] = value > square[at.variable] ? value : square[at.variable];
    total += value;
    if ((at.point == grid->last || at.point == open_below) && owns_is_velocity(at.variable)) {
      edge = fmax(edge, value);
    }
  }
  for (int i = grid->first; i <= grid->last; i++) {
    const double value = owns_abs2(relative_pressure(system, q, i));
    square[OWNS_P] = value > square[OWNS_P] ? value : square[OWNS_P];
  }
  owns_extremes found = {.at_edge = sqrt(edge), .any = isfinite(total) ? 0 : INFINITY};
  for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
    found.of[variable] = sqrt(square[variable]);
    found.speed = fmax(found.speed, owns_is_velocity(variable) ? found.of[variable] : 0);
    found.any = fmax(found.any, found.of[variable]);
  }
  found.of[OWNS_P] = sqrt(square[OWNS_P]) / stiffness_of(system);
  return found;
}

double owns_energy_density(const owns_system *system, size_t row) {
  const owns_unknown at = system->unknown[row];
  const owns_mean_point *mean = &system->mean[at.point];
  if (owns_is_velocity(at.variable)) {
    return mean->rho.value;
  }
  const double pressure = mean->rho.value * mean->T.value / stiffness_of(system);
  return at.variable == OWNS_T ? pressure / (system->physics.gas.gamma - 1) : pressure;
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
  for (size_t row = 0; row < system->size; row++) {
    const double weight = owns_energy_weight(system, row);
    cross += weight * conj(a[row]) * b[row];
    aa += weight * owns_abs2(a[row]);
    bb += weight * owns_abs2(b[row]);
  }
  return cross / sqrt(aa * bb);
}

owns_complex owns_ratio(const owns_system *system, const owns_complex *a, const owns_complex *b) {
  owns_complex cross = 0;
  double square = 0;
  for (size_t row = 0; row < system->size; row++) {
    const owns_unknown at = system->unknown[row];
    if (owns_is_velocity(at.variable) && is_physical(system, at.point)) {
      cross += conj(a[row]) * b[row];
      square += owns_abs2(a[row]);
    }
  }
  return square > 0 ? cross / square : 0;
}
