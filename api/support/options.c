#include "support/options.h"

#include "support/names.h"
#include "support/number.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_OPTIONS = 16 };

option_reader options_open(const json_t *options, const api_option *table, api_error *error) {
  const char *known[MOST_OPTIONS + 1] = {NULL};
  for (size_t k = 0; k < MOST_OPTIONS && table[k].name != NULL; k++) {
    known[k] = table[k].name;
  }
  option_reader reader = {options, error, API_OK};
  for (void *at = json_object_iter((json_t *)options); at != NULL && reader.status == API_OK;
       at = json_object_iter_next((json_t *)options, at)) {
    const char *name = json_object_iter_key(at);
    if (names_find(known, name) < 0) {
      reader.status = api_fail(error, API_BAD_INPUT, "unknown option %.60s; did you mean %s?", name,
                               names_nearest(known, name));
    }
  }
  return reader;
}

static const json_t *given(const option_reader *reader, const char *name) {
  return reader->status == API_OK ? json_object_get(reader->options, name) : NULL;
}

static double as_number(const json_t *value) {
  if (!json_is_string(value)) {
    return number_in(value);
  }
  char *end;
  const double number = strtod(json_string_value(value), &end);
  return end != json_string_value(value) && *end == '\0' ? number : NAN;
}

double option_number(option_reader *reader, const char *name, double fallback) {
  const json_t *value = given(reader, name);
  if (value == NULL) {
    return fallback;
  }
  if (!isfinite(as_number(value))) {
    reader->status = api_fail(reader->error, API_BAD_INPUT, "%s must be a number", name);
    return fallback;
  }
  return as_number(value);
}

size_t option_count(option_reader *reader, const char *name, size_t least, size_t most,
                    size_t fallback) {
  const json_t *value = given(reader, name);
  if (value == NULL) {
    return fallback;
  }
  const double count = as_number(value);
  if (!(count >= (double)least && count <= (double)most && count == floor(count))) {
    reader->status = api_fail(reader->error, API_BAD_INPUT,
                              "%s must be a whole number from %zu to %zu", name, least, most);
    return fallback;
  }
  return (size_t)count;
}

int option_choice(option_reader *reader, const char *name, const char *const *names, int fallback) {
  const json_t *value = given(reader, name);
  if (value == NULL) {
    return fallback;
  }
  const int choice = names_find(names, json_string_value(value));
  if (choice < 0) {
    char list[256];
    names_join(names, list, sizeof list);
    reader->status = api_fail(reader->error, API_BAD_INPUT, "%s must be %s", name, list);
    return fallback;
  }
  return choice;
}
