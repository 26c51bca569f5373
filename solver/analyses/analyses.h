/* What owns_solve does with a planned problem. Each analysis is a row of the table in solve.c. */
#ifndef OWNS_ANALYSES_ANALYSES_H
#define OWNS_ANALYSES_ANALYSES_H

#include "analyses/ladder.h"

/* Checks the problem, gives it its flow if it shares none, and measures that. */
owns_status owns_problem_measure(owns_context *context, owns_problem *problem, owns_scales *scales);

/* Each fills `result`, whose arrays it takes from owns_result_memory. */
owns_status owns_analyse_march(const owns_plan *plan, owns_result *result);
owns_status owns_analyse_modes(const owns_plan *plan, owns_result *result);
owns_status owns_analyse_resolvent(const owns_plan *plan, owns_result *result);

extern const owns_task owns_task_march;

/* Says what fell short, and puts the ladder's best pass in the result (report.c). */
owns_status owns_report(const owns_ladder *climb, owns_result *result);

/* Gives u_max, each probe and each observer an error of its own (errors.c). */
owns_status owns_report_errors(const owns_ladder *climb, owns_result *result);

/* The memory that a result owns, for its arrays. */
owns_context *owns_result_memory(owns_result *result);

/* Whether the mean flow runs backwards, or changes too fast for a one-way march. */
bool owns_flow_reflects(const owns_scales *scales);

/* Warns where the mean flow puts the one-way model itself in doubt. */
void owns_review_flow(owns_context *context, const owns_scales *scales);

/* Warns of what that model has left out of a pass, where that is over the tolerance (model.c). */
void owns_review_model(const owns_plan *plan, const owns_pass *pass);

/* Warns of what is doubtful in the sound of far observers, and raises the estimate where that is
 * unknown (review_far.c). */
void owns_review_far_field(owns_ladder *climb);

/* Checks the inlet, the forcing, the probes and the observers against the domain, whose sides are
 * infinite where they are open, unknown or themselves at fault. */
void owns_check_disturbances(const owns_problem *problem, owns_window domain, owns_faults *faults);

void owns_check_resolvent(const owns_problem *problem, owns_window domain, owns_faults *faults);

/* For a problem with no other fault: checks that a projection can reach the observers outside the
 * march (check_far.c). */
void owns_check_far_observers(const owns_problem *problem, owns_faults *faults);

#endif
