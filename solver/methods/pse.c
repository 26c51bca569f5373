/* The parabolised stability equations: q = shape(x) exp(i integral of alpha), with shape'' dropped.
 *
 * An implicit Euler step of length h changes the shape by d, where
 *
 *     T(alpha - i / H) d = -(h / H) T(alpha) shape        H = h + s
 *
 * and alpha is iterated until d leaves the shape's kinetic energy and phase as they were. Where the
 * flow is subsonic, upstream sound grows unless h + 2 s > 1 / |Re alpha| (Li and Malik's limit), or
 * 2 / |beta| if that is less, which is what lets a steady wave be marched.
 * Either the steps respect that with s = 0, or s makes up the difference (Andersson, Henningson and
 * Hanifi's stabilisation).
 *
 * At that limit the first-order error is some percent, and no shorter step can lower it. So by
 * default a second march runs alongside with 2 h and 2 s, and the two are extrapolated to zero.
 */
#include "equations/observe.h"
#include "methods/methods.h"

enum { MOST_ITERATIONS = 30, STABILISED_DIVISION = 4 };

/* At the limit itself one upstream wave is neutral, and shows as a chequered beam. Steps this much
 * longer damp it. */
static const double beam_margin = 0.3;
/* Of the tolerance: the phase that alpha's iteration may leave wrong in a step. */
static const double phase_share = 1e-4;
/* Over alpha: the most that one iteration moves it, and the gap at which two tracks have parted. */
static const double longest_move = 0.3, parted = 0.1;

/* A wave is one vector, so that it can be extrapolated whole. */
enum { ALPHA, PHASE, SHAPE };

typedef struct {
  owns_complex *wave; /* alpha, its integral, and the shape */
  owns_complex slope; /* d alpha / dx */
} track;

typedef struct {
  const owns_march *march;
  size_t length; /* of a wave */
  double x;
  track fine, coarse;
  owns_complex *halfway;    /* the fine wave between two coarse stations */
  owns_complex *correction; /* fine less coarse, at x */
  owns_complex *change, *work;
  bool halted; /* at `halfway` */
} pse;

typedef struct {
  double h, s;
} step;

static bool is_subsonic(const owns_system *system) {
  for (int i = 0; i < system->section.grid.points; i++) {
    if (system->mean[i].u.value * system->physics.mach < sqrt(system->mean[i].T.value)) {
      return true;
    }
  }
  return false;
}

/* An upstream wave alpha = -i kappa grows unless h > 2 kappa / (kappa^2 + Re alpha^2). That is
 * worst at kappa = |Re alpha|, but no kappa is less than that of sound in the wall's still air. */
static double inverse_limit(const pse *p) {
  const owns_system *system = p->march->system;
  const owns_mean_point *wall = system->mean;
  const double beta = system->section.frame.round ? 0 : system->physics.beta;
  const double k = (creal(system->physics.omega) - beta * wall->w.value) * system->physics.mach;
  const double least = sqrt(fmax(beta * beta - k * k / wall->T.value, 0));
  return fmax(fabs(creal(p->fine.wave[ALPHA])), least / 2);
}

/* From a wall the beam rises out of the way, unless beta lays it flat. */
static double step_margin(const pse *p) {
  const owns_system *system = p->march->system;
  const double flatness = pow(system->physics.beta / inverse_limit(p), 2);
  return 1 +
         beam_margin * (system->section.frame.below == OWNS_BOUNDARY_WALL ? fmin(flatness, 1) : 1);
}

/* A step such that a whole number of groups of them reaches the end. */
static step choose_step(const pse *p, int group) {
  const owns_march *march = p->march;
  const double length = owns_march_length(march), left = (march->end - p->x) / group;
  /* A coarser march raises the limit too, so that the error estimate sees what the limit costs. */
  const double natural = fmax(march->coarseness, 1) / inverse_limit(p);
  const double limit = is_subsonic(march->system) ? natural : 0;
  const bool stabilised = march->numerics.pse_stabilise, given = march->steps_given;
  const double margin = step_margin(p);
  double h = given ? length / owns_route_steps(&march->route)
                   : margin * natural / (stabilised ? STABILISED_DIVISION : 1);
  if (!stabilised && h < limit) {
    if (march->coarseness <= 1) {
      owns_warn(march->context, "pse-step-limit",
                "from x = %.4g PSE is unstable at steps of %.3g and took steps of at least "
                "%.3g; set numerics.pse_stabilise to keep yours, or use owns-r",
                p->x, h, limit);
    }
    h = limit;
  }
  h = left / fmax(floor(left / fmax(h, length / OWNS_MAX_STEPS) + OWNS_WHOLE), 1);
  return (step){h, fmax(((stabilised ? margin : 1) * limit - h) / 2, 0)};
}

/* Takes the step with this alpha, and gives the change of alpha that would absorb its drift. */
static owns_status try_alpha(const pse *p, const owns_complex *shape, step size, owns_complex alpha,
                             owns_complex *excess) {
  const owns_system *system = p->march->system;
  const double reach = size.h + size.s;
  owns_pencil_apply(system->pencil, owns_blend_at(alpha, -size.h / reach), shape, p->work);
  OWNS_TRY(owns_linear_solve_one(system->linear, alpha - I / reach, p->work, p->change));
  owns_complex drift = 0;
  double energy = 0;
  for (size_t k = 0; k < system->size; k++) {
    const double mass =
        owns_is_velocity(system->unknown[k].variable) ? owns_energy_weight(system, k) : 0;
    const owns_complex middle = shape[k] + p->change[k] / 2;
    drift += mass * conj(middle) * p->change[k];
    energy += mass * owns_abs2(middle);
  }
  *excess = -I * drift / (energy * size.h);
  return OWNS_OK;
}

/* The secant method on the excess. It leaves the step's change for the alpha that it gives. */
static owns_status find_alpha(const pse *p, const owns_complex *shape, step size,
                              owns_complex *alpha) {
  const double close = phase_share * p->march->numerics.tolerance / size.h;
  owns_complex moved = 0, before = 0;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    OWNS_TRY(owns_progress(p->march->context, 0));
    owns_complex excess;
    OWNS_TRY(try_alpha(p, shape, size, *alpha, &excess));
    if (cabs(excess) <= close) {
      return OWNS_OK;
    }
    moved = iteration == 0 ? excess : moved * excess / (before - excess);
    moved *= fmin(1, longest_move * fmax(cabs(*alpha), inverse_limit(p)) / cabs(moved));
    *alpha += moved;
    before = excess;
  }
  return OWNS_FAIL(p->march->context, OWNS_NUMERICAL,
                   "PSE found no wavenumber at x = %g: the disturbance is no longer one wave, so "
                   "use owns-r",
                   p->x);
}

/* Brings a track up to the system's station. */
static owns_status bring_up(const pse *p, track *t, step size) {
  owns_complex *wave = t->wave, alpha = wave[ALPHA] + t->slope * size.h;
  OWNS_TRY(find_alpha(p, wave + SHAPE, size, &alpha));
  owns_add(p->length - SHAPE, 1, p->change, wave + SHAPE);
  wave[PHASE] += size.h * (wave[ALPHA] + alpha) / 2;
  t->slope = (alpha - wave[ALPHA]) / size.h;
  wave[ALPHA] = alpha;
  return OWNS_OK;
}

static owns_status advance_fine(pse *p, step size) {
  const double end = p->march->end;
  p->x = end - (p->x + size.h) < size.h / 2 ? end : p->x + size.h;
  owns_system_freeze(p->march->system, p->x, OWNS_SPREADING);
  return bring_up(p, &p->fine, size);
}

static void show(const pse *p, double x, const owns_complex *wave, owns_walk *walk) {
  const owns_complex *more = p->correction, phase = wave[PHASE] + more[PHASE];
  const owns_complex factor = cexp(I * phase);
  for (size_t k = SHAPE; k < p->length; k++) {
    p->work[k - SHAPE] = factor * (wave[k] + more[k]);
  }
  walk->x = x;
  walk->phase = creal(phase);
  walk->alpha = wave[ALPHA] + more[ALPHA];
  walk->q = p->work;
  walk->arrived = x == p->march->end;
}

static owns_status advance_plain(owns_walk *walk) {
  pse *p = walk->state;
  OWNS_TRY(advance_fine(p, choose_step(p, 1)));
  show(p, p->x, p->fine.wave, walk);
  return OWNS_OK;
}

/* Moves the correction a share of the way to the tracks' present difference. */
static void correct(const pse *p, double share) {
  for (size_t k = 0; k < p->length; k++) {
    p->correction[k] += share * (p->fine.wave[k] - p->coarse.wave[k] - p->correction[k]);
  }
}

/* Long steps can lose the wave. The coarse track then starts again from the fine one, and the
 * correction stays as it was. */
static owns_status advance_coarse(pse *p, step size) {
  const owns_status status = bring_up(p, &p->coarse, (step){2 * size.h, 2 * size.s});
  const owns_complex alpha = p->fine.wave[ALPHA];
  if (status == OWNS_NUMERICAL ||
      (status == OWNS_OK &&
       cabs(p->coarse.wave[ALPHA] - alpha) > parted * fmax(cabs(alpha), inverse_limit(p)))) {
    p->correction[ALPHA] = 0;
    for (size_t k = 0; k < p->length; k++) {
      p->coarse.wave[k] = p->fine.wave[k] - p->correction[k];
    }
    p->coarse.slope = p->fine.slope;
    return OWNS_OK;
  }
  return status;
}

/* Two steps are taken at once, and shown one at a time. */
static owns_status advance_extrapolated(owns_walk *walk) {
  pse *p = walk->state;
  p->halted = !p->halted;
  if (!p->halted) {
    correct(p, 1);
    show(p, p->x, p->fine.wave, walk);
    return OWNS_OK;
  }
  const step size = choose_step(p, 2);
  OWNS_TRY(advance_fine(p, size));
  owns_copy(p->length, p->fine.wave, p->halfway);
  OWNS_TRY(advance_fine(p, size));
  OWNS_TRY(advance_coarse(p, size));
  correct(p, 0.5);
  show(p, p->x - size.h, p->halfway, walk);
  return OWNS_OK;
}

owns_status owns_start_pse(owns_walk *walk) {
  const owns_march *march = walk->march;
  pse *p;
  OWNS_NEW(march->context, p, 1);
  *p = (pse){.march = march, .length = SHAPE + march->system->size, .x = march->start};
  owns_complex **places[] = {&p->fine.wave, &p->coarse.wave, &p->halfway, &p->correction,
                             &p->change,    &p->work,        NULL};
  OWNS_TRY(owns_vectors(march->context, p->length, places));
  p->fine.wave[ALPHA] = march->inlet_alpha;
  owns_copy(march->system->size, march->inlet, p->fine.wave + SHAPE);
  owns_copy(p->length, p->fine.wave, p->coarse.wave);
  if (march->system->physics.omega == 0 && !(inverse_limit(p) * owns_march_length(march) > 1)) {
    return OWNS_FAIL(march->context, OWNS_NUMERICAL,
                     "PSE's shortest stable step for this steady wave is longer than the march: "
                     "use owns-r");
  }
  walk->found.first_order =
      march->steps_given || march->numerics.integrator != OWNS_INTEGRATOR_PADE;
  walk->state = p;
  walk->advance = walk->found.first_order ? advance_plain : advance_extrapolated;
  show(p, p->x, p->fine.wave, walk);
  return OWNS_OK;
}
