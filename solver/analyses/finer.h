/* From one level of the ladder to the next: what is to blame for a difference, and so is refined.
 */
#ifndef OWNS_ANALYSES_FINER_H
#define OWNS_ANALYSES_FINER_H

#include "analyses/ladder.h"

/* These ratios make their errors about four times smaller. */
#define OWNS_POINT_RATIO 1.4
#define OWNS_ROOM_RATIO 1.15
double owns_step_ratio(const owns_plan *plan);

bool owns_steps_are_free(const owns_plan *plan);

/* With `choosy` it runs a pass or two to tell the errors apart. Otherwise it refines everything. */
owns_status owns_choose_finer(const owns_ladder *climb, bool choosy, owns_resolution *next);

#endif
