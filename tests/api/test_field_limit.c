/* A job whose fields pass their limit. A real one would take minutes and fill a disk, so the linker
 * lets this test add stations to a small solve, and discard what is written. */
#include "fields/writer.h"
#include "job/job.h"
#include "support/documents.h"
#include "support/file.h"

#include <unistd.h>

enum { POINTS = 1 << 14, STATION_BYTES = POINTS * OWNS_VARIABLES * 2 * sizeof(float) };

static uint64_t streamed_bytes;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
__typeof__(owns_solve_until) __real_owns_solve_until, __wrap_owns_solve_until;
__typeof__(file_write_at) __wrap_file_write_at;

int __wrap_file_write_at(int descriptor, const void *bytes, size_t size, uint64_t offset) {
  (void)descriptor, (void)bytes, (void)size, (void)offset;
  return 0;
}

owns_status __wrap_owns_solve_until(const owns_problem *problem, const owns_monitor *monitor,
                                    const owns_deadline *deadline, owns_result **result,
                                    owns_error *error) {
  static double y[POINTS];
  static owns_complex values[OWNS_VARIABLES * POINTS];
  const owns_status status = __real_owns_solve_until(problem, monitor, deadline, result, error);
  for (size_t variable = 0; variable < OWNS_VARIABLES; variable++) {
    values[variable * POINTS] = 1;
  }
  assert_true(monitor->field_begin(monitor->user, 0, POINTS, y));
  for (uint64_t bytes = 0; bytes < streamed_bytes; bytes += STATION_BYTES) {
    const owns_station station = {.x = (double)bytes, .values = values};
    assert_true(monitor->field_station(monitor->user, 0, &station));
  }
  return status;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static job_outcome run_with_fields_of(uint64_t bytes) {
  json_t *document = parse_quoted(
      "{'flow': {'type': 'flat-plate', 'mach': 0.3, 'reynolds': 500}, 'wave': {'omega': 0.04},"
      " 'x': {'start': 500, 'end': 600}, 'inlet': {'type': 'mode'}, 'output': {'fields': true}}");
  const job_run_options options = {.fields_path = "test_field_limit.bin"};
  job_context *context = job_context_create(NULL, NULL);
  job_outcome outcome;
  api_error error;
  streamed_bytes = bytes;
  assert_int_equal(job_check_and_run(context, document, &options, &outcome, &error), API_OK);
  assert_int_equal(unlink(options.fields_path) == 0, outcome.has_fields);
  job_context_destroy(context);
  json_decref(document);
  json_decref(outcome.cost);
  return outcome;
}

static void fields_past_the_limit_are_dropped_and_the_curves_kept(void **state) {
  (void)state;
  const uint64_t limit = (uint64_t)FIELD_MAX_GIB << 30, step = STATION_BYTES;
  const job_outcome small = run_with_fields_of(step), large = run_with_fields_of(limit + 8 * step);
  assert_true(small.has_fields && !large.has_fields);
  assert_null(value_at(small.result, "warnings/0"));
  assert_string_equal(json_string_value(value_at(large.result, "warnings/0/code")),
                      "fields-too-large");
  assert_in_range(large.field_bytes, limit, limit + 2 * step);
  assert_true(json_equal(value_at(large.result, "u_max"), value_at(small.result, "u_max")));
  json_decref(small.result);
  json_decref(large.result);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(fields_past_the_limit_are_dropped_and_the_curves_kept)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
