/* Analyses: what owns_solve does with a checked problem. Each is one row of the table in solve.c.
 */
#ifndef OWNS_ANALYSES_ANALYSES_H
#define OWNS_ANALYSES_ANALYSES_H

#include "plan/scales.h"

/* Each fills `result`, whose arrays it takes from owns_result_allocate. */
owns_status owns_analyse_march(owns_context *context, const owns_scales *scales,
                               owns_result *result);
owns_status owns_analyse_modes(owns_context *context, const owns_scales *scales,
                               owns_result *result);

/* Zeroed memory that the result owns; NULL, with the context's error set, on failure. */
void *owns_result_allocate(owns_context *context, owns_result *result, size_t count, size_t size);

/* Points a member of the result at `count` zeroed elements, or returns OWNS_NO_MEMORY. */
#define OWNS_RESULT_NEW(context, result, member, count)                                            \
  do {                                                                                             \
    (result)->member =                                                                             \
        owns_result_allocate((context), (result), (size_t)(count), sizeof *(result)->member);      \
    if (!(result)->member) {                                                                       \
      return OWNS_NO_MEMORY;                                                                       \
    }                                                                                              \
  } while (0)

/* Warns where the mean flow puts the one-way model itself in doubt. */
void owns_review_flow(owns_context *context, const owns_scales *scales);

#endif
