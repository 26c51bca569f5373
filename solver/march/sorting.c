#include "march/sorting.h"

enum { MARGIN_SAMPLES = 16, WALL_SAMPLES = 8 };

/* A filter whose error over its own samples is above this cannot be trusted. */
static const double weak = 0.3;
/* An iterated filter's error is not in the answer, and need be no less than this. */
static const double iterated_goal = 0.002;
/* Radians in a step, beyond which either way's step damps a wave at once. */
static const double damped_span = 30;
/* From one sample of a wall's modes to the next. Together they span the grids in use. */
static const double wall_ratio = 1.7;
/* A source at the wall excites them so much more than other modes, at least. */
static const double wall_share = 10;
/* Short waves that the flow carries are far from normal, and a pole anywhere near them amplifies
 * what the way back passes over. Its poles are kept from this ray, which starts at twice the
 * carrier and grows by this ratio. */
static const owns_complex margin = CMPLX(0.82, -0.57);
static const double margin_ratio = 1.4;

owns_status owns_step_find_duct(const owns_march *march, owns_step *step) {
  owns_duct found = {0}, *kept;
  if (march->two_way) {
    owns_system_freeze(march->system, step->at[OWNS_MIDDLE], OWNS_SPREADING);
    owns_duct_find(march->system, damped_span / fabs(step->dx), &found);
  }
  if (found.count > 0) {
    OWNS_NEW(march->context, kept, 1);
    *kept = found;
    step->duct = kept;
  }
  return OWNS_OK;
}

static bool keeps(const owns_step *step, int k) {
  return step->duct->downstream[k] == (step->dx > 0);
}

bool owns_step_is_sorted(const owns_step *step) {
  bool sorted = step->filter != NULL;
  for (int k = 0; sorted && step->duct && k < step->duct->count; k++) {
    const double miss = owns_recursion_miss(&step->filter->recursion, step->duct->alpha[k]);
    sorted = (keeps(step, k) ? miss : 1 / miss) < weak;
  }
  return sorted;
}

static void reverse(const owns_step *step, owns_spectrum *samples) {
  const owns_spectrum *ahead = step->spectrum;
  const double carrier = (ahead->strong_low + ahead->strong_high) / 2;
  samples->strong_low = step->leg->carrier - step->leg->spread;
  samples->strong_high = step->leg->carrier + step->leg->spread;
  for (int k = 0; k < ahead->kept_count; k++) {
    owns_spectrum_add(samples, ahead->kept[k], false, 1);
  }
  for (int k = 0; k < ahead->removed_count; k++) {
    owns_spectrum_add(samples, ahead->removed[k], true, 1);
  }
  for (int k = 0; k < MARGIN_SAMPLES && step->dx < 0 && carrier != 0 && !ahead->reversed; k++) {
    const owns_complex ray = CMPLX(creal(margin) * carrier, cimag(margin) * fabs(carrier));
    owns_spectrum_add(samples, 2 * pow(margin_ratio, k) * ray, false, 1);
  }
}

/* Their shares of a source are large and all but cancel, so they are parted only if they must be:
 * where the step would not damp the one that goes against it. */
static void add_wall_modes(const owns_march *march, const owns_step *step, owns_spectrum *samples) {
  owns_complex alpha = step->spectrum->wall_mode;
  const bool damped = cabs(alpha * step->dx) > damped_span;
  for (int k = 0; k < WALL_SAMPLES && alpha != 0; k++) {
    if (march->two_way || cabs(alpha * step->dx) < damped_span) {
      owns_spectrum_add(samples, alpha, damped || step->dx < 0, damped ? wall_share : 1);
      owns_spectrum_add(samples, -alpha, damped || step->dx > 0, damped ? wall_share : 1);
    }
    alpha *= wall_ratio;
  }
}

/* What lies beyond every mode follows its source at once, and either way may have it whole. */
static void gather(const owns_march *march, const owns_step *step, owns_spectrum *samples) {
  if (step->dx * owns_march_direction(march) > 0) {
    *samples = *step->spectrum;
  } else {
    reverse(step, samples);
  }
  if (march->two_way) {
    owns_spectrum_add(samples, I * copysign(step->spectrum->beyond, step->dx), true, 1);
  }
  add_wall_modes(march, step, samples);
  for (int k = 0; step->duct && k < step->duct->count; k++) {
    owns_spectrum_add(samples, step->duct->alpha[k], keeps(step, k), 1);
  }
}

static owns_complex gain_of(const void *pade, owns_complex alpha) {
  return owns_pade_gain(pade, alpha);
}

static owns_status choose(const owns_march *march, const owns_step *step, owns_complex wave,
                          double goal, owns_filter *filter) {
  const owns_pade pade = owns_pade_of(step->leg);
  owns_spectrum *samples;
  OWNS_NEW(march->context, samples, 1);
  gather(march, step, samples);
  const owns_filter_request request = {.spectrum = samples,
                                       .dx = step->dx,
                                       .steps = owns_route_steps(&march->route),
                                       .goal = march->two_way ? fmax(goal, iterated_goal) : goal,
                                       .gain = gain_of,
                                       .integrator = &pade,
                                       .pole_count = pade.count,
                                       .poles = pade.pole,
                                       .wave = wave,
                                       .forced = march->forced && !march->two_way,
                                       .iterated = march->two_way,
                                       .turning = !owns_recursion_is_given(&march->numerics)};
  return owns_filter_choose(march->context, &march->numerics, &request, filter);
}

owns_status owns_step_filter(const owns_march *march, owns_step *step, owns_complex wave,
                             double goal) {
  owns_filter *chosen;
  OWNS_NEW(march->context, chosen, 1);
  OWNS_TRY(OWNS_SCOPED(march->context, choose(march, step, wave, goal, chosen)));
  if (chosen->error > weak && !march->two_way && !march->numerics.estimate_error) {
    owns_warn(march->context, "weak-filter",
              "near x = %.4g the filter of order %d does not part the upstream waves from the "
              "downstream ones: raise the order, or turn the error estimate on",
              step->leg->x, chosen->recursion.order);
  }
  step->filter = chosen;
  return OWNS_OK;
}
