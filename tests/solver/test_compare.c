/* The distance between two marches. */
#include "support/testing.h"

#include "output/curves.h"

/* A wave that turns by 0.5 radians more than its carrier in each of the fine march's steps. */
static owns_curves *wave_at_every(owns_context *context, int stride) {
  owns_curves *curves;
  assert_ok(context, owns_curves_create(context, 1, &curves));
  for (int x = 0; x <= 60; x += stride) {
    assert_ok(context, owns_curves_reserve(curves));
    const size_t n = curves->count++;
    curves->x[n] = x;
    curves->drawn[n] = false;
    curves->phase[n] = 2 * x;
    curves->u_max[n] = curves->largest.speed = 1;
    curves->values[n] = cexp(2.5 * I * x);
  }
  return curves;
}

static void a_spike_between_the_companions_stations_is_seen(void **state) {
  (void)state;
  const owns_problem problem = {.x = {0, 60}, .probe_count = 1, .probes = &(owns_probe){OWNS_P, 0}};
  owns_context context;
  owns_context_init(&context, NULL);
  const owns_curves *coarse = wave_at_every(&context, 2);
  owns_curves *fine = wave_at_every(&context, 1);
  assert_below(owns_curves_compare(&problem, coarse, fine).value, 1e-12);
  fine->values[41] *= 1.5;
  const owns_difference found = owns_curves_compare(&problem, coarse, fine);
  assert_near(found.x, 41, 0);
  assert_near(found.value / 2, 0.5 / 1.5, 0.05);
  owns_context_release(&context);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_spike_between_the_companions_stations_is_seen)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
