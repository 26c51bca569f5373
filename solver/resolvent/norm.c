/* The norms of a response. Each is a diagonal weight, once p' / p = rho' / rho + T' / T has taken
 * the density's place in that of the pressure. */
#include "equations/observe.h"
#include "resolvent/resolvent.h"

static owns_norm norm_of(const owns_map *map) { return map->march->asked->response_norm; }

/* Adds `factor` times one variable to another, at every point and station. */
static void mix(const owns_map *map, owns_variable from, double factor, owns_variable to,
                owns_complex *response) {
  const owns_system *system = map->march->system;
  for (int n = 0; n < map->stations && norm_of(map) == OWNS_NORM_PRESSURE; n++) {
    owns_complex *q = response + system->size * (size_t)n;
    for (int i = 0; i < system->section.grid.points; i++) {
      q[owns_pencil_row(system->pencil, i, to)] +=
          factor * q[owns_pencil_row(system->pencil, i, from)];
    }
  }
}

static void keep_parity(const owns_map *map, owns_complex *response) {
  const owns_system *system = map->march->system;
  for (int n = 0; n < map->stations; n++) {
    owns_pencil_keep_parity(system->pencil, response + system->size * (size_t)n);
  }
}

static owns_status forward(const owns_map *map, const owns_complex *forcing,
                           owns_complex *response) {
  const owns_normed *normed = map->state;
  OWNS_TRY(normed->plain->forward(normed->plain, forcing, response));
  keep_parity(map, response);
  mix(map, OWNS_T, 1, OWNS_RHO, response);
  return OWNS_OK;
}

static owns_status adjoint(const owns_map *map, const owns_complex *response,
                           owns_complex *forcing) {
  const owns_normed *normed = map->state;
  owns_copy(map->response_size, response, normed->work);
  mix(map, OWNS_RHO, 1, OWNS_T, normed->work);
  keep_parity(map, normed->work);
  return normed->plain->adjoint(normed->plain, normed->work, forcing);
}

static double weight_of(const owns_system *system, owns_norm norm, size_t row) {
  const owns_unknown at = system->unknown[row];
  if (norm == OWNS_NORM_PRESSURE) {
    return at.variable == OWNS_RHO ? pow(owns_mean_pressure(system, at.point), 2) *
                                         system->section.metric[at.point].volume
                                   : 0;
  }
  return norm == OWNS_NORM_CHU || owns_is_velocity(at.variable) ? owns_energy_weight(system, row)
                                                                : 0;
}

static void weigh_field(const owns_map *map, double *weight) {
  const owns_problem *asked = map->march->asked;
  const owns_window window = asked->resolvent.response;
  owns_system *system = map->march->system;
  const owns_grid *grid = &system->section.grid;
  for (int n = 0; n < map->stations; n++) {
    const double length = owns_hat_integral(map->stations, map->x, n, window.x_min, window.x_max);
    owns_system_sample(system, map->x[n], 0, grid->points);
    const owns_streams streams = owns_streams_of(system);
    for (size_t row = 0; row < system->size; row++) {
      const int i = system->unknown[row].point;
      const bool physical = i >= grid->first && i <= grid->last;
      *weight++ = physical * weight_of(system, norm_of(map), row) * length *
                  owns_coverage(grid, window, i) *
                  (asked->response_in_flow ? owns_in_flow(system, &streams, i) : 1);
    }
  }
}

owns_status owns_normed_create(const owns_map *plain, owns_normed *normed) {
  owns_context *context = plain->march->context;
  const size_t observers = plain->march->asked->observer_count;
  *normed = (owns_normed){.map = *plain, .plain = plain, .rank = plain->response_size};
  normed->map.state = normed;
  normed->map.forward = forward;
  normed->map.adjoint = adjoint;
  OWNS_NEW(context, normed->weight, plain->response_size);
  OWNS_NEW(context, normed->work, plain->response_size);
  if (norm_of(plain) != OWNS_NORM_OBSERVERS) {
    weigh_field(plain, normed->weight);
    return OWNS_OK;
  }
  normed->rank = observers;
  for (size_t k = plain->response_size - observers; k < plain->response_size; k++) {
    normed->weight[k] = 1 / (double)observers;
  }
  return OWNS_OK;
}

void owns_normed_restore(const owns_normed *normed, owns_complex *response) {
  mix(normed->plain, OWNS_T, -1, OWNS_RHO, response);
}
