/* The field file, on a wave whose value is known at every x. */
#include "fields/reader.h"
#include "fields/writer.h"
#include "support/documents.h"

#include <complex.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { POINTS = 3, STATIONS = 12 };
static const char path[] = "test_fields.bin";
static const double y[POINTS] = {0, 0.5, 2};

/* Too large for single precision, with half a wavelength to a step. w is zero. */
static owns_complex wave(int variable, double x, double height) {
  return variable == OWNS_W ? 0 : 1e60 * (variable + 1 + height) * cexp((0.1 + 3 * I) * x);
}

static bool add_field(field_writer *writer, int field, int stations, double factor) {
  bool written = field_writer_begin(writer, field, POINTS, y);
  for (int k = stations - 1; written && k >= 0; k--) {
    owns_complex values[OWNS_VARIABLES * POINTS];
    for (int j = 0; j < OWNS_VARIABLES * POINTS; j++) {
      values[j] = factor * wave(j / POINTS, k, y[j % POINTS]);
    }
    written = field_writer_add(writer, field, &(owns_station){k, 3 * k, values, NULL});
  }
  return written;
}

/* Field 0 is begun again, as when the solver refines. */
static void write_file(void) {
  field_writer *writer;
  field_writer_outcome outcome;
  api_error error;
  assert_int_equal(field_writer_create(path, &writer, &error), API_OK);
  assert_true(add_field(writer, 0, 5000, 0));
  assert_true(add_field(writer, 0, 3000, 1e-300));
  assert_true(add_field(writer, 0, STATIONS, 1));
  assert_true(add_field(writer, 1, STATIONS, -1));
  assert_int_equal(field_writer_finish(writer, &outcome, &error), API_OK);
  assert_int_equal(outcome, FIELDS_STORED);
  field_writer_destroy(writer, true);
}

static void assert_holds_the_wave(const char *file) {
  field_reader *reader;
  api_error error;
  assert_int_equal(field_reader_open(file, &reader, &error), API_OK);
  assert_int_equal(field_reader_count(reader), 2);
  assert_int_equal(field_reader_grid(reader, 0).stations, STATIONS);
  assert_int_equal(field_reader_dense(reader, 0, 0, 11, 10), 1 + (int)ceil(330 / (2 * acos(-1))));
  for (int k = 0; k < 120; k++) {
    const int variable = k / 2 % OWNS_VARIABLES;
    const double x = field_spaced(0, STATIONS - 1, 120, (size_t)k);
    owns_complex values[POINTS];
    assert_int_equal(field_reader_column(reader, (size_t)k % 2, variable, x, values, &error),
                     API_OK);
    for (int j = 0; j < POINTS; j++) {
      const owns_complex exact = (k % 2 ? -1 : 1) * wave(variable, x, y[j]);
      assert_near(cabs(values[j] - exact), 0, 1e-6 * cabs(exact));
    }
  }
  field_reader_close(reader);
}

static void the_wave_comes_back_between_stations(void **state) {
  (void)state;
  write_file();
  assert_holds_the_wave(path);
  struct stat file;
  assert_int_equal(stat(path, &file), 0);
  assert_in_range(file.st_size, 1, 2 * STATIONS * (5 * POINTS * 8 + 40) + 100);
}

static void fields_that_were_set_aside_come_back(void **state) {
  (void)state;
  field_writer *writer;
  field_writer_outcome outcome;
  api_error error;
  assert_int_equal(field_writer_create(path, &writer, &error), API_OK);
  assert_true(add_field(writer, 0, 7, 3) && field_writer_keep(writer));
  assert_true(add_field(writer, 1, 3000, 2)); /* leaves a gap, longer than the buffer */
  assert_true(add_field(writer, 0, STATIONS, 1) && add_field(writer, 1, STATIONS, -1));
  assert_true(field_writer_keep(writer));
  assert_true(add_field(writer, 0, 5000, 5) && add_field(writer, 2, 5, 5));
  assert_true(field_writer_restore(writer));
  assert_int_equal(field_writer_finish(writer, &outcome, &error), API_OK);
  field_writer_destroy(writer, true);
  assert_holds_the_wave(path);
}

static void a_file_of_version_1_still_opens(void **state) {
  (void)state;
  assert_holds_the_wave(OWNS_SOURCE_DIR "/tests/api/data/fields-v1.bin");
}

static void a_damaged_file_is_refused(void **state) {
  (void)state;
  write_file();
  struct stat file;
  assert_int_equal(stat(path, &file), 0);
  for (off_t size = file.st_size - 1; size >= 0; size -= 37) {
    field_reader *reader;
    api_error error;
    assert_int_equal(truncate(path, size), 0);
    assert_int_equal(field_reader_open(path, &reader, &error), API_FAILED);
  }
}

static void a_full_disk_is_named_and_leaves_no_file(void **state) {
  (void)state;
  struct rlimit limit;
  assert_int_equal(getrlimit(RLIMIT_FSIZE, &limit), 0);
  signal(SIGXFSZ, SIG_IGN);
  field_writer *writer;
  api_error error;
  assert_int_equal(field_writer_create(path, &writer, &error), API_OK);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, limit.rlim_max}), 0);
  const bool written = add_field(writer, 0, 3000, 1e-300);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &limit), 0);
  assert_false(written);
  assert_int_equal(field_writer_failure(writer, &error), API_DISK_FULL);
  assert_non_null(strstr(error.message, "disk is full"));
  field_writer_destroy(writer, false);
  assert_int_not_equal(access(path, F_OK), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_wave_comes_back_between_stations),
                                     cmocka_unit_test(fields_that_were_set_aside_come_back),
                                     cmocka_unit_test(a_file_of_version_1_still_opens),
                                     cmocka_unit_test(a_damaged_file_is_refused),
                                     cmocka_unit_test(a_full_disk_is_named_and_leaves_no_file)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
