/* What several stages do to a file's columns. */
#include "flowfile/stages.h"

#include <math.h>
#include <string.h>

void flowfile_column_range(const flowfile_rows *rows, flowfile_role role, double *least,
                           double *most) {
  *least = INFINITY;
  *most = -INFINITY;
  for (size_t i = 0; rows->column[role] && i < rows->count; i++) {
    const double value = rows->column[role][i];
    *least = value < *least ? value : *least;
    *most = value > *most ? value : *most;
  }
}

void flowfile_move_column(flowfile_rows *rows, flowfile_role from, flowfile_role to) {
  flowfile_drop_column(rows, to);
  rows->column[to] = rows->column[from];
  rows->label[to] = rows->label[from];
  rows->column[from] = NULL;
}

void flowfile_divide(flowfile_rows *rows, flowfile_role role, flowfile_role by) {
  for (size_t i = 0; i < rows->count; i++) {
    rows->column[role][i] /= rows->column[by][i];
  }
}

void flowfile_discard(flowfile_reading *reading, flowfile_role role) {
  const bool played = reading->rows.column[role] || flowfile_is_turbulence(role);
  for (size_t i = 0; played && i < json_array_size(reading->columns); i++) {
    json_t *entry = json_array_get(reading->columns, i);
    const char *name = json_string_value(json_object_get(entry, "role"));
    if (name && strcmp(name, flowfile_role_name(role)) == 0) {
      json_object_set_new(entry, "role", json_null());
    }
  }
  flowfile_drop_column(&reading->rows, role);
}

void flowfile_mark_doubt(flowfile_reading *reading, const char *code) {
  for (size_t i = 0; i < json_array_size(reading->notes); i++) {
    json_t *note = json_array_get(reading->notes, i);
    if (strcmp(json_string_value(json_object_get(note, "code")), code) == 0) {
      json_object_set_new(note, "doubt", json_true());
    }
  }
}
