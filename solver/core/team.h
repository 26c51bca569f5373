/* The threads of one solve. They start when there is first work for them, and end with the solve.
 *
 * Whoever offers work also does it, and others only join in. So nothing waits for a thread that has
 * no core, and what is computed never depends on how many there are.
 */
#ifndef OWNS_CORE_TEAM_H
#define OWNS_CORE_TEAM_H

#include "core/context.h"

/* Lets the context use that many cores until the current scope closes. */
owns_status owns_team_create(owns_context *context, int cores);

/* With the caller; 1 if there is no team. */
int owns_team_size(const owns_context *context);

/* Runs tasks 0 .. count - 1, side by side if there are cores, and returns the first failure in that
 * order. None may write what another reads.
 *
 * Task 0 runs on this thread with this context, as a plain call would. Each other task gets a
 * context of its own, and must use no other: so it makes its own system. It can be stopped, but
 * reports no progress and streams no field. Its counts and warnings are added to this context, and
 * what it allocates can be read until the current scope closes. */
typedef owns_status owns_task_fn(owns_context *context, void *user, int task);
owns_status owns_team_run(owns_context *context, int count, owns_task_fn *task, void *user);

/* The same for brief pieces of arithmetic, which need no context and cannot fail. Up to `seats`
 * threads take part, each with its own `seat` from 0, which is the caller's. */
typedef void owns_piece_fn(void *user, int piece, int seat);
void owns_team_share(const owns_context *context, int count, int seats, owns_piece_fn *piece,
                     void *user);

#endif
