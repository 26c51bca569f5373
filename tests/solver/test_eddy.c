/* Derived eddy viscosities. */
#include "support/measured.h"

static measured jet;

static double nu_at(const owns_flow *flow, double x, double y) {
  double nu = NAN;
  assert_int_equal(owns_flow_sample_eddy(flow, x, 1, &y, &nu, NULL), OWNS_OK);
  return nu;
}

static owns_flow *derived(owns_eddy_model model) {
  jet.spec.eddy_viscosity = model;
  return flow_of(&jet);
}

/* Out to the half-width, at and between the stations from x = 10 to 20. */
static void assert_exact(const owns_flow *flow, bool round, double share) {
  for (int k = 0; k <= 14; k++) {
    const double x = 10 + k / 1.4, exact = similar_jet(round, x, 0).nu;
    for (int i = 0; i <= 10; i++) {
      assert_near(nu_at(flow, x, 0.1 * i * SIMILAR_SPREAD * x), exact, share * exact);
    }
  }
}

/* The stress has either sign, and on both sides of an axis is Cartesian. */
static void the_stress_of_an_exact_jet_gives_its_viscosity(void **state) {
  (void)state;
  for (int kind = 0; kind < 4; kind++) {
    measure_similar_jet(&jet, kind > 0, (span){3, 10, 20}, (span){600, kind < 2 ? -20 : 0.02, 24});
    for (size_t i = 0; kind == 3 && i < jet.points; i++) {
      jet.uv[i] = -jet.uv[i];
    }
    owns_flow *flow = derived(OWNS_EDDY_SHEAR_STRESS);
    assert_exact(flow, kind > 0, 0.02);
    assert_near(nu_at(flow, 15, 30), 0, 1e-9);
    const double later = similar_jet(kind > 0, 80, 0).nu;
    assert_near(nu_at(flow, 80, 3), later, 0.02 * later);
    owns_flow_destroy(flow);
  }
}

/* Scatter of 1% in u and a third of its peak in the stress, on data that stops at the half-width.
 */
static void noisy_short_data_gives_a_smooth_viscosity(void **state) {
  (void)state;
  measure_similar_jet(&jet, true, (span){101, 10, 20}, (span){100, 0, 2});
  uint64_t seed = 2;
  for (size_t i = 0; i < jet.points; i++) {
    const double x = jet.x[i / 100];
    jet.u[i] += random_between(&seed, -0.01, 0.01) * similar_jet(true, x, 0).u;
    jet.uv[i] += random_between(&seed, -0.33, 0.33) * similar_jet(true, x, 0.07 * x).uv;
  }
  jet.spec.smoothing = 0.003;
  owns_flow *flow = derived(OWNS_EDDY_SHEAR_STRESS);
  assert_exact(flow, true, 0.1);
  const double exact = similar_jet(true, 10, 0).nu;
  for (int i = 0; i < 3000; i++) {
    const double x = random_between(&seed, 10, 20), half_width = SIMILAR_SPREAD * x;
    const double y = random_between(&seed, 0, 8);
    const owns_mean_value eddy = point_of(flow, x, y).eddy;
    assert_true(eddy.value >= 0);
    assert_below(fabs(eddy.dy) * half_width, 1.5 * exact);
    /* Beyond the data the edge moves with the tail that u is given. */
    assert_below(fabs(eddy.dx) * half_width, (y < 1.8 ? 0.5 : 2) * exact);
  }
  owns_flow_destroy(flow);
}

static void k_gives_a_viscosity_with_either_rate(void **state) {
  (void)state;
  for (int by_omega = 0; by_omega < 2; by_omega++) {
    measure_similar_jet(&jet, true, (span){5, 10, 20}, (span){200, 0, 8});
    for (size_t i = 0; i < jet.points; i++) {
      const double k = 0.1 * jet.u[i] * jet.u[i], nu = similar_jet(true, 10, 0).nu;
      jet.k[i] = k;
      jet.rate[i] = by_omega ? k / nu : 0.09 * k * k / nu;
    }
    jet.rate[599] = 0;
    jet.rate[598] = 1e-30;
    jet.turbulence.k = jet.k;
    *(by_omega ? &jet.turbulence.omega : &jet.turbulence.epsilon) = jet.rate;
    owns_flow *flow = derived(by_omega ? OWNS_EDDY_K_OMEGA : OWNS_EDDY_K_EPSILON);
    assert_exact(flow, true, 1e-3);
    assert_below(nu_at(flow, 15, jet.y[598]), 0.1);
    owns_flow_destroy(flow);
  }
}

/* The balance of momentum ties the spreading that is measured in round jets, 0.094, to U r_half /
 * nu = 35, and a plane jet's 0.1 to 31. Only the first went into the model. */
static void the_mixing_length_suits_developed_jets(void **state) {
  (void)state;
  for (int round = 0; round < 2; round++) {
    const double x = round ? 200 : 3000, half_width = SIMILAR_SPREAD * x;
    measure_similar_jet(&jet, round, (span){2, x, 1.1 * x}, (span){801, -x, x});
    const double centre = similar_jet(round, x, 0).u, scale = centre * half_width;
    for (size_t i = 0; i < jet.points; i++) {
      jet.u[i] = centre * exp2(-pow(jet.y[i] / half_width, 2));
    }
    owns_flow *flow = derived(OWNS_EDDY_MIXING_LENGTH);
    assert_near(scale / nu_at(flow, x, 0.7 * half_width), round ? 35 : 31, round ? 2 : 5);
    assert_near(nu_at(flow, x, 0) / nu_at(flow, x, 0.7 * half_width), 1, 0.15);
    owns_flow_destroy(flow);
  }
}

static void a_mixing_layer_has_a_peak_stress_near_a_hundredth(void **state) {
  (void)state;
  owns_flow_spec spec = model_spec(OWNS_FLOW_MIXING_LAYER, 0.01);
  spec.eddy_viscosity = OWNS_EDDY_MIXING_LENGTH;
  owns_flow *flow = model_flow(spec);
  assert_near(nu_at(flow, 5, 0) * point_of(flow, 5, 0).u.dy / (0.5 * 0.5), 0.01, 0.0005);
  owns_flow_destroy(flow);
}

static void built_in_flows_agree_with_their_tables(void **state) {
  (void)state;
  for (int round = 0; round < 2; round++) {
    owns_flow_spec spec = model_spec(round ? OWNS_FLOW_JET : OWNS_FLOW_MIXING_LAYER, 0.9);
    spec.eddy_viscosity = OWNS_EDDY_MIXING_LENGTH;
    spec.eddy_scale = 0.3;
    owns_flow *model = model_flow(spec);
    assert_derivatives(model, (owns_window){1, 15, 0.01, 2});
    measure_flow(&jet, model, (span){8, 1, 15}, (span){800, round ? 0 : -6, 6});
    jet.spec.eddy_scale = 0.3;
    owns_flow *flow = derived(OWNS_EDDY_MIXING_LENGTH);
    for (int k = 1; k <= 15; k++) {
      for (int i = 0; i < 40; i++) {
        assert_near(nu_at(flow, k, 0.05 * i), nu_at(model, k, 0.05 * i),
                    0.15 * nu_at(model, k, round ? 0.5 : 0));
      }
    }
    owns_flow_destroy(flow);
    owns_flow_destroy(model);
  }
}

static void it_has_no_corner_at_a_lone_profile(void **state) {
  (void)state;
  owns_flow *model = model_flow(model_spec(OWNS_FLOW_JET, 1e-3));
  measure_flow(&jet, model, (span){4, 2, 14}, (span){300, 0, 6});
  owns_flow *flow = derived(OWNS_EDDY_MIXING_LENGTH);
  for (int i = 0; i < 40; i++) {
    assert_near(point_of(flow, 6 - 1e-9, 0.05 * i).eddy.dx,
                point_of(flow, 6 + 1e-9, 0.05 * i).eddy.dx, 1e-7);
  }
  owns_flow_destroy(flow);
  owns_flow_destroy(model);
}

static void assert_refused(owns_eddy_model model, const char *words) {
  jet.spec.eddy_viscosity = model;
  owns_flow *flow = NULL;
  owns_error error = {""};
  assert_int_equal(owns_flow_create(&jet.spec, &jet.gas, &flow, &error), OWNS_BAD_INPUT);
  assert_non_null(strstr(error.message, words));
}

static void only_what_is_asked_for_and_can_be_had_is_given(void **state) {
  (void)state;
  measure_similar_jet(&jet, true, (span){3, 10, 20}, (span){50, 0, 8});
  owns_flow *flow = derived(OWNS_EDDY_GIVEN);
  assert_false(owns_flow_has_eddy(flow));
  owns_flow_destroy(flow);
  assert_refused(OWNS_EDDY_K_OMEGA, "needs k and omega");
  jet.turbulence = (owns_flow_turbulence){.k = jet.u};
  assert_refused(OWNS_EDDY_K_EPSILON, "needs epsilon");
  assert_refused(OWNS_EDDY_SHEAR_STRESS, "needs the shear stress");
  jet.spec.geometry = OWNS_GEOMETRY_WALL;
  assert_refused(OWNS_EDDY_MIXING_LENGTH, "wall");
  jet.spec.type = OWNS_FLOW_JET;
  assert_refused(OWNS_EDDY_SHEAR_STRESS, "mixing-length");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_stress_of_an_exact_jet_gives_its_viscosity),
      cmocka_unit_test(noisy_short_data_gives_a_smooth_viscosity),
      cmocka_unit_test(k_gives_a_viscosity_with_either_rate),
      cmocka_unit_test(the_mixing_length_suits_developed_jets),
      cmocka_unit_test(a_mixing_layer_has_a_peak_stress_near_a_hundredth),
      cmocka_unit_test(built_in_flows_agree_with_their_tables),
      cmocka_unit_test(it_has_no_corner_at_a_lone_profile),
      cmocka_unit_test(only_what_is_asked_for_and_can_be_had_is_given),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
