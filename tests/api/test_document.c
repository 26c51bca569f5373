/* JSON text: numbers that read back exactly, and files as editors save them. */
#include "support/document.h"
#include "support/documents.h"
#include "support/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void assert_formats_as(double value, const char *expected) {
  char text[NUMBER_SIZE];
  assert_int_equal(number_format(value, text), strlen(expected));
  assert_string_equal(text, expected);
}

static void numbers_are_short(void **state) {
  (void)state;
  assert_formats_as(0, "0");
  assert_formats_as(0.1, "0.1");
  assert_formats_as(-400, "-400");
  assert_formats_as(2.2e-4, "0.00022");
  assert_formats_as(8.6e-5, "8.6e-5");
  assert_formats_as(-1e-12, "-1e-12");
  assert_formats_as(6.283185307179586, "6.283185307179586");
  assert_formats_as(1e300, "1e+300");
}

static void every_number_reads_back_exactly(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int k = 0; k < 40000; k++) {
    const uint64_t bits = next_random(&seed);
    double value;
    memcpy(&value, &bits, sizeof value);
    if (k % 4 != 0) {
      value = ldexp((double)(int64_t)bits, (int)(bits % 140) - 150);
    }
    if (!isfinite(value)) {
      continue;
    }
    const int digits = 1 + k % 15;
    const double rounded = number_round(value, digits);
    assert_near(rounded, value, 0.6 * pow(10, 1 - digits) * fabs(value) + 1e-300);
    char text[NUMBER_SIZE];
    number_format(value, text);
    assert_true(strtod(text, NULL) == value);
    assert_true(number_format(rounded, text) <= (size_t)(digits > 9 ? digits : 9) + 7);
    assert_true(strtod(text, NULL) == rounded);
  }
}

static void what_is_not_finite_is_null(void **state) {
  (void)state;
  json_t *list = number_list(3, (const double[]){NAN, 1.5, -INFINITY});
  char *text = document_dump(list, false, NULL);
  assert_string_equal(text, "[null,1.5,null]");
  free(text);
  json_decref(list);
}

static void a_dump_is_the_same_document(void **state) {
  (void)state;
  json_t *document = parse_quoted(
      "{'a\\n\u00e9': [[1, 2, 3], [4.0, 1e-9, 1e20]], 'b': [{}, {'c': null}], 'd': [], 'e': true}");
  char *texts[] = {document_dump(document, false, NULL), document_dump(document, true, NULL),
                   document_dump_ascii(document)};
  assert_non_null(strstr(texts[2], "\\u00E9"));
  for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
    json_t *again = json_loads(texts[k], 0, NULL);
    assert_true(json_equal(document, again));
    json_decref(again);
    free(texts[k]);
  }
  json_decref(document);
}

static void wide_encodings_and_marks_are_read(void **state) {
  (void)state;
  static const uint16_t characters[] = u"\ufeff{\"\u00e9\":\r\n0.5}";
  const size_t count = sizeof characters / sizeof *characters - 1;
  for (size_t form = 0; form < 8; form++) {
    const size_t width = form & 1 ? 4 : 2, skipped = form & 2 ? width : 0;
    char bytes[64] = {0};
    for (size_t k = 0; k < count; k++) {
      bytes[k * width + (form & 4 ? width - 1 : 0)] = (char)(characters[k] & 0xff);
      bytes[k * width + (form & 4 ? width - 2 : 1)] = (char)(characters[k] >> 8);
    }
    json_error_t error;
    json_t *document = document_parse(bytes + skipped, count * width - skipped, &error);
    assert_near(number_at(document, "\u00e9"), 0.5, 0);
    json_decref(document);
  }
}

static void slips_of_syntax_are_explained(void **state) {
  (void)state;
  static const char *const slips[][2] = {
      {"{\"a\": 1,\n}", "remove the comma"},    {"{\"a\": [1, ]}", "remove the comma"},
      {"{// note\n}", "no comments"},           {"{'a': 1}", "double quotes"},
      {"{\u201ca\u201d: 1}", "double quotes"},  {"{\"a\": \"caf\xe9\"}", "UTF-8"},
      {"{\"a\": 1, \"a\": 2}", "duplicate"},    {"{\"a\": NaN}", "finite"},
      {"{\"a\": .5}", "digit on each side"},    {"{\"a\": 5.}", "digit on each side"},
      {"{\"a\": \"\\u0000\"}", "may not hold"}, {"", "end of file"}};
  for (size_t k = 0; k < sizeof slips / sizeof *slips; k++) {
    json_error_t error;
    assert_null(document_parse(slips[k][0], strlen(slips[k][0]), &error));
    json_t *valid_utf8 = json_string(error.text);
    if (valid_utf8 == NULL || strstr(error.text, slips[k][1]) == NULL) {
      fail_msg("%s gave: %s", slips[k][0], error.text);
    }
    json_decref(valid_utf8);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(numbers_are_short),
                                     cmocka_unit_test(every_number_reads_back_exactly),
                                     cmocka_unit_test(what_is_not_finite_is_null),
                                     cmocka_unit_test(a_dump_is_the_same_document),
                                     cmocka_unit_test(wide_encodings_and_marks_are_read),
                                     cmocka_unit_test(slips_of_syntax_are_explained)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
