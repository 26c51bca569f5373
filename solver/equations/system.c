#include "equations/system.h"

/* Stations closer than this, relatively, are one, reached by different sums. */
static const double rounding = 1e-13;

void owns_operator_build(const owns_physics *physics, const owns_section *section,
                         const owns_mean_point *mean, owns_pencil *pencil) {
  const int points = section->grid.points;
  const owns_units units = owns_pencil_units(pencil);
  for (int i = 0; i < points; i++) {
    units.rho[i] = mean[i].rho.value;
    units.T[i] = mean[i].T.value;
  }
  OWNS_CHOOSE(owns_pencil_kernel(pencil), owns_operator_fill)(physics, section, mean, pencil);
  const bool insulated = physics->adiabatic_wall && section->frame.below == OWNS_BOUNDARY_WALL;
  for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
    owns_pencil_hold(pencil, points - 1, variable, false);
    if (owns_section_holds(section, 0, variable)) {
      owns_pencil_hold(pencil, 0, variable, insulated && variable == OWNS_T);
    }
  }
}

/* Whether anything drives w. */
static bool needs_w(const owns_problem *problem, const owns_flow *flow) {
  bool driven = flow->has_w || problem->wave.beta != 0 || problem->wave.m != 0 ||
                (problem->forced_variables >> OWNS_W & 1U) ||
                (problem->inlet.type == OWNS_INLET_PROFILE && problem->inlet.values[OWNS_W]);
  for (size_t k = 0; k < problem->forcing_count; k++) {
    driven = driven || problem->forcing[k].equation == OWNS_W;
  }
  return driven;
}

owns_status owns_system_create(owns_context *context, const owns_problem *problem,
                               const owns_flow *flow, const owns_section *section,
                               owns_system **system) {
  owns_system *made;
  OWNS_NEW(context, made, 1);
  *made = (owns_system){
      .context = context,
      .flow = flow,
      .section = *section,
      .physics = {.omega = problem->wave.omega,
                  .beta = section->frame.round ? problem->wave.m : problem->wave.beta,
                  .mach = flow->mach,
                  .reynolds = isnan(problem->flow.reynolds) ? INFINITY : problem->flow.reynolds,
                  .gas = problem->gas,
                  .viscous_x = problem->numerics.viscous_x,
                  .adiabatic_wall = problem->adiabatic_wall},
      .model = OWNS_UNFROZEN};
  OWNS_NEW(context, made->mean, section->grid.points);
  OWNS_NEW(context, made->line, section->grid.points);
  OWNS_TRY(owns_pencil_create(context, &made->section, needs_w(problem, flow),
                              problem->wave.m % 2 != 0, problem->numerics.kernel, &made->pencil));
  made->size = (size_t)owns_pencil_size(made->pencil);
  made->unknown = owns_pencil_unknowns(made->pencil);
  *system = made;
  return owns_linear_create(context, made->pencil, problem->numerics.linear_solver,
                            problem->numerics.kernel, &made->linear);
}

void owns_system_sample(owns_system *system, double x, int first, int count) {
  const owns_flow *flow = system->flow;
  system->x = x;
  system->model = OWNS_UNFROZEN;
  if (x < flow->x_min || x > flow->x_max) {
    owns_flow_continue(flow, x, count, system->section.grid.y + first, system->mean + first);
    return;
  }
  flow->kind->sample(flow, x, count == system->section.grid.points, count,
                     system->section.grid.y + first, system->mean + first);
}

static void difference(const owns_stencil *stencil, int i, int points, size_t member,
                       owns_mean_point *mean) {
  owns_mean_value *own = (owns_mean_value *)((char *)&mean[i] + member);
  own->dy = own->dyy = 0;
  for (int k = i < OWNS_REACH ? OWNS_REACH - i : 0; k < OWNS_STENCIL && i + k - OWNS_REACH < points;
       k++) {
    const double value = ((owns_mean_value *)((char *)&mean[i + k - OWNS_REACH] + member))->value;
    own->dy += stencil[i].d1[k] * value;
    own->dyy += stencil[i].d2[k] * value;
  }
}

/* The slopes of noise, sampled on a coarser grid, would pass for a shear that comes and goes along
 * x, and make false sound. The grid's own differences add up to the profile, and tend to the same
 * limit. Its closures are of lower order, and are left out. */
static void difference_mean(owns_system *system) {
  static const struct {
    size_t member;
    bool odd;
  } fields[] = {{offsetof(owns_mean_point, rho), false},
                {offsetof(owns_mean_point, u), false},
                {offsetof(owns_mean_point, v), true},
                {offsetof(owns_mean_point, w), true},
                {offsetof(owns_mean_point, T), false}};
  const owns_grid *grid = &system->section.grid;
  for (size_t k = 0; k < sizeof fields / sizeof *fields; k++) {
    for (int i = grid->mirrored ? 0 : OWNS_CLOSURE_ROWS; i < grid->points - OWNS_CLOSURE_ROWS;
         i++) {
      difference(fields[k].odd ? grid->odd : grid->even, i, grid->points, fields[k].member,
                 system->mean);
    }
  }
}

void owns_system_freeze(owns_system *system, double x, owns_mean_model model) {
  if (model == system->model &&
      (system->flow->parallel || fabs(x - system->x) <= rounding * fabs(x))) {
    system->x = x;
    return;
  }
  owns_system_sample(system, x, 0, system->section.grid.points);
  if (system->flow->noisy) {
    difference_mean(system);
  }
  for (int i = 0; model == OWNS_PARALLEL && i < system->section.grid.points; i++) {
    owns_mean_point *mean = &system->mean[i];
    mean->v = (owns_mean_value){0};
    mean->rho.dx = mean->u.dx = mean->w.dx = mean->T.dx = mean->eddy.dx = 0;
  }
  system->model = model;
  owns_system_tune(system, system->physics.omega);
}

void owns_system_tune(owns_system *system, owns_complex omega) {
  system->physics.omega = omega;
  owns_operator_build(&system->physics, &system->section, system->mean, system->pencil);
}
