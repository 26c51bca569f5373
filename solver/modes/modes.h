/* Local modes: T(alpha) q = 0 for the system's pencil as it stands. */
#ifndef OWNS_MODES_MODES_H
#define OWNS_MODES_MODES_H

#include "operator/system.h"

/* Converges a close estimate of an eigenpair, in place; q comes back with its phase kept and unit
 * length. A q of zeros is no estimate. OWNS_NUMERICAL if it does not converge. */
owns_status owns_mode_refine(owns_system *system, owns_complex *alpha, owns_complex *q);

/* The same, to about five digits, and giving up at once on an estimate that is far off. */
owns_status owns_mode_approach(owns_system *system, owns_complex *alpha, owns_complex *q);

/* The complex frequency at which this mode meets another, or NAN if there is none nearby. q is the
 * mode's shape, and is overwritten. */
owns_status owns_mode_pinch(owns_system *system, owns_complex alpha, owns_complex *q,
                            owns_complex *meeting);

/* Every finite eigenvalue, by a dense method, with its direction by Briggs's criterion: +1 goes
 * downstream and -1 upstream. `centre` lies near, but not on, the modes of interest. The arrays
 * last until the current scope closes. */
typedef struct {
  int count;
  owns_complex *alpha;
  int *direction;
} owns_eigenvalues;

owns_status owns_modes_all(owns_system *system, owns_complex centre, owns_eigenvalues *modes);

/* Briggs's criterion for one eigenpair, by following it as Im omega grows. q is overwritten. */
owns_status owns_mode_direction(owns_system *system, owns_complex alpha, owns_complex *q,
                                int *direction);

/* The same for eigenvalues found by other means. It follows only those that could change sides. */
owns_status owns_modes_directions(owns_system *system, int count, const owns_complex *alpha,
                                  int *direction);

#endif
