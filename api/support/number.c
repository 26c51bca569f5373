#include "support/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* These powers are exact, so that a whole number below 2^53 over one of them is the correctly
 * rounded value of that decimal (Clinger 1990). */
enum { MOST_PLACES = 22 };
static const double tens[MOST_PLACES + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                             1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                             1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static int decimal_places(double value, int digits) {
  return digits - 1 - (int)floor(log10(fabs(value)));
}

double number_round(double value, int digits) {
  if (value == 0 || !isfinite(value)) {
    return value;
  }
  const int places = decimal_places(value, digits);
  if (places >= 0 && places <= MOST_PLACES) {
    return rint(value * tens[places]) / tens[places];
  }
  char text[NUMBER_SIZE];
  snprintf(text, sizeof text, "%.*g", digits, value);
  const double rounded = strtod(text, NULL);
  return isfinite(rounded) ? rounded : value;
}

/* Writes whole / 10^places. */
static size_t write_decimal(uint64_t whole, int places, char *text) {
  while (places > 0 && whole % 10 == 0) {
    whole /= 10;
    places--;
  }
  char reversed[NUMBER_SIZE];
  int count = 0;
  do {
    reversed[count++] = (char)('0' + whole % 10);
    whole /= 10;
  } while (whole > 0);
  const int exponent = places - count + 1 > 4 ? places - count + 1 : 0;
  places -= exponent;

  size_t length = 0;
  for (int k = count > places ? count - 1 : places; k >= 0; k--) {
    text[length++] = (char)(k < count ? reversed[k] : '0');
    if (k == places && k > 0) {
      text[length++] = '.';
    }
  }
  if (exponent > 0) {
    text[length++] = 'e';
    text[length++] = '-';
    if (exponent >= 10) {
      text[length++] = (char)('0' + exponent / 10);
    }
    text[length++] = (char)('0' + exponent % 10);
  }
  text[length] = '\0';
  return length;
}

size_t number_format(double value, char text[NUMBER_SIZE]) {
  const double size = fabs(value);
  int places = value == 0 ? 0 : decimal_places(value, 15);
  places = places < MOST_PLACES ? places : MOST_PLACES;
  if (places >= 0 && rint(size * tens[places]) / tens[places] == size) {
    const size_t sign = value < 0;
    text[0] = '-';
    return sign + write_decimal((uint64_t)rint(size * tens[places]), places, text + sign);
  }
  for (int digits = 15; digits <= 17; digits++) {
    snprintf(text, NUMBER_SIZE, "%.*g", digits, value);
    if (strtod(text, NULL) == value) {
      break;
    }
  }
  return strlen(text);
}

json_t *number_json(double value) {
  return isfinite(value) ? json_real(number_round(value, NUMBER_DIGITS)) : json_null();
}

json_t *number_list(size_t count, const double *values) {
  json_t *list = json_array();
  for (size_t k = 0; k < count; k++) {
    list = list_append(list, number_json(values[k]));
  }
  return list;
}

double number_in(const json_t *value) {
  return json_is_number(value) ? json_number_value(value) : NAN;
}

json_t *list_append(json_t *list, json_t *item) {
  if (json_array_append_new(list, item) != 0) {
    json_decref(list);
    return NULL;
  }
  return list;
}

json_t *object_merge(json_t *object, json_t *more) {
  if (json_object_update_new(object, more) != 0) {
    json_decref(object);
    return NULL;
  }
  return object;
}
