/* SU2's binary restart: five integers, of which the second and third count the fields and the
 * points; the fields' names; and then doubles, point by point. */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/numbers.h"

#include <stdlib.h>
#include <string.h>

enum { SIGNATURE = 535532, HEADER_BYTES = 20, NAME_BYTES = 33 };

static double integer_at(text_span bytes, size_t index, bool big_endian) {
  return flowfile_decode(bytes.begin + 4 * index, (flowfile_number_type){'u', 4, big_endian});
}

static flowfile_status read_fields(flowfile_reading *reading, text_span bytes,
                                   flowfile_label *labels) {
  const flowfile_number_type type = {'f', 8, integer_at(bytes, 0, true) == SIGNATURE};
  const size_t fields = (size_t)integer_at(bytes, 1, type.big_endian);
  const size_t points = (size_t)integer_at(bytes, 2, type.big_endian);
  if (fields > FLOWFILE_MAX_COLUMNS || points > FLOWFILE_MAX_POINTS) {
    return FLOWFILE_FAIL(reading->error, FLOWFILE_TOO_LARGE,
                         "the SU2 restart has %zu fields at %zu points; the limits are %d and %d",
                         fields, points, FLOWFILE_MAX_COLUMNS, FLOWFILE_MAX_POINTS);
  }
  if (text_length(bytes) < HEADER_BYTES + fields * (NAME_BYTES + points * type.width)) {
    return FLOWFILE_REFUSE(reading->error, "the SU2 restart is damaged or cut short");
  }
  const char *at = bytes.begin + HEADER_BYTES;
  for (size_t k = 0; k < fields; k++, at += NAME_BYTES) {
    text_span name = {at, at + strnlen(at, NAME_BYTES)};
    text_split(name, ',', &name, 1); /* some versions keep the quotes */
    flowfile_recognise(name.begin, text_length(name), &labels[k]);
  }
  FLOWFILE_TRY(flowfile_assign_roles(reading, labels, fields));
  FLOWFILE_TRY(flowfile_add_rows(reading, points));
  for (size_t k = 0; k < fields; k++) {
    double *column = reading->rows.column[labels[k].role];
    for (size_t i = 0; column && i < points; i++) {
      column[i] = flowfile_decode(at + (i * fields + k) * type.width, type);
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  reading->format = "su2";
  flowfile_label *labels = calloc(FLOWFILE_MAX_COLUMNS, sizeof *labels);
  const flowfile_status status =
      labels ? read_fields(reading, source->bytes, labels) : FLOWFILE_NO_MEMORY(reading->error);
  free(labels);
  return status;
}

static bool matches(text_span bytes) {
  return text_length(bytes) >= HEADER_BYTES &&
         (integer_at(bytes, 0, false) == SIGNATURE || integer_at(bytes, 0, true) == SIGNATURE);
}

const flowfile_format flowfile_su2 = {.binary = true, .matches = matches, .read = read_source};
