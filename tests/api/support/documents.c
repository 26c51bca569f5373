#include "support/documents.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *parse_quoted(const char *text) {
  char *copy = strdup(text);
  assert_non_null(copy);
  for (char *quote = strchr(copy, '\''); quote != NULL; quote = strchr(quote, '\'')) {
    *quote = '"';
  }
  json_error_t error;
  json_t *document = json_loads(copy, JSON_DECODE_ANY, &error);
  free(copy);
  if (document == NULL) {
    fail_msg("%s in %s", error.text, text);
  }
  return document;
}

json_t *value_at(const json_t *document, const char *path) {
  const size_t length = strcspn(path, "/");
  char *key = strndup(path, length);
  json_t *value = json_is_array(document) ? json_array_get(document, strtoul(path, NULL, 10))
                                          : json_object_get(document, key);
  free(key);
  return path[length] == '\0' ? value : value_at(value, path + length + 1);
}

double number_at(const json_t *document, const char *path) {
  if (!json_is_number(value_at(document, path))) {
    fail_msg("%s is not a number", path);
  }
  return json_number_value(value_at(document, path));
}

void check_near(double value, double expected, double within, const char *file, int line) {
  if (!(fabs(value - expected) <= within)) {
    print_error("%.15g is not within %g of %.15g\n", value, within, expected);
    _fail(file, line);
  }
}

uint64_t next_random(uint64_t *state) {
  uint64_t bits = *state += 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}
