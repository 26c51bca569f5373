/* Differences, damping and interpolation in y, and dense output in x. */
#include "support/testing.h"

#include "geometry/section.h"

enum { MOST = 160 };

static owns_grid stretched(owns_context *context, bool mirrored, int points) {
  const double offset = mirrored ? 0.5 : 0;
  double y[MOST];
  for (int i = 0; i < points; i++) {
    y[i] = sinh(1.5 * (i + offset) / (points - 1 + offset));
  }
  owns_grid grid;
  assert_ok(context, owns_grid_create(context, mirrored, points, y, &grid));
  return grid;
}

static double apply(const owns_grid *grid, int i, const double *weight, const double *values) {
  double sum = 0;
  for (int j = i < OWNS_REACH ? 0 : i - OWNS_REACH; j <= i + OWNS_REACH && j < grid->points; j++) {
    sum += weight[j - i + OWNS_REACH] * values[j];
  }
  return sum;
}

/* The largest error in either derivative of sin(2y + shift), over rows [from, to). */
static double derivative_error(bool mirrored, int points, double shift, int from, int to) {
  owns_context context;
  owns_context_init(&context, NULL);
  const owns_grid grid = stretched(&context, mirrored, points);
  double values[MOST], worst = 0;
  for (int i = 0; i < points; i++) {
    values[i] = sin(2 * grid.y[i] + shift);
  }
  for (int i = from; i < to; i++) {
    const owns_stencil *row = shift == 0 ? &grid.odd[i] : &grid.even[i];
    worst = fmax(worst, fabs(apply(&grid, i, row->d1, values) - 2 * cos(2 * grid.y[i] + shift)));
    worst = fmax(worst, fabs(apply(&grid, i, row->d2, values) + 4 * values[i]));
  }
  owns_context_release(&context);
  return worst;
}

static void differences_converge_at_their_orders(void **state) {
  (void)state;
  const bool wall = false, round = true;
  assert_near(log2(derivative_error(wall, 80, 1, 20, 60) / derivative_error(wall, 160, 1, 40, 120)),
              4, 0.2);
  assert_near(log2(derivative_error(wall, 80, 1, 0, 4) / derivative_error(wall, 160, 1, 0, 4)), 2,
              0.2);
  for (int even = 0; even < 2; even++) {
    const double shift = even * OWNS_PI / 2;
    assert_near(
        log2(derivative_error(round, 40, shift, 0, 4) / derivative_error(round, 80, shift, 0, 8)),
        4, 0.3);
  }
}

static void damping_never_adds_energy_and_spares_a_line(void **state) {
  (void)state;
  enum { POINTS = 30 };
  uint64_t seed = 1;
  owns_context context;
  owns_context_init(&context, NULL);
  for (int trial = 0; trial < 30; trial++) {
    owns_grid grid = stretched(&context, trial % 2, POINTS);
    double rate[POINTS], values[POINTS], line[POINTS], even = 0, odd = 0;
    for (int i = 0; i < POINTS; i++) {
      rate[i] = random_between(&seed, 0, 5);
      values[i] = random_between(&seed, -1, 1);
      line[i] = i + 0.5;
    }
    owns_grid_damp(&grid, rate);
    for (int i = 0; i < POINTS; i++) {
      even += values[i] * apply(&grid, i, grid.even[i].damping, values);
      odd += values[i] * apply(&grid, i, grid.odd[i].damping, values);
      assert_near(apply(&grid, i, grid.odd[i].damping, line), 0, 1e-12);
    }
    assert_true(even > 0 && odd > 0);
  }
  owns_context_release(&context);
}

static void values_and_peaks_are_found_between_points(void **state) {
  (void)state;
  enum { POINTS = 60 };
  uint64_t seed = 2;
  owns_context context;
  owns_context_init(&context, NULL);
  const owns_grid grid = stretched(&context, true, POINTS);
  owns_complex even[POINTS], odd[POINTS];
  for (int i = 0; i < POINTS; i++) {
    even[i] = exp(-4 * grid.y[i] * grid.y[i]);
    odd[i] = I * grid.y[i] * even[i];
  }
  for (int trial = 0; trial < 50; trial++) {
    const double y = trial == 0 ? 0 : random_between(&seed, 0, 2);
    const owns_taps taps = owns_taps_at(&grid, y);
    assert_near(owns_taps_apply(&taps, false, even), exp(-4 * y * y), 1e-6);
    assert_near(owns_taps_apply(&taps, true, odd), I * y * exp(-4 * y * y), 1e-6);
  }
  assert_near(owns_grid_peak(&grid, false, even), 1, 1e-6);
  assert_near(owns_grid_peak(&grid, true, odd), sqrt(exp(-1) / 8), 1e-6);
  owns_context_release(&context);
}

static void dense_output_follows_a_wave_with_steps_longer_than_it(void **state) {
  (void)state;
  enum { STATIONS = 30 };
  const owns_complex alpha = CMPLX(8.2, -0.1);
  for (int direction = -1; direction <= 1; direction += 2) {
    double x[STATIONS], phase[STATIONS];
    for (int n = 0; n < STATIONS; n++) {
      x[n] = direction * n * (1 + 0.01 * n);
      phase[n] = 8 * x[n];
    }
    for (int k = 0; k <= 100; k++) {
      const double at = x[STATIONS - 1] * k / 100;
      owns_complex weight[OWNS_DENSE_WIDTH], sum = 0;
      size_t first;
      const size_t count = owns_dense_weights(STATIONS, x, phase, at, &first, weight);
      for (size_t j = 0; j < count; j++) {
        sum += weight[j] * cexp(I * alpha * x[first + j]);
      }
      assert_near(sum / cexp(I * alpha * at), 1, 1e-4);
    }
  }
}

static void dense_output_does_not_amplify_noise_beside_short_steps(void **state) {
  (void)state;
  const double x[] = {0, 1, 1.01, 1.02, 1.03, 1.04, 2, 3, 4, 5}, phase[10] = {0};
  for (int k = 0; k < 50; k++) {
    owns_complex weight[OWNS_DENSE_WIDTH], line = 0;
    size_t first;
    const size_t count = owns_dense_weights(10, x, phase, 0.1 * k, &first, weight);
    double gain = 0;
    for (size_t j = 0; j < count; j++) {
      gain += cabs(weight[j]);
      line += weight[j] * x[first + j];
    }
    assert_below(gain, 4);
    assert_near(line, 0.1 * k, 1e-12);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(dense_output_does_not_amplify_noise_beside_short_steps),
      cmocka_unit_test(differences_converge_at_their_orders),
      cmocka_unit_test(damping_never_adds_energy_and_spares_a_line),
      cmocka_unit_test(values_and_peaks_are_found_between_points),
      cmocka_unit_test(dense_output_follows_a_wave_with_steps_longer_than_it)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
