/* Local stability theory: the inlet mode followed along x, each station taken as a parallel flow.
 * The shape is scaled so that u_max grows as exp(-integral of Im alpha). */
#include "march/methods.h"
#include "modes/doppler.h"
#include "modes/modes.h"
#include "operator/interpolate.h"

#include <math.h>
#include <string.h>

enum { FINEST_DIVISION = 256 };

typedef struct {
  owns_march *march;
  double x, step, last_step;
  owns_complex alpha, slope; /* and its mean gradient over the last step */
  owns_complex phase;        /* the integral of alpha */
  owns_complex *shape, *trial;
  bool coasting;    /* alpha is extrapolated, not solved for */
  double amplitude; /* the inlet's u_max */
} track;

typedef struct {
  owns_complex alpha;
  owns_complex overlap; /* of its shape with the present one, in energy; 0 if none was found */
} candidate;

/* The mode of the frozen system that Newton's method finds from a guess; its shape is `trial`. */
static owns_status find(track *t, owns_complex guess, bool from_shape, candidate *found) {
  owns_system *system = t->march->system;
  const int size = system->pencil.size;
  OWNS_TRY(owns_progress(system->context, 0));
  *found = (candidate){guess, 0};
  for (int k = 0; k < size; k++) {
    t->trial[k] = from_shape ? t->shape[k] : 0;
  }
  const owns_status status = owns_mode_refine(system, &found->alpha, t->trial);
  if (status != OWNS_OK) {
    return owns_allow_numerical(status);
  }
  found->overlap = owns_system_likeness(system, t->shape, t->trial);
  return OWNS_OK;
}

/* The new shape is turned into phase with the old. */
static void adopt(track *t, candidate found) {
  const owns_complex turn = conj(found.overlap) / cabs(found.overlap);
  for (int k = 0; k < t->march->system->pencil.size; k++) {
    t->shape[k] = turn * t->trial[k];
  }
  t->alpha = found.alpha;
}

/* How far alpha lies beyond the wavenumber of whatever the free stream carries, as a share of it.
 */
static double past_free_stream(const track *t, owns_complex alpha) {
  const owns_system *system = t->march->system;
  const bool damped_at_wall = system->flow->geometry == OWNS_GEOMETRY_WALL && cimag(alpha) > 0;
  return damped_at_wall ? 1 / owns_mode_doppler(system, alpha).lead - 1 : INFINITY;
}

/* A boundary layer's fast mode slows through the speed of the free stream, whose vorticity and
 * entropy waves would capture it. It is extrapolated across them. */
static bool must_coast(const track *t, double h) {
  const double band = 0.015, gain = creal(t->slope) * (h > 0 ? 1 : -1) / cabs(t->alpha);
  const double length = fabs(t->march->problem->x.end - t->march->problem->x.start);
  return (t->coasting || past_free_stream(t, t->alpha) < 0) && gain * length > 2 * band &&
         fabs(past_free_stream(t, t->alpha + t->slope * h)) < band;
}

/* The integral of alpha grows by the trapezium rule, less the curvature's share. */
static void move(track *t, double h, owns_complex alpha, bool smooth) {
  const owns_complex slope = (alpha - t->alpha) / h;
  const bool curved = smooth && t->last_step != 0;
  t->phase += h * (t->alpha + alpha) / 2 -
              (curved ? h * h * h * (slope - t->slope) / (6 * (h + t->last_step)) : 0);
  t->slope = smooth ? slope : 0;
  t->last_step = smooth ? h : 0;
  t->alpha = alpha;
}

/* Tries a step towards `target`. It must find alpha close to where it was heading, with much the
 * same shape; if not, the next try is shorter. */
static owns_status try_step(track *t, double target, double shortest) {
  const double left = target - t->x, h = left / ceil(fabs(left) / t->step - 1e-9);
  const double x = h == left ? target : t->x + h;
  const owns_complex expected = t->alpha + t->slope * h;
  if (must_coast(t, h)) {
    t->coasting = true;
    t->x = x;
    move(t, h, expected, true);
    return OWNS_OK;
  }
  owns_system_freeze(t->march->system, x, OWNS_PARALLEL);
  candidate found;
  OWNS_TRY(find(t, expected, true, &found));
  const double miss = cabs(found.alpha - expected) / (1e-3 * cabs(t->alpha));
  const bool smooth = miss <= 1 && cabs(found.overlap) > 0.95;
  if (!smooth && !t->coasting && fabs(h) > shortest) {
    t->step = fabs(h) / 2;
    return OWNS_OK;
  }
  if (found.overlap == 0) {
    return OWNS_FAIL(t->march->context, OWNS_NUMERICAL,
                     "the mode could not be followed past x = %g; end the march there", t->x);
  }
  if (cabs(found.overlap) < (t->coasting ? 0.3 : 0.9) ||
      fabs(past_free_stream(t, found.alpha)) < 0.002) {
    owns_warn(
        t->march->context, "mode-lost",
        "at x = %.4g the mode merged with others, and the curve beyond may follow one of them",
        t->x);
  }
  t->coasting = false;
  t->x = x;
  t->step = fmax(t->step, fabs(h) * (miss < 0.25 ? 2 : 1));
  move(t, h, found.alpha, smooth);
  adopt(t, found);
  return OWNS_OK;
}

/* Where the fast and slow modes of a supersonic layer synchronise, they part with similar shapes:
 * one is damped and the other grows as the second mode. Which of them the inlet mode turns into
 * hangs on slight details, and the one that grows is the one that matters. */
static owns_status prefer_growing_twin(track *t) {
  const owns_flow *flow = t->march->system->flow;
  if (flow->geometry != OWNS_GEOMETRY_WALL || flow->mach < 2 ||
      cimag(t->alpha) < 0.015 * cabs(t->alpha) || t->coasting) {
    return OWNS_OK;
  }
  candidate twin;
  OWNS_TRY(find(t, creal(t->alpha) - 0.2 * I * cimag(t->alpha), false, &twin));
  if (cimag(twin.alpha) < 0 && cabs(twin.overlap) > 0.5 &&
      cabs(twin.alpha - t->alpha) < 0.15 * cabs(t->alpha)) {
    owns_warn(t->march->context, "mode-exchange",
              "near x = %.4g the inlet mode synchronised with another and was damped; the curve "
              "goes on with the one that grows, the second mode",
              t->x);
    adopt(t, twin);
    t->slope = t->last_step = 0;
  }
  return OWNS_OK;
}

static double largest_u(const owns_system *system, const owns_complex *q) {
  return owns_grid_peak(&system->grid, system->pencil.odd_m, q + OWNS_U, system->pencil.block);
}

static owns_status record(track *t) {
  const owns_system *system = t->march->system;
  const owns_complex factor = t->amplitude / largest_u(system, t->shape) * cexp(I * t->phase);
  for (int k = 0; k < system->pencil.size; k++) {
    t->trial[k] = factor * t->shape[k];
  }
  return owns_march_record(t->march, t->x, creal(t->phase), t->alpha, t->trial);
}

static owns_status run(owns_march *march) {
  const int size = march->system->pencil.size;
  track t = {.march = march,
             .x = march->problem->x.start,
             .step = fabs(march->legs[0].dx) / 8,
             .alpha = march->inlet_alpha,
             .amplitude = largest_u(march->system, march->inlet)};
  OWNS_NEW(march->context, t.shape, size);
  OWNS_NEW(march->context, t.trial, size);
  memcpy(t.shape, march->inlet, (size_t)size * sizeof *t.shape);
  owns_system_freeze(march->system, t.x, OWNS_PARALLEL);
  OWNS_TRY(record(&t));
  for (const owns_leg *leg = march->legs; leg < march->legs + march->leg_count; leg++) {
    for (int k = 1; k <= leg->steps; k++) {
      const double target = leg->x + k * leg->dx;
      while (t.x != target) {
        OWNS_TRY(try_step(&t, target, fabs(leg->dx) / FINEST_DIVISION));
      }
      OWNS_TRY(prefer_growing_twin(&t));
      OWNS_TRY(record(&t));
    }
  }
  return OWNS_OK;
}

static int check(const owns_problem *problem, owns_fault_fn *report, void *user) {
  owns_faults faults = {.report = report, .user = user};
  owns_method_needs_mode(problem, "lst", &faults);
  return faults.count;
}

const owns_method_kind owns_method_lst = {.name = "lst", .run = run, .check = check};
