/* The adjoint identity, the SVD on a known spectrum, and gains against other ways to get them. */
#include "support/planned.h"

#include "march/projection.h"
#include "resolvent/resolvent.h"

#include <string.h>

static owns_problem boundary_layer(void) {
  owns_problem problem = plate_problem(0.3, 400, 0.04, 800);
  problem.analysis = OWNS_ANALYSIS_RESOLVENT;
  problem.inlet.type = OWNS_INLET_ZERO;
  problem.probe_count = 0;
  problem.numerics.estimate_error = false;
  return problem;
}

/* <r, M f> = <M^H r, f> for random f and r. */
static void check_identity(owns_problem problem, int points) {
  planned made;
  owns_march march;
  owns_map map;
  owns_context *context = &made.context;
  problem.numerics.mixed_precision = false;
  plan_or_fail(&problem, &made);
  first_march(&made, points, &march);
  const bool global = problem.method == OWNS_METHOD_GLOBAL;
  assert_ok(context, (global ? owns_map_create_global
                             : owns_map_create_marched)(&march, problem.resolvent.forcing, &map));
  const size_t length = map.response_size;
  const owns_complex *f = random_vector(context, map.forcing_size, 1);
  const owns_complex *r = random_vector(context, length, 2);
  owns_complex *mf = random_vector(context, length, 3);
  owns_complex *mr = random_vector(context, map.forcing_size, 4);
  assert_ok(context, map.forward(&map, f, mf));
  assert_ok(context, map.adjoint(&map, r, mr));
  assert_near(inner_product(length, r, mf) / inner_product(map.forcing_size, mr, f), 1, 1e-10);
  release_plan(&made);
}

static void the_adjoint_identity_holds_on_a_plate(void **state) {
  (void)state;
  owns_problem problem = boundary_layer();
  check_identity(problem, 60);
  problem.flow.mach = 4.5;
  problem.gas.temperature = 65;
  problem.wave.beta = 0.1;
  problem.adiabatic_wall = true;
  problem.resolvent.forcing = (owns_window){503, 698, NAN, 9};
  check_identity(problem, 60);
}

static void the_adjoint_identity_holds_in_a_jet(void **state) {
  (void)state;
  owns_problem problem = boundary_layer();
  problem.flow.type = OWNS_FLOW_JET;
  problem.flow.reynolds = 3e4;
  problem.wave.omega = 2;
  problem.wave.m = 1;
  problem.x.start = 1;
  problem.x.end = 5;
  check_identity(problem, 80);
}

static void the_adjoint_identity_holds_upstream_and_globally(void **state) {
  (void)state;
  owns_problem problem = boundary_layer();
  problem.flow.type = OWNS_FLOW_UNIFORM;
  problem.flow.reynolds = NAN;
  problem.wave.omega = 3;
  problem.x.start = problem.y.max = 1;
  problem.x.end = problem.y.min = -1;
  check_identity(problem, 24);
  problem.method = OWNS_METHOD_GLOBAL;
  check_identity(problem, 24);
}

/* Upstream, beside the jet, past x.end within the surface, and within the march. */
static void the_adjoint_identity_holds_through_a_projection(void **state) {
  (void)state;
  const owns_observer heard[] = {
      {OWNS_P, -20, 9}, {OWNS_P, 9, 40}, {OWNS_P, 4.4, 2}, {OWNS_P, 2, 1}};
  owns_problem problem = jet_problem(0.6, 0.3, 4);
  problem.analysis = OWNS_ANALYSIS_RESOLVENT;
  problem.method = OWNS_METHOD_TWO_WAY;
  problem.flow.reynolds = 300;
  problem.wave.m = 1;
  problem.response_norm = OWNS_NORM_OBSERVERS;
  problem.observers = heard;
  problem.observer_count = 4;
  planned made;
  owns_march march;
  owns_schedule schedule;
  owns_projection projection;
  owns_context *context = &made.context;
  plan_or_fail(&problem, &made);
  first_march(&made, 60, &march);
  assert_ok(context, owns_schedule_lay(context, &march.route, &schedule));
  assert_ok(context, owns_projection_create(&march, &schedule, &projection));
  assert_true(projection.passing[1] < 0 && projection.passing[2] >= 0);
  const size_t length = 2 * march.system->size * (size_t)(schedule.count + 1);
  const owns_complex *field = random_vector(context, length, 1), *r = random_vector(context, 4, 2);
  owns_complex sound[4], *back = random_vector(context, length, 3);
  owns_zero(length, back);
  assert_ok(context, owns_project(&projection, field, schedule.count, NULL, sound));
  assert_ok(context, owns_project_back(&projection, r, back));
  assert_near(inner_product(4, r, sound) / inner_product(length, back, field), 1, 1e-10);
  release_plan(&made);
}

enum { DIAGONAL = 300 };

static double singular_value(int k) { return k == 0 ? 1e7 : 1. / k; }

static owns_status scale(const owns_map *map, const owns_complex *in, owns_complex *out) {
  for (int k = 0; k < DIAGONAL; k++) {
    out[k] = singular_value(k) * in[k];
  }
  map->march->context->cost.marches++;
  return OWNS_OK;
}

static void small_gains_survive_beside_a_huge_one(void **state) {
  (void)state;
  owns_context context;
  owns_context_init(&context, NULL);
  owns_march march = {.context = &context, .system = &(owns_system){.size = DIAGONAL}};
  const owns_map map = {.march = &march,
                        .stations = 1,
                        .forcing_size = DIAGONAL,
                        .response_size = DIAGONAL,
                        .forward = scale,
                        .adjoint = scale};
  double weight[DIAGONAL];
  for (int k = 0; k < DIAGONAL; k++) {
    weight[k] = k == 2 ? 0 : 4; /* one direction is outside the window */
  }
  owns_svd *svd = NULL;
  assert_ok(&context, owns_svd_create(&map, weight, DIAGONAL, 4, 1e-6, &svd));
  assert_in_range(context.cost.marches, 9, 40);
  static const int expected[] = {0, 1, 3, 4};
  for (int k = 0; k < 4; k++) {
    const double sigma = singular_value(expected[k]);
    owns_complex forcing[DIAGONAL], response[DIAGONAL];
    owns_svd_pair(svd, k, forcing, response);
    assert_near(owns_svd_gain(svd, k) / (4 * sigma * sigma), 1, 1e-9);
    assert_near(response[expected[k]] / sigma, 1, 1e-9);
    assert_near(forcing[expected[k]], 1, 1e-6);
  }
  owns_context_release(&context);
}

enum { FIELDS = 4, MOST_STATIONS = 200, MOST_POINTS = 120 };

/* The streamed fields, each as [variable][station][point], and their energies. */
typedef struct {
  owns_problem problem;
  size_t points, stations[FIELDS];
  double x[MOST_STATIONS], y[MOST_POINTS], energy[FIELDS], density[FIELDS];
  owns_complex values[FIELDS][OWNS_P][MOST_STATIONS * MOST_POINTS];
} capture;

static bool begin_field(void *user, int field, size_t points, const double *y) {
  capture *c = user;
  assert_true(field < FIELDS && points <= MOST_POINTS);
  c->points = points;
  memcpy(c->y, y, points * sizeof *y);
  return true;
}

/* Chu's energy, by the trapezium rule. */
static bool take_station(void *user, int field, const owns_station *station) {
  capture *c = user;
  const size_t n = c->stations[field]++, points = c->points;
  const double gamma = c->problem.gas.gamma, gm2 = gamma * pow(c->problem.flow.mach, 2);
  assert_true(n < MOST_STATIONS);
  double density = 0;
  for (size_t i = 0; i < points; i++) {
    const double rho = station->mean[OWNS_RHO * points + i], t = station->mean[OWNS_T * points + i];
    const double weight[OWNS_P] = {t / (gm2 * rho), rho, rho, rho, rho / ((gamma - 1) * gm2 * t)};
    const double dy = (c->y[i + (i + 1 < points)] - c->y[i - (i > 0)]) / 2;
    for (size_t v = 0; v < OWNS_P; v++) {
      c->values[field][v][n * points + i] = station->values[v * points + i];
      density += dy * weight[v] * owns_abs2(station->values[v * points + i]);
    }
  }
  c->x[n] = station->x;
  c->energy[field] += n > 0 ? (c->x[n] - c->x[n - 1]) * (density + c->density[field]) / 2 : 0;
  c->density[field] = density;
  return true;
}

static owns_result *solve(const owns_problem *problem, const owns_monitor *monitor) {
  owns_result *result = NULL;
  owns_error error;
  if (owns_solve(problem, monitor, &result, &error) != OWNS_OK) {
    fail_msg("%s", error.message);
  }
  return result;
}

static void an_optimal_forcing_drives_its_response_in_a_plain_march(void **state) {
  (void)state;
  capture *c = test_calloc(1, sizeof *c);
  c->problem = boundary_layer();
  c->problem.resolvent.gains = FIELDS / 2;
  c->problem.x.steps = 80;
  c->problem.probe_count = 1;
  c->problem.probes = &(owns_probe){OWNS_U, 1};
  owns_result *optimal = solve(
      &c->problem, &(owns_monitor){c, .field_begin = begin_field, .field_station = take_station});
  for (int k = 0; k < FIELDS / 2; k++) {
    assert_near(c->energy[2 * k] / optimal->gains[k], 1, 0.02);
    assert_near(c->energy[2 * k + 1], 1, 0.02);
  }
  owns_forcing terms[4];
  for (int k = 0; k < 4; k++) {
    const owns_variable v = k == 3 ? OWNS_T : (owns_variable)k;
    terms[k] = (owns_forcing){OWNS_FORCING_FIELD, v,    1,    .nx = c->stations[1],
                              .ny = c->points,    c->x, c->y, c->values[1][v]};
  }
  c->problem.analysis = OWNS_ANALYSIS_MARCH;
  c->problem.forcing_count = 4;
  c->problem.forcing = terms;
  owns_result *forced = solve(&c->problem, NULL);
  assert_near(forced->probes[forced->stations - 1] / optimal->probes[optimal->stations - 1], 1,
              0.02);
  owns_result_destroy(optimal);
  owns_result_destroy(forced);
  test_free(c);
}

static double leading_gain(owns_problem problem) {
  problem.resolvent.gains = 1;
  owns_result *result = solve(&problem, NULL);
  const double gain = result->gains[0];
  owns_result_destroy(result);
  return gain;
}

/* A one-way march knows nothing of what lies before its forcing or after its response. */
static void windows_in_x_act_as_the_ends_of_the_march(void **state) {
  (void)state;
  owns_problem windowed = boundary_layer(), cut = boundary_layer();
  windowed.y.max = cut.y.max = 50;
  windowed.resolvent.forcing.x_min = cut.x.start = 453;
  windowed.resolvent.response.x_max = cut.x.end = 758;
  assert_near(leading_gain(windowed) / leading_gain(cut), 1, 0.01);
}

static void a_response_window_before_the_forcing_is_refused(void **state) {
  (void)state;
  owns_problem problem = boundary_layer();
  problem.resolvent.forcing.x_min = 700;
  problem.resolvent.response.x_max = 500;
  owns_result *result = NULL;
  assert_int_equal(owns_solve(&problem, NULL, &result, NULL), OWNS_BAD_INPUT);
}

static void the_leading_gain_is_the_global_methods(void **state) {
  (void)state;
  owns_problem problem = boundary_layer();
  problem.y.points = 40;
  const double one_way = leading_gain(problem);
  problem.method = OWNS_METHOD_GLOBAL;
  assert_near(one_way / leading_gain(problem), 1, 0.05);
}

/* Heard only beyond the forcing, where little is going upstream. */
static void a_jets_leading_gain_is_the_global_methods(void **state) {
  (void)state;
  owns_problem problem = jet_problem(0.6, 0.35, 5);
  problem.analysis = OWNS_ANALYSIS_RESOLVENT;
  problem.inlet.type = OWNS_INLET_ZERO;
  problem.probe_count = 0;
  problem.flow.reynolds = 1000;
  problem.numerics.estimate_error = false;
  problem.resolvent.forcing = (owns_window){1.5, 2.5, NAN, 1.5};
  problem.resolvent.response = (owns_window){3, 4.5, NAN, 1.5};
  const double one_way = leading_gain(problem);
  problem.method = OWNS_METHOD_GLOBAL;
  assert_near(one_way / leading_gain(problem), 1, 0.05);
}

/* Heard only behind the forcing, where a one-way march has nothing; and then everywhere. */
static void the_two_way_gain_is_the_global_methods(void **state) {
  (void)state;
  for (int k = 0; k < 2; k++) {
    owns_problem problem = jet_problem(0.6, 0.35, 3.5);
    problem.analysis = OWNS_ANALYSIS_RESOLVENT;
    problem.inlet.type = OWNS_INLET_ZERO;
    problem.probe_count = 0;
    problem.flow.reynolds = 300;
    problem.flow.thickness = 0.04;
    problem.y.points = 40;
    problem.numerics.estimate_error = false;
    problem.resolvent.forcing = (owns_window){k ? NAN : 2.3, NAN, NAN, 1.5};
    problem.resolvent.response = (owns_window){NAN, k ? NAN : 1.7, NAN, 1.5};
    problem.method = OWNS_METHOD_TWO_WAY;
    const double two_way = leading_gain(problem);
    problem.method = OWNS_METHOD_GLOBAL;
    assert_near(two_way / leading_gain(problem), 1, 0.02);
  }
}

/* Each length has another grid and filter, whose errors would show as scatter. */
static void a_jets_gain_is_smooth_in_the_length_of_the_domain(void **state) {
  (void)state;
  const double ends[] = {7.9, 8, 8.2};
  double gain[3];
  for (int k = 0; k < 3; k++) {
    owns_problem problem = jet_problem(0.4, 0.35, ends[k]);
    problem.analysis = OWNS_ANALYSIS_RESOLVENT;
    problem.inlet.type = OWNS_INLET_ZERO;
    problem.probe_count = 0;
    problem.resolvent.gains = 1;
    problem.resolvent.forcing.y_max = problem.resolvent.response.y_max = 2;
    problem.numerics.estimate_error = false;
    owns_result *result = solve_or_fail(&problem);
    gain[k] = result->gains[0];
    owns_result_destroy(result);
  }
  assert_near((2 * gain[0] + gain[2]) / (3 * gain[1]), 1, 0.01);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_jets_gain_is_smooth_in_the_length_of_the_domain),
      cmocka_unit_test(a_jets_leading_gain_is_the_global_methods),
      cmocka_unit_test(the_two_way_gain_is_the_global_methods),
      cmocka_unit_test(the_adjoint_identity_holds_on_a_plate),
      cmocka_unit_test(the_adjoint_identity_holds_in_a_jet),
      cmocka_unit_test(the_adjoint_identity_holds_upstream_and_globally),
      cmocka_unit_test(the_adjoint_identity_holds_through_a_projection),
      cmocka_unit_test(small_gains_survive_beside_a_huge_one),
      cmocka_unit_test(an_optimal_forcing_drives_its_response_in_a_plain_march),
      cmocka_unit_test(windows_in_x_act_as_the_ends_of_the_march),
      cmocka_unit_test(a_response_window_before_the_forcing_is_refused),
      cmocka_unit_test(the_leading_gain_is_the_global_methods)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
