#include "resolvent/resolvent.h"

#include "equations/observe.h"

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

void owns_response_weights(owns_system *system, owns_window window, int stations, const double *x,
                           double *weight) {
  const owns_grid *grid = &system->section.grid;
  for (int n = 0; n < stations; n++) {
    const double length = owns_hat_integral(stations, x, n, window.x_min, window.x_max);
    owns_system_sample(system, x[n], 0, grid->points);
    for (size_t row = 0; row < system->size; row++) {
      *weight++ = owns_energy_weight(system, row) * length *
                  coverage(grid, window, system->unknown[row].point);
    }
  }
}

void owns_forcing_scales(owns_system *system, owns_window window, double x, double factor,
                         double *scale) {
  const owns_grid *grid = &system->section.grid;
  owns_system_sample(system, x, 0, grid->points);
  for (size_t row = 0; row < system->size; row++) {
    const double weight = owns_system_holds(system, row) ? 0 : owns_energy_weight(system, row);
    const double share = coverage(grid, window, system->unknown[row].point);
    scale[row] = weight > 0 ? factor * sqrt(share / weight) : 0;
  }
}
