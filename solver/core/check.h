/* The parts of owns_problem_check. */
#ifndef OWNS_CORE_CHECK_H
#define OWNS_CORE_CHECK_H

#include "core/faults.h"

/* Checks the inlet, the forcing, the probes and the observers against the domain, whose sides are
 * infinite where they are open, unknown or themselves at fault. */
void owns_check_disturbances(const owns_problem *problem, owns_window domain, owns_faults *faults);

/* Whether the user has fixed any part of the filter. */
bool owns_recursion_is_given(const owns_numerics *numerics);

/* Whether the method is OWNS-R with the Pade step. */
bool owns_is_fused(const owns_problem *problem);

/* Whether it is a march by OWNS-R with the Pade step, and a filter of the solver's own choosing. */
bool owns_is_default_march(const owns_problem *problem);

#endif
