/* Stations between long steps, on waves and polynomials. */
#include "support/testing.h"

#include "march/between.h"

enum { STEPS = 16 };

/* Its steps point at its leg, so it must not be copied. */
typedef struct {
  owns_march march;
  owns_leg leg;
  owns_step step[STEPS];
  double x[STEPS + 1];
} course;

/* Each step is `growth` times the last. The strong waves lie within `reach` of 5. */
static void lay(double dx, double growth, double reach, course *c) {
  *c = (course){.leg = {.carrier = 5, .centre = 5, .reach = reach}};
  for (int n = 0; n < STEPS; n++) {
    c->step[n] = (owns_step){.leg = &c->leg, .x = c->x[n], .dx = dx};
    c->x[n + 1] = c->x[n] + dx;
    dx *= growth;
  }
  c->march.end = c->x[STEPS];
}

/* The largest error within step n, on x^power exp(i alpha x). */
static double error_in(const course *c, int n, double alpha, int power) {
  double worst = 0;
  for (int part = 0; part <= 4; part++) {
    const double x = c->x[n] + c->step[n].dx * part / 4;
    const owns_between taps = owns_between_at(&c->march, c->step, STEPS, n, x);
    owns_complex error = -pow(x, power) * cexp(I * alpha * x);
    for (int k = 0; k < taps.count; k++) {
      const double node = c->x[taps.first + k];
      error += taps.weight[k] * pow(node, power) * cexp(I * alpha * node);
    }
    worst = fmax(worst, cabs(error));
  }
  return worst;
}

/* With 1.6 radians of the outermost wave in a step, Lagrange's polynomial errs by 2.5% midway. */
static void follows_every_wave_of_the_band_either_way(void **state) {
  (void)state;
  for (int direction = -1; direction <= 1; direction += 2) {
    course c;
    lay(0.5 * direction, 1, 3.2, &c);
    double inside = 0, at_ends = 0;
    for (int k = -20; k <= 20; k++) {
      const double alpha = c.leg.centre + c.leg.reach * k / 20;
      inside = fmax(inside, error_in(&c, STEPS / 2, alpha, 0));
      at_ends = fmax(at_ends, fmax(error_in(&c, 0, alpha, 0), error_in(&c, STEPS - 1, alpha, 0)));
    }
    assert_below(inside, 0.007);
    assert_below(at_ends, 0.1);
  }
}

static void with_no_band_it_is_lagranges_polynomial_on_the_envelope(void **state) {
  (void)state;
  course c;
  lay(0.03, 1.1, 0, &c);
  for (int n = 0; n < STEPS; n++) {
    const bool centred = n >= 3 && n < STEPS - 3;
    assert_below(error_in(&c, n, c.leg.centre, centred ? OWNS_BLEND_STATIONS - 1 : 4), 1e-12);
  }
}

static void keeps_clear_of_an_inlet_of_short_steps_and_of_steps_not_taken(void **state) {
  (void)state;
  course c;
  lay(1, 1, 1, &c);
  assert_int_equal(owns_between_at(&c.march, c.step, STEPS, 1, 1.5).first, 0);
  c.march.inlet = &(owns_complex){1};
  assert_int_equal(owns_between_at(&c.march, c.step, STEPS, 1, 1.5).first, 1);

  const owns_between so_far = owns_between_at(&c.march, c.step, 9, 7, 7.5);
  assert_int_equal(so_far.first + so_far.count - 1, 9);

  c.step[5].dx = c.step[9].dx = 0.1;
  const owns_between hemmed = owns_between_at(&c.march, c.step, STEPS, 7, 7.5);
  assert_int_equal(hemmed.first, 6);
  assert_int_equal(hemmed.count, 4);
}

static void a_step_is_shown_in_parts_unless_it_is_given_or_starts_at_an_inlet(void **state) {
  (void)state;
  course c;
  lay(0.5, 1, 6, &c);
  const int parts = owns_step_parts(&c.march, &c.step[0]);
  assert_below(c.leg.reach * c.step[0].dx / parts, 1);
  c.march.inlet = &(owns_complex){1};
  assert_int_equal(owns_step_parts(&c.march, &c.step[0]), 1);
  assert_int_equal(owns_step_parts(&c.march, &c.step[1]), parts);
  c.march.steps_given = true;
  assert_int_equal(owns_step_parts(&c.march, &c.step[1]), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(follows_every_wave_of_the_band_either_way),
      cmocka_unit_test(with_no_band_it_is_lagranges_polynomial_on_the_envelope),
      cmocka_unit_test(keeps_clear_of_an_inlet_of_short_steps_and_of_steps_not_taken),
      cmocka_unit_test(a_step_is_shown_in_parts_unless_it_is_given_or_starts_at_an_inlet)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
