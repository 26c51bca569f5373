#include "methods/global_system.h"

#include "methods/global_end.h"

/* Of a stencil in x, once the two end stations are set aside. */
enum { REACH = 2 };

/* No ordering gives a row fewer entries than this, and UMFPACK needs half as much again. */
static const double least_fill = 200, working_room = 1.5;
/* The two ends are dense, and add about so many full blocks to the factors. */
static const double end_blocks = 10;

typedef struct {
  const owns_march *march;
  const owns_global *global;
} assembler;

/* L e - A (d/dx + i carrier) e - C (d/dx + i carrier)^2 e, less the damping: the block that joins
 * the rows of one station to the unknowns of another. */
static void add_block(const assembler *from, int station, int other, owns_assembly *assembly) {
  const owns_system *system = from->march->system;
  const owns_stencil *stencil = &from->global->stations.along.even[station];
  const int size = (int)system->size, k = other - station + OWNS_REACH;
  const double a = from->global->stations.carrier, same = other == station;
  const owns_blend blend = {same, -stencil->d1[k] - same * I * a,
                            -stencil->d2[k] - 2 * I * a * stencil->d1[k] + same * a * a};
  owns_assembly_add_block(assembly, system->pencil, blend, station, other);
  for (int row = 0; row < size; row++) {
    owns_assembly_add(assembly, station * size + row, other * size + row,
                      owns_system_holds(system, (size_t)row) ? 0 : -stencil->damping[k]);
  }
}

static void add_dense(const owns_complex *block, int size, int station, owns_assembly *assembly) {
  for (int column = 0; column < size; column++) {
    for (int row = 0; row < size; row++) {
      owns_assembly_add(assembly, station * size + row, station * size + column, *block++);
    }
  }
}

static owns_status fill(void *user, owns_assembly *assembly) {
  const assembler *from = user;
  const int size = (int)from->march->system->size, count = from->global->stations.along.points;
  for (int station = 0; station < count; station++) {
    OWNS_TRY(owns_progress(from->march->context, 0));
    owns_stations_freeze(from->march, &from->global->stations, station);
    const bool closure = station < OWNS_CLOSURE_ROWS || station >= count - OWNS_CLOSURE_ROWS;
    const int reach = closure ? OWNS_REACH : REACH;
    for (int other = station - reach; other <= station + reach; other++) {
      if (other >= 0 && other < count) {
        add_block(from, station, other, assembly);
      }
    }
  }
  add_dense(from->global->penalty[0], size, 0, assembly);
  add_dense(from->global->penalty[1], size, count - 1, assembly);
  return OWNS_OK;
}

/* The flux that comes in, over the end's weight of quadrature. At just this strength the adjoint is
 * consistent too, so a source at the very end is felt in full. */
static owns_status close_ends(const owns_march *march, owns_global *global) {
  const owns_grid *along = &global->stations.along;
  owns_system *system = march->system;
  const size_t entries = system->size * system->size;
  const int last = along->points - 1;
  const double centre = march->route.leg->carrier;
  const double scale = fabs(centre) + last / (along->y[last] - along->y[0]);
  owns_complex **penalty = global->penalty;
  OWNS_NEW(march->context, penalty[0], entries);
  OWNS_NEW(march->context, penalty[1], entries);
  const bool alike = system->flow->parallel;
  owns_stations_freeze(march, &global->stations, 0);
  OWNS_TRY(owns_split_flux(system, centre, scale, penalty[0], alike ? penalty[1] : NULL));
  if (!alike) {
    owns_stations_freeze(march, &global->stations, last);
    OWNS_TRY(owns_split_flux(system, centre, scale, NULL, penalty[1]));
  }
  owns_scale(entries, -1 / along->weight[0], penalty[0], penalty[0]);
  owns_scale(entries, 1 / along->weight[last], penalty[1], penalty[1]);
  return OWNS_OK;
}

/* Dissects the inner stations, and leaves the two ends to the last. Returns the entries of the
 * factors. `order` may be NULL. */
static double order_unknowns(const owns_system *system, int stations, int *order) {
  const int size = (int)system->size;
  const double entries = owns_order_by_dissection(system->pencil, stations - 2, REACH, order);
  for (int k = 0; order && k < stations * size; k++) {
    const int inner = (stations - 2) * size;
    order[k] = k < inner ? order[k] + size : k < inner + size ? k - inner : k;
  }
  return entries + end_blocks * size * size;
}

static owns_status check_room(const owns_march *march, int stations) {
  owns_context *context = march->context;
  const double limit = (double)context->monitor.memory_limit, entry = sizeof(owns_complex);
  double bytes = least_fill * entry * stations * (double)march->system->size;
  if (bytes < limit) { /* the largest grids are spared even the count */
    bytes = entry * order_unknowns(march->system, stations, NULL);
  }
  bytes = working_room * bytes + (double)context->bytes;
  if (bytes > limit) {
    return OWNS_FAIL(
        context, OWNS_NO_MEMORY,
        "the global solution on %d by %d points needs about %.0f MB and the job may "
        "use %.0f MB; shorten the domain, give fewer x.steps or y.points, or use owns-r",
        stations, march->system->section.grid.points, bytes / 1e6, limit / 1e6);
  }
  return OWNS_OK;
}

owns_status owns_global_create(const owns_march *march, owns_global *global) {
  owns_context *context = march->context;
  owns_system_freeze(march->system, march->start, OWNS_SPREADING);
  OWNS_TRY(owns_stations_lay(march, &global->stations));
  const int stations = global->stations.along.points;
  OWNS_TRY(check_room(march, stations));
  OWNS_TRY(close_ends(march, global));
  const double size = (double)stations * (double)march->system->size;
  OWNS_TRY(owns_assemble(context, size, fill, &(assembler){march, global}, &global->matrix));
  int *order;
  OWNS_NEW(context, order, size);
  const double entries = order_unknowns(march->system, stations, order);
  OWNS_TRY(owns_sparse_lu_create(context, &global->matrix, true, &global->lu));
  OWNS_TRY(owns_sparse_lu_analyse(global->lu, order, entries));
  OWNS_TRY(owns_progress(context, 0));
  context->cost.kernel = "umfpack";
  return owns_sparse_lu_factor(global->lu);
}

void owns_global_add_inlet(const owns_march *march, const owns_global *global, owns_complex *rhs) {
  const size_t size = march->system->size;
  const owns_complex *penalty = global->penalty[global->stations.direction < 0];
  owns_complex *at_start = rhs + (size_t)owns_station_at(&global->stations, 0) * size;
  for (size_t column = 0; column < size; column++) {
    owns_add(size, march->inlet[column], penalty + column * size, at_start);
  }
}
