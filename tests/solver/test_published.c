/* Shear layers, jets and the paper's plate against outside answers, and swept and swirling marches
 * against methods that have no filter. */
#include "support/problems.h"

/* Michalke, J. Fluid Mech. 23 (1965): the strongest inviscid wave of u = (1 + tanh y) / 2. */
static void finds_and_marches_michalkes_wave(void **state) {
  (void)state;
  const owns_complex alpha = CMPLX(0.403152, -0.228424);
  owns_problem problem = from_a_mode(OWNS_FLOW_MIXING_LAYER, 0.005, 1e6, 0.2067);
  problem.flow.velocity_ratio = problem.flow.spreading_rate = 0;
  problem.flow.thickness = 0.5;
  problem.x.start = 0;
  problem.x.end = 20;
  owns_result *result = solve_or_fail(&problem);
  assert_near(result->inlet->alpha, alpha, 5e-5);
  assert_near(result->inlet->phase_speed, 0.5127, 1e-4);
  assert_string_equal(result->inlet->kind, "kelvin-helmholtz");
  assert_near(probe_at(result, 0, 20) / result->probes[0] / cexp(20 * I * alpha), 1, 0.005);
  owns_result_destroy(result);
}

/* Rayleigh's equation at the model jet's exit, for the pressure p and the radial displacement d:
 *
 *     p' = s d      (r d)' = r p ((alpha^2 + m^2 / r^2) / s - M^2)      s = rho (omega - alpha u)^2
 *
 * This is the slope of z = r d / p. */
static owns_complex rayleigh_slope(const owns_problem *jet, owns_complex alpha, double r,
                                   owns_complex z) {
  const double u = (1 + tanh((0.5 / r - 2 * r) / (8 * jet->flow.thickness))) / 2;
  const double mach2 = jet->flow.mach * jet->flow.mach, ambient = 1 / jet->flow.temperature_ratio;
  const double T = ambient + (1 - ambient) * u + (jet->gas.gamma - 1) / 2 * mach2 * u * (1 - u);
  const owns_complex seen = jet->wave.omega - alpha * u, s = seen * seen / T;
  return r * ((alpha * alpha + pow(jet->wave.m / r, 2)) / s - mach2) - s * z * z / r;
}

/* z at the lip, by midpoint steps in log r. Its value at the start is soon forgotten. */
static owns_complex at_the_lip(const owns_problem *jet, owns_complex alpha, double from) {
  enum { STEPS = 4000 };
  const double h = log(0.5 / from) / STEPS;
  owns_complex z = 0;
  for (int k = 0; k < STEPS; k++) {
    const double r = from * exp(k * h), middle = r * exp(h / 2);
    const owns_complex half = z + h / 2 * r * rayleigh_slope(jet, alpha, r, z);
    z += h * middle * rayleigh_slope(jet, alpha, middle, half);
  }
  return z;
}

static owns_complex mismatch(const owns_problem *jet, owns_complex alpha) {
  return at_the_lip(jet, alpha, 1e-3) - at_the_lip(jet, alpha, 10);
}

static void a_jets_waves_solve_rayleighs_equation(void **state) {
  (void)state;
  for (int m = 0; m < 3; m++) {
    owns_problem jet = jet_problem(0.9 - 0.2 * m, 0.4, 0.1);
    jet.flow.reynolds = 1e7;
    jet.flow.thickness = 0.04;
    jet.flow.temperature_ratio = 1 + 0.25 * m;
    jet.wave.m = m;
    jet.x.start = 0;
    jet.numerics.estimate_error = false;
    jet.numerics.tolerance = 0.001;
    owns_result *result = solve_or_fail(&jet);
    const owns_complex alpha = result->inlet->alpha, miss = mismatch(&jet, alpha);
    const owns_complex newton_step = 1e-6 * miss / (mismatch(&jet, alpha + 1e-6) - miss);
    assert_below(cimag(alpha), -0.5);
    assert_below(cabs(newton_step / alpha), 1e-4);
    owns_result_destroy(result);
  }
}

/* Zhu and Towne drop the viscous x-derivatives, at a Reynolds number of 7.2e6 to the metre. */
static double peak_in_metres(bool viscous_x) {
  owns_problem problem = paper_plate_problem();
  problem.numerics.viscous_x = viscous_x;
  owns_result *result = solve_or_fail(&problem);
  assert_true(result->tolerance_met);
  int peak = (int)problem.x.start;
  for (int x = peak; x < problem.x.end; x++) {
    peak = cabs(probe_at(result, 0, x)) > cabs(probe_at(result, 0, peak)) ? x : peak;
  }
  owns_result_destroy(result);
  return peak * problem.flow.reynolds / 7.2e6;
}

/* They give three digits, which tell their equations from the full ones. */
static void the_wall_pressure_peaks_where_the_paper_has_it(void **state) {
  (void)state;
  assert_near(peak_in_metres(false), 0.145, 0.0005);
  assert_below(peak_in_metres(true), 0.144);
}

static void expect_growth_as_by_pse(owns_problem problem) {
  owns_result *march = solve_or_fail(&problem);
  problem.method = OWNS_METHOD_PSE;
  owns_result *pse = solve_or_fail(&problem);
  assert_true(march->tolerance_met);
  assert_below(2, largest_u(march));
  assert_below(probe_distance(pse, march), problem.numerics.tolerance);
  assert_near(largest_u(march) / largest_u(pse), 1, problem.numerics.tolerance);
  owns_result_destroy(march);
  owns_result_destroy(pse);
}

static void marches_a_swept_plate_as_pse_does(void **state) {
  (void)state;
  for (int sign = -1; sign <= 1; sign += 2) {
    owns_problem problem = plate_problem(0.5, 500, 0.04, 1000);
    problem.flow.spanwise_velocity = 0.6;
    problem.wave.beta = 0.05 * sign;
    expect_growth_as_by_pse(problem);
  }
}

/* It spreads slowly, so that PSE is a fair judge. */
static void marches_a_swirling_jet_as_pse_does(void **state) {
  (void)state;
  for (int m = -1; m <= 1; m += 2) {
    owns_problem problem = jet_problem(0.6, 0.24, 4);
    problem.flow.reynolds = 3000;
    problem.flow.thickness = 0.05;
    problem.flow.spreading_rate = 0.005;
    problem.flow.swirl = 0.3;
    problem.wave.m = m;
    expect_growth_as_by_pse(problem);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(finds_and_marches_michalkes_wave),
      cmocka_unit_test(a_jets_waves_solve_rayleighs_equation),
      cmocka_unit_test(the_wall_pressure_peaks_where_the_paper_has_it),
      cmocka_unit_test(marches_a_swept_plate_as_pse_does),
      cmocka_unit_test(marches_a_swirling_jet_as_pse_does)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
