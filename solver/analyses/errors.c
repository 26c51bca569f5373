/* Each output's own error, and what the job's estimate leaves out among them. */
#include "analyses/analyses.h"

/* The estimate may have been raised since the passes were compared, and then it is in all of them.
 */
static double error_of(const owns_ladder *climb, size_t output, double size) {
  const owns_pass *fine = &climb->fine;
  const double compared =
      owns_ladder_error(climb, climb->difference.value, fine->found.unconverged, 1);
  if (!climb->coarse_valid || climb->estimate > compared) {
    return climb->estimate;
  }
  return owns_ladder_error(climb, climb->difference.gap[output], fine->curves->unsettled[output],
                           size);
}

static void review(const owns_ladder *climb, const owns_result *result) {
  owns_context *context = climb->plan->context;
  const owns_problem *problem = climb->problem;
  const size_t line = climb->difference.faint_line;
  const bool probe = line < problem->probe_count;
  if (climb->difference.faint > climb->estimate) {
    owns_warn(context, "faint-probe",
              "%s %zu is over 90 dB below the disturbance, and the error estimate does not cover "
              "it: against its own peak its error is about %.2g",
              probe ? "probe" : "observer", probe ? line : line - problem->probe_count,
              climb->difference.faint);
  }
  if (result->u_max_error > fmax(problem->numerics.tolerance, climb->estimate)) {
    owns_warn(context, "rough-u-max",
              "the march was refined for its probes and observers alone: u_max, the N-factor and "
              "the velocities in the layer have an error of about %.2g. numerics.refine_for: all "
              "refines for them too",
              result->u_max_error);
  }
}

owns_status owns_report_errors(const owns_ladder *climb, owns_result *result) {
  const owns_problem *problem = climb->problem;
  const owns_curves *curves = climb->fine.curves;
  owns_context *memory = owns_result_memory(result);
  OWNS_NEW(memory, result->probe_errors, problem->probe_count);
  OWNS_NEW(memory, result->observer_errors, problem->observer_count);
  result->u_max_error = error_of(climb, 0, 1);
  for (size_t line = 0; line < curves->lines; line++) {
    const owns_yardstick scale = owns_curves_yardstick(problem, curves, line);
    const size_t k = line - problem->probe_count;
    const bool probe = line < problem->probe_count;
    const double size = (probe ? scale.own : cabs(curves->heard[k])) / scale.floored;
    *(probe ? &result->probe_errors[line] : &result->observer_errors[k]) =
        error_of(climb, 1 + line, size) * scale.floored / scale.own;
  }
  review(climb, result);
  return OWNS_OK;
}
