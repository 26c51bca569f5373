/* owns_problem_check names each fault once, at its place. */
#include "support/testing.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  char places[1024], messages[4096];
} report;

static void collect(void *user, const char *where, const char *message) {
  report *seen = user;
  const size_t places = strlen(seen->places), messages = strlen(seen->messages);
  snprintf(seen->places + places, sizeof seen->places - places, "%s%s", places ? " " : "", where);
  snprintf(seen->messages + messages, sizeof seen->messages - messages, "%s\n", message);
}

/* `places` lists the faults expected, and `words` must appear in their messages. */
static void expect(const owns_problem *problem, const char *places, const char *words) {
  report seen = {"", ""};
  const int count = owns_problem_check(problem, collect, &seen);
  assert_string_equal(seen.places, places);
  assert_non_null(strstr(seen.messages, words));
  assert_int_equal(count, owns_problem_check(problem, NULL, NULL));
  assert_int_equal(count > 0, places[0] != '\0');
}

static owns_problem march_in(owns_flow_type type) {
  owns_problem problem;
  owns_problem_init(&problem);
  problem.flow.type = type;
  problem.flow.mach = 0.5;
  problem.flow.reynolds = 1000;
  problem.wave.omega = 1;
  problem.x.start = 1;
  problem.x.end = 5;
  problem.inlet.type = OWNS_INLET_MODE;
  return problem;
}

static const owns_forcing push = {.equation = OWNS_U, .amplitude = 1, .x = 2, .y = 1, .width = 0.1};

static void an_empty_problem_lists_what_is_missing(void **state) {
  (void)state;
  owns_problem problem;
  owns_problem_init(&problem);
  expect(&problem, "/flow/mach /flow/reynolds /wave/omega /x/start /x/end /inlet", "must be given");
}

static void the_wave_must_suit_the_geometry(void **state) {
  (void)state;
  owns_problem jet = march_in(OWNS_FLOW_JET), plate = march_in(OWNS_FLOW_FLAT_PLATE);
  jet.wave.m = plate.wave.m = 1;
  jet.wave.omega = 0;
  expect(&jet, "", "");
  expect(&plate, "/wave/m", "beta");
  jet.wave.beta = 1;
  jet.wave.omega = -1;
  expect(&jet, "/wave/omega /wave/beta", "takes m");
}

static void the_march_must_stay_within_the_flow(void **state) {
  (void)state;
  owns_problem problem = march_in(OWNS_FLOW_FLAT_PLATE);
  problem.x.start = 0;
  expect(&problem, "/x/start", "leading edge");
  problem = march_in(OWNS_FLOW_UPLOAD);
  expect(&problem, "", "");
  problem.flow.data = &(owns_flow_data){.stations = 2, .x = (double[]){1, 4}};
  expect(&problem, "/x/end", "from x = 1 to 4");
  problem.analysis = OWNS_ANALYSIS_MODES;
  expect(&problem, "", "");
}

static void probes_and_forcing_must_lie_in_the_domain(void **state) {
  (void)state;
  owns_problem problem = march_in(OWNS_FLOW_JET);
  problem.y.max = 4;
  problem.probes = (owns_probe[]){{OWNS_P, 4}, {OWNS_U, -1}, {OWNS_U, 4.5}};
  problem.probe_count = 3;
  problem.observers = (owns_observer[]){{OWNS_P, 6, 1}};
  problem.observer_count = 1;
  owns_forcing terms[] = {push, push, push};
  terms[1].x = 6;
  terms[2].width = 0;
  problem.forcing = terms;
  problem.forcing_count = 3;
  expect(&problem, "/forcing/1/x /forcing/2/width /probes/1/y /probes/2/y /observers/0/x", "ends");
  problem.forcing_count = problem.observer_count = 0;
  problem.probe_count = OWNS_MAX_PROBES + 1;
  expect(&problem, "/probes", "limit");
}

static void a_method_that_cannot_names_one_that_can(void **state) {
  (void)state;
  owns_problem problem = march_in(OWNS_FLOW_JET);
  problem.forcing = &push;
  problem.forcing_count = 1;
  for (problem.method = OWNS_METHOD_R; problem.method <= OWNS_METHOD_TWO_WAY; problem.method++) {
    const bool refuses = problem.method == OWNS_METHOD_O || problem.method == OWNS_METHOD_PSE ||
                         problem.method == OWNS_METHOD_LST;
    expect(&problem, refuses ? "/forcing" : "", refuses ? "owns-r" : "");
  }
  expect(&problem, "/method", "");
  problem = march_in(OWNS_FLOW_JET);
  problem.method = OWNS_METHOD_PSE;
  problem.x.end = 0.5;
  expect(&problem, "/x/end", "owns-r");
  problem.analysis = OWNS_ANALYSIS_RESOLVENT;
  expect(&problem, "/method", "owns-r");
}

static void numerics_are_held_to_their_limits(void **state) {
  (void)state;
  owns_problem problem = march_in(OWNS_FLOW_MIXING_LAYER);
  problem.x.steps = OWNS_MAX_STEPS + 1;
  problem.y.points = OWNS_MIN_POINTS - 1;
  problem.numerics.tolerance = 0;
  problem.numerics.recursion.order = 2;
  problem.numerics.recursion.plus = (owns_complex[]){1, I};
  problem.numerics.recursion.minus = (owns_complex[]){-1, I};
  expect(&problem, "/x/steps /y/points /numerics/tolerance /numerics/recursion/plus", "entry 1");
}

/* No real number of a problem may be infinite. */
static void infinities_are_refused(void **state) {
  (void)state;
  owns_problem p = march_in(OWNS_FLOW_JET);
  double *const fields[] = {&p.flow.mach,
                            &p.flow.reynolds,
                            &p.flow.temperature_ratio,
                            &p.flow.swirl,
                            &p.flow.thickness,
                            &p.flow.core_length,
                            &p.flow.spreading_rate,
                            &p.gas.gamma,
                            &p.gas.prandtl,
                            &p.gas.bulk_ratio,
                            &p.gas.temperature,
                            &p.gas.sutherland,
                            &p.wave.omega,
                            &p.wave.beta,
                            &p.x.start,
                            &p.x.end,
                            &p.y.min,
                            &p.y.max,
                            &p.numerics.tolerance,
                            &p.numerics.recursion.c};
  for (size_t k = 0; k < sizeof fields / sizeof *fields; k++) {
    const double good = *fields[k];
    *fields[k] = k % 2 ? INFINITY : -INFINITY;
    assert_int_equal(owns_problem_check(&p, NULL, NULL), 1);
    *fields[k] = good;
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_empty_problem_lists_what_is_missing),
      cmocka_unit_test(the_wave_must_suit_the_geometry),
      cmocka_unit_test(the_march_must_stay_within_the_flow),
      cmocka_unit_test(probes_and_forcing_must_lie_in_the_domain),
      cmocka_unit_test(a_method_that_cannot_names_one_that_can),
      cmocka_unit_test(numerics_are_held_to_their_limits),
      cmocka_unit_test(infinities_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
