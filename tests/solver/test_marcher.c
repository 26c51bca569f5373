/* The one step: a replayed schedule, its adjoint, walks in lockstep, and sources on a boundary. */
#include "support/planned.h"

#include "march/marcher.h"

static double distance(size_t size, const owns_complex *a, const owns_complex *b) {
  return sqrt(fabs(creal(inner_product(size, a, a) + inner_product(size, b, b) -
                         2 * inner_product(size, a, b))) /
              creal(inner_product(size, b, b)));
}

static void walk_to_the_end(const owns_march *march, owns_method method, owns_walk *walk) {
  assert_ok(march->context, owns_walk_start(owns_method_find(method), march, walk));
  while (!walk->arrived) {
    assert_ok(march->context, walk->advance(walk));
  }
}

/* q at the end of a schedule, from the wave q exp(i alpha x) at its start. */
static const owns_complex *replay(const owns_march *march, const owns_schedule *schedule,
                                  const owns_complex *q) {
  owns_marcher marcher;
  owns_rule rule = {0};
  assert_ok(march->context, owns_marcher_create(march->system, &marcher));
  owns_marcher_start(&marcher, q, march->inlet_alpha);
  for (const owns_step *step = schedule->step; step < schedule->step + schedule->count; step++) {
    assert_ok(march->context, owns_rule_make(march->context, step, &rule));
    owns_marcher_prepare(&marcher, step, march->source);
    assert_ok(march->context, owns_marcher_try(&marcher, step, &rule));
    owns_marcher_accept(&marcher);
  }
  return marcher.now.q;
}

/* The conjugate transpose of that. */
static const owns_complex *replay_back(const owns_march *march, const owns_schedule *schedule,
                                       const owns_complex *q) {
  owns_marcher marcher;
  owns_rule rule = {0};
  assert_ok(march->context, owns_marcher_create(march->system, &marcher));
  owns_marcher_start(&marcher, q, 0);
  for (int n = schedule->count - 1; n >= 0; n--) {
    assert_ok(march->context, owns_rule_make(march->context, &schedule->step[n], &rule));
    assert_ok(march->context, owns_marcher_step_back(&marcher, &schedule->step[n], &rule));
  }
  owns_add(march->system->size, conj(I * march->inlet_alpha), marcher.now.dq, marcher.now.q);
  return marcher.now.q;
}

/* The supersonic jet has bound waves, an opening and several legs. */
static void the_default_marchs_schedule_replays_as_a_linear_map(void **state) {
  (void)state;
  owns_problem problems[] = {jet_problem(1.3, 0.3, 3), paper_plate_problem()};
  for (int k = 0; k < 2; k++) {
    planned made;
    owns_march march;
    owns_walk walk;
    problems[k].numerics.mixed_precision = false;
    plan_or_fail(&problems[k], &made);
    first_march(&made, 0, &march);
    assert_int_equal(march.keeps_bound_waves, k == 0);
    walk_to_the_end(&march, OWNS_METHOD_R, &walk);
    const owns_schedule *schedule = &walk.schedule;
    const size_t size = march.system->size;
    assert_below(distance(size, replay(&march, schedule, march.inlet), walk.q), 1e-6);

    owns_complex *other = random_vector(&made.context, size, 1);
    const owns_complex *weight = random_vector(&made.context, size, 2);
    const owns_complex *back = replay_back(&march, schedule, weight);
    const owns_complex alone = inner_product(size, weight, replay(&march, schedule, other));
    assert_near(inner_product(size, back, other) / alone, 1, 1e-7);
    owns_add(size, 2 * I, march.inlet, other);
    assert_near(inner_product(size, weight, replay(&march, schedule, other)) /
                    (alone + 2 * I * inner_product(size, weight, walk.q)),
                1, 1e-7);
    release_plan(&made);
  }
}

static void walks_can_go_in_step(void **state) {
  (void)state;
  const owns_method methods[] = {OWNS_METHOD_R, OWNS_METHOD_PSE, OWNS_METHOD_LST};
  enum { WALKS = sizeof methods / sizeof *methods };
  const owns_problem problem = plate_problem(0.3, 500, 0.04, 900);
  planned made;
  owns_march march[WALKS];
  owns_walk together[WALKS], alone;
  plan_or_fail(&problem, &made);
  for (int k = 0; k < WALKS; k++) {
    first_march(&made, 0, &march[k]);
    assert_ok(&made.context,
              owns_walk_start(owns_method_find(methods[k]), &march[k], &together[k]));
  }
  for (int turn = 0; turn < 1000 * WALKS; turn++) {
    owns_walk *walk = &together[turn % WALKS];
    assert_ok(&made.context, walk->arrived ? OWNS_OK : walk->advance(walk));
  }
  for (int k = 0; k < WALKS; k++) {
    walk_to_the_end(&march[k], methods[k], &alone);
    assert_true(together[k].arrived);
    assert_below(distance(march[k].system->size, together[k].q, alone.q), 1e-6);
  }
  release_plan(&made);
}

static const owns_forcing strip = {.equation = OWNS_RHO, .amplitude = 1, .x = 560, .width = 12};

/* Blowing through the wall. */
static bool blow(const void *user, const owns_system *system, double x, owns_complex weight,
                 owns_complex *f) {
  (void)user;
  owns_source_put(system, 0, OWNS_V, weight * exp(-pow((x - strip.x) / strip.width, 2)), f);
  return true;
}

/* The same mass, put into the fluid within some depth of the wall. */
static bool add_mass(const void *user, const owns_system *system, double x, owns_complex weight,
                     owns_complex *f) {
  const double depth = *(const double *)user, along = exp(-pow((x - strip.x) / strip.width, 2));
  for (int i = 0; i < system->section.grid.points; i++) {
    const double across = exp(-pow(system->section.grid.y[i] / depth, 2)) * 2 / sqrt(OWNS_PI);
    owns_source_put(system, i, OWNS_RHO, weight * along * across / depth, f);
  }
  return true;
}

/* The difference is of first order in the depth, which is extrapolated to zero. */
static void a_source_on_the_walls_row_blows_as_a_source_of_mass_does(void **state) {
  (void)state;
  owns_problem problem = plate_problem(0.05, 500, 0.04, 900);
  problem.inlet.type = OWNS_INLET_ZERO;
  problem.forcing_count = 1; /* to plan by */
  problem.forcing = &strip;
  planned made;
  owns_march march;
  owns_walk blown, massed[2];
  plan_or_fail(&problem, &made);
  first_march(&made, 300, &march);
  march.source.add = blow;
  walk_to_the_end(&march, OWNS_METHOD_R, &blown);
  const double depths[] = {0.025, 0.05};
  const size_t size = march.system->size;
  owns_complex *limit = owns_allocate(&made.context, size, sizeof *limit);
  for (int k = 0; k < 2; k++) {
    march.source = (owns_source){add_mass, &depths[k]};
    walk_to_the_end(&march, OWNS_METHOD_R, &massed[k]);
    owns_add(size, k ? -1 : 2, massed[k].q, limit);
  }
  assert_below(distance(size, blown.q, limit), 0.01);
  release_plan(&made);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_default_marchs_schedule_replays_as_a_linear_map),
      cmocka_unit_test(walks_can_go_in_step),
      cmocka_unit_test(a_source_on_the_walls_row_blows_as_a_source_of_mass_does)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
