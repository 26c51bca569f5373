#include "march/weights.h"

unsigned owns_terms_present(const owns_marcher *m, bool stale) {
  const unsigned viscous = 1U << OWNS_TERM_VISCOUS | 1U << OWNS_TERM_STALE_VISCOUS;
  const unsigned present = 1U << OWNS_TERM_RESIDUAL | 1U << OWNS_TERM_VISCOUS |
                           (stale ? OWNS_STALE_TERMS : 0) | (m->driven ? OWNS_SOURCE_TERMS : 0) |
                           (m->ends ? 1U << OWNS_TERM_START | 1U << OWNS_TERM_DRIFT : 0);
  return owns_system_has_c(m->system) ? present : present & ~viscous;
}

void owns_weigh(const owns_marcher *m, const owns_step *step, const owns_rule *rule,
                unsigned present, owns_weights *w) {
  const int order = rule->turned.order;
  owns_complex of[OWNS_TERMS][OWNS_MAX_ORDER];
  owns_rule_weigh_source(rule, step->wave, of);
  w->carried = w->stale = 0;
  w->left = 1 - 1 / (1 + rule->turned.c * cexp(I * rule->turned.turn));
  for (int j = 0; j < order; j++) {
    const owns_complex pole = rule->turned.poles[j], inverse = 1 / (I * (pole - step->wave));
    of[OWNS_TERM_RESIDUAL][j] = rule->gain[j] * inverse;
    of[OWNS_TERM_VISCOUS][j] = rule->gain[j];
    of[OWNS_TERM_STALE_RESIDUAL][j] = -inverse;
    of[OWNS_TERM_STALE_VISCOUS][j] = -1;
    /* With nothing stale, a removed mode keeps q among the kept modes of the step's end. */
    of[OWNS_TERM_DRIFT][j] = of[OWNS_TERM_END][j] + (m->one_way ? inverse : 0);
    w->carried -= rule->weight[j] * of[OWNS_TERM_RESIDUAL][j];
    w->stale += rule->weight[j] * inverse;
    w->of_state[j] = rule->weight[j];
    w->of_state[order + j] = I * pole * rule->weight[j];
  }
  w->count = 0;
  for (unsigned term = 0; term < OWNS_TERMS; term++) {
    if (present >> term & 1U) {
      owns_copy((size_t)order, of[term], w->of_term + (ptrdiff_t)order * w->count);
      w->term[w->count++] = m->term[term];
    }
  }
}
