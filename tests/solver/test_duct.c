/* The sound trapped in a thin-edged jet, against that in a pipe whose wall holds no pressure. */
#include "support/planned.h"

#include "march/duct.h"

static const double radius = 0.5, furthest = 80;
/* The zeros of J0 and J1. */
static const double bessel_zero[2][3] = {{2.40483, 5.52008, 8.65373}, {3.83171, 7.01559, 10.17347}};

static owns_duct duct_of(owns_problem problem) {
  planned made;
  owns_march march;
  owns_duct duct;
  plan_or_fail(&problem, &made);
  first_march(&made, 300, &march);
  owns_system_freeze(march.system, problem.x.start, OWNS_PARALLEL);
  owns_duct_find(march.system, furthest, &duct);
  release_plan(&made);
  return duct;
}

/* So that no inlet mode is sought. */
static owns_problem pushed(owns_problem problem) {
  static const owns_forcing force = {
      .equation = OWNS_V, .amplitude = 1, .x = 0.6, .y = 0.5, .width = 0.5};
  return forced(problem, &force);
}

static owns_problem top_hat(double mach, double strouhal, int m) {
  owns_problem problem = pushed(jet_problem(mach, strouhal, 1));
  problem.flow.thickness = 0.001;
  problem.flow.spreading_rate = 0;
  problem.wave.m = m;
  return problem;
}

/* A root of M^2 (omega - alpha)^2 = alpha^2 + (zero / radius)^2. That with `sign` 1 goes
 * downstream, or dies away downstream. */
static owns_complex pipe_mode(const owns_problem *jet, int n, int sign) {
  const double mach = jet->flow.mach, k = mach * jet->wave.omega, b2 = 1 - mach * mach;
  const double across = bessel_zero[jet->wave.m][n] / radius;
  return (-k * mach + sign * csqrt(k * k - b2 * across * across)) / b2;
}

/* The relative distance from alpha to the nearest sample that goes that way. */
static double distance_to(const owns_duct *duct, owns_complex alpha, bool downstream) {
  double nearest = INFINITY;
  for (int k = 0; k < duct->count; k++) {
    nearest = duct->downstream[k] == downstream ? fmin(nearest, cabs(duct->alpha[k] / alpha - 1))
                                                : nearest;
  }
  return nearest;
}

static void expect_mode(const owns_duct *duct, owns_complex alpha, bool downstream) {
  assert_below(distance_to(duct, alpha, downstream), 0.05);
  assert_below(0.1, distance_to(duct, alpha, !downstream));
}

static void a_subsonic_core_carries_its_sound_upstream(void **state) {
  (void)state;
  for (int m = 0; m < 2; m++) {
    const owns_problem jet = top_hat(0.9, 0.9, m);
    const owns_duct duct = duct_of(jet);
    expect_mode(&duct, pipe_mode(&jet, 0, -1), false);
  }
}

static void a_supersonic_core_sweeps_it_downstream(void **state) {
  (void)state;
  for (int m = 0; m < 2; m++) {
    const owns_problem jet = top_hat(1.2, 0.1, m);
    const owns_duct duct = duct_of(jet);
    for (int n = 0; n < 3; n++) {
      expect_mode(&duct, pipe_mode(&jet, n, 1), true);
    }
  }
}

/* Just past its cut-on, a mode is a pair with crests that go upstream and energy that goes either
 * way; just short of it, a pair that die away in either direction. */
static void a_mode_turns_round_at_its_cut_on(void **state) {
  (void)state;
  for (int k = 0; k < 2; k++) {
    const owns_problem jet = top_hat(0.95, k ? 0.27 : 0.22, 0);
    const owns_duct duct = duct_of(jet);
    assert_int_equal(cimag(pipe_mode(&jet, 0, 1)) == 0, k);
    expect_mode(&duct, pipe_mode(&jet, 0, 1), true);
    expect_mode(&duct, pipe_mode(&jet, 0, -1), false);
  }
}

static void a_subsonic_boundary_layer_traps_nothing(void **state) {
  (void)state;
  assert_int_equal(duct_of(plate_problem(0.8, 500, 0.04, 900)).count, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_subsonic_core_carries_its_sound_upstream),
                                     cmocka_unit_test(a_supersonic_core_sweeps_it_downstream),
                                     cmocka_unit_test(a_mode_turns_round_at_its_cut_on),
                                     cmocka_unit_test(a_subsonic_boundary_layer_traps_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
