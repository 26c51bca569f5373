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
  owns_walk *walk;
  /* Chooses the walk's filter from a spectrum, and points at its parameters. */
  owns_status (*choose)(owns_walk *walk, const owns_spectrum *spectrum,
                        const owns_recursion **filter);
  const owns_spectrum *spectrum; /* the leg's, or a mended copy */
  const owns_recursion *filter;
  bool rescued;
  int steps;     /* seen so far */
  int rest, due; /* after a false alarm: how many steps are passed over, and until which */
} owns_guard;

/* Call before each step, with the system frozen nearby, and q's own wavenumber or NAN. It has the
 * filter chosen at the start of a leg. If that would lose the wave, it corrects the spectrum and
 * has it chosen again; if that does not help, the loss goes in the walk's findings. */
owns_status owns_guard_step(owns_guard *guard, const owns_step *step, const owns_complex *q,
                            owns_complex alpha);

#endif
