/* Reads the rows of a table, and the lines of text between them. */
#include "flowfile/formats/table.h"

#include "flowfile/formats/decimals.h"
#include "flowfile/formats/formats.h"
#include "flowfile/formats/zones.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  table_layout layout;
  flowfile_reading *reading;
  table_stations wide;
  flowfile_decimals decimals;
  bool in_series;   /* blocks of rows may be different profiles */
  text_span title;  /* of the block that comes next; null within a block */
  bool title_has_x; /* so that no later line replaces it */
} table;

static bool is_header(const table_layout *layout, text_span line) {
  return text_length(line) == text_length(layout->header) && line.begin < line.end &&
         memcmp(line.begin, layout->header.begin, text_length(line)) == 0;
}

/* Of the lines before a block, the title is the one that gives an x, or else the last. */
static void offer_title(table *t, text_span line) {
  const text_span title = table_uncommented(line);
  const bool weak = text_length(table_section(line)) > 0 || is_header(&t->layout, line);
  if (!t->in_series || title.begin == title.end || (weak && t->title.begin)) {
    return;
  }
  flowfile_stated_x stated;
  const bool has_x = memchr(title.begin, '=', text_length(title)) &&
                     t->layout.names++ < MAX_NAMES && flowfile_find_stated_x(title, &stated);
  if (has_x || !t->title_has_x) {
    t->title = has_x && stated.text.end - title.begin >= NAME_SIZE / 2 ? stated.text : title;
    t->title_has_x = has_x;
  }
}

/* A line with no data is a title, a rule, a footer, or the header again. */
static flowfile_status pass_over(table *t, text_span line) {
  table_layout *layout = &t->layout;
  offer_title(t, line);
  if (is_header(layout, line) || text_length(table_section(line)) > 0) {
    return FLOWFILE_OK;
  }
  if (++layout->names >= MAX_NAMES) {
    return FLOWFILE_FAIL(
        t->reading->error, FLOWFILE_TOO_LARGE,
        "the table is past the limit of %d words between its rows; begin such lines with #",
        MAX_NAMES);
  }
  const int known = table_try_header(layout, line, layout->columns);
  if (known >= 2 && layout->header.begin < layout->header.end) {
    for (size_t i = 0; i < layout->columns; i++) {
      if (strcmp(layout->trial[i].name, layout->labels[i].name) != 0) {
        return FLOWFILE_REFUSE(t->reading->error,
                               "line %zu starts a table with other columns: \"%.*s\"",
                               text_line_number(layout->text, line.begin), TEXT_SHOWN(line));
      }
    }
  } else if (!t->title_has_x) {
    flowfile_note(t->reading, "text-skipped", "Lines of text, such as \"%.*s\", were passed over.",
                  TEXT_SHOWN(line));
  }
  return FLOWFILE_OK;
}

/* A column that marks points may hold words. Those that say nothing clear are no mark. */
static double mark_in(text_span cell) {
  return text_among(cell, "true yes") ? 1 : (text_among(cell, "false no") ? 0 : NAN);
}

/* Reads the cells that have a role, up to the first that is not a number, and returns its index.
 * A line of a wide table is a row for each station. */
static size_t read_cells(table *t, size_t first) {
  const table_layout *layout = &t->layout;
  flowfile_rows *rows = &t->reading->rows;
  for (size_t i = 0; i < layout->columns; i++) {
    const flowfile_role role = layout->labels[i].role;
    if (role == ROLE_NONE) {
      continue;
    }
    double value = 0;
    const text_cell kind = text_table_number(layout->row.cell[i], &value);
    if (kind == CELL_TEXT && flowfile_is_turbulence(role)) {
      continue; /* left as missing */
    }
    if (kind == CELL_TEXT && (role < ROLE_VALID || role > ROLE_MASK)) {
      return i;
    }
    if (kind >= CELL_NUMBER) {
      flowfile_watch_decimals(&t->decimals, i, layout->row.cell[i], kind);
    }
    const size_t station = t->wide.station[i];
    const size_t end = station > 0 ? first + station : rows->count;
    for (size_t row = station > 0 ? end - 1 : first; row < end; row++) {
      rows->column[role][row] = kind == CELL_TEXT ? mark_in(layout->row.cell[i]) : value;
    }
  }
  for (size_t k = 0; k < t->wide.stations; k++) {
    rows->column[ROLE_X][first + k] = t->wide.x[k];
  }
  return layout->columns;
}

static flowfile_status begin_block(table *t, size_t first) {
  flowfile_reading *reading = t->reading;
  if (t->in_series && (t->title.begin || first == 0) && reading->zone_count < MAX_ZONES) {
    FLOWFILE_TRY(flowfile_add_zone(reading, t->title.begin ? t->title : text_of("")));
    reading->zones[reading->zone_count - 1].first = first;
  }
  t->title = (text_span){NULL, NULL};
  t->title_has_x = false;
  return FLOWFILE_OK;
}

/* Adds the line that has been split, if it is data. Sets *odd to the number of columns if it is, to
 * the first cell that is not a number, or to SIZE_MAX if it has too many cells or too few. */
static flowfile_status add_line(table *t, size_t *odd) {
  table_row *row = &t->layout.row;
  const size_t columns = t->layout.columns;
  if (row->filled > columns && row->filled <= FLOWFILE_MAX_COLUMNS &&
      table_is_comment(row->cell[columns])) {
    row->count = row->filled = columns;
  }
  *odd = SIZE_MAX;
  if (row->count < columns || row->filled > columns) {
    return FLOWFILE_OK;
  }
  const size_t first = t->reading->rows.count;
  FLOWFILE_TRY(flowfile_add_rows(t->reading, t->wide.stations > 0 ? t->wide.stations : 1));
  *odd = read_cells(t, first);
  if (*odd < columns) {
    t->reading->rows.count = first;
    return FLOWFILE_OK;
  }
  return begin_block(t, first);
}

/* Such as "nicell: 3" or "AOA= 0.0"; or "x = 0.08" or "Station 2" between two profiles. */
static bool is_text_with_number(const table *t, text_span line) {
  const table_row *row = &t->layout.row;
  if (row->words == 0 || !text_is_letter(*text_trim(line).begin)) {
    return false;
  }
  const text_span first = row->cell[0];
  const bool setting = first.begin < first.end && (first.end[-1] == ':' || first.end[-1] == '=');
  flowfile_stated_x stated;
  const bool named = row->numbers == 1 && text_number(first, &stated.x) == CELL_TEXT;
  return (named && setting) || (t->in_series && (named || flowfile_find_stated_x(line, &stated)));
}

static flowfile_status refuse_line(const table *t, text_span line, size_t odd) {
  const table_layout *layout = &t->layout;
  const size_t number = text_line_number(layout->text, line.begin);
  if (odd < layout->columns) {
    return FLOWFILE_REFUSE(t->reading->error, "line %zu: \"%.*s\" in column \"%s\" is not a number",
                           number, TEXT_SHOWN(layout->row.cell[odd]), layout->labels[odd].name);
  }
  const char *cause = "";
  if (layout->delimiter == ' ' && layout->row.filled < layout->columns && layout->row.words > 0) {
    cause = "; if two numbers touch, write them with a blank between";
  } else if (strchr(", ", layout->delimiter) && layout->row.filled > layout->columns) {
    cause = "; if thousands are grouped, write the numbers without grouping";
  }
  return FLOWFILE_REFUSE(t->reading->error, "line %zu has %zu values in place of %zu: \"%.*s\"%s",
                         number, layout->row.filled, layout->columns, TEXT_SHOWN(line), cause);
}

static flowfile_status read_line(table *t, text_span line) {
  table_layout *layout = &t->layout;
  if (table_is_comment(line)) {
    offer_title(t, line);
    return FLOWFILE_OK;
  }
  size_t odd = layout->columns;
  table_split(line, layout->delimiter, &layout->row);
  FLOWFILE_TRY(layout->row.filled > 0 ? add_line(t, &odd) : FLOWFILE_OK);
  if (odd != layout->columns) { /* the slower way */
    table_classify(line, layout->delimiter, &layout->row);
    FLOWFILE_TRY(add_line(t, &odd));
  }
  if (odd == layout->columns) {
    return FLOWFILE_OK;
  }
  return layout->row.numbers == 0 || is_header(layout, line) || is_text_with_number(t, line)
             ? pass_over(t, line)
             : refuse_line(t, line, odd);
}

/* Counting line ends takes a small part of the time that reading would. */
static flowfile_status check_length(flowfile_reading *reading, text_span rest) {
  size_t lines = 0;
  while (rest.begin < rest.end && (*rest.begin != '[' || !text_starts(rest, "[faces]"))) {
    lines += text_length(text_take(&rest, '\n')) > 2;
    if (lines > FLOWFILE_MAX_POINTS + TABLE_MAX_PREAMBLE) {
      return flowfile_add_rows(reading, lines);
    }
  }
  return FLOWFILE_OK;
}

static void read_preamble(table *t, text_span above) {
  const bool headed = t->layout.header.begin < t->layout.header.end;
  while (above.begin < above.end) {
    const text_span line = text_take_line(&above);
    offer_title(t, line);
    flowfile_take_stated_units(t->reading, line);
    if (!headed && !table_is_comment(line) && text_length(text_trim(line)) > 0) {
      flowfile_note(t->reading, "text-skipped",
                    "Lines above the data, such as \"%.*s\", were passed over.", TEXT_SHOWN(line));
    }
  }
}

static flowfile_status read_table(table *t) {
  flowfile_reading *reading = t->reading;
  text_span rest = t->layout.text;
  FLOWFILE_TRY(check_length(reading, rest));
  FLOWFILE_TRY(table_find_layout(&t->layout, &rest));
  reading->format = t->layout.delimiter == ' ' ? "table" : "csv";
  FLOWFILE_TRY(table_assign_roles(&t->layout, &t->wide));
  const bool has_x = reading->rows.column[ROLE_X] != NULL;
  t->in_series = !has_x || reading->settings.zone;
  read_preamble(t, (text_span){t->layout.text.begin, rest.begin});
  while (rest.begin < rest.end) {
    FLOWFILE_TRY(read_line(t, table_take_line(&rest)));
  }
  FLOWFILE_TRY(flowfile_check_decimals(reading, &t->decimals, t->layout.text));
  return has_x ? FLOWFILE_OK : flowfile_find_series(reading);
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  table *t = calloc(1, sizeof *t);
  if (!t) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  t->reading = t->layout.reading = reading;
  t->layout.text = source->bytes;
  const flowfile_status status = read_table(t);
  free(t);
  return status;
}

static bool matches(text_span bytes) {
  return !memchr(bytes.begin, '\0', text_length(bytes) < 4096 ? text_length(bytes) : 4096);
}

const flowfile_format flowfile_table = {.matches = matches, .read = read_source};
