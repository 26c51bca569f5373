/* CSV and whitespace tables.
 *
 * The first lines show the delimiter and the number of columns. The header is the line above the
 * data that names the most known columns, whether or not it is a comment. */
#include "flowfile/formats/formats.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = FLOWFILE_MAX_COLUMNS, SAMPLE_ROWS = 60, MAX_PREAMBLE = 2000, MAX_LINE = 1 << 16 };

static const char delimiters[] = {';', '\t', '|', ',', ' '};

typedef struct {
  size_t count;   /* of cells; only MOST are kept */
  size_t filled;  /* count, less the empty ones at the end */
  size_t numbers; /* cells that hold one */
  size_t words;   /* cells that hold neither a number nor a missing value */
  text_span cell[MOST];
} row;

/* What the numbers show of a point or a comma. */
typedef struct {
  text_span example; /* null until one is seen */
  bool decimal;
} mark;

typedef struct {
  flowfile_reading *reading;
  text_span text;
  char delimiter;
  size_t columns;
  text_span header; /* empty if there is none */
  flowfile_label labels[MOST], trial[MOST];
  mark point, comma;
  size_t names; /* recognised so far */
  row row;
} table;

static size_t comment_mark(text_span line) {
  if (text_starts(line, "//")) {
    return 2;
  }
  return line.begin < line.end && *line.begin && strchr("#%!", *line.begin) &&
         !text_starts(line, "#N/A");
}

static bool is_comment(text_span line) { return comment_mark(text_trim(line)) > 0; }

static void split(text_span line, char delimiter, row *into) {
  into->count = into->filled = text_split(line, delimiter, into->cell, MOST);
  while (into->filled > 0 && into->filled <= MOST && !text_length(into->cell[into->filled - 1])) {
    into->filled--;
  }
}

static void classify(text_span line, char delimiter, row *into) {
  split(line, delimiter, into);
  into->numbers = into->words = 0;
  for (size_t i = 0; i < into->count && i < MOST; i++) {
    double value = 0;
    const text_cell kind = text_number(into->cell[i], &value);
    into->numbers += kind >= CELL_NUMBER;
    into->words += kind == CELL_TEXT;
  }
}

/* How well a delimiter explains the first rows, and the shape that most of them have. */
typedef struct {
  long score;
  size_t count, words;
} fit;

static fit try_delimiter(table *t, char delimiter) {
  fit best = {0};
  fit rows[SAMPLE_ROWS];
  size_t found = 0;
  text_span rest = t->text;
  for (int lines = 0; rest.begin < rest.end && found < SAMPLE_ROWS && lines < MAX_PREAMBLE;
       lines++) {
    const text_span line = text_take_line(&rest);
    if (is_comment(line) || text_length(line) > MAX_LINE) {
      continue;
    }
    classify(line, delimiter, &t->row);
    if (t->row.numbers >= 2) {
      const long score = (long)(100 * t->row.numbers / (t->row.numbers + t->row.words));
      rows[found++] = (fit){score, t->row.count, t->row.words};
    }
  }
  for (size_t i = 0; i < found; i++) {
    fit alike = {0, rows[i].count, rows[i].words};
    for (size_t j = 0; j < found; j++) {
      alike.score +=
          rows[j].count == alike.count && rows[j].words == alike.words ? rows[j].score : 0;
    }
    best = alike.score >= best.score ? alike : best;
  }
  return best;
}

/* Splits a line of names, in which "U [m/s]" is one. Returns their number. */
static size_t split_names(text_span line, char delimiter, row *into) {
  line = delimiter == '\t' && !is_comment(line) ? line : text_trim(line);
  while (comment_mark(line) > 0) {
    line = text_trim((text_span){line.begin + comment_mark(line), line.end});
  }
  split(line, delimiter, into);
  if (delimiter != ' ' || into->count > MOST) {
    return into->filled;
  }
  size_t kept = 0;
  bool open = false;
  for (size_t i = 0; i < into->count; i++) {
    const text_span cell = into->cell[i];
    const bool unit = text_starts(cell, "[") || text_starts(cell, "(");
    if (kept > 0 && (open || unit) && !text_starts(into->cell[0], "[") &&
        !text_starts(into->cell[0], "(")) {
      into->cell[kept - 1].end = cell.end;
      open = cell.begin < cell.end && cell.end[-1] != ']' && cell.end[-1] != ')';
    } else if (kept > 0 || !text_among(cell, "columns: columns variables:")) {
      into->cell[kept++] = cell;
    }
  }
  return into->count = into->filled = kept;
}

/* Labels the columns from a line, if it has a name for each. Returns how many have a role, or -1.
 * The data may have empty columns at the end, which need no name. */
static int try_header(table *t, text_span line, size_t filled) {
  for (size_t k = 0;
       k <= sizeof delimiters && text_length(line) <= MAX_LINE && t->names < MAX_NAMES; k++) {
    const size_t names =
        split_names(line, (char)(k == 0 ? t->delimiter : delimiters[k - 1]), &t->row);
    if (names < 2 || names < filled || (names > t->columns && t->delimiter == ' ') ||
        names > MOST || (k > 0 && names != filled)) {
      continue;
    }
    int known = 0;
    t->names += names;
    memset(t->trial, 0, sizeof t->trial);
    for (size_t i = 0; i < names; i++) {
      flowfile_recognise(t->row.cell[i].begin, text_length(t->row.cell[i]), &t->trial[i]);
      known += t->trial[i].role != ROLE_NONE;
    }
    return known;
  }
  return -1;
}

/* A row of units under the header belongs to its names. */
static void add_units(table *t, text_span line) {
  if (split_names(line, t->delimiter, &t->row) > t->columns ||
      (t->delimiter == ' ' && t->row.count != t->columns)) {
    return;
  }
  for (size_t i = 0; i < t->row.filled; i++) {
    char name[2 * NAME_SIZE];
    snprintf(name, sizeof name, "y [%.*s]", TEXT_SHOWN(t->row.cell[i]));
    flowfile_label with_unit;
    flowfile_recognise(name, strlen(name), &with_unit);
    if (!t->labels[i].unit[0]) {
      memcpy(t->labels[i].unit, with_unit.unit, sizeof with_unit.unit);
    }
  }
}

/* The first line of the usual shape. */
static text_span find_data(table *t, fit shape) {
  text_span rest = t->text;
  for (;;) {
    const text_span line = text_take_line(&rest);
    classify(line, t->delimiter, &t->row);
    if (!is_comment(line) && t->row.numbers >= 2 && t->row.count == shape.count &&
        t->row.words == shape.words) {
      return line;
    }
  }
}

/* Leaves `rest` at the first line that may hold data. */
static void find_header(table *t, fit shape, text_span *rest) {
  const text_span data = find_data(t, shape);
  const size_t filled = t->row.filled;
  t->columns = filled;
  int best = -1;
  *rest = (text_span){data.begin, t->text.end};
  for (text_span above = {t->text.begin, data.begin}; above.begin < above.end;) {
    const text_span line = text_take_line(&above);
    const int known = try_header(t, line, filled);
    const size_t names = t->row.filled;
    classify(line, t->delimiter, &t->row);
    const bool plausible = known >= 2 || (!is_comment(line) && t->row.numbers == 0);
    if (known >= 0 && plausible && (known > best || (known == best && known >= 2))) {
      best = known;
      t->header = line;
      t->columns = names;
      memcpy(t->labels, t->trial, sizeof t->labels);
      rest->begin = above.begin;
    }
  }
  text_span below = *rest;
  const text_span next = text_take_line(&below);
  classify(next, t->delimiter, &t->row);
  if (next.begin < data.begin && t->row.words > t->row.numbers) {
    add_units(t, next);
    *rest = below;
  }
}

static flowfile_status find_layout(table *t, text_span *rest) {
  fit best = {0};
  for (size_t k = 0; k < sizeof delimiters; k++) {
    const fit one = try_delimiter(t, delimiters[k]);
    if (one.score > best.score) {
      best = one;
      t->delimiter = delimiters[k];
    }
  }
  if (best.score == 0) {
    return FLOWFILE_REFUSE(t->reading->error,
                           "no rows of numbers were found: the file is not a table, Tecplot ASCII, "
                           "MATLAB, HDF5 or VTK (curl -d joins lines; use --data-binary)");
  }
  if (best.count > MOST) {
    return FLOWFILE_FAIL(t->reading->error, FLOWFILE_TOO_LARGE,
                         "the table has %zu columns, and the limit is %d; it needs one row for "
                         "each point (curl -d joins lines; use --data-binary)",
                         best.count, MOST);
  }
  find_header(t, best, rest);
  if (t->delimiter == '\t' && t->header.begin == t->header.end) { /* tabs that only align */
    const fit blanks = try_delimiter(t, ' ');
    if (blanks.score == best.score) {
      t->delimiter = ' ';
      find_header(t, blanks, rest);
    }
  }
  if (t->header.begin == t->header.end && flowfile_listed_columns(&t->reading->settings) == 0) {
    return FLOWFILE_ASK(t->reading->error, "columns",
                        "no header names the file's %zu columns; list them in order, as in "
                        "columns=y,rho,u,v,w,T%s",
                        t->columns,
                        best.words > 0 ? " (curl -d joins lines; use --data-binary)" : "");
  }
  return FLOWFILE_OK;
}

/* A line with no numbers is a blank, a rule, a footer, or the header again. */
static flowfile_status pass_over(table *t, text_span line) {
  if (text_length(line) == text_length(t->header) &&
      memcmp(line.begin, t->header.begin, text_length(line)) == 0) {
    return FLOWFILE_OK;
  }
  if (++t->names >= MAX_NAMES) {
    return FLOWFILE_FAIL(
        t->reading->error, FLOWFILE_TOO_LARGE,
        "the table is past the limit of %d words between its rows; begin such lines with #",
        MAX_NAMES);
  }
  const int known = try_header(t, line, t->columns);
  if (known >= 2 && t->header.begin < t->header.end) {
    for (size_t i = 0; i < t->columns; i++) {
      if (strcmp(t->trial[i].name, t->labels[i].name) != 0) {
        return FLOWFILE_REFUSE(t->reading->error,
                               "line %zu starts a table with other columns: \"%.*s\"",
                               text_line_number(t->text, line.begin), TEXT_SHOWN(line));
      }
    }
  } else {
    flowfile_note(t->reading, "text-skipped",
                  "Lines with no numbers, such as \"%.*s\", were passed over.", TEXT_SHOWN(line));
  }
  return FLOWFILE_OK;
}

/* A mark is surely decimal unless it stands as in 12,345. */
static void watch_mark(mark *seen, char sign, text_span cell) {
  const char *at = seen->decimal ? NULL : memchr(cell.begin, sign, text_length(cell));
  if (at) {
    const char *digits = cell.begin + (*cell.begin == '-' || *cell.begin == '+');
    seen->example = cell;
    seen->decimal = cell.end - at != 4 || at == digits || at - digits > 3 || *digits == '0';
  }
}

static flowfile_status check_marks(const table *t) {
  if (!t->comma.example.begin) {
    return FLOWFILE_OK;
  }
  if (t->point.example.begin && !(t->comma.decimal && t->point.decimal)) {
    const text_span doubt = t->comma.decimal ? t->point.example : t->comma.example;
    return FLOWFILE_REFUSE(t->reading->error,
                           "line %zu: the mark in \"%.*s\" may group thousands, since the file has "
                           "both points and commas; write the numbers without grouping",
                           text_line_number(t->text, doubt.begin), TEXT_SHOWN(doubt));
  }
  flowfile_note(t->reading, "decimal-comma", "The comma in \"%.*s\" was read as a decimal mark.",
                TEXT_SHOWN(t->comma.example));
  return FLOWFILE_OK;
}

/* Reads the cells that have a role, up to the first that is not a number, and returns its index. */
static size_t read_cells(table *t) {
  flowfile_rows *rows = &t->reading->rows;
  for (size_t i = 0; i < t->columns; i++) {
    const flowfile_role role = t->labels[i].role;
    if (role == ROLE_NONE) {
      continue;
    }
    const text_cell kind = text_number(t->row.cell[i], &rows->column[role][rows->count - 1]);
    if (kind == CELL_TEXT) {
      return i;
    }
    if (kind != CELL_MISSING) {
      watch_mark(kind == CELL_NUMBER ? &t->point : &t->comma, kind == CELL_NUMBER ? '.' : ',',
                 t->row.cell[i]);
    }
  }
  return t->columns;
}

static flowfile_status read_row(table *t, text_span line) {
  split(line, t->delimiter, &t->row);
  if (t->row.filled == 0 || is_comment(line)) {
    return FLOWFILE_OK;
  }
  while (t->row.filled > t->columns && t->row.filled <= MOST &&
         is_comment(t->row.cell[t->columns])) {
    t->row.count = t->row.filled = t->columns;
  }
  const bool whole = t->row.count >= t->columns && t->row.filled <= t->columns;
  size_t odd = t->columns;
  if (whole) {
    FLOWFILE_TRY(flowfile_add_rows(t->reading, 1));
    odd = read_cells(t);
    if (odd == t->columns) {
      return FLOWFILE_OK;
    }
    t->reading->rows.count--;
  }
  classify(line, t->delimiter, &t->row);
  if (t->row.numbers == 0) {
    return pass_over(t, line);
  }
  const size_t number = text_line_number(t->text, line.begin);
  if (whole) {
    return FLOWFILE_REFUSE(t->reading->error, "line %zu: \"%.*s\" in column \"%s\" is not a number",
                           number, TEXT_SHOWN(t->row.cell[odd]), t->labels[odd].name);
  }
  return FLOWFILE_REFUSE(t->reading->error, "line %zu has %zu values in place of %zu: \"%.*s\"",
                         number, t->row.filled, t->columns, TEXT_SHOWN(line));
}

/* Counting line ends takes a small part of the time that reading would. */
static flowfile_status check_length(const table *t) {
  size_t lines = 0;
  for (text_span rest = t->text; rest.begin < rest.end;) {
    lines += text_length(text_take(&rest, '\n')) > 2;
    if (lines > FLOWFILE_MAX_POINTS + MAX_PREAMBLE) {
      return flowfile_add_rows(t->reading, lines);
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status read_table(table *t) {
  FLOWFILE_TRY(check_length(t));
  text_span rest = t->text;
  FLOWFILE_TRY(find_layout(t, &rest));
  t->reading->format = t->delimiter == ' ' ? "table" : "csv";
  FLOWFILE_TRY(flowfile_assign_roles(t->reading, t->labels, t->columns));
  if (t->header.begin == t->header.end) {
    for (text_span above = {t->text.begin, rest.begin}; above.begin < above.end;) {
      const text_span line = text_take_line(&above);
      if (!is_comment(line) && text_length(text_trim(line)) > 0) {
        flowfile_note(t->reading, "text-skipped",
                      "Lines above the data, such as \"%.*s\", were "
                      "passed over.",
                      TEXT_SHOWN(line));
      }
    }
  }
  while (rest.begin < rest.end) {
    FLOWFILE_TRY(read_row(t, text_take_line(&rest)));
  }
  return check_marks(t);
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  table *t = calloc(1, sizeof *t);
  if (!t) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  t->reading = reading;
  t->text = source->bytes;
  const flowfile_status status = read_table(t);
  free(t);
  return status;
}

static bool matches(text_span bytes) {
  return !memchr(bytes.begin, '\0', text_length(bytes) < 4096 ? text_length(bytes) : 4096);
}

const flowfile_format flowfile_table = {.matches = matches, .read = read_source};
