/* The global solution, in which waves travel both ways.
 *
 * The inlet is a wave that comes in, not a value that is held. In the sponge behind it the unknown
 * is what the solution adds to that wave, so whatever travels back leaves without reflection.
 */
#include "march/assembly.h"
#include "march/global_system.h"
#include "march/methods.h"
#include "operator/forcing.h"

#include <math.h>

typedef struct {
  owns_march *march;
  owns_global global;
  int inlet, direction; /* the station of x.start, and the way to x.end */
  owns_complex *rhs, *solution, *work;
} solver;

static double phase_at(const solver *s, int station) {
  return s->global.carrier * (s->global.along.y[station] - s->march->problem->x.start);
}

/* The unknown holds the incoming wave from the inlet on, and the wave's own residual counts from
 * there too: by half at the inlet itself, as in the trapezium rule. The two differ only where a
 * stencil reaches across. */
static void add_inlet(const solver *s, int station) {
  const owns_march *march = s->march;
  const owns_pencil *pencil = &march->system->pencil;
  const double counted = station == s->inlet ? 0.5 : s->direction * (station - s->inlet) > 0;
  const owns_complex alpha =
      isnan(creal(march->inlet_alpha)) ? march->legs[0].carrier : march->inlet_alpha;
  owns_complex *rhs = s->rhs + (ptrdiff_t)station * pencil->size;
  owns_global_freeze(march, &s->global, station);
  for (int other = station - OWNS_REACH; other <= station + OWNS_REACH; other++) {
    const double share = (s->direction * (other - s->inlet) >= 0) - counted;
    const double offset = s->global.along.y[other] - march->problem->x.start;
    const owns_complex wave = share * cexp(I * (alpha - s->global.carrier) * offset);
    double diagonal;
    owns_pencil_apply(pencil, owns_global_block(&s->global, station, other, &diagonal),
                      march->inlet, s->work);
    for (int row = 0; row < pencil->size; row++) {
      const double own = owns_pencil_is_boundary(pencil, row) ? 0 : diagonal;
      rhs[row] += wave * (s->work[row] + own * march->inlet[row]);
    }
  }
}

static owns_status record(const solver *s) {
  const owns_grid *along = &s->global.along;
  const int size = s->march->system->pencil.size;
  for (int k = 0; k <= along->last - along->first; k++) {
    const int station = s->inlet + s->direction * k;
    const owns_complex turn = cexp(I * phase_at(s, station));
    for (int row = 0; row < size; row++) {
      s->work[row] = turn * s->solution[(ptrdiff_t)station * size + row];
    }
    owns_global_freeze(s->march, &s->global, station);
    OWNS_TRY(owns_march_record(s->march, along->y[station], phase_at(s, station), NAN, s->work));
  }
  return OWNS_OK;
}

static owns_status run(owns_march *march) {
  const owns_pencil *pencil = &march->system->pencil;
  solver s = {.march = march, .direction = march->legs[0].dx > 0 ? 1 : -1};
  OWNS_TRY(owns_global_create(march, &s.global));
  const owns_grid *along = &s.global.along;
  s.inlet = s.direction > 0 ? along->first : along->last;
  OWNS_NEW(march->context, s.rhs, s.global.matrix.size);
  OWNS_NEW(march->context, s.solution, s.global.matrix.size);
  OWNS_NEW(march->context, s.work, pencil->size);
  for (int station = along->first; station <= along->last; station++) {
    owns_forcing_add(march->problem, pencil, along->y[station], -cexp(-I * phase_at(&s, station)),
                     s.rhs + (ptrdiff_t)station * pencil->size);
  }
  for (int k = -OWNS_REACH; march->inlet && k <= OWNS_REACH; k++) {
    add_inlet(&s, s.inlet + k);
  }
  OWNS_TRY(owns_assembled_solve(march->context, &s.global.matrix, s.global.lu, s.rhs, s.solution));
  return record(&s);
}

const owns_method_kind owns_method_global = {.name = "global", .run = run, .costly = true};
