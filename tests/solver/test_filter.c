/* Recursion parameters, the filter's partial fractions, and the step folded into them. */
#include "support/testing.h"

#include "march/sorting.h"

enum { SAMPLES = 120 };

/* Sound in still air with a little loss: alpha = +-sqrt(k^2 - ky^2), k = 1 + 0.05i. */
typedef struct {
  owns_spectrum spectrum;
  owns_context context;
  owns_step step;
  owns_leg leg;
  owns_rule rule;
} acoustics;

static void start(acoustics *a, int order, bool forced) {
  *a = (acoustics){.spectrum.strong_high = 1, .leg = {.dx = 0.3, .steps = 100, .carrier = 0.5}};
  for (int n = 0; n < SAMPLES; n++) {
    const double ky = n < 80 ? n / 60.0 : 1.33 * pow(1.12, n - 80);
    const owns_complex alpha = csqrt(CMPLX(1, 0.05) * CMPLX(1, 0.05) - ky * ky);
    owns_spectrum_add(&a->spectrum, alpha, true, 1);
    owns_spectrum_add(&a->spectrum, -alpha, false, 1);
  }
  owns_context_init(&a->context, NULL);
  const owns_march march = {.context = &a->context,
                            .numerics.recursion = {.order = order, .c = NAN},
                            .route = {.count = 1, .leg = {a->leg}},
                            .forced = forced};
  a->step = (owns_step){.leg = &a->leg, .dx = a->leg.dx, .spectrum = &a->spectrum};
  assert_ok(&a->context, owns_step_filter(&march, &a->step, 0, 0.005));
}

static const owns_recursion *turned(acoustics *a, int turn) {
  a->step.turn = turn;
  assert_ok(&a->context, owns_rule_make(&a->context, &a->step, &a->rule));
  return &a->rule.turned;
}

/* What the batch of solves multiplies a mode by. */
static owns_complex step_factor(const owns_rule *rule, owns_complex alpha) {
  owns_complex sum = 0;
  for (int j = 0; j < rule->turned.order; j++) {
    sum += rule->weight[j] * rule->gain[j] / (I * (alpha - rule->turned.poles[j]));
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
    owns_complex sum = 1 / (1 + recursion.c), residue[OWNS_MAX_ORDER];
    owns_recursion_residues(&recursion, residue);
    for (int j = 0; j < order; j++) {
      sum += residue[j] / (alpha - recursion.poles[j]);
    }
    assert_near(sum, owns_recursion_filter(&recursion, alpha), 1e-9);
  }
}

static void the_error_falls_exponentially_with_the_order(void **state) {
  (void)state;
  double before = INFINITY;
  for (int order = 8; order <= 32; order += 8) {
    acoustics a;
    start(&a, order, false);
    const owns_recursion *recursion = turned(&a, 0);
    double worst = 0;
    for (int n = 0; n < 100; n++) {
      worst = fmax(worst, cabs(owns_recursion_filter(recursion, a.spectrum.kept[n]) - 1));
      worst = fmax(worst, cabs(owns_recursion_filter(recursion, a.spectrum.removed[n])) / 100);
    }
    assert_below(worst, before / 8);
    before = worst;
    owns_context_release(&a.context);
  }
}

static void every_turn_is_the_pade_step_times_the_filter(void **state) {
  (void)state;
  for (int forced = 0; forced < 2; forced++) {
    acoustics a;
    start(&a, 0, forced);
    const owns_pade pade = owns_pade_of(&a.leg);
    for (int n = 0; n < 60; n++) {
      const owns_complex alpha = n % 2 ? a.spectrum.kept[n] : a.spectrum.removed[2 * n];
      const owns_complex filter = owns_recursion_filter(turned(&a, n), alpha);
      assert_near(step_factor(&a.rule, alpha), owns_pade_gain(&pade, alpha) * filter, 1e-9);
    }
    a.step.filter = NULL;
    turned(&a, 0);
    assert_near(step_factor(&a.rule, 1), cexp(0.3 * I), pow(0.15, 6) / 7000);
    owns_context_release(&a.context);
  }
}

/* After a thousand steps a kept mode is no further off than after a few. */
static void turning_keeps_errors_from_compounding(void **state) {
  (void)state;
  acoustics a;
  start(&a, 0, false);
  const owns_complex alpha = 0.93;
  const double once = cabs(owns_recursion_filter(&a.step.filter->recursion, alpha) - 1);
  owns_complex product = 1;
  for (int n = 0; n < 1000; n++) {
    product *= owns_recursion_filter(turned(&a, n), alpha);
    assert_near(product, 1, 3 * once);
  }
  owns_context_release(&a.context);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(partial_fractions_equal_the_filter),
                                     cmocka_unit_test(the_error_falls_exponentially_with_the_order),
                                     cmocka_unit_test(every_turn_is_the_pade_step_times_the_filter),
                                     cmocka_unit_test(turning_keeps_errors_from_compounding)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
