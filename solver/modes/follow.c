#include "modes/modes.h"

#include "equations/observe.h"

enum { MAX_ATTEMPTS = 80, FINEST_DIVISION = 100 /* of the first step */ };

/* A step whose shapes overlap by less than the first has jumped to another mode, and is cut by the
 * next factor. Otherwise it grows: twofold if they overlap by the third, and else by the last. */
static const double same_mode = 0.85, retreat = 2.5, unchanged = 0.97, caution = 1.1;

static owns_status follow(owns_system *system, const owns_path *path, owns_complex *alpha,
                          owns_complex *q, double *t) {
  owns_complex *trial, slope = 0;
  double step = path->first_step;
  OWNS_NEW(system->context, trial, system->size);
  for (int attempt = 0;
       attempt < MAX_ATTEMPTS && *t < 1 && step > path->first_step / FINEST_DIVISION; attempt++) {
    OWNS_TRY(owns_progress(system->context, 0));
    const double next = fmin(*t + step, 1);
    path->move(path->user, system, next);
    owns_complex found = *alpha + slope * (next - *t);
    owns_copy(system->size, q, trial);
    const owns_status status = owns_mode_approach(system, &found, trial);
    OWNS_TRY(owns_allow_numerical(status));
    const double alike = status == OWNS_OK ? cabs(owns_likeness(system, q, trial)) : 0;
    if (!(alike > same_mode)) {
      step /= retreat;
      continue;
    }
    slope = (found - *alpha) / (next - *t);
    *alpha = found;
    *t = next;
    owns_copy(system->size, trial, q);
    if (path->visit && !path->visit(path->user, next, found)) {
      break;
    }
    step = fmin(step * (alike > unchanged ? 2 : caution), path->longest_step);
  }
  return OWNS_OK;
}

owns_status owns_mode_follow(owns_system *system, const owns_path *path, owns_complex *alpha,
                             owns_complex *q, double *reached) {
  *reached = 0;
  return OWNS_SCOPED(system->context, follow(system, path, alpha, q, reached));
}
