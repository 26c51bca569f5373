/* A plane about which a free flow is its own mirror image. A disturbance that is even or odd about
 * it stays so, and the other parity may grow far faster from any error. So the flow and the grid
 * are made exactly symmetric, and the solves keep to the one parity (linear/pencil.h). */
#ifndef OWNS_PLAN_SYMMETRY_H
#define OWNS_PLAN_SYMMETRY_H

#include "equations/system.h"
#include "plan/scales.h"

static inline bool owns_imposes_symmetry(const owns_problem *problem) {
  return problem->symmetry == OWNS_SYMMETRY_SYMMETRIC ||
         problem->symmetry == OWNS_SYMMETRY_ANTISYMMETRIC;
}

/* Finds the plane and the parity, if there are any, and then measures the scales again. */
owns_status owns_symmetry_find(owns_context *context, owns_scales *scales);

/* With an inlet mode, only its shape can settle the parity. `system` keeps to none. */
owns_status owns_symmetry_of_mode(owns_system *system, const owns_scales *scales,
                                  owns_complex alpha, int *parity);

#endif
