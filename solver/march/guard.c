#include "march/guard.h"

#include "modes/modes.h"

#include <math.h>
#include <string.h>

/* |c F| at which a wave is taken to be lost. A smaller error lets enough of the wave through for
 * the companion march, whose filter is another, to show it. */
static const double losing = 0.25;

/* Once the planner has been caught out, its filters are held to this. */
static const double wary = 0.01;

/* The cosine, in the energy norm, above which a disturbance is taken to be a mode. */
static const double alike = 0.9;

enum { AROUND = 4, WIDENINGS = 3, LONGEST_REST = 8 };

/* A wave's own wavenumber differs from its mode's by up to about the flow's rate of change, and it
 * may itself be a zero of F. So the filter is judged all round it. */
static owns_complex around(const owns_guard *guard, owns_complex alpha, int k) {
  const owns_march *march = guard->march;
  const double rate = owns_scales_rate(march->scales, march->system->x);
  return alpha + (0.01 * cabs(alpha) + 0.3 * rate) * cexp(I * OWNS_PI * (2 * k + 0.5) / AROUND);
}

static bool is_harmed(const owns_guard *guard, owns_complex alpha) {
  return !(owns_recursion_miss(guard->filter, alpha) < (guard->rescued ? wary : losing));
}

static bool is_doubtful(const owns_guard *guard, owns_complex alpha) {
  for (int k = 0; k < AROUND; k++) {
    if (is_harmed(guard, around(guard, alpha, k))) {
      return true;
    }
  }
  return false;
}

/* The mode that q is, if the filter loses it and it goes the way of the march; otherwise NAN. */
static owns_status find_victim(const owns_guard *guard, const owns_complex *q, owns_complex *wave) {
  const owns_march *march = guard->march;
  owns_system *system = march->system;
  const bool inlet_mode = guard->steps == 0 && !isnan(creal(march->inlet_alpha));
  owns_complex *shape, alpha = *wave;
  OWNS_NEW(march->context, shape, system->pencil.size);
  memcpy(shape, q, (size_t)system->pencil.size * sizeof *q);
  const owns_status status = owns_mode_approach(system, &alpha, shape);
  OWNS_TRY(owns_allow_numerical(status));
  const bool is_mode = status == OWNS_OK && cabs(owns_system_likeness(system, q, shape)) > alike;
  *wave = is_mode ? alpha : inlet_mode ? march->inlet_alpha : NAN;
  int direction = (int)march->scales->direction;
  if (isnan(creal(*wave)) || !(guard->rescued || is_harmed(guard, *wave))) {
    *wave = NAN;
  } else if (!inlet_mode) {
    OWNS_TRY(owns_mode_direction(system, alpha, shape, &direction));
    *wave = direction * march->scales->direction > 0 ? alpha : NAN;
  }
  return OWNS_OK;
}

/* Files the wave as kept, and drops whatever was to be removed within `radius` of it. */
static owns_status refile(const owns_guard *guard, owns_complex wave, double radius,
                          owns_leg *leg) {
  owns_context *context = guard->march->context;
  const owns_spectrum *old = leg->spectrum;
  owns_spectrum *mended;
  OWNS_NEW(context, mended, 1);
  *mended = (owns_spectrum){.kept_count = old->kept_count + AROUND,
                            .strong_low = fmin(old->strong_low, creal(wave)),
                            .strong_high = fmax(old->strong_high, creal(wave))};
  OWNS_NEW(context, mended->kept, mended->kept_count);
  OWNS_NEW(context, mended->share, mended->kept_count);
  OWNS_NEW(context, mended->removed, old->removed_count);
  for (int k = 0; k < mended->kept_count; k++) {
    mended->kept[k] = k < old->kept_count ? old->kept[k] : around(guard, wave, k);
    mended->share[k] = k < old->kept_count && old->share ? old->share[k] : 1;
  }
  for (int k = 0; k < old->removed_count; k++) {
    if (cabs(old->removed[k] - wave) > radius) {
      mended->removed[mended->removed_count++] = old->removed[k];
    }
  }
  leg->spectrum = mended;
  return OWNS_OK;
}

static owns_status rescue(owns_guard *guard, owns_leg *leg, owns_complex wave) {
  owns_march *march = guard->march;
  const double growth = -march->scales->direction * cimag(wave);
  guard->rescued = true;
  march->rescued_growth = fmax(march->rescued_growth, growth);
  /* The planner's samples of a mode lie within its depth of it, and along its way in the leg. */
  const double radius = fmax(0.5 * fabs(cimag(wave)), 0.15 * cabs(wave));
  for (int k = 0; k < WIDENINGS && !march->problem->numerics.recursion.plus; k++) {
    OWNS_TRY(refile(guard, wave, ldexp(radius, k), leg));
    OWNS_TRY(guard->choose_filter(guard->user, leg));
    if (!is_doubtful(guard, wave)) {
      return OWNS_OK;
    }
  }
  if (owns_recursion_miss(guard->filter, wave) < losing) {
    guard->rescued = false; /* it can do no better, and the companion march will show the rest */
    return OWNS_OK;
  }
  const double share = cabs(1 - owns_recursion_filter(guard->filter, wave));
  march->loss = (owns_loss){fmin(share, 1), march->system->x, wave};
  return OWNS_OK;
}

owns_status owns_guard_step(owns_guard *guard, owns_leg *leg, const owns_complex *q,
                            owns_complex alpha) {
  owns_context *context = guard->march->context;
  if (guard->steps >= guard->due && guard->march->loss.share == 0 && guard->filter->order > 0 &&
      is_doubtful(guard, alpha)) {
    OWNS_TRY(OWNS_SCOPED(context, find_victim(guard, q, &alpha)));
    const bool false_alarm = isnan(creal(alpha));
    guard->rest = false_alarm ? (int)fmin(2 * guard->rest + 1, LONGEST_REST) : 0;
    guard->due = guard->steps + guard->rest;
    OWNS_TRY(false_alarm ? OWNS_OK : rescue(guard, leg, alpha));
  }
  guard->steps++;
  return OWNS_OK;
}
