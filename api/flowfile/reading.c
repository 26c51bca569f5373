#include "flowfile/reading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

flowfile_status flowfile_reading_init(flowfile_reading *reading, const json_t *options,
                                      flowfile_error *error) {
  *reading = (flowfile_reading){.error = error, .columns = json_array(), .notes = json_array()};
  if (!reading->columns || !reading->notes) {
    return FLOWFILE_NO_MEMORY(error);
  }
  return flowfile_parse_options(options, &reading->settings, error);
}

void flowfile_reading_release(flowfile_reading *reading) {
  for (int role = 0; role < ROLES; role++) {
    free(reading->rows.column[role]);
  }
  free(reading->axis);
  free(reading->zones);
  json_decref(reading->columns);
  json_decref(reading->notes);
}

static void fill_missing(double *values, size_t from, size_t to) {
  for (size_t i = from; i < to; i++) {
    values[i] = NAN;
  }
}

flowfile_status flowfile_add_rows(flowfile_reading *reading, size_t count) {
  flowfile_rows *rows = &reading->rows;
  if (count > FLOWFILE_MAX_POINTS - rows->count) {
    return FLOWFILE_FAIL(reading->error, FLOWFILE_TOO_LARGE,
                         "the file holds more than the limit of %d points", FLOWFILE_MAX_POINTS);
  }
  const size_t total = rows->count + count;
  const size_t capacity = total > rows->capacity ? total + rows->capacity : rows->capacity;
  for (int role = 0; role < ROLES; role++) {
    if (!rows->column[role]) {
      continue;
    }
    if (capacity > rows->capacity) {
      double *grown = realloc(rows->column[role], capacity * sizeof *grown);
      if (!grown) {
        return FLOWFILE_NO_MEMORY(reading->error);
      }
      rows->column[role] = grown;
    }
    fill_missing(rows->column[role], rows->count, total);
  }
  rows->count = total;
  rows->capacity = capacity;
  return FLOWFILE_OK;
}

flowfile_status flowfile_add_column(flowfile_reading *reading, const flowfile_label *label) {
  flowfile_rows *rows = &reading->rows;
  const flowfile_label *known = &rows->label[label->role];
  if (rows->column[label->role] && known->unit[0] && label->unit[0] &&
      strcmp(known->unit, label->unit) != 0) {
    return FLOWFILE_REFUSE(reading->error,
                           "\"%s\" is in %s in one part of the file, and \"%s\" in %s in another; "
                           "write them in one unit",
                           known->name, known->unit, label->name, label->unit);
  }
  if (rows->column[label->role]) {
    return FLOWFILE_OK;
  }
  double *values = malloc((rows->capacity + 1) * sizeof *values);
  if (!values) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  fill_missing(values, 0, rows->count);
  rows->column[label->role] = values;
  rows->label[label->role] = *label;
  return FLOWFILE_OK;
}

void flowfile_drop_column(flowfile_rows *rows, flowfile_role role) {
  free(rows->column[role]);
  rows->column[role] = NULL;
}

flowfile_status flowfile_add_axis_point(flowfile_reading *reading, double x, double u) {
  if (reading->axis_count == reading->axis_capacity) {
    const size_t capacity = 2 * reading->axis_capacity + 64;
    flowfile_axis_point *grown = realloc(reading->axis, capacity * sizeof *grown);
    if (!grown) {
      return FLOWFILE_NO_MEMORY(reading->error);
    }
    reading->axis = grown;
    reading->axis_capacity = capacity;
  }
  reading->axis[reading->axis_count++] = (flowfile_axis_point){x, u};
  return FLOWFILE_OK;
}

flowfile_status flowfile_add_zone(flowfile_reading *reading, text_span title) {
  if (reading->zone_count == MAX_ZONES) {
    return FLOWFILE_FAIL(reading->error, FLOWFILE_TOO_LARGE,
                         "the file has more than the limit of %d zones or series", MAX_ZONES);
  }
  if (reading->zone_count == reading->zone_capacity) {
    const size_t capacity = 2 * reading->zone_capacity + 16;
    flowfile_zone *grown = realloc(reading->zones, capacity * sizeof *grown);
    if (!grown) {
      return FLOWFILE_NO_MEMORY(reading->error);
    }
    reading->zones = grown;
    reading->zone_capacity = capacity;
  }
  flowfile_zone *zone = &reading->zones[reading->zone_count++];
  zone->first = reading->rows.count;
  flowfile_copy_text(zone->title, sizeof zone->title, title.begin, text_length(title));
  return FLOWFILE_OK;
}
