/* owns_problem_check: the observers outside the march, whom only a projection can reach. */
#include "analyses/analyses.h"
#include "plan/symmetry.h"

#include <stdio.h>

/* In lengths of the march. Much further off, rounding would leave nothing of the phase. */
static const double furthest = 1e6;
/* Of the layer's range of u: an observer where the stream differs by more from the far field's is
 * in the flow. Beside a round jet that is within about 11 degrees of its axis. */
static const double in_flow = 0.05;

static bool lies_in_flow(const owns_flow *flow, const owns_profile *profile, double y,
                         double far_u) {
  if (y > profile->high || (y < profile->low && flow->frame.below == OWNS_BOUNDARY_OPEN)) {
    return false;
  }
  owns_mean_point mean;
  flow->kind->sample(flow, profile->x, false, 1, &y, &mean);
  return y < profile->low || fabs(mean.u.value - far_u) > in_flow * profile->spread;
}

/* Upstream the flow is taken as it is at x.start. */
static void check_against_flow(const owns_problem *problem, const owns_flow *flow,
                               const owns_observer *observer, const char *where,
                               owns_faults *faults) {
  owns_profile profile;
  owns_profile_take(flow, fmin(fmax(observer->x, problem->x.start), flow->x_max), &profile);
  const double plane = isnan(problem->symmetry_y) ? 0 : problem->symmetry_y;
  const int side = owns_imposes_symmetry(problem) ? owns_flow_side_covered(flow, plane) : 0;
  const double y = side != 0 ? plane + side * fabs(observer->y - plane) : observer->y;
  const bool below = flow->frame.below == OWNS_BOUNDARY_OPEN && 2 * y < profile.low + profile.high;
  const owns_stream stream = owns_stream_take(flow, profile.x, profile.low, profile.high, !below);
  const owns_ambient ambient = owns_stream_ambient(problem, flow, &stream);
  if (isnan(owns_ambient_range(&ambient).reach)) {
    owns_fault(faults, where, "needs a projection to x = %g, y = %g, and %s", observer->x,
               observer->y,
               fabs(stream.u) < stream.sound ? "at this frequency no sound travels there"
                                             : "sound is projected only through a subsonic stream");
  } else if (!owns_lies_within(problem, observer) && profile.high > profile.low &&
             lies_in_flow(flow, &profile, y, stream.u)) {
    owns_fault(faults, where,
               "lies in the flow and outside the march, at x = %g, y = %g: move it out of the "
               "flow, or march as far",
               observer->x, observer->y);
  }
}

/* A flow that cannot be made is the solve's to report. */
void owns_check_far_observers(const owns_problem *problem, owns_faults *faults) {
  const owns_flow *flow = problem->shared_flow;
  owns_flow *made = NULL;
  for (size_t k = 0; k < problem->observer_count; k++) {
    const owns_observer *observer = &problem->observers[k];
    if (!owns_must_project(problem, observer)) {
      continue;
    }
    if (!flow && owns_flow_create(&problem->flow, &problem->gas, &made, NULL) != OWNS_OK) {
      return;
    }
    flow = flow ? flow : made;
    char where[32];
    snprintf(where, sizeof where, "/observers/%zu", k);
    const double distance = hypot(observer->x - problem->x.start, observer->y);
    if (distance > furthest * fabs(problem->x.end - problem->x.start)) {
      owns_fault(faults, where, "lies %g away, and the limit is %g times the march's length",
                 distance, furthest);
    } else if (problem->x.end < problem->x.start) {
      owns_fault(faults, where, "needs a projection, which a march upstream cannot have");
    } else {
      check_against_flow(problem, flow, observer, where, faults);
    }
  }
  owns_flow_destroy(made);
}
