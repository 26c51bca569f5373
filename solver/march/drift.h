/* What freezing the pencil leaves out: the drift d = (dT/dx) q, and the waves that it binds.
 *
 * As the flow changes, a wave exp(i alpha x) drives every other mode m through the drift, and holds
 * it at d_m / (alpha_m - alpha)^2. A one-way march gives the kept modes that share, and the removed
 * ones none; a mode between the two gets whatever the filter happens to leave. Adding (1 - E) times
 * the share, the bound waves, makes the sum the same for every E. It is what the two-way equations
 * give, to first order in the flow's rate of change.
 */
#ifndef OWNS_MARCH_DRIFT_H
#define OWNS_MARCH_DRIFT_H

#include "march/step.h"

/* The drift's past, from which its future is extrapolated. */
typedef struct {
  int size, steps;
  double dx;              /* of the latest step */
  owns_complex *expected; /* [size] the next drift, were the disturbance one steady wave */
} owns_drift;

/* Call once a step. It takes `drift` at the step's start, and leaves that which stands for the
 * whole step; `at_end` receives that of its end. Both are over the wave's own gain. */
void owns_drift_advance(owns_drift *past, const owns_step_rule *rule, owns_complex alpha,
                        owns_complex *drift, owns_complex *at_end);

/* The weights of the step's drift in each shift's right-hand side, for a wave near `alpha`. */
void owns_drift_weigh(const owns_step_rule *rule, owns_complex alpha, owns_complex *weight);

/* Those of the drift at its end, which give the bound waves. `wave` is a steadier alpha, and `rate`
 * the flow's relative change per unit of x. */
void owns_drift_weigh_bound(const owns_step_rule *rule, owns_complex alpha, owns_complex wave,
                            double rate, owns_complex *weight);

#endif
