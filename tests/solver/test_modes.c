/* Local modes against published eigenvalues, their directions, and the choice of inlet mode. */
#include "support/planned.h"

#include <string.h>

/* A small grid keeps the dense spectrum quick; the chosen mode is converged regardless. */
static owns_result *spectrum_of(owns_problem problem) {
  problem.analysis = OWNS_ANALYSIS_MODES;
  problem.y.points = 32;
  return solve_or_fail(&problem);
}

static void expect_mode(owns_problem problem, owns_complex alpha, double within, const char *kind) {
  owns_result *result = spectrum_of(problem);
  assert_near(result->inlet->alpha, alpha, within);
  assert_string_equal(result->inlet->kind, kind);
  assert_int_equal(result->inlet->direction, 1);
  assert_true(result->tolerance_met && result->modes[0].converged);
  owns_result_destroy(result);
}

/* Jordinson, J. Fluid Mech. 43 (1970): Re = 998 and omega = 0.1122 on the displacement thickness.
 */
static void finds_jordinsons_wave(void **state) {
  (void)state;
  const double thickness = 1.7207877;
  expect_mode(plate_problem(0.01, 998 / thickness, 0.1122 / thickness, NAN),
              CMPLX(0.30858, -0.005707) / thickness, 2e-5, "tollmien-schlichting");
}

/* Malik, J. Comput. Phys. 86 (1990), case 6, which has a bulk viscosity; Tumin (2007) has none. */
static void finds_maliks_second_mode(void **state) {
  (void)state;
  owns_problem problem = plate_problem(4.5, 1500, 0.23, NAN);
  problem.gas.prandtl = 0.7;
  problem.gas.temperature = 121.012;
  problem.gas.sutherland = 110.33;
  expect_mode(problem, CMPLX(0.253442, -0.0027738), 2e-5, "second-mack-mode");
  problem.gas.bulk_ratio = 0.8;
  problem.inlet.guess = 0.25;
  expect_mode(problem, CMPLX(0.2534048, -0.0024921), 2e-5, "second-mack-mode");
}

/* The instability is the one mode below the axis that goes downstream. */
static void briggs_tells_an_instability_from_upstream_sound(void **state) {
  (void)state;
  owns_result *result = spectrum_of(jet_problem(0.6, 0.35, NAN));
  int instabilities = 0, upstream = 0;
  for (size_t k = 0; k < result->mode_count; k++) {
    const owns_mode *mode = &result->modes[k];
    if (cabs(mode->alpha) < 6 && cimag(mode->alpha) < -0.3) {
      instabilities += mode->direction > 0;
      upstream += mode->direction < 0;
      assert_true(mode->direction < 0 || strcmp(mode->kind, "kelvin-helmholtz") == 0);
      assert_below(mode->filter_error, mode->direction > 0 ? 0.005 : 0.2);
    }
  }
  assert_int_equal(instabilities, 1);
  assert_true(upstream > 5);
  owns_result_destroy(result);
}

/* Without a guess, the wave chosen is the one that goes on to grow. */
static void expect_growth(owns_problem problem, const char *kind, double least_n) {
  problem.numerics.estimate_error = false;
  problem.numerics.tolerance = 0.05;
  owns_result *result = solve_or_fail(&problem);
  assert_string_equal(result->inlet->kind, kind);
  assert_true(cimag(result->inlet->alpha) > 0);
  double n = 0;
  for (size_t k = 0; k < result->stations; k++) {
    n = fmax(n, result->n_factor[k]);
  }
  assert_below(least_n, n);
  owns_result_destroy(result);
}

static void starts_from_a_wave_that_is_still_damped(void **state) {
  (void)state;
  expect_growth(paper_plate_problem(), "first-mack-mode", 1);
  expect_growth(plate_problem(0.15, 452, 0.008, 9000), "tollmien-schlichting", 2);
  owns_problem oblique = plate_problem(2, 447, 0.00447, 22000);
  oblique.gas.temperature = 166.7;
  oblique.wave.beta = 0.036;
  expect_growth(oblique, "first-mack-mode", 2);
}

static void a_short_march_has_the_same_inlet_mode(void **state) {
  (void)state;
  owns_problem problem = plate_problem(0.1, 500, 0.043, 501);
  problem.numerics.estimate_error = false;
  owns_result *brief = solve_or_fail(&problem);
  problem.x.end = 1500;
  owns_result *whole = solve_or_fail(&problem);
  assert_near(brief->inlet->alpha, whole->inlet->alpha, 1e-5);
  owns_result_destroy(brief);
  owns_result_destroy(whole);
}

static void says_when_there_is_no_wave_or_none_near_the_guess(void **state) {
  (void)state;
  owns_problem problem = plate_problem(0.1, 500, 0, 900);
  problem.wave.beta = 0.45;
  expect_failure(&problem, NULL, OWNS_NUMERICAL, "no instability wave");
  problem = plate_problem(0.167, 498, 0.0181, 1000);
  problem.gas.temperature = 288;
  problem.flow.wall_temperature = 0.528;
  problem.wave.beta = 0.0922;
  owns_result *result = solve_or_fail(&problem);
  assert_true(has_warning(result, "no-instability") && cimag(result->inlet->alpha) > 0);
  owns_result_destroy(result);
  problem = jet_problem(0.5, 0.35, 0.7);
  problem.inlet.guess = CMPLX(3, -4);
  result = solve_or_fail(&problem);
  assert_true(has_warning(result, "far-from-guess"));
  assert_string_equal(result->inlet->kind, "kelvin-helmholtz");
  owns_result_destroy(result);
}

/* At this frequency the paper's guess is nearest the fast mode, which never grows. */
static void says_when_a_guess_gives_a_lesser_mode(void **state) {
  (void)state;
  owns_problem problem = paper_plate_problem();
  problem.wave.omega = 0.12;
  problem.numerics.estimate_error = false;
  for (int k = 0; k < 4; k++) {
    const bool fast = k % 2;
    problem.method = k / 2 ? OWNS_METHOD_LST : OWNS_METHOD_R;
    problem.inlet.guess = fast ? 0.101 : 0.135;
    owns_result *result = solve_or_fail(&problem);
    assert_string_equal(result->inlet->kind, fast ? "fast-mode" : "first-mack-mode");
    assert_int_equal(has_warning(result, "lesser-mode"), fast);
    owns_result_destroy(result);
  }
}

/* The review of the track itself, which the guess's warning would hide. */
static void says_when_lst_stays_on_a_lesser_mode(void **state) {
  (void)state;
  for (int fast = 0; fast < 2; fast++) {
    owns_problem problem = paper_plate_problem();
    problem.method = OWNS_METHOD_LST;
    problem.numerics.estimate_error = false;
    problem.inlet.guess = fast ? 0.074 : NAN;
    owns_result *result = solve_or_fail(&problem);
    planned made;
    plan_or_fail(&problem, &made);
    made.context.warning_count = 0;
    assert_ok(&made.context, owns_plan_review_track(&made.plan, result));
    assert_int_equal(made.context.warning_count, fast);
    assert_true(!fast || strstr(made.context.warnings[0].message, "second-mack-mode"));
    release_plan(&made);
    owns_result_destroy(result);
  }
}

/* With swirl against it, the wave's Re alpha is below that of anything that the fluid carries. */
static void finds_the_strongest_wave_of_a_swirling_jet(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.67, 0.0525, 3);
  problem.flow.swirl = 0.218;
  problem.wave.m = -2;
  owns_result *result = solve_or_fail(&problem);
  assert_below(cimag(result->inlet->alpha), -0.5);
  assert_true(result->tolerance_met);
  owns_result_destroy(result);
}

/* Monkewitz and Sohn, AIAA J. 26 (1988): a slow jet rings below a density ratio of about 0.7. */
static void warns_of_an_absolutely_unstable_jet(void **state) {
  (void)state;
  for (int hot = 0; hot < 2; hot++) {
    owns_problem problem = jet_problem(0.2, 0.3, 0.7);
    problem.flow.temperature_ratio = hot ? 2.5 : 1;
    problem.numerics.estimate_error = false;
    owns_result *result = solve_or_fail(&problem);
    assert_int_equal(has_warning(result, "absolute-instability"), hot);
    owns_result_destroy(result);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(finds_jordinsons_wave),
      cmocka_unit_test(finds_maliks_second_mode),
      cmocka_unit_test(briggs_tells_an_instability_from_upstream_sound),
      cmocka_unit_test(starts_from_a_wave_that_is_still_damped),
      cmocka_unit_test(a_short_march_has_the_same_inlet_mode),
      cmocka_unit_test(says_when_there_is_no_wave_or_none_near_the_guess),
      cmocka_unit_test(says_when_a_guess_gives_a_lesser_mode),
      cmocka_unit_test(says_when_lst_stays_on_a_lesser_mode),
      cmocka_unit_test(finds_the_strongest_wave_of_a_swirling_jet),
      cmocka_unit_test(warns_of_an_absolutely_unstable_jet)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
