#include "flowfile/formats/decimals.h"

#include <string.h>

enum { ENOUGH = 1000 }; /* cells to show what a column's mark is */

void flowfile_watch_decimals(flowfile_decimals *seen, size_t column, text_span cell,
                             text_cell kind) {
  flowfile_mark *mark = kind == CELL_NUMBER ? &seen->point[column] : &seen->comma[column];
  if (mark->decimal >= ENOUGH) {
    return;
  }
  const char *at = memchr(cell.begin, kind == CELL_NUMBER ? '.' : ',', text_length(cell));
  if (!at) {
    return;
  }
  const char *digits = cell.begin + (*cell.begin == '-' || *cell.begin == '+');
  const bool may_group = cell.end - at == 4 && at > digits && at - digits <= 3 && *digits != '0' &&
                         text_is_digit(at[2]);
  mark->example = cell;
  mark->decimal += !may_group;
  mark->doubtful = may_group && !mark->doubtful.begin ? cell : mark->doubtful;
}

static flowfile_mark sum_of(const flowfile_mark *marks) {
  flowfile_mark sum = {0};
  for (size_t i = 0; i < FLOWFILE_MAX_COLUMNS; i++) {
    sum.decimal += marks[i].decimal;
    sum.example = marks[i].example.begin ? marks[i].example : sum.example;
  }
  return sum;
}

/* A mark is believed if its own column shows it to be decimal. Otherwise it must be the one that
 * the file favours, and its column must not use the other. */
static const text_span *find_doubt(const flowfile_mark *marks, const flowfile_mark *others) {
  const flowfile_mark other = sum_of(others);
  const bool favoured = !other.example.begin || sum_of(marks).decimal > other.decimal;
  for (size_t i = 0; i < FLOWFILE_MAX_COLUMNS; i++) {
    if (marks[i].doubtful.begin && marks[i].decimal <= others[i].decimal &&
        (!favoured || others[i].decimal > 0)) {
      return &marks[i].doubtful;
    }
  }
  return NULL;
}

flowfile_status flowfile_check_decimals(flowfile_reading *reading, const flowfile_decimals *seen,
                                        text_span text) {
  const text_span *doubt = find_doubt(seen->comma, seen->point);
  doubt = doubt ? doubt : find_doubt(seen->point, seen->comma);
  if (doubt) {
    return FLOWFILE_REFUSE(reading->error,
                           "line %zu: the mark in \"%.*s\" may group thousands, since the file has "
                           "both points and commas; write the numbers without grouping",
                           text_line_number(text, doubt->begin), TEXT_SHOWN(*doubt));
  }
  const text_span example = sum_of(seen->comma).example;
  if (example.begin) {
    flowfile_note(reading, "decimal-comma", "The comma in \"%.*s\" was read as a decimal mark.",
                  TEXT_SHOWN(example));
  }
  return FLOWFILE_OK;
}
