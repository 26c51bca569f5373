/* Numbers as short decimal text and as JSON, and building documents without losing a failure. */
#ifndef OWNS_SUPPORT_NUMBER_H
#define OWNS_SUPPORT_NUMBER_H

#include <jansson.h>

enum {
  NUMBER_SIZE = 32,
  NUMBER_DIGITS = 12 /* significant digits kept of a computed number */
};

/* The double nearest to `value` written with `digits` significant digits, at most 15. */
double number_round(double value, int digits);

/* Writes a finite number in the fewest digits that read back exactly, and returns the length.
 * With 15 digits or fewer it is several times faster than printf. */
size_t number_format(double value, char text[NUMBER_SIZE]);

/* New references: a computed number, rounded, and a list of them. What is not finite is null. */
json_t *number_json(double value);
json_t *number_list(size_t count, const double *values);

/* The number in `value`, and NAN for anything else. */
double number_in(const json_t *value);

/* Appends `item` and returns the list; if either is NULL, releases both and returns NULL. So a list
 * is never silently short. */
json_t *list_append(json_t *list, json_t *item);

/* Likewise moves the members of `more` into `object`. */
json_t *object_merge(json_t *object, json_t *more);

#endif
