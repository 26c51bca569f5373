/* The analytic mean flows, against published values, exact solutions and their own equations. */
#include "support/tables.h"

#include "flow/flow.h"
#include "flow/gas.h"

#include <string.h>

static owns_problem stated(owns_flow_type type, double mach) {
  owns_problem problem;
  owns_problem_init(&problem);
  problem.flow.type = type;
  problem.flow.mach = mach;
  problem.flow.reynolds = 1000;
  return problem;
}

static owns_flow *made(const owns_problem *problem) {
  owns_flow *flow;
  owns_error error;
  if (owns_flow_create(&problem->flow, &problem->gas, &flow, &error) != OWNS_OK) {
    fail_msg("%s: M %g, Tw %g, Pr %g, T %g", error.message, problem->flow.mach,
             problem->flow.wall_temperature, problem->gas.prandtl, problem->gas.temperature);
  }
  return flow;
}

static owns_mean_point at(const owns_flow *flow, double x, double y) {
  owns_mean_point mean;
  flow->kind->sample(flow, x, true, 1, &y, &mean);
  return mean;
}

/* At x = reynolds, y is the similarity variable and 2 reynolds v outside is delta*. */
static double displacement(const owns_flow *flow) { return 2000 * at(flow, 1000, 1e4).v.value; }

static void plate_tends_to_blasius(void **state) {
  (void)state;
  owns_problem problem = stated(OWNS_FLOW_FLAT_PLATE, 1e-3);
  problem.gas.gamma = 1.01;
  owns_flow *flow = made(&problem);
  assert_near(at(flow, 1000, 0).u.dy, 0.332057336215, 1e-8);
  assert_near(displacement(flow), 1.720787657521, 3e-8);
  assert_near(at(flow, 1000, 2).u.value, 0.62977, 1e-5); /* Howarth 1938 */
  /* Pohlhausen's recovery factor at Pr = 0.72. */
  assert_near((at(flow, 1000, 0).T.value - 1) / (0.005 * 1e-6), 0.8477, 1e-3);
  owns_flow_destroy(flow);
}

/* At Pr = 1 the total enthalpy is linear in u, whatever the viscosity law. */
static void plate_obeys_crocco_at_unit_prandtl(void **state) {
  (void)state;
  owns_problem problem = stated(OWNS_FLOW_FLAT_PLATE, 10);
  problem.gas.prandtl = 1;
  problem.gas.temperature = 60;
  problem.flow.wall_temperature = 0.8;
  problem.flow.spanwise_velocity = 0.5;
  owns_flow *flow = made(&problem);
  for (int k = 0; k < 400; k++) {
    const owns_mean_point mean = at(flow, 1000, 3e-4 * k * k);
    const double u = mean.u.value;
    assert_near(mean.T.value / (0.8 + 0.2 * u + 20 * 1.25 * u * (1 - u)), 1, 2e-8);
    assert_near(mean.w.value, 0.5 * u, 1e-15);
  }
  owns_flow_destroy(flow);
}

/* Mack, AGARD-R-709 (1984), table 11.1, as transcribed in pyMack: an insulated plate at a total
 * temperature of 311 K. His Prandtl number varies with T, which is worth a percent or so. */
static void plate_has_macks_displacement_thickness(void **state) {
  (void)state;
  const double cases[][2] = {{1, 2.13}, {1.6, 2.77}, {2.2, 3.72}, {3, 5.48}};
  for (int k = 0; k < 4; k++) {
    owns_problem problem = stated(OWNS_FLOW_FLAT_PLATE, cases[k][0]);
    problem.gas.temperature = 311 / (1 + 0.2 * cases[k][0] * cases[k][0]);
    owns_flow *flow = made(&problem);
    assert_near(displacement(flow) / cases[k][1], 1, 0.015);
    owns_flow_destroy(flow);
  }
}

static double log_between(uint64_t *seed, double low, double high) {
  return exp(random_between(seed, log(low), log(high)));
}

static void plate_converges_over_its_whole_range(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int trial = 0; trial < 200; trial++) {
    const double mach = trial % 5 ? random_between(&seed, 0.5, 20) : log_between(&seed, 1e-3, 1);
    owns_problem problem = stated(OWNS_FLOW_FLAT_PLATE, mach);
    problem.flow.wall_temperature = trial % 2 ? log_between(&seed, 0.05, 100) : NAN;
    problem.gas.temperature = trial % 3 ? log_between(&seed, 10, 3000) : NAN;
    problem.gas.prandtl = log_between(&seed, 0.1, 10);
    problem.gas.gamma = random_between(&seed, 1.05, 1.7);
    owns_flow *flow = made(&problem);
    double low, high;
    flow->kind->layer(flow, 1000, &low, &high);
    const owns_mean_point edge = at(flow, 1000, high);
    assert_near(fmax(1 - edge.u.value, fabs(edge.T.value - 1)), 1e-3, 2e-4);
    owns_flow_destroy(flow);
  }
}

static owns_mean_value variable(owns_mean_point mean, int k) {
  const owns_mean_value values[] = {mean.rho, mean.u, mean.v, mean.w, mean.T};
  return values[k];
}

/* Derivatives against differences, and continuity, across the layer. */
static void check_consistent(const owns_problem *problem, double x) {
  owns_flow *flow = made(problem);
  double low, high;
  flow->kind->layer(flow, x, &low, &high);
  const double width = high - low, dx = 1e-4 * x, dy = 2e-5 * width;
  for (int i = 0; i < 24; i++) {
    const double y = low + width * (i + 0.3) / 20;
    const owns_mean_point m = at(flow, x, y), east = at(flow, x + dx, y),
                          west = at(flow, x - dx, y);
    const owns_mean_point north = at(flow, x, y + dy), south = at(flow, x, y - dy);
    for (int k = 0; k < OWNS_P; k++) {
      const owns_mean_value f = variable(m, k), n = variable(north, k), s = variable(south, k);
      const double size = k == OWNS_V ? 10 * width / x : 1 + fabs(f.value);
      assert_near(f.dx, (variable(east, k).value - variable(west, k).value) / (2 * dx),
                  2e-5 * size / x);
      assert_near(f.dy, (n.value - s.value) / (2 * dy), 2e-5 * size / width);
      assert_near(f.dyy, (n.dy - s.dy) / (2 * dy), 1e-3 * size / (width * width));
    }
    const double hoop = flow->frame.round ? m.v.value / y : 0;
    assert_near(m.rho.dx * m.u.value + m.rho.dy * m.v.value +
                    m.rho.value * (m.u.dx + m.v.dy + hoop),
                0, 1e-10 / x);
  }
  owns_flow_destroy(flow);
}

static void derivatives_and_continuity_hold(void **state) {
  (void)state;
  owns_problem plate = stated(OWNS_FLOW_FLAT_PLATE, 4.5), jet = stated(OWNS_FLOW_JET, 0.9);
  owns_problem mixing = stated(OWNS_FLOW_MIXING_LAYER, 1.5);
  plate.gas.temperature = 65;
  plate.flow.wall_temperature = 2;
  plate.flow.spanwise_velocity = 0.4;
  check_consistent(&plate, 700);
  check_consistent(&jet, 0.5);
  jet.flow.temperature_ratio = mixing.flow.temperature_ratio = 2;
  jet.flow.swirl = 0.4;
  check_consistent(&jet, 1);
  check_consistent(&jet, 6);
  check_consistent(&jet, 25);
  check_consistent(&mixing, 2);
}

static void jet_has_its_closed_form(void **state) {
  (void)state;
  const owns_problem problem = stated(OWNS_FLOW_JET, 0.9);
  owns_flow *flow = made(&problem);
  const double x = 7, y[] = {0, 0.3, 0.7, 1.5, 1e6};
  double values[OWNS_P][5];
  assert_int_equal(owns_flow_sample(flow, x, 5, y, values[0], NULL), OWNS_OK);
  const double centre = pow(1 + pow(x / 6.2, 8), -0.125), R = 0.5 / centre, theta = 0.01 + 0.03 * x;
  for (int i = 0; i < 5; i++) {
    const double u = centre * (1 + (i ? tanh(R / (4 * theta) * (R / y[i] - y[i] / R)) : 1)) / 2;
    assert_near(values[OWNS_U][i], u, 1e-14);
    assert_near(values[OWNS_T][i], 1 + 0.2 * 0.81 * u * (1 - u), 1e-14);
    /* v must not depend on which other points are asked for. */
    assert_near(values[OWNS_V][i], at(flow, x, y[i]).v.value, 1e-8);
  }
  assert_true(values[OWNS_V][0] == 0 && values[OWNS_V][4] < 0);
  owns_flow_destroy(flow);
}

static void swirl_is_balanced_by_pressure(void **state) {
  (void)state;
  owns_problem problem = stated(OWNS_FLOW_JET, 1.2);
  problem.flow.swirl = -0.5;
  problem.flow.temperature_ratio = 1.7;
  owns_flow *flow = made(&problem);
  assert_near(at(flow, 0, 0.5).w.value / at(flow, 0, 0.5).u.value, -0.5, 1e-14);
  for (int i = 1; i < 30; i++) {
    const double r = 0.05 * i;
    const owns_mean_point m = at(flow, 3, r);
    assert_near((m.rho.dy * m.T.value + m.rho.value * m.T.dy) / (1.4 * 1.44),
                m.rho.value * m.w.value * m.w.value / r, 1e-13);
  }
  assert_near(at(flow, 3, 20).rho.value, 1.7, 1e-14);
  owns_flow_destroy(flow);
}

/* At low Mach number v = -rate (1 - ratio) log 2 on the centreline. */
static void mixing_layer_has_its_thickness_and_v(void **state) {
  (void)state;
  const owns_problem problem = stated(OWNS_FLOW_MIXING_LAYER, 1e-3);
  owns_flow *flow = made(&problem);
  double theta = 0;
  for (int i = -400; i <= 400; i++) {
    const double share = 2 * at(flow, 3, 0.01 * i).u.value - 1;
    theta += 0.01 * share * (1 - share);
  }
  assert_near(theta, 0.1, 1e-10);
  assert_near(at(flow, 3, 0).v.value, -0.03 * 0.5 * log(2), 1e-8);
  assert_near(at(flow, 3, 50).v.value, 0, 1e-12);
  owns_flow_destroy(flow);
}

static void viscosity_has_its_derivatives(void **state) {
  (void)state;
  const owns_gas gas = {.temperature = 273.15, .sutherland = 110.4};
  const owns_viscosity mu = owns_gas_viscosity(&gas, 2);
  const owns_viscosity up = owns_gas_viscosity(&gas, 2.0001),
                       down = owns_gas_viscosity(&gas, 1.9999);
  assert_near(mu.value, pow(2, 1.5) * 383.55 / 656.7, 1e-14);
  assert_near(mu.dT, (up.value - down.value) / 2e-4, 1e-8);
  assert_near(mu.dTT, (up.dT - down.dT) / 2e-4, 1e-8);
}

static void bad_input_is_refused(void **state) {
  (void)state;
  owns_problem problem = stated(OWNS_FLOW_JET, -1);
  owns_flow *flow;
  owns_error error;
  assert_int_equal(owns_flow_create(&problem.flow, &problem.gas, &flow, &error), OWNS_BAD_INPUT);
  assert_null(flow);
  assert_non_null(strstr(error.message, "/flow/mach"));
  problem.flow.mach = 0.5;
  flow = made(&problem);
  const double y[] = {1, 0.5};
  double values[OWNS_P * 2];
  assert_int_equal(owns_flow_sample(flow, -1, 1, y, values, &error), OWNS_BAD_INPUT);
  assert_int_equal(owns_flow_sample(flow, 1, 2, y, values, &error), OWNS_BAD_INPUT);
  owns_flow_destroy(flow);
}

/* The largest difference between two samples, over the size of each number. */
static double difference(int count, const owns_mean_point *a, const owns_mean_point *b) {
  enum { NUMBERS = sizeof *a / sizeof(double) };
  double worst = 0;
  for (int k = 0; k < count * NUMBERS; k++) {
    const double first = ((const double *)a)[k], second = ((const double *)b)[k];
    assert_true(isfinite(first) && isfinite(second));
    worst = fmax(worst, fabs(first - second) / (1 + fabs(second)));
  }
  return worst;
}

static void compare_instruction_sets(const owns_problem *problem, double x, double lowest) {
  enum { COUNT = 43 };
  double y[COUNT];
  for (int i = 0; i < COUNT; i++) {
    y[i] = i + 1 < COUNT ? lowest + 0.002 * i * i : 1e6;
  }
  owns_flow *flow = made(problem);
  owns_mean_point expected[COUNT], found[COUNT];
  flow->kind->sample(flow, x, true, COUNT, y, expected);
  for (owns_kernel kernel = OWNS_KERNEL_AVX512; kernel <= OWNS_KERNEL_PORTABLE; kernel++) {
    const owns_flow_kind *kind = owns_flow_kind_of(problem->flow.type, owns_kernel_for(kernel));
    kind->sample(flow, x, true, COUNT, y, found);
    assert_below(difference(COUNT, found, expected), 1e-11);
    kind->sample(flow, x, false, COUNT - 10, y + 10, found + 10);
    for (int i = 0; i < COUNT; i++) {
      found[i].v = expected[i].v;
    }
    assert_below(difference(COUNT, found, expected), 1e-11);
  }
  owns_flow_destroy(flow);
}

static void every_instruction_set_samples_alike(void **state) {
  (void)state;
  owns_problem problem = stated(OWNS_FLOW_JET, 0.9);
  problem.flow.swirl = 0.3;
  compare_instruction_sets(&problem, 2, 0);
  problem = stated(OWNS_FLOW_MIXING_LAYER, 0.5);
  compare_instruction_sets(&problem, 1, -2);
  problem = stated(OWNS_FLOW_FLAT_PLATE, 2);
  problem.gas.temperature = 200;
  compare_instruction_sets(&problem, 20, 0);
  static table layer;
  tabulate_mixing_layer(0.4, 1.2, 10, &layer);
  problem = table_problem(&layer, OWNS_GEOMETRY_FREE, 0.5, 1000, 1);
  compare_instruction_sets(&problem, 3.3, -2);
}

static void the_vector_exponential_is_right_to_rounding(void **state) {
  (void)state;
  for (int k = -7000; k <= 7000; k++) {
    const double x = 0.09999 * k;
    assert_near(owns_exp(owns_splat(x))[1] / exp(x), 1, 7e-16);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(plate_tends_to_blasius),
      cmocka_unit_test(plate_obeys_crocco_at_unit_prandtl),
      cmocka_unit_test(plate_has_macks_displacement_thickness),
      cmocka_unit_test(plate_converges_over_its_whole_range),
      cmocka_unit_test(derivatives_and_continuity_hold),
      cmocka_unit_test(jet_has_its_closed_form),
      cmocka_unit_test(swirl_is_balanced_by_pressure),
      cmocka_unit_test(mixing_layer_has_its_thickness_and_v),
      cmocka_unit_test(viscosity_has_its_derivatives),
      cmocka_unit_test(every_instruction_set_samples_alike),
      cmocka_unit_test(the_vector_exponential_is_right_to_rounding),
      cmocka_unit_test(bad_input_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
