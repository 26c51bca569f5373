/* Keeps a march from filtering out its own wave.
 *
 * A filter is only as right as the planner's picture of the spectrum, and the march that measures
 * the error shares that picture. The guard does not use it. It takes the wavenumber that the march
 * has, and asks what the filter does there. If that is doubtful, Newton's method says whether the
 * disturbance is one mode, and Briggs's criterion which way it goes.
 */
#ifndef OWNS_MARCH_GUARD_H
#define OWNS_MARCH_GUARD_H

#include "march/march.h"

typedef struct {
  owns_march *march;
  const owns_recursion *filter; /* the one in use, which `choose_filter` replaces */
  owns_status (*choose_filter)(void *user, const owns_leg *leg);
  void *user;
  bool rescued;
  int steps;     /* seen so far */
  int rest, due; /* after a false alarm: how many steps are passed over, and until which */
} owns_guard;

/* Call before each step, with the system frozen nearby, and q's own wavenumber. If the filter would
 * lose the wave, the guard corrects the leg's spectrum and has the filter chosen again. If that
 * does not help, it leaves the loss in march->loss. The spectrum lasts until the current scope
 * closes. */
owns_status owns_guard_step(owns_guard *guard, owns_leg *leg, const owns_complex *q,
                            owns_complex alpha);

#endif
