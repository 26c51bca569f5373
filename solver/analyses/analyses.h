/* What owns_solve does with a planned problem. Each analysis is a row of the table in solve.c. */
#ifndef OWNS_ANALYSES_ANALYSES_H
#define OWNS_ANALYSES_ANALYSES_H

#include "analyses/ladder.h"
#include "core/faults.h"

/* Checks the problem, gives it its flow if it shares none, and measures that. All of it lasts until
 * the current scope closes. */
owns_status owns_problem_measure(owns_context *context, owns_problem *problem, owns_scales *scales);

/* Each fills `result`, whose arrays it takes from owns_result_allocate. */
owns_status owns_analyse_march(const owns_plan *plan, owns_result *result);
owns_status owns_analyse_modes(const owns_plan *plan, owns_result *result);
owns_status owns_analyse_resolvent(const owns_plan *plan, owns_result *result);

extern const owns_task owns_task_march;

/* Says what fell short, and puts the ladder's best pass in the result (report.c). */
owns_status owns_report(const owns_ladder *climb, owns_result *result);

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

/* Warns of what that model has left out of a pass, where that is over the tolerance (model.c). */
void owns_review_model(const owns_plan *plan, const owns_pass *pass);

/* Checks the inlet, the forcing, the probes and the observers against the domain, whose sides are
 * infinite where they are open, unknown or themselves at fault. */
void owns_check_disturbances(const owns_problem *problem, owns_window domain, owns_faults *faults);

#endif
