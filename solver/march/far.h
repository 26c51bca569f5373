/* The observers that a march reaches by projection (projection.h), and not by its grid. */
#ifndef OWNS_MARCH_FAR_H
#define OWNS_MARCH_FAR_H

#include "sound/radiation.h"

typedef struct {
  /* [observer_count], or NULL if none is far: about how much sound has weakened on its way from the
   * surface. It is 0 for an observer on the grid. */
  const double *spreading;
  owns_surface surface[2]; /* below and above */
} owns_far;

static inline bool owns_is_far(const double *spreading, size_t observer) {
  return spreading && spreading[observer] > 0;
}

#endif
