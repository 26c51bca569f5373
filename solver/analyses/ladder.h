/* A march that knows its own error. Each pass is compared with a companion that has half the steps,
 * a coarser grid, a smaller domain and another filter. If they differ by too much, the pass becomes
 * the companion of a finer one: finer in whichever of its legs, and of its grid, are to blame. */
#ifndef OWNS_ANALYSES_LADDER_H
#define OWNS_ANALYSES_LADDER_H

#include "analyses/pass.h"

#define OWNS_PLANNING_SHARE 0.1 /* of a solve's progress */

typedef struct {
  const owns_plan *plan;
  const owns_task *task;
  const owns_problem *problem;
  owns_pass fine, coarse;
  bool coarse_valid;
  bool stalled; /* refinement stopped because it did not help */
  owns_difference difference;
  double estimate;
} owns_ladder;

/* The resolution of the first pass. */
owns_resolution owns_ladder_foot(const owns_plan *plan);

/* Leaves the best pass in `fine`, even if the context's deadline cuts refinement short. Its curves
 * last until the current scope closes. */
owns_status owns_ladder_climb(const owns_plan *plan, const owns_task *task, owns_ladder *climb);

/* Advice on what kept it from the tolerance. */
const char *owns_ladder_obstacle(const owns_ladder *climb);

#endif
