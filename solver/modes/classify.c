#include "modes/classify.h"

#include "modes/doppler.h"
#include "operator/interpolate.h"

#include <math.h>

/* A wave is a crossflow wave once the crossflow is this share of the mean velocity along its
 * wavevector. A Tollmien-Schlichting wave at 60 degrees to a 5% crossflow has 0.09. */
static const double crossflow_share = 0.2;

/* Shares of the mode's energy, and ratios of its peaks. */
typedef struct {
  double sawtooth; /* in the grid's shortest wave */
  double sponge;   /* in the sponges */
  double sheared;  /* where the mean flow has shear */
  double outside;  /* the peak far from the layer over the peak within it */
  double pressure; /* the peak of p over that of rho U |velocity| */
} traits;

static double energy_at(const double *density, const owns_complex *values, int block) {
  double sum = 0;
  for (int k = 0; k < block; k++) {
    sum += density[k] * owns_abs2(values[k]);
  }
  return sum;
}

static double steepest_shear(const owns_system *system) {
  double shear = 0;
  for (int i = 0; i < system->grid.points; i++) {
    shear = fmax(shear, hypot(system->mean[i].u.dy, system->mean[i].w.dy));
  }
  return shear;
}

static traits measure(const owns_system *system, const owns_complex *q) {
  const owns_grid *grid = &system->grid;
  const int block = system->pencil.block;
  double low, high;
  system->flow->kind->layer(system->flow, system->x, &low, &high);
  const double centre =
      grid->geometry == OWNS_GEOMETRY_FREE ? (low + high) / 2 : system->flow->wall;
  const double shear = steepest_shear(system), half = high - centre;
  double total = 0, counted = 0, within = 0, pressure = 0, speed = 0;
  traits found = {0};
  for (int i = 1; i < grid->points - 1; i++) {
    const owns_complex *here = q + (ptrdiff_t)i * block;
    double density[OWNS_MAX_BLOCK];
    owns_complex wiggle[OWNS_MAX_BLOCK];
    owns_system_energy_density(system, i, density);
    for (int k = 0; k < block; k++) {
      wiggle[k] = (here[k - block] - 2 * here[k] + here[k + block]) / 4;
    }
    const double energy = energy_at(density, here, block), share = energy * grid->weight[i];
    const double distance = fabs(grid->y[i] - centre);
    const bool in_sponge = i < grid->first || i > grid->last;
    const double room = fabs(grid->y[grid->y[i] < centre ? grid->first : grid->last] - centre);
    total += share;
    counted += energy;
    found.sawtooth += energy_at(density, wiggle, block);
    found.sponge += in_sponge ? share : 0;
    const bool in_shear = hypot(system->mean[i].u.dy, system->mean[i].w.dy) > 0.02 * shear;
    found.sheared += in_shear ? share : 0;
    if (distance <= half) {
      within = fmax(within, energy);
      pressure = fmax(pressure, owns_abs2(owns_system_pressure(system, q, i)));
      speed = fmax(speed, energy_at(density + 1, here + 1, block - 2));
    } else if (distance > fmin(0.7 * room, 0.3 * room + 3 * half)) {
      found.outside = fmax(found.outside, energy);
    }
  }
  return (traits){found.sawtooth / counted, found.sponge / total, found.sheared / total,
                  sqrt(found.outside / within), sqrt(pressure / speed)};
}

/* Mack's higher modes are sound trapped between the wall and the relative sonic line. The second
 * mode appears as that duct nears a quarter of a wavelength across. */
static const char *wall_wave(const owns_system *system, owns_complex alpha) {
  const double beta = system->physics.beta, mach = system->physics.mach, re = creal(alpha);
  double phase = 0;
  for (int i = 0; i <= system->grid.last; i++) {
    const owns_mean_point *mean = &system->mean[i];
    const double relative =
        creal(system->physics.omega) - re * mean->u.value - beta * mean->w.value;
    const double ky2 = pow(relative * mach, 2) / mean->T.value - re * re - beta * beta;
    if (ky2 <= 0) {
      break;
    }
    phase += sqrt(ky2) * system->grid.weight[i];
  }
  if (phase > 0.35 * OWNS_PI) {
    return phase > 1.2 * OWNS_PI ? "higher-mack-mode" : "second-mack-mode";
  }
  return mach < 1 ? "tollmien-schlichting" : "first-mack-mode";
}

static owns_mode_class name_wave(const owns_system *system, owns_complex alpha,
                                 const owns_doppler *wave, const traits *mode) {
  const bool wall = system->grid.geometry == OWNS_GEOMETRY_WALL;
  const double steepness = cimag(alpha) / wave->pitch;
  const bool growing = steepness < 0;
  if (!wave->rides || steepness > 0.5 || steepness < (wall ? -0.5 : -3)) {
    return (owns_mode_class){OWNS_MODE_DISCRETE, "discrete",
                             wave->rides && !growing ? steepness / mode->pressure : INFINITY};
  }
  if (wall && mode->sheared < 0.03 && !growing) {
    return (owns_mode_class){OWNS_MODE_CONTINUOUS, "continuous", INFINITY};
  }
  /* An instability wave is held together by its pressure; bare vorticity and entropy have next to
   * none, and decay for their lack of it. */
  const double demerit = (growing ? steepness : steepness / mode->pressure) +
                         (growing ? 0.1 : 2) * mode->outside * mode->outside;
  const bool crossflow = wave->crossflow > crossflow_share;
  if (wall && !growing && wave->lead > 1.02 && !crossflow) {
    return (owns_mode_class){OWNS_MODE_WAVE, "fast-mode", fmin(demerit, 5)};
  }
  if (!growing && (demerit > 5 || mode->pressure < (wall ? 0.003 : 0.02))) {
    return (owns_mode_class){OWNS_MODE_DISCRETE, "vortical", demerit};
  }
  if (wall) {
    return (owns_mode_class){OWNS_MODE_WAVE, crossflow ? "crossflow" : wall_wave(system, alpha),
                             demerit};
  }
  return mode->sheared > 0.3 || steepness < -0.02
             ? (owns_mode_class){OWNS_MODE_WAVE, "kelvin-helmholtz", demerit}
             : (owns_mode_class){OWNS_MODE_DISCRETE, "core", 5 + demerit};
}

owns_mode_class owns_mode_classify(const owns_system *system, owns_complex alpha,
                                   const owns_complex *q) {
  const traits mode = measure(system, q);
  const owns_doppler wave = owns_mode_doppler(system, alpha);
  const bool growing = cimag(alpha) < 0 && wave.rides;
  if (mode.sawtooth > 0.1) {
    return (owns_mode_class){OWNS_MODE_SPURIOUS, "sawtooth", INFINITY};
  }
  if (!(mode.outside < (growing ? 0.7 : mode.sheared > 0.1 ? 0.4 : 0.2))) {
    return mode.sponge > 0.7 ? (owns_mode_class){OWNS_MODE_SPURIOUS, "sponge", INFINITY}
                             : (owns_mode_class){OWNS_MODE_CONTINUOUS, "continuous", INFINITY};
  }
  return name_wave(system, alpha, &wave, &mode);
}

void owns_mode_normalise(const owns_system *system, owns_complex *q) {
  const owns_grid *grid = &system->grid;
  owns_complex average = 0, loudest = 0;
  double largest = 0;
  for (int i = grid->first; i <= grid->last; i++) {
    const owns_complex pressure = owns_system_pressure(system, q, i);
    average += grid->weight[i] * pow(system->mean[i].u.dy, 2) * pressure;
    loudest = owns_abs2(pressure) > 1.01 * owns_abs2(loudest) ? pressure : loudest;
  }
  for (int k = 0; k < system->pencil.size; k++) {
    largest = fmax(largest, cabs(q[k]));
  }
  const owns_complex reference = average != 0 ? average : loudest != 0 ? loudest : 1;
  const double peak = owns_grid_peak(grid, system->pencil.odd_m, q + 1, system->pencil.block);
  /* A mode with no u to speak of takes its size from the other variables. */
  const owns_complex factor =
      cabs(reference) / reference / (peak > 1e-6 * largest ? peak : largest);
  for (int k = 0; k < system->pencil.size; k++) {
    q[k] *= factor;
  }
}
