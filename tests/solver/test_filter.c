/* Recursion parameters, the filter's partial fractions, and the step folded into them. */
#include "support/testing.h"

#include "march/step.h"

enum { SAMPLES = 120 };

/* Sound in still air with a little loss: alpha = +-sqrt(k^2 - ky^2), k = 1 + 0.05i. */
typedef struct {
  owns_complex kept[SAMPLES], removed[SAMPLES];
  owns_spectrum spectrum;
  owns_problem problem;
  owns_context context;
  owns_march march;
  owns_leg leg;
} acoustics;

static void start(acoustics *a, double dx) {
  for (int n = 0; n < SAMPLES; n++) {
    const double ky = n < 80 ? n / 60.0 : 1.33 * pow(1.12, n - 80);
    a->kept[n] = csqrt(CMPLX(1, 0.05) * CMPLX(1, 0.05) - ky * ky);
    a->removed[n] = -a->kept[n];
  }
  a->spectrum = (owns_spectrum){.kept_count = SAMPLES,
                                .removed_count = SAMPLES,
                                .kept = a->kept,
                                .removed = a->removed,
                                .strong_high = 1};
  owns_problem_init(&a->problem);
  owns_context_init(&a->context, NULL);
  a->leg = (owns_leg){.dx = dx, .steps = 100, .carrier = 0.5, .spectrum = &a->spectrum};
  a->march = (owns_march){
      .context = &a->context, .problem = &a->problem, .steps = 100, .filter_goal = 0.005};
}

/* What the batch of solves multiplies a mode by. */
static owns_complex step_factor(const owns_step_rule *rule, owns_complex alpha) {
  owns_complex sum = 0;
  for (int j = 0; j < rule->recursion.order; j++) {
    sum += rule->weight[j] * rule->gain[j] / (I * (alpha - rule->recursion.poles[j]));
  }
  return sum;
}

static void partial_fractions_equal_the_filter(void **state) {
  (void)state;
  uint64_t seed = 3;
  owns_context context;
  owns_context_init(&context, NULL);
  for (int order = 1; order <= OWNS_MAX_ORDER; order += 3) {
    owns_recursion recursion = {.order = order, .c = exp(random_between(&seed, -3, 3))};
    for (int j = 0; j < order; j++) {
      recursion.plus[j] = cexp(random_between(&seed, -3, 5) + I * (0.1 + 0.02 * j));
      recursion.minus[j] = -cexp(random_between(&seed, -3, 5) + I * (1.4 - 0.02 * j));
    }
    assert_ok(&context, owns_recursion_find_poles(&context, &recursion));
    const owns_complex alpha = cexp(random_between(&seed, -2, 4) + I * order);
    owns_complex sum = 1 / (1 + recursion.c);
    for (int j = 0; j < order; j++) {
      sum += owns_recursion_residue(&recursion, j) / (alpha - recursion.poles[j]);
    }
    assert_near(sum, owns_recursion_filter(&recursion, alpha), 1e-9);
  }
}

static void the_error_falls_exponentially_with_the_order(void **state) {
  (void)state;
  acoustics a;
  start(&a, 0.3);
  double before = INFINITY;
  for (int order = 8; order <= 32; order += 8) {
    owns_step_rule rule;
    a.problem.numerics.recursion.order = order;
    assert_ok(&a.context, owns_step_rule_create(&a.march, &a.leg, 0, &rule));
    double worst = 0;
    for (int n = 0; n < 100; n++) {
      worst = fmax(worst, cabs(owns_recursion_filter(&rule.recursion, a.kept[n]) - 1));
      worst = fmax(worst, cabs(owns_recursion_filter(&rule.recursion, a.removed[n])) / 100);
    }
    assert_below(worst, before / 8);
    before = worst;
  }
}

static void every_turn_is_the_pade_step_times_the_filter(void **state) {
  (void)state;
  for (int forced = 0; forced < 2; forced++) {
    acoustics a;
    start(&a, 0.3);
    a.problem.forcing_count = (size_t)forced;
    owns_step_rule rule;
    assert_ok(&a.context, owns_step_rule_create(&a.march, &a.leg, 0, &rule));
    for (int n = 0; n < 60; n++) {
      assert_ok(&a.context, owns_step_rule_turn(&a.march, n, &rule));
      const owns_complex alpha = n % 2 ? a.kept[n] : a.removed[2 * n];
      assert_near(step_factor(&rule, alpha),
                  owns_step_gain(&rule, alpha) * owns_recursion_filter(&rule.recursion, alpha),
                  1e-9);
    }
    assert_near(owns_step_gain(&rule, 1), cexp(0.3 * I), pow(0.15, 6) / 7000);
  }
}

/* After a thousand steps a kept mode is no further off than after a few. */
static void turning_keeps_errors_from_compounding(void **state) {
  (void)state;
  acoustics a;
  start(&a, 0.3);
  owns_step_rule rule;
  assert_ok(&a.context, owns_step_rule_create(&a.march, &a.leg, 0, &rule));
  const owns_complex alpha = 0.93;
  const double once = cabs(owns_recursion_filter(&rule.recursion, alpha) - 1);
  owns_complex product = 1;
  for (int n = 0; n < 1000; n++) {
    assert_ok(&a.context, owns_step_rule_turn(&a.march, n, &rule));
    product *= owns_recursion_filter(&rule.recursion, alpha);
    assert_near(product, 1, 3 * once);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(partial_fractions_equal_the_filter),
                                     cmocka_unit_test(the_error_falls_exponentially_with_the_order),
                                     cmocka_unit_test(every_turn_is_the_pade_step_times_the_filter),
                                     cmocka_unit_test(turning_keeps_errors_from_compounding)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
