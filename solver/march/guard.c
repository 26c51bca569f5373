#include "march/guard.h"

#include "equations/observe.h"
#include "modes/modes.h"

/* |c F| at which a wave is taken to be lost. A smaller error lets enough of the wave through for
 * the companion march, whose filter is another, to show it. */
static const double losing = 0.25;
/* Once the planner has been caught out, its filters are held to this. */
static const double wary = 0.01;
/* The cosine, in the energy norm, above which a disturbance is taken to be a mode. */
static const double alike = 0.9;
/* A wave's own wavenumber differs from its mode's by up to these shares of itself and of the flow's
 * rate of change, and it may itself be a zero of F. So the filter is judged all round it. */
static const double own_doubt = 0.01, rate_doubt = 0.3;
/* The planner's samples of a mode lie within half its depth of it, or this share of its size. */
static const double sample_scatter = 0.15;

enum { AROUND = 4, WIDENINGS = 3, LONGEST_REST = 8 };

static owns_complex around(const owns_step *step, owns_complex alpha, int k) {
  const double radius = own_doubt * cabs(alpha) + rate_doubt * step->rate;
  return alpha + radius * cexp(I * OWNS_PI * (2 * k + 0.5) / AROUND);
}

static bool is_harmed(const owns_guard *guard, owns_complex alpha) {
  return !(owns_recursion_miss(guard->filter, alpha) < (guard->rescued ? wary : losing));
}

static bool is_doubtful(const owns_guard *guard, const owns_step *step, owns_complex alpha) {
  bool harmed = false;
  for (int k = 0; k < AROUND; k++) {
    harmed = harmed || is_harmed(guard, around(step, alpha, k));
  }
  return harmed;
}

/* The mode that q is, if the filter loses it and it goes the way of the march; otherwise NAN. */
static owns_status find_victim(const owns_guard *guard, const owns_complex *q, owns_complex *wave) {
  const owns_march *march = guard->walk->march;
  owns_system *system = march->system;
  const bool inlet_mode = guard->steps == 0 && !isnan(creal(march->inlet_alpha));
  owns_complex *shape, alpha = *wave;
  OWNS_NEW(march->context, shape, system->size);
  owns_copy(system->size, q, shape);
  const owns_status status = owns_mode_approach(system, &alpha, shape);
  OWNS_TRY(owns_allow_numerical(status));
  const bool is_mode = status == OWNS_OK && cabs(owns_likeness(system, q, shape)) > alike;
  *wave = is_mode ? alpha : inlet_mode ? march->inlet_alpha : NAN;
  if (isnan(creal(*wave)) || !(guard->rescued || is_harmed(guard, *wave))) {
    *wave = NAN;
  } else if (!inlet_mode) {
    int direction;
    OWNS_TRY(owns_mode_direction(system, alpha, shape, &direction));
    *wave = direction == owns_march_direction(march) ? alpha : NAN;
  }
  return OWNS_OK;
}

/* Files the wave as kept, and drops whatever was to be removed within `radius` of it. */
static owns_status refile(owns_guard *guard, const owns_step *step, owns_complex wave,
                          double radius) {
  owns_spectrum *mended;
  OWNS_NEW(guard->walk->march->context, mended, 1);
  *mended = *guard->spectrum;
  guard->spectrum = mended;
  mended->strong_low = fmin(mended->strong_low, creal(wave));
  mended->strong_high = fmax(mended->strong_high, creal(wave));
  owns_spectrum_clear(mended, wave, radius, 0);
  for (int k = 0; k < AROUND; k++) {
    owns_spectrum_add(mended, around(step, wave, k), true, 1);
  }
  return OWNS_OK;
}

static owns_status rescue(owns_guard *guard, const owns_step *step, owns_complex wave) {
  owns_findings *found = &guard->walk->found;
  guard->rescued = true;
  found->rescued_growth = fmax(found->rescued_growth, -copysign(1, step->dx) * cimag(wave));
  const double radius = fmax(fabs(cimag(wave)) / 2, sample_scatter * cabs(wave));
  for (int k = 0; k < WIDENINGS && !guard->walk->march->numerics.recursion.plus; k++) {
    OWNS_TRY(refile(guard, step, wave, ldexp(radius, k)));
    OWNS_TRY(guard->choose(guard->walk, guard->spectrum, &guard->filter));
    if (!is_doubtful(guard, step, wave)) {
      return OWNS_OK;
    }
  }
  if (owns_recursion_miss(guard->filter, wave) < losing) {
    guard->rescued = false; /* it can do no better, and the companion march will show the rest */
    return OWNS_OK;
  }
  found->loss.share = fmin(cabs(1 - owns_recursion_filter(guard->filter, wave)), 1);
  found->loss.x = step->x;
  found->loss.alpha = wave;
  return OWNS_OK;
}

static owns_status inspect(owns_guard *guard, const owns_step *step, const owns_complex *q,
                           owns_complex alpha) {
  if (guard->steps >= guard->due && guard->walk->found.loss.share == 0 &&
      guard->filter->order > 0 && is_doubtful(guard, step, alpha)) {
    OWNS_TRY(OWNS_SCOPED(guard->walk->march->context, find_victim(guard, q, &alpha)));
    const bool false_alarm = isnan(creal(alpha));
    guard->rest = false_alarm ? (int)fmin(2 * guard->rest + 1, LONGEST_REST) : 0;
    guard->due = guard->steps + guard->rest;
    OWNS_TRY(false_alarm ? OWNS_OK : rescue(guard, step, alpha));
  }
  guard->steps++;
  return OWNS_OK;
}

owns_status owns_guard_step(owns_guard *guard, const owns_step *step, const owns_complex *q,
                            owns_complex alpha) {
  if (step->n == 0) {
    guard->spectrum = step->leg->spectrum;
    OWNS_TRY(guard->choose(guard->walk, guard->spectrum, &guard->filter));
  }
  OWNS_TRY(isnan(creal(alpha)) ? OWNS_OK : inspect(guard, step, q, alpha));
  if (step->x == guard->walk->march->start) {
    guard->walk->found.recursion = *guard->filter;
  }
  return OWNS_OK;
}
