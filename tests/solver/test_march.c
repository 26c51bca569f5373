/* The default march against exact solutions and published values, and its contracts. */
#define _DEFAULT_SOURCE /* Bessel functions */
#include "support/problems.h"

#include <string.h>

/* The pressure of a Gaussian heat source in a stream, away from it. With B^2 = 1 - M^2, the
 * Green's function of the convected wave equation is (i / 4B) H0(k R / B^2) exp(-i k M x / B^2);
 * the source f / gamma of dp/dt drives it through D/Dt, and each ray takes its own wavenumber. */
static owns_complex heat_source_pressure(double mach, double k, double width, double x, double y) {
  const double b2 = 1 - mach * mach, r = sqrt(x * x + b2 * y * y), z = k * r / b2;
  const owns_complex h0 = CMPLX(j0(z), y0(z)), h1 = CMPLX(j1(z), y1(z));
  const owns_complex carried = -I * k * h0 + mach * k / b2 * (-h1 * x / r - I * mach * h0);
  const double ray = k * (1 - mach * x / r) / b2;
  const double strength = OWNS_PI * width * width * exp(-pow(ray * width, 2) / 4) / 1.4;
  return strength * I / (4 * sqrt(b2)) * carried * cexp(-I * k * mach * x / b2);
}

static void radiates_through_a_stream_either_way(void **state) {
  (void)state;
  const owns_forcing heat = {.equation = OWNS_T, .amplitude = 1, .width = 0.06};
  const owns_probe probe = {OWNS_P, 0.7};
  for (int direction = -1; direction <= 1; direction += 2) {
    const owns_observer observer = {OWNS_P, 1.77 * direction, -0.4};
    owns_problem problem;
    owns_problem_init(&problem);
    problem.flow.type = OWNS_FLOW_UNIFORM;
    problem.flow.mach = 0.4;
    problem.wave.omega = 4;
    problem.x.start = -0.3 * direction;
    problem.x.end = 2.5 * direction;
    problem.forcing = &heat;
    problem.probes = &probe;
    problem.observers = &observer;
    problem.forcing_count = problem.probe_count = problem.observer_count = 1;
    problem.numerics.estimate_error = false;
    owns_result *result = solve_or_fail(&problem);
    for (int k = 2; k <= 5; k++) {
      const double x = 0.5 * k * direction;
      assert_near(probe_at(result, 0, x) / heat_source_pressure(0.4, 4, 0.06, x, 0.7), 1, 0.01);
    }
    assert_near(result->observers[0] / heat_source_pressure(0.4, 4, 0.06, observer.x, -0.4), 1,
                0.01);
    owns_result_destroy(result);
  }
}

/* Westerbeek and Kotsonis's linear PSE of the F = 86e-6 Blasius wave, published with DeHNSSo
 * (Comput. Phys. Commun. 302, 109250): u peaks at 7.731 times its inlet value, N = 2.2526. */
static void amplifies_the_blasius_wave_as_published(void **state) {
  (void)state;
  const owns_problem problem = plate_problem(0.01, 400, 0.0344, 1656);
  owns_result *result = solve_or_fail(&problem);
  assert_near(result->inlet->alpha, CMPLX(0.10163232, 0.00291569), 2e-5);
  assert_near(result->u_max[0], 1, 1e-12);
  assert_near(largest_u(result), 7.731, 0.02 * 7.731);
  assert_near(result->n_factor[result->stations - 1], 2.2526, 0.02);
  assert_true(result->tolerance_met);
  assert_int_equal(result->warning_count, 0);
  owns_result_destroy(result);
}

static void is_of_second_order_in_a_spreading_jet(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.7, 0.35, 2.5);
  problem.numerics.estimate_error = false;
  problem.numerics.tolerance = 0.001;
  problem.y.points = 70;
  owns_complex end[3];
  for (int level = 0; level < 3; level++) {
    problem.x.steps = 4 << level;
    owns_result *result = solve_or_fail(&problem);
    assert_int_equal(result->cost.steps, problem.x.steps);
    end[level] = result->probes[result->stations - 1];
    owns_result_destroy(result);
  }
  assert_below(1.8, log2(cabs(end[0] - end[1]) / cabs(end[1] - end[2])));
}

static void does_not_depend_on_the_unit_of_length(void **state) {
  (void)state;
  owns_problem problem = paper_plate_problem();
  problem.numerics.estimate_error = false;
  owns_result *blasius = solve_or_fail(&problem);
  const double metres = 400 / 7.2e6;
  problem.flow.reynolds /= metres;
  problem.wave.omega /= metres;
  problem.x.start *= metres;
  problem.x.end *= metres;
  owns_result *metric = solve_or_fail(&problem);
  assert_int_equal(metric->stations, blasius->stations);
  assert_near(metric->inlet->alpha * metres, blasius->inlet->alpha, 1e-8);
  assert_near(largest_u(metric) / largest_u(blasius), 1, 1e-4);
  owns_result_destroy(blasius);
  owns_result_destroy(metric);
}

static void every_kernel_and_solver_gives_the_same_march(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.7, 0.35, 1);
  problem.wave.m = 1;
  problem.x.steps = 4;
  problem.y.points = 50;
  problem.numerics.estimate_error = false;
  problem.numerics.linear_solver = OWNS_LINEAR_BAND;
  owns_result *reference = solve_or_fail(&problem);
  for (owns_kernel kernel = OWNS_KERNEL_AUTO; kernel <= OWNS_KERNEL_PORTABLE; kernel++) {
    if (owns_kernel_available(kernel)) {
      problem.numerics.kernel = kernel;
      problem.numerics.linear_solver =
          kernel == OWNS_KERNEL_AUTO ? OWNS_LINEAR_UMFPACK : OWNS_LINEAR_LANES;
      owns_result *result = solve_or_fail(&problem);
      assert_below(probe_distance(result, reference), 1e-6);
      assert_string_not_equal(result->cost.kernel, reference->cost.kernel);
      owns_result_destroy(result);
    }
  }
  owns_result_destroy(reference);
}

static void uses_single_precision_only_where_it_is_enough(void **state) {
  (void)state;
  const owns_problem problems[] = {jet_problem(0.9, 0.35, 6),
                                   plate_problem(0.002, 400, 0.0344, 700)};
  for (int k = 0; k < 2; k++) {
    owns_problem problem = problems[k];
    problem.numerics.estimate_error = false;
    owns_result *mixed = solve_or_fail(&problem);
    problem.numerics.mixed_precision = false;
    owns_result *plain = solve_or_fail(&problem);
    assert_below(probe_distance(mixed, plain), 1e-5);
    assert_int_equal(plain->cost.single_solves, 0);
    assert_int_equal(mixed->cost.single_solves > 8L * mixed->cost.steps, k == 0);
    owns_result_destroy(mixed);
    owns_result_destroy(plain);
  }
}

static void a_march_that_blows_up_returns_no_numbers(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.9, 0.35, 10);
  problem.numerics.recursion.order = 4;
  expect_failure(&problem, NULL, OWNS_NUMERICAL, "blew up");
  problem.numerics.estimate_error = false;
  expect_failure(&problem, NULL, OWNS_NUMERICAL, "raise numerics.recursion.order");
}

typedef struct {
  double fraction, stop_at;
  size_t points, stations;
  owns_complex wall_pressure;
  double state_error; /* of p = (T rho' + rho T') / (gamma M^2) */
} watcher;

static bool on_progress(void *user, double fraction, const char *stage) {
  watcher *seen = user;
  assert_true(fraction >= seen->fraction && fraction <= 1 && strlen(stage) > 0);
  seen->fraction = fraction;
  return fraction < seen->stop_at;
}

static bool on_begin(void *user, int field, size_t points, const double *y) {
  watcher *seen = user;
  assert_true(field == 0 && y[0] == 0);
  seen->points = points;
  seen->stations = 0;
  return true;
}

static bool on_station(void *user, int field, const owns_station *station) {
  (void)field;
  watcher *seen = user;
  const size_t n = seen->points;
  for (size_t i = 0; i < n; i++) {
    const owns_complex sum = station->mean[OWNS_T * n + i] * station->values[OWNS_RHO * n + i] +
                             station->mean[OWNS_RHO * n + i] * station->values[OWNS_T * n + i];
    seen->state_error =
        fmax(seen->state_error, cabs(sum / (1.4 * 4.5 * 4.5) - station->values[OWNS_P * n + i]));
  }
  seen->wall_pressure = station->values[OWNS_P * n];
  seen->stations++;
  return true;
}

static void streams_its_field_in_memory_that_does_not_grow(void **state) {
  (void)state;
  owns_problem problem = paper_plate_problem();
  problem.numerics.estimate_error = false;
  size_t bytes[2];
  for (int more = 0; more < 2; more++) {
    watcher seen = {.stop_at = 2};
    const owns_monitor monitor = {&seen, on_progress, on_begin, on_station, 0};
    owns_result *result;
    problem.x.steps = more ? 600 : 60;
    assert_int_equal(owns_solve(&problem, &monitor, &result, NULL), OWNS_OK);
    assert_int_equal(seen.stations, problem.x.steps + 1);
    assert_near(seen.wall_pressure, result->probes[problem.x.steps], 1e-12);
    assert_below(seen.state_error, 1e-12);
    assert_true(seen.fraction == 1);
    bytes[more] = result->cost.peak_bytes;
    owns_result_destroy(result);
  }
  assert_below((double)bytes[1], 1.05 * (double)bytes[0]);
  assert_below((double)bytes[1], 64e6);
}

/* The sanitizers see that nothing leaks, wherever the solve is cut short. */
static void stops_when_told_or_out_of_memory(void **state) {
  (void)state;
  const owns_problem problem = paper_plate_problem();
  for (int k = 0; k < 4; k++) {
    watcher seen = {.stop_at = 0.2 * k};
    expect_failure(&problem, &(owns_monitor){.user = &seen, .progress = on_progress},
                   OWNS_CANCELLED, "stopped");
    expect_failure(&problem, &(owns_monitor){.memory_limit = 1000 + 400000 * (size_t)k},
                   OWNS_NO_MEMORY, "MB");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(radiates_through_a_stream_either_way),
      cmocka_unit_test(amplifies_the_blasius_wave_as_published),
      cmocka_unit_test(is_of_second_order_in_a_spreading_jet),
      cmocka_unit_test(does_not_depend_on_the_unit_of_length),
      cmocka_unit_test(every_kernel_and_solver_gives_the_same_march),
      cmocka_unit_test(uses_single_precision_only_where_it_is_enough),
      cmocka_unit_test(a_march_that_blows_up_returns_no_numbers),
      cmocka_unit_test(streams_its_field_in_memory_that_does_not_grow),
      cmocka_unit_test(stops_when_told_or_out_of_memory)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
