/* Every method through owns_solve: against exact solutions, published values and each other. */
#include "support/problems.h"

#include <string.h>

static const owns_probe on_the_lip = {OWNS_P, 0.5};

static owns_problem march_in(owns_flow_type type, double mach, double reynolds, double omega) {
  owns_problem problem = from_a_mode(type, mach, reynolds, omega);
  problem.numerics.estimate_error = false;
  return problem;
}

static owns_problem short_jet(void) {
  owns_problem problem = march_in(OWNS_FLOW_JET, 0.9, 3000, 0.7 * OWNS_PI);
  problem.x.start = 1;
  problem.x.end = 1.6;
  problem.y.points = 48;
  problem.y.max = 3;
  return problem;
}

/* The paper's boundary layer, at F = 2.2e-4. */
static owns_problem mach_45_plate(void) {
  owns_problem problem = march_in(OWNS_FLOW_FLAT_PLATE, 4.5, 400, 0.088);
  problem.gas.temperature = 65.15;
  problem.inlet.guess = 0.101;
  problem.x.start = 400;
  problem.x.end = 3600;
  return problem;
}

static owns_result *solved(const owns_problem *problem) {
  owns_result *result;
  owns_error error;
  if (owns_solve(problem, NULL, &result, &error) != OWNS_OK) {
    fail_msg("method %d: %s", problem->method, error.message);
  }
  assert_true(result->x[0] == problem->x.start);
  assert_true(result->x[result->stations - 1] == problem->x.end);
  return result;
}

/* The first probe at x.end over its value at x.start. */
static owns_complex gain(const owns_problem *problem) {
  owns_result *result = solved(problem);
  const owns_complex ratio = result->probes[result->stations - 1] / result->probes[0];
  owns_result_destroy(result);
  return ratio;
}

static owns_problem parallel_layer(void) {
  owns_problem problem = march_in(OWNS_FLOW_MIXING_LAYER, 0.6, 500, 0.15);
  problem.flow.thickness = 1;
  problem.flow.spreading_rate = 0;
  problem.wave.beta = 0.05;
  problem.x.start = 0;
  problem.x.end = 40;
  problem.y.points = OWNS_MIN_POINTS;
  return problem;
}

/* In a parallel flow the inlet mode goes as exp(i alpha x). */
static double error_from_mode(const owns_problem *problem) {
  owns_result *result = solved(problem);
  const owns_complex alpha = result->inlet->alpha;
  const owns_complex ratio = result->probes[result->stations - 1] / result->probes[0];
  owns_result_destroy(result);
  assert_below(cimag(alpha), -0.01);
  return cabs(ratio / cexp(I * alpha * problem->x.end) - 1);
}

static void every_method_carries_a_parallel_mode(void **state) {
  (void)state;
  owns_problem problem = parallel_layer();
  problem.x.steps = 8;
  problem.numerics.recursion.order = 8;
  for (problem.method = OWNS_METHOD_P; problem.method <= OWNS_METHOD_LST; problem.method++) {
    assert_below(error_from_mode(&problem), 3e-3);
  }
}

/* A Gaussian force along x in still air radiates p = (i k / 4) S H1(k r) x / r, where S is the
 * force's Fourier transform at k. Three terms of H1's expansion are good to 1e-3 here. */
static double dipole_error(owns_problem problem, double side) {
  const double k = problem.wave.omega, width = problem.forcing->width, y = problem.probes->y;
  const double strength = OWNS_PI * width * width * exp(-k * k * width * width / 4);
  owns_result *result = solved(&problem);
  double error = 0, norm = 0;
  for (size_t n = 0; n < result->stations; n++) {
    const double x = result->x[n], r = hypot(x, y), z = k * r;
    if (side * x > 0.95) {
      const owns_complex hankel = sqrt(2 / (OWNS_PI * z)) * cexp(I * (z - 0.75 * OWNS_PI)) *
                                  (1 + 3 * I / (8 * z) + 15 / (128 * z * z));
      const owns_complex exact = I * k / 4 * strength * hankel * x / r;
      error += owns_abs2(result->probes[n] - exact);
      norm += owns_abs2(exact);
    }
  }
  owns_result_destroy(result);
  return sqrt(error / norm);
}

static owns_problem dipole(owns_method method, double direction) {
  static const owns_forcing force = {.equation = OWNS_U, .amplitude = 1, .width = 0.3};
  owns_problem problem = march_in(OWNS_FLOW_UNIFORM, 0, NAN, 2 * OWNS_PI);
  problem.method = method;
  problem.inlet.type = OWNS_INLET_ZERO;
  problem.forcing_count = 1;
  problem.forcing = &force;
  problem.probes = &on_the_lip;
  problem.x.start = -1.2 * direction;
  problem.x.end = 1.4 * direction;
  problem.y.min = -1;
  problem.y.max = 1;
  problem.y.points = 28;
  return problem;
}

static void one_way_methods_radiate_a_dipole_either_way(void **state) {
  (void)state;
  for (int direction = -1; direction <= 1; direction += 2) {
    assert_below(dipole_error(dipole(OWNS_METHOD_P, direction), direction), 0.02);
    assert_below(dipole_error(dipole(OWNS_METHOD_EXACT, direction), direction), 0.02);
    owns_problem paper = dipole(OWNS_METHOD_R, direction);
    paper.numerics.recursion.sequential = true;
    assert_below(dipole_error(paper, direction), 0.02);
    paper.numerics.integrator = OWNS_INTEGRATOR_DIRK2;
    assert_below(dipole_error(paper, direction), 0.02);
  }
}

static void the_global_solution_radiates_against_the_march_too(void **state) {
  (void)state;
  assert_below(dipole_error(dipole(OWNS_METHOD_GLOBAL, 1), -1), 0.02);
}

static void integrators_converge_at_their_orders(void **state) {
  (void)state;
  const int orders[] = {[OWNS_INTEGRATOR_BDF2] = 2, 2, 1};
  owns_problem problem = parallel_layer();
  problem.numerics.tolerance = 1e-4;
  for (owns_integrator k = OWNS_INTEGRATOR_BDF2; k <= OWNS_INTEGRATOR_EULER; k++) {
    problem.numerics.integrator = k;
    problem.x.steps = k == OWNS_INTEGRATOR_EULER ? 400 : 80;
    const double coarse = error_from_mode(&problem);
    problem.x.steps *= 2;
    assert_near(log2(coarse / error_from_mode(&problem)), orders[k], 0.1);
  }
}

static void integrators_agree_on_a_spreading_jet(void **state) {
  (void)state;
  owns_problem problem = short_jet();
  const owns_complex fused = gain(&problem);
  for (owns_integrator k = OWNS_INTEGRATOR_BDF2; k <= OWNS_INTEGRATOR_EULER; k++) {
    problem.numerics.integrator = k;
    assert_near(gain(&problem) / fused, 1, 0.01);
  }
}

static void the_recursion_equals_the_batch_on_any_solver(void **state) {
  (void)state;
  owns_problem problem = short_jet();
  problem.x.steps = 4;
  problem.numerics.integrator = OWNS_INTEGRATOR_BDF2;
  problem.numerics.recursion.order = 20;
  problem.numerics.recursion.c = 1;
  const owns_complex batch = gain(&problem);
  problem.numerics.recursion.sequential = true;
  for (owns_linear_solver k = OWNS_LINEAR_LANES; k <= OWNS_LINEAR_UMFPACK; k++) {
    problem.numerics.linear_solver = k;
    assert_near(gain(&problem) / batch, 1, 1e-7);
  }
}

static void given_parameters_are_used_as_they_are(void **state) {
  (void)state;
  owns_problem problem = dipole(OWNS_METHOD_P, 1);
  const owns_complex plus[] = {6.2 + 0.1 * I, 5 + 0.5 * I, 2.5 + 1.5 * I, 0.5 + 6 * I, 25 * I};
  owns_complex minus[5];
  for (int j = 0; j < 5; j++) {
    minus[j] = -plus[j];
  }
  problem.numerics.recursion.order = 5;
  problem.numerics.recursion.plus = plus;
  problem.numerics.recursion.minus = minus;
  problem.x.steps = 13;
  assert_below(dipole_error(problem, 1), 0.03);
  problem.method = OWNS_METHOD_R;
  problem.numerics.recursion.sequential = true;
  owns_result *result = solved(&problem);
  assert_int_equal(result->recursion.order, 5);
  assert_memory_equal(result->recursion.minus, minus, sizeof minus);
  owns_result_destroy(result);
}

static void projections_agree_on_a_spreading_jet(void **state) {
  (void)state;
  owns_problem problem = short_jet();
  problem.x.steps = 3;
  const owns_complex fused = gain(&problem);
  problem.method = OWNS_METHOD_EXACT;
  const owns_complex exact = gain(&problem);
  assert_near(fused / exact, 1, 0.01);
  problem.method = OWNS_METHOD_P;
  assert_near(gain(&problem) / exact, 1, 1e-3);
  problem.method = OWNS_METHOD_O; /* another model of a spreading flow, not only another scheme */
  assert_near(gain(&problem) / exact, 1, 0.05);
}

static void bound_waves_bring_the_march_to_the_global_solution(void **state) {
  (void)state;
  const owns_probe outside = {OWNS_P, 2};
  owns_problem problem = short_jet();
  problem.x.end = 5;
  problem.probes = &outside;
  problem.numerics.bound_waves = OWNS_BOUND_KEEP;
  owns_result *kept = solve_or_fail(&problem);
  problem.method = OWNS_METHOD_GLOBAL;
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "bound_waves");
  problem.numerics.bound_waves = OWNS_BOUND_AUTO;
  owns_result *global = solve_or_fail(&problem);
  problem.method = OWNS_METHOD_R;
  owns_result *removed = solve_or_fail(&problem);
  assert_below(probe_distance(kept, global), probe_distance(removed, global) / 3);
  owns_result_destroy(kept);
  owns_result_destroy(global);
  owns_result_destroy(removed);
}

static void pse_agrees_with_the_one_way_march_on_a_plate(void **state) {
  (void)state;
  owns_problem problem = mach_45_plate();
  problem.x.end = 2564;
  const double reference = cabs(gain(&problem));
  problem.method = OWNS_METHOD_PSE;
  assert_near(cabs(gain(&problem)) / reference, 1, 0.01);
}

static void pse_keeps_its_step_limit_or_is_stabilised(void **state) {
  (void)state;
  owns_problem problem = march_in(OWNS_FLOW_FLAT_PLATE, 0.01, 400, 0.0344);
  problem.x.start = 400;
  problem.x.end = 1000;
  problem.x.steps = 40;
  const owns_complex reference = gain(&problem);
  problem.method = OWNS_METHOD_PSE;
  problem.x.steps = 300;
  problem.numerics.linear_solver = OWNS_LINEAR_BAND;
  for (int stabilised = 0; stabilised < 2; stabilised++) {
    problem.numerics.pse_stabilise = stabilised;
    owns_result *result = solved(&problem);
    assert_int_equal(has_warning(result, "pse-step-limit"), !stabilised);
    assert_string_equal(result->cost.kernel, "band");
    for (size_t n = 1; n < result->stations; n++) {
      const double h = result->x[n] - result->x[n - 1];
      assert_true(stabilised ? fabs(h - 2) < 1e-9 : h * creal(result->alpha[n - 1]) > 0.999);
    }
    assert_near(result->probes[result->stations - 1] / result->probes[0] / reference, 1, 0.02);
    owns_result_destroy(result);
  }
}

/* Ma and Zhong, J. Fluid Mech. 488 (2003), as quoted by pyMack: at this frequency the second mode
 * is neutral at R = 806 and 999.6, to be read within 3%. */
static void lst_holds_the_second_mode_through_its_synchronisation(void **state) {
  (void)state;
  owns_problem problem = mach_45_plate();
  problem.method = OWNS_METHOD_LST;
  owns_result *result = solved(&problem);
  double neutral[2] = {0}, integral = 0;
  for (size_t n = 1; n < result->stations; n++) {
    const double before = cimag(result->alpha[n - 1]), after = cimag(result->alpha[n]);
    const double h = result->x[n] - result->x[n - 1];
    if (before * after < 0) {
      neutral[after > 0] = sqrt(400 * (result->x[n] - h * after / (after - before)));
    }
    integral += h * (before + after) / 2;
    assert_near(log(result->u_max[n] / result->u_max[0]), -integral, 2e-3);
  }
  assert_near(neutral[0] / 806, 1, 0.03);
  assert_near(neutral[1] / 999.6, 1, 0.03);
  owns_result_destroy(result);
}

/* On a cold wall the fast mode must cross the free stream's spectrum to meet the second mode. */
static void lst_reaches_the_second_mode_from_either_side(void **state) {
  (void)state;
  owns_problem problem = mach_45_plate();
  problem.method = OWNS_METHOD_LST;
  problem.flow.mach = 6;
  problem.flow.wall_temperature = 2;
  problem.wave.omega = 0.07;
  problem.x.end = 2200;
  owns_complex last[2];
  for (int fast = 0; fast < 2; fast++) {
    problem.inlet.guess = fast ? 0.061 : 0.079;
    owns_result *result = solved(&problem);
    assert_int_equal(has_warning(result, "mode-exchange"), fast);
    last[fast] = result->alpha[result->stations - 1];
    owns_result_destroy(result);
  }
  assert_below(cimag(last[0]), -2e-3);
  assert_near(last[1], last[0], 1e-5);
}

static void a_global_solution_too_large_is_refused_before_it_is_built(void **state) {
  (void)state;
  owns_problem problem = mach_45_plate();
  problem.method = OWNS_METHOD_GLOBAL;
  for (int huge = 0; huge < 2; huge++) {
    problem.x.steps = huge ? OWNS_MAX_STEPS : 300;
    owns_result *result;
    owns_error error;
    assert_int_equal(
        owns_solve(&problem, &(owns_monitor){.memory_limit = 1 << 29}, &result, &error),
        OWNS_NO_MEMORY);
    assert_non_null(strstr(error.message, "use owns-r"));
  }
}

static bool stop_once_marching(void *user, double fraction, const char *stage) {
  (void)fraction;
  int *calls = user;
  *calls += strcmp(stage, "marching") == 0;
  return *calls < 3;
}

static void every_method_can_be_stopped(void **state) {
  (void)state;
  owns_problem problem = short_jet();
  problem.numerics.recursion.sequential = true;
  for (problem.method = OWNS_METHOD_R; problem.method <= OWNS_METHOD_LST; problem.method++) {
    int calls = 0;
    owns_result *result;
    const owns_monitor monitor = {.user = &calls, .progress = stop_once_marching};
    assert_int_equal(owns_solve(&problem, &monitor, &result, NULL), OWNS_CANCELLED);
    assert_int_equal(calls, 3);
    assert_null(result);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_method_carries_a_parallel_mode),
      cmocka_unit_test(one_way_methods_radiate_a_dipole_either_way),
      cmocka_unit_test(the_global_solution_radiates_against_the_march_too),
      cmocka_unit_test(integrators_converge_at_their_orders),
      cmocka_unit_test(integrators_agree_on_a_spreading_jet),
      cmocka_unit_test(the_recursion_equals_the_batch_on_any_solver),
      cmocka_unit_test(given_parameters_are_used_as_they_are),
      cmocka_unit_test(projections_agree_on_a_spreading_jet),
      cmocka_unit_test(bound_waves_bring_the_march_to_the_global_solution),
      cmocka_unit_test(pse_agrees_with_the_one_way_march_on_a_plate),
      cmocka_unit_test(pse_keeps_its_step_limit_or_is_stabilised),
      cmocka_unit_test(lst_holds_the_second_mode_through_its_synchronisation),
      cmocka_unit_test(lst_reaches_the_second_mode_from_either_side),
      cmocka_unit_test(a_global_solution_too_large_is_refused_before_it_is_built),
      cmocka_unit_test(every_method_can_be_stopped),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
