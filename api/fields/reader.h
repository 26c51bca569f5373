/* Reads a field file, at any x. Memory goes with one column and the list of stations. */
#ifndef OWNS_FIELDS_READER_H
#define OWNS_FIELDS_READER_H

#include "owns.h"
#include "support/status.h"

typedef struct field_reader field_reader;

/* Its arrays belong to the reader, and ascend. */
typedef struct {
  size_t points, stations;
  const double *y;         /* [points] */
  const double *x, *phase; /* [stations] */
} field_grid;

/* On failure *reader is NULL. */
api_status field_reader_open(const char *path, field_reader **reader, api_error *error);

/* Accepts NULL. */
void field_reader_close(field_reader *reader);

/* At least 1. */
size_t field_reader_count(const field_reader *reader);

field_grid field_reader_grid(const field_reader *reader, size_t field);

/* How many equally spaced points from x = low to high show the field: `per_wave` to its shortest
 * carrier wave, and at least two to an average step. */
size_t field_reader_dense(const field_reader *reader, size_t field, double low, double high,
                          double per_wave);

/* Writes one variable at `x` to values[points]. Calls in order of x read each station once. */
api_status field_reader_column(field_reader *reader, size_t field, owns_variable variable, double x,
                               owns_complex *values, api_error *error);

/* Point k of `count` from low to high, with both ends exact. */
double field_spaced(double low, double high, size_t count, size_t k);

#endif
