/* GMRES on maps whose fixed points are known. */
#include "support/planned.h"

#include "march/krylov.h"

enum { LENGTH = 24, PERIOD = 3 };

static const double weight[PERIOD] = {1, 9, 0.25};

/* y -> K y + b, where K has `diagonal`, and `coupling` just above it. */
typedef struct {
  owns_complex diagonal[LENGTH], coupling;
  const owns_complex *b;
  owns_context context;
  owns_krylov krylov;
} fixed_point;

static owns_status apply(void *user, owns_complex *y) {
  const fixed_point *map = user;
  for (int k = 0; k < LENGTH; k++) {
    y[k] = map->diagonal[k] * y[k] + (k + 1 < LENGTH ? map->coupling * y[k + 1] : 0);
  }
  return OWNS_OK;
}

/* From the guess y = 0. The diagonal repeats these values. */
static void start(fixed_point *map, int count, const owns_complex *values, owns_complex coupling) {
  owns_context_init(&map->context, NULL);
  for (int k = 0; k < LENGTH; k++) {
    map->diagonal[k] = values[k % count];
  }
  map->coupling = coupling;
  map->b = random_vector(&map->context, LENGTH, 1);
  map->krylov = (owns_krylov){&map->context, LENGTH, PERIOD, weight, apply, .user = map};
  owns_krylov_start(&map->krylov, random_vector(&map->context, LENGTH, 1));
}

static void extend(fixed_point *map, owns_complex *answer) {
  assert_ok(&map->context, owns_krylov_extend(&map->krylov));
  owns_copy(LENGTH, map->b, answer);
  owns_krylov_improve(&map->krylov, answer);
}

static double norm_of(const owns_complex *y) {
  double sum = 0;
  for (int k = 0; k < LENGTH; k++) {
    sum += weight[k % PERIOD] * owns_abs2(y[k]);
  }
  return sqrt(sum);
}

/* Plain iteration would diverge. */
static void is_exact_after_as_many_products_as_eigenvalues(void **state) {
  (void)state;
  const owns_complex values[] = {3, 0.9 * I, -2 + I, 0.5};
  fixed_point map;
  owns_complex answer[LENGTH];
  start(&map, 4, values, 0);
  for (int n = 0; n < 4; n++) {
    assert_below(0.01, map.krylov.residual);
    extend(&map, answer);
  }
  assert_below(map.krylov.residual, 1e-12);
  for (int k = 0; k < LENGTH; k++) {
    assert_near(answer[k], map.b[k] / (1 - map.diagonal[k]), 1e-11);
  }
  owns_context_release(&map.context);
}

/* The answer is K y + b, so back-substitution in K finds the y whose residual was reported. */
static void reports_the_weighted_residual_of_its_answer(void **state) {
  (void)state;
  const owns_complex values[] = {1.5, 0.9 * I, -1 + I, 0.6, -0.7};
  fixed_point map;
  start(&map, 5, values, 0.3 - 0.2 * I);
  for (int n = 0; n < 12; n++) {
    const double before = map.krylov.residual;
    owns_complex answer[LENGTH], y = 0;
    extend(&map, answer);
    for (int k = LENGTH - 1; k >= 0; k--) {
      y = (answer[k] - map.b[k] - map.coupling * y) / map.diagonal[k];
      answer[k] -= y;
    }
    assert_near(norm_of(answer) / norm_of(map.b), map.krylov.residual, 1e-10);
    assert_near(map.krylov.contraction, map.krylov.residual / before, 1e-12);
    assert_below(map.krylov.contraction, 1);
  }
  assert_below(map.krylov.residual, 0.01);
  owns_context_release(&map.context);
}

static void a_guess_that_is_exact_stays_so(void **state) {
  (void)state;
  fixed_point map;
  owns_complex residual[LENGTH] = {0}, answer[LENGTH];
  start(&map, 1, &(owns_complex){0.5}, 0);
  owns_krylov_start(&map.krylov, residual);
  extend(&map, answer);
  for (int k = 0; k < LENGTH; k++) {
    assert_near(answer[k], map.b[k], 1e-15);
  }
  owns_context_release(&map.context);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(is_exact_after_as_many_products_as_eigenvalues),
      cmocka_unit_test(reports_the_weighted_residual_of_its_answer),
      cmocka_unit_test(a_guess_that_is_exact_stays_so)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
