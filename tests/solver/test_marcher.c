/* The one step: a replayed schedule, its adjoint, walks in lockstep, and sources on a boundary. */
#include "support/planned.h"

#include "march/shuttle.h"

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

static owns_complex *copy_of(owns_context *context, size_t length, const owns_complex *vector) {
  owns_complex *copy = owns_allocate(context, length, sizeof *copy);
  owns_copy(length, vector, copy);
  return copy;
}

/* <r, P (y, f)> = <P^H r, (y, f)> for a pass P over a random field, with a random source. */
static void check_adjoint(owns_shuttle *s, owns_way way) {
  owns_context *context = s->march->context;
  const size_t count = OWNS_NODES * s->march->system->size * (size_t)s->steps;
  const owns_complex *field = random_vector(context, s->length, 1);
  const owns_complex *weight = random_vector(context, s->length, 2);
  const owns_complex *nodes = random_vector(context, count, 3);
  owns_complex *passed = copy_of(context, s->length, field);
  owns_complex *back = copy_of(context, s->length, weight);
  owns_complex *back_nodes = owns_allocate(context, count, sizeof *back_nodes);
  assert_ok(context, owns_shuttle_pass(s, way, (owns_drive){.nodes = nodes}, passed));
  assert_ok(context, owns_shuttle_pass_back(s, way, back, back_nodes));
  assert_near((inner_product(s->length, back, field) + inner_product(count, back_nodes, nodes)) /
                  inner_product(s->length, weight, passed),
              1, 1e-7);
}

static void every_pass_over_a_schedule_has_its_adjoint(void **state) {
  (void)state;
  for (int k = 0; k < 4; k++) {
    owns_problem problem = k / 2 ? paper_plate_problem() : jet_problem(1.3, 0.3, 3);
    planned made;
    owns_march march;
    owns_walk walk;
    owns_shuttle shuttle;
    problem.numerics.mixed_precision = false;
    problem.method = k % 2 ? OWNS_METHOD_TWO_WAY : OWNS_METHOD_R;
    plan_or_fail(&problem, &made);
    first_march(&made, 0, &march);
    walk_to_the_end(&march, OWNS_METHOD_R, &walk);
    assert_ok(&made.context, owns_shuttle_create(&march, &walk.schedule, &shuttle));
    for (owns_way way = OWNS_DOWN; way <= (march.two_way ? OWNS_BACK : OWNS_DOWN); way++) {
      check_adjoint(&shuttle, way);
    }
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
      cmocka_unit_test(every_pass_over_a_schedule_has_its_adjoint),
      cmocka_unit_test(walks_can_go_in_step),
      cmocka_unit_test(a_source_on_the_walls_row_blows_as_a_source_of_mass_does)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
