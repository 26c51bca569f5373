/* Warnings, each on a problem that deserves it and on a neighbour that does not. */
#include "support/problems.h"

static bool warns(const owns_problem *problem, const char *code) {
  owns_result *result = solve_or_fail(problem);
  const bool warned = has_warning(result, code);
  owns_result_destroy(result);
  return warned;
}

static void a_filter_of_too_low_an_order_is_weak(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.9, 0.35, 1);
  problem.x.steps = 2;
  problem.numerics.estimate_error = false;
  assert_false(warns(&problem, "weak-filter"));
  problem.numerics.recursion.order = 4;
  assert_true(warns(&problem, "weak-filter"));
}

/* The plate's fast mode slows to the free stream's speed at x = 1430. */
static void a_mode_that_ends_among_the_free_streams_waves_is_lost(void **state) {
  (void)state;
  owns_problem problem = paper_plate_problem();
  problem.method = OWNS_METHOD_LST;
  problem.numerics.estimate_error = false;
  problem.inlet.guess = CMPLX(0.0867, 0.0029);
  problem.x.start = 1350;
  problem.x.end = 1380;
  assert_false(warns(&problem, "mode-lost"));
  problem.x.end = 1430;
  assert_true(warns(&problem, "mode-lost"));
}

static void pse_misses_the_sound_beside_a_jet(void **state) {
  (void)state;
  const owns_probe outside = {OWNS_P, 3};
  const owns_observer listener = {OWNS_P, 2, 3};
  owns_problem problem = jet_problem(0.9, 0.35, 3);
  problem.method = OWNS_METHOD_PSE;
  problem.numerics.estimate_error = false;
  assert_false(warns(&problem, "pse-misses-sound"));
  problem.observers = &listener;
  problem.observer_count = 1;
  assert_true(warns(&problem, "pse-misses-sound"));
  problem.observer_count = 0;
  problem.probes = &outside;
  assert_true(warns(&problem, "pse-misses-sound"));
  problem.method = OWNS_METHOD_R;
  assert_false(warns(&problem, "pse-misses-sound"));
}

/* On the wall u is simply zero, which is not faint. */
static void a_probe_far_above_a_wall_is_faint(void **state) {
  (void)state;
  const owns_probe probes[] = {{OWNS_P, 0}, {OWNS_U, 0}, {OWNS_P, 200}};
  owns_problem problem = plate_problem(0.3, 500, 0.04, 800);
  problem.probes = probes;
  problem.probe_count = 2;
  assert_false(warns(&problem, "faint-probe"));
  problem.probe_count = 3;
  assert_true(warns(&problem, "faint-probe"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_filter_of_too_low_an_order_is_weak),
      cmocka_unit_test(a_mode_that_ends_among_the_free_streams_waves_is_lost),
      cmocka_unit_test(pse_misses_the_sound_beside_a_jet),
      cmocka_unit_test(a_probe_far_above_a_wall_is_faint)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
