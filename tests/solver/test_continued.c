/* Uploaded jets beyond their data. */
#include "support/measured.h"

enum { LINE = 1500 };

static measured jet;

typedef struct {
  double y[LINE];
  owns_mean_point mean[LINE];
} line;

/* Across the whole layer. */
static const line *line_at(const owns_flow *flow, double x) {
  static line across;
  double low = 0, high = 0;
  flow->kind->layer(flow, x, &low, &high);
  low = flow->frame.round ? 0 : low;
  for (int i = 0; i < LINE; i++) {
    across.y[i] = low + (high - low) * i / (LINE - 1);
  }
  flow->kind->sample(flow, x, true, LINE, across.y, across.mean);
  return &across;
}

static double momentum_at(const owns_flow *flow, double x, double coflow) {
  const line *at = line_at(flow, x);
  double sum = 0;
  for (int i = 0; i < LINE; i++) {
    const double u = at->mean[i].u.value;
    sum += at->mean[i].rho.value * u * (u - coflow) * (flow->frame.round ? at->y[i] : 1);
  }
  return sum * (at->y[1] - at->y[0]);
}

/* What is left of continuity, over its largest term. */
static double mass_misfit(const owns_flow *flow, double x) {
  const line *at = line_at(flow, x);
  double worst = 0, largest = 0;
  for (int i = 1; i < LINE; i++) {
    const owns_mean_point *m = &at->mean[i];
    const double along = m->rho.value * m->u.dx + m->rho.dx * m->u.value;
    const double across = m->rho.value * (m->v.dy + flow->frame.round * m->v.value / at->y[i]);
    worst = owns_larger(fabs(along + across + m->rho.dy * m->v.value), worst);
    largest = fmax(largest, fabs(along));
  }
  return worst / largest;
}

static double decay_power(const owns_flow *flow, double x, double coflow) {
  const owns_mean_value u = point_of(flow, x, 0).u;
  return x * u.dx / (u.value - coflow);
}

static void measure_model(owns_flow_spec spec, span x, span y) {
  owns_flow *model = model_flow(spec);
  measure_flow(&jet, model, x, y);
  owns_flow_destroy(model);
}

static owns_flow_spec hot_swirling_jet(void) {
  owns_flow_spec spec = model_spec(OWNS_FLOW_JET, 0.9);
  spec.temperature_ratio = 2;
  spec.swirl = 0.2;
  return spec;
}

static void a_self_similar_jet_goes_on_as_it_is(void **state) {
  (void)state;
  for (int round = 0; round < 2; round++) {
    measure_similar_jet(&jet, round, (span){21, 10, 20}, (span){801, -40, 40});
    owns_flow *flow = flow_of(&jet);
    assert_true(flow->data_max == 20 && flow->x_max == INFINITY && flow->x_min == 10);
    for (int k = 0; k < 11; k++) {
      const double x = 20 + 0.5 * pow(2, k), centre = similar_jet(round, x, 0).u;
      for (int i = 0; i < 25; i++) {
        const double y = 0.01 * i * x;
        const owns_mean_point found = point_of(flow, x, y);
        assert_near(found.u.value, similar_jet(round, x, y).u, 0.01 * centre);
        assert_near(found.v.value, similar_jet(round, x, y).v, 0.001 * centre);
      }
    }
    owns_flow_destroy(flow);
  }
}

static void the_model_jet_is_foreseen(void **state) {
  (void)state;
  const struct { double end, error; } cuts[] = {{8, 0.06}, {12, 0.01}, {16, 0.005}};
  owns_flow *model = model_flow(model_spec(OWNS_FLOW_JET, 0.9));
  for (size_t k = 0; k < 3; k++) {
    measure_flow(&jet, model, (span){30, 2, cuts[k].end}, (span){400, 0, 8});
    owns_flow *flow = flow_of(&jet);
    for (int i = 0; i < 100; i++) {
      const owns_mean_point found = point_of(flow, 24, 0.06 * i);
      const owns_mean_point exact = point_of(model, 24, 0.06 * i);
      const double allowed = cuts[k].error * point_of(model, 24, 0).u.value;
      assert_near(found.u.value, exact.u.value, allowed);
      assert_near(found.T.value, exact.T.value, 0.2 * allowed);
    }
    owns_flow_destroy(flow);
  }
  owns_flow_destroy(model);
}

static void assert_joined(const owns_flow *flow, double x) {
  for (size_t k = 0; k < sizeof(owns_mean_point) / sizeof(owns_mean_value); k++) {
    owns_mean_value gap = {0}, size = {0};
    for (int i = 0; i < 300; i++) {
      owns_mean_value f[2];
      for (int side = 0; side < 2; side++) {
        const owns_mean_point point = point_of(flow, x + (side ? 1e-9 : -1e-9), 0.0101 * i);
        memcpy(&f[side], (const char *)&point + k * sizeof *f, sizeof *f);
      }
      gap.value = owns_larger(fabs(f[0].value - f[1].value), gap.value);
      gap.dx = owns_larger(fabs(f[0].dx - f[1].dx), gap.dx);
      size.dx = fmax(size.dx, fabs(f[0].dx));
    }
    assert_below(gap.value, 1e-7);
    assert_below(gap.dx, (k == OWNS_V ? 0.03 : 0.01) * size.dx);
  }
}

/* The data stops in the core, as it ends, and after it; and before the jet's edge. */
static void the_data_is_joined_in_value_and_slope(void **state) {
  (void)state;
  const double ends[] = {3, 6, 8, 16};
  for (size_t k = 0; k < 4; k++) {
    measure_model(hot_swirling_jet(), (span){4, ends[k] / 2, ends[k]}, (span){140, 0, 1.4});
    for (size_t i = 0; i < jet.points; i++) {
      jet.v[i] *= 1.3; /* as measured, it need not obey continuity */
    }
    jet.spec.eddy_viscosity = OWNS_EDDY_MIXING_LENGTH;
    jet.spec.to_nozzle = true;
    owns_flow *flow = flow_of(&jet);
    assert_joined(flow, ends[k]);
    assert_joined(flow, ends[k] / 2);
    assert_derivatives(flow, (owns_window){0.5, 3 * ends[k], 0.01, 3});
    owns_flow_destroy(flow);
  }
}

static void a_core_ends_and_keeps_its_mass_momentum_and_heat(void **state) {
  (void)state;
  measure_model(hot_swirling_jet(), (span){8, 1, 2}, (span){300, 0, 2});
  owns_flow *flow = flow_of(&jet);
  const double momentum = momentum_at(flow, 2, 0), heating = 0.2 * 0.9 * 0.9;
  for (int k = 0; k < 30; k++) {
    const double x = 3 * pow(1.3, k);
    const owns_mean_point axis = point_of(flow, x, 0);
    const double u = axis.u.value;
    assert_near(momentum_at(flow, x, 0), momentum, 0.005 * momentum);
    assert_below(mass_misfit(flow, x), 0.03);
    assert_below(axis.u.dx, 1e-6);
    assert_near(axis.T.value, 0.5 + 0.5 * u + heating * u * (1 - u), 0.005 * u);
  }
  assert_near(decay_power(flow, 3, 0), 0, 0.01);
  assert_near(decay_power(flow, 1e4, 0), -1, 0.01);
  const double swirl[] = {point_of(flow, 1e3, 50).w.value, point_of(flow, 2e3, 100).w.value};
  assert_near(swirl[1] / swirl[0], 0.25, 0.01);
  owns_flow_destroy(flow);
}

static void in_a_coflow_a_jet_ends_as_a_wake_does(void **state) {
  (void)state;
  const double coflow = 0.3;
  for (int round = 0; round < 2; round++) {
    measure_similar_jet(&jet, round, (span){5, 10, 14}, (span){401, -20, 20});
    for (size_t i = 0; i < jet.points; i++) {
      jet.u[i] = coflow + (1 - coflow) * jet.u[i];
    }
    owns_flow *flow = flow_of(&jet);
    const double far = point_of(flow, 14, 1e9).u.value, momentum = momentum_at(flow, 20, far);
    assert_near(far, coflow, 1e-4);
    assert_near(momentum_at(flow, 60, far), momentum, 0.03 * momentum);
    assert_below(mass_misfit(flow, 60), 0.03);
    assert_near(point_of(flow, 1e3, 1e9).u.value, far, 1e-12);
    assert_near(decay_power(flow, 1e6, far), round ? -2. / 3 : -0.5, 0.02);
    owns_flow_destroy(flow);
  }
}

static void a_plane_jet_keeps_the_stream_on_each_side(void **state) {
  (void)state;
  measure_similar_jet(&jet, false, (span){5, 10, 14}, (span){201, -10, 10});
  for (size_t i = 0; i < jet.points; i++) {
    jet.T[i] = 1.2 + 0.2 * tanh(jet.y[i]);
    jet.u[i] += 0.02 * (1 + tanh(jet.y[i]));
  }
  jet.data.T = jet.T;
  owns_flow *flow = flow_of(&jet);
  for (int side = -1; side <= 1; side += 2) {
    const owns_mean_point far = point_of(flow, 200, side * 1e4);
    assert_near(far.T.value, 1.2 + 0.2 * side, 1e-5);
    assert_near(far.u.value, 0.02 * (1 + side), 1e-5);
    assert_near(far.v.value, point_of(flow, 200, side * 500).v.value, 1e-5);
  }
  owns_flow_destroy(flow);
}

/* Differences between close noisy stations are no guide to what comes after them. */
static void noise_is_not_carried_on(void **state) {
  (void)state;
  owns_flow *model = model_flow(model_spec(OWNS_FLOW_JET, 0.9));
  measure_flow(&jet, model, (span){200, 10, 14}, (span){100, 0, 4});
  uint64_t seed = 5;
  for (size_t i = 0; i < jet.points; i++) {
    jet.u[i] += random_between(&seed, -0.003, 0.003);
  }
  owns_flow *flow = flow_of(&jet);
  for (int i = 0; i < 2000; i++) {
    const double x = 14 + random_between(&seed, 0, 6), y = random_between(&seed, 0, 4);
    assert_near(point_of(flow, x, y).u.value, point_of(model, x, y).u.value, 0.025);
  }
  owns_flow_destroy(flow);
  owns_flow_destroy(model);
}

static void far_from_the_axis_the_air_is_still(void **state) {
  (void)state;
  measure_model(hot_swirling_jet(), (span){5, 2, 20}, (span){70, 0, 1.4});
  jet.spec.eddy_viscosity = OWNS_EDDY_MIXING_LENGTH;
  jet.spec.to_nozzle = true;
  owns_flow *flow = flow_of(&jet);
  const double places[] = {0, 1, 12, 20, 21, 60, 1e3};
  for (size_t k = 0; k < sizeof places / sizeof *places; k++) {
    for (int i = 0; i < 40; i++) {
      const double y = (5 + places[k]) * pow(1.5, i);
      const owns_mean_point far = point_of(flow, places[k], y);
      assert_near(far.u.value, 0, 2e-4);
      assert_near(far.T.value, 0.5, 2e-4);
      assert_near(far.eddy.value, 0, 1e-9);
      assert_near(far.v.value, 0, fmax(0.06 / y, 1e-3));
    }
  }
  owns_flow_destroy(flow);
}

static double momentum_thickness(const owns_flow *flow, double x) {
  const line *at = line_at(flow, x);
  double sum = 0;
  for (int i = 0; i < LINE; i++) {
    sum += at->mean[i].u.value * (1 - at->mean[i].u.value);
  }
  return sum * (at->y[1] - at->y[0]);
}

/* Even a jet that is far past its core has the momentum of its nozzle. */
static void the_nozzle_is_found_again(void **state) {
  (void)state;
  measure_similar_jet(&jet, true, (span){5, 12, 20}, (span){600, 0, 30});
  jet.spec.to_nozzle = true;
  jet.spec.nozzle_x = -1;
  jet.spec.nozzle_thickness = 0.008;
  owns_flow *flow = flow_of(&jet);
  assert_true(flow->x_min == -1 && flow->data_min == 12);
  assert_near(point_of(flow, -1, 0).u.value, 1, 1e-3);
  assert_near(point_of(flow, -1, 0.5).u.value, 0.5, 0.25);
  assert_near(momentum_thickness(flow, -1), 0.008, 0.001);
  const double growth = momentum_thickness(flow, 0) - momentum_thickness(flow, -1);
  assert_near(momentum_thickness(flow, 1), 0.008 + 2 * growth, 0.05 * growth + 0.001);
  assert_below(mass_misfit(flow, 2), 0.03);
  owns_flow_destroy(flow);
  jet.spec.nozzle_thickness = 1;
  owns_error error;
  assert_int_equal(owns_flow_create(&jet.spec, &jet.gas, &flow, &error), OWNS_BAD_INPUT);
  assert_non_null(strstr(error.message, "nozzle_thickness"));
}

static void a_layer_thins_as_it_grew(void **state) {
  (void)state;
  owns_flow_spec spec = model_spec(OWNS_FLOW_JET, 0.3);
  spec.thickness = 0.02;
  measure_model(spec, (span){4, 1, 2.5}, (span){400, 0, 2});
  jet.spec.to_nozzle = true;
  owns_flow *flow = flow_of(&jet);
  assert_near(momentum_thickness(flow, 0), 0.02, 0.002);
  owns_flow_destroy(flow);
}

static void only_jets_are_continued(void **state) {
  (void)state;
  measure_model(model_spec(OWNS_FLOW_MIXING_LAYER, 0.5), (span){3, 4, 6}, (span){100, -3, 3});
  assert_true(owns_flow_extent(&jet.spec).x_max == 6);
  for (int round = 0; round < 2; round++) {
    measure_similar_jet(&jet, round, (span){3, 10, 14}, (span){101, -10, 10});
    for (size_t i = 0; i < jet.points; i++) {
      jet.u[i] = 1 - jet.u[i];
    }
    assert_true(owns_flow_extent(&jet.spec).x_max == 14);
  }
}

/* Whatever passes for a jet, however coarse, cut or noisy, goes on as a flow. */
static void any_jet_stays_finite(void **state) {
  (void)state;
  uint64_t seed = 3;
  for (int trial = 0; trial < 80; trial++) {
    const double start = random_between(&seed, 6, 30), top = random_between(&seed, 0.5, 12);
    const double noise = trial % 3 ? 0 : 0.02, coflow = random_between(&seed, -0.02, 0.3);
    const size_t stations = 2 + (size_t)trial % 4, points = (size_t)random_between(&seed, 9, 60);
    measure_similar_jet(&jet, trial % 2,
                        (span){stations, start, start + random_between(&seed, 0.01, 9)},
                        (span){points, trial % 4 == 1 ? 0.02 : -top, top});
    const double heat = random_between(&seed, -0.5, 2);
    for (size_t i = 0; i < jet.points; i++) {
      jet.u[i] = jet.u[trial % 7 ? i : i % points] + (trial % 7 || i < points) * coflow;
      jet.u[i] += random_between(&seed, -noise, noise);
      jet.T[i] = 1 + heat * jet.u[i];
    }
    jet.data.T = trial % 5 < 2 ? jet.T : NULL;
    jet.data.rho = trial % 5 == 1 || trial % 5 == 2 ? jet.T : NULL;
    jet.spec.mach = 0.8;
    jet.spec.eddy_viscosity = OWNS_EDDY_SHEAR_STRESS;
    jet.spec.to_nozzle = owns_flow_is_jet_at(&jet.spec, 0);
    owns_flow *flow = flow_of(&jet);
    for (int k = 0; k < 40; k++) {
      const double x = fmax(flow->x_min, fmin(0.2 * (pow(1.3, k) - 1), flow->x_max));
      for (int i = 0; i < 12; i++) {
        const owns_mean_point point = point_of(flow, x, 0.03 * (1 + x) * i * i / 8);
        assert_near(point.u.value, 0.5, 1);
        assert_near(point.v.value, 0, 1);
        assert_true(point.T.value > 0 && point.rho.value > 0 && point.eddy.value >= 0);
        assert_true(isfinite(point.u.dx + point.u.dyy + point.v.dx + point.eddy.dy));
      }
    }
    owns_flow_destroy(flow);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_self_similar_jet_goes_on_as_it_is),
      cmocka_unit_test(the_model_jet_is_foreseen),
      cmocka_unit_test(the_data_is_joined_in_value_and_slope),
      cmocka_unit_test(a_core_ends_and_keeps_its_mass_momentum_and_heat),
      cmocka_unit_test(in_a_coflow_a_jet_ends_as_a_wake_does),
      cmocka_unit_test(a_plane_jet_keeps_the_stream_on_each_side),
      cmocka_unit_test(noise_is_not_carried_on),
      cmocka_unit_test(far_from_the_axis_the_air_is_still),
      cmocka_unit_test(the_nozzle_is_found_again),
      cmocka_unit_test(a_layer_thins_as_it_grew),
      cmocka_unit_test(only_jets_are_continued),
      cmocka_unit_test(any_jet_stays_finite),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
