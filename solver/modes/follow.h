/* Continuation of one mode as the equations change. */
#ifndef OWNS_MODES_FOLLOW_H
#define OWNS_MODES_FOLLOW_H

#include "modes/modes.h"

typedef struct {
  void *user;
  /* Builds the system's pencil for t in (0, 1]. */
  void (*move)(void *user, owns_system *system, double t);
  /* Sees each point reached; false ends the path there. */
  bool (*visit)(void *user, double t, owns_complex alpha);
  double first_step, longest_step;
} owns_path;

/* Carries the eigenpair from t = 0 towards 1, in steps short enough that its shape barely changes.
 * `reached` is where the path ended: short of 1 if the visitor stopped it or the mode was lost. */
owns_status owns_mode_follow(owns_system *system, const owns_path *path, owns_complex *alpha,
                             owns_complex *q, double *reached);

#endif
