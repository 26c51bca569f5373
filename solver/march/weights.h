/* What a step multiplies each of its terms by. The step and its adjoint share these. */
#ifndef OWNS_MARCH_WEIGHTS_H
#define OWNS_MARCH_WEIGHTS_H

#include "march/marcher.h"

/* Sets of terms, a bit for each. */
enum {
  OWNS_STALE_TERMS = 1U << OWNS_TERM_STALE_RESIDUAL | 1U << OWNS_TERM_STALE_VISCOUS,
  OWNS_SOURCE_TERMS = 1U << OWNS_TERM_START | 1U << OWNS_TERM_MIDDLE | 1U << OWNS_TERM_END
};

/* A step's batch, but for which end of it is the input. */
typedef struct {
  int count; /* of the terms that are present */
  owns_complex *term[OWNS_TERMS];
  owns_complex of_term[OWNS_TERMS * OWNS_MAX_ORDER], of_state[2 * OWNS_MAX_ORDER];
  owns_complex carried, stale; /* the multiples of each wave (q, i alpha q) that need no solve */
  owns_complex left;           /* and of the whole stale state: 1 - E at infinity */
} owns_weights;

/* The terms that the marcher's step has, as it stands. */
unsigned owns_terms_present(const owns_marcher *marcher, bool stale);

void owns_weigh(const owns_marcher *marcher, const owns_step *step, const owns_rule *rule,
                unsigned present, owns_weights *weights);

#endif
