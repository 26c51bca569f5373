#include "fields/reader.h"

#include "fields/format.h"
#include "support/file.h"

#include <complex.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  field_entry entry;
  double *y, *x, *phase;
  field_station *stations;
} stored_field;

struct field_reader {
  int descriptor;
  size_t count, most_points;
  stored_field fields[FIELD_MAX_FIELDS];
  uint64_t
      cached[OWNS_DENSE_WIDTH]; /* the offset of what each slot holds; station k uses k mod 6 */
  float *slots;                 /* [OWNS_DENSE_WIDTH][most_points][re, im] */
};

static int read_next(const field_reader *reader, void *bytes, size_t size, uint64_t *offset) {
  *offset += size;
  return file_read_at(reader->descriptor, bytes, size, *offset - size);
}

static int read_field(field_reader *reader, stored_field *field, uint64_t size, uint64_t *offset) {
  int failure = read_next(reader, &field->entry, sizeof field->entry, offset);
  const size_t points = field->entry.points, stations = field->entry.stations;
  if (failure != 0 || points == 0 || stations == 0 ||
      *offset + points * sizeof(double) + stations * sizeof(field_station) > size) {
    return failure != 0 ? failure : EIO;
  }
  field->y = calloc(points + 2 * stations, sizeof *field->y);
  field->stations = calloc(stations, sizeof *field->stations);
  if (field->y == NULL || field->stations == NULL) {
    return ENOMEM;
  }
  field->x = field->y + points;
  field->phase = field->x + stations;
  failure = read_next(reader, field->y, points * sizeof *field->y, offset);
  if (failure == 0) {
    failure = read_next(reader, field->stations, stations * sizeof *field->stations, offset);
  }
  for (size_t k = 0; k < stations; k++) {
    field->x[k] = field->stations[k].x;
    field->phase[k] = field->stations[k].phase;
  }
  reader->most_points = points > reader->most_points ? points : reader->most_points;
  return failure;
}

static api_status read_index(field_reader *reader, api_error *error) {
  static const char action[] = "read the stored fields";
  struct stat file;
  if (reader->descriptor < 0 || fstat(reader->descriptor, &file) != 0) {
    return api_fail_system(error, errno, action);
  }
  field_header header;
  if (file_read_at(reader->descriptor, &header, sizeof header, 0) != 0 ||
      memcmp(header.magic, FIELD_MAGIC, sizeof header.magic) != 0 || header.fields == 0 ||
      header.fields > FIELD_MAX_FIELDS) {
    return api_fail(error, API_FAILED, "cannot %s: the file is damaged", action);
  }
  if (header.version != FIELD_VERSION) {
    return api_fail(error, API_FAILED, "cannot %s: a newer release wrote them", action);
  }
  reader->count = header.fields;
  for (size_t k = 0; k < reader->count; k++) {
    const int failure =
        read_field(reader, &reader->fields[k], (uint64_t)file.st_size, &header.index);
    if (failure != 0) {
      return api_fail_system(error, failure, action);
    }
  }
  reader->slots = calloc(OWNS_DENSE_WIDTH * reader->most_points, 2 * sizeof *reader->slots);
  return reader->slots != NULL ? API_OK : api_fail_memory(error);
}

api_status field_reader_open(const char *path, field_reader **reader, api_error *error) {
  *reader = calloc(1, sizeof **reader);
  if (*reader == NULL) {
    return api_fail_memory(error);
  }
  (*reader)->descriptor = open(path, O_RDONLY | O_CLOEXEC);
  const api_status status = read_index(*reader, error);
  if (status != API_OK) {
    field_reader_close(*reader);
    *reader = NULL;
  }
  return status;
}

void field_reader_close(field_reader *reader) {
  if (reader == NULL) {
    return;
  }
  if (reader->descriptor >= 0) {
    close(reader->descriptor);
  }
  for (size_t k = 0; k < reader->count; k++) {
    free(reader->fields[k].y);
    free(reader->fields[k].stations);
  }
  free(reader->slots);
  free(reader);
}

size_t field_reader_count(const field_reader *reader) { return reader->count; }

field_grid field_reader_grid(const field_reader *reader, size_t field) {
  const stored_field *stored = &reader->fields[field];
  return (field_grid){stored->entry.points, stored->entry.stations, stored->y, stored->x,
                      stored->phase};
}

size_t field_reader_dense(const field_reader *reader, size_t field, double low, double high,
                          double per_wave) {
  const field_grid grid = field_reader_grid(reader, field);
  double wavenumber = 0, steps = 0;
  for (size_t k = 1; k < grid.stations; k++) {
    if (grid.x[k] > low && grid.x[k - 1] < high) {
      wavenumber =
          fmax(wavenumber, fabs(grid.phase[k] - grid.phase[k - 1]) / (grid.x[k] - grid.x[k - 1]));
      steps++;
    }
  }
  const double waves = wavenumber * (high - low) / 6.283185307179586;
  return 1 + (size_t)ceil(fmin(fmax(per_wave * waves, 2 * steps), 1e9));
}

api_status field_reader_column(field_reader *reader, size_t field, owns_variable variable, double x,
                               owns_complex *values, api_error *error) {
  const stored_field *stored = &reader->fields[field];
  const size_t points = stored->entry.points, bytes = points * 2 * sizeof(float);
  owns_complex weights[OWNS_DENSE_WIDTH];
  size_t first;
  const size_t width =
      owns_dense_weights(stored->entry.stations, stored->x, stored->phase, x, &first, weights);
  memset(values, 0, points * sizeof *values);
  for (size_t k = 0; k < width; k++) {
    const field_station *station = &stored->stations[first + k];
    if ((station->variables >> variable & 1) == 0) {
      continue;
    }
    const int before = __builtin_popcountll(station->variables & ((1U << variable) - 1));
    const uint64_t offset = station->offset + (uint64_t)before * bytes;
    const size_t slot = (first + k) % OWNS_DENSE_WIDTH;
    float *parts = reader->slots + 2 * slot * reader->most_points;
    if (reader->cached[slot] != offset) {
      const int failure = file_read_at(reader->descriptor, parts, bytes, offset);
      reader->cached[slot] = failure == 0 ? offset : 0;
      if (failure != 0) {
        return api_fail_system(error, failure, "read the stored fields");
      }
    }
    const owns_complex weight = weights[k] * station->scale, turned = I * weight;
    for (size_t j = 0; j < points; j++) {
      values[j] += weight * (double)parts[2 * j] + turned * (double)parts[2 * j + 1];
    }
  }
  return API_OK;
}

double field_spaced(double low, double high, size_t count, size_t k) {
  if (count < 2) {
    return low;
  }
  return k + 1 == count ? high : low + (high - low) * (double)k / (double)(count - 1);
}
