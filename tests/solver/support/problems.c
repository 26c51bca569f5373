#include "support/problems.h"

#include <string.h>

owns_problem from_a_mode(owns_flow_type type, double mach, double reynolds, double omega) {
  static const owns_probe at_the_wall = {OWNS_P, 0}, on_the_lip = {OWNS_P, 0.5};
  owns_problem problem;
  owns_problem_init(&problem);
  problem.flow.type = type;
  problem.flow.mach = mach;
  problem.flow.reynolds = reynolds;
  problem.wave.omega = omega;
  problem.inlet.type = OWNS_INLET_MODE;
  problem.probe_count = 1;
  problem.probes = type == OWNS_FLOW_JET ? &on_the_lip : &at_the_wall;
  return problem;
}

/* In Blasius lengths at the inlet, which therefore lies at x = R. */
owns_problem plate_problem(double mach, double reynolds, double omega, double end) {
  owns_problem problem = from_a_mode(OWNS_FLOW_FLAT_PLATE, mach, reynolds, omega);
  problem.x.start = reynolds;
  problem.x.end = end;
  return problem;
}

owns_problem jet_problem(double mach, double strouhal, double end) {
  owns_problem problem = from_a_mode(OWNS_FLOW_JET, mach, 30000, 2 * OWNS_PI * strouhal);
  problem.x.start = 0.5;
  problem.x.end = end;
  return problem;
}

owns_problem paper_plate_problem(void) {
  owns_problem problem = plate_problem(4.5, 400, 0.088, 3600);
  problem.gas.temperature = 65.15;
  return problem;
}

owns_problem forced(owns_problem problem, const owns_forcing *force) {
  problem.inlet.type = OWNS_INLET_ZERO;
  problem.forcing_count = 1;
  problem.forcing = force;
  return problem;
}

owns_result *solve_or_fail(const owns_problem *problem) {
  owns_result *result;
  owns_error error;
  if (owns_solve(problem, NULL, &result, &error) != OWNS_OK) {
    fail_msg("%s", error.message);
  }
  return result;
}

void expect_failure(const owns_problem *problem, const owns_monitor *monitor, owns_status status,
                    const char *words) {
  owns_result *result;
  owns_error error;
  assert_int_equal(owns_solve(problem, monitor, &result, &error), status);
  assert_null(result);
  if (!strstr(error.message, words)) {
    fail_msg("\"%s\" is not in \"%s\"", words, error.message);
  }
}

bool has_warning(const owns_result *result, const char *code) {
  for (size_t k = 0; k < result->warning_count; k++) {
    if (strcmp(result->warnings[k].code, code) == 0) {
      return true;
    }
  }
  return false;
}

owns_complex probe_at(const owns_result *result, size_t probe, double x) {
  owns_complex weight[OWNS_DENSE_WIDTH], sum = 0;
  size_t first;
  const size_t count =
      owns_dense_weights(result->stations, result->x, result->phase, x, &first, weight);
  for (size_t k = 0; k < count; k++) {
    sum += weight[k] * result->probes[probe * result->stations + first + k];
  }
  return sum;
}

double probe_distance(const owns_result *result, const owns_result *reference) {
  double gap = 0, peak = 0;
  for (size_t n = 0; n < result->stations; n++) {
    const owns_complex known = probe_at(reference, 0, result->x[n]);
    gap = fmax(gap, cabs(result->probes[n] - known));
    peak = fmax(peak, cabs(known));
  }
  return gap / peak;
}

double largest_u(const owns_result *result) {
  double largest = 0;
  for (size_t n = 0; n < result->stations; n++) {
    largest = fmax(largest, result->u_max[n]);
  }
  return largest;
}
