/* The parabolised stability equations: q = shape(x) exp(i integral of alpha), with shape'' dropped.
 *
 * An implicit Euler step of length h changes the shape by d, where
 *
 *     T(alpha - i / H) d = -(h / H) T(alpha) shape        H = h + s
 *
 * and alpha is iterated until d leaves the shape's kinetic energy and phase as they were. Where the
 * flow is subsonic, upstream sound grows unless h + 2 s > 1 / |Re alpha| (Li and Malik's limit).
 * Either the steps respect that with s = 0, or s makes up the difference (Andersson, Henningson and
 * Hanifi's stabilisation).
 */
#include "march/methods.h"

#include <math.h>

enum { MOST_ITERATIONS = 30, STABILISED_DIVISION = 4 };

typedef struct {
  owns_march *march;
  double x;
  owns_complex alpha, slope; /* and d alpha / dx */
  owns_complex phase;        /* the integral of alpha */
  owns_complex *shape, *change, *work;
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

static step choose_step(const pse *p) {
  const owns_march *march = p->march;
  const owns_problem *problem = march->problem;
  const double length = problem->x.end - problem->x.start, left = problem->x.end - p->x;
  /* A coarser march raises the limit too, so that the error estimate sees what the limit costs. */
  const double natural = 1 / fabs(creal(p->alpha)), coarser = fmax(march->coarseness, 1);
  const double limit = is_subsonic(march->system) ? natural * coarser : 0;
  const bool stabilised = problem->numerics.pse_stabilise, given = problem->x.steps > 0;
  double h = given ? length / march->steps
                   : natural * march->coarseness / (stabilised ? STABILISED_DIVISION : 1);
  if (!stabilised && h < limit) {
    if (given && march->coarseness <= 1) {
      owns_warn(march->context, "pse-step-limit",
                "from x = %.4g PSE is unstable at steps of %.3g and took steps of at least "
                "1 / |Re alpha| = %.3g; set numerics.pse_stabilise to keep yours, or use owns-r",
                p->x, h, limit);
    }
    h = limit;
  }
  h = left / fmax(floor(left / fmax(h, length / OWNS_MAX_STEPS) + 1e-6), 1);
  return (step){h, fmax((limit - h) / 2, 0)};
}

/* Takes the step with this alpha, and gives the change of alpha that would absorb its drift. */
static owns_status try_alpha(pse *p, step size, owns_complex alpha, owns_complex *correction) {
  const owns_system *system = p->march->system;
  const double reach = size.h + size.s, share = -size.h / reach;
  const owns_blend blend = owns_blend_at(alpha);
  owns_pencil_apply(&system->pencil, (owns_blend){share, share * blend.a, share * blend.c},
                    p->shape, p->work);
  OWNS_TRY(owns_linear_solve_one(system->linear, alpha - I / reach, p->work, p->change));
  const int block = system->pencil.block;
  owns_complex drift = 0;
  double energy = 0;
  for (int i = system->grid.first; i <= system->grid.last; i++) {
    const double mass = system->grid.weight[i] * system->mean[i].rho.value;
    for (int k = i * block + OWNS_U; k < (i + 1) * block - 1; k++) {
      const owns_complex middle = p->shape[k] + p->change[k] / 2;
      drift += mass * conj(middle) * p->change[k];
      energy += mass * owns_abs2(middle);
    }
  }
  *correction = -I * drift / (energy * size.h);
  return OWNS_OK;
}

/* The secant method on the correction. It leaves the step's change for the alpha that it gives. */
static owns_status find_alpha(pse *p, step size, owns_complex *alpha) {
  const double close = 1e-4 * p->march->problem->numerics.tolerance / size.h;
  owns_complex moved = 0, before = 0;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    OWNS_TRY(owns_progress(p->march->context, 0));
    owns_complex correction;
    OWNS_TRY(try_alpha(p, size, *alpha, &correction));
    if (cabs(correction) <= close) {
      return OWNS_OK;
    }
    moved = iteration == 0 ? correction : moved * correction / (before - correction);
    moved *= fmin(1, 0.3 * cabs(*alpha) / cabs(moved));
    *alpha += moved;
    before = correction;
  }
  return OWNS_FAIL(p->march->context, OWNS_NUMERICAL,
                   "PSE found no wavenumber at x = %g: the disturbance is no longer one wave, so "
                   "use owns-r",
                   p->x);
}

static owns_status record(pse *p) {
  const owns_complex factor = cexp(I * p->phase);
  for (int k = 0; k < p->march->system->pencil.size; k++) {
    p->work[k] = factor * p->shape[k];
  }
  return owns_march_record(p->march, p->x, creal(p->phase), p->alpha, p->work);
}

static owns_status advance(pse *p) {
  owns_system *system = p->march->system;
  const double end = p->march->problem->x.end;
  const step size = choose_step(p);
  p->x = end - p->x < 1.5 * size.h ? end : p->x + size.h;
  if (!system->flow->parallel) {
    owns_system_freeze(system, p->x, OWNS_SPREADING);
  }
  owns_complex alpha = p->alpha + p->slope * size.h;
  OWNS_TRY(find_alpha(p, size, &alpha));
  for (int k = 0; k < system->pencil.size; k++) {
    p->shape[k] += p->change[k];
  }
  p->phase += size.h * (p->alpha + alpha) / 2;
  p->slope = (alpha - p->alpha) / size.h;
  p->alpha = alpha;
  return record(p);
}

static owns_status run(owns_march *march) {
  const int size = march->system->pencil.size;
  pse p = {.march = march, .x = march->problem->x.start, .alpha = march->inlet_alpha};
  OWNS_NEW(march->context, p.shape, size);
  OWNS_NEW(march->context, p.change, size);
  OWNS_NEW(march->context, p.work, size);
  for (int k = 0; k < size; k++) {
    p.shape[k] = march->inlet[k];
  }
  owns_system_freeze(march->system, p.x, OWNS_SPREADING);
  OWNS_TRY(record(&p));
  while (p.x < march->problem->x.end) {
    OWNS_TRY(advance(&p));
  }
  return OWNS_OK;
}

static int check(const owns_problem *problem, owns_fault_fn *report, void *user) {
  owns_faults faults = {.report = report, .user = user};
  owns_method_needs_mode(problem, "pse", &faults);
  if (problem->x.end < problem->x.start) {
    owns_fault(&faults, "/x/end", "is below x.start, and pse cannot march upstream; owns-r can");
  }
  if (problem->wave.omega == 0) {
    owns_fault(&faults, "/wave/omega",
               "is 0, which leaves pse no stable step; owns-r marches steady disturbances");
  }
  return faults.count;
}

const owns_method_kind owns_method_pse = {.name = "pse", .run = run, .check = check, .order = 1};
