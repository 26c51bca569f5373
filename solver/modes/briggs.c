/* Briggs's criterion: once Im omega exceeds every temporal growth rate, downstream modes lie above
 * the real alpha axis and upstream ones below. Only an instability crosses the axis on the way
 * there, and an instability travels with the flow, so the rest, unless they are all but on it, keep
 * the side that they are on. */
#include "modes/follow.h"

#include <math.h>
#include <string.h>

typedef struct {
  owns_complex omega;
  double growth;      /* the Im omega that the path ends at */
  owns_complex start; /* alpha at real omega */
  double side;        /* the sign of the flow that could carry this mode across */
} ascent;

static void raise_omega(void *user, owns_system *system, double t) {
  const ascent *path = user;
  system->physics.omega = path->omega + I * path->growth * t;
  owns_system_rebuild(system);
}

/* Stops once the mode has crossed, or has gone so far the other way that it never will. */
static bool undecided(void *user, double t, owns_complex alpha) {
  (void)t;
  const ascent *path = user;
  const double height = path->side * cimag(alpha);
  return height <= 1e-9 * cabs(alpha) && height > -2 * cabs(path->start);
}

static owns_status decide(owns_system *system, int count, const owns_complex *alpha,
                          int *direction) {
  double shear = 0, slowest = 0, fastest = 0, sound = 0;
  for (int i = 0; i < system->grid.points; i++) {
    const owns_mean_point *mean = &system->mean[i];
    shear = fmax(shear, hypot(mean->u.dy, mean->w.dy));
    slowest = fmin(slowest, mean->u.value);
    fastest = fmax(fastest, mean->u.value);
    sound = fmax(sound, sqrt(mean->T.value) / system->physics.mach);
  }
  const owns_complex omega = system->physics.omega;
  const bool reversed = slowest < -0.02 * fastest;
  /* Beyond this no wave is resolved, let alone unstable. */
  const double largest = 10 * (cabs(omega) + shear) / (fastest > 0 ? fastest : sound);
  owns_complex *q;
  OWNS_NEW(system->context, q, system->pencil.size);

  for (int k = 0; k < count; k++) {
    const double re = creal(alpha[k]), im = cimag(alpha[k]), size = cabs(alpha[k]);
    direction[k] = im > 0 ? 1 : -1;
    const bool neutral = fabs(im) <= 1e-7 * size;
    const bool carried =
        im <= 0 ? -im < 3 * re || -im < 0.1 * size : im < (reversed ? -3 : -0.01) * re;
    if (!neutral && !(carried && shear > 0 && size < largest)) {
      continue;
    }
    ascent path = {omega, fmax(0.5 * shear, 0.1 * cabs(omega)), alpha[k],
                   im > 0 && !neutral ? -1 : 1};
    const double first = fmax(0.3 * fabs(im) * fastest, 1e-3 * cabs(omega)) / path.growth;
    owns_complex moved = alpha[k];
    memset(q, 0, (size_t)system->pencil.size * sizeof *q);
    owns_status status = owns_mode_refine(system, &moved, q);
    if (status == OWNS_OK) {
      double reached;
      status = owns_mode_follow(
          system, &(owns_path){&path, raise_omega, undecided, fmin(fmax(first, 1e-6), 0.1), 0.3},
          &moved, q, &reached);
      raise_omega(&path, system, 0);
      direction[k] = cimag(moved) > 0 ? 1 : -1;
    }
    if (status != OWNS_OK && status != OWNS_NUMERICAL) {
      return status;
    }
  }
  return OWNS_OK;
}

owns_status owns_modes_directions(owns_system *system, int count, const owns_complex *alpha,
                                  int *direction) {
  const owns_scope scope = owns_scope_open(system->context);
  const owns_status status = decide(system, count, alpha, direction);
  owns_scope_close(system->context, scope);
  return status;
}
