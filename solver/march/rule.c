#include "march/rule.h"

/* A filter whose error over its own samples is above this cannot be trusted. */
static const double weak = 0.3;

owns_pade owns_pade_of(const owns_leg *leg) {
  /* The roots of 1 - 3z/5 + 3z^2/20 - z^3/60. */
  const double a = cbrt(9), b = cbrt(3);
  const owns_complex pair = CMPLX(3 - (a - b) / 2, sqrt(3) / 2 * (a + b));
  const owns_complex roots[OWNS_PADE_POLES] = {3 + a - b, pair, conj(pair)};
  owns_pade pade = {leg->dx, leg->carrier, cexp(I * leg->carrier * leg->dx), {0}};
  for (int k = 0; k < OWNS_PADE_POLES; k++) {
    pade.pole[k] = leg->carrier - I * roots[k] / leg->dx;
  }
  return pade;
}

/* From the same differences as the filter's residues: where a pole of the filter all but cancels
 * one of these, their round-off cancels too. At pole `own` it gives the slope instead. */
static owns_complex denominator(const owns_pade *pade, owns_complex alpha, int own) {
  owns_complex product = -1. / 60;
  for (int k = 0; k < OWNS_PADE_POLES; k++) {
    product *= I * pade->dx * (k == own ? 1 : alpha - pade->pole[k]);
  }
  return product;
}

static owns_complex gain_over(const owns_pade *pade, owns_complex alpha, owns_complex below) {
  const owns_complex z = I * (alpha - pade->carrier) * pade->dx;
  return pade->advance * (1 + z * (2. / 5 + z / 20)) / below;
}

owns_complex owns_pade_gain(const owns_pade *pade, owns_complex alpha) {
  return gain_over(pade, alpha, denominator(pade, alpha, -1));
}

static owns_complex gain_of(const void *pade, owns_complex alpha) {
  return owns_pade_gain(pade, alpha);
}

owns_status owns_pade_filter(const owns_march *march, const owns_leg *leg,
                             const owns_spectrum *spectrum, owns_complex wave, double goal,
                             const owns_filter **filter) {
  const owns_pade pade = owns_pade_of(leg);
  const owns_filter_request request = {.spectrum = spectrum,
                                       .dx = leg->dx,
                                       .steps = owns_route_steps(&march->route),
                                       .goal = goal,
                                       .gain = gain_of,
                                       .integrator = &pade,
                                       .pole_count = OWNS_PADE_POLES,
                                       .poles = pade.pole,
                                       .wave = wave,
                                       .forced = march->forced,
                                       .turning = !owns_recursion_is_given(&march->numerics)};
  owns_filter *chosen;
  OWNS_NEW(march->context, chosen, 1);
  OWNS_TRY(owns_filter_choose(march->context, &march->numerics, &request, chosen));
  if (chosen->error > weak && !march->numerics.estimate_error) {
    owns_warn(march->context, "weak-filter",
              "near x = %.4g the filter of order %d does not part the upstream waves from the "
              "downstream ones: raise the order, or turn the error estimate on",
              leg->x, chosen->recursion.order);
  }
  *filter = chosen;
  return OWNS_OK;
}

owns_status owns_rule_make(owns_context *context, const owns_step *step, owns_rule *rule) {
  const owns_filter *filter = step->filter;
  const owns_pade *pade = &rule->pade;
  rule->pade = owns_pade_of(step->leg);
  if (!filter) {
    rule->turned.order = OWNS_PADE_POLES;
    owns_copy(OWNS_PADE_POLES, pade->pole, rule->turned.poles);
  } else if (filter != rule->filter) {
    rule->turned = filter->recursion;
  }
  rule->filter = filter;
  OWNS_TRY(filter && filter->turns ? owns_filter_turn(context, filter, step->turn, &rule->turned)
                                   : OWNS_OK);
  for (int j = 0; j < rule->turned.order; j++) {
    const owns_complex shift = rule->turned.poles[j], z = I * (shift - pade->carrier) * pade->dx;
    const owns_complex below = denominator(pade, shift, filter ? -1 : j);
    /* dx phi_1(z) and dx (phi_2 - phi_1 / 2)(z), with the approximant in place of exp(z). */
    const owns_complex common = pade->dx * pade->advance / below;
    rule->weight[j] = I * (filter ? owns_recursion_residue(&rule->turned, j) : 1);
    rule->gain[j] = gain_over(pade, shift, below);
    rule->mean[j] = common * (1 + z * (-1. / 10 + z / 60));
    rule->slope[j] = common * z * (-1. / 12 + z / 120);
  }
  return OWNS_OK;
}

/* With z = i (mode - wave) dx, a kept mode responds by dx^2 G(wave) (phi_2 - phi_1 / 2)(z). A
 * removed one takes the value that keeps q among the kept modes of the step's end,
 * -dx^2 G(wave) / 2z. The filter joins the two, and these are its residues. */
void owns_rule_weigh_drift(const owns_rule *rule, owns_complex wave, owns_complex *weight) {
  const double dx = rule->pade.dx;
  const owns_complex gain = rule->filter ? owns_pade_gain(&rule->pade, wave) : 0;
  for (int j = 0; j < rule->turned.order; j++) {
    const owns_complex z = I * (rule->turned.poles[j] - wave) * dx;
    weight[j] = dx * dx * (rule->gain[j] * (1 - z / 2) - gain) / (z * z);
  }
}

/* By three-point Gauss quadrature. */
bool owns_step_moments(const owns_step *step, owns_source source, const owns_system *system,
                       owns_complex *mean, owns_complex *slope) {
  owns_zero(system->size, mean);
  owns_zero(system->size, slope);
  bool acts = false;
  for (int k = -1; k <= 1; k++) {
    const double offset = k * sqrt(3. / 20), along = (0.5 + offset) * step->dx;
    const owns_complex weight = (k ? 5. / 18 : 8. / 18) * cexp(-I * step->leg->carrier * along);
    acts |= owns_source_add(source, system, step->x + along, weight, mean);
    if (k != 0) {
      owns_source_add(source, system, step->x + along, 12 * offset * weight, slope);
    }
  }
  return acts;
}

void owns_step_drift(const owns_step *step, owns_system *system, const owns_complex *q,
                     owns_complex *residual, owns_complex *drift) {
  const double middle = step->x + step->dx / 2, inverse = 1 / (middle - step->behind);
  if (!system->flow->parallel) {
    owns_system_freeze(system, step->behind, OWNS_SPREADING);
    owns_pencil_apply(system->pencil, owns_blend_at(step->alpha, 1), q, drift);
  }
  owns_system_freeze(system, middle, OWNS_SPREADING);
  owns_pencil_apply(system->pencil, owns_blend_at(step->alpha, 1), q, residual);
  for (size_t k = 0; k < system->size && !system->flow->parallel; k++) {
    drift[k] = (residual[k] - drift[k]) * inverse;
  }
}
