#include "methods/global_system.h"

enum { SPONGE_STATIONS = 20, LEAST_STEPS = 8, REACH = 2 };

/* Radians of the envelope in a step: a fourth-order difference then errs by 0.4^4 / 30 = 0.1%. */
static const double envelope_step = 0.4;
/* Steps are no longer than so many of the route's, which know of the flow and of any source. */
static const double most_steps = 4, most_forced_steps = 1.5;
/* Sound that runs against the waves of interest is weak, and may be this much less well resolved.
 * Those waves lie within this share of the carrier, and the longest is this much longer. */
static const double weak_sound = 2.5, wave_scatter = 0.25, longest_wave = 1.5;
/* A cubic sponge of this strength takes e^-7 off the longest wave each way. */
static const double sponge_strength = 28;
/* A free layer would amplify what returns through so gentle a start, until the domain rang. Behind
 * the inlet it is damped at twice its frequency, within this share of a wavelength. */
static const double abrupt_start = 0.2;
/* Sawtooth waves along x lose this much in each step of the domain, and all of it in a sponge. */
static const double sawtooth_loss = 0.05;
/* No ordering gives a row fewer entries than this, and UMFPACK needs half as much again. */
static const double least_fill = 200, working_room = 1.5;

/* What the differences in x must carry. */
typedef struct {
  double carrier;
  double envelope;   /* the largest wavenumber of the envelope, over the waves that matter */
  double wavelength; /* the longest that the sponges are to absorb */
} waves;

static waves waves_of(const owns_march *march) {
  const owns_system *system = march->system;
  const owns_mean_point *far = &system->mean[system->section.grid.points - 1];
  const double omega = creal(march->system->physics.omega), length = owns_march_length(march);
  const double sound = sqrt(far->T.value) / system->physics.mach, u = far->u.value;
  const double with = omega / (sound + u), against = -omega / fmax(fabs(sound - u), sound / 3);
  const owns_leg *leg = march->route.leg;
  double carrier = 0, spread = 0;
  for (int k = 0; k < march->route.count; k++) {
    carrier += leg[k].carrier * fabs(leg[k].dx) * leg[k].steps / length;
  }
  for (int k = 0; k < march->route.count; k++) {
    spread = fmax(spread, fabs(leg[k].carrier - carrier));
  }
  if (system->flow->spec.type == OWNS_FLOW_UNIFORM && u < sound) {
    const double fastest = fmax(with, u > 0 ? omega / u : 0);
    return (waves){(fastest + against) / 2, (fastest - against) / 2,
                   omega > 0 ? 2 * OWNS_PI / with : length};
  }
  const double weak =
      u < sound ? fmax(fabs(against - carrier), fabs(with - carrier)) / weak_sound : 0;
  const double growth = isnan(creal(march->inlet_alpha)) ? 0 : fabs(cimag(march->inlet_alpha));
  const double strong = hypot(spread + wave_scatter * fabs(carrier), growth);
  const double longest = fmax(with, fabs(carrier) / longest_wave);
  return (waves){carrier, fmax(weak, strong), fmin(2 * OWNS_PI / longest, length)};
}

static int steps_of(const owns_march *march, waves carried) {
  if (march->steps_given) {
    return (int)fmax(owns_route_steps(&march->route), LEAST_STEPS);
  }
  double dx = envelope_step * march->coarseness / carried.envelope;
  for (int k = 0; k < march->route.count; k++) {
    dx = fmin(dx, (march->forced ? most_forced_steps : most_steps) * fabs(march->route.leg[k].dx));
  }
  const double steps = ceil(owns_march_length(march) / dx);
  return (int)fmin(fmax(steps, LEAST_STEPS), OWNS_MAX_STEPS);
}

/* Steps in a sponge lengthen smoothly, by as much as its depth needs. */
static double sponge_depth(int station, double dx, double depth) {
  const double share = (double)station / SPONGE_STATIONS, even = SPONGE_STATIONS * dx;
  return station * dx + fmax(depth - even, 0) * share * share * share;
}

static owns_status lay_stations(const owns_march *march, owns_global *global) {
  const waves carried = waves_of(march);
  const int steps = steps_of(march, carried), count = steps + 1 + 2 * SPONGE_STATIONS;
  const double low = fmin(march->start, march->end);
  const double high = fmax(march->start, march->end), dx = (high - low) / steps;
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
  OWNS_TRY(owns_grid_create(march->context, false, count, x, along));
  along->first = SPONGE_STATIONS;
  along->last = SPONGE_STATIONS + steps;
  global->carrier = carried.carrier;
  global->stations = steps + 1;
  global->direction = owns_march_direction(march);
  const owns_flow *flow = march->system->flow;
  const double omega = creal(march->system->physics.omega);
  const bool free_shear = flow->spec.type != OWNS_FLOW_UNIFORM && flow->family != OWNS_WALL_LAYER;
  const double depth = low - x[0];
  /* A swept wave's energy goes with the flow, however slowly its crests move along x. */
  const bool swept = flow->has_w && march->system->physics.beta != 0;
  const double speed = fmax(omega * carried.wavelength / (2 * OWNS_PI),
                            swept || carried.wavelength >= high - low ? 1 : 0);
  for (int k = 0; k < count; k++) {
    const double share = fmax(fmax(low - x[k], x[k] - high), 0) / depth;
    along->sigma[k] = sponge_strength * speed / depth * share * share * share;
    const double behind = fmin(fmax(low - x[k], 0) / (abrupt_start * carried.wavelength), 1);
    along->sigma[k] += free_shear ? 2 * omega * behind * behind : 0;
    rate[k] = (sawtooth_loss + share) * speed / dx;
  }
  owns_grid_damp(along, rate);
  return OWNS_OK;
}

void owns_global_freeze(const owns_march *march, const owns_global *global, int station) {
  const owns_grid *along = &global->along;
  /* Upstream the layer would thin to less than the grid resolves. */
  owns_system_freeze(march->system, fmax(along->y[station], along->y[along->first]),
                     OWNS_SPREADING);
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
} assembler;

static void add_station(const assembler *from, int station, owns_assembly *assembly) {
  const owns_system *system = from->march->system;
  const int size = (int)system->size, count = from->global->along.points;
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
      owns_assembly_add_block(assembly, system->pencil, blend, station, other);
      for (int row = 0; row < size; row++) {
        owns_assembly_add(assembly, station * size + row, other * size + row,
                          owns_system_holds(system, (size_t)row) ? 0 : diagonal);
      }
    }
  }
}

static owns_status fill(void *user, owns_assembly *assembly) {
  const assembler *from = user;
  for (int station = 0; station < from->global->along.points; station++) {
    OWNS_TRY(owns_progress(from->march->context, 0));
    add_station(from, station, assembly);
  }
  return OWNS_OK;
}

static owns_status check_room(const owns_march *march, int stations) {
  owns_context *context = march->context;
  const owns_pencil *pencil = march->system->pencil;
  const double limit = (double)context->monitor.memory_limit, entry = sizeof(owns_complex);
  double bytes = least_fill * entry * stations * (double)march->system->size;
  if (bytes < limit) { /* the largest grids are spared even the count */
    bytes = entry * owns_order_by_dissection(pencil, stations, REACH, NULL);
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
  const owns_pencil *pencil = march->system->pencil;
  owns_system_freeze(march->system, march->start, OWNS_SPREADING);
  OWNS_TRY(lay_stations(march, global));
  OWNS_TRY(check_room(march, global->along.points));
  const double size = (double)global->along.points * (double)march->system->size;
  int *order;
  OWNS_NEW(context, order, size);
  const double entries = owns_order_by_dissection(pencil, global->along.points, REACH, order);
  OWNS_TRY(owns_assemble(context, size, fill, &(assembler){march, global}, &global->matrix));
  OWNS_TRY(owns_sparse_lu_create(context, &global->matrix, true, &global->lu));
  OWNS_TRY(owns_sparse_lu_analyse(global->lu, order, entries));
  OWNS_TRY(owns_progress(context, 0));
  context->cost.kernel = "umfpack";
  return owns_sparse_lu_factor(global->lu);
}
