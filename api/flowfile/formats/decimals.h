/* Whether the points and commas in a table's numbers are decimal marks. */
#ifndef OWNS_FLOWFILE_DECIMALS_H
#define OWNS_FLOWFILE_DECIMALS_H

#include "flowfile/reading.h"
#include "flowfile/text.h"

/* What one column shows of one mark. */
typedef struct {
  size_t decimal;     /* cells in which it surely is */
  text_span doubtful; /* a cell such as 12,345; or null */
  text_span example;
} flowfile_mark;

typedef struct {
  flowfile_mark point[FLOWFILE_MAX_COLUMNS], comma[FLOWFILE_MAX_COLUMNS];
} flowfile_decimals;

/* For each cell that was read as a number of that kind. */
void flowfile_watch_decimals(flowfile_decimals *seen, size_t column, text_span cell,
                             text_cell kind);

/* Refuses a mark that may group thousands. `text` is the whole file. */
flowfile_status flowfile_check_decimals(flowfile_reading *reading, const flowfile_decimals *seen,
                                        text_span text);

#endif
