#include "operator/system.h"

#include <math.h>

/* Whether anything drives w. */
static bool needs_w(const owns_problem *problem, const owns_flow *flow) {
  bool driven = flow->has_w || problem->wave.beta != 0 || problem->wave.m != 0 ||
                (problem->inlet.type == OWNS_INLET_PROFILE && problem->inlet.values[OWNS_W]);
  for (size_t k = 0; k < problem->forcing_count; k++) {
    driven = driven || problem->forcing[k].equation == OWNS_W;
  }
  return driven;
}

owns_status owns_system_create(owns_context *context, const owns_problem *problem,
                               const owns_flow *flow, const owns_grid *grid, owns_system **system) {
  const bool round = flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  owns_system *made;
  OWNS_NEW(context, made, 1);
  *made = (owns_system){
      .context = context,
      .problem = problem,
      .flow = flow,
      .grid = *grid,
      .physics = {.omega = problem->wave.omega,
                  .beta = round ? problem->wave.m : problem->wave.beta,
                  .mach = flow->mach,
                  .reynolds = isnan(problem->flow.reynolds) ? INFINITY : problem->flow.reynolds,
                  .gas = problem->gas,
                  .viscous_x = problem->numerics.viscous_x,
                  .adiabatic_wall = problem->adiabatic_wall},
      .x = NAN};
  OWNS_NEW(context, made->mean, grid->points);
  OWNS_TRY(owns_pencil_create(context, &made->grid, needs_w(problem, flow) ? 5 : 4,
                              round && problem->wave.m % 2 != 0, &made->pencil));
  OWNS_TRY(owns_linear_create(context, &made->pencil, problem->numerics.linear_solver,
                              problem->numerics.kernel, &made->linear));
  *system = made;
  return OWNS_OK;
}

void owns_system_freeze(owns_system *system, double x, owns_mean_model model) {
  const owns_flow *flow = system->flow;
  system->x = fmin(fmax(x, flow->x_min), flow->x_max);
  flow->kind->sample(flow, system->x, system->grid.points, system->grid.y, system->mean);
  for (int i = 0; model == OWNS_PARALLEL && i < system->grid.points; i++) {
    owns_mean_point *mean = &system->mean[i];
    mean->v = (owns_mean_value){0};
    mean->rho.dx = mean->u.dx = mean->w.dx = mean->T.dx = mean->eddy.dx = 0;
  }
  owns_system_rebuild(system);
}

void owns_system_rebuild(owns_system *system) {
  owns_operator_build(&system->physics, system->mean, &system->pencil);
}

void owns_system_energy_density(const owns_system *system, int point, double *density) {
  const double gamma = system->physics.gas.gamma, mach = system->physics.mach;
  const double rho = system->mean[point].rho.value, T = system->mean[point].T.value;
  const int last = system->pencil.block - 1;
  density[0] = rho * T / (gamma * mach * mach);
  for (int k = 1; k < last; k++) {
    density[k] = rho;
  }
  density[last] = density[0] / (gamma - 1);
}

void owns_system_energy_weights(const owns_system *system, double *weight) {
  const owns_grid *grid = &system->grid;
  const int block = system->pencil.block;
  for (int i = 0; i < grid->points; i++, weight += block) {
    owns_system_energy_density(system, i, weight);
    for (int k = 0; k < block; k++) {
      weight[k] *= i >= grid->first && i <= grid->last ? grid->weight[i] : 0;
    }
  }
}

owns_complex owns_system_likeness(const owns_system *system, const owns_complex *a,
                                  const owns_complex *b) {
  const int block = system->pencil.block;
  owns_complex cross = 0;
  double aa = 0, bb = 0, density[OWNS_MAX_BLOCK];
  for (int i = system->grid.first; i <= system->grid.last; i++) {
    owns_system_energy_density(system, i, density);
    for (int slot = 0, k = i * block; slot < block; slot++, k++) {
      const double weight = density[slot] * system->grid.weight[i];
      cross += weight * conj(a[k]) * b[k];
      aa += weight * owns_abs2(a[k]);
      bb += weight * owns_abs2(b[k]);
    }
  }
  return cross / sqrt(aa * bb);
}

owns_complex owns_system_ratio(const owns_system *system, const owns_complex *a,
                               const owns_complex *b) {
  const int block = system->pencil.block;
  owns_complex cross = 0;
  double square = 0;
  for (int i = system->grid.first; i <= system->grid.last; i++) {
    for (int k = i * block + OWNS_U; k < (i + 1) * block - 1; k++) {
      cross += conj(a[k]) * b[k];
      square += owns_abs2(a[k]);
    }
  }
  return square > 0 ? cross / square : 0;
}

owns_complex owns_system_pressure(const owns_system *system, const owns_complex *q, int point) {
  const owns_mean_point *mean = &system->mean[point];
  const int block = system->pencil.block;
  const double mach = system->physics.mach;
  q += (ptrdiff_t)point * block;
  return mean->rho.value * mean->T.value * (q[0] + q[block - 1]) /
         (system->physics.gas.gamma * mach * mach);
}
