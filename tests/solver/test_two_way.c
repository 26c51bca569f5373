/* The two-way march against exact solutions and the global one, its order, and its contracts. */
#include "support/monopole.h"
#include "support/planned.h"

#include <string.h>

static owns_problem two_way(owns_problem problem) {
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.numerics.estimate_error = false;
  return problem;
}

/* ---- A source of heat in a uniform stream ---- */

/* Along a line that passes the source, and at a point behind it. `unit` is that of the pressure. */
static void check_sound(owns_problem problem, medium air, int direction, double unit) {
  const owns_probe beside = {OWNS_P, 0.7};
  const owns_observer behind = {OWNS_P, -0.93 * direction, 0.2};
  problem = two_way(forced(problem, &heat));
  problem.x.start = -direction;
  problem.x.end = direction;
  problem.probes = &beside;
  problem.observers = &behind;
  problem.observer_count = 1;
  owns_result *result = solve_or_fail(&problem);
  double worst = 0;
  for (size_t n = 0; n < result->stations; n++) {
    const owns_complex exact = unit * sound_of_heat(air, result->x[n], beside.y);
    worst = fmax(worst, cabs(result->probes[n] / exact - 1));
  }
  assert_below(worst, 0.01);
  assert_near(result->observers[0] / (unit * sound_of_heat(air, behind.x, behind.y)), 1, 0.01);
  owns_result_destroy(result);
}

static void check_planar_sound(double mach, int direction) {
  check_sound(from_a_mode(OWNS_FLOW_UNIFORM, mach, NAN, 4), (medium){mach, 4, false}, direction, 1);
}

static void a_monopole_in_still_air_is_the_hankel_function_all_round(void **state) {
  (void)state;
  check_planar_sound(0, 1);
}

static void a_monopole_is_heard_against_a_stream(void **state) {
  (void)state;
  check_planar_sound(0.4, 1);
}

static void a_march_upstream_gives_the_same_sound(void **state) {
  (void)state;
  check_planar_sound(0.4, -1);
}

/* Only an upload can be both round and uniform. Its speeds are over the stream's. */
static void a_monopole_on_an_axis_is_a_spherical_wave(void **state) {
  (void)state;
  enum { POINTS = 12 };
  double y[POINTS], u[POINTS];
  for (int i = 0; i < POINTS; i++) {
    y[i] = 0.2 * i;
    u[i] = 1;
  }
  const owns_flow_data data = {
      .stations = 1, .x = (double[]){0}, .first = (size_t[]){0, POINTS}, .y = y, .u = u};
  const medium air = {0.4, 4, true};
  owns_problem problem = from_a_mode(OWNS_FLOW_UPLOAD, air.mach, 1e6, air.k / air.mach);
  problem.flow.geometry = OWNS_GEOMETRY_AXISYMMETRIC;
  problem.flow.data = &data;
  check_sound(problem, air, 1, 1 / air.mach);
}

/* ---- A spreading jet ---- */

static const owns_forcing push = {
    .equation = OWNS_V, .amplitude = 1, .x = 2, .y = 0.5, .width = 0.4};

static owns_problem short_jet(void) {
  owns_problem problem = two_way(jet_problem(0.7, 0.35, 3.5));
  problem.flow.thickness = 0.03;
  problem.flow.reynolds = 3000;
  problem.y.points = 48;
  return problem;
}

static void is_of_fourth_order_in_a_spreading_jet(void **state) {
  (void)state;
  owns_problem problem = short_jet();
  problem.x.end = 8;
  problem.x.steps = 48;
  problem.numerics.tolerance = 1e-4;
  owns_result *fine = solve_or_fail(&problem);
  double error[2];
  for (int level = 0; level < 2; level++) {
    problem.x.steps = 6 << level;
    owns_result *result = solve_or_fail(&problem);
    error[level] = probe_distance(result, fine);
    owns_result_destroy(result);
  }
  assert_below(3.7, log2(error[0] / error[1]));
  assert_below(error[1], 1e-3);
  owns_result_destroy(fine);
}

enum { MOST_STATIONS = 100 };

/* The pressure along a line of the grid, at a walk's own stations as far as x.end. */
typedef struct {
  int count, order;
  owns_complex p[MOST_STATIONS];
} curve;

static curve walk_along(const owns_march *march, owns_method method, double y) {
  const owns_taps taps = owns_taps_at(&march->system->section.grid, y);
  curve along = {0};
  owns_walk walk;
  assert_ok(march->context, owns_walk_start(owns_method_find(method), march, &walk));
  for (;;) {
    assert_true(along.count < MOST_STATIONS);
    owns_system_freeze(march->system, walk.x, OWNS_SPREADING);
    along.p[along.count++] = owns_value_between(march->system, walk.q, &taps, OWNS_P);
    if (walk.arrived || walk.x > march->end - 1e-6) {
      along.order = walk.found.recursion.order;
      return along;
    }
    assert_ok(march->context, walk.advance(&walk));
  }
}

/* The largest difference up to station `count`, over the reference's peak there. The inlet's own
 * station is left out: one filter alone parts its waves. */
static double gap_over(int count, const curve *along, const curve *reference) {
  assert_int_equal(along->count, reference->count);
  double gap = 0, peak = 0;
  for (int n = 1; n < count; n++) {
    gap = fmax(gap, cabs(along->p[n] - reference->p[n]));
    peak = fmax(peak, cabs(reference->p[n]));
  }
  return gap / peak;
}

static double gap_between(const curve *along, const curve *reference) {
  return gap_over(along->count, along, reference);
}

/* With an inlet mode and a forcing, and iterated to convergence. */
static void plan_driven_jet(planned *made, owns_march *march) {
  owns_problem problem = forced(short_jet(), &push);
  problem.inlet.type = OWNS_INLET_MODE;
  problem.x.steps = 48;
  plan_or_fail(&problem, made);
  first_march(made, problem.y.points, march);
  march->numerics.tolerance = march->iteration_goal = 1e-5;
}

static void the_answer_does_not_depend_on_the_filters_order(void **state) {
  (void)state;
  planned made;
  owns_march march;
  plan_driven_jet(&made, &march);
  curve both_ways[2], one_way[2];
  for (int k = 0; k < 2; k++) {
    march.numerics.recursion.order = k ? 40 : 20;
    both_ways[k] = walk_along(&march, OWNS_METHOD_TWO_WAY, 2);
    one_way[k] = walk_along(&march, OWNS_METHOD_R, 2);
  }
  assert_int_equal(both_ways[1].order, 2 * both_ways[0].order);
  assert_below(gap_between(&both_ways[0], &both_ways[1]), 1e-3);
  assert_below(0.003, gap_between(&one_way[0], &one_way[1]));
  release_plan(&made);
}

static void an_inlet_and_a_forcing_add_up(void **state) {
  (void)state;
  planned made;
  owns_march march;
  plan_driven_jet(&made, &march);
  owns_march unforced = march, quiet = march;
  unforced.source.add = NULL;
  quiet.inlet = NULL;
  for (int k = 0; k < 2; k++) {
    const double y = k ? 2 : 0.5;
    const curve both = walk_along(&march, OWNS_METHOD_TWO_WAY, y);
    const curve of_inlet = walk_along(&unforced, OWNS_METHOD_TWO_WAY, y);
    curve sum = walk_along(&quiet, OWNS_METHOD_TWO_WAY, y);
    owns_add((size_t)sum.count, 1, of_inlet.p, sum.p);
    assert_below(gap_between(&sum, &both), 1e-3);
    assert_below(0.05, gap_between(&of_inlet, &both));
  }
  release_plan(&made);
}

/* ---- Blowing through a wall ---- */

static const owns_forcing strip = {.equation = OWNS_RHO, .amplitude = 1, .x = 600, .width = 20};

static bool blow(const void *user, const owns_system *system, double x, owns_complex weight,
                 owns_complex *f) {
  (void)user;
  owns_source_put(system, 0, OWNS_V, weight * exp(-pow((x - strip.x) / strip.width, 2)), f);
  return true;
}

/* Ahead of the strip there is only its sound, which a one-way march lacks. */
static void blowing_through_a_wall_is_the_global_solution(void **state) {
  (void)state;
  owns_problem problem = two_way(forced(plate_problem(0.3, 500, 0.04, 700), &strip));
  problem.x.steps = 60;
  planned made;
  owns_march march;
  plan_or_fail(&problem, &made);
  first_march(&made, 40, &march);
  march.source.add = blow;
  const curve marched = walk_along(&march, OWNS_METHOD_TWO_WAY, 0);
  problem.method = OWNS_METHOD_GLOBAL;
  planned other;
  plan_or_fail(&problem, &other);
  first_march(&other, 40, &march);
  march.source.add = blow;
  const curve whole = walk_along(&march, OWNS_METHOD_GLOBAL, 0);
  assert_below(gap_between(&marched, &whole), 0.01);
  assert_below(gap_over(problem.x.steps / 5, &marched, &whole), 0.01);
  release_plan(&made);
  release_plan(&other);
}

/* ---- Contracts ---- */

/* Huerre and Monkewitz: a tanh layer is absolutely unstable once its slow side runs backwards at
 * more than 0.136 of the fast side's speed. */
static void an_absolutely_unstable_layer_is_not_passed_off_as_solved(void **state) {
  (void)state;
  static const owns_forcing flap = {.equation = OWNS_V, .amplitude = 1, .x = 15, .width = 3};
  owns_problem layer = two_way(from_a_mode(OWNS_FLOW_MIXING_LAYER, 0.3, 300, 0.06));
  layer.flow.velocity_ratio = -0.25;
  layer.flow.thickness = 0.5;
  layer.flow.spreading_rate = 0.003;
  layer.x.start = 0;
  layer.x.end = 30;
  layer.y.points = 40;
  for (int k = 0; k < 2; k++) {
    const owns_problem problem = k ? forced(layer, &flap) : layer;
    owns_result *result;
    owns_error error;
    if (owns_solve(&problem, NULL, &result, &error) == OWNS_OK) {
      assert_true(has_warning(result, "absolute-instability"));
    } else if (!strstr(error.message, "absolutely unstable")) {
      fail_msg("%s", error.message);
    }
    owns_result_destroy(result);
  }
}

typedef struct {
  int calls, stop_at;
  double fraction;
} watcher;

static bool on_progress(void *user, double fraction, const char *stage) {
  watcher *seen = user;
  assert_true(fraction >= seen->fraction && fraction <= 1 && strlen(stage) > 0);
  seen->fraction = fraction;
  return ++seen->calls != seen->stop_at;
}

/* The sanitizers see that nothing leaks, in whichever pass the solve is cut short. */
static void reports_progress_and_stops_in_any_pass(void **state) {
  (void)state;
  enum { CUTS = 5 };
  const owns_problem problem = forced(short_jet(), &push);
  watcher whole = {0};
  owns_result *result;
  assert_int_equal(
      owns_solve(&problem, &(owns_monitor){&whole, .progress = on_progress}, &result, NULL),
      OWNS_OK);
  assert_true(whole.fraction == 1 && result->cost.marches > 3);
  assert_true(whole.calls >= result->cost.marches * result->cost.steps);
  for (int cut = 1; cut < CUTS; cut++) {
    watcher seen = {.stop_at = whole.calls * cut / CUTS};
    expect_failure(&problem, &(owns_monitor){&seen, .progress = on_progress}, OWNS_CANCELLED,
                   "stopped");
    assert_int_equal(seen.calls, seen.stop_at);
  }
  expect_failure(&problem, &(owns_monitor){.memory_limit = result->cost.peak_bytes * 9 / 10},
                 OWNS_NO_MEMORY, "MB");
  owns_result_destroy(result);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_monopole_in_still_air_is_the_hankel_function_all_round),
      cmocka_unit_test(a_monopole_is_heard_against_a_stream),
      cmocka_unit_test(a_march_upstream_gives_the_same_sound),
      cmocka_unit_test(a_monopole_on_an_axis_is_a_spherical_wave),
      cmocka_unit_test(is_of_fourth_order_in_a_spreading_jet),
      cmocka_unit_test(the_answer_does_not_depend_on_the_filters_order),
      cmocka_unit_test(an_inlet_and_a_forcing_add_up),
      cmocka_unit_test(blowing_through_a_wall_is_the_global_solution),
      cmocka_unit_test(an_absolutely_unstable_layer_is_not_passed_off_as_solved),
      cmocka_unit_test(reports_progress_and_stops_in_any_pass)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
