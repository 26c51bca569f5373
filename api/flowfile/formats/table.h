/* CSV and whitespace tables: table_layout.c finds the delimiter and the header, and table.c reads
 * the rows. */
#ifndef OWNS_FLOWFILE_TABLE_H
#define OWNS_FLOWFILE_TABLE_H

#include "flowfile/reading.h"
#include "flowfile/text.h"

enum { TABLE_MAX_PREAMBLE = 2000 };

typedef struct {
  size_t count;   /* of cells; only FLOWFILE_MAX_COLUMNS are kept */
  size_t filled;  /* count, less the empty ones at the end */
  size_t numbers; /* cells that hold one */
  size_t words;   /* cells that hold neither a number nor a missing value */
  text_span cell[FLOWFILE_MAX_COLUMNS];
} table_row;

typedef struct {
  flowfile_reading *reading;
  text_span text;
  char delimiter;
  size_t columns;
  text_span header; /* empty if there is none */
  flowfile_label labels[FLOWFILE_MAX_COLUMNS], trial[FLOWFILE_MAX_COLUMNS];
  size_t names; /* recognised so far */
  table_row row;
} table_layout;

/* The line without the marks that make it a comment. */
text_span table_uncommented(text_span line);
bool table_is_comment(text_span line);

/* The name of the CFD-Post section, such as [Data], that the line begins; or empty. */
text_span table_section(text_span line);

/* Takes a line, passing over the lists of faces and lines in CFD-Post's exports. */
text_span table_take_line(text_span *rest);

void table_split(text_span line, char delimiter, table_row *into);

/* Also parts numbers that touch, and counts the numbers and the words. */
void table_classify(text_span line, char delimiter, table_row *into);

/* Labels t->trial from a line, if it has a name for each of `filled` columns. Returns how many
 * have a role, or -1. */
int table_try_header(table_layout *t, text_span line, size_t filled);

/* Leaves `rest` at the first line that may hold data. */
flowfile_status table_find_layout(table_layout *t, text_span *rest);

/* ---- table_wide.c ---- */

/* A table with a column for each station, such as "u (x=400)". */
typedef struct {
  size_t stations; /* 0 for any other table */
  double x[FLOWFILE_MAX_COLUMNS];
  size_t station[FLOWFILE_MAX_COLUMNS]; /* of each column, from 1; 0 if it belongs to all */
} table_stations;

/* Assigns the roles of a table, wide or not. */
flowfile_status table_assign_roles(table_layout *t, table_stations *wide);

#endif
