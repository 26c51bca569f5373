/* A file being written. The first failure sticks, and later writes do nothing, so a writer checks
 * once, when it closes. */
#ifndef OWNS_EXPORT_OUTPUT_H
#define OWNS_EXPORT_OUTPUT_H

#include "export/tree.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
  FILE *file;
  api_status status;
  api_error *error;
} output;

/* `mode` is fopen's. */
output output_open(const char *path, const char *mode, api_error *error);
api_status output_close(output *out);

void output_write(output *out, const void *bytes, size_t size);
void output_print(output *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Writes the number exactly and briefly; one that is not finite as nothing. */
void output_number(output *out, double value);

void output_seek(output *out, uint64_t offset);
uint64_t output_tell(output *out);

/* Zeroed memory for the caller to free. NULL is a failure of the output. */
void *output_allocate(output *out, size_t count, size_t size);

/* Asks the array for a row, unless the output has failed. Returns whether `values` has it. */
bool output_row(output *out, const tree_node *array, size_t row, double *values);

#endif
