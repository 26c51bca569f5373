/* The two-way equations as a linear map: one factorisation, and a solve for each product. The
 * forcing's coordinates are its envelope at the stations. */
#include "march/assembly.h"
#include "march/global_system.h"
#include "resolvent/energy.h"
#include "resolvent/map.h"

#include <math.h>

typedef struct {
  owns_global system;
  double *scale;                /* [stations][size] */
  owns_complex *rhs, *solution; /* [system.matrix.size] */
} two_way;

/* Where the unknowns of a station start; the matrix's stations ascend in x. */
static size_t place_of(const owns_map *map, int station) {
  const owns_grid *along = &((const two_way *)map->state)->system.along;
  const int index = map->x[1] > map->x[0] ? along->first + station : along->last - station;
  return (size_t)index * (size_t)map->march->system->pencil.size;
}

/* Takes a forcing to the matrix's right-hand side, or a solution to a response; the adjoint goes
 * through the same factors the other way. */
static owns_complex factor_at(const two_way *g, bool forcing, size_t entry, owns_complex turn) {
  return forcing ? -g->scale[entry] : turn;
}

static owns_status solve(const owns_map *map, bool adjoint, const owns_complex *in,
                         owns_complex *out) {
  const two_way *g = map->state;
  owns_context *context = map->march->context;
  const size_t size = (size_t)map->march->system->pencil.size;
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
  const two_way *g = map->state;
  const size_t size = (size_t)map->march->system->pencil.size, start = size * (size_t)station;
  /* An end station stands for half a cell. */
  const double ends = station == 0 || station == map->stations - 1 ? 2 : 1;
  const owns_complex turn = ends * cexp(I * map->phase[station]);
  for (size_t row = 0; row < size; row++) {
    f[row] = turn * g->scale[start + row] * forcing[start + row];
  }
}

static void scale_station(const owns_map *map, int station, double *scale) {
  const owns_window window = map->march->problem->resolvent.forcing;
  const double length =
      owns_hat_integral(map->stations, map->x, station, window.x_min, window.x_max);
  const double factor = sqrt(length) / fabs(map->x[1] - map->x[0]);
  owns_forcing_scales(map->march->system, window, map->x[station], scale);
  for (int row = 0; row < map->march->system->pencil.size; row++) {
    scale[row] *= factor;
  }
}

owns_status owns_map_create_global(owns_march *march, owns_map *map) {
  owns_context *context = march->context;
  const size_t size = (size_t)march->system->pencil.size;
  two_way *g = NULL;
  OWNS_NEW(context, g, 1);
  OWNS_TRY(owns_global_create(march, &g->system));
  const owns_grid *along = &g->system.along;
  const int stations = along->last - along->first + 1;
  *map = (owns_map){.march = march,
                    .stations = stations,
                    .forcing_size = size * (size_t)stations,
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
    map->x[n] = along->y[march->legs[0].dx > 0 ? along->first + n : along->last - n];
    map->phase[n] = g->system.carrier * (map->x[n] - map->x[0]);
  }
  for (int n = 0; n < stations; n++) {
    scale_station(map, n, g->scale + size * (size_t)n);
  }
  return OWNS_OK;
}
