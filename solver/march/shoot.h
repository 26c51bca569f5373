/* With sigma = omega - alpha u - beta w, the pressure of an inviscid parallel flow obeys
 *
 *     div (grad p / (rho sigma^2)) + p / (rho c^2) = 0
 *
 * which is shot from the layer's edge to the bottom, for many trials of alpha at once.
 */
#ifndef OWNS_MARCH_SHOOT_H
#define OWNS_MARCH_SHOOT_H

#include "equations/system.h"

typedef struct {
  const owns_system *system;
  int edge, core; /* points: where the shot starts, and below which the sound is trapped */
} owns_duct_wall;

typedef struct {
  owns_complex alpha;
  owns_complex flux; /* r p' / (rho sigma^2) that is left at the bottom: none, for a mode */
  int zeros;         /* of Re p */
} owns_trial;

typedef void owns_shoot_fn(const owns_duct_wall *wall, int count, owns_trial *trials);
owns_shoot_fn OWNS_EACH(owns_shoot);

#endif
