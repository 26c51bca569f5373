#include "march/drift.h"

/* The drift jumps while an inlet settles, and is not extrapolated until it has. */
enum { SETTLING_STEPS = 3 };

static bool is_kept(const owns_step_rule *rule, owns_complex alpha) {
  return cabs(owns_recursion_filter(&rule->recursion, alpha) - 1) < 0.1;
}

/* All that follows holds for a wave that the filter keeps. */
static owns_complex kept_wave(const owns_step_rule *rule, owns_complex alpha) {
  return is_kept(rule, alpha) ? alpha : rule->carrier;
}

void owns_drift_advance(owns_drift *past, const owns_step_rule *rule, owns_complex alpha,
                        owns_complex *drift, owns_complex *at_end) {
  const double ahead = past->steps++ < SETTLING_STEPS ? 0 : rule->dx / past->dx;
  const owns_complex gain = owns_step_gain(rule, kept_wave(rule, alpha));
  past->dx = rule->dx;
  for (int k = 0; k < past->size; k++) {
    const owns_complex change = ahead * (drift[k] - past->expected[k]);
    past->expected[k] = gain * drift[k];
    at_end[k] = drift[k] + change;
    drift[k] += change / 2;
  }
}

/* With z = i (mode - alpha) dx, a kept mode responds by dx^2 G(alpha) (phi_2 - phi_1 / 2)(z). A
 * removed one takes the value that keeps q among the kept modes of the step's end,
 * -dx^2 G(alpha) / 2z. The filter joins the two, and these are its residues. */
void owns_drift_weigh(const owns_step_rule *rule, owns_complex alpha, owns_complex *weight) {
  const owns_complex centre = kept_wave(rule, alpha);
  const owns_complex gain = owns_step_gain(rule, centre);
  for (int j = 0; j < rule->recursion.order; j++) {
    const owns_complex z = I * (rule->recursion.poles[j] - centre) * rule->dx;
    weight[j] = rule->dx * rule->dx * (rule->gain[j] * (1 - z / 2) - gain) / (z * z);
  }
}

/* A mode within a few times the rate of alpha cannot follow the drift. Moving the share's pole that
 * far into the kept modes bounds such a mode's share, and leaves those of the others. Where E = 1
 * the pole needs no solve. */
void owns_drift_weigh_bound(const owns_step_rule *rule, owns_complex alpha, owns_complex wave,
                            double rate, owns_complex *weight) {
  const owns_complex pole = wave + rate * CMPLX(creal(wave) < 0 ? -3 : 3, rule->dx < 0 ? -4 : 4);
  const owns_complex gain = is_kept(rule, pole) ? owns_step_gain(rule, kept_wave(rule, alpha)) : 0;
  for (int j = 0; j < rule->recursion.order; j++) {
    const owns_complex distance = rule->recursion.poles[j] - pole;
    weight[j] = -gain / (distance * distance);
  }
}
