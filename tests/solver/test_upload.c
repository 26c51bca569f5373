/* Tabulated flows, against the analytic flows from which the tables are made. */
#include "support/testing.h"

#include "flow/flow.h"

#include <string.h>

enum { MOST_STATIONS = 600, MOST_POINTS = 420, MOST = MOST_STATIONS * MOST_POINTS, PROBES = 151 };

typedef struct {
  owns_flow_spec spec; /* of the upload */
  owns_gas gas;
  owns_flow *exact;
  owns_flow_data data;
  double x[MOST_STATIONS], axis_x[MOST_STATIONS], axis_u[MOST_STATIONS];
  size_t first[MOST_STATIONS + 1];
  double y[MOST], u[MOST], v[MOST], T[MOST], eddy[MOST];
} sheet;

static sheet table;

static void choose(owns_flow_type type, double mach) {
  owns_problem problem;
  owns_problem_init(&problem);
  problem.flow.type = type;
  problem.flow.mach = mach;
  problem.flow.reynolds = 400;
  owns_flow_destroy(table.exact);
  assert_int_equal(owns_flow_create(&problem.flow, &problem.gas, &table.exact, NULL), OWNS_OK);
  table.gas = problem.gas;
  table.spec = problem.flow;
  table.spec.type = OWNS_FLOW_UPLOAD;
  table.spec.geometry = owns_flow_geometry(&table.exact->spec);
  table.spec.data = &table.data;
}

static owns_mean_point at(const owns_flow *flow, double x, double y) {
  owns_mean_point point;
  flow->kind->sample(flow, x, true, 1, &y, &point);
  return point;
}

/* Equal steps in x and y. Below a jet's axis, v is Cartesian. */
static void tabulate(size_t stations, double x0, double x1, size_t points, double y0, double y1) {
  for (size_t k = 0; k < stations; k++) {
    table.x[k] = x0 + (x1 - x0) * (double)k / fmax((double)stations - 1, 1);
    table.first[k + 1] = (k + 1) * points;
    for (size_t i = k * points; i < (k + 1) * points; i++) {
      const double y = y0 + (y1 - y0) * (double)(i % points) / (double)(points - 1);
      const double side = y < 0 && table.spec.geometry != OWNS_GEOMETRY_FREE ? -1 : 1;
      const owns_mean_point point = at(table.exact, table.x[k], side * y);
      table.y[i] = y;
      table.u[i] = point.u.value;
      table.v[i] = side * point.v.value;
      table.T[i] = point.T.value;
    }
  }
  table.data = (owns_flow_data){.stations = stations,
                                .x = table.x,
                                .first = table.first,
                                .y = table.y,
                                .u = table.u,
                                .v = table.v,
                                .T = table.T};
}

static owns_flow *upload(void) {
  owns_flow *flow = NULL;
  owns_error error = {""};
  if (owns_flow_create(&table.spec, &table.gas, &flow, &error) != OWNS_OK) {
    fail_msg("%s", error.message);
  }
  return flow;
}

/* The largest error of each quantity, over its own largest value. */
typedef struct {
  double u, u_x, u_y, u_yy, v, T;
} errors;

static errors compare(double x0, double x1, double y0, double y1) {
  owns_flow *flow = upload();
  double worst[6] = {0};
  double size[6] = {0};
  double y[PROBES];
  for (int i = 0; i < PROBES; i++) {
    y[i] = y0 + (y1 - y0) * i / (PROBES - 1);
  }
  for (int k = 0; k <= 22; k++) {
    owns_mean_point mean[2][PROBES];
    flow->kind->sample(flow, x0 + (x1 - x0) * k / 22, true, PROBES, y, mean[0]);
    table.exact->kind->sample(table.exact, x0 + (x1 - x0) * k / 22, true, PROBES, y, mean[1]);
    for (int i = 0; i < PROBES; i++) {
      const owns_mean_point a = mean[0][i];
      const owns_mean_point b = mean[1][i];
      const double got[] = {a.u.value, a.u.dx, a.u.dy, a.u.dyy, a.v.value, a.T.value};
      const double exact[] = {b.u.value, b.u.dx, b.u.dy, b.u.dyy, b.v.value, b.T.value};
      for (int j = 0; j < 6; j++) {
        assert_true(isfinite(got[j]));
        worst[j] = fmax(worst[j], fabs(got[j] - exact[j]));
        size[j] = fmax(size[j], fabs(exact[j]));
      }
    }
  }
  owns_flow_destroy(flow);
  const errors found = {worst[0] / size[0], worst[1] / size[1], worst[2] / size[2],
                        worst[3] / size[3], worst[4] / size[4], worst[5] / size[5]};
  return found;
}

static bool warns(const char *code) {
  owns_flow *flow = upload();
  owns_context context;
  owns_context_init(&context, NULL);
  flow->kind->review(flow, &context, table.x[0], table.x[table.data.stations - 1]);
  owns_flow_destroy(flow);
  for (size_t i = 0; i < context.warning_count; i++) {
    if (!code || strcmp(context.warnings[i].code, code) == 0) {
      return true;
    }
  }
  return false;
}

static void assert_refused(const char *words) {
  owns_flow *flow = NULL;
  owns_error error = {""};
  assert_int_equal(owns_flow_create(&table.spec, &table.gas, &flow, &error), OWNS_BAD_INPUT);
  assert_non_null(strstr(error.message, words));
}

/* Halving the spacing gains third order in the values and second in u_x, u_yy and v. */
static void assert_converges(double x0, double x1, double y0, double y1) {
  errors found[2];
  for (size_t fine = 0; fine < 2; fine++) {
    tabulate(1 + (32U << fine), x0, x1, 1 + (200U << fine), y0, y1);
    table.data.v = table.spec.geometry == OWNS_GEOMETRY_FREE ? table.v : NULL;
    found[fine] = compare(x0, x1, y0, y1);
  }
  assert_below(found[1].u, fmin(found[0].u / 6, 1e-4));
  assert_below(found[1].T, fmin(found[0].T / 6, 1e-4));
  assert_below(found[1].u_yy, fmin(found[0].u_yy / 3, 1e-2));
  assert_below(found[1].u_x, fmin(found[0].u_x / 3, 1e-2));
  assert_below(found[1].v, fmin(found[0].v / 3, 1e-2));
  assert_false(warns(NULL));
}

static void a_jet_converges(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  assert_converges(2, 10, 0, 5);
}

static void a_plate_converges(void **state) {
  (void)state;
  choose(OWNS_FLOW_FLAT_PLATE, 4.5);
  assert_converges(400, 1600, 0, 50);
}

static void a_mixing_layer_converges(void **state) {
  (void)state;
  choose(OWNS_FLOW_MIXING_LAYER, 0.8);
  assert_converges(3, 9, -4, 4);
}

static void a_fine_table_is_thinned_without_loss(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(600, 8, 14, 150, 0, 5);
  const errors found = compare(8, 14, 0, 5);
  assert_below(found.u, 1e-5);
  assert_below(found.u_x, 1e-3);
  const size_t marked = 301 * 150 + 20;
  table.u[marked] += 0.001;
  owns_flow *flow = upload();
  assert_near(at(flow, table.x[301], table.y[marked]).u.value, table.u[marked], 1e-12);
  assert_true(flow->memory.bytes < (size_t)600 * 150 * 3 * sizeof(double));
  owns_flow_destroy(flow);
}

static void a_free_layer_conserves_mass(void **state) {
  (void)state;
  choose(OWNS_FLOW_MIXING_LAYER, 0.8);
  tabulate(20, 3, 9, 301, -4, 4);
  table.data.v = NULL;
  assert_below(compare(3, 9, -6, 6).v, 0.02);
}

/* At fixed y, two profiles this far apart would blend into two layers. */
static void a_few_profiles_stay_one_layer(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(2, 0.5, 4, 400, 0, 2);
  const errors found = compare(0.5, 4, 0, 2);
  assert_below(found.u, 0.02);
  assert_below(found.u_y, 0.03);
  assert_true(warns("sparse-data"));
}

static void the_centreline_guides_a_few_profiles(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(3, 2, 18, 400, 0, 8);
  const double unguided = compare(2, 18, 0, 4).u;
  for (size_t i = 0; i < 100; i++) {
    table.axis_x[i] = 1 + 0.2 * (double)i;
    table.axis_u[i] = at(table.exact, table.axis_x[i], 0).u.value;
  }
  table.data.axis_points = 100;
  table.data.axis_x = table.axis_x;
  table.data.axis_u = table.axis_u;
  assert_below(compare(2, 18, 0, 4).u, fmin(unguided / 2, 0.05));
  table.axis_u[50] = 0;
  assert_refused("centreline");
}

static void a_few_profiles_do_not_overshoot(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(5, 2, 18, 400, 0, 8);
  owns_flow *flow = upload();
  for (int k = 0; k <= 50; k++) {
    double inner = 1;
    for (int i = 0; i < 100; i++) {
      const double u = at(flow, 2 + 0.2 * k, 0.05 * i).u.value;
      assert_true(u > -1e-5 && u < inner + 1e-5);
      inner = u;
    }
  }
  owns_flow_destroy(flow);
}

static void derivatives_belong_to_the_values(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(4, 2, 14, 40, 0.02, 1.6);
  for (size_t i = 0; i < 160; i++) {
    table.eddy[i] = 0.01 * table.u[i];
  }
  table.data.eddy = table.eddy;
  owns_flow *flow = upload();
  uint64_t seed = 1;
  const double h = 1e-6;
  for (int trial = 0; trial < 300; trial++) {
    const double x = random_between(&seed, 2.1, 13.9);
    const double y = random_between(&seed, 0.001, 3);
    const owns_mean_point p[] = {at(flow, x, y), at(flow, x + h, y), at(flow, x - h, y),
                                 at(flow, x, y + h), at(flow, x, y - h)};
    for (size_t k = 0; k < 6; k++) {
      owns_mean_value f[5];
      for (size_t j = 0; j < 5; j++) {
        memcpy(&f[j], (const char *)&p[j] + k * sizeof f[j], sizeof f[j]);
      }
      assert_near(f[0].dx, (f[1].value - f[2].value) / (2 * h), 1e-6);
      assert_near(f[0].dy, (f[3].value - f[4].value) / (2 * h), 1e-6);
      assert_near(f[0].dyy, (f[3].dy - f[4].dy) / (2 * h), 1e-3);
    }
  }
  assert_near(at(flow, 7, 0).u.dy, 0, 1e-12);
  assert_near(at(flow, 7, 0).v.value, 0, 1e-12);
  owns_flow_destroy(flow);
}

static void the_length_unit_does_not_matter(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(5, 2, 18, 70, 0, 1.4);
  table.data.v = NULL;
  table.spec.smoothing = 1e-3;
  owns_flow *flow = upload();
  const double unit = 1.0 / 8192;
  for (size_t i = 0; i < 350; i++) {
    table.y[i] *= unit;
    table.x[i % 5] *= i < 5 ? unit : 1;
  }
  owns_flow *scaled = upload();
  for (int i = 0; i < 40; i++) {
    const owns_mean_point a = at(flow, 11, 0.1 * i);
    const owns_mean_point b = at(scaled, 11 * unit, 0.1 * i * unit);
    assert_near(b.u.value, a.u.value, 1e-9);
    assert_near(b.v.value, a.v.value, 1e-9);
  }
  owns_flow_destroy(flow);
  owns_flow_destroy(scaled);
}

static void both_sides_of_an_axis_are_averaged(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  const double reach[][2] = {{-3, 3}, {-3, 0.3}, {-0.8, 3}, {-3, -0.01}};
  for (size_t k = 0; k < 8; k++) {
    tabulate(12, 3, 6, 300, reach[k / 2][0], reach[k / 2][1]);
    for (size_t i = 0; i < 3600; i++) {
      table.u[i] += k < 2 ? 0.01 * table.y[i] : 0;             /* a bias that folding cancels */
      table.v[i] *= k % 2 && k < 6 && table.y[i] < 0 ? -1 : 1; /* radial, not Cartesian */
    }
    const errors found = compare(3, 6, 0, 3);
    assert_below(found.u, 1e-3);
    assert_below(found.v, 1e-2);
  }
}

static void temperature_follows_from_crocco_busemann(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 1.5);
  tabulate(12, 3, 6, 300, 0, 4);
  table.data.T = NULL;
  assert_below(compare(3, 6, 0, 4).T, 1e-3);
  choose(OWNS_FLOW_FLAT_PLATE, 2);
  tabulate(1, 400, 400, 200, 0, 20);
  table.data.T = NULL;
  assert_below(compare(400, 400, 0, 20).T, 0.04); /* exact only at a Prandtl number of 1 */
  table.spec.wall_temperature = 0.7;
  owns_flow *flow = upload();
  assert_true(flow->parallel);
  assert_near(at(flow, -5, 0).T.value, 0.7, 1e-12);
  assert_near(at(flow, 1e6, 100).rho.value, 1, 1e-6);
  assert_near(at(flow, 0, 3).v.value, 0, 1e-300);
  owns_flow_destroy(flow);
}

static void data_is_continued_into_the_far_field(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(20, 2, 12, 100, 0, 1.4);
  const errors found = compare(2, 12, 0, 20);
  assert_below(found.u, 0.02);
  assert_below(found.v, 0.25);
  assert_true(warns("truncated-data"));
  choose(OWNS_FLOW_FLAT_PLATE, 0.1);
  tabulate(10, 400, 600, 60, 0.05, 5); /* off the wall, too */
  assert_below(compare(400, 600, 0, 1000).u, 0.005);
}

static void smoothing_recovers_noisy_data(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(200, 3, 7, 200, 0, 3);
  uint64_t seed = 7;
  for (size_t i = 0; i < 40000; i++) {
    table.u[i] += 0.003 * sqrt(3) * random_between(&seed, -1, 1);
  }
  table.data.v = table.data.T = NULL;
  const errors raw = compare(3.5, 6.5, 0, 3);
  assert_true(warns("noisy-data"));
  table.spec.smoothing = 0.003;
  const errors smooth = compare(3.5, 6.5, 0, 3);
  assert_false(warns(NULL));
  assert_below(smooth.u, 0.005);
  assert_below(smooth.u_yy, raw.u_yy / 20);
  assert_below(smooth.u_x, raw.u_x / 100);
}

static void too_much_smoothing_does_not_thicken_a_layer(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 0.9);
  table.spec.smoothing = 0.1;
  tabulate(1, 2, 2, 300, 0, 3);
  assert_below(compare(2, 2, 0, 3).u_y, 0.01);
}

static void eddy_viscosity_is_dynamic_and_scaled(void **state) {
  (void)state;
  choose(OWNS_FLOW_JET, 1.5);
  tabulate(3, 3, 4, 100, 0, 3);
  for (size_t i = 0; i < 300; i++) {
    table.eddy[i] = 0.002;
  }
  table.data.eddy = table.eddy;
  table.spec.eddy_scale = 0.5;
  owns_flow *flow = upload();
  const owns_mean_point point = at(flow, 3.3, 0.5);
  assert_near(point.eddy.value, 0.001 * point.rho.value, 1e-12);
  owns_flow_destroy(flow);
}

static void the_wall_is_found(void **state) {
  (void)state;
  choose(OWNS_FLOW_FLAT_PLATE, 0.1);
  tabulate(3, 400, 500, 100, 0, 20);
  for (size_t i = 0; i < 300; i++) {
    table.y[i] += 3;
  }
  owns_flow *flow = upload();
  assert_near(flow->wall, 3, 1e-12);
  assert_near(at(flow, 430, 5).u.value, at(table.exact, 430, 2).u.value, 1e-4);
  owns_flow_destroy(flow);
  for (size_t i = 200; i < 300; i++) {
    table.y[i] += 1;
  }
  assert_refused("measured from the wall");
}

static void doubtful_data_is_named(void **state) {
  (void)state;
  choose(OWNS_FLOW_FLAT_PLATE, 4.5);
  for (size_t points = 18; points <= 54; points += 36) { /* too few for T, though not for u */
    tabulate(3, 400, 420, points, 0, 25);
    assert_int_equal(warns("unresolved-data"), points == 18);
  }
  choose(OWNS_FLOW_JET, 0.9);
  tabulate(3, 0.5, 0.6, 40, 0, 3);
  assert_true(warns("unresolved-data"));
  table.spec.geometry = OWNS_GEOMETRY_WALL;
  assert_true(warns("wall-slip"));
  table.T[7] = -1;
  assert_refused("positive");
  table.y[7] = table.y[6];
  assert_refused("ascend");
}

static void a_uniform_table_is_uniform(void **state) {
  (void)state;
  choose(OWNS_FLOW_UNIFORM, 0.5);
  tabulate(3, -1, 1, 5, -2, 2);
  table.data.v = NULL;
  owns_flow *flow = upload();
  const owns_mean_point point = at(flow, 0.3, -70);
  assert_near(point.u.value, 0.5, 1e-14);
  assert_near(point.v.value, 0, 1e-12);
  double low = 0;
  double high = 1;
  flow->kind->layer(flow, 0.3, &low, &high);
  assert_true(low == high);
  owns_flow_destroy(flow);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_jet_converges),
      cmocka_unit_test(a_plate_converges),
      cmocka_unit_test(a_mixing_layer_converges),
      cmocka_unit_test(a_fine_table_is_thinned_without_loss),
      cmocka_unit_test(a_free_layer_conserves_mass),
      cmocka_unit_test(a_few_profiles_stay_one_layer),
      cmocka_unit_test(the_centreline_guides_a_few_profiles),
      cmocka_unit_test(a_few_profiles_do_not_overshoot),
      cmocka_unit_test(derivatives_belong_to_the_values),
      cmocka_unit_test(the_length_unit_does_not_matter),
      cmocka_unit_test(both_sides_of_an_axis_are_averaged),
      cmocka_unit_test(temperature_follows_from_crocco_busemann),
      cmocka_unit_test(data_is_continued_into_the_far_field),
      cmocka_unit_test(smoothing_recovers_noisy_data),
      cmocka_unit_test(too_much_smoothing_does_not_thicken_a_layer),
      cmocka_unit_test(eddy_viscosity_is_dynamic_and_scaled),
      cmocka_unit_test(the_wall_is_found),
      cmocka_unit_test(doubtful_data_is_named),
      cmocka_unit_test(a_uniform_table_is_uniform),
  };
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  owns_flow_destroy(table.exact);
  return failed;
}
