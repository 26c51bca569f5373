/* Streams a solve's fields to a file. See fields/format.h. */
#ifndef OWNS_FIELDS_WRITER_H
#define OWNS_FIELDS_WRITER_H

#include "owns.h"
#include "support/status.h"

#include <stdint.h>

enum { FIELD_MAX_GIB = 2 };

typedef enum { FIELDS_NONE, FIELDS_STORED, FIELDS_TOO_LARGE } field_writer_outcome;

typedef struct field_writer field_writer;

/* `path` outlives the writer. */
api_status field_writer_create(const char *path, field_writer **writer, api_error *error);

/* As the callbacks of an owns_monitor. After false, field_writer_failure has the cause. */
bool field_writer_begin(field_writer *writer, int field, size_t points, const double *y);
bool field_writer_add(field_writer *writer, int field, const owns_station *station);
api_status field_writer_failure(const field_writer *writer, api_error *error);

/* As the callbacks of an owns_deadline. Fields that are set aside stay in a file with no name. */
bool field_writer_keep(field_writer *writer);
bool field_writer_restore(field_writer *writer);

/* The bytes that it has written, or tried to. */
uint64_t field_writer_size(const field_writer *writer);

/* Completes and closes the file, without syncing it. */
api_status field_writer_finish(field_writer *writer, field_writer_outcome *outcome,
                               api_error *error);

/* Removes the file unless it is to be kept. Accepts NULL. */
void field_writer_destroy(field_writer *writer, bool keep);

#endif
