/* The first lines of a table show the delimiter and the number of columns. The header is the line
 * above the data that names the most known columns, whether or not it is a comment. */
#include "flowfile/formats/table.h"
#include "flowfile/formats/zones.h"
#include "flowfile/spelling.h"

#include <string.h>

enum { MOST = FLOWFILE_MAX_COLUMNS, SAMPLE_ROWS = 60, MAX_LINE = 1 << 16 };

static const char delimiters[] = {';', '\t', '|', ',', ' '};

static size_t comment_mark(text_span line) {
  if (text_starts(line, "//")) {
    return 2;
  }
  return line.begin < line.end && *line.begin && strchr("#%!", *line.begin) &&
         !text_starts(line, "#N/A");
}

bool table_is_comment(text_span line) { return comment_mark(text_trim(line)) > 0; }

text_span table_uncommented(text_span line) {
  line = text_trim(line);
  while (comment_mark(line) > 0) {
    line = text_trim((text_span){line.begin + comment_mark(line), line.end});
  }
  return line;
}

text_span table_section(text_span line) {
  while (line.begin < line.end && *line.begin != '[' && strchr(" \t,;\"", *line.begin)) {
    line.begin++;
  }
  const bool bracket = line.begin < line.end && *line.begin++ == '[';
  const text_span name = bracket ? text_take(&line, ']') : text_of("");
  return bracket && text_among(name, "name data faces lines") ? name : text_of("");
}

text_span table_take_line(text_span *rest) {
  text_span line = text_take_line(rest);
  if (line.begin < line.end && !text_is_digit(*line.begin) &&
      text_among(table_section(line), "faces lines")) {
    while (line.begin < rest->end && !text_among(table_section(line), "name data")) {
      line = text_take_line(rest);
    }
  }
  return line;
}

void table_split(text_span line, char delimiter, table_row *into) {
  into->count = into->filled = text_split(line, delimiter, into->cell, MOST);
  while (into->filled > 0 && into->filled <= MOST && !text_length(into->cell[into->filled - 1])) {
    into->filled--;
  }
}

/* Fortran leaves no blank before a number that fills its field. */
static void part_touching(table_row *row) {
  for (size_t i = 0; i < row->count && row->count < MOST; i++) {
    const char *second = text_touching_number(row->cell[i]);
    if (second < row->cell[i].end) {
      memmove(&row->cell[i + 1], &row->cell[i], (row->count - i) * sizeof *row->cell);
      row->cell[i].end = row->cell[i + 1].begin = second;
      row->count++;
      row->filled++;
    }
  }
}

void table_classify(text_span line, char delimiter, table_row *into) {
  table_split(line, delimiter, into);
  if (delimiter == ' ') {
    part_touching(into);
  }
  into->numbers = into->words = 0;
  for (size_t i = 0; i < into->count && i < MOST; i++) {
    double value = 0;
    const text_cell kind = text_table_number(into->cell[i], &value);
    into->numbers += kind >= CELL_NUMBER;
    into->words += kind == CELL_TEXT;
  }
}

/* How well a delimiter explains the first rows, and the shape that most of them have. */
typedef struct {
  long score;
  size_t count, words;
} fit;

static fit try_delimiter(table_layout *t, char delimiter) {
  fit best = {0};
  fit rows[SAMPLE_ROWS];
  size_t found = 0;
  text_span rest = t->text;
  for (int lines = 0; rest.begin < rest.end && found < SAMPLE_ROWS && lines < TABLE_MAX_PREAMBLE;
       lines++) {
    const text_span line = table_take_line(&rest);
    if (table_is_comment(line) || text_length(line) > MAX_LINE) {
      continue;
    }
    table_classify(line, delimiter, &t->row);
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
static size_t split_names(text_span line, char delimiter, table_row *into) {
  line = delimiter == '\t' && !table_is_comment(line) ? line : table_uncommented(line);
  table_split(line, delimiter, into);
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

/* DaVis up to 8 gives only the units, as in
 *
 *   #DaVis 8.4.0 2D-vector 16 64 64 "position" "mm" "position" "mm" "velocity" "m/s"
 *
 * Returns whether the line is such, and fits the data. */
static bool try_davis_8(table_layout *t, text_span line, size_t filled) {
  text_span *word = t->row.cell;
  const size_t count = text_split(line, ' ', word, MOST);
  const size_t axes = filled == 6 ? 3 : 2;
  if (count < 6 || count > MOST || filled < 4 || filled > 6 ||
      !text_among(word[count - 2], "velocity displacement")) {
    return false;
  }
  memset(t->trial, 0, sizeof t->trial);
  for (size_t i = 0; i < filled; i++) {
    const char *name = i < axes ? &"xyz"[i] : &"uvw"[i - axes];
    flowfile_recognise(name, 1, &t->trial[i]);
    flowfile_spell_unit(t->trial[i].unit, word[count - (i >= axes ? 1 : 5 - 2 * (i > 0))]);
  }
  t->row.filled = filled;
  return true;
}

/* A name that is only a number is a station's x, if the first name is y. */
static int label_trial(table_layout *t, size_t names) {
  int known = 0;
  size_t numbers = 0;
  memset(t->trial, 0, sizeof t->trial);
  for (size_t i = 0; i < names; i++) {
    const text_span name = t->row.cell[i];
    const bool corner = i == 0 && text_among(name, "y/x y\\x r/x r\\x");
    flowfile_stated_x stated;
    flowfile_recognise(name.begin, corner ? 1 : text_length(name), &t->trial[i]);
    known += t->trial[i].role != ROLE_NONE || flowfile_find_stated_x(name, &stated);
    numbers += text_number(name, &stated.x) >= CELL_NUMBER;
  }
  return t->trial[0].role == ROLE_Y && numbers > 1 && numbers + 1 == names ? (int)names : known;
}

/* The data may have empty columns at the end, which need no name. */
int table_try_header(table_layout *t, text_span line, size_t filled) {
  if (text_starts(line, "#DaVis")) {
    if (try_davis_8(t, line, filled)) {
      return (int)filled;
    }
    const char *quote = memchr(line.begin, '"', text_length(line)); /* later versions give names */
    line.begin = quote ? quote : line.begin;
  }
  for (size_t k = 0;
       k <= sizeof delimiters && text_length(line) <= MAX_LINE && t->names < MAX_NAMES; k++) {
    const size_t names =
        split_names(line, (char)(k == 0 ? t->delimiter : delimiters[k - 1]), &t->row);
    if (names < 2 || names < filled || (names > t->columns && t->delimiter == ' ') ||
        names > MOST || (k > 0 && names != filled)) {
      continue;
    }
    t->names += names;
    return label_trial(t, names);
  }
  return -1;
}

/* A row of units under the header belongs to its names. */
static void add_units(table_layout *t, text_span line) {
  if (split_names(line, t->delimiter, &t->row) > t->columns ||
      (t->delimiter == ' ' && t->row.count != t->columns)) {
    return;
  }
  for (size_t i = 0; i < t->row.filled; i++) {
    if (!t->labels[i].unit[0]) {
      flowfile_spell_unit(t->labels[i].unit, t->row.cell[i]);
    }
  }
}

/* The first line of the usual shape. */
static text_span find_data(table_layout *t, fit shape) {
  text_span rest = t->text;
  for (;;) {
    const text_span line = table_take_line(&rest);
    table_classify(line, t->delimiter, &t->row);
    if (!table_is_comment(line) && t->row.numbers >= 2 && t->row.count == shape.count &&
        t->row.words == shape.words) {
      return line;
    }
  }
}

/* Leaves `rest` at the first line that may hold data. */
static void find_header(table_layout *t, fit shape, text_span *rest) {
  const text_span data = find_data(t, shape);
  const size_t filled = t->row.filled;
  t->columns = filled;
  int best = -1;
  *rest = (text_span){data.begin, t->text.end};
  for (text_span above = {t->text.begin, data.begin}; above.begin < above.end;) {
    const text_span line = text_take_line(&above);
    const int known = table_try_header(t, line, filled);
    const size_t names = t->row.filled;
    table_classify(line, t->delimiter, &t->row);
    const bool plausible = known >= 2 || (!table_is_comment(line) && t->row.numbers == 0);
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
  table_classify(next, t->delimiter, &t->row);
  if (next.begin < data.begin && t->row.words > t->row.numbers) {
    add_units(t, next);
    *rest = below;
  }
}

/* Takes lines up to the first that names known columns, however many, and returns it; or null. */
static text_span take_names(table_layout *t, text_span *rest) {
  t->columns = MOST;
  for (int lines = 0; rest->begin < rest->end && lines < TABLE_MAX_PREAMBLE; lines++) {
    const text_span line = text_take_line(rest);
    for (size_t k = 0; k < sizeof delimiters; k++) {
      t->delimiter = delimiters[k];
      if (table_try_header(t, line, 0) >= 2) {
        return line;
      }
    }
  }
  return (text_span){NULL, NULL};
}

static flowfile_status refuse_rowless(table_layout *t) {
  text_span rest = t->text;
  const text_span line = take_names(t, &rest);
  if (!line.begin) {
    return FLOWFILE_REFUSE(t->reading->error,
                           "no rows of numbers were found: the file is not a table, nor in any "
                           "other format that is read (curl -d joins lines; use --data-binary)");
  }
  const text_span below = text_trim(rest);
  const text_span next = text_take_line(&(text_span){below.begin, below.end});
  return FLOWFILE_REFUSE(t->reading->error,
                         "the file has a header, \"%.*s\", but no rows of numbers%s%.*s%s",
                         TEXT_SHOWN(line), below.begin < below.end ? ": next comes \"" : "",
                         TEXT_SHOWN(next), below.begin < below.end ? "\"" : "");
}

static flowfile_status ask_for_names(table_layout *t, fit shape, text_span data) {
  enum { MANY = 12 }; /* more columns than a flow has variables */
  const size_t columns = t->columns;
  const bool cornerless = t->delimiter != ' ' && *data.begin == t->delimiter;
  const text_span line = take_names(t, &(text_span){t->text.begin, data.begin});
  if (line.begin) {
    return FLOWFILE_ASK(t->reading->error, "columns",
                        "the header \"%.*s\" has %zu names, but the rows have %zu columns; list "
                        "them in order, with - for one that is not needed, as in columns=-,x,y,u",
                        TEXT_SHOWN(line), t->row.filled, columns);
  }
  const char *hint = shape.words > 0 ? " (curl -d joins lines; use --data-binary)" : "";
  if (shape.words == 0 && (columns > MANY || cornerless)) {
    hint = "; if there is a column for each station, head them y,x=0.1,x=0.2 and so on";
  }
  return FLOWFILE_ASK(t->reading->error, "columns",
                      "no header names the file's %zu columns; list them in order, as in "
                      "columns=y,rho,u,v,w,T%s",
                      columns, hint);
}

flowfile_status table_find_layout(table_layout *t, text_span *rest) {
  fit best = {0};
  for (size_t k = 0; k < sizeof delimiters; k++) {
    const fit one = try_delimiter(t, delimiters[k]);
    if (one.score > best.score) {
      best = one;
      t->delimiter = delimiters[k];
    }
  }
  if (best.score == 0) {
    return refuse_rowless(t);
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
    return ask_for_names(t, best, *rest);
  }
  return FLOWFILE_OK;
}
