/* Chooses the mode that a march starts from. */
#ifndef OWNS_PLAN_INLET_INLET_H
#define OWNS_PLAN_INLET_INLET_H

#include "equations/system.h"
#include "plan/scales.h"

enum { OWNS_INLET_LISTED = 4 };

typedef struct {
  int count;
  owns_mode mode[OWNS_INLET_LISTED]; /* the one chosen, then the runners-up */
} owns_inlet_choice;

/* The parallel-flow mode at x.start nearest the problem's guess or, with none, the instability wave
 * that the flow goes on to amplify most. OWNS_NUMERICAL if there is no such mode. */
owns_status owns_inlet_choose(owns_system *system, const owns_scales *scales,
                              owns_inlet_choice *choice);

/* The wavenumbers of a mode that was followed along x. */
typedef struct {
  size_t count;
  const double *x;
  const owns_complex *alpha;
} owns_track;

/* Warns if other waves along the way grow more than that one (lesser.c). */
owns_status owns_inlet_review_track(owns_system *system, const owns_scales *scales,
                                    const owns_track *track);

/* Finds the mode at x again on this system's grid, and normalises it. */
owns_status owns_inlet_converge(owns_system *system, double x, owns_complex *alpha,
                                owns_complex *q);

#endif
