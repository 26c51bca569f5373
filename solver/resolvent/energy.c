#include "resolvent/resolvent.h"

#include "equations/observe.h"

/* Of the range of u: fluid whose speed differs by the first from a far field's is ambient, and by
 * the second is in the flow. */
static const double ambient_excess = 0.01, flow_excess = 0.03;

/* Of the line that falls from 1 at `peak` to 0 at `foot`. */
static double ramp_integral(double peak, double foot, double low, double high) {
  const double from = fmax(fmin(peak, foot), low), to = fmin(fmax(peak, foot), high);
  return to > from ? (to - from) * ((from + to) / 2 - foot) / (peak - foot) : 0;
}

double owns_hat_integral(int count, const double *node, int k, double low, double high) {
  return (k > 0 ? ramp_integral(node[k], node[k - 1], low, high) : 0) +
         (k + 1 < count ? ramp_integral(node[k], node[k + 1], low, high) : 0);
}

/* No sponge is in any window. */
double owns_coverage(const owns_grid *grid, owns_window window, int point) {
  const double low = fmax(window.y_min, grid->y[grid->first]);
  const double high = fmin(window.y_max, grid->y[grid->last]);
  return owns_hat_integral(grid->points, grid->y, point, low, high) /
         owns_hat_integral(grid->points, grid->y, point, NAN, NAN);
}

owns_streams owns_streams_of(const owns_system *system) {
  const int points = system->section.grid.points;
  const bool open = system->section.frame.below == OWNS_BOUNDARY_OPEN;
  owns_streams streams = {system->mean[open ? 0 : points - 1].u.value,
                          system->mean[points - 1].u.value, 0};
  for (int i = 0; i < points; i++) {
    streams.range = fmax(streams.range, fabs(system->mean[i].u.value - streams.above));
  }
  return streams;
}

double owns_in_flow(const owns_system *system, const owns_streams *streams, int point) {
  const double u = system->mean[point].u.value;
  const double excess = fmin(fabs(u - streams->above), fabs(u - streams->below)) / streams->range;
  const double t = fmin(fmax((excess - ambient_excess) / (flow_excess - ambient_excess), 0), 1);
  return t * t * (3 - 2 * t);
}

void owns_moments_add(const owns_map *map, owns_window window, int station, const owns_complex *q,
                      owns_moments *sums) {
  owns_system *system = map->march->system;
  const owns_grid *grid = &system->section.grid;
  const double length =
      owns_hat_integral(map->stations, map->x, station, window.x_min, window.x_max);
  owns_system_sample(system, map->x[station], 0, grid->points);
  const owns_streams streams = owns_streams_of(system);
  for (size_t row = 0; row < system->size; row++) {
    const int i = system->unknown[row].point;
    const double energy = owns_energy_weight(system, row) * length *
                          owns_coverage(grid, window, i) * owns_abs2(q[row]);
    sums->all += energy;
    sums->in_flow += energy * owns_in_flow(system, &streams, i);
    sums->x += energy * map->x[station];
    sums->y += energy * grid->y[i];
  }
}

void owns_forcing_scales(const owns_march *march, owns_window window, double x, double factor,
                         double *scale) {
  owns_system *system = march->system;
  const owns_grid *grid = &system->section.grid;
  const unsigned forced = march->asked->forced_variables;
  owns_system_sample(system, x, 0, grid->points);
  const owns_streams streams = owns_streams_of(system);
  for (size_t row = 0; row < system->size; row++) {
    const owns_unknown at = system->unknown[row];
    const bool left = owns_system_holds(system, row) || (forced && !(forced >> at.variable & 1U));
    const double weight = left ? 0 : owns_energy_weight(system, row);
    const double share =
        owns_coverage(grid, window, at.point) *
        (owns_forces_only_flow(march->asked) ? owns_in_flow(system, &streams, at.point) : 1);
    scale[row] = weight > 0 ? factor * sqrt(share / weight) : 0;
  }
}
