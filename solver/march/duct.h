/* Sound that is trapped where the flow is fast, with its crests going against the flow.
 *
 * These modes lie along the real axis, and go either way. They move quickly along it as the flow
 * changes, and meet in pairs where they turn round. So a two-way march finds them at every step.
 */
#ifndef OWNS_MARCH_DUCT_H
#define OWNS_MARCH_DUCT_H

#include "equations/system.h"

enum { OWNS_DUCT_SAMPLES = 96 };

typedef struct {
  int count;
  owns_complex alpha[OWNS_DUCT_SAMPLES];
  bool downstream[OWNS_DUCT_SAMPLES];
  bool supersonic; /* some of the fluid is */
  bool returns;    /* a mode with its crests going upstream travels downstream, or all but does */
} owns_duct;

/* Samples those with |alpha| up to `furthest`, in the system's mean flow as it stands. */
void owns_duct_find(const owns_system *system, double furthest, owns_duct *duct);

#endif
