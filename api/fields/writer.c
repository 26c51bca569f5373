#include "fields/writer.h"

#include "fields/format.h"
#include "support/file.h"

#include <complex.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER_FLOATS = 1 << 15 };

typedef struct {
  field_entry entry;
  size_t room;
  double *y;
  field_station *stations;
} open_field;

typedef struct {
  int descriptor; /* or -1 */
  bool too_large;
  open_field fields[FIELD_MAX_FIELDS];
  uint64_t written; /* bytes, which the buffer follows */
} open_file;

struct field_writer {
  const char *path;
  int failure; /* the first errno */
  open_file file, kept;
  size_t buffered; /* floats */
  float buffer[BUFFER_FLOATS];
};

static open_file create_file(const char *path) {
  return (open_file){.descriptor = open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666),
                     .written = sizeof(field_header)};
}

static void close_file(open_file *file) {
  if (file->descriptor >= 0) {
    close(file->descriptor);
  }
  for (int field = 0; field < FIELD_MAX_FIELDS; field++) {
    free(file->fields[field].y);
    free(file->fields[field].stations);
  }
  *file = (open_file){.descriptor = -1};
}

api_status field_writer_create(const char *path, field_writer **writer, api_error *error) {
  *writer = calloc(1, sizeof **writer);
  if (*writer == NULL) {
    return api_fail_memory(error);
  }
  (*writer)->path = path;
  (*writer)->kept.descriptor = -1;
  (*writer)->file = create_file(path);
  if ((*writer)->file.descriptor < 0) {
    const int failure = errno;
    free(*writer);
    *writer = NULL;
    return api_fail_system(error, failure, "store the fields");
  }
  return API_OK;
}

static void append(field_writer *writer, const void *bytes, size_t size) {
  if (writer->failure == 0) {
    writer->failure = file_write_at(writer->file.descriptor, bytes, size, writer->file.written);
    writer->file.written += size;
  }
}

static void flush(field_writer *writer) {
  append(writer, writer->buffer, writer->buffered * sizeof *writer->buffer);
  writer->buffered = 0;
}

static bool refuse(field_writer *writer, int failure) {
  writer->failure = failure;
  return false;
}

/* Gives back the end of the file, past the last values that are still wanted. */
static void reclaim(field_writer *writer) {
  flush(writer);
  uint64_t end = sizeof(field_header);
  for (const open_field *field = writer->file.fields;
       field < writer->file.fields + FIELD_MAX_FIELDS; field++) {
    if (field->entry.stations > 0) {
      const field_station *last = &field->stations[field->entry.stations - 1];
      const uint64_t variables = (uint64_t)__builtin_popcountll(last->variables);
      const uint64_t past = last->offset + variables * field->entry.points * 2 * sizeof(float);
      end = past > end ? past : end;
    }
  }
  writer->file.written = end;
}

bool field_writer_begin(field_writer *writer, int field, size_t points, const double *y) {
  if (field < 0 || field >= FIELD_MAX_FIELDS || points == 0) {
    return refuse(writer, EINVAL);
  }
  open_field *begun = &writer->file.fields[field];
  free(begun->y);
  begun->entry = (field_entry){(uint32_t)points, 0};
  begun->y = malloc(points * sizeof *y);
  if (begun->y == NULL) {
    return refuse(writer, ENOMEM);
  }
  memcpy(begun->y, y, points * sizeof *y);
  reclaim(writer);
  return writer->failure == 0;
}

static double largest_part(size_t points, const owns_complex *values) {
  double re = 0, im = 0;
  for (size_t k = 0; k < points; k++) {
    re = fabs(creal(values[k])) > re ? fabs(creal(values[k])) : re;
    im = fabs(cimag(values[k])) > im ? fabs(cimag(values[k])) : im;
  }
  return re > im ? re : im;
}

static void add_values(field_writer *writer, size_t points, const owns_complex *values,
                       double factor) {
  while (points > 0) {
    if (writer->buffered == BUFFER_FLOATS) {
      flush(writer);
    }
    const size_t room = (BUFFER_FLOATS - writer->buffered) / 2;
    const size_t count = points < room ? points : room;
    float *out = writer->buffer + writer->buffered;
    for (size_t k = 0; k < count; k++) {
      out[2 * k] = (float)(factor * creal(values[k]));
      out[2 * k + 1] = (float)(factor * cimag(values[k]));
    }
    writer->buffered += 2 * count;
    values += count;
    points -= count;
  }
}

bool field_writer_add(field_writer *writer, int field, const owns_station *station) {
  if (field < 0 || field >= FIELD_MAX_FIELDS || writer->file.fields[field].y == NULL) {
    return refuse(writer, EINVAL);
  }
  writer->file.too_large |= writer->file.written > (uint64_t)FIELD_MAX_GIB << 30;
  if (writer->file.too_large) {
    return true;
  }
  open_field *open = &writer->file.fields[field];
  if (open->entry.stations == open->room) {
    field_station *grown = realloc(open->stations, (2 * open->room + 64) * sizeof *grown);
    if (grown == NULL) {
      return refuse(writer, ENOMEM);
    }
    open->stations = grown;
    open->room = 2 * open->room + 64;
  }
  const size_t points = open->entry.points;
  field_station stored = {.x = station->x,
                          .phase = station->phase,
                          .offset = writer->file.written + writer->buffered * sizeof(float)};
  for (size_t variable = 0; variable < OWNS_VARIABLES; variable++) {
    const double largest = largest_part(points, station->values + variable * points);
    stored.variables |= (uint64_t)(largest > 1e-300) << variable;
    stored.scale = fmax(stored.scale, largest);
  }
  for (size_t variable = 0; variable < OWNS_VARIABLES; variable++) {
    if (stored.variables >> variable & 1) {
      add_values(writer, points, station->values + variable * points, 1 / stored.scale);
    }
  }
  open->stations[open->entry.stations++] = stored;
  return writer->failure == 0;
}

bool field_writer_keep(field_writer *writer) {
  flush(writer);
  close_file(&writer->kept);
  if (unlink(writer->path) != 0) {
    return refuse(writer, errno);
  }
  writer->kept = writer->file;
  writer->file = create_file(writer->path);
  return writer->file.descriptor >= 0 ? writer->failure == 0 : refuse(writer, errno);
}

/* A file cannot get its name back, so its values are copied into the one that has it. */
bool field_writer_restore(field_writer *writer) {
  const open_file abandoned = writer->file;
  const int source = writer->kept.descriptor;
  const uint64_t end = writer->kept.written;
  writer->file = writer->kept;
  writer->file.descriptor = abandoned.descriptor;
  writer->file.written = sizeof(field_header);
  writer->kept = abandoned;
  writer->kept.descriptor = source;
  writer->buffered = 0;
  while (writer->failure == 0 && writer->file.written < end) {
    const uint64_t left = end - writer->file.written;
    const size_t size = left < sizeof writer->buffer ? left : sizeof writer->buffer;
    writer->failure = file_read_at(source, writer->buffer, size, writer->file.written);
    append(writer, writer->buffer, size);
  }
  close_file(&writer->kept);
  return writer->failure == 0;
}

uint64_t field_writer_size(const field_writer *writer) {
  return writer->file.written + writer->kept.written;
}

api_status field_writer_failure(const field_writer *writer, api_error *error) {
  return api_fail_system(error, writer->failure, "store the fields");
}

static int by_x(const void *a, const void *b) {
  const double first = ((const field_station *)a)->x, second = ((const field_station *)b)->x;
  return (first > second) - (first < second);
}

api_status field_writer_finish(field_writer *writer, field_writer_outcome *outcome,
                               api_error *error) {
  flush(writer);
  field_header header = {FIELD_MAGIC, FIELD_VERSION, 0, writer->file.written};
  for (; header.fields < FIELD_MAX_FIELDS; header.fields++) {
    const open_field *field = &writer->file.fields[header.fields];
    if (field->entry.stations == 0) {
      break;
    }
    qsort(field->stations, field->entry.stations, sizeof *field->stations, by_x);
    append(writer, &field->entry, sizeof field->entry);
    append(writer, field->y, field->entry.points * sizeof *field->y);
    append(writer, field->stations, field->entry.stations * sizeof *field->stations);
  }
  if (writer->failure == 0 &&
      ftruncate(writer->file.descriptor, (off_t)writer->file.written) != 0) {
    writer->failure = errno;
  }
  if (writer->failure == 0) {
    writer->failure = file_write_at(writer->file.descriptor, &header, sizeof header, 0);
  }
  if (close(writer->file.descriptor) != 0 && writer->failure == 0) {
    writer->failure = errno;
  }
  writer->file.descriptor = -1;
  *outcome = writer->file.too_large ? FIELDS_TOO_LARGE
             : header.fields > 0    ? FIELDS_STORED
                                    : FIELDS_NONE;
  return writer->failure == 0 ? API_OK : field_writer_failure(writer, error);
}

void field_writer_destroy(field_writer *writer, bool keep) {
  if (writer == NULL) {
    return;
  }
  close_file(&writer->file);
  close_file(&writer->kept);
  if (!keep) {
    unlink(writer->path);
  }
  free(writer);
}
