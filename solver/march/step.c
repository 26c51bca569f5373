#include "march/step.h"

#include "plan/scales.h"

#include <math.h>

enum { PADE_POLES = 3 };

static owns_complex pade_denominator(owns_complex z) {
  return 1 + z * (-3. / 5 + z * (3. / 20 - z / 60));
}

static owns_complex scaled(const owns_step_rule *rule, owns_complex alpha) {
  return I * (alpha - rule->carrier) * rule->dx;
}

owns_complex owns_step_gain(const owns_step_rule *rule, owns_complex alpha) {
  const owns_complex z = scaled(rule, alpha);
  return cexp(I * rule->carrier * rule->dx) * (1 + z * (2. / 5 + z / 20)) / pade_denominator(z);
}

static owns_complex gain_of(const void *rule, owns_complex alpha) {
  return owns_step_gain(rule, alpha);
}

owns_status owns_step_rule_create(const owns_march *march, const owns_leg *leg,
                                  owns_step_rule *rule) {
  /* The roots of the denominator, in closed form. */
  const double a = cbrt(9), b = cbrt(3);
  const owns_complex pair = CMPLX(3 - (a - b) / 2, sqrt(3) / 2 * (a + b));
  const owns_complex roots[PADE_POLES] = {3 + a - b, pair, conj(pair)};
  owns_complex poles[PADE_POLES];
  for (int k = 0; k < PADE_POLES; k++) {
    poles[k] = leg->carrier - I * roots[k] / leg->dx;
  }
  rule->dx = leg->dx;
  rule->carrier = leg->carrier;
  const owns_filter_request request = {.spectrum = leg->spectrum,
                                       .dx = leg->dx,
                                       .steps = march->steps,
                                       .goal = march->filter_goal,
                                       .gain = gain_of,
                                       .integrator = rule,
                                       .pole_count = PADE_POLES,
                                       .poles = poles,
                                       .forced = owns_is_forced(march->problem)};
  double estimate;
  OWNS_TRY(owns_recursion_choose(march->context, &march->problem->numerics, &request,
                                 &rule->recursion, &estimate));
  if (estimate > 0.3 && !march->problem->numerics.estimate_error) {
    owns_warn(march->context, "weak-filter",
              "near x = %.4g the filter of order %d does not part the upstream waves from the "
              "downstream ones: raise the order, or turn the error estimate on",
              leg->x, rule->recursion.order);
  }

  /* dx phi_1(z) and dx (phi_2 - phi_1 / 2)(z), with the approximant in place of exp(z). */
  const owns_complex turn = leg->dx * cexp(I * leg->carrier * leg->dx);
  for (int j = 0; j < rule->recursion.order; j++) {
    const owns_complex shift = rule->recursion.poles[j], z = scaled(rule, shift);
    rule->weight[j] = I * owns_recursion_residue(&rule->recursion, j);
    rule->gain[j] = owns_step_gain(rule, shift);
    rule->mean[j] = turn * (1 + z * (-1. / 10 + z / 60)) / pade_denominator(z);
    rule->slope[j] = turn * z * (-1. / 12 + z / 120) / pade_denominator(z);
  }
  return OWNS_OK;
}

/* With z = i (mode - alpha) dx, a kept mode responds by dx^2 G(alpha) (phi_2 - phi_1 / 2)(z). A
 * removed one takes the value that keeps q among the kept modes of the step's end,
 * -dx^2 G(alpha) / 2z. The filter joins the two, and these are its residues. */
void owns_step_drift(const owns_step_rule *rule, owns_complex alpha, owns_complex *weight) {
  const owns_complex gain = owns_step_gain(rule, alpha);
  for (int j = 0; j < rule->recursion.order; j++) {
    const owns_complex z = I * (rule->recursion.poles[j] - alpha) * rule->dx;
    weight[j] = rule->dx * rule->dx * (rule->gain[j] * (1 - z / 2) - gain) / (z * z);
  }
}
