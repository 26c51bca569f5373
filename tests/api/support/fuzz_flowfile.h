/* Takes any bytes through a reader and, if they are accepted, through the solver's interpolation.
 * Aborts if a promise is broken. flowfile/fuzz.sh fuzzes it, and test_flowfile.c replays cases. */
#ifndef OWNS_TESTS_FUZZ_FLOWFILE_H
#define OWNS_TESTS_FUZZ_FLOWFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A case is a file, after a line of options in JSON if it begins with a brace. Returns whether the
 * file was accepted. */
bool exercise_case(const char *bytes, size_t count);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count);

#endif
