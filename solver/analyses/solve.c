#include "analyses/analyses.h"

#include "core/team.h"
#include "plan/symmetry.h"

#include <stdlib.h>

static owns_status (*const analyses[])(const owns_plan *, owns_result *) = {
    [OWNS_ANALYSIS_MARCH] = owns_analyse_march,
    [OWNS_ANALYSIS_MODES] = owns_analyse_modes,
    [OWNS_ANALYSIS_RESOLVENT] = owns_analyse_resolvent};

/* A result with the memory that it owns. */
typedef struct {
  owns_result result;
  owns_context memory;
} owned_result;

owns_context *owns_result_memory(owns_result *result) { return &((owned_result *)result)->memory; }

void owns_result_destroy(owns_result *result) {
  if (result) {
    owns_context_release(owns_result_memory(result));
    free(result);
  }
}

static owns_status check(owns_context *context, const owns_problem *problem) {
  return owns_problem_check(problem, owns_fail_on_fault, context) > 0 ? OWNS_BAD_INPUT : OWNS_OK;
}

static void destroy_flow(void *flow) { owns_flow_destroy(flow); }

owns_status owns_problem_measure(owns_context *context, owns_problem *problem,
                                 owns_scales *scales) {
  OWNS_TRY(check(context, problem));
  if (!problem->shared_flow) {
    owns_flow *flow;
    OWNS_TRY(owns_flow_create(&problem->flow, &problem->gas, &flow, &context->error));
    OWNS_TRY(owns_defer(context, destroy_flow, flow));
    OWNS_TRY(owns_charge(context, flow->memory.bytes));
    problem->shared_flow = flow;
    OWNS_TRY(check(context, problem)); /* some faults show only against the flow itself */
  }
  if (problem->numerics.bound_waves == OWNS_BOUND_KEEP) {
    problem->method = OWNS_METHOD_TWO_WAY;
  }
  OWNS_TRY(owns_scales_measure(context, problem, problem->shared_flow, scales));
  return owns_symmetry_find(context, scales);
}

static owns_status solve(owns_context *context, owns_problem problem, owns_result *result) {
  owns_scales scales;
  OWNS_TRY(owns_problem_measure(context, &problem, &scales));
  OWNS_TRY(owns_team_create(context, problem.numerics.cores));
  owns_stage(context, "planning", 0, OWNS_PLANNING_SHARE);
  OWNS_TRY(owns_progress(context, 0));
  owns_review_flow(context, &scales);
  owns_plan plan;
  OWNS_TRY(owns_plan_create(context, &scales, &plan));
  OWNS_TRY(analyses[problem.analysis](&plan, result));

  const owns_mirror mirror = plan.scales->mirror;
  result->symmetry = mirror.parity > 0   ? OWNS_SYMMETRY_SYMMETRIC
                     : mirror.parity < 0 ? OWNS_SYMMETRY_ANTISYMMETRIC
                                         : OWNS_SYMMETRY_NONE;
  result->symmetry_y = mirror.parity != 0 ? mirror.plane : NAN;
  result->warning_count = context->warning_count;
  OWNS_NEW(owns_result_memory(result), result->warnings, context->warning_count);
  memcpy(result->warnings, context->warnings, context->warning_count * sizeof *result->warnings);
  result->cost = context->cost;
  context->deadline.expired = NULL;
  owns_stage(context, "done", 1, 1);
  return owns_progress(context, 1);
}

owns_status owns_solve(const owns_problem *problem, const owns_monitor *monitor,
                       owns_result **result, owns_error *error) {
  return owns_solve_until(problem, monitor, NULL, result, error);
}

owns_status owns_solve_until(const owns_problem *problem, const owns_monitor *monitor,
                             const owns_deadline *deadline, owns_result **result,
                             owns_error *error) {
  owns_context context;
  owns_context_init(&context, monitor);
  if (deadline) {
    context.deadline = *deadline;
  }
  owned_result *owned = calloc(1, sizeof *owned);
  owns_status status;
  if (owned) {
    owns_context_init(&owned->memory, NULL);
    owned->result.error_estimate = owned->result.u_max_error = NAN;
    status = solve(&context, *problem, &owned->result);
    context.error = owned->memory.status != OWNS_OK ? owned->memory.error : context.error;
  } else {
    status = OWNS_FAIL(&context, OWNS_NO_MEMORY, "the machine ran out of memory");
  }
  owns_context_release(&context);
  *result = (owns_result *)owned;
  if (status != OWNS_OK) {
    owns_result_destroy(*result);
    *result = NULL;
  }
  if (error) {
    *error = status == OWNS_OK ? (owns_error){{0}} : context.error;
  }
  return status;
}
