/* The two-way equations as a linear map: one factorisation, and a solve for each product. The
 * forcing's coordinates are its envelope at the stations. */
#include "methods/global_system.h"
#include "resolvent/resolvent.h"

typedef struct {
  owns_global system;
  double *scale;                /* [stations][size] */
  owns_complex *rhs, *solution; /* [system.matrix.size] */
} assembled;

/* Where the unknowns of a station start. */
static size_t place_of(const owns_map *map, int station) {
  const assembled *g = map->state;
  return (size_t)owns_station_at(&g->system.stations, station) * map->march->system->size;
}

/* Takes a forcing to the matrix's right-hand side, or a solution to a response; the adjoint goes
 * through the same factors the other way. */
static owns_complex factor_at(const assembled *g, bool forcing, size_t entry, owns_complex turn) {
  return forcing ? -g->scale[entry] : turn;
}

static owns_status solve(const owns_map *map, bool adjoint, const owns_complex *in,
                         owns_complex *out) {
  const assembled *g = map->state;
  owns_context *context = map->march->context;
  const size_t size = map->march->system->size;
  for (int n = 0; n < map->stations; n++) {
    const owns_complex turn = cexp(-I * map->phase[n]);
    for (size_t row = 0, entry = size * (size_t)n; row < size; row++, entry++) {
      g->rhs[place_of(map, n) + row] = factor_at(g, !adjoint, entry, turn) * in[entry];
    }
  }
  /* The residual of each forward solve vouches for the factors. */
  OWNS_TRY(adjoint ? owns_sparse_lu_solve(g->system.lu, true, g->rhs, g->solution)
                   : owns_assembled_solve(context, &g->system.matrix, g->system.lu, g->rhs,
                                          g->solution));
  for (int n = 0; n < map->stations; n++) {
    const owns_complex turn = cexp(I * map->phase[n]);
    for (size_t row = 0, entry = size * (size_t)n; row < size; row++, entry++) {
      out[entry] = factor_at(g, adjoint, entry, turn) * g->solution[place_of(map, n) + row];
    }
  }
  context->cost.linear_solves += adjoint;
  return owns_progress(context, 0);
}

static owns_status forward(const owns_map *map, const owns_complex *forcing,
                           owns_complex *response) {
  return solve(map, false, forcing, response);
}

static owns_status adjoint(const owns_map *map, const owns_complex *response,
                           owns_complex *forcing) {
  return solve(map, true, response, forcing);
}

static void forcing_at(const owns_map *map, const owns_complex *forcing, int station,
                       owns_complex *f) {
  const assembled *g = map->state;
  const size_t size = map->march->system->size, start = size * (size_t)station;
  const owns_complex turn =
      cexp(I * map->phase[station]) / owns_station_share(&g->system.stations, station);
  for (size_t row = 0; row < size; row++) {
    f[row] = turn * g->scale[start + row] * forcing[start + row];
  }
}

owns_status owns_map_create_global(const owns_march *march, owns_window window, owns_map *map) {
  owns_context *context = march->context;
  const size_t size = march->system->size;
  assembled *g = NULL;
  OWNS_NEW(context, g, 1);
  OWNS_TRY(owns_global_create(march, &g->system));
  const owns_stations *laid = &g->system.stations;
  const int stations = laid->count;
  *map = (owns_map){.march = march,
                    .stations = stations,
                    .forcing_size = size * (size_t)stations,
                    .response_size = size * (size_t)stations,
                    .state = g,
                    .forward = forward,
                    .adjoint = adjoint,
                    .forcing_at = forcing_at};
  OWNS_NEW(context, map->x, stations);
  OWNS_NEW(context, map->phase, stations);
  OWNS_NEW(context, g->scale, map->forcing_size);
  OWNS_NEW(context, g->rhs, g->system.matrix.size);
  OWNS_NEW(context, g->solution, g->system.matrix.size);
  for (int n = 0; n < stations; n++) {
    map->x[n] = laid->along.y[owns_station_at(laid, n)];
    map->phase[n] = laid->carrier * (map->x[n] - map->x[0]);
  }
  for (int n = 0; n < stations; n++) {
    const double share = owns_station_share(laid, n) *
                         owns_hat_integral(stations, map->x, n, window.x_min, window.x_max) /
                         owns_hat_integral(stations, map->x, n, NAN, NAN);
    const double cell = laid->along.weight[owns_station_at(laid, n)];
    owns_forcing_scales(march, window, map->x[n], sqrt(share / cell), g->scale + size * (size_t)n);
  }
  return OWNS_OK;
}
