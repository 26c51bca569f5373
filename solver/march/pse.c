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
#include "march/methods.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 30, STABILISED_DIVISION = 4 };

/* A wave is one vector, so that it can be extrapolated whole. */
enum { ALPHA, PHASE, SHAPE };

typedef struct {
  owns_complex *wave; /* alpha, its integral, and the shape */
  owns_complex slope; /* d alpha / dx */
} track;

typedef struct {
  owns_march *march;
  int length; /* of a wave */
  double x;
  track fine, coarse;
  owns_complex *halfway;    /* the fine wave between two coarse stations */
  owns_complex *correction; /* fine less coarse, at x */
  owns_complex *change, *work;
} pse;

typedef struct {
  double h, s;
} step;

static bool is_subsonic(const owns_system *system) {
  for (int i = 0; i < system->grid.points; i++) {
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
  const double beta =
      system->flow->geometry == OWNS_GEOMETRY_AXISYMMETRIC ? 0 : system->physics.beta;
  const double k = (creal(system->physics.omega) - beta * wall->w.value) * system->physics.mach;
  const double least = sqrt(fmax(beta * beta - k * k / wall->T.value, 0));
  return fmax(fabs(creal(p->fine.wave[ALPHA])), least / 2);
}

/* At the limit itself one upstream wave is neutral, and shows as a chequered beam. From a wall the
 * beam rises out of the way, unless beta lays it flat. */
static double step_margin(const pse *p) {
  const owns_system *system = p->march->system;
  const double flatness = pow(system->physics.beta / inverse_limit(p), 2);
  return 1 + 0.3 * (system->flow->geometry == OWNS_GEOMETRY_WALL ? fmin(flatness, 1) : 1);
}

/* A step such that a whole number of groups of them reaches the end. */
static step choose_step(const pse *p, int group) {
  const owns_march *march = p->march;
  const owns_problem *problem = march->problem;
  const double length = problem->x.end - problem->x.start, left = (problem->x.end - p->x) / group;
  /* A coarser march raises the limit too, so that the error estimate sees what the limit costs. */
  const double natural = fmax(march->coarseness, 1) / inverse_limit(p);
  const double limit = is_subsonic(march->system) ? natural : 0;
  const bool stabilised = problem->numerics.pse_stabilise, given = problem->x.steps > 0;
  const double margin = step_margin(p);
  double h =
      given ? length / march->steps : margin * natural / (stabilised ? STABILISED_DIVISION : 1);
  if (!stabilised && h < limit) {
    if (march->coarseness <= 1) {
      owns_warn(march->context, "pse-step-limit",
                "from x = %.4g PSE is unstable at steps of %.3g and took steps of at least "
                "%.3g; set numerics.pse_stabilise to keep yours, or use owns-r",
                p->x, h, limit);
    }
    h = limit;
  }
  h = left / fmax(floor(left / fmax(h, length / OWNS_MAX_STEPS) + 1e-6), 1);
  return (step){h, fmax(((stabilised ? margin : 1) * limit - h) / 2, 0)};
}

/* Takes the step with this alpha, and gives the change of alpha that would absorb its drift. */
static owns_status try_alpha(const pse *p, const owns_complex *shape, step size, owns_complex alpha,
                             owns_complex *excess) {
  const owns_system *system = p->march->system;
  const double reach = size.h + size.s, share = -size.h / reach;
  const owns_blend blend = owns_blend_at(alpha);
  owns_pencil_apply(&system->pencil, (owns_blend){share, share * blend.a, share * blend.c}, shape,
                    p->work);
  OWNS_TRY(owns_linear_solve_one(system->linear, alpha - I / reach, p->work, p->change));
  const int block = system->pencil.block;
  owns_complex drift = 0;
  double energy = 0;
  for (int i = system->grid.first; i <= system->grid.last; i++) {
    const double mass = system->grid.weight[i] * system->mean[i].rho.value;
    for (int k = i * block + OWNS_U; k < (i + 1) * block - 1; k++) {
      const owns_complex middle = shape[k] + p->change[k] / 2;
      drift += mass * conj(middle) * p->change[k];
      energy += mass * owns_abs2(middle);
    }
  }
  *excess = -I * drift / (energy * size.h);
  return OWNS_OK;
}

/* The secant method on the excess. It leaves the step's change for the alpha that it gives. */
static owns_status find_alpha(const pse *p, const owns_complex *shape, step size,
                              owns_complex *alpha) {
  const double close = 1e-4 * p->march->problem->numerics.tolerance / size.h;
  owns_complex moved = 0, before = 0;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    OWNS_TRY(owns_progress(p->march->context, 0));
    owns_complex excess;
    OWNS_TRY(try_alpha(p, shape, size, *alpha, &excess));
    if (cabs(excess) <= close) {
      return OWNS_OK;
    }
    moved = iteration == 0 ? excess : moved * excess / (before - excess);
    moved *= fmin(1, 0.3 * fmax(cabs(*alpha), inverse_limit(p)) / cabs(moved));
    *alpha += moved;
    before = excess;
  }
  return OWNS_FAIL(p->march->context, OWNS_NUMERICAL,
                   "PSE found no wavenumber at x = %g: the disturbance is no longer one wave, so "
                   "use owns-r",
                   p->x);
}

/* Brings a track up to the system's station. */
static owns_status advance(const pse *p, track *t, step size) {
  owns_complex *wave = t->wave, alpha = wave[ALPHA] + t->slope * size.h;
  OWNS_TRY(find_alpha(p, wave + SHAPE, size, &alpha));
  for (int k = SHAPE; k < p->length; k++) {
    wave[k] += p->change[k - SHAPE];
  }
  wave[PHASE] += size.h * (wave[ALPHA] + alpha) / 2;
  t->slope = (alpha - wave[ALPHA]) / size.h;
  wave[ALPHA] = alpha;
  return OWNS_OK;
}

static owns_status advance_fine(pse *p, step size) {
  const double end = p->march->problem->x.end;
  p->x = end - p->x < 1.5 * size.h ? end : p->x + size.h;
  if (!p->march->system->flow->parallel) {
    owns_system_freeze(p->march->system, p->x, OWNS_SPREADING);
  }
  return advance(p, &p->fine, size);
}

static owns_status record(const pse *p, double x, const owns_complex *wave) {
  const owns_complex *more = p->correction, phase = wave[PHASE] + more[PHASE];
  const owns_complex factor = cexp(I * phase);
  for (int k = SHAPE; k < p->length; k++) {
    p->work[k - SHAPE] = factor * (wave[k] + more[k]);
  }
  return owns_march_record(p->march, x, creal(phase), wave[ALPHA] + more[ALPHA], p->work);
}

static owns_status step_plain(pse *p) {
  OWNS_TRY(advance_fine(p, choose_step(p, 1)));
  return record(p, p->x, p->fine.wave);
}

/* Moves the correction a share of the way to the tracks' present difference. */
static void correct(const pse *p, double share) {
  for (int k = 0; k < p->length; k++) {
    p->correction[k] += share * (p->fine.wave[k] - p->coarse.wave[k] - p->correction[k]);
  }
}

/* Long steps can lose the wave. The coarse track then starts again from the fine one, and the
 * correction stays as it was. */
static owns_status advance_coarse(pse *p, step size) {
  const owns_status status = advance(p, &p->coarse, (step){2 * size.h, 2 * size.s});
  const owns_complex alpha = p->fine.wave[ALPHA];
  if (status == OWNS_NUMERICAL ||
      (status == OWNS_OK &&
       cabs(p->coarse.wave[ALPHA] - alpha) > 0.1 * fmax(cabs(alpha), inverse_limit(p)))) {
    p->correction[ALPHA] = 0;
    for (int k = 0; k < p->length; k++) {
      p->coarse.wave[k] = p->fine.wave[k] - p->correction[k];
    }
    p->coarse.slope = p->fine.slope;
    return OWNS_OK;
  }
  return status;
}

static owns_status step_extrapolated(pse *p) {
  const step size = choose_step(p, 2);
  OWNS_TRY(advance_fine(p, size));
  memcpy(p->halfway, p->fine.wave, (size_t)p->length * sizeof *p->halfway);
  OWNS_TRY(advance_fine(p, size));
  OWNS_TRY(advance_coarse(p, size));
  correct(p, 0.5);
  OWNS_TRY(record(p, p->x - size.h, p->halfway));
  correct(p, 1);
  return record(p, p->x, p->fine.wave);
}

static void warn_of_sound(const owns_march *march) {
  const owns_problem *problem = march->problem;
  const owns_flow *flow = march->system->flow;
  double low, high, furthest = 0;
  flow->kind->layer(flow, problem->x.start, &low, &high);
  for (size_t k = 0; k < problem->probe_count + problem->observer_count; k++) {
    const double y = k < problem->probe_count ? problem->probes[k].y
                                              : problem->observers[k - problem->probe_count].y;
    furthest = fmax(furthest, fabs(y - (flow->geometry == OWNS_GEOMETRY_WALL ? low : 0)));
  }
  if (flow->mach > 0.2 && high > low && furthest > 3 * fmax(high - low, fabs(high))) {
    owns_warn(march->context, "pse-misses-sound",
              "a probe or observer lies well outside the shear layer, where sound may matter. PSE "
              "carries none, and the error estimate cannot see that: use owns-r");
  }
}

static owns_status run(owns_march *march) {
  const owns_problem *problem = march->problem;
  const int size = march->system->pencil.size;
  pse p = {.march = march, .length = SHAPE + size, .x = problem->x.start};
  owns_complex **const vectors[] = {&p.fine.wave,  &p.coarse.wave, &p.halfway,
                                    &p.correction, &p.change,      &p.work};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) {
    OWNS_NEW(march->context, *vectors[k], p.length);
  }
  p.fine.wave[ALPHA] = march->inlet_alpha;
  memcpy(p.fine.wave + SHAPE, march->inlet, (size_t)size * sizeof *march->inlet);
  memcpy(p.coarse.wave, p.fine.wave, (size_t)p.length * sizeof *p.fine.wave);
  owns_system_freeze(march->system, p.x, OWNS_SPREADING);
  if (problem->wave.omega == 0 && !(inverse_limit(&p) * (problem->x.end - p.x) > 1)) {
    return OWNS_FAIL(
        march->context, OWNS_NUMERICAL,
        "PSE's shortest stable step for this steady wave is longer than the march: use "
        "owns-r");
  }
  warn_of_sound(march);
  OWNS_TRY(record(&p, p.x, p.fine.wave));
  const bool plain = problem->x.steps > 0 || problem->numerics.integrator != OWNS_INTEGRATOR_PADE;
  march->first_order = plain;
  while (p.x < problem->x.end) {
    OWNS_TRY(plain ? step_plain(&p) : step_extrapolated(&p));
  }
  return OWNS_OK;
}

static int check(const owns_problem *problem, owns_fault_fn *report, void *user) {
  owns_faults faults = {.report = report, .user = user};
  owns_method_needs_mode(problem, "pse", &faults);
  if (problem->x.end < problem->x.start) {
    owns_fault(&faults, "/x/end", "is below x.start, and pse cannot march upstream; owns-r can");
  }
  if (problem->wave.omega == 0 && problem->wave.beta == 0 && problem->wave.m == 0) {
    owns_fault(&faults, "/wave/omega",
               "is 0, which leaves pse no stable step unless the wave varies across the span; "
               "owns-r marches any steady disturbance");
  }
  return faults.count;
}

const owns_method_kind owns_method_pse = {
    .name = "pse", .run = run, .check = check, .fixed_steps = true};
