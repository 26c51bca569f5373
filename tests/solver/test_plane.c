/* A plane of symmetry: one that a problem has, and one that is imposed. */
#include "support/measured.h"
#include "support/problems.h"

static measured jet;

/* Bickley's jet about y = plane, on so many points from `low` to 8 above it. */
static owns_problem plane_jet(double plane, double low, double end) {
  measure_similar_jet(&jet, false, (span){1, 10, 10}, (span){321, plane + low, plane + 8});
  for (size_t i = 0; i < jet.points; i++) {
    jet.u[i] = pow(cosh(jet.y[i] - plane), -2);
  }
  owns_problem problem = from_a_mode(OWNS_FLOW_UPLOAD, 0.3, 1e4, 0.25);
  problem.flow.geometry = OWNS_GEOMETRY_FREE;
  problem.flow.data = &jet.data;
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.x.start = 0;
  problem.x.end = end;
  return problem;
}

static owns_result *solve_with_probes(owns_problem problem, double plane) {
  const owns_probe probes[] = {{OWNS_P, plane + 0.7}, {OWNS_P, plane - 0.7}};
  problem.probes = probes;
  problem.probe_count = 2;
  return solve_or_fail(&problem);
}

/* The sinuous wave would grow by 1e9 more than the varicose one. */
static void a_symmetric_source_makes_no_sinuous_wave(void **state) {
  (void)state;
  const owns_forcing source = {.equation = OWNS_T, .amplitude = 1, .x = 3, .y = 1.5, .width = 0.7};
  owns_result *result = solve_with_probes(forced(plane_jet(1.5, -8, 100), &source), 1.5);
  assert_int_equal(result->symmetry, OWNS_SYMMETRY_SYMMETRIC);
  assert_near(result->symmetry_y, 1.5, 1e-9);
  assert_near(probe_at(result, 0, 100) / probe_at(result, 1, 100), 1, 1e-6);
  assert_true(result->tolerance_met);
  owns_result_destroy(result);
}

/* Its sinuous wave has alpha = 2 and omega = 4/3 at the neutral point, and the varicose one half of
 * both (Savic, 1941). */
static void each_parity_has_its_own_neutral_wave(void **state) {
  (void)state;
  for (int odd = 0; odd < 2; odd++) {
    owns_problem problem = plane_jet(0, -8, 3);
    problem.flow.mach = 0.02;
    problem.flow.reynolds = 1e5;
    problem.wave.omega = (1 + odd) * 2. / 3;
    problem.inlet.guess = 1.05 * (1 + odd);
    problem.method = OWNS_METHOD_LST;
    problem.symmetry = odd ? OWNS_SYMMETRY_ANTISYMMETRIC : OWNS_SYMMETRY_SYMMETRIC;
    owns_result *result = solve_with_probes(problem, 0);
    assert_near(result->inlet->alpha, 1 + odd, 0.005);
    owns_result_destroy(result);
  }
}

static void an_inlet_mode_keeps_its_parity(void **state) {
  (void)state;
  owns_result *result = solve_with_probes(plane_jet(0, -8, 20), 0);
  assert_int_equal(result->symmetry, OWNS_SYMMETRY_ANTISYMMETRIC);
  assert_near(probe_at(result, 0, 20) / probe_at(result, 1, 20), -1, 1e-6);
  owns_result_destroy(result);
}

/* The parts come from data of one side alone. */
static void the_two_parities_add_up_to_the_whole(void **state) {
  (void)state;
  const owns_forcing source = {.equation = OWNS_V, .amplitude = 1, .x = 3, .y = 0.6, .width = 0.7};
  owns_result *whole = solve_with_probes(forced(plane_jet(0, -8, 15), &source), 0), *part[2];
  assert_int_equal(whole->symmetry, OWNS_SYMMETRY_NONE);
  for (int odd = 0; odd < 2; odd++) {
    owns_problem problem = forced(plane_jet(0, 0, 15), &source);
    problem.symmetry = odd ? OWNS_SYMMETRY_ANTISYMMETRIC : OWNS_SYMMETRY_SYMMETRIC;
    part[odd] = solve_with_probes(problem, 0);
  }
  for (size_t probe = 0; probe < 2; probe++) {
    for (int x = 3; x <= 15; x += 4) {
      assert_near(probe_at(part[0], probe, x) + probe_at(part[1], probe, x),
                  probe_at(whole, probe, x), 0.01 * cabs(probe_at(whole, probe, 15)));
    }
  }
  owns_result_destroy(whole);
  owns_result_destroy(part[0]);
  owns_result_destroy(part[1]);
}

static void a_resolvent_of_one_parity_has_that_parity_s_gains(void **state) {
  (void)state;
  double gain[3];
  for (int k = 0; k < 3; k++) {
    owns_problem problem = plane_jet(0, -8, 12);
    problem.analysis = OWNS_ANALYSIS_RESOLVENT;
    problem.flow.reynolds = 100;
    problem.resolvent.gains = 1;
    problem.forcing_in_flow = problem.response_in_flow = true;
    problem.numerics.estimate_error = false;
    problem.symmetry = OWNS_SYMMETRY_NONE + k;
    owns_result *result = solve_with_probes(problem, 0);
    gain[k] = result->gains[0];
    owns_result_destroy(result);
  }
  assert_near(gain[2] / gain[0], 1, 0.01);
  assert_below(gain[1], gain[0] / 2);
}

static void a_symmetry_that_does_not_fit_is_named(void **state) {
  (void)state;
  const owns_forcing source = {.equation = OWNS_T, .amplitude = 1, .x = 3, .width = 0.7};
  owns_problem problem = forced(plane_jet(0, -8, 6), &source);
  problem.symmetry = OWNS_SYMMETRY_ANTISYMMETRIC;
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "no part with the symmetry");
  problem.symmetry_y = 0.2;
  problem.numerics.estimate_error = false;
  owns_result *result = solve_with_probes(problem, 0);
  assert_true(has_warning(result, "asymmetric-flow"));
  owns_result_destroy(result);
  problem = jet_problem(0.5, 0.3, 5);
  problem.symmetry = OWNS_SYMMETRY_SYMMETRIC;
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "no wall or axis");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_symmetric_source_makes_no_sinuous_wave),
      cmocka_unit_test(each_parity_has_its_own_neutral_wave),
      cmocka_unit_test(an_inlet_mode_keeps_its_parity),
      cmocka_unit_test(the_two_parities_add_up_to_the_whole),
      cmocka_unit_test(a_resolvent_of_one_parity_has_that_parity_s_gains),
      cmocka_unit_test(a_symmetry_that_does_not_fit_is_named)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
