/* The error estimate, the hard spectra, and the warnings. */
#include "support/problems.h"

#include <stdlib.h>
#include <string.h>

/* The march meets its tolerance, and a much finer one bears out its estimate. */
static void expect_trustworthy(owns_problem problem) {
  owns_result *result = solve_or_fail(&problem);
  assert_true(result->tolerance_met);
  problem.numerics.estimate_error = false;
  owns_result *finer = NULL;
  while (!finer || finer->cost.steps < 1.4 * result->cost.steps) {
    owns_result_destroy(finer);
    problem.numerics.tolerance /= 10;
    finer = solve_or_fail(&problem);
  }
  assert_true(isnan(finer->error_estimate) && !finer->tolerance_met);
  assert_below(probe_distance(result, finer), 3 * result->error_estimate);
  assert_near(largest_u(result) / largest_u(finer), 1, 3 * result->error_estimate);
  owns_result_destroy(result);
  owns_result_destroy(finer);
}

static void meets_loose_and_tight_tolerances(void **state) {
  (void)state;
  owns_problem problem = plate_problem(0.3, 500, 0.04, 1100);
  problem.numerics.tolerance = 0.05;
  expect_trustworthy(problem);
  problem.numerics.tolerance = 0.001;
  expect_trustworthy(problem);
}

static double stations_within(const owns_result *result, double from, double to) {
  double count = 0;
  for (size_t n = 0; n < result->stations; n++) {
    count += result->x[n] > from && result->x[n] <= to;
  }
  return count;
}

/* A faint near field needs short steps while the wave is strong, and no finer grid. */
static void refines_only_what_is_to_blame(void **state) {
  (void)state;
  const owns_probe far = {OWNS_P, 3};
  owns_problem problem = jet_problem(0.7, 0.7, 22);
  problem.probes = &far;
  expect_trustworthy(problem);
  owns_result *refined = solve_or_fail(&problem);
  problem.numerics.estimate_error = false;
  owns_result *first = solve_or_fail(&problem);
  assert_below(1.5 * stations_within(refined, 15, 22) / stations_within(first, 15, 22),
               stations_within(refined, 0, 2) / stations_within(first, 0, 2));
  assert_int_equal(refined->points, first->points);
  owns_result_destroy(refined);
  owns_result_destroy(first);
}

static void marches_transonic_oblique_and_cold_layers(void **state) {
  (void)state;
  owns_problem problem = plate_problem(1, 600, 0.02, 2000);
  problem.wave.beta = 0.06;
  expect_trustworthy(problem);
  problem = plate_problem(6, 800, 0.15, 1700);
  problem.gas.temperature = 55;
  problem.flow.wall_temperature = 2.5;
  expect_trustworthy(problem);
}

/* Their spectra have false instabilities unless density and temperature are marched relative to
 * their means. */
static void marches_slow_flows_with_large_changes_of_density(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.3, 0.3, 4);
  problem.flow.temperature_ratio = 2.5;
  problem.wave.m = 2;
  expect_trustworthy(problem);
  problem = plate_problem(0.06, 560, 0.085, 800);
  problem.gas.temperature = 290;
  problem.flow.wall_temperature = 0.43;
  expect_trustworthy(problem);
}

static void marches_jets_with_trapped_modes(void **state) {
  (void)state;
  expect_trustworthy(jet_problem(0.9, 0.6, 5));
  owns_problem problem = jet_problem(1.5, 0.4, 6);
  problem.wave.m = 1;
  expect_trustworthy(problem);
}

/* The largest difference in u_max from a march with more steps and points, over its peak. */
static double change_in_u_max(owns_problem problem) {
  problem.numerics.estimate_error = false;
  owns_result *result = solve_or_fail(&problem);
  problem.numerics.tolerance /= 8;
  owns_result *finer = solve_or_fail(&problem);
  double gap = 0;
  for (size_t n = 1, k = 2; n < result->stations; n++) {
    while (finer->x[k] < result->x[n]) {
      k++;
    }
    const double t = (result->x[n] - finer->x[k - 1]) / (finer->x[k] - finer->x[k - 1]);
    const double between = finer->u_max[k - 1] * pow(finer->u_max[k] / finer->u_max[k - 1], t);
    gap = fmax(gap, fabs(result->u_max[n] - between));
  }
  gap /= largest_u(finer);
  owns_result_destroy(result);
  owns_result_destroy(finer);
  return gap;
}

static void follows_slow_sound_to_the_sonic_point(void **state) {
  (void)state;
  owns_problem problem = jet_problem(1.4, 0.2, 10);
  problem.flow.temperature_ratio = 2.3;
  expect_trustworthy(problem);
  problem.method = OWNS_METHOD_TWO_WAY;
  expect_trustworthy(problem);
}

static void resolves_the_streak_that_outlasts_a_long_wave(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.8, 0.06, 25);
  problem.flow.reynolds = 9e4;
  assert_below(change_in_u_max(problem), 0.02);
}

/* Long waves in a slow jet put the filter's poles near the entrained fluid's own waves. */
static void no_pole_throws_up_a_spike(void **state) {
  (void)state;
  uint64_t seed = 7;
  for (int k = 0; k < 4; k++) {
    owns_problem problem = jet_problem(random_between(&seed, 0.6, 0.9), 0.05 + 0.01 * k, 12);
    problem.flow.reynolds = 9e4;
    assert_below(change_in_u_max(problem), 0.01);
  }
}

/* With short steps on a fine grid, sawtooth waves are not damped by the step itself. The
 * inlet's transient focuses on the axis at a few points, which the usual steps round off. */
static void a_supersonic_axis_is_stable(void **state) {
  (void)state;
  const owns_probe lip_and_axis[] = {{OWNS_P, 0.5}, {OWNS_P, 0}};
  owns_problem problem = jet_problem(1.4, 0.065, 3.5);
  problem.flow.reynolds = 8e4;
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.probes = lip_and_axis;
  problem.probe_count = 2;
  problem.numerics.tolerance = 0.005;
  owns_result *usual = solve_or_fail(&problem);
  problem.numerics.estimate_error = false;
  problem.x.steps = 250;
  problem.y.points = 350;
  owns_result *fine = solve_or_fail(&problem);
  assert_below(probe_distance(usual, fine), 0.005);
  assert_near(largest_u(usual) / largest_u(fine), 1, 0.005);
  double gap = 0, size = 0;
  for (size_t n = 0; n < fine->stations; n++) {
    const owns_complex on_axis = probe_at(fine, 1, fine->x[n]);
    gap += owns_abs2(probe_at(usual, 1, fine->x[n]) - on_axis);
    size += owns_abs2(on_axis);
  }
  assert_below(sqrt(gap / size), 0.04);
  owns_result_destroy(usual);
  owns_result_destroy(fine);
}

static owns_problem mixing_problem(double mach, double reynolds, double omega, double end) {
  static const owns_probe centre = {OWNS_P, 0};
  owns_problem problem = from_a_mode(OWNS_FLOW_MIXING_LAYER, mach, reynolds, omega);
  problem.x.start = 0.5;
  problem.x.end = end;
  problem.probes = &centre;
  problem.method = OWNS_METHOD_TWO_WAY;
  return problem;
}

/* Its fast stream's sound lies between the kept modes and the removed ones. */
static void a_transonic_mixing_layer_does_not_ripple(void **state) {
  (void)state;
  owns_problem problem = mixing_problem(1.05, 2e4, 4, 8);
  problem.flow.velocity_ratio = 0.6;
  problem.flow.spreading_rate = 0.02;
  problem.numerics.tolerance = 0.003;
  expect_trustworthy(problem);
}

static void a_cold_mixing_layer_is_stable_on_a_fine_grid(void **state) {
  (void)state;
  owns_problem problem = mixing_problem(0.88, 9.3e4, 2.8, 9.7);
  problem.flow.velocity_ratio = 0.25;
  problem.flow.temperature_ratio = 0.66;
  problem.flow.spreading_rate = 0.018;
  problem.numerics.tolerance = 0.005;
  expect_trustworthy(problem);
}

/* A fine grid resolves the viscous waves of the entrained fluid, among which poles then fall. */
static void marches_a_jet_on_a_very_fine_grid(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.9, 0.35, 25);
  problem.inlet.guess = CMPLX(2.6, -1.6);
  problem.numerics.estimate_error = false;
  problem.x.steps = 150;
  owns_result *usual = solve_or_fail(&problem);
  problem.y.points = 1500;
  owns_result *fine = solve_or_fail(&problem);
  assert_below(probe_distance(usual, fine), 0.01);
  owns_result_destroy(usual);
  owns_result_destroy(fine);
}

/* Steps of a fifth of the layer's length scale no longer damp the wall's shortest upstream waves.
 */
static void marches_a_plate_in_very_short_steps(void **state) {
  (void)state;
  owns_problem problem = paper_plate_problem();
  problem.x.end = 540;
  problem.y.points = 60;
  problem.numerics.estimate_error = false;
  owns_result *usual = solve_or_fail(&problem);
  for (problem.x.steps = 500; problem.x.steps <= 700; problem.x.steps += 100) {
    owns_result *result = solve_or_fail(&problem);
    assert_below(probe_distance(usual, result), 0.005);
    owns_result_destroy(result);
  }
  owns_result_destroy(usual);
}

/* Nothing goes upstream there, and the curves between the long steps must not allow for it. */
static void two_ways_agree_with_one_under_a_supersonic_stream(void **state) {
  (void)state;
  owns_problem problem = paper_plate_problem();
  problem.numerics.estimate_error = false;
  owns_result *one_way = solve_or_fail(&problem);
  problem.method = OWNS_METHOD_TWO_WAY;
  owns_result *two_way = solve_or_fail(&problem);
  assert_below(probe_distance(two_way, one_way), 0.01);
  owns_result_destroy(one_way);
  owns_result_destroy(two_way);
}

static void follows_the_sound_that_a_forcing_sends_down_a_supersonic_core(void **state) {
  (void)state;
  const owns_forcing push = {.equation = OWNS_U, .amplitude = 1, .x = 1.4, .y = 0.5, .width = 0.18};
  owns_problem problem = jet_problem(1.2, 0.18, 8);
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.wave.m = 2;
  problem = forced(problem, &push);
  expect_trustworthy(problem);
}

/* The Mach waves cross the probe's line 100 further on, and are a third as thick as the forcing. */
static void plans_for_a_forcings_mach_waves(void **state) {
  (void)state;
  const owns_forcing heat = {.equation = OWNS_RHO, .amplitude = 1, .x = 600, .y = 3, .width = 14};
  const owns_probe above = {OWNS_P, 38};
  owns_problem problem = plate_problem(3, 500, 0.036, 850);
  problem.method = OWNS_METHOD_TWO_WAY;
  problem = forced(problem, &heat);
  problem.probes = &above;
  expect_trustworthy(problem);
  owns_result *refined = solve_or_fail(&problem);
  problem.numerics.estimate_error = false;
  owns_result *first = solve_or_fail(&problem);
  assert_below(probe_distance(first, refined), 0.03);
  owns_result_destroy(refined);
  owns_result_destroy(first);
}

/* The sound that turns round near x = 2.6 is a quarter of the pressure on the axis, and GMRES finds
 * it only after several round trips that change next to nothing. */
static void waits_for_sound_that_rings_in_a_core(void **state) {
  (void)state;
  const owns_probe axis = {OWNS_P, 0};
  owns_problem problem = jet_problem(0.9, 0.45, 6);
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.probes = &axis;
  problem.numerics.estimate_error = false;
  problem.x.steps = 80;
  owns_result *fine = solve_or_fail(&problem);
  for (problem.x.steps = 40; problem.x.steps <= 50; problem.x.steps += 10) {
    owns_result *result = solve_or_fail(&problem);
    assert_below(probe_distance(result, fine), 0.03);
    owns_result_destroy(result);
  }
  owns_result_destroy(fine);
}

/* Lift-up: a steady push away from the wall leaves a streak that grows for a long way. */
static void marches_a_steady_streak(void **state) {
  (void)state;
  const owns_forcing push = {.equation = OWNS_V, .amplitude = 1, .x = 150, .y = 2, .width = 0.7};
  const owns_probe streak = {OWNS_U, 2};
  owns_problem problem = plate_problem(0.1, 1000, 0, 700);
  problem.wave.beta = 0.45;
  problem.x.start = 100;
  problem = forced(problem, &push);
  problem.probes = &streak;
  expect_trustworthy(problem);
  owns_result *result = solve_or_fail(&problem);
  const owns_complex early = probe_at(result, 0, 170), late = probe_at(result, 0, 400);
  assert_below(creal(late), 2 * creal(early));
  assert_below(creal(early), 0);
  assert_below(fabs(cimag(late)), 0.01 * cabs(late));
  owns_result_destroy(result);
}

static void expect_warning(owns_problem problem, const char *code) {
  owns_result *result = solve_or_fail(&problem);
  assert_true(has_warning(result, code));
  assert_int_equal(has_warning(result, "tolerance-not-met"),
                   problem.numerics.estimate_error && !result->tolerance_met);
  owns_result_destroy(result);
}

static void says_when_given_numerics_miss_the_tolerance(void **state) {
  (void)state;
  const int steps[] = {1, 20};
  for (int k = 0; k < 2; k++) {
    owns_problem problem = paper_plate_problem();
    problem.x.steps = steps[k];
    expect_warning(problem, "tolerance-not-met");
  }
  owns_problem problem = plate_problem(0.3, 500, 0.04, 1500);
  problem.y.points = OWNS_MIN_POINTS;
  expect_warning(problem, "tolerance-not-met");
  expect_warning(problem, "coarse-grid");
}

/* The share that a warning says a curve may be off by, or 0. */
static double admitted(const owns_result *result, const char *code) {
  for (size_t k = 0; k < result->warning_count; k++) {
    const char *size = strstr(result->warnings[k].message, "up to ");
    if (strcmp(result->warnings[k].code, code) == 0 && size) {
      return strtod(size + strlen("up to "), NULL) / 100;
    }
  }
  return 0;
}

static void says_how_large_the_false_near_field_is(void **state) {
  (void)state;
  owns_probe far = {OWNS_P, 2};
  owns_problem problem = jet_problem(0.5, 0.6, 3);
  problem.probes = &far;
  problem.numerics.estimate_error = false;
  problem.method = OWNS_METHOD_GLOBAL;
  owns_result *global = solve_or_fail(&problem);
  problem.method = OWNS_METHOD_R;
  owns_result *result = solve_or_fail(&problem);
  const double gap = probe_distance(global, result), said = admitted(result, "false-near-field");
  assert_true(gap > 0.01 && gap < said);
  owns_result_destroy(result);
  owns_result_destroy(global);
  problem.numerics.bound_waves = OWNS_BOUND_KEEP;
  result = solve_or_fail(&problem);
  assert_false(has_warning(result, "false-near-field"));
  owns_result_destroy(result);
}

static void says_how_much_sound_a_short_march_leaves_out(void **state) {
  (void)state;
  const owns_probe far = {OWNS_P, 3};
  owns_problem problem = jet_problem(0.3, 0.4, 18);
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.probes = &far;
  owns_result *whole = solve_or_fail(&problem);
  assert_false(has_warning(whole, "short-march"));
  problem.x.end = 6;
  owns_result *part = solve_or_fail(&problem);
  assert_below(0.02, probe_distance(part, whole));
  assert_below(probe_distance(part, whole), admitted(part, "short-march"));
  owns_result_destroy(whole);
  owns_result_destroy(part);
}

static void warns_of_an_inlet_that_is_in_doubt(void **state) {
  (void)state;
  owns_problem jet = jet_problem(1.4, 1.2, 1.5);
  jet.numerics.estimate_error = false;
  expect_warning(jet, "inlet-transient");
  jet.method = OWNS_METHOD_TWO_WAY;
  expect_warning(jet, "inlet-transient");
  owns_problem plate = plate_problem(3.67, 541, 0.343, 700);
  plate.flow.wall_temperature = 1;
  plate.gas.temperature = 78.5;
  plate.wave.beta = 0.237;
  plate.inlet.guess = CMPLX(0.3435, 0.011);
  plate.numerics.estimate_error = false;
  expect_warning(plate, "continuous-inlet");
}

static void warns_when_the_model_is_in_doubt(void **state) {
  (void)state;
  owns_problem problem = plate_problem(0.3, 500, 0.04, 700);
  problem.numerics.estimate_error = false;
  problem.y.max = 8;
  expect_warning(problem, "domain-edge");

  problem = jet_problem(0.5, 0.3, 0.6);
  problem.numerics.estimate_error = false;
  problem.flow.spreading_rate = 0.25;
  problem.x.start = 0.2;
  expect_warning(problem, "fast-changing-flow");

  problem = jet_problem(1.3, 0.4, 10);
  problem.numerics.estimate_error = false;
  problem.numerics.tolerance = 0.05;
  expect_warning(problem, "trapped-modes");

  /* A parallel layer whose slow side runs backwards. */
  enum { POINTS = 81 };
  double y[POINTS], u[POINTS];
  for (int i = 0; i < POINTS; i++) {
    y[i] = 0.2 * (i - 40);
    u[i] = 0.48 + 0.52 * tanh(y[i]);
  }
  const owns_flow_data data = {
      .stations = 1, .x = (double[]){0}, .first = (size_t[]){0, POINTS}, .y = y, .u = u};
  problem = plate_problem(0.3, 500, 0.15, 502);
  problem.numerics.estimate_error = false;
  problem.flow.type = OWNS_FLOW_UPLOAD;
  problem.flow.geometry = OWNS_GEOMETRY_FREE;
  problem.flow.data = &data;
  expect_warning(problem, "reversed-flow");

  for (int i = 0; i < POINTS; i++) {
    u[i] = 0.4 + 0.6 * tanh(y[i]);
  }
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.wave.omega = 0.06;
  expect_warning(problem, "absolute-instability");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(meets_loose_and_tight_tolerances),
      cmocka_unit_test(refines_only_what_is_to_blame),
      cmocka_unit_test(marches_transonic_oblique_and_cold_layers),
      cmocka_unit_test(marches_slow_flows_with_large_changes_of_density),
      cmocka_unit_test(marches_jets_with_trapped_modes),
      cmocka_unit_test(follows_slow_sound_to_the_sonic_point),
      cmocka_unit_test(resolves_the_streak_that_outlasts_a_long_wave),
      cmocka_unit_test(no_pole_throws_up_a_spike),
      cmocka_unit_test(a_supersonic_axis_is_stable),
      cmocka_unit_test(a_transonic_mixing_layer_does_not_ripple),
      cmocka_unit_test(a_cold_mixing_layer_is_stable_on_a_fine_grid),
      cmocka_unit_test(marches_a_jet_on_a_very_fine_grid),
      cmocka_unit_test(marches_a_plate_in_very_short_steps),
      cmocka_unit_test(two_ways_agree_with_one_under_a_supersonic_stream),
      cmocka_unit_test(follows_the_sound_that_a_forcing_sends_down_a_supersonic_core),
      cmocka_unit_test(plans_for_a_forcings_mach_waves),
      cmocka_unit_test(waits_for_sound_that_rings_in_a_core),
      cmocka_unit_test(marches_a_steady_streak),
      cmocka_unit_test(says_when_given_numerics_miss_the_tolerance),
      cmocka_unit_test(says_how_large_the_false_near_field_is),
      cmocka_unit_test(says_how_much_sound_a_short_march_leaves_out),
      cmocka_unit_test(warns_of_an_inlet_that_is_in_doubt),
      cmocka_unit_test(warns_when_the_model_is_in_doubt)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
