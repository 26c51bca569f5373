/* Seeded problems and their images, which must have the same answer. The planner sees each image as
 * a new problem, so these catch any rule of its that holds for one sign or one unit alone. */
#include "support/problems.h"
#include "support/tables.h"

enum { DRAWS = 3 };

static table flow;

/* How the image's answer maps back. */
typedef struct {
  double unit; /* its lengths over the original's */
  bool conjugate;
} mapping;

static double either_sign(uint64_t *seed) { return random_between(seed, 0, 1) < 0.5 ? -1 : 1; }

static void expect_image(owns_result *result, const owns_problem *problem, mapping back) {
  owns_result *image = solve_or_fail(problem);
  assert_true(result->tolerance_met && image->tolerance_met);
  assert_string_equal(image->inlet->kind, result->inlet->kind);
  const owns_complex alpha = back.unit * image->inlet->alpha;
  assert_near(back.conjugate ? -conj(alpha) : alpha, result->inlet->alpha,
              1e-3 * cabs(result->inlet->alpha));
  for (size_t n = 0; n < image->stations; n++) {
    image->x[n] /= back.unit;
    image->probes[n] = back.conjugate ? conj(image->probes[n]) : image->probes[n];
  }
  const double allowed = result->error_estimate + image->error_estimate;
  assert_below(probe_distance(image, result), allowed);
  assert_near(largest_u(image) / largest_u(result), 1, allowed);
  owns_result_destroy(image);
  owns_result_destroy(result);
}

static owns_problem random_wing(uint64_t *seed, double omega) {
  const double sweep = either_sign(seed) * random_between(seed, 0.6, 2);
  const double reynolds = random_between(seed, 250, 500);
  tabulate_wing(random_between(seed, 0.2, 0.6), sweep, reynolds, 1.8 * reynolds, &flow);
  owns_problem problem = table_problem(&flow, OWNS_GEOMETRY_WALL, 0.1, reynolds, omega);
  problem.wave.beta = either_sign(seed) * random_between(seed, 0.25, 0.5) / hypot(1, sweep);
  return problem;
}

static owns_problem random_mixing_layer(uint64_t *seed) {
  owns_problem problem = from_a_mode(OWNS_FLOW_MIXING_LAYER, random_between(seed, 0.2, 0.9), 1e4,
                                     random_between(seed, 2, 5));
  problem.flow.velocity_ratio = random_between(seed, 0.2, 0.6);
  problem.flow.spreading_rate = 0.008;
  problem.wave.beta = random_between(seed, 2, 4);
  problem.x.start = 0.5;
  problem.x.end = 4;
  return problem;
}

static void a_wing_has_a_mirror_image_in_z(void **state) {
  (void)state;
  for (uint64_t draw = 0, seed = 1; draw < DRAWS; draw++) {
    owns_problem problem = random_wing(&seed, random_between(&seed, 0, 0.01));
    owns_result *result = solve_or_fail(&problem);
    problem.wave.beta *= -1;
    for (int at = 0; at < TABLE_SIZE; at++) {
      flow.w[at] *= -1;
    }
    expect_image(result, &problem, (mapping){1, false});
  }
}

static void a_swirling_jet_has_a_mirror_image(void **state) {
  (void)state;
  for (uint64_t draw = 0, seed = 2; draw < DRAWS; draw++) {
    owns_problem problem = jet_problem(0.6, random_between(&seed, 0.05, 0.4), 3);
    problem.flow.swirl = random_between(&seed, -0.3, 0.3);
    problem.wave.m = (int)random_between(&seed, 1, 4);
    owns_result *result = solve_or_fail(&problem);
    problem.flow.swirl *= -1;
    problem.wave.m *= -1;
    expect_image(result, &problem, (mapping){1, false});
  }
}

/* The fast stream goes from above to below, and may be supersonic. */
static void a_mixing_layer_has_a_mirror_image_in_y(void **state) {
  (void)state;
  for (uint64_t draw = 0, seed = 3; draw < DRAWS; draw++) {
    const double slow = random_between(&seed, 0.2, 0.6);
    tabulate_mixing_layer(slow, random_between(&seed, 0.7, 1.5), 60, &flow);
    const owns_problem problem = table_problem(&flow, OWNS_GEOMETRY_FREE, 0.3 + 0.6 * (double)draw,
                                               500, random_between(&seed, 0.1, 0.25));
    owns_result *result = solve_or_fail(&problem);
    flip_table(&flow);
    expect_image(result, &problem, (mapping){1, false});
  }
}

static void a_steady_wave_is_conjugate_to_that_of_the_other_beta(void **state) {
  (void)state;
  for (uint64_t draw = 0, seed = 4; draw < DRAWS; draw++) {
    owns_problem problem = random_wing(&seed, 0);
    owns_result *result = solve_or_fail(&problem);
    problem.wave.beta *= -1;
    expect_image(result, &problem, (mapping){1, true});
  }
}

/* A uniform w only shifts the frequency. Past zero, the wave is the conjugate of the unswept one.
 */
static void an_observer_who_moves_along_z_sees_the_same_wave(void **state) {
  (void)state;
  for (uint64_t draw = 0, seed = 5; draw < 2UL * DRAWS; draw++) {
    owns_problem problem = random_mixing_layer(&seed);
    owns_result *result = solve_or_fail(&problem);
    const bool conjugate = draw % 2;
    const double seen = conjugate ? -problem.wave.omega : problem.wave.omega;
    problem.wave.omega = draw < 2 ? 0 : random_between(&seed, 0, 5);
    problem.flow.spanwise_velocity = (problem.wave.omega - seen) / problem.wave.beta;
    expect_image(result, &problem, (mapping){1, conjugate});
  }
}

static void the_unit_of_length_does_not_matter(void **state) {
  (void)state;
  for (uint64_t draw = 0, seed = 6; draw < 2UL * DRAWS; draw++) {
    owns_problem problem = draw % 3 == 0 ? random_wing(&seed, random_between(&seed, 0, 0.01))
                           : draw % 3 == 1
                               ? random_mixing_layer(&seed)
                               : plate_problem(random_between(&seed, 0.1, 3), 600, 0.03, 1200);
    owns_result *result = solve_or_fail(&problem);
    const double unit = pow(10, random_between(&seed, -6, 4));
    rescale_table(unit, &flow);
    problem.flow.reynolds /= unit;
    problem.flow.thickness *= unit;
    problem.wave.omega /= unit;
    problem.wave.beta /= unit;
    problem.x.start *= unit;
    problem.x.end *= unit;
    expect_image(result, &problem, (mapping){unit, false});
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_wing_has_a_mirror_image_in_z),
      cmocka_unit_test(a_swirling_jet_has_a_mirror_image),
      cmocka_unit_test(a_mixing_layer_has_a_mirror_image_in_y),
      cmocka_unit_test(a_steady_wave_is_conjugate_to_that_of_the_other_beta),
      cmocka_unit_test(an_observer_who_moves_along_z_sees_the_same_wave),
      cmocka_unit_test(the_unit_of_length_does_not_matter)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
