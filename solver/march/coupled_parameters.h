/* Recursion parameters for OWNS-P and OWNS-O. */
#ifndef OWNS_MARCH_COUPLED_PARAMETERS_H
#define OWNS_MARCH_COUPLED_PARAMETERS_H

#include "filter/recursion.h"

/* Takes the given parameters, or chooses the given number, or as few as meet the goal. `width` is
 * the spread of wavenumbers about `centre` that matter most. c plays no part, and is 1. */
owns_status owns_coupled_parameters(owns_context *context, const owns_numerics *numerics,
                                    const owns_filter_request *request, double centre, double width,
                                    owns_recursion *recursion);

#endif
