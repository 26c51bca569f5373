#include "methods/global_stations.h"

enum { LEAST_STEPS = 8, CLOSING_STEPS = 12 };

/* Radians of the envelope in a step: a fourth-order difference then errs by 0.4^4 / 30 = 0.1%. */
static const double envelope_step = 0.4;
/* Steps are no longer than so many of the route's, which know of the flow and of any source. */
static const double most_steps = 4, most_forced_steps = 1.5;
/* Sound that runs against the waves of interest is weak, and may be this much less well resolved.
 * Those waves lie within this share of the carrier, and the longest is this much longer. */
static const double weak_sound = 2.5, wave_scatter = 0.25, longest_wave = 1.5;
/* Differences at an end are of second order, and send back a sawtooth. So steps there are this
 * share of the rest. They open over about so many steps, and close over CLOSING_STEPS. */
static const double end_step = 0.35, opening_steps = 6;
/* Wavelengths in which the flow is eased to a stop. */
static const double easing_waves = 2;
/* A sawtooth along x loses this much in each step. An instability's runs upstream and grows, so in
 * a free or separated layer the rate of loss is also at least this share of the shear. */
static const double sawtooth_loss = 0.05, sawtooth_growth = 0.5;

/* What the differences in x must carry. */
typedef struct {
  double carrier;
  double envelope;   /* the largest wavenumber of the envelope, over the waves that matter */
  double wavelength; /* the longest of those */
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
    const double scatter = fmax(leg[k].spread, wave_scatter * fabs(carrier));
    spread = fmax(spread, fabs(leg[k].carrier - carrier) + scatter);
  }
  if (system->flow->spec.type == OWNS_FLOW_UNIFORM && u < sound) {
    const double fastest = fmax(with, u > 0 ? omega / u : 0);
    return (waves){(fastest + against) / 2, (fastest - against) / 2,
                   omega > 0 ? 2 * OWNS_PI / with : length};
  }
  const double weak =
      u < sound ? fmax(fabs(against - carrier), fabs(with - carrier)) / weak_sound : 0;
  const double growth = isnan(creal(march->inlet_alpha)) ? 0 : fabs(cimag(march->inlet_alpha));
  const double strong = hypot(spread, growth);
  const double longest = fmax(with, fabs(carrier) / longest_wave);
  return (waves){carrier, fmax(weak, strong), fmin(2 * OWNS_PI / longest, length)};
}

/* By how many whole steps the first n fall short. */
static double shortfall(const owns_march *march, double n) {
  return march->steps_given ? 0 : (1 - end_step) * opening_steps * tanh(n / opening_steps);
}

/* The same for this share of the closing steps. */
static double closing(double share) {
  return (1 - end_step) * CLOSING_STEPS / 2 * (share - sin(OWNS_PI * share) / OWNS_PI);
}

static int steps_of(const owns_march *march, waves carried) {
  if (march->steps_given) {
    return (int)fmax(owns_route_steps(&march->route), LEAST_STEPS);
  }
  double dx = envelope_step * march->coarseness / carried.envelope;
  for (int k = 0; k < march->route.count; k++) {
    dx = fmin(dx, (march->forced ? most_forced_steps : most_steps) * fabs(march->route.leg[k].dx));
  }
  const double steps = ceil(owns_march_length(march) / dx + shortfall(march, INFINITY));
  return (int)fmin(fmax(steps, LEAST_STEPS), OWNS_MAX_STEPS);
}

/* The flow goes on by half of it. Upstream a layer would thin to less than the grid resolves. */
static double easing_of(const owns_march *march, waves carried) {
  const owns_flow *flow = march->system->flow;
  if (flow->parallel || owns_march_direction(march) < 0) {
    return 0;
  }
  return fmin(easing_waves * carried.wavelength, 2 * fmax(flow->x_max - march->end, 0));
}

/* The x of a station's flow. Past the end, its rate falls to nothing as a raised cosine. */
static double flow_at(const owns_march *march, const owns_stations *stations, int station) {
  const double x = stations->along.y[station], easing = stations->easing;
  const double past = stations->direction * (x - march->end);
  if (past <= 0) {
    return x;
  }
  return march->end +
         (past < easing ? past + easing / OWNS_PI * sin(OWNS_PI * past / easing) : easing) / 2;
}

/* The steepest shear, less what an attached layer may have: twice its wall's. */
static double free_shear(const owns_system *system) {
  double shear = 0;
  for (int i = 0; i < system->section.grid.points; i++) {
    shear = fmax(shear, fabs(system->mean[i].u.dy));
  }
  const bool wall = system->flow->family == OWNS_WALL_LAYER;
  return shear - (wall ? 2 * fmax(system->mean->u.dy, 0) : 0);
}

/* A plain fourth difference, left out where it would not fit: a closure of lower order would turn
 * some of the inlet's wave into sound. */
static void damp(const owns_march *march, waves carried, owns_stations *stations) {
  static const double fourth[OWNS_STENCIL] = {0, 1. / 16, -4. / 16, 6. / 16, -4. / 16, 1. / 16, 0};
  const owns_system *system = march->system;
  const owns_grid *along = &stations->along;
  /* A swept wave's energy goes with the flow, however slowly its crests move along x. */
  const bool swept = system->flow->has_w && system->physics.beta != 0;
  const double speed = fmax(creal(system->physics.omega) * carried.wavelength / (2 * OWNS_PI),
                            swept || carried.wavelength >= owns_march_length(march) ? 1 : 0);
  for (int n = 2; n < along->points - 2; n++) {
    owns_system_sample(march->system, flow_at(march, stations, n), 0, system->section.grid.points);
    const double rate =
        fmax(sawtooth_loss * speed / along->weight[n], sawtooth_growth * free_shear(system));
    for (int k = 0; k < OWNS_STENCIL; k++) {
      along->even[n].damping[k] = rate * fourth[k];
    }
  }
}

/* The ends' penalties hold only the waves of first-order equations. Viscosity needs a condition
 * too, once a step's Reynolds number is small: that the envelope has no slope. */
static void close_viscous_flux(owns_grid *along) {
  for (int outward = -1; outward <= 1; outward += 2) {
    const int end = outward < 0 ? 0 : along->points - 1;
    for (int k = 0; k < OWNS_STENCIL; k++) {
      along->even[end].d2[k] -= outward * along->even[end].d1[k] / along->weight[end];
    }
  }
}

owns_status owns_stations_lay(const owns_march *march, owns_stations *stations) {
  const waves carried = waves_of(march);
  const int steps = steps_of(march, carried), direction = owns_march_direction(march);
  const double dx = owns_march_length(march) / (steps - shortfall(march, steps));
  const double easing = easing_of(march, carried);
  const int beyond = (int)fmin(fmax(ceil(easing / dx + closing(1)), CLOSING_STEPS), OWNS_MAX_STEPS);
  const int points = steps + 1 + beyond, first = direction > 0 ? 0 : beyond;
  *stations = (owns_stations){.along = {.first = first, .last = first + steps},
                              .count = steps + 1,
                              .direction = direction,
                              .carrier = carried.carrier,
                              .easing = easing};
  double *x;
  OWNS_NEW(march->context, x, points);
  for (int n = 0; n < steps; n++) {
    x[owns_station_at(stations, n)] = march->start + direction * dx * (n - shortfall(march, n));
  }
  for (int n = 0; n <= beyond; n++) {
    const double lost = closing(fmax(1 - (double)(beyond - n) / CLOSING_STEPS, 0));
    x[owns_station_at(stations, steps + n)] = march->end + direction * dx * (n - lost);
  }
  OWNS_TRY(owns_grid_create(march->context, false, points, x, &stations->along));
  stations->along.first = first;
  stations->along.last = first + steps;
  damp(march, carried, stations);
  close_viscous_flux(&stations->along);
  return OWNS_OK;
}

void owns_stations_freeze(const owns_march *march, const owns_stations *stations, int station) {
  owns_system_freeze(march->system, flow_at(march, stations, station), OWNS_SPREADING);
}
