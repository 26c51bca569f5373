/* The stored form, the views, the numbers, and the fuzzer's cases. The formats are tested through
 * the daemon, in tests/server/test_flow_*.py. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "flowfile/formats/formats.h"
#include "support/fuzz_flowfile.h"

#include <complex.h>
#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CASES OWNS_SOURCE_DIR "/tests/api/flowfile/"

static const char forcing_text[] = "x,y,v_re,v_im\n-1,0,1,2\n-1,1,3,4\n2,1,7,8\n2,0,5,6\n";

static flowfile *read_text(const char *text) {
  flowfile_source source = {.bytes = text_of(text)};
  flowfile *dataset = NULL;
  assert_int_equal(flowfile_parse(&source, NULL, &dataset, NULL), FLOWFILE_OK);
  return dataset;
}

static uint64_t next_random(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return *seed >> 11;
}

static void numbers_are_read_exactly(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int trial = 0; trial < 20000; trial++) {
    const double number = ldexp((double)next_random(&seed), (int)(next_random(&seed) % 300) - 200);
    char text[64];
    snprintf(text, sizeof text, "%.*g", 1 + trial % 18, trial % 2 ? number : -number);
    double value = 0;
    assert_int_equal(text_number(text_of(text), &value), CELL_NUMBER);
    assert_true(value == strtod(text, NULL));
  }
  const char *const words[] = {"1e", "1-2", "2024-01-02", "1.2.3", "0x10", "1,234.5", "--1", "."};
  for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
    double value = 0;
    assert_int_equal(text_number(text_of(words[i]), &value), CELL_TEXT);
  }
}

static void a_disturbance_is_an_inlet_or_a_forcing(void **state) {
  (void)state;
  flowfile *dataset = read_text(forcing_text);
  owns_inlet inlet = {0};
  assert_int_equal(flowfile_as_inlet(dataset, 2, &inlet, NULL), FLOWFILE_OK);
  assert_true(inlet.points == 2 && inlet.values[OWNS_V][1] == 7 + 8 * I && !inlet.values[OWNS_U]);
  assert_int_equal(flowfile_as_inlet(dataset, 1, &inlet, NULL), FLOWFILE_BAD_INPUT);
  owns_forcing forcing = {.equation = OWNS_V};
  assert_int_equal(flowfile_as_forcing(dataset, &forcing, NULL), FLOWFILE_OK);
  assert_true(forcing.nx == 2 && forcing.grid_x[0] == -1 && forcing.values[2] == 5 + 6 * I);
  forcing.equation = OWNS_T;
  assert_int_equal(flowfile_as_forcing(dataset, &forcing, NULL), FLOWFILE_BAD_INPUT);
  const owns_flow_data *mean = NULL;
  assert_int_equal(flowfile_as_mean(dataset, &mean, NULL), FLOWFILE_BAD_INPUT);
  flowfile_destroy(dataset);
}

static void the_stored_form_loads_whole_or_not_at_all(void **state) {
  (void)state;
  const char *path = "test_flowfile.flow";
  flowfile *dataset = read_text(forcing_text);
  assert_int_equal(flowfile_save(dataset, path, NULL), FLOWFILE_OK);
  flowfile *loaded = NULL;
  assert_int_equal(flowfile_load(path, &loaded, NULL), FLOWFILE_OK);
  json_t *before = flowfile_preview(dataset, 0, 0);
  json_t *after = flowfile_preview(loaded, 0, 0);
  assert_true(json_equal(before, after));
  json_decref(before);
  json_decref(after);
  flowfile_destroy(loaded);
  for (off_t length = 300; length >= 0; length -= 20) {
    assert_int_equal(truncate(path, length), 0);
    assert_int_equal(flowfile_load(path, &loaded, NULL), FLOWFILE_FAILED);
  }
  unlink(path);
  assert_int_equal(flowfile_save(dataset, "/dev/full", NULL), FLOWFILE_NO_SPACE);
  flowfile_destroy(dataset);
}

/* This file was stored from corpus/seed-tecplot, and is never made again. */
static void version_1_still_loads(void **state) {
  (void)state;
  flowfile *dataset = NULL;
  assert_int_equal(flowfile_load(CASES "version-1.flow", &dataset, NULL), FLOWFILE_OK);
  const owns_flow_data *data = NULL;
  assert_int_equal(flowfile_as_mean(dataset, &data, NULL), FLOWFILE_OK);
  assert_true(data->stations == 2 && data->x[1] == 3 && data->first[2] == 8 && !data->T);
  assert_true(data->y[5] == 0.5 && data->u[5] == 0.7 && data->v[7] == -1e-3);
  assert_true(data->axis_points == 4 && data->axis_x[2] == 2.5 && data->axis_u[2] == 0.92);
  json_t *description = flowfile_describe(dataset);
  assert_string_equal(json_string_value(json_object_get(description, "format")), "tecplot");
  json_decref(description);
  flowfile_destroy(dataset);
}

/* Seeds are sound files. Every case is also cut short and damaged, in a block of its exact size so
 * that a sanitizer sees any read past the end. */
static void the_fuzzers_cases_break_no_promise(void **state) {
  (void)state;
  glob_t found;
  /* NOLINTNEXTLINE(concurrency-mt-unsafe): one thread */
  assert_int_equal(glob(CASES "corpus/*", 0, NULL, &found), 0);
  uint64_t seed = 2;
  for (size_t i = 0; i < found.gl_pathc; i++) {
    flowfile_source source;
    assert_int_equal(flowfile_source_open(found.gl_pathv[i], &source, NULL), FLOWFILE_OK);
    const size_t whole = text_length(source.bytes);
    for (int trial = 0; trial < 60; trial++) {
      const size_t count = trial % 2 ? 1 + next_random(&seed) % whole : whole;
      char *bytes = malloc(count);
      memcpy(bytes, source.bytes.begin, count);
      if (trial > 0) {
        bytes[next_random(&seed) % count] = bytes[next_random(&seed) % count];
      }
      const bool accepted = exercise_case(bytes, count);
      assert_true(accepted || trial > 0 || !strstr(found.gl_pathv[i], "/seed-"));
      free(bytes);
    }
    flowfile_source_close(&source);
  }
  globfree(&found);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(numbers_are_read_exactly),
      cmocka_unit_test(a_disturbance_is_an_inlet_or_a_forcing),
      cmocka_unit_test(the_stored_form_loads_whole_or_not_at_all),
      cmocka_unit_test(version_1_still_loads),
      cmocka_unit_test(the_fuzzers_cases_break_no_promise),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
