/* What the tests of the document layer share. */
#ifndef OWNS_TESTS_DOCUMENTS_H
#define OWNS_TESTS_DOCUMENTS_H

#include <jansson.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Parses JSON that is written with ' for ". */
json_t *parse_quoted(const char *text);

/* A borrowed value by a path such as "flow/mach" or "probes/0", or NULL. */
json_t *value_at(const json_t *document, const char *path);

/* The number there; the test fails if there is none. */
double number_at(const json_t *document, const char *path);

#define assert_near(value, expected, within) check_near(value, expected, within, __FILE__, __LINE__)
void check_near(double value, double expected, double within, const char *file, int line);

/* SplitMix64. */
uint64_t next_random(uint64_t *state);

#endif
