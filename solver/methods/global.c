/* The global solution, in which waves travel both ways. The inlet is a wave that comes in, not a
 * value that is held. */
#include "methods/global_system.h"
#include "methods/methods.h"

typedef struct {
  owns_global global;
  int shown; /* stations, from the start */
  owns_complex *solution, *q;
} solver;

static void add_source(const owns_march *march, const owns_stations *stations, owns_complex *rhs) {
  owns_system *system = march->system;
  for (int n = 0; n < stations->count; n++) {
    const int station = owns_station_at(stations, n);
    const double x = stations->along.y[station];
    const owns_complex turn = cexp(-I * stations->carrier * (x - march->start));
    owns_system_sample(system, x, 0, system->section.grid.points);
    owns_source_add(march->source, system, x, -owns_station_share(stations, n) * turn,
                    rhs + (size_t)station * system->size);
  }
}

static owns_status advance(owns_walk *walk) {
  solver *s = walk->state;
  const owns_stations *stations = &s->global.stations;
  const size_t size = walk->march->system->size;
  const int station = owns_station_at(stations, s->shown++);
  walk->x = stations->along.y[station];
  walk->phase = stations->carrier * (walk->x - walk->march->start);
  walk->arrived = s->shown == stations->count;
  walk->q = s->q;
  owns_scale(size, cexp(I * walk->phase), s->solution + (size_t)station * size, s->q);
  return OWNS_OK;
}

owns_status owns_start_global(owns_walk *walk) {
  const owns_march *march = walk->march;
  solver *s;
  owns_complex *rhs;
  OWNS_NEW(march->context, s, 1);
  OWNS_TRY(owns_global_create(march, &s->global));
  OWNS_NEW(march->context, rhs, s->global.matrix.size);
  OWNS_NEW(march->context, s->solution, s->global.matrix.size);
  OWNS_NEW(march->context, s->q, march->system->size);
  if (march->source.add) {
    add_source(march, &s->global.stations, rhs);
  }
  if (march->inlet) {
    owns_global_add_inlet(march, &s->global, rhs);
  }
  OWNS_TRY(owns_assembled_solve(march->context, &s->global.matrix, s->global.lu, rhs, s->solution));
  walk->state = s;
  walk->advance = advance;
  return advance(walk);
}
