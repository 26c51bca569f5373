#include "flowfile/reading.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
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

/* The length of the well-formed UTF-8 sequence of two or more bytes at `text`, or 0. */
static size_t sequence_length(const unsigned char *text, size_t left) {
  const size_t length = text[0] >= 0xF0 ? 4 : 2 + (text[0] >= 0xE0);
  if (text[0] < 0xC2 || text[0] > 0xF4 || length > left) {
    return 0;
  }
  uint32_t code = text[0] & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((text[i] & 0xC0) != 0x80) {
      return 0;
    }
    code = code << 6 | (text[i] & 0x3FU);
  }
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  return code < least[length] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : length;
}

void flowfile_copy_text(char *to, size_t size, const char *from, size_t length) {
  const unsigned char *bytes = (const unsigned char *)from;
  size_t used = 0;
  for (size_t i = 0; i < length && used + 4 < size;) {
    const size_t sequence = sequence_length(bytes + i, length - i);
    if (sequence > 0) {
      memcpy(to + used, from + i, sequence);
      used += sequence;
    } else if (bytes[i] >= 0xA0) {
      to[used++] = (char)(0xC0 | bytes[i] >> 6);
      to[used++] = (char)(0x80 | (bytes[i] & 0x3F));
    } else {
      to[used++] = (char)(bytes[i] < ' ' || bytes[i] > '~' ? ' ' : bytes[i]);
    }
    i += sequence > 0 ? sequence : 1;
  }
  to[used] = '\0';
}

__attribute__((format(printf, 3, 0))) static void print_text(char *to, size_t size,
                                                             const char *format, va_list values) {
  char raw[sizeof(flowfile_error)];
  vsnprintf(raw, sizeof raw, format, values);
  flowfile_copy_text(to, size, raw, strlen(raw));
}

void flowfile_set_error(flowfile_error *error, const char *option, const char *format, ...) {
  if (!error) {
    return;
  }
  va_list values;
  va_start(values, format);
  print_text(error->message, sizeof error->message, format, values);
  va_end(values);
  flowfile_copy_text(error->option, sizeof error->option, option, strlen(option));
}

flowfile_status flowfile_system_error(flowfile_error *error, const char *action) {
  const int cause = errno;
  char text[128] = "";
  strerror_r(cause, text, sizeof text);
  flowfile_set_error(error, "", "cannot %s: %s", action, text);
  errno = cause;
  return cause == ENOSPC || cause == EDQUOT || cause == EFBIG ? FLOWFILE_NO_SPACE : FLOWFILE_FAILED;
}

void flowfile_note(flowfile_reading *reading, const char *code, const char *format, ...) {
  for (size_t i = 0; i < json_array_size(reading->notes); i++) {
    const json_t *known = json_object_get(json_array_get(reading->notes, i), "code");
    if (strcmp(json_string_value(known), code) == 0) {
      return;
    }
  }
  char message[512];
  va_list values;
  va_start(values, format);
  print_text(message, sizeof message, format, values);
  va_end(values);
  json_array_append_new(reading->notes, json_pack("{ssss}", "code", code, "message", message));
}

void flowfile_list_add(char *list, size_t size, const char *item) {
  const size_t used = strlen(list);
  if (used > 0 && list[used - 1] == '.') {
    return;
  }
  if (used + strlen(item) + sizeof ", \"\", ..." > size) {
    snprintf(list + used, size - used, ", ...");
  } else {
    snprintf(list + used, size - used, "%s\"%s\"", used > 0 ? ", " : "", item);
  }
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
