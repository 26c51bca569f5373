#include "march/step.h"

#include "plan/scales.h"

#include <math.h>

/* 1 - 3z/5 + 3z^2/20 - z^3/60, from the same differences as the filter's residues: where a pole of
 * the filter all but cancels one of these, their round-off cancels too. */
static owns_complex pade_denominator(const owns_step_rule *rule, owns_complex alpha) {
  owns_complex product = -1. / 60;
  for (int k = 0; k < OWNS_PADE_POLES; k++) {
    product *= I * rule->dx * (alpha - rule->pade_pole[k]);
  }
  return product;
}

static owns_complex scaled(const owns_step_rule *rule, owns_complex alpha) {
  return I * (alpha - rule->carrier) * rule->dx;
}

owns_complex owns_step_gain(const owns_step_rule *rule, owns_complex alpha) {
  const owns_complex z = scaled(rule, alpha);
  return rule->advance * (1 + z * (2. / 5 + z / 20)) / pade_denominator(rule, alpha);
}

static owns_complex gain_of(const void *rule, owns_complex alpha) {
  return owns_step_gain(rule, alpha);
}

static void set_weights(owns_step_rule *rule) {
  /* dx phi_1(z) and dx (phi_2 - phi_1 / 2)(z), with the approximant in place of exp(z). */
  for (int j = 0; j < rule->recursion.order; j++) {
    const owns_complex shift = rule->recursion.poles[j], z = scaled(rule, shift);
    const owns_complex common = rule->dx * rule->advance / pade_denominator(rule, shift);
    rule->weight[j] = I * owns_recursion_residue(&rule->recursion, j);
    rule->gain[j] = owns_step_gain(rule, shift);
    rule->mean[j] = common * (1 + z * (-1. / 10 + z / 60));
    rule->slope[j] = common * z * (-1. / 12 + z / 120);
  }
}

owns_status owns_step_rule_create(const owns_march *march, const owns_leg *leg, owns_complex wave,
                                  owns_step_rule *rule) {
  /* The roots of the denominator, in closed form. */
  const double a = cbrt(9), b = cbrt(3);
  const owns_complex pair = CMPLX(3 - (a - b) / 2, sqrt(3) / 2 * (a + b));
  const owns_complex roots[OWNS_PADE_POLES] = {3 + a - b, pair, conj(pair)};
  for (int k = 0; k < OWNS_PADE_POLES; k++) {
    rule->pade_pole[k] = leg->carrier - I * roots[k] / leg->dx;
  }
  rule->dx = leg->dx;
  rule->carrier = leg->carrier;
  rule->advance = cexp(I * leg->carrier * leg->dx);
  const owns_filter_request request = {.spectrum = leg->spectrum,
                                       .dx = leg->dx,
                                       .steps = march->steps,
                                       .goal = march->filter_goal,
                                       .gain = gain_of,
                                       .integrator = rule,
                                       .pole_count = OWNS_PADE_POLES,
                                       .poles = rule->pade_pole,
                                       .wave = wave,
                                       .forced = owns_is_forced(march->problem),
                                       .turning =
                                           !owns_recursion_is_given(&march->problem->numerics)};
  double estimate;
  OWNS_TRY(owns_recursion_choose(march->context, &march->problem->numerics, &request,
                                 &rule->recursion, &estimate));
  if (estimate > 0.3 && !march->problem->numerics.estimate_error) {
    owns_warn(march->context, "weak-filter",
              "near x = %.4g the filter of order %d does not part the upstream waves from the "
              "downstream ones: raise the order, or turn the error estimate on",
              leg->x, rule->recursion.order);
  }
  rule->chosen = rule->recursion;
  set_weights(rule);
  return OWNS_OK;
}

owns_status owns_step_rule_turn(const owns_march *march, int n, owns_step_rule *rule) {
  if (owns_recursion_is_given(&march->problem->numerics)) {
    return OWNS_OK;
  }
  OWNS_TRY(owns_recursion_turn(march->context, &rule->chosen, owns_is_forced(march->problem), n,
                               &rule->recursion));
  set_weights(rule);
  return OWNS_OK;
}
