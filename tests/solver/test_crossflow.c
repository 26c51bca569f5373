/* Waves that go downstream whatever the sign of Re alpha, and the guard that keeps them. */
#include "support/planned.h"
#include "support/tables.h"

#include <string.h>

static table flow;

static owns_problem wing_problem(double omega, double beta) {
  tabulate_wing(0.3, 1.2, 300, 1000, &flow);
  owns_problem problem = table_problem(&flow, OWNS_GEOMETRY_WALL, 0.05, 300, omega);
  problem.wave.beta = beta;
  return problem;
}

/* Collis, PhD thesis, Stanford (1997), chapter 4: a swept attachment flow at 45 degrees, with Re =
 * 400 and beta = 0.35 on the whole edge speed and the displacement thickness. At Mach 0.3 that is
 * 0.849 of our unit. His layer's velocities feel the wall's heating, by half a percent, and these
 * do not. */
static void finds_colliss_stationary_wave(void **state) {
  (void)state;
  const double thickness = 0.849, reynolds = 400 / (sqrt(2) * thickness);
  tabulate_wing(1, 1, reynolds, 2 * reynolds, &flow);
  owns_problem problem = table_problem(&flow, OWNS_GEOMETRY_WALL, 0.3 / sqrt(2), reynolds, 0);
  problem.analysis = OWNS_ANALYSIS_MODES;
  problem.y.points = 32;
  problem.gas.prandtl = 1;
  problem.wave.beta = 0.35 / thickness;
  owns_result *result = solve_or_fail(&problem);
  assert_near(result->inlet->alpha * thickness, CMPLX(-0.28832, -0.013855), 1e-3);
  assert_string_equal(result->inlet->kind, "crossflow");
  assert_int_equal(result->inlet->direction, 1);
  assert_below(result->inlet->filter_error, 0.005);
  owns_result_destroy(result);
}

/* PSE has no filter, and no need to know which way the other modes go. Re alpha is negative in the
 * first two, passes near 0 in the third, and is positive in the last. */
static void marches_crossflow_as_pse_does(void **state) {
  (void)state;
  const double waves[][2] = {{0, 0.2}, {0.006, 0.2}, {0.03, 0.08}, {0.004, -0.2}};
  for (size_t k = 0; k < sizeof waves / sizeof *waves; k++) {
    owns_problem problem = wing_problem(waves[k][0], waves[k][1]);
    problem.x.end = k == 2 ? 400 : 700; /* that one is damped */
    owns_result *march = solve_or_fail(&problem);
    problem.method = OWNS_METHOD_PSE;
    owns_result *pse = solve_or_fail(&problem);
    assert_true(march->tolerance_met);
    assert_near(march->u_max[march->stations - 1], pse->u_max[pse->stations - 1],
                0.005 * largest_u(pse));
    assert_true(k == 2 || strcmp(march->inlet->kind, "crossflow") == 0);
    owns_result_destroy(march);
    owns_result_destroy(pse);
  }
}

/* Files every growing mode as an upstream one, in the legs from `first` on. */
static void misfile(owns_context *context, owns_route *route, int first) {
  for (int k = first; k < route->count; k++) {
    const owns_spectrum *right = route->leg[k].spectrum;
    owns_spectrum *wrong = owns_allocate(context, 1, sizeof *wrong);
    *wrong = *right;
    wrong->kept_count = 0;
    for (int j = 0; j < right->kept_count; j++) {
      owns_spectrum_add(wrong, right->kept[j], cimag(right->kept[j]) >= 0, 1);
    }
    route->leg[k].spectrum = wrong;
  }
}

static double last_amplitude(const owns_plan *plan) {
  owns_pass pass = {.resolution = {.steps = 2, .density = 1, .room = 1, .filter_goal = 0.005}};
  assert_ok(plan->context, owns_pass_run(plan, &owns_task_march, false, &pass));
  assert_true(pass.found.loss.share == 0);
  return pass.curves->u_max[pass.curves->count - 1];
}

/* From the inlet or from half way, by the fused step or by a filter that follows the step. */
static void a_march_mends_a_filter_that_would_lose_its_wave(void **state) {
  (void)state;
  for (int trial = 0; trial < 4; trial++) {
    owns_problem problem = wing_problem(0.006, 0.2);
    problem.numerics.recursion.sequential = trial / 2;
    planned made;
    plan_or_fail(&problem, &made);
    const double right = last_amplitude(&made.plan);
    assert_true(made.plan.route.count > 1);
    misfile(&made.context, &made.plan.route, trial % 2 * made.plan.route.count / 2);
    assert_near(last_amplitude(&made.plan) / right, 1, 0.02);
    release_plan(&made);
  }
}

static void a_march_that_cannot_mend_its_filter_says_so(void **state) {
  (void)state;
  owns_problem problem = wing_problem(0, 0.2);
  problem.numerics.estimate_error = false;
  owns_result *sound = solve_or_fail(&problem);
  assert_false(has_warning(sound, "wave-lost"));
  owns_recursion given = sound->recursion;
  for (int k = given.order - 4; k < given.order; k++) {
    given.minus[k] = sound->inlet->alpha * (1 - 0.002 * k);
    given.plus[k] = given.minus[k] + I;
  }
  problem.numerics.recursion.order = given.order;
  problem.numerics.recursion.plus = given.plus;
  problem.numerics.recursion.minus = given.minus;
  owns_result *result = solve_or_fail(&problem);
  assert_true(has_warning(result, "wave-lost"));
  assert_below(largest_u(result), largest_u(sound) / 2);
  owns_result_destroy(result);
  owns_result_destroy(sound);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(finds_colliss_stationary_wave),
      cmocka_unit_test(marches_crossflow_as_pse_does),
      cmocka_unit_test(a_march_mends_a_filter_that_would_lose_its_wave),
      cmocka_unit_test(a_march_that_cannot_mend_its_filter_says_so)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
