/* The Pade step and the filter as one rational function, G E = sum r_j G(b_j) / (alpha - b_j).
 *
 * With the pencil frozen at the step's midpoint, and the forcing written as
 * exp(i carrier (x - x_n)) (f_mean + (t - 1/2) f_slope) for t from 0 to 1:
 *
 *     s_j = T(b_j)^-1 (gain_j (A q + C q' + i b_j C q) + mean_j f_mean + slope_j f_slope)
 *     q  <- sum weight_j s_j
 *     q' <- sum weight_j (i b_j s_j + gain_j q)
 *
 * For any alpha, the part of s_j that is a multiple of q needs no solve:
 *
 *     A q + C q' + i b C q = (T(alpha) - T(b)) q / i (b - alpha) + C (q' - i alpha q)
 *
 * With alpha the local wavenumber, the rest is small, and so are its rounding errors.
 */
#ifndef OWNS_MARCH_STEP_H
#define OWNS_MARCH_STEP_H

#include "march/march.h"

enum { OWNS_PADE_POLES = 3 };

typedef struct {
  double dx, carrier;
  owns_complex advance; /* exp(i carrier dx) */
  owns_complex pade_pole[OWNS_PADE_POLES];
  owns_recursion chosen;               /* for the leg */
  owns_recursion recursion;            /* for the step: its poles are the shifts b_j */
  owns_complex weight[OWNS_MAX_ORDER]; /* i r_j */
  owns_complex gain[OWNS_MAX_ORDER];   /* G(b_j) */
  owns_complex mean[OWNS_MAX_ORDER], slope[OWNS_MAX_ORDER];
} owns_step_rule;

/* Chooses the filter for one leg. `wave` is a wavenumber that it must keep besides the leg's
 * spectrum, or 0. It warns if the filter falls well short of its goal. */
owns_status owns_step_rule_create(const owns_march *march, const owns_leg *leg, owns_complex wave,
                                  owns_step_rule *rule);

/* Makes the rule that of the leg's step n, unless the user has fixed the filter. */
owns_status owns_step_rule_turn(const owns_march *march, int n, owns_step_rule *rule);

/* G(alpha), the L-stable Pade (2,3) approximant of exp(i alpha dx) about the carrier. */
owns_complex owns_step_gain(const owns_step_rule *rule, owns_complex alpha);

#endif
