/* What kept a ladder from the tolerance, and what the user can do about it. */
#include "analyses/ladder.h"
#include "plan/rules.h"

/* The growth at which a free layer's wave has been seen to drown in its own echo. */
static const double self_heard = 1e5;

const char *owns_ladder_obstacle(const owns_ladder *climb) {
  const owns_problem *problem = climb->problem;
  if (owns_recursion_is_given(&problem->numerics)) {
    return "Raise numerics.recursion.order, or leave the recursion out";
  }
  if (problem->x.steps > 0) {
    return "Raise x.steps, or leave it out";
  }
  if (problem->y.points > 0) {
    return "Raise y.points, or leave it out";
  }
  const owns_scales *scales = climb->plan->scales;
  if (scales->rules->obstacle && scales->rules->obstacle(scales)) {
    return scales->rules->obstacle(scales);
  }
  const owns_curves *curves = climb->fine.curves;
  if (scales->two_way && curves->count > 0 && curves->u_max[0] > 0 &&
      curves->u_max[curves->count - 1] > self_heard * curves->u_max[0]) {
    return "The wave grows so much that its own sound, from x.end, excites it again: shorten the "
           "march, or use owns-r";
  }
  if (scales->two_way && problem->analysis == OWNS_ANALYSIS_MARCH && problem->probe_count > 0 &&
      climb->coarse_valid && climb->difference.output == 0) {
    return "Each probe has its own error. numerics.refine_for: listeners refines for them alone, "
           "and not for fine vorticity that they do not feel";
  }
  if (climb->stalled) {
    return "Finer marches do no better: the mean flow may be noisy, or a wave may turn round "
           "there, which no march can follow";
  }
  return owns_is_fused(problem)
             ? "Further refinement would take too long; a shorter march may converge"
             : "This method is refined no further; give x.steps, or use the default method";
}
