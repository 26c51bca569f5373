/* Forcing terms and inlet profiles, put on a grid. */
#include "support/testing.h"

#include "equations/source.h"

enum { POINTS = 41, NX = 61, NY = 81 };

/* A wall under fluid of even density. */
static owns_system *wall_system(owns_context *context) {
  static const owns_flow flow = {.mach = 1};
  double y[POINTS];
  for (int i = 0; i < POINTS; i++) {
    y[i] = 0.1 * i;
  }
  owns_section section;
  owns_system *system;
  owns_context_init(context, NULL);
  assert_ok(context, owns_section_create(context, frames[WALL], POINTS, y, &section));
  assert_ok(context, owns_system_create(context, &(owns_problem){0}, &flow, &section, &system));
  for (int i = 0; i < POINTS; i++) {
    system->mean[i].rho.value = system->mean[i].T.value = 1;
  }
  return system;
}

/* A Gaussian, and the same one tabulated on an uneven grid, are one forcing. */
static void a_field_stands_for_its_gaussian(void **state) {
  (void)state;
  static owns_complex values[NX * NY];
  double x[NX], y[NY];
  for (int k = 0; k < NX * NY; k++) {
    const int i = k / NY, j = k % NY;
    x[i] = -1 + i / 15.;
    y[j] = -2 + 0.04 * j + 3e-4 * j * j;
    values[k] = exp(-4 * (pow(x[i] - 1, 2) + pow(y[j] - 0.6, 2)));
  }
  const owns_forcing terms[2] = {
      {.equation = OWNS_T, .amplitude = 2 * I, .x = 1, .y = 0.6, .width = 0.5},
      {OWNS_FORCING_FIELD, OWNS_T, 2 * I, 0, 0, 0, NX, NY, x, y, values}};
  owns_context context;
  const owns_system *system = wall_system(&context);
  for (int k = 0; k < 2; k++) {
    const owns_problem problem = {.forcing_count = 1, .forcing = &terms[k]};
    owns_complex f[4 * POINTS] = {0};
    assert_false(owns_source_add(owns_source_of(&problem), system, 3.1, 1, f));
    assert_true(owns_source_add(owns_source_of(&problem), system, 1.23, 0.5, f));
    for (int row = 0; row < 4 * POINTS; row++) {
      const double distance = hypot(0.23, system->section.grid.y[row / 4] - 0.6);
      const bool forced = row % 4 == 3 && row > 3;
      assert_near(f[row], forced ? I * exp(-4 * distance * distance) : 0, 2e-4);
    }
    const owns_forcing_extent extent = owns_forcing_measure(&terms[k]);
    assert_near(extent.dx, 0.5, 0.01);
    assert_near(extent.dy, 0.5, 0.01);
    assert_near(extent.box.x_max, 1 + 0.5 * sqrt(log(1e6)), 0.07);
  }
  owns_context_release(&context);
}

static void a_profile_is_exact_for_a_cubic_and_zero_outside(void **state) {
  (void)state;
  const double y[] = {0.25, 0.4, 1, 1.1, 1.9, 2.55};
  owns_complex v[6], q[4 * POINTS];
  for (int k = 0; k < 6; k++) {
    v[k] = y[k] * y[k] * y[k] - I * y[k];
  }
  owns_context context;
  const owns_system *system = wall_system(&context);
  owns_inlet_sample(&(owns_inlet){.points = 6, .y = y, .values[OWNS_V] = v}, system, q);
  for (int row = 0; row < 4 * POINTS; row++) {
    const double at = system->section.grid.y[row / 4];
    const bool inside = row % 4 == OWNS_V && at > y[0] && at < y[5];
    assert_near(q[row], inside ? at * at * at - I * at : 0, 1e-13);
  }
  owns_context_release(&context);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_field_stands_for_its_gaussian),
      cmocka_unit_test(a_profile_is_exact_for_a_cubic_and_zero_outside),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
