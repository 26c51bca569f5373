/* A resolvent's norms, forced variables and regions. */
#include "support/problems.h"

/* Still air is forced within a small square at the origin. */
static const double k = 4, side = 0.2, heard_at = 6;

static owns_problem still_air(owns_norm norm, unsigned forced_variables) {
  owns_problem problem = from_a_mode(OWNS_FLOW_UNIFORM, 0, NAN, k);
  problem.analysis = OWNS_ANALYSIS_RESOLVENT;
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.inlet.type = OWNS_INLET_ZERO;
  problem.x.start = -1;
  problem.x.end = 1;
  problem.resolvent.gains = 1;
  problem.resolvent.forcing = (owns_window){-side / 2, side / 2, -side / 2, side / 2};
  problem.resolvent.response = (owns_window){-side, side, heard_at - side, heard_at + side};
  problem.response_norm = norm;
  problem.forced_variables = forced_variables;
  return problem;
}

static double first_gain(owns_problem problem) {
  owns_result *result = solve_or_fail(&problem);
  const double gain = result->gains[0];
  owns_result_destroy(result);
  return gain;
}

/* The most |p|^2 at a distance is the integral of the square of Green's function, k^2 |G|^2 = k /
 * (8 pi r), over the forcing's weight in Chu's energy. */
static double loudest(double distance, double share) {
  return share * side * side * k / (8 * OWNS_PI * distance);
}

static void the_loudest_sound_at_an_observer_is_that_of_greens_function(void **state) {
  (void)state;
  const struct {
    unsigned variables;
    double share;
  } cases[] = {{1U << OWNS_T, 0.4 / 1.4}, {1U << OWNS_RHO, 1 / 1.4}, {1U << OWNS_V, 0.64}, {0, 2}};
  for (size_t n = 0; n < sizeof cases / sizeof *cases; n++) {
    owns_problem problem = still_air(OWNS_NORM_OBSERVERS, cases[n].variables);
    problem.observers = &(owns_observer){OWNS_P, -60, 80};
    problem.observer_count = 1;
    owns_result *result = solve_or_fail(&problem);
    assert_near(result->gains[0] / loudest(100, cases[n].share), 1, 0.01);
    assert_near(owns_abs2(result->observers[0]) / result->gains[0], 1, 1e-6);
    owns_result_destroy(result);
  }
}

/* A travelling wave has as much kinetic energy as it has in its pressure. */
static void the_norms_of_sound_are_in_proportion(void **state) {
  (void)state;
  const double expected = 4 * side * side * loudest(heard_at, 2);
  assert_near(first_gain(still_air(OWNS_NORM_PRESSURE, 0)) / expected, 1, 0.01);
  assert_near(first_gain(still_air(OWNS_NORM_KINETIC, 0)) / expected, 1, 0.01);
  assert_near(first_gain(still_air(OWNS_NORM_CHU, 0)) / expected, 2, 0.02);
}

static owns_problem jet(void) {
  owns_problem problem = jet_problem(0.4, 0.35, 4);
  problem.analysis = OWNS_ANALYSIS_RESOLVENT;
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.flow.reynolds = 2000;
  problem.resolvent.gains = 1;
  problem.numerics.estimate_error = false;
  return problem;
}

static void the_global_solution_has_the_same_gain_in_any_norm(void **state) {
  (void)state;
  owns_problem problem = jet();
  problem.y.max = 2.5;
  problem.y.points = 50;
  problem.response_norm = OWNS_NORM_PRESSURE;
  problem.forced_variables = 1U << OWNS_U | 1U << OWNS_V;
  problem.forcing_in_flow = problem.response_in_flow = true;
  const double marched = first_gain(problem);
  problem.method = OWNS_METHOD_GLOBAL;
  assert_near(first_gain(problem) / marched, 1, 0.02);
}

static void a_result_says_where_its_modes_lie(void **state) {
  (void)state;
  owns_problem problem = jet();
  owns_result *result = solve_or_fail(&problem);
  const owns_whereabouts response = result->whereabouts[0], forcing = result->whereabouts[1];
  assert_true(response.in_flow > 0.8 && forcing.x < 2 && response.x > 2.5);
  assert_near(response.y, 0.5, 0.15);
  assert_false(has_warning(result, "ambient-response"));
  owns_result_destroy(result);

  problem.resolvent.response.y_min = 2;
  problem.forcing_in_flow = true;
  result = solve_or_fail(&problem);
  assert_true(result->whereabouts[0].in_flow < 0.01 && result->whereabouts[1].in_flow > 0.95);
  assert_true(has_warning(result, "ambient-response"));
  owns_result_destroy(result);
}

static void a_norm_that_cannot_be_had_is_refused(void **state) {
  (void)state;
  owns_problem problem = jet();
  problem.response_norm = OWNS_NORM_OBSERVERS;
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "observers that are all of p");
  problem.observers = &(owns_observer){OWNS_P, 30, 30};
  problem.observer_count = 1;
  problem.resolvent.gains = 2;
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "no more than");
  problem.response_norm = OWNS_NORM_CHU;
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "must be closed in y");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_loudest_sound_at_an_observer_is_that_of_greens_function),
      cmocka_unit_test(the_norms_of_sound_are_in_proportion),
      cmocka_unit_test(the_global_solution_has_the_same_gain_in_any_norm),
      cmocka_unit_test(a_result_says_where_its_modes_lie),
      cmocka_unit_test(a_norm_that_cannot_be_had_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
