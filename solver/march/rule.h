/* A step and its filter as one rational function, G E = sum r_j G(b_j) / (alpha - b_j).
 *
 * G is the L-stable Pade (3,4) or (2,3) approximant of exp(i alpha dx) about the carrier. Its poles
 * are zeros of E, which leaves the poles b_j of E; with no filter, the b_j are its own. With the
 * pencil frozen at the step's middle, and the source known at its start, middle and end:
 *
 *     s_j = T(b_j)^-1 (gain_j (A q + C q' + i b_j C q) + sum_k source_kj f_k)
 *     q  <- sum weight_j s_j
 *     q' <- sum weight_j (i b_j s_j + gain_j q)
 */
#ifndef OWNS_MARCH_RULE_H
#define OWNS_MARCH_RULE_H

#include "march/march.h"

enum { OWNS_PADE_POLES = 3, OWNS_MAX_POLES };

typedef struct {
  double dx, carrier;
  owns_complex advance; /* exp(i carrier dx) */
  int count;
  owns_complex pole[OWNS_MAX_POLES];
} owns_pade;

owns_pade owns_pade_of(const owns_leg *leg);

/* G(alpha). */
owns_complex owns_pade_gain(const owns_pade *pade, owns_complex alpha);

typedef struct {
  owns_pade pade;
  const owns_filter *filter;
  int turn;
  owns_recursion turned;               /* its poles are the shifts b_j */
  owns_complex weight[OWNS_MAX_ORDER]; /* i r_j */
  owns_complex gain[OWNS_MAX_ORDER];   /* G(b_j) */
} owns_rule;

/* `rule` holds zeros or another step's, which makes this quicker if they share a filter. */
owns_status owns_rule_make(owns_context *context, const owns_step *step, owns_rule *rule);

/* source_kj, for a source that is exp(i wave x) times a parabola. */
void owns_rule_weigh_source(const owns_rule *rule, owns_complex wave,
                            owns_complex source[OWNS_NODES][OWNS_MAX_ORDER]);

/* f = the source at one of a step's nodes. Returns whether it acts there. */
bool owns_step_sample(const owns_step *step, owns_node node, owns_source source,
                      const owns_system *system, owns_complex *f);

#endif
