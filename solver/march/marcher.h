/* The one step of OWNS-R, and its adjoint. Each is a single batch of solves (rule.h).
 *
 * For any alpha, the part of s_j that is a multiple of q needs no solve:
 *
 *     A q + C q' + i b C q = (T(alpha) - T(b)) q / i (b - alpha) + C (q' - i alpha q)
 *
 * With alpha near q's own wavenumber the rest is small, and so are its rounding errors.
 *
 * Freezing the pencil leaves out the drift d = (dT/dx) q, which is put back as a source. Through it
 * a wave exp(i alpha x) drives every other mode m, and holds it at d_m / (alpha_m - alpha)^2. A
 * one-way march gives the kept modes that share, and the removed ones none. Adding (1 - E) times
 * the share, the bound waves, makes the sum the same for every E: it is what the two-way equations
 * give, to first order in the flow's rate of change.
 */
#ifndef OWNS_MARCH_MARCHER_H
#define OWNS_MARCH_MARCHER_H

#include "march/rule.h"

typedef enum {
  OWNS_TERM_RESIDUAL, /* T(alpha) q */
  OWNS_TERM_VISCOUS,  /* C (q' - i alpha q) */
  OWNS_TERM_DRIFT,    /* d, extrapolated to the step's middle */
  OWNS_TERM_BOUND,    /* and to its end */
  OWNS_TERM_MEAN,     /* f_mean */
  OWNS_TERM_SLOPE,    /* f_slope */
  OWNS_TERMS
} owns_term;

typedef struct {
  owns_complex *q, *dq;
  owns_complex *drift; /* what d would be by now, were the disturbance one steady wave */
} owns_state;

typedef struct {
  owns_system *system;
  owns_state now, next;
  bool moving; /* `now` is not zero */
  bool driven; /* this step has a source: the caller has filled its two terms */
  owns_complex *term[OWNS_TERMS], *scratch;
} owns_marcher;

owns_status owns_marcher_create(owns_system *system, owns_marcher *marcher);

/* Makes the state the wave q exp(i alpha x), or zero for a NULL q. */
void owns_marcher_start(owns_marcher *marcher, const owns_complex *q, owns_complex alpha);

/* Freezes the system for a step, and finds the terms. They do not depend on the step's filter. */
void owns_marcher_prepare(owns_marcher *marcher, const owns_step *step, owns_source source);

/* Finds `next`. It may be called again with another rule, or in another precision. */
owns_status owns_marcher_try(owns_marcher *marcher, const owns_step *step, const owns_rule *rule);

/* Makes that the state. */
void owns_marcher_accept(owns_marcher *marcher);

/* The bound waves that the step would have with this pole, whether or not it keeps them. */
owns_status owns_marcher_bound_waves(const owns_marcher *marcher, const owns_step *step,
                                     const owns_rule *rule, owns_complex pole, owns_complex *waves);

/* The conjugate transpose of prepare, try and accept. It takes the state from the step's end to its
 * start, and leaves the source's part in its two terms. */
owns_status owns_marcher_step_back(owns_marcher *marcher, const owns_step *step,
                                   const owns_rule *rule);

#endif
