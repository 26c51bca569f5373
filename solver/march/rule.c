#include "march/rule.h"

/* Below this |z| the phi functions would lose more to rounding than their series leaves out. */
static const double cancelling = 0.003;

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
    const owns_complex shift = rule->turned.poles[j];
    rule->weight[j] = I * (filter ? owns_recursion_residue(&rule->turned, j) : 1);
    rule->gain[j] = gain_over(pade, shift, denominator(pade, shift, filter ? -1 : j));
  }
  return OWNS_OK;
}

/* With z = i (alpha - wave) dx, a mode answers t^k / k! by phi_(k+1)(z), where phi_0 = exp(z) and
 * phi_(k+1) = (phi_k - 1 / k!) / z. G stands in for the exponential, and alone has poles of its
 * own. */
void owns_rule_weigh_source(const owns_rule *rule, owns_complex wave,
                            owns_complex source[OWNS_NODES][OWNS_MAX_ORDER]) {
  const double dx = rule->pade.dx, whole = rule->filter != NULL;
  const owns_complex half = cexp(I * wave * dx / 2), undone = 1 / (half * half);
  for (int j = 0; j < rule->turned.order; j++) {
    const owns_complex z = I * (rule->turned.poles[j] - wave) * dx, over = 1 / z;
    owns_complex phi1 = (rule->gain[j] * undone - whole) * over;
    owns_complex phi2 = (phi1 - whole) * over, phi3 = (phi2 - whole / 2) * over;
    if (rule->filter && owns_abs2(z) < cancelling * cancelling) {
      phi3 = 1. / 6 + z * (1. / 24 + z / 120);
      phi2 = 1. / 2 + z * phi3;
      phi1 = 1 + z * phi2;
    }
    source[OWNS_START][j] = dx * (phi1 - 3 * phi2 + 4 * phi3) * half * half;
    source[OWNS_MIDDLE][j] = dx * (4 * phi2 - 8 * phi3) * half;
    source[OWNS_END][j] = dx * (4 * phi3 - phi2);
  }
}

bool owns_step_sample(const owns_step *step, owns_node node, owns_source source,
                      const owns_system *system, owns_complex *f) {
  owns_zero(system->size, f);
  return !step->beyond && owns_source_add(source, system, step->x + node * step->dx / 2, 1, f);
}
