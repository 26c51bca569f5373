/* Sound that is projected to far observers: against exact solutions, and against the march. */
#define _DEFAULT_SOURCE /* Bessel functions */
#include "support/measured.h"
#include "support/monopole.h"
#include "support/problems.h"

#include "sound/bessel.h"

static const double degree = OWNS_PI / 180;

static void lay_arc(double radius, double first, double step, size_t count, owns_observer *arc) {
  for (size_t k = 0; k < count; k++) {
    const double angle = (first + step * (double)k) * degree;
    arc[k] = (owns_observer){OWNS_P, radius * cos(angle), radius * sin(angle)};
  }
}

static owns_problem heard_by(owns_problem problem, size_t count, const owns_observer *observers) {
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.probe_count = 0;
  problem.observers = observers;
  problem.observer_count = count;
  return problem;
}

static double decibels_apart(owns_complex a, owns_complex b) {
  return fabs(20 * log10(cabs(a / b)));
}

static owns_complex hankel(int m, double z) { return CMPLX(jn(m, z), yn(m, z)); }

/* K_m(z) exp(z), as the integral of exp(-z (cosh t - 1)) cosh(m t). */
static double scaled_k(int m, double z) {
  double sum = 0.5;
  for (int n = 1; n < 2000; n++) {
    sum += exp(-z * (cosh(0.01 * n) - 1)) * cosh(0.01 * n * m);
  }
  return 0.01 * sum;
}

static void bessel_ratios_are_those_of_the_c_library_and_of_an_integral(void **state) {
  (void)state;
  uint64_t seed = 3;
  for (int trial = 0; trial < 400; trial++) {
    const int m = trial % 7;
    const double from = exp(random_between(&seed, -4, 4)),
                 to = from * random_between(&seed, 0.5, 9);
    const owns_radial wave = owns_bessel_ratio(m, -I * from, -I * to);
    assert_near(wave.gain * hankel(m, from) / hankel(m, to), 1, 3e-7);
    assert_near(-I * wave.slope / (m / to - hankel(m + 1, to) / hankel(m, to)), 1, 3e-7);
    const owns_radial fading = owns_bessel_ratio(m, from, to);
    assert_near(fading.gain * exp(to - from) * scaled_k(m, from) / scaled_k(m, to), 1, 3e-7);
  }
}

/* ---- A source of heat in a uniform stream ---- */

static owns_problem heated(medium air) {
  enum { POINTS = 12 };
  static double y[POINTS], u[POINTS];
  static const double x[] = {0};
  static const size_t first[] = {0, POINTS};
  static const owns_flow_data stream = {.stations = 1, .x = x, .first = first, .y = y, .u = u};
  for (int i = 0; i < POINTS; i++) {
    y[i] = 0.2 * i;
    u[i] = 1;
  }
  owns_problem problem = air.round ? from_a_mode(OWNS_FLOW_UPLOAD, air.mach, 1e12, air.k / air.mach)
                                   : from_a_mode(OWNS_FLOW_UNIFORM, air.mach, NAN, air.k);
  problem.flow.geometry = OWNS_GEOMETRY_AXISYMMETRIC;
  problem.flow.data = air.round ? &stream : NULL;
  problem.x.start = -1;
  problem.x.end = 1;
  return forced(problem, &heat);
}

/* Returns the linear solves that it took. */
static long check_arc(medium air, double radius, double first, double step, size_t count) {
  owns_observer arc[16];
  lay_arc(radius, first, step, count, arc);
  const owns_problem problem = heard_by(heated(air), count, arc);
  owns_result *result = solve_or_fail(&problem);
  double loudest = 0;
  for (size_t k = 0; k < count; k++) {
    loudest = fmax(loudest, cabs(result->observers[k]));
  }
  for (size_t k = 0; k < count; k++) {
    const owns_complex exact = sound_of_heat(air, arc[k].x, arc[k].y) / (air.round ? air.mach : 1);
    assert_true(result->projected[k]);
    assert_near(result->observers[k], exact, 0.01 * loudest);
  }
  assert_true(result->tolerance_met);
  const long solves = result->cost.linear_solves;
  owns_result_destroy(result);
  return solves;
}

static void a_line_source_is_heard_all_round_in_still_air_and_in_a_stream(void **state) {
  (void)state;
  check_arc((medium){0, 4, false}, 40, -165, 30, 12);
  check_arc((medium){0.5, 4, false}, 40, -150, 60, 6);
}

static void a_point_source_is_heard_all_round_in_a_stream(void **state) {
  (void)state;
  check_arc((medium){0.4, 4, true}, 30, 10, 20, 9);
}

static void the_cost_does_not_grow_with_the_distance(void **state) {
  (void)state;
  const medium air = {0.3, 4, true};
  assert_below((double)check_arc(air, 1e5, 30, 30, 5), (double)check_arc(air, 30, 30, 30, 5));
}

/* A wavelength away the waves that fade still matter. In still air u = grad p / i omega. */
static void every_variable_is_projected_even_close_by(void **state) {
  (void)state;
  const medium air = {0, 4, false};
  const double x = 1.3, y = -0.9, h = 1e-3;
  const owns_observer at[] = {
      {OWNS_P, x, y}, {OWNS_U, x, y}, {OWNS_V, x, y}, {OWNS_RHO, x, y}, {OWNS_T, x, y}};
  const owns_complex p = sound_of_heat(air, x, y), over = 1 / (2 * h * I * air.k);
  const owns_complex exact[] = {
      p, over * (sound_of_heat(air, x + h, y) - sound_of_heat(air, x - h, y)),
      over * (sound_of_heat(air, x, y + h) - sound_of_heat(air, x, y - h)), p, 0.4 * p};
  const owns_problem problem = heard_by(heated(air), 5, at);
  owns_result *result = solve_or_fail(&problem);
  for (size_t k = 0; k < 5; k++) {
    assert_near(result->observers[k] / exact[k], 1, 0.01);
  }
  owns_result_destroy(result);
}

/* ---- Jets ---- */

static owns_result *solve_directly(owns_problem problem, double end, double top) {
  problem.x.end = end;
  problem.y.max = top;
  problem.numerics.tolerance = 0.003;
  problem.numerics.estimate_error = false;
  owns_result *result = solve_or_fail(&problem);
  for (size_t k = 0; k < problem.observer_count; k++) {
    assert_false(result->projected[k]);
  }
  return result;
}

static void a_jets_projection_is_its_direct_march(void **state) {
  (void)state;
  owns_observer arc[6];
  lay_arc(20, 25, 10, 6, arc);
  owns_problem problem = heard_by(jet_problem(0.9, 0.2, 12), 6, arc);
  problem.wave.m = 1;
  owns_result *far = solve_or_fail(&problem), *direct = solve_directly(problem, 35, 21);
  for (size_t k = 0; k < 6; k++) {
    assert_true(far->projected[k]);
    assert_below(decibels_apart(far->observers[k], direct->observers[k]), 0.2);
    assert_near(far->continued[k], 0, 0);
  }
  assert_true(far->tolerance_met);
  assert_near(far->x[far->stations - 1], 12, 0);
  owns_result_destroy(far);
  owns_result_destroy(direct);
}

/* The march begins 14 diameters upstream of a source in a parallel jet, or just ahead of it. */
static void sound_that_leaves_through_the_inlet_is_followed_along_the_jet(void **state) {
  (void)state;
  static const owns_forcing source = {.equation = OWNS_RHO, .amplitude = 1, .x = 15, .width = 0.25};
  static measured jet;
  owns_flow *model = model_flow(model_spec(OWNS_FLOW_JET, 0.7));
  measure_flow(&jet, model, (span){1, 12, 12}, (span){200, 0, 8});
  jet.data.v = NULL;
  owns_observer arc[4];
  lay_arc(14, 100, 20, 4, arc);
  for (size_t k = 0; k < 4; k++) {
    arc[k].x += source.x;
  }
  owns_problem problem = heard_by(forced(jet_problem(0.7, 0.6, 20), &source), 4, arc);
  problem.flow = jet.spec;
  problem.flow.reynolds = 1e4;
  owns_result *direct = solve_directly(problem, 20, 15);
  problem.x.start = 14;
  owns_result *far = solve_or_fail(&problem);
  for (size_t k = 0; k < 4; k++) {
    assert_near(far->observers[k], direct->observers[k], 0.01 * cabs(direct->observers[0]));
  }
  owns_result_destroy(far);
  owns_result_destroy(direct);
  owns_flow_destroy(model);
}

static void the_share_of_a_continued_jet_falls_as_its_data_grow(void **state) {
  (void)state;
  static measured jet;
  owns_observer arc[3];
  lay_arc(50, 25, 20, 3, arc);
  owns_flow *model = model_flow(model_spec(OWNS_FLOW_JET, 0.9));
  const double ends[] = {7, 22};
  double share[2];
  for (int k = 0; k < 2; k++) {
    measure_flow(&jet, model, (span){60, 1, ends[k]}, (span){400, 0, 10});
    owns_problem problem = heard_by(jet_problem(0.9, 0.15, 7), 3, arc);
    problem.flow = jet.spec;
    problem.flow.reynolds = 3e4;
    problem.x.start = 1;
    problem.numerics.estimate_error = false;
    owns_result *result = solve_or_fail(&problem);
    share[k] = result->continued[0];
    assert_int_equal(has_warning(result, "continued-sound"), k == 0);
    owns_result_destroy(result);
  }
  assert_below(0.3, share[0]);
  assert_below(share[1], 0.05);
  owns_flow_destroy(model);
}

static void what_cannot_be_projected_is_refused_or_owned_up_to(void **state) {
  (void)state;
  const owns_problem jet = jet_problem(0.9, 0.2, 8);
  owns_problem problem = heard_by(jet, 1, &(owns_observer){OWNS_P, 50, 2});
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "in the flow");
  problem.observers = &(owns_observer){OWNS_P, 0, 1e9};
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "the limit");
  problem.observers = &(owns_observer){OWNS_P, 0, 1.5};
  owns_result *result = solve_or_fail(&problem);
  assert_true(has_warning(result, "near-inlet"));
  assert_false(result->tolerance_met || result->observer_errors[0] < 1);
  owns_result_destroy(result);
  problem.method = OWNS_METHOD_R;
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "the domain begins");
  assert_int_equal(owns_problem_method(&problem), OWNS_METHOD_TWO_WAY);

  problem = heard_by(heated((medium){0.3, 4, false}), 1, &(owns_observer){OWNS_P, 9, 9});
  problem.observers = &(owns_observer){OWNS_P, 1e4, 9};
  problem.numerics.estimate_error = false;
  result = solve_or_fail(&problem);
  assert_true(has_warning(result, "grazing-observer"));
  owns_result_destroy(result);
  problem.wave.beta = 5;
  expect_failure(&problem, NULL, OWNS_BAD_INPUT, "no sound travels");
}

static void the_inflow_of_a_plane_jet_is_owned_up_to(void **state) {
  (void)state;
  static measured jet;
  static const owns_forcing source = {.equation = OWNS_T, .amplitude = 1, .x = 10, .width = 0.6};
  measure_similar_jet(&jet, false, (span){5, 8, 16}, (span){201, -8, 8});
  owns_problem problem = heard_by(forced(from_a_mode(OWNS_FLOW_UPLOAD, 0.8, 300, 1.5), &source), 1,
                                  &(owns_observer){OWNS_P, 20, -40});
  problem.flow.geometry = OWNS_GEOMETRY_FREE;
  problem.flow.data = &jet.data;
  problem.x.start = 8;
  problem.x.end = 16;
  problem.numerics.estimate_error = false;
  owns_result *result = solve_or_fail(&problem);
  assert_true(has_warning(result, "entrained-stream"));
  owns_result_destroy(result);
}

/* Its transform does not exist, so the march itself reaches whom it can. */
static void a_wave_that_grows_for_ever_is_not_projected(void **state) {
  (void)state;
  const owns_observer at[] = {{OWNS_P, 5, 9}, {OWNS_P, 30, 30}};
  owns_problem problem = heard_by(from_a_mode(OWNS_FLOW_MIXING_LAYER, 0.8, 1e4, 2), 2, at);
  problem.flow.spreading_rate = 0;
  problem.flow.thickness = 0.05;
  problem.x.start = 0;
  problem.x.end = 6;
  problem.numerics.estimate_error = false;
  owns_result *result = solve_or_fail(&problem);
  assert_false(result->projected[0]);
  assert_true(result->projected[1] && has_warning(result, "short-march"));
  owns_result_destroy(result);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bessel_ratios_are_those_of_the_c_library_and_of_an_integral),
      cmocka_unit_test(a_line_source_is_heard_all_round_in_still_air_and_in_a_stream),
      cmocka_unit_test(a_point_source_is_heard_all_round_in_a_stream),
      cmocka_unit_test(the_cost_does_not_grow_with_the_distance),
      cmocka_unit_test(every_variable_is_projected_even_close_by),
      cmocka_unit_test(a_jets_projection_is_its_direct_march),
      cmocka_unit_test(sound_that_leaves_through_the_inlet_is_followed_along_the_jet),
      cmocka_unit_test(the_share_of_a_continued_jet_falls_as_its_data_grow),
      cmocka_unit_test(what_cannot_be_projected_is_refused_or_owned_up_to),
      cmocka_unit_test(the_inflow_of_a_plane_jet_is_owned_up_to),
      cmocka_unit_test(a_wave_that_grows_for_ever_is_not_projected)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
