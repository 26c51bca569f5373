/* Bound waves: the part of a disturbance that lies in the upstream modes, yet travels with it.
 *
 * As the flow changes, a wave exp(i alpha x) drives every other mode m through the drift
 * d = (dT/dx) q, and holds it at d_m / (alpha_m - alpha)^2. A one-way march gives the kept modes
 * that share, and the removed ones none; a mode between the two gets whatever the filter happens to
 * leave. Adding (1 - E) times the share makes the sum the same for every E, and is what the two-way
 * equations give to first order in the flow's rate of change.
 */
#ifndef OWNS_MARCH_BOUND_H
#define OWNS_MARCH_BOUND_H

#include "march/step.h"

typedef struct owns_bound owns_bound;

/* For vectors of this size. It lasts until the current scope closes. */
owns_status owns_bound_create(owns_context *context, int size, owns_bound **bound);

/* Call once a step. From the drift at the step's start it gives `source`, the drift at its end over
 * G(alpha). `wave` is a steadier alpha, and `rate` the flow's relative change per unit of x. */
void owns_bound_advance(owns_bound *bound, const owns_step_rule *rule, owns_complex alpha,
                        owns_complex wave, double rate, const owns_complex *drift,
                        owns_complex *source);

/* The weights of that source in each shift's right-hand side. */
void owns_bound_weigh(const owns_bound *bound, const owns_step_rule *rule, owns_complex *weight);

#endif
