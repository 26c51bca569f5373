/* A step and its filter as one rational function, G E = sum r_j G(b_j) / (alpha - b_j).
 *
 * G is the L-stable Pade (2,3) approximant of exp(i alpha dx) about the carrier. Its poles are
 * zeros of E, which leaves the poles b_j of E; with no filter, the b_j are its own. With the pencil
 * frozen at the step's middle, and the source written as
 * exp(i carrier (x - x_n)) (f_mean + (t - 1/2) f_slope) for t from 0 to 1:
 *
 *     s_j = T(b_j)^-1 (gain_j (A q + C q' + i b_j C q) + mean_j f_mean + slope_j f_slope)
 *     q  <- sum weight_j s_j
 *     q' <- sum weight_j (i b_j s_j + gain_j q)
 */
#ifndef OWNS_MARCH_RULE_H
#define OWNS_MARCH_RULE_H

#include "march/march.h"

enum { OWNS_PADE_POLES = 3 };

typedef struct {
  double dx, carrier;
  owns_complex advance; /* exp(i carrier dx) */
  owns_complex pole[OWNS_PADE_POLES];
} owns_pade;

owns_pade owns_pade_of(const owns_leg *leg);

/* G(alpha). */
owns_complex owns_pade_gain(const owns_pade *pade, owns_complex alpha);

/* Chooses a filter for a leg's steps. `wave` is a wavenumber that it must keep besides the
 * spectrum's, or 0. */
owns_status owns_pade_filter(const owns_march *march, const owns_leg *leg,
                             const owns_spectrum *spectrum, owns_complex wave, double goal,
                             const owns_filter **filter);

typedef struct {
  owns_pade pade;
  const owns_filter *filter;
  owns_recursion turned;               /* its poles are the shifts b_j */
  owns_complex weight[OWNS_MAX_ORDER]; /* i r_j */
  owns_complex gain[OWNS_MAX_ORDER];   /* G(b_j) */
  owns_complex mean[OWNS_MAX_ORDER], slope[OWNS_MAX_ORDER];
} owns_rule;

/* `rule` holds zeros or another step's, which makes this quicker if they share a filter. */
owns_status owns_rule_make(owns_context *context, const owns_step *step, owns_rule *rule);

/* The weight in s_j of the drift (dT/dx) q, for a q that goes as exp(i wave x). */
void owns_rule_weigh_drift(const owns_rule *rule, owns_complex wave, owns_complex *weight);

/* Finds f_mean and f_slope. Returns whether the source acts within the step. */
bool owns_step_moments(const owns_step *step, owns_source source, const owns_system *system,
                       owns_complex *mean, owns_complex *slope);

/* Moves the pencil from `behind` to the step's middle, and finds T(alpha) q there, and from its
 * change on the way the drift. With that term a march is of second order; without it, of first. */
void owns_step_drift(const owns_step *step, owns_system *system, const owns_complex *q,
                     owns_complex *residual, owns_complex *drift);

#endif
