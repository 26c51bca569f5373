/* Each clause of the rule that chooses a method. */
#include "support/problems.h"
#include "support/tables.h"

#define assert_two_way(problem) assert_int_equal(choice_for(problem), OWNS_METHOD_TWO_WAY)
#define assert_one_way(problem) assert_int_equal(choice_for(problem), OWNS_METHOD_R)

static owns_method choice_for(owns_problem problem) {
  assert_int_equal(owns_problem_check(&problem, NULL, NULL), 0);
  return owns_problem_method(&problem);
}

static owns_problem plate(void) { return plate_problem(0.3, 500, 0.04, 900); }

static owns_problem stream(double mach) {
  owns_problem problem = from_a_mode(OWNS_FLOW_UNIFORM, mach, NAN, 0.1);
  problem.x.start = 500;
  problem.x.end = 900;
  problem.y.min = -100;
  problem.y.max = 100;
  return problem;
}

/* It is spent by x = 640, and no one listens yet. */
static owns_problem pushed(owns_problem problem) {
  static const owns_forcing force = {
      .equation = OWNS_V, .amplitude = 1, .x = 600, .y = 2, .width = 10};
  problem.probe_count = 0;
  return forced(problem, &force);
}

static owns_problem resolvent_of(owns_problem problem) {
  problem.analysis = OWNS_ANALYSIS_RESOLVENT;
  problem.inlet.type = OWNS_INLET_ZERO;
  return problem;
}

static void free_layers_go_both_ways_and_attached_ones_do_not(void **state) {
  (void)state;
  owns_problem layer = from_a_mode(OWNS_FLOW_MIXING_LAYER, 0.5, 1e4, 3);
  layer.x.start = 0.5;
  layer.x.end = 4;
  assert_two_way(layer);
  assert_two_way(jet_problem(0.9, 0.35, 6));
  assert_two_way(jet_problem(1.5, 0.26, 6));
  assert_one_way(plate());
  assert_one_way(paper_plate_problem());
}

static void the_problems_own_method_does_not_count(void **state) {
  (void)state;
  owns_problem jet = jet_problem(0.9, 0.35, 6), attached = plate();
  for (owns_method method = OWNS_METHOD_R; method <= OWNS_METHOD_TWO_WAY; method++) {
    jet.method = attached.method = method;
    assert_two_way(jet);
    assert_one_way(attached);
  }
}

static void a_listener_beside_or_behind_a_forcing_needs_both_ways(void **state) {
  (void)state;
  const owns_observer ahead_then_beside[] = {{OWNS_P, 700, 30}, {OWNS_P, 610, 30}};
  for (int k = 0; k < 2; k++) {
    owns_problem problem = pushed(k ? plate() : stream(0.5));
    assert_one_way(problem);
    problem.observers = ahead_then_beside;
    problem.observer_count = 1;
    assert_one_way(problem);
    problem.observer_count = 2;
    assert_two_way(problem);
    problem.observer_count = 0;
    problem.probe_count = 1;
    assert_two_way(problem);
  }
}

static void nothing_goes_against_a_supersonic_stream(void **state) {
  (void)state;
  owns_problem problem = pushed(stream(1.5));
  problem.probe_count = 1;
  assert_one_way(problem);
  assert_one_way(resolvent_of(stream(1.5)));
}

static void a_resolvent_goes_both_ways_but_on_an_attached_layer(void **state) {
  (void)state;
  assert_two_way(resolvent_of(stream(0.5)));
  assert_two_way(resolvent_of(jet_problem(0.9, 0.35, 6)));
  assert_one_way(resolvent_of(plate()));
}

/* u = tanh(eta), less a reversed stream at the wall, in a layer that thickens at this slope. */
static owns_problem wall_layer(double backflow, double slope, table *layer) {
  tabulate_mixing_layer(0, 1, 10, layer);
  layer->data.T = NULL;
  for (int at = 0; at < TABLE_SIZE; at++) {
    const double eta = 8.0 * (at % TABLE_POINTS) / (TABLE_POINTS - 1);
    layer->y[at] = eta * (1 + slope * layer->x[at / TABLE_POINTS]);
    layer->u[at] = tanh(eta) - backflow * eta * exp(-eta * eta);
  }
  return table_problem(layer, OWNS_GEOMETRY_WALL, 0.3, 600, 0.1);
}

static void a_wall_layer_that_is_reversed_or_changes_fast_reflects(void **state) {
  (void)state;
  table *layer = test_malloc(sizeof *layer);
  assert_one_way(wall_layer(0, 0.01, layer));
  assert_two_way(wall_layer(1.5, 0.01, layer));
  assert_two_way(wall_layer(0, 0.6, layer));
  test_free(layer);
}

static void what_only_a_one_way_march_can_do_is_left_to_it(void **state) {
  (void)state;
  owns_problem jets[7];
  for (int k = 0; k < 7; k++) {
    jets[k] = jet_problem(0.9, 0.35, 6);
  }
  jets[0].analysis = OWNS_ANALYSIS_MODES;
  jets[1].x.end = 0.2;
  jets[2].numerics.recursion.order = 20;
  jets[3].numerics.recursion.c = 1;
  jets[4].numerics.recursion.sequential = true;
  jets[5].numerics.integrator = OWNS_INTEGRATOR_BDF2;
  jets[6].numerics.bound_waves = OWNS_BOUND_REMOVE;
  for (int k = 0; k < 7; k++) {
    assert_one_way(jets[k]);
  }
}

static void keeping_the_bound_waves_asks_for_both_ways(void **state) {
  (void)state;
  owns_problem problem = plate();
  problem.numerics.bound_waves = OWNS_BOUND_KEEP;
  assert_two_way(problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(free_layers_go_both_ways_and_attached_ones_do_not),
      cmocka_unit_test(the_problems_own_method_does_not_count),
      cmocka_unit_test(a_listener_beside_or_behind_a_forcing_needs_both_ways),
      cmocka_unit_test(nothing_goes_against_a_supersonic_stream),
      cmocka_unit_test(a_resolvent_goes_both_ways_but_on_an_attached_layer),
      cmocka_unit_test(a_wall_layer_that_is_reversed_or_changes_fast_reflects),
      cmocka_unit_test(what_only_a_one_way_march_can_do_is_left_to_it),
      cmocka_unit_test(keeping_the_bound_waves_asks_for_both_ways)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
