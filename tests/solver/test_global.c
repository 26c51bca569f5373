/* The ends of the global solution: nothing is reflected, and nothing turns into another wave. */
#include "support/problems.h"

static const owns_probe lip_and_sound[] = {{.variable = OWNS_P, .y = 0.5},
                                           {.variable = OWNS_P, .y = 3}};

static owns_problem globally(owns_problem problem, double tolerance) {
  problem.method = OWNS_METHOD_GLOBAL;
  problem.numerics.estimate_error = false;
  problem.numerics.tolerance = tolerance;
  return problem;
}

/* The largest difference in a probe at the stations of `part` beyond x, over its peak there. */
static double gap_beyond(const owns_result *part, const owns_result *whole, size_t probe,
                         double x) {
  double gap = 0, peak = 0;
  for (size_t n = 0; n < part->stations; n++) {
    if (part->x[n] >= x) {
      const owns_complex value = probe_at(part, probe, part->x[n]);
      gap = fmax(gap, cabs(value - probe_at(whole, probe, part->x[n])));
      peak = fmax(peak, cabs(value));
    }
  }
  return gap / peak;
}

/* The values are from an independent solution, by marches down and back, of the jet to x = 12. An
 * inlet that turns the forcing's sound into a Kelvin-Helmholtz wave is 50% high on the lip line. */
static void a_forced_jet_has_the_two_way_values(void **state) {
  (void)state;
  static const owns_forcing force = {
      .equation = OWNS_V, .amplitude = 1, .x = 3, .y = 0.5, .width = 0.3};
  owns_problem problem = globally(forced(jet_problem(0.9, 0.35, 4.5), &force), 0.01);
  problem.probe_count = 2;
  problem.probes = lip_and_sound;
  problem.y.points = 72;
  owns_result *result = solve_or_fail(&problem);
  assert_near(cabs(probe_at(result, 0, 1)) / 0.0523, 1, 0.04);
  assert_near(cabs(probe_at(result, 0, 4)) / 0.1315, 1, 0.04);
  assert_near(cabs(probe_at(result, 1, 1)) / 0.0189, 1, 0.03);
  assert_near(cabs(probe_at(result, 1, 4)) / 0.01682, 1, 0.03);
  owns_result_destroy(result);
}

/* It is the same at every x, so where the domain starts cannot matter. */
static owns_problem parallel_layer(double start, double end, int steps) {
  static const owns_probe middle = {.variable = OWNS_P};
  owns_problem problem = globally(from_a_mode(OWNS_FLOW_MIXING_LAYER, 0.6, 500, 0.15), 0.01);
  problem.flow.thickness = 1;
  problem.flow.spreading_rate = 0;
  problem.inlet.type = OWNS_INLET_ZERO;
  problem.probes = &middle;
  problem.x.start = start;
  problem.x.end = end;
  problem.x.steps = steps;
  problem.y.min = -20;
  problem.y.max = 20;
  problem.y.points = 40;
  return problem;
}

static void an_unstable_layer_does_not_feel_its_inlet(void **state) {
  (void)state;
  static const owns_forcing force = {.equation = OWNS_RHO, .amplitude = 1, .y = 12, .width = 5};
  const owns_problem near = forced(parallel_layer(-20, 30, 50), &force);
  const owns_problem far = forced(parallel_layer(-50, 30, 80), &force);
  owns_result *part = solve_or_fail(&near), *whole = solve_or_fail(&far);
  assert_below(gap_beyond(part, whole, 0, -20), 0.01);
  owns_result_destroy(part);
  owns_result_destroy(whole);
}

/* The best forcing lies at the start of its window, which in the first is the inlet itself. */
static void a_gain_does_not_feel_the_inlet(void **state) {
  (void)state;
  double gain[2];
  for (int k = 0; k < 2; k++) {
    owns_problem problem = parallel_layer(-20 * k, 60, 30 + 10 * k);
    problem.analysis = OWNS_ANALYSIS_RESOLVENT;
    problem.resolvent.gains = 1;
    problem.resolvent.forcing = problem.resolvent.response = (owns_window){0, NAN, -8, 8};
    owns_result *result = solve_or_fail(&problem);
    gain[k] = result->gains[0];
    owns_result_destroy(result);
  }
  assert_near(gain[0] / gain[1], 1, 0.02);
}

static void a_jet_does_not_feel_its_outlet(void **state) {
  (void)state;
  owns_problem problem = globally(jet_problem(0.9, 0.35, 4), 0.03);
  problem.probe_count = 2;
  problem.probes = lip_and_sound;
  problem.y.max = 3;
  problem.y.points = 64;
  owns_result *part = solve_or_fail(&problem);
  problem.x.end = 7;
  owns_result *whole = solve_or_fail(&problem);
  assert_below(gap_beyond(part, whole, 0, 3.5), 0.005);
  assert_below(gap_beyond(part, whole, 1, 3.5), 0.05);
  owns_result_destroy(part);
  owns_result_destroy(whole);
}

/* A forcing sends out sound and an instability wave, which one carrier must serve. */
static void its_steps_follow_all_that_a_forcing_makes(void **state) {
  (void)state;
  static const owns_forcing force = {
      .equation = OWNS_V, .amplitude = 1, .x = 600, .y = 3, .width = 30};
  owns_problem problem = globally(forced(plate_problem(0.01, 400, 0.0344, 900), &force), 0.02);
  problem.y.points = 40;
  owns_result *whole = solve_or_fail(&problem);
  problem.method = OWNS_METHOD_TWO_WAY;
  owns_result *marched = solve_or_fail(&problem);
  assert_below(probe_distance(whole, marched), 0.04);
  owns_result_destroy(whole);
  owns_result_destroy(marched);
}

/* H0(z), by three terms of its expansion: good to 1e-3 beyond z = 5. */
static owns_complex hankel(double z) {
  return sqrt(2 / (OWNS_PI * z)) * cexp(I * (z - OWNS_PI / 4)) *
         (1 - I / (8 * z) - 9 / (128 * z * z));
}

/* A Gaussian source of mass at constant T, in still air, radiates p = (k / 4 gamma) S H0(k r),
 * where S is its Fourier transform at k. The ends are so near that sound meets them at every angle.
 */
static void a_monopole_is_the_hankel_function_up_to_both_ends(void **state) {
  (void)state;
  static const owns_forcing force = {.equation = OWNS_RHO, .amplitude = 1, .width = 0.2};
  static const owns_probe beside = {.variable = OWNS_P, .y = 1};
  const double k = 2 * OWNS_PI;
  for (int direction = -1; direction <= 1; direction += 2) {
    owns_problem problem =
        globally(forced(from_a_mode(OWNS_FLOW_UNIFORM, 0, NAN, k), &force), 0.01);
    problem.probes = &beside;
    problem.x.start = -0.8 * direction;
    problem.x.end = 0.8 * direction;
    owns_result *result = solve_or_fail(&problem);
    const double area = OWNS_PI * force.width * force.width;
    const double strength = k / (4 * problem.gas.gamma) * area * exp(-k * k * area / (4 * OWNS_PI));
    for (size_t n = 0; n < result->stations; n++) {
      const owns_complex exact = strength * hankel(k * hypot(result->x[n], beside.y));
      assert_near(result->probes[n] / exact, 1, 0.01);
    }
    owns_result_destroy(result);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_forced_jet_has_the_two_way_values),
      cmocka_unit_test(an_unstable_layer_does_not_feel_its_inlet),
      cmocka_unit_test(a_gain_does_not_feel_the_inlet),
      cmocka_unit_test(a_jet_does_not_feel_its_outlet),
      cmocka_unit_test(its_steps_follow_all_that_a_forcing_makes),
      cmocka_unit_test(a_monopole_is_the_hankel_function_up_to_both_ends)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
