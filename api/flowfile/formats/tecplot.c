/* Tecplot ASCII: ordered and finite-element zones, packed by point or by block. */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/zones.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = FLOWFILE_MAX_COLUMNS, MAX_ZONES = 100000 };

static const char records[] = "title filetype variables zone datasetauxdata varauxdata text "
                              "geometry customlabels";

typedef struct {
  text_span title;
  double size[3]; /* I, J and K; 0 if not given */
  double nodes, elements;
  bool block, finite_element;
  bool centred[MOST]; /* the variable belongs to cells */
} zone_header;

typedef struct {
  flowfile_reading *reading;
  text_span text, rest;
  size_t variables;
  size_t names;  /* in all VARIABLES records */
  double points; /* in all zones, kept or not */
  flowfile_label labels[MOST];
  flowfile_zones zones;
  double repeats, repeated; /* what is left of a value such as 3*0.5 */
  bool new_line;            /* the latest token began one */
} tecplot;

static bool is_separator(char c) { return text_is_blank(c) || c == ','; }

/* The next word, number, "=", quoted string or bracketed list; empty at the end. */
static text_span next_token(tecplot *t) {
  text_span *rest = &t->rest;
  t->new_line = false;
  while (rest->begin < rest->end && (is_separator(*rest->begin) || *rest->begin == '#')) {
    t->new_line = t->new_line || strchr("#\r\n", *rest->begin);
    if (*rest->begin++ == '#') {
      text_take_line(rest);
    }
  }
  const char *begin = rest->begin;
  if (begin == rest->end) {
    return *rest;
  }
  const char *at = begin + 1;
  if (*begin == '"' || *begin == '\'' || *begin == '(') {
    const int closer = *begin == '(' ? ')' : *begin;
    while (at < rest->end && *at != closer && (closer == ')' || (*at != '\n' && *at != '\r'))) {
      at += 1 + (*at == '\\' && at + 1 < rest->end);
    }
    at += at < rest->end && *at == closer;
  } else if (*begin != '=') {
    while (at < rest->end && !is_separator(*at) && *at != '=' && *at != '"') {
      at++;
    }
  }
  rest->begin = at;
  return (text_span){begin, at};
}

static text_span peek(tecplot *t) {
  const text_span rest = t->rest;
  const text_span token = next_token(t);
  t->rest = rest;
  return token;
}

static text_span unquoted(text_span token) {
  if (text_length(token) >= 2 && (*token.begin == '"' || *token.begin == '\'')) {
    return text_trim((text_span){token.begin + 1, token.end - (token.end[-1] == *token.begin)});
  }
  return token;
}

/* Whether data ends before this token. */
static bool ends_data(text_span token) {
  return token.begin == token.end || (text_is_letter(*token.begin) && text_among(token, records));
}

static size_t line_of(const tecplot *t, text_span token) {
  return text_line_number(t->text, token.begin);
}

/* Reads `value` or `count*value`. */
static bool parse_run(text_span token, double *count, double *value) {
  *count = 1;
  if (text_number(token, value) != CELL_TEXT) {
    return true;
  }
  return text_number(text_take(&token, '*'), count) == CELL_NUMBER && *count >= 1 &&
         *count == floor(*count) && token.begin < token.end &&
         text_number(token, value) != CELL_TEXT;
}

static flowfile_status next_value(tecplot *t, double *value) {
  t->new_line = false;
  if (t->repeats < 1) {
    const text_span token = next_token(t);
    if (ends_data(token)) {
      return FLOWFILE_REFUSE(t->reading->error,
                             "zone %zu ends at line %zu, with fewer values than its header gives",
                             t->zones.seen, line_of(t, token));
    }
    if (!parse_run(token, &t->repeats, &t->repeated)) {
      return FLOWFILE_REFUSE(t->reading->error, "line %zu: \"%.*s\" is not a number",
                             line_of(t, token), TEXT_SHOWN(token));
    }
  }
  t->repeats--;
  *value = t->repeated;
  return FLOWFILE_OK;
}

static flowfile_status read_variables(tecplot *t) {
  if (text_is(peek(t), "=")) {
    next_token(t);
  }
  t->variables = 0;
  double number = 0;
  for (text_span name = peek(t); !ends_data(name) && text_number(name, &number) != CELL_NUMBER;
       name = peek(t)) {
    next_token(t);
    if (t->variables == MOST || ++t->names > MAX_NAMES) {
      return FLOWFILE_FAIL(t->reading->error, FLOWFILE_TOO_LARGE,
                           "the file has more than %d variables, or %d in all its lists", MOST,
                           MAX_NAMES);
    }
    name = unquoted(name);
    flowfile_recognise(name.begin, text_length(name), &t->labels[t->variables++]);
  }
  return flowfile_assign_roles(t->reading, t->labels, t->variables);
}

/* As in ([3-5,7]=CELLCENTERED), or a word for each variable in turn. */
static void read_locations(text_span list, zone_header *zone) {
  text_span numbers = {NULL, NULL};
  for (size_t next = 0; list.begin < list.end && next < MOST;) {
    const bool centred = text_starts(list, "cellcentered");
    const bool located = centred || text_starts(list, "nodal");
    if (*list.begin++ == '[') {
      numbers = text_take(&list, ']');
    } else if (located && !numbers.begin) {
      zone->centred[next++] = centred;
    }
    while (located && numbers.begin != numbers.end) {
      const flowfile_range range = flowfile_take_range(&numbers);
      for (size_t i = range.from; i <= range.to && i <= MOST; i++) {
        zone->centred[i - 1] = centred;
      }
    }
  }
}

static flowfile_status set_zone_field(tecplot *t, text_span key, text_span value,
                                      zone_header *zone) {
  double *size = NULL;
  if (text_is(key, "t")) {
    zone->title = unquoted(value);
  } else if (text_among(key, "i j k")) {
    size = &zone->size[text_lower(*key.begin) - 'i'];
  } else if (text_among(key, "n nodes e elements")) {
    size = text_starts(key, "n") ? &zone->nodes : &zone->elements;
  } else if (text_among(key, "f datapacking zonetype")) {
    zone->block |= text_among(unquoted(value), "block feblock");
    zone->finite_element |= text_starts(unquoted(value), "fe");
  } else if (text_is(key, "varlocation")) {
    read_locations(value, zone);
  } else if (text_among(key, "varsharelist passivevarlist d")) {
    return FLOWFILE_REFUSE(t->reading->error,
                           "line %zu: %.*s is not supported; write the file with every variable in "
                           "every zone, and no sharing",
                           line_of(t, key), TEXT_SHOWN(key));
  }
  if (size && (text_number(value, size) != CELL_NUMBER || *size < 0 || *size != floor(*size))) {
    return FLOWFILE_REFUSE(t->reading->error, "line %zu: %.*s must be a whole number",
                           line_of(t, key), TEXT_SHOWN(key));
  }
  return FLOWFILE_OK;
}

static flowfile_status read_zone_header(tecplot *t, zone_header *zone) {
  for (;;) {
    const text_span before = t->rest;
    const text_span key = next_token(t);
    const bool auxiliary = text_is(key, "auxdata");
    if (auxiliary) {
      next_token(t);
    }
    if (ends_data(key) || !text_is(next_token(t), "=")) {
      t->rest = before;
      return FLOWFILE_OK;
    }
    FLOWFILE_TRY(set_zone_field(t, key, next_token(t), zone));
  }
}

/* For a zone that does not give its size. */
static double count_points(tecplot *t) {
  const text_span rest = t->rest;
  double values = 0;
  for (text_span token = next_token(t); !ends_data(token); token = next_token(t)) {
    double count = 1;
    double value = 0;
    if (memchr(token.begin, '*', text_length(token)) && !parse_run(token, &count, &value)) {
      count = 1;
    }
    values += count;
  }
  t->rest = rest;
  return ceil(values / (double)t->variables);
}

/* A value too few or too many would shift all that follow. So if the first points each have a line
 * to themselves, every point must. */
static flowfile_status read_by_point(tecplot *t, size_t first, size_t points) {
  double *const *column = t->reading->rows.column;
  bool lined = true;
  for (size_t i = 0; i < points; i++) {
    for (size_t k = 0; k < t->variables; k++) {
      double value = 0;
      FLOWFILE_TRY(next_value(t, &value));
      if (t->new_line != (k == 0) && lined && i >= 2) {
        return FLOWFILE_REFUSE(t->reading->error,
                               "the row at or before line %zu does not have %zu values",
                               line_of(t, t->rest), t->variables);
      }
      lined = lined && t->new_line == (k == 0);
      if (t->labels[k].role != ROLE_NONE) {
        column[t->labels[k].role][first + i] = value;
      }
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status read_by_block(tecplot *t, const zone_header *zone, size_t first,
                                     size_t points, size_t cells) {
  for (size_t k = 0; k < t->variables; k++) {
    double *column = t->reading->rows.column[t->labels[k].role];
    for (size_t i = 0; i < (zone->centred[k] ? cells : points); i++) {
      double value = 0;
      FLOWFILE_TRY(next_value(t, &value));
      if (column && i < points) {
        column[first + i] = value;
      }
    }
  }
  return FLOWFILE_OK;
}

/* If any variable in use belongs to cells, moves the others to the cells' centres. */
static flowfile_status move_to_centres(tecplot *t, const zone_header *zone, size_t first,
                                       size_t cells) {
  bool needed = false;
  for (size_t k = 0; k < t->variables; k++) {
    needed = needed || (zone->centred[k] && t->labels[k].role != ROLE_NONE);
  }
  if (!needed) {
    return FLOWFILE_OK;
  }
  if (zone->finite_element || zone->size[0] < 2 || zone->size[1] < 2 || zone->size[2] > 1) {
    return FLOWFILE_REFUSE(t->reading->error,
                           "zone %zu has cell-centred data, which is read only on an I by J grid; "
                           "interpolate it to the nodes",
                           t->zones.seen);
  }
  const size_t row = (size_t)zone->size[0];
  for (size_t k = 0; k < t->variables; k++) {
    double *column = t->reading->rows.column[t->labels[k].role];
    for (size_t cell = 0; column && !zone->centred[k] && cell < cells; cell++) {
      const double *corner = column + first + cell + cell / (row - 1);
      column[first + cell] = 0.25 * (corner[0] + corner[1] + corner[row] + corner[row + 1]);
    }
  }
  t->reading->rows.count = first + cells;
  return FLOWFILE_OK;
}

static void skip_to_record(tecplot *t) {
  t->repeats = 0;
  while (!ends_data(peek(t))) {
    next_token(t);
  }
}

static flowfile_status read_zone_data(tecplot *t, const zone_header *zone) {
  double points = zone->nodes;
  double cells = zone->elements;
  if (zone->nodes == 0 && zone->size[0] + zone->size[1] + zone->size[2] > 0) {
    points = cells = 1;
    for (int axis = 0; axis < 3; axis++) {
      points *= fmax(zone->size[axis], 1);
      cells *= fmax(zone->size[axis] - 1, 1);
    }
  } else if (zone->nodes == 0) {
    points = count_points(t);
  }
  const size_t first = t->reading->rows.count;
  t->points += points;
  FLOWFILE_TRY(
      flowfile_add_rows(t->reading, t->points > FLOWFILE_MAX_POINTS ? SIZE_MAX : (size_t)points));
  if (zone->block) {
    cells = fmin(cells, 2 * points + 8);
    FLOWFILE_TRY(read_by_block(t, zone, first, (size_t)points, (size_t)cells));
    FLOWFILE_TRY(move_to_centres(t, zone, first, (size_t)cells));
  } else {
    FLOWFILE_TRY(read_by_point(t, first, (size_t)points));
  }
  if (zone->nodes > 0) {
    skip_to_record(t); /* the connectivity */
  } else if (t->repeats > 0 || !ends_data(peek(t))) {
    return FLOWFILE_REFUSE(
        t->reading->error,
        "zone %zu goes on at line %zu, past the %.0f points that its header gives", t->zones.seen,
        line_of(t, peek(t)), points);
  }
  return flowfile_zone_end(t->reading, &t->zones, first, zone->title);
}

static flowfile_status read_zone(tecplot *t) {
  if (t->variables == 0) {
    t->variables = flowfile_listed_columns(&t->reading->settings);
    if (t->variables == 0 || t->variables > MOST) {
      return FLOWFILE_ASK(t->reading->error, "columns",
                          "no VARIABLES record names the columns; list them in order, as in "
                          "columns=x,y,u,v");
    }
    FLOWFILE_TRY(flowfile_assign_roles(t->reading, t->labels, t->variables));
  }
  if (t->zones.seen == MAX_ZONES) {
    return FLOWFILE_FAIL(t->reading->error, FLOWFILE_TOO_LARGE, "the file has more than %d zones",
                         MAX_ZONES);
  }
  zone_header zone = {.title = text_of("")};
  FLOWFILE_TRY(read_zone_header(t, &zone));
  if (!flowfile_zone_begin(t->reading, &t->zones, zone.title)) {
    skip_to_record(t);
    return FLOWFILE_OK;
  }
  t->zones.has_x = false;
  for (size_t k = 0; k < t->variables; k++) {
    t->zones.has_x = t->zones.has_x || t->labels[k].role == ROLE_X;
  }
  return read_zone_data(t, &zone);
}

static flowfile_status read_records(tecplot *t) {
  for (text_span token = peek(t); token.begin < token.end; token = peek(t)) {
    if (!ends_data(token)) { /* data with no ZONE record */
      FLOWFILE_TRY(read_zone(t));
      continue;
    }
    next_token(t);
    if (text_is(token, "variables")) {
      FLOWFILE_TRY(read_variables(t));
    } else if (text_is(token, "zone")) {
      FLOWFILE_TRY(read_zone(t));
    } else if (text_among(token, "text geometry")) {
      skip_to_record(t);
    } else {
      text_take_line(&t->rest);
    }
  }
  return flowfile_zones_finish(t->reading, &t->zones);
}

/* Where the first VARIABLES or ZONE record begins, or NULL. What comes before is a title. */
static const char *first_record(text_span text) {
  for (int lines = 0; text.begin < text.end && lines < 2000; lines++) {
    const text_span line = text_trim(text_take_line(&text));
    text_span rest = line;
    const text_span key = text_trim(text_take(&rest, '='));
    if (text_is(key, "variables") ||
        (text_starts(line, "zone ") && key.end < line.end && text_length(key) < 24) ||
        text_starts(line, "variables \"")) {
      return line.begin;
    }
  }
  return NULL;
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  tecplot *t = calloc(1, sizeof *t);
  if (!t) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  reading->format = "tecplot";
  t->reading = reading;
  t->text = source->bytes;
  t->rest = (text_span){first_record(source->bytes), source->bytes.end};
  const flowfile_status status = read_records(t);
  free(t);
  return status;
}

static bool matches(text_span bytes) { return first_record(bytes) != NULL; }

const flowfile_format flowfile_tecplot = {.matches = matches, .read = read_source};
