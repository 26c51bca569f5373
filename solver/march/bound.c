#include "march/bound.h"

/* The drift jumps while the bound waves form, and is not extrapolated until they have. */
enum { FORMING_STEPS = 3 };

struct owns_bound {
  int size, steps;
  double dx;              /* of the latest step */
  owns_complex gain;      /* G(alpha) over it */
  owns_complex pole;      /* stands for alpha in the share */
  owns_complex *expected; /* [size] the next drift, were the disturbance one steady wave */
};

owns_status owns_bound_create(owns_context *context, int size, owns_bound **bound) {
  OWNS_NEW(context, *bound, 1);
  (*bound)->size = size;
  OWNS_NEW(context, (*bound)->expected, size);
  return OWNS_OK;
}

void owns_bound_advance(owns_bound *bound, const owns_step_rule *rule, owns_complex alpha,
                        owns_complex wave, double rate, const owns_complex *drift,
                        owns_complex *source) {
  const double ahead = bound->steps++ < FORMING_STEPS ? 0 : rule->dx / bound->dx;
  bound->dx = rule->dx;
  bound->gain = owns_step_gain(rule, alpha);
  for (int k = 0; k < bound->size; k++) {
    source[k] = drift[k] + ahead * (drift[k] - bound->expected[k]);
    bound->expected[k] = bound->gain * drift[k];
  }
  /* A mode within a few times the rate of alpha cannot follow the drift. Moving the pole that far
   * into the kept modes bounds its share, and leaves those of the others. */
  bound->pole = wave + rate * CMPLX(creal(wave) < 0 ? -3 : 3, rule->dx < 0 ? -4 : 4);
}

/* The share's own pole needs no solve so long as E = 1 there. */
void owns_bound_weigh(const owns_bound *bound, const owns_step_rule *rule, owns_complex *weight) {
  const bool kept = cabs(owns_recursion_filter(&rule->recursion, bound->pole) - 1) < 0.1;
  for (int j = 0; j < rule->recursion.order; j++) {
    const owns_complex distance = rule->recursion.poles[j] - bound->pole;
    weight[j] = kept ? -bound->gain / (distance * distance) : 0;
  }
}
