#include "march/global_system.h"

#include "march/assembly.h"
#include "march/dissection.h"
#include "plan/scales.h"

#include <math.h>

enum { SPONGE_STATIONS = 20, LEAST_STEPS = 8, REACH = 2 };

/* What the differences in x must carry. */
typedef struct {
  double carrier;
  double envelope;   /* the largest wavenumber of the envelope, over the waves that matter */
  double wavelength; /* the longest that the sponges are to absorb */
} waves;

static waves waves_of(const owns_march *march) {
  const owns_system *system = march->system;
  const owns_problem *problem = march->problem;
  const owns_mean_point *far = &system->mean[system->grid.points - 1];
  const double omega = problem->wave.omega, length = fabs(problem->x.end - problem->x.start);
  const double sound = sqrt(far->T.value) / system->physics.mach, u = far->u.value;
  const double with = omega / (sound + u), against = -omega / fmax(fabs(sound - u), sound / 3);
  double carrier = 0, spread = 0;
  for (int k = 0; k < march->leg_count; k++) {
    carrier += march->legs[k].carrier * fabs(march->legs[k].dx) * march->legs[k].steps / length;
  }
  for (int k = 0; k < march->leg_count; k++) {
    spread = fmax(spread, fabs(march->legs[k].carrier - carrier));
  }
  if (problem->flow.type == OWNS_FLOW_UNIFORM && u < sound) {
    const double fastest = fmax(with, u > 0 ? omega / u : 0);
    return (waves){(fastest + against) / 2, (fastest - against) / 2,
                   omega > 0 ? 2 * OWNS_PI / with : length};
  }
  /* Sound that runs against the waves of interest is weak, and need only be recognisable. */
  const double weak = u < sound ? fmax(fabs(against - carrier), fabs(with - carrier)) / 2.5 : 0;
  const double growth = isnan(creal(march->inlet_alpha)) ? 0 : fabs(cimag(march->inlet_alpha));
  const double strong = hypot(spread + 0.25 * fabs(carrier), growth);
  const double longest = fmax(with, fabs(carrier) / 1.5);
  return (waves){carrier, fmax(weak, strong), fmin(2 * OWNS_PI / longest, length)};
}

/* A fourth-order difference errs in wavenumber by (k dx)^4 / 30. */
static int steps_of(const owns_march *march, waves carried) {
  const owns_problem *problem = march->problem;
  if (problem->x.steps > 0) {
    return march->steps > LEAST_STEPS ? march->steps : LEAST_STEPS;
  }
  double dx = 0.4 * march->coarseness / carried.envelope;
  for (int k = 0; k < march->leg_count; k++) {
    dx = fmin(dx, (owns_is_forced(problem) ? 1.5 : 4) * fabs(march->legs[k].dx));
  }
  const double steps = ceil(fabs(problem->x.end - problem->x.start) / dx);
  return (int)fmin(fmax(steps, LEAST_STEPS), OWNS_MAX_STEPS);
}

/* Steps in a sponge lengthen smoothly, by as much as its depth needs. */
static double sponge_depth(int station, double dx, double depth) {
  const double share = (double)station / SPONGE_STATIONS, even = SPONGE_STATIONS * dx;
  return station * dx + fmax(depth - even, 0) * share * share * share;
}

static owns_status lay_stations(const owns_march *march, owns_global *global) {
  const owns_problem *problem = march->problem;
  const waves carried = waves_of(march);
  const int steps = steps_of(march, carried), count = steps + 1 + 2 * SPONGE_STATIONS;
  const double low = fmin(problem->x.start, problem->x.end);
  const double high = fmax(problem->x.start, problem->x.end), dx = (high - low) / steps;
  double *x, *rate;
  OWNS_NEW(march->context, x, count);
  OWNS_NEW(march->context, rate, count);
  for (int k = 0; k < steps; k++) {
    x[SPONGE_STATIONS + k] = low + k * dx;
  }
  for (int k = 0; k <= SPONGE_STATIONS; k++) {
    x[SPONGE_STATIONS - k] = low - sponge_depth(k, dx, 2 * carried.wavelength);
    x[SPONGE_STATIONS + steps + k] = high + sponge_depth(k, dx, 2 * carried.wavelength);
  }
  owns_grid *along = &global->along;
  OWNS_TRY(owns_grid_create(march->context, OWNS_GEOMETRY_FREE, count, x, along));
  along->first = SPONGE_STATIONS;
  along->last = SPONGE_STATIONS + steps;
  global->carrier = carried.carrier;
  /* A cubic sponge that takes e^-7 off the longest wave each way. */
  const bool free_shear = problem->flow.type != OWNS_FLOW_UNIFORM &&
                          march->system->flow->geometry != OWNS_GEOMETRY_WALL;
  const double depth = low - x[0], length = fabs(high - low);
  /* A swept wave's energy goes with the flow, however slowly its crests move along x. */
  const bool swept = march->system->flow->has_w && march->system->physics.beta != 0;
  const double speed = fmax(problem->wave.omega * carried.wavelength / (2 * OWNS_PI),
                            swept || carried.wavelength >= length ? 1 : 0);
  for (int k = 0; k < count; k++) {
    const double share = fmax(fmax(low - x[k], x[k] - high), 0) / depth;
    along->sigma[k] = 28 * speed / depth * share * share * share;
    /* A shear layer would amplify what returns through a gentle start, until the domain rang. */
    const double behind = fmin(fmax(low - x[k], 0) / (0.2 * carried.wavelength), 1);
    along->sigma[k] += free_shear ? 2 * problem->wave.omega * behind * behind : 0;
    rate[k] = (0.05 + share) * speed / dx;
  }
  owns_grid_damp(along, rate);
  return OWNS_OK;
}

void owns_global_freeze(const owns_march *march, const owns_global *global, int station) {
  const owns_grid *along = &global->along;
  /* Upstream the layer would thin to less than the grid resolves. */
  const double x = along->y[station > along->first ? station : along->first];
  if (!march->system->flow->parallel && march->system->x != x) {
    owns_system_freeze(march->system, x, OWNS_SPREADING);
  }
}

/* L e - A (d/dx + i carrier) e - C (d/dx + i carrier)^2 e. */
owns_blend owns_global_block(const owns_global *global, int station, int other, double *diagonal) {
  const owns_stencil *stencil = &global->along.even[station];
  const int k = other - station + OWNS_REACH;
  const double a = global->carrier, same = other == station;
  *diagonal = -stencil->damping[k] - same * global->along.sigma[station];
  return (owns_blend){same, -stencil->d1[k] - same * I * a,
                      -stencil->d2[k] - 2 * I * a * stencil->d1[k] + same * a * a};
}

typedef struct {
  const owns_march *march;
  const owns_global *global;
} source;

static void add_station(const source *from, int station, owns_assembly *assembly) {
  const owns_pencil *pencil = &from->march->system->pencil;
  const int size = pencil->size, count = from->global->along.points;
  if (station == 0 || station == count - 1) {
    for (int row = station * size; row < (station + 1) * size; row++) {
      owns_assembly_add(assembly, row, row, 1);
    }
    return;
  }
  owns_global_freeze(from->march, from->global, station);
  /* The end stations are zero, so nothing need refer to them. */
  for (int other = station - REACH; other <= station + REACH; other++) {
    if (other > 0 && other < count - 1) {
      double diagonal;
      const owns_blend blend = owns_global_block(from->global, station, other, &diagonal);
      owns_assembly_add_block(assembly, pencil, blend, station, other);
      for (int row = 0; row < size; row++) {
        owns_assembly_add(assembly, station * size + row, other * size + row,
                          owns_pencil_is_boundary(pencil, row) ? 0 : diagonal);
      }
    }
  }
}

static owns_status fill(void *user, owns_assembly *assembly) {
  const source *from = user;
  for (int station = 0; station < from->global->along.points; station++) {
    OWNS_TRY(owns_progress(from->march->context, 0));
    add_station(from, station, assembly);
  }
  return OWNS_OK;
}

static owns_status check_room(const owns_march *march, int stations) {
  owns_context *context = march->context;
  const owns_pencil *pencil = &march->system->pencil;
  const double limit = (double)context->monitor.memory_limit, entry = sizeof(owns_complex);
  /* No ordering gives a row fewer than some hundreds of entries, which spares the largest grids
   * even the count. */
  double bytes = 200 * entry * stations * pencil->size;
  if (bytes < limit) {
    bytes = entry * owns_dissect(pencil, stations, REACH, NULL);
  }
  bytes = 1.5 * bytes + (double)context->bytes;
  if (bytes > limit) {
    return OWNS_FAIL(
        context, OWNS_NO_MEMORY,
        "the global solution on %d by %d points needs about %.0f MB and the job may "
        "use %.0f MB; shorten the domain, give fewer x.steps or y.points, or use owns-r",
        stations, pencil->grid->points, bytes / 1e6, limit / 1e6);
  }
  return OWNS_OK;
}

owns_status owns_global_create(const owns_march *march, owns_global *global) {
  owns_context *context = march->context;
  const owns_pencil *pencil = &march->system->pencil;
  owns_system_freeze(march->system, march->problem->x.start, OWNS_SPREADING);
  OWNS_TRY(lay_stations(march, global));
  OWNS_TRY(check_room(march, global->along.points));
  const double size = (double)global->along.points * pencil->size;
  int *order;
  OWNS_NEW(context, order, size);
  const double entries = owns_dissect(pencil, global->along.points, REACH, order);
  OWNS_TRY(owns_assemble(context, size, fill, &(source){march, global}, &global->matrix));
  OWNS_TRY(owns_sparse_lu_create(context, &global->matrix, true, &global->lu));
  OWNS_TRY(owns_sparse_lu_analyse(global->lu, order));
  owns_sparse_lu_expect(global->lu, entries);
  OWNS_TRY(owns_progress(context, 0));
  context->cost.kernel = "umfpack";
  return owns_sparse_lu_factor(global->lu);
}
