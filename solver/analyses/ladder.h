/* A march that knows its own error. Each pass is compared with a companion that has fewer steps,
 * a coarser grid, a smaller domain and another filter. If they differ by too much, the pass becomes
 * the companion of a finer one: finer in whichever of its legs, and of its grid, are to blame. */
#ifndef OWNS_ANALYSES_LADDER_H
#define OWNS_ANALYSES_LADDER_H

#include "output/record.h"
#include "plan/plan.h"

typedef struct {
  double steps;   /* over those of the plan's route; or, when x.steps is given, over that */
  int points;     /* in the physical domain; 0 leaves them to `density` */
  double density; /* as for owns_mesh_points */
  double room;    /* as for owns_domain_choose */
  double filter_goal, iteration_goal;
  bool own_steps;                  /* take the route's steps, whatever the problem gives */
  bool own_filter;                 /* choose the recursion afresh, whatever the problem gives */
  double leg_steps[OWNS_MAX_LEGS]; /* each leg's, over what `steps` gives it; 0 is 1 */
  /* The errors of what has been left unrefined, which no later comparison shows. */
  double grid_error, room_error, leg_error[OWNS_MAX_LEGS];
} owns_resolution;

typedef struct {
  owns_resolution resolution;
  owns_curves *curves;
  int points;
  double y_min, y_max;
  double seconds;
  owns_complex inlet_alpha;
  owns_findings found;
} owns_pass;

/* What an analysis does in a pass, and how far apart two such passes are. */
typedef struct {
  owns_status (*run)(const owns_plan *plan, const owns_march *march, owns_recorder *recorder,
                     owns_findings *found);
  owns_difference (*compare)(const owns_problem *problem, const owns_curves *coarse,
                             const owns_curves *fine);
  int most_levels; /* of refinement */
} owns_task;

/* The legs of a pass. */
owns_route owns_pass_route(const owns_plan *plan, const owns_resolution *resolution);

/* The same, with those past x.end. */
owns_route owns_pass_whole_route(const owns_plan *plan, const owns_resolution *resolution);

/* Sets out the pass's march, with its system and inlet. */
owns_status owns_pass_prepare(const owns_plan *plan, owns_pass *pass, owns_march *march);

/* Runs it into new curves. A pass that may become the result is `reported`: its fields go to the
 * monitor. */
owns_status owns_pass_run(const owns_plan *plan, const owns_task *task, bool reported,
                          owns_pass *pass);

#define OWNS_BLOWN_UP 30        /* a pass with velocities this many times another's has blown up */
#define OWNS_PLANNING_SHARE 0.1 /* of a solve's progress */

typedef struct {
  const owns_plan *plan;
  const owns_task *task;
  const owns_problem *problem;
  owns_pass fine, coarse;
  bool coarse_valid;
  bool stalled; /* refinement stopped because it did not help */
  owns_difference difference;
  double share; /* of a difference, that is taken as the error of `fine` */
  double estimate;
} owns_ladder;

/* The resolution of the first pass. */
owns_resolution owns_ladder_foot(const owns_plan *plan);

/* Leaves the best pass in `fine`, even if the context's deadline cuts refinement short. */
owns_status owns_ladder_climb(const owns_plan *plan, const owns_task *task, owns_ladder *climb);

/* The error of an output of `fine`, from its gap to the companion and what an iteration left in it.
 * All three are over one yardstick, of which the output is this `size`. */
double owns_ladder_error(const owns_ladder *climb, double gap, double unsettled, double size);

/* Advice on what kept it from the tolerance (advice.c). */
const char *owns_ladder_obstacle(const owns_ladder *climb);

#endif
