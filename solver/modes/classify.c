#include "modes/modes.h"

#include "equations/observe.h"

/* Shares of a mode's energy that make it the grid's or the sponge's. */
static const double sawtooth_share = 0.1, sponge_share = 0.7;
/* Of the steepest shear: where the layer is. A wall's wave has the first share of its energy there
 * at the least, a mode of the layer the second, and a Kelvin-Helmholtz wave the third, unless it
 * grows by the last share of its wavenumber. */
static const double least_shear = 0.02;
static const double wall_wave_share = 0.03, layer_share = 0.1, kelvin_share = 0.3, growing = 0.02;
/* Far from the layer is beyond this share of the way to the sponge, or the rest of it and so many
 * thicknesses. What a discrete mode may have there: if it grows, is of the layer, or neither. */
static const double far_share = 0.7, far_thicknesses = 3;
static const double growing_reach = 0.7, layer_reach = 0.4, other_reach = 0.2;
/* Im alpha over the pitch: no wave decays faster, or grows faster at a wall or in a free layer. */
static const double most_decay = 0.5, most_wall_growth = 0.5, most_free_growth = 3;
/* An instability wave is held together by its pressure. Bare vorticity and entropy have less than
 * this at a wall or in a free layer, and decay for their lack of it: their demerit is higher. */
static const double least_wall_pressure = 0.003, least_free_pressure = 0.02, most_demerit = 5;
/* The demerit of reaching far out, if it grows, when sound is natural to it; and if not. */
static const double radiating_demerit = 0.1, reaching_demerit = 2;
/* Over the stream's speed: a fast mode, clear of whatever the stream carries. */
static const double fast = 1.02;
/* A wave is a crossflow wave once the crossflow is this share of the mean velocity along its
 * wavevector. A Tollmien-Schlichting wave at 60 degrees to a 5% crossflow has 0.09. */
static const double crossflow_share = 0.2;
/* Half circles of trapped sound. The second mode appears as the duct nears a quarter of a
 * wavelength across, and the third at three quarters. */
static const double second_mode = 0.35, higher_mode = 1.2;
/* A peak must be this much louder to count, so that rounding cannot choose between mirror images;
 * and a u below this share of the other variables is rounding. */
static const double louder = 1.01, rounding = 1e-6;

/* Shares of the mode's energy, and ratios of its peaks. */
typedef struct {
  double sawtooth; /* in the grid's shortest wave */
  double sponge;   /* in the sponges */
  double sheared;  /* where the mean flow has shear */
  double outside;  /* the peak far from the layer over the peak within it */
  double pressure; /* the peak of p over that of rho U |velocity| */
} traits;

/* Per unit volume at a point: a mode's energy, its kinetic part, and that of its shortest wave. */
typedef struct {
  double all, kinetic, sawtooth;
} energies;

static energies energies_at(const owns_system *system, const owns_complex *q, int i) {
  const int stride = owns_pencil_stride(system->pencil);
  energies sum = {0};
  for (owns_variable variable = OWNS_RHO; variable < OWNS_P; variable++) {
    const int row = owns_pencil_row(system->pencil, i, variable);
    if (row >= 0) {
      const double density = owns_energy_density(system, (size_t)row);
      const owns_complex beside = q[row - stride] + q[row + stride];
      sum.all += density * owns_abs2(q[row]);
      sum.kinetic += owns_is_velocity(variable) ? density * owns_abs2(q[row]) : 0;
      sum.sawtooth += density * owns_abs2((beside - 2 * q[row]) / 4);
    }
  }
  return sum;
}

static double squared_shear(const owns_mean_point *mean) {
  return mean->u.dy * mean->u.dy + mean->w.dy * mean->w.dy;
}

static double steepest_shear(const owns_system *system) {
  double shear = 0;
  for (int i = 0; i < system->section.grid.points; i++) {
    shear = owns_larger(squared_shear(&system->mean[i]), shear);
  }
  return sqrt(shear);
}

static traits measure(const owns_system *system, const owns_complex *q) {
  const owns_grid *grid = &system->section.grid;
  double low, high;
  system->flow->kind->layer(system->flow, system->x, &low, &high);
  const double centre =
      system->section.frame.below == OWNS_BOUNDARY_OPEN ? (low + high) / 2 : system->flow->wall;
  const double shear = steepest_shear(system), half = high - centre;
  double total = 0, counted = 0, within = 0, pressure = 0, speed = 0;
  traits found = {0};
  for (int i = 1; i < grid->points - 1; i++) {
    const energies here = energies_at(system, q, i);
    const double energy = here.all, share = energy * system->section.metric[i].volume;
    const double distance = fabs(grid->y[i] - centre);
    const bool in_sponge = i < grid->first || i > grid->last;
    const double room = fabs(grid->y[grid->y[i] < centre ? grid->first : grid->last] - centre);
    total += share;
    counted += energy;
    found.sawtooth += here.sawtooth;
    found.sponge += in_sponge ? share : 0;
    const bool in_shear = sqrt(squared_shear(&system->mean[i])) > least_shear * shear;
    found.sheared += in_shear ? share : 0;
    if (distance <= half) {
      within = fmax(within, energy);
      pressure = fmax(pressure, owns_abs2(owns_value_at(system, q, i, OWNS_P)));
      speed = fmax(speed, here.kinetic);
    } else if (distance > fmin(far_share * room, (1 - far_share) * room + far_thicknesses * half)) {
      found.outside = fmax(found.outside, energy);
    }
  }
  return (traits){found.sawtooth / counted, found.sponge / total, found.sheared / total,
                  sqrt(found.outside / within), sqrt(pressure / speed)};
}

/* Mack's higher modes are sound trapped between the wall and the relative sonic line. */
static const char *wall_wave(const owns_system *system, owns_complex alpha) {
  const double beta = system->physics.beta, mach = system->physics.mach, re = creal(alpha);
  double phase = 0;
  for (int i = 0; i <= system->section.grid.last; i++) {
    const owns_mean_point *mean = &system->mean[i];
    const double relative =
        creal(system->physics.omega) - re * mean->u.value - beta * mean->w.value;
    const double ky2 = pow(relative * mach, 2) / mean->T.value - re * re - beta * beta;
    if (ky2 <= 0) {
      break;
    }
    phase += sqrt(ky2) * system->section.grid.weight[i];
  }
  if (phase > second_mode * OWNS_PI) {
    return phase > higher_mode * OWNS_PI ? "higher-mack-mode" : "second-mack-mode";
  }
  return mach < 1 ? "tollmien-schlichting" : "first-mack-mode";
}

static owns_mode_class name_wave(const owns_system *system, owns_complex alpha,
                                 const owns_doppler *wave, const traits *mode) {
  const bool wall = system->flow->family == OWNS_WALL_LAYER;
  const double steepness = cimag(alpha) / wave->pitch;
  const bool grows = steepness < 0;
  if (!wave->rides || steepness > most_decay ||
      steepness < -(wall ? most_wall_growth : most_free_growth)) {
    return (owns_mode_class){OWNS_MODE_DISCRETE, "discrete",
                             wave->rides && !grows ? steepness / mode->pressure : INFINITY};
  }
  if (wall && mode->sheared < wall_wave_share && !grows) {
    return (owns_mode_class){OWNS_MODE_CONTINUOUS, "continuous", INFINITY};
  }
  const double demerit =
      (grows ? steepness : steepness / mode->pressure) +
      (grows ? radiating_demerit : reaching_demerit) * mode->outside * mode->outside;
  const bool crossflow = wave->crossflow > crossflow_share;
  if (wall && !grows && wave->lead > fast && !crossflow) {
    return (owns_mode_class){OWNS_MODE_WAVE, "fast-mode", fmin(demerit, most_demerit)};
  }
  if (!grows && (demerit > most_demerit ||
                 mode->pressure < (wall ? least_wall_pressure : least_free_pressure))) {
    return (owns_mode_class){OWNS_MODE_DISCRETE, "vortical", demerit};
  }
  if (wall) {
    return (owns_mode_class){OWNS_MODE_WAVE, crossflow ? "crossflow" : wall_wave(system, alpha),
                             demerit};
  }
  return mode->sheared > kelvin_share || steepness < -growing
             ? (owns_mode_class){OWNS_MODE_WAVE, "kelvin-helmholtz", demerit}
             : (owns_mode_class){OWNS_MODE_DISCRETE, "core", most_demerit + demerit};
}

owns_mode_class owns_mode_classify(const owns_system *system, owns_complex alpha,
                                   const owns_complex *q) {
  const traits mode = measure(system, q);
  const owns_doppler wave = owns_mode_doppler(system, alpha);
  const bool grows = cimag(alpha) < 0 && wave.rides;
  if (mode.sawtooth > sawtooth_share) {
    return (owns_mode_class){OWNS_MODE_SPURIOUS, "sawtooth", INFINITY};
  }
  if (!(mode.outside < (grows                        ? growing_reach
                        : mode.sheared > layer_share ? layer_reach
                                                     : other_reach))) {
    return mode.sponge > sponge_share
               ? (owns_mode_class){OWNS_MODE_SPURIOUS, "sponge", INFINITY}
               : (owns_mode_class){OWNS_MODE_CONTINUOUS, "continuous", INFINITY};
  }
  return name_wave(system, alpha, &wave, &mode);
}

void owns_mode_normalise(const owns_system *system, owns_complex *q) {
  const owns_grid *grid = &system->section.grid;
  owns_complex average = 0, loudest = 0;
  for (int i = grid->first; i <= grid->last; i++) {
    const owns_complex pressure = owns_value_at(system, q, i, OWNS_P);
    average += system->section.metric[i].volume * pow(system->mean[i].u.dy, 2) * pressure;
    loudest = owns_abs2(pressure) > louder * owns_abs2(loudest) ? pressure : loudest;
  }
  const owns_complex reference = average != 0 ? average : loudest != 0 ? loudest : 1;
  const double peak = owns_peak_u(system, q), largest = owns_extremes_of(system, q).any;
  owns_scale(system->size,
             cabs(reference) / reference / (peak > rounding * largest ? peak : largest), q, q);
}
