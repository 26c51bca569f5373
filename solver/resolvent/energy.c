#include "resolvent/energy.h"

#include <math.h>

/* Of the line that falls from 1 at `peak` to 0 at `foot`. */
static double ramp_integral(double peak, double foot, double low, double high) {
  const double from = fmax(fmin(peak, foot), low), to = fmin(fmax(peak, foot), high);
  return to > from ? (to - from) * ((from + to) / 2 - foot) / (peak - foot) : 0;
}

double owns_hat_integral(int count, const double *node, int k, double low, double high) {
  return (k > 0 ? ramp_integral(node[k], node[k - 1], low, high) : 0) +
         (k + 1 < count ? ramp_integral(node[k], node[k + 1], low, high) : 0);
}

/* The share of a point's cell that lies in the window, and not in a sponge. */
static double coverage(const owns_grid *grid, owns_window window, int i) {
  const double low = fmax(window.y_min, grid->y[grid->first]);
  const double high = fmin(window.y_max, grid->y[grid->last]);
  return owns_hat_integral(grid->points, grid->y, i, low, high) /
         owns_hat_integral(grid->points, grid->y, i, NAN, NAN);
}

static void sample_weights(owns_system *system, double x, double *weight) {
  const owns_flow *flow = system->flow;
  flow->kind->sample(flow, fmin(fmax(x, flow->x_min), flow->x_max), system->grid.points,
                     system->grid.y, system->mean);
  system->x = NAN;
  owns_system_energy_weights(system, weight);
}

void owns_response_weights(owns_system *system, owns_window window, double x, double length,
                           double *weight) {
  const int block = system->pencil.block;
  sample_weights(system, x, weight);
  for (int i = 0; i < system->grid.points; i++) {
    const double share = length * coverage(&system->grid, window, i);
    for (int row = i * block; row < (i + 1) * block; row++) {
      weight[row] *= share;
    }
  }
}

void owns_forcing_scales(owns_system *system, owns_window window, double x, double *scale) {
  const int block = system->pencil.block;
  sample_weights(system, x, scale);
  for (int i = 0; i < system->grid.points; i++) {
    const double share = coverage(&system->grid, window, i);
    for (int row = i * block; row < (i + 1) * block; row++) {
      const bool forced = scale[row] > 0 && !owns_pencil_is_boundary(&system->pencil, row);
      scale[row] = forced ? sqrt(share / scale[row]) : 0;
    }
  }
}
