/* The global solution, in which waves travel both ways.
 *
 * The inlet is a wave that comes in, not a value that is held. In the sponge behind it the unknown
 * is what the solution adds to that wave, so whatever travels back leaves without reflection.
 */
#include "methods/global_system.h"
#include "methods/methods.h"

typedef struct {
  const owns_march *march;
  owns_global global;
  int shown; /* stations, from the start */
  owns_complex *rhs, *solution, *work;
} solver;

/* The unknown holds the incoming wave from the inlet on, and the wave's own residual counts from
 * there too: by half at the inlet itself, as in the trapezium rule. The two differ only where a
 * stencil reaches across. `n` and `m` count from the inlet. */
static void add_inlet(const solver *s, int n) {
  const owns_march *march = s->march;
  const owns_system *system = march->system;
  const int station = owns_global_station(&s->global, n);
  const double counted = n == 0 ? 0.5 : n > 0;
  owns_complex *rhs = s->rhs + (size_t)station * system->size;
  owns_global_freeze(march, &s->global, station);
  for (int m = n - OWNS_REACH; m <= n + OWNS_REACH; m++) {
    const int other = owns_global_station(&s->global, m);
    const double offset = s->global.along.y[other] - march->start;
    const owns_complex wave = ((m >= 0) - counted) *
                              cexp(I * (owns_march_inlet_wave(march) - s->global.carrier) * offset);
    double diagonal;
    owns_pencil_apply(system->pencil, owns_global_block(&s->global, station, other, &diagonal),
                      march->inlet, s->work);
    for (size_t row = 0; row < system->size; row++) {
      const double own = owns_system_holds(system, row) ? 0 : diagonal;
      rhs[row] += wave * (s->work[row] + own * march->inlet[row]);
    }
  }
}

static owns_status advance(owns_walk *walk) {
  solver *s = walk->state;
  const size_t size = s->march->system->size;
  const int station = owns_global_station(&s->global, s->shown++);
  walk->x = s->global.along.y[station];
  walk->phase = s->global.carrier * (walk->x - s->march->start);
  walk->arrived = s->shown == s->global.stations;
  walk->q = s->work;
  owns_scale(size, cexp(I * walk->phase), s->solution + (size_t)station * size, s->work);
  return OWNS_OK;
}

owns_status owns_start_global(owns_walk *walk) {
  const owns_march *march = walk->march;
  owns_system *system = march->system;
  solver *s;
  OWNS_NEW(march->context, s, 1);
  s->march = march;
  OWNS_TRY(owns_global_create(march, &s->global));
  const owns_grid *along = &s->global.along;
  OWNS_NEW(march->context, s->rhs, s->global.matrix.size);
  OWNS_NEW(march->context, s->solution, s->global.matrix.size);
  OWNS_NEW(march->context, s->work, system->size);
  for (int station = along->first; march->source.add && station <= along->last; station++) {
    const double x = along->y[station];
    owns_system_sample(system, x, 0, system->section.grid.points);
    owns_source_add(march->source, system, x, -cexp(-I * s->global.carrier * (x - march->start)),
                    s->rhs + (size_t)station * system->size);
  }
  for (int n = -OWNS_REACH; march->inlet && n <= OWNS_REACH; n++) {
    add_inlet(s, n);
  }
  OWNS_TRY(
      owns_assembled_solve(march->context, &s->global.matrix, s->global.lu, s->rhs, s->solution));
  walk->state = s;
  walk->advance = advance;
  return advance(walk);
}
