/* cmocka, and what the solver's tests share. */
#ifndef OWNS_TESTS_TESTING_H
#define OWNS_TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "geometry/section.h"

#include <math.h>

/* These fail on NaN. */
#define assert_below(value, limit) check_below((value), (limit), #value, __FILE__, __LINE__)
#define assert_near(value, expected, distance)                                                     \
  check_near((value), (expected), (distance), #value, __FILE__, __LINE__)
#define assert_ok(context, call) check_ok((context), (call), __FILE__, __LINE__)

void check_below(double value, double limit, const char *text, const char *file, int line);
void check_near(owns_complex value, owns_complex expected, double distance, const char *text,
                const char *file, int line);
void check_ok(const owns_context *context, owns_status status, const char *file, int line);

/* The last is a layer on the outside of a cylinder. */
enum { WALL, ROUND, FREE, ROUND_WALL, FRAMES };
extern const owns_frame frames[FRAMES];

/* Uniform on [low, high), from a seed that it advances. */
double random_between(uint64_t *seed, double low, double high);

#endif
