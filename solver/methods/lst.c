/* Local stability theory: the inlet mode followed along x, each station taken as a parallel flow.
 * The shape is scaled so that u_max grows as exp(-integral of Im alpha). */
#include "equations/observe.h"
#include "methods/methods.h"
#include "modes/modes.h"

enum { FIRST_DIVISION = 8, FINEST_DIVISION = 256 }; /* of a step of the schedule */

/* A step is smooth if alpha is within this share of where it was heading, and the shapes overlap by
 * this much. Below the next two overlaps, after a step or after coasting, the mode is another. */
static const double smooth_miss = 1e-3, smooth_overlap = 0.95;
static const double same_overlap = 0.9, same_coasted_overlap = 0.3;
/* Shares of the free stream's wavenumber: the span that a mode is extrapolated across, and the gap
 * within which it has been captured all the same. */
static const double coasting_span = 0.015, captured = 0.002;
/* There is no second mode below this Mach number. Its twin is damped by this share of alpha or
 * more, lies within that share of it, and overlaps it by half. The search starts at a growth rate
 * that is this share of the damping. */
static const double twin_mach = 2, twin_damping = 0.015, twin_gap = 0.15, twin_growth = 0.2;

typedef struct {
  const owns_march *march;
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
  OWNS_TRY(owns_progress(system->context, 0));
  *found = (candidate){guess, 0};
  owns_scale(system->size, from_shape, t->shape, t->trial);
  const owns_status status = owns_mode_refine(system, &found->alpha, t->trial);
  if (status != OWNS_OK) {
    return owns_allow_numerical(status);
  }
  found->overlap = owns_likeness(system, t->shape, t->trial);
  return OWNS_OK;
}

/* The new shape is turned into phase with the old. */
static void adopt(track *t, candidate found) {
  owns_scale(t->march->system->size, conj(found.overlap) / cabs(found.overlap), t->trial, t->shape);
  t->alpha = found.alpha;
}

/* How far alpha lies beyond the wavenumber of what the free stream carries, as a share of it. */
static double past_free_stream(const track *t, owns_complex alpha) {
  const owns_system *system = t->march->system;
  const bool damped_at_wall = system->flow->family == OWNS_WALL_LAYER && cimag(alpha) > 0;
  return damped_at_wall ? 1 / owns_mode_doppler(system, alpha).lead - 1 : INFINITY;
}

/* A boundary layer's fast mode slows through the speed of the free stream, whose vorticity and
 * entropy waves would capture it. It is extrapolated across them. */
static bool must_coast(const track *t, double h) {
  const double gain = creal(t->slope) * (h > 0 ? 1 : -1) / cabs(t->alpha);
  return (t->coasting || past_free_stream(t, t->alpha) < 0) &&
         gain * owns_march_length(t->march) > 2 * coasting_span &&
         fabs(past_free_stream(t, t->alpha + t->slope * h)) < coasting_span;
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
  const double left = target - t->x, h = left / ceil(fabs(left) / t->step - OWNS_WHOLE);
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
  const double miss = cabs(found.alpha - expected) / (smooth_miss * cabs(t->alpha));
  const bool smooth = miss <= 1 && cabs(found.overlap) > smooth_overlap;
  if (!smooth && !t->coasting && fabs(h) > shortest) {
    t->step = fabs(h) / 2;
    return OWNS_OK;
  }
  if (found.overlap == 0) {
    return OWNS_FAIL(t->march->context, OWNS_NUMERICAL,
                     "the mode could not be followed past x = %g; end the march there", t->x);
  }
  if (cabs(found.overlap) < (t->coasting ? same_coasted_overlap : same_overlap) ||
      fabs(past_free_stream(t, found.alpha)) < captured) {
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
  if (flow->family != OWNS_WALL_LAYER || flow->mach < twin_mach ||
      cimag(t->alpha) < twin_damping * cabs(t->alpha) || t->coasting) {
    return OWNS_OK;
  }
  candidate twin;
  OWNS_TRY(find(t, creal(t->alpha) - twin_growth * I * cimag(t->alpha), false, &twin));
  if (cimag(twin.alpha) < 0 && cabs(twin.overlap) > 0.5 &&
      cabs(twin.alpha - t->alpha) < twin_gap * cabs(t->alpha)) {
    owns_warn(t->march->context, "mode-exchange",
              "near x = %.4g the inlet mode synchronised with another and was damped; the curve "
              "goes on with the one that grows, the second mode",
              t->x);
    adopt(t, twin);
    t->slope = t->last_step = 0;
  }
  return OWNS_OK;
}

static void show(track *t, owns_walk *walk) {
  const owns_system *system = t->march->system;
  const double size = t->amplitude / owns_peak_u(system, t->shape);
  owns_scale(system->size, size * cexp(I * t->phase), t->shape, t->trial);
  walk->phase = creal(t->phase);
  walk->alpha = t->alpha;
  walk->q = t->trial;
}

static owns_status advance(owns_walk *walk) {
  track *t = walk->state;
  const double shortest = fabs(walk->schedule.step[walk->taken].dx) / FINEST_DIVISION;
  owns_walk_pass_step(walk);
  while (t->x != walk->x) {
    OWNS_TRY(try_step(t, walk->x, shortest));
  }
  OWNS_TRY(prefer_growing_twin(t));
  show(t, walk);
  return OWNS_OK;
}

owns_status owns_start_lst(owns_walk *walk) {
  const owns_march *march = walk->march;
  track *t;
  OWNS_NEW(march->context, t, 1);
  *t = (track){.march = march,
               .x = march->start,
               .step = fabs(march->route.leg->dx) / FIRST_DIVISION,
               .alpha = march->inlet_alpha,
               .amplitude = owns_peak_u(march->system, march->inlet)};
  OWNS_TRY(owns_schedule_lay(march->context, &march->route, &walk->schedule));
  OWNS_NEW(march->context, t->shape, march->system->size);
  OWNS_NEW(march->context, t->trial, march->system->size);
  owns_copy(march->system->size, march->inlet, t->shape);
  owns_system_freeze(march->system, t->x, OWNS_PARALLEL);
  walk->state = t;
  walk->advance = advance;
  show(t, walk);
  return OWNS_OK;
}
