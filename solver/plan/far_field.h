/* Which observers are reached by projection, and what the march must do for them: go on past x.end
 * for as long as the flow makes or bends their sound, and carry it out to a surface. */
#ifndef OWNS_PLAN_FAR_FIELD_H
#define OWNS_PLAN_FAR_FIELD_H

#include "march/far.h"
#include "plan/mesh.h"

/* Chooses the far observers of measured scales, and takes the profiles on as far as any pass may
 * need. With `keep_near`, none that the march could reach is far. */
owns_status owns_far_field_choose(owns_context *context, bool keep_near, owns_scales *scales);

/* The distance that a pass marches. `room` is as for owns_domain_choose. */
double owns_far_length(const owns_scales *scales, double room);

/* The scales of no more than that. */
owns_scales owns_far_scales(const owns_scales *scales, double room);

/* The surfaces of a pass on that mesh. */
owns_far owns_far_of(const owns_mesh *mesh);

#endif
