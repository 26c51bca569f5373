#include "march/rule.h"

/* Below this |z| the phi functions would lose more to rounding than their series leaves out. */
static const double cancelling = 0.003;

/* exp(z) is about sum above_k z^k over the product of 1 - z / root. */
static const struct {
  double above[OWNS_MAX_POLES];
  owns_complex root[OWNS_MAX_POLES];
} approximants[] = {
    {{1, 2. / 5, 1. / 20},
     {CMPLX(2.6810828736277577, 3.0504301992474137), CMPLX(2.6810828736277577, -3.0504301992474137),
      CMPLX(3.6378342527444905, 0.0)}},
    {{1, 3. / 7, 1. / 14, 1. / 210},
     {CMPLX(3.212806896871536, 4.773087433276644), CMPLX(3.212806896871536, -4.773087433276644),
      CMPLX(4.787193103128467, 1.5674764168952084),
      CMPLX(4.787193103128467, -1.5674764168952084)}}};

owns_pade owns_pade_of(const owns_leg *leg) {
  owns_pade pade = {
      leg->dx, leg->carrier, cexp(I * leg->carrier * leg->dx), OWNS_PADE_POLES + leg->higher, {0}};
  for (int k = 0; k < pade.count; k++) {
    pade.pole[k] = leg->carrier - I * approximants[leg->higher].root[k] / leg->dx;
  }
  return pade;
}

/* The denominator comes from the same differences as the filter's residues: where a pole of the
 * filter all but cancels one of these, their round-off cancels too. At pole `own` it is the slope.
 */
static owns_complex gain_at(const owns_pade *pade, owns_complex alpha, int own) {
  const int which = pade->count - OWNS_PADE_POLES;
  const owns_complex z = I * (alpha - pade->carrier) * pade->dx;
  owns_complex above = 0, below = 1, scale = pade->advance;
  for (int k = pade->count - 1; k >= 0; k--) {
    above = above * z + approximants[which].above[k];
    below *= -I * pade->dx * (k == own ? 1 : alpha - pade->pole[k]);
    scale *= approximants[which].root[k];
  }
  return scale * above / below;
}

owns_complex owns_pade_gain(const owns_pade *pade, owns_complex alpha) {
  return gain_at(pade, alpha, -1);
}

owns_status owns_rule_make(owns_context *context, const owns_step *step, owns_rule *rule) {
  const owns_filter *filter = step->filter;
  const owns_pade *pade = &rule->pade;
  if (filter && filter == rule->filter && step->turn == rule->turn) {
    return OWNS_OK;
  }
  rule->pade = owns_pade_of(step->leg);
  rule->turn = step->turn;
  if (!filter) {
    rule->turned.order = pade->count;
    owns_copy((size_t)pade->count, pade->pole, rule->turned.poles);
  } else if (filter != rule->filter) {
    rule->turned = filter->recursion;
  }
  rule->filter = filter;
  OWNS_TRY(filter && filter->turns ? owns_filter_turn(context, filter, step->turn, &rule->turned)
                                   : OWNS_OK);
  if (filter) {
    owns_recursion_residues(&rule->turned, rule->weight);
  }
  for (int j = 0; j < rule->turned.order; j++) {
    const owns_complex shift = rule->turned.poles[j];
    rule->weight[j] = I * (filter ? rule->weight[j] : 1);
    rule->gain[j] = gain_at(pade, shift, filter ? -1 : j);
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
