/* A deadline, on a clock that ticks with the solver's own stages. */
#include "support/problems.h"

#include <math.h>
#include <string.h>

/* Fields are stood for by a sum over all their values. */
typedef struct {
  int passes;   /* begun with fields */
  int stations; /* of the latest */
  int last_pass, last_station;
  owns_complex sum, kept;
  size_t points;
  bool cancel;
} watcher;

static bool on_begin(void *user, int field, size_t points, const double *y) {
  (void)field;
  (void)y;
  watcher *watch = user;
  watch->passes++;
  watch->stations = 0;
  watch->sum = 0;
  watch->points = points;
  return true;
}

static bool on_station(void *user, int field, const owns_station *station) {
  (void)field;
  watcher *watch = user;
  watch->stations++;
  for (size_t k = 0; k < OWNS_VARIABLES * watch->points; k++) {
    watch->sum += station->values[k];
  }
  return true;
}

static bool is_late(void *user) {
  const watcher *watch = user;
  return watch->passes > watch->last_pass ||
         (watch->passes == watch->last_pass && watch->stations > watch->last_station);
}

static bool on_progress(void *user, double fraction, const char *stage) {
  (void)fraction;
  (void)stage;
  return !(((const watcher *)user)->cancel && is_late(user));
}

static bool on_keep(void *user) {
  watcher *watch = user;
  watch->kept = watch->sum;
  return true;
}

static bool on_restore(void *user) {
  watcher *watch = user;
  watch->sum = watch->kept;
  return true;
}

static owns_problem demanding(void) {
  owns_problem problem = paper_plate_problem();
  problem.y.points = 60; /* too few, so that the steps are refined */
  return problem;
}

static owns_status solve(const owns_problem *problem, watcher *watch, owns_result **result) {
  const owns_monitor monitor = {watch, on_progress, on_begin, on_station, 0};
  const owns_deadline deadline = {watch, is_late, on_keep, on_restore};
  return owns_solve_until(problem, &monitor, &deadline, result, NULL);
}

static void test_the_first_pass_comes_back_whole(void **state) {
  (void)state;
  owns_problem problem = demanding();
  watcher cut = {.last_pass = 2, .last_station = 5};
  owns_result *result;
  assert_int_equal(solve(&problem, &cut, &result), OWNS_OK);
  assert_int_equal(cut.passes, 2);
  assert_true(has_warning(result, "time-limit"));

  /* Without an estimate, the first pass is all that there is. */
  problem.numerics.estimate_error = false;
  watcher once = {.last_pass = 99};
  owns_result *first;
  assert_int_equal(solve(&problem, &once, &first), OWNS_OK);
  assert_int_equal(result->stations, first->stations);
  assert_int_equal(result->points, first->points);
  assert_memory_equal(result->probes, first->probes, first->stations * sizeof *first->probes);
  assert_true(cut.sum == once.sum);

  problem.numerics.estimate_error = true;
  owns_result *full = solve_or_fail(&problem);
  assert_false(has_warning(full, "time-limit"));
  assert_true(full->cost.steps > result->cost.steps);
  assert_true(result->error_estimate > problem.numerics.tolerance && !result->tolerance_met);
  assert_true(result->error_estimate != full->error_estimate);
  owns_result_destroy(full);
  owns_result_destroy(first);
  owns_result_destroy(result);
}

static void test_there_is_nothing_before_a_first_pass_or_after_a_cancel(void **state) {
  (void)state;
  const owns_problem problem = demanding();
  watcher early = {.last_pass = 1, .last_station = 5};
  watcher cancelled = {.last_pass = 2, .last_station = 5, .cancel = true};
  owns_result *result;
  assert_int_equal(solve(&problem, &early, &result), OWNS_CANCELLED);
  assert_int_equal(solve(&problem, &cancelled, &result), OWNS_CANCELLED);
  assert_null(result);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_the_first_pass_comes_back_whole),
      cmocka_unit_test(test_there_is_nothing_before_a_first_pass_or_after_a_cancel)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
