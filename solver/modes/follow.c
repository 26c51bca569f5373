#include "modes/follow.h"

#include <math.h>
#include <string.h>

enum { MAX_ATTEMPTS = 80 };

static owns_status follow(owns_system *system, const owns_path *path, owns_complex *alpha,
                          owns_complex *q, double *t) {
  const int size = system->pencil.size;
  const size_t bytes = (size_t)size * sizeof *q;
  owns_complex *trial, slope = 0;
  double step = path->first_step;
  OWNS_NEW(system->context, trial, size);
  for (int attempt = 0; attempt < MAX_ATTEMPTS && *t < 1 && step > path->first_step / 100;
       attempt++) {
    OWNS_TRY(owns_progress(system->context, 0));
    const double next = fmin(*t + step, 1);
    path->move(path->user, system, next);
    owns_complex found = *alpha + slope * (next - *t);
    memcpy(trial, q, bytes);
    const owns_status status = owns_mode_approach(system, &found, trial);
    if (status != OWNS_OK && status != OWNS_NUMERICAL) {
      return status;
    }
    const double alike = status == OWNS_OK ? cabs(owns_system_likeness(system, q, trial)) : 0;
    if (!(alike > 0.85)) {
      step /= 2.5;
      continue;
    }
    slope = (found - *alpha) / (next - *t);
    *alpha = found;
    *t = next;
    memcpy(q, trial, bytes);
    if (!path->visit(path->user, next, found)) {
      break;
    }
    step = fmin(step * (alike > 0.97 ? 2 : 1.1), path->longest_step);
  }
  return OWNS_OK;
}

owns_status owns_mode_follow(owns_system *system, const owns_path *path, owns_complex *alpha,
                             owns_complex *q, double *reached) {
  const owns_scope scope = owns_scope_open(system->context);
  *reached = 0;
  const owns_status status = follow(system, path, alpha, q, reached);
  owns_scope_close(system->context, scope);
  return status;
}
