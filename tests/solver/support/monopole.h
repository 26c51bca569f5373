/* The exact sound of a source of heat at the origin, in a uniform stream. */
#ifndef OWNS_TESTS_MONOPOLE_H
#define OWNS_TESTS_MONOPOLE_H

#include "support/testing.h"

typedef struct {
  double mach, k;
  bool round;
} medium;

extern const owns_forcing heat;

/* Over rho c^2. */
owns_complex sound_of_heat(medium air, double x, double y);

#endif
