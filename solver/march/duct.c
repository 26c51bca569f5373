/* Where crests go against the flow sigma has no zero, and for a real alpha the pressure's equation
 * (shoot.h) is a Sturm-Liouville problem: the zeros of p count the modes whose frequency there is
 * below omega. So the count changes at each mode, and the sign of the change is that of its group
 * velocity. Modes that leak, or are cut off, come from the secant method. */
#include "march/duct.h"
#include "march/shoot.h"

enum { MOST_TRIALS = 160, MOST_SEEDS = 12, SECANT_STEPS = 8 };
/* Short modes crowd together. One stands for those that go its way within so many trials. */
enum { SPARED_TRIALS = 3 };

/* From one real trial to the next, which is about how well such a model places the true modes. */
static const double trial_ratio = 1.035;
/* A mode's samples lie so far to either side: short of a neighbour's, which may go the other way.
 */
static const double blur = 1.013;
/* The seeds lie this far apart, from this share of the upstream sound's wavenumber to this much
 * beyond the last real mode, at this slope. Steeper roots are as well sorted as any damped mode. */
static const double seed_ratio = 1.4, first_seed = 0.4, last_seed = 1.3, seed_slope = 0.25;
static const double steepest = 1, flattest = 0.005;
/* A pair that is flatter than this may turn round before the next step. */
static const double turning_slope = 0.35;
/* Of alpha: a secant's first and longest steps, and the step of one that has converged. */
static const double first_step = 0.03, longest_step = 0.25, last_step = 0.002;
/* Of alpha: how far viscosity may take a mode into its own half plane. */
static const double damping = 0.15;
/* Of the range of u: the layer's edge, and where its sound is trapped. */
static const double edge_share = 0.01, core_share = 0.5;

static void shoot(const owns_duct_wall *wall, int count, owns_trial *trials) {
  OWNS_CHOOSE(owns_pencil_kernel(wall->system->pencil), owns_shoot)(wall, count, trials);
}

static void add(owns_duct *duct, owns_complex alpha, bool downstream) {
  if (duct->count < OWNS_DUCT_SAMPLES) {
    duct->alpha[duct->count] = alpha;
    duct->downstream[duct->count++] = downstream;
  }
}

static void add_mode(owns_duct *duct, owns_complex alpha, bool downstream) {
  add(duct, alpha * blur, downstream);
  add(duct, alpha / blur, downstream);
  add(duct, alpha + (downstream ? I : -I) * damping * cabs(alpha), downstream);
}

static void add_travelling(const owns_duct_wall *wall, double first, double last, owns_duct *duct) {
  owns_trial at[MOST_TRIALS];
  int count = 0;
  while (count < MOST_TRIALS && fabs(first *= trial_ratio) < last) {
    at[count++].alpha = first;
  }
  shoot(wall, count, at);
  for (int k = 1, rested = 0; k < count; k++) {
    const bool downstream = at[k].zeros > at[k - 1].zeros;
    const bool alike = rested > k && duct->downstream[duct->count - 1] == downstream;
    if (at[k].zeros != at[k - 1].zeros && isfinite(cabs(at[k].flux)) && !alike) {
      add_mode(duct, (at[k - 1].alpha + at[k].alpha) / 2, downstream);
      duct->returns |= downstream;
      rested = k + SPARED_TRIALS;
    }
  }
}

/* They come in conjugate pairs, and the one that dies away downstream goes that way. */
static void add_pair(owns_duct *duct, owns_complex root, double sense) {
  const owns_complex alpha = CMPLX(creal(root), fabs(cimag(root)));
  const double slope = cimag(alpha) / (copysign(1, sense) * creal(alpha));
  bool fresh = slope > flattest && slope < steepest;
  for (int j = 0; j < duct->count; j++) {
    fresh = fresh && cabs(duct->alpha[j] - alpha * blur) > 2 * last_step * cabs(alpha);
  }
  if (fresh) {
    add_mode(duct, alpha, true);
    add_mode(duct, conj(alpha), false);
    duct->returns |= slope < turning_slope;
  }
}

static void add_damped(const owns_duct_wall *wall, double first, double last, owns_duct *duct) {
  owns_trial at[MOST_SEEDS], before[MOST_SEEDS];
  int count = 0;
  for (double seed = first_seed * first; count < MOST_SEEDS && fabs(seed) < last_seed * last;
       seed *= seed_ratio, count++) {
    at[count].alpha = CMPLX(seed, seed_slope * fabs(seed));
    before[count].alpha = at[count].alpha * (1 + first_step);
  }
  shoot(wall, count, before);
  for (int step = 0; step < SECANT_STEPS && count > 0; step++) {
    shoot(wall, count, at);
    int going = 0;
    for (int k = 0; k < count; k++) {
      const owns_complex slope = (at[k].flux - before[k].flux) / (at[k].alpha - before[k].alpha);
      const owns_complex move = -at[k].flux / slope, alpha = at[k].alpha;
      const double size = cabs(move) / cabs(alpha);
      if (size < last_step) {
        add_pair(duct, alpha + move, first);
      } else if (isfinite(size)) {
        before[going] = at[k];
        at[going++].alpha = alpha + move * fmin(1, longest_step / size);
      }
    }
    count = going;
  }
}

/* Of sound that goes straight upstream at point i, or infinite where it cannot. */
static double upstream_wavenumber(const owns_system *system, int i) {
  const owns_mean_point *mean = &system->mean[i];
  const double speed = sqrt(mean->T.value) / system->physics.mach - mean->u.value;
  return speed > 0 ? cabs(system->physics.omega) / speed : INFINITY;
}

/* The highest point where u is over that share of its range. */
static int top_of(const owns_system *system, double range, double share) {
  const owns_grid *grid = &system->section.grid;
  int i = grid->last - 1;
  while (i > grid->first &&
         system->mean[i].u.value - system->mean[grid->last].u.value < share * range) {
    i--;
  }
  return i;
}

void owns_duct_find(const owns_system *system, double furthest, owns_duct *duct) {
  const owns_grid *grid = &system->section.grid;
  const bool open = system->section.frame.below == OWNS_BOUNDARY_OPEN;
  const double outer = fmax(upstream_wavenumber(system, grid->last),
                            open ? upstream_wavenumber(system, grid->first) : 0);
  const double far = system->mean[grid->last].u.value;
  double inner = 0, range = 0;
  for (int i = grid->first; i <= grid->last; i++) {
    inner = fmax(inner, upstream_wavenumber(system, i));
    range = fmax(range, system->mean[i].u.value - far);
  }
  *duct = (owns_duct){.supersonic = isinf(inner)};
  if (range > fabs(far) * edge_share && outer < furthest && outer > 0) {
    const owns_duct_wall wall = {system, top_of(system, range, edge_share) + 1,
                                 top_of(system, range, core_share)};
    const double first = -copysign(outer, creal(system->physics.omega));
    add_damped(&wall, first, fmin(inner, furthest), duct);
    add_travelling(&wall, first, fmin(inner, furthest), duct);
  }
}
