/* Fluent's XY plots and profiles, which are lists in brackets.
 *
 *   (title "...") (labels "Position" "X Velocity") ((xy/key/label "x=0.1") y u y u ...) ...
 *   ((name point 451) (x ...) (y ...) (x-velocity ...)) ...
 */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/zones.h"

#include <stdlib.h>
#include <string.h>

enum { MOST = FLOWFILE_MAX_COLUMNS };

typedef struct {
  flowfile_reading *reading;
  text_span text, rest;
  size_t names; /* recognised so far */
  flowfile_label labels[MOST];
  text_span values[MOST];
} fluent;

/* A bracket, a quoted string or a word; empty at the end. */
static text_span take_token(text_span *rest) {
  while (rest->begin < rest->end && text_is_blank(*rest->begin)) {
    rest->begin++;
  }
  text_span token = {rest->begin, rest->begin};
  if (text_starts(*rest, "\"")) {
    rest->begin++;
    text_take(rest, '"');
    return (text_span){token.begin, rest->begin};
  }
  while (token.end < rest->end && !text_is_blank(*token.end) && *token.end != '(' &&
         *token.end != ')') {
    token.end++;
  }
  token.end += token.end == token.begin && token.end < rest->end;
  rest->begin = token.end;
  return token;
}

static text_span unquoted(text_span token) {
  const bool quoted = text_length(token) >= 2 && *token.begin == '"';
  return (text_span){token.begin + quoted, token.end - quoted};
}

/* After an opening bracket, takes all that lies before its partner. */
static flowfile_status take_list(fluent *f, text_span *rest, text_span *list) {
  *list = *rest;
  for (size_t depth = 1; depth > 0;) {
    const text_span token = take_token(rest);
    if (token.begin == token.end) {
      return FLOWFILE_REFUSE(f->reading->error,
                             "the Fluent file is cut short: a bracket at line %zu is not closed",
                             text_line_number(f->text, list->begin));
    }
    depth += *token.begin == '(';
    depth -= *token.begin == ')';
    list->end = token.begin;
  }
  return FLOWFILE_OK;
}

static flowfile_status read_number(fluent *f, text_span token, flowfile_role role, size_t row) {
  double value = 0;
  if (text_number(token, &value) == CELL_TEXT) {
    return FLOWFILE_REFUSE(f->reading->error, "line %zu: \"%.*s\" is not a number",
                           text_line_number(f->text, token.begin), TEXT_SHOWN(token));
  }
  if (role != ROLE_NONE) {
    f->reading->rows.column[role][row] = value;
  }
  return FLOWFILE_OK;
}

/* The lists at its head say how the series is drawn, and name it. */
static flowfile_status read_series(fluent *f, text_span series) {
  text_span title = text_of("");
  text_span token = take_token(&series);
  for (; text_is(token, "("); token = take_token(&series)) {
    text_span key;
    FLOWFILE_TRY(take_list(f, &series, &key));
    title = text_is(take_token(&key), "xy/key/label") ? unquoted(take_token(&key)) : title;
  }
  FLOWFILE_TRY(flowfile_add_zone(f->reading, title));
  for (; token.begin < token.end; token = take_token(&series)) {
    const text_span second = take_token(&series);
    if (second.begin == second.end) {
      return FLOWFILE_REFUSE(f->reading->error, "the series \"%.*s\" has an odd number of values",
                             TEXT_SHOWN(title));
    }
    FLOWFILE_TRY(flowfile_add_rows(f->reading, 1));
    FLOWFILE_TRY(read_number(f, token, f->labels[0].role, f->reading->rows.count - 1));
    FLOWFILE_TRY(read_number(f, second, f->labels[1].role, f->reading->rows.count - 1));
  }
  return FLOWFILE_OK;
}

static flowfile_status read_plot(fluent *f) {
  f->reading->format = "fluent-xy";
  while (text_is(take_token(&f->rest), "(")) {
    text_span list;
    FLOWFILE_TRY(take_list(f, &f->rest, &list));
    text_span rest = list;
    const text_span key = take_token(&rest);
    for (int k = 0; k < 2 && text_is(key, "labels") && f->reading->zone_count == 0; k++) {
      const text_span name = unquoted(take_token(&rest));
      flowfile_recognise(name.begin, text_length(name), &f->labels[k]);
    }
    if (!text_among(key, "title labels")) {
      FLOWFILE_TRY(f->reading->zone_count == 0 ? flowfile_assign_roles(f->reading, f->labels, 2)
                                               : FLOWFILE_OK);
      FLOWFILE_TRY(read_series(f, list));
    }
  }
  return FLOWFILE_OK;
}

static size_t count_tokens(text_span list) {
  size_t count = 0;
  while (text_length(take_token(&list)) > 0) {
    count++;
  }
  return count;
}

static flowfile_status read_profile(fluent *f, text_span profile) {
  text_span head;
  take_token(&profile);
  FLOWFILE_TRY(take_list(f, &profile, &head));
  FLOWFILE_TRY(flowfile_add_zone(f->reading, unquoted(take_token(&head))));
  size_t fields = 0;
  for (; text_is(take_token(&profile), "("); fields++) {
    if (fields == MOST || ++f->names > MAX_NAMES) {
      return FLOWFILE_FAIL(f->reading->error, FLOWFILE_TOO_LARGE,
                           "the file is past the limit of %d fields in a profile, or %d in all",
                           MOST, MAX_NAMES);
    }
    FLOWFILE_TRY(take_list(f, &profile, &f->values[fields]));
    const text_span name = take_token(&f->values[fields]);
    flowfile_recognise(name.begin, text_length(name), &f->labels[fields]);
  }
  if (fields == 0 || !flowfile_zone_wanted(f->reading, f->reading->zone_count - 1)) {
    return FLOWFILE_OK;
  }
  const size_t first = f->reading->rows.count;
  const size_t points = count_tokens(f->values[0]);
  FLOWFILE_TRY(flowfile_assign_roles(f->reading, f->labels, fields));
  FLOWFILE_TRY(flowfile_add_rows(f->reading, points));
  for (size_t k = 0; k < fields; k++) {
    if (count_tokens(f->values[k]) != points) {
      return FLOWFILE_REFUSE(
          f->reading->error, "in the Fluent profile, \"%s\" has %zu values and \"%s\" has %zu",
          f->labels[0].name, points, f->labels[k].name, count_tokens(f->values[k]));
    }
    for (size_t i = 0; i < points; i++) {
      FLOWFILE_TRY(read_number(f, take_token(&f->values[k]), f->labels[k].role, first + i));
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status read_profiles(fluent *f) {
  f->reading->format = "fluent-profile";
  while (text_is(take_token(&f->rest), "(")) {
    text_span profile;
    FLOWFILE_TRY(take_list(f, &f->rest, &profile));
    FLOWFILE_TRY(read_profile(f, profile));
  }
  return FLOWFILE_OK;
}

static bool is_plot(text_span text) {
  if (!text_is(take_token(&text), "(")) {
    return false;
  }
  const text_span key = take_token(&text);
  return (text_among(key, "title labels") && text_starts(take_token(&text), "\"")) ||
         (text_is(key, "(") && text_starts(take_token(&text), "xy/"));
}

static bool is_profile(text_span text) {
  text_span token[4];
  for (int i = 0; i < 4; i++) {
    token[i] = take_token(&text);
  }
  return text_is(token[0], "(") && text_is(token[1], "(") && token[3].begin < token[3].end &&
         (text_among(token[3], "point line mesh radial axial") || text_is_digit(*token[3].begin));
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  fluent *f = calloc(1, sizeof *f);
  if (!f) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  f->reading = reading;
  f->text = f->rest = source->bytes;
  flowfile_status status = is_plot(f->text) ? read_plot(f) : read_profiles(f);
  const text_span left = text_trim(f->rest);
  if (status == FLOWFILE_OK && left.begin < left.end) {
    status =
        FLOWFILE_REFUSE(reading->error, "line %zu of the Fluent file stands outside any bracket",
                        text_line_number(f->text, f->rest.begin));
  } else if (status == FLOWFILE_OK && reading->zone_count == 0) {
    status = FLOWFILE_REFUSE(reading->error, "the Fluent file has a header, but no rows of data");
  }
  free(f);
  return status;
}

static bool matches(text_span bytes) { return is_plot(bytes) || is_profile(bytes); }

const flowfile_format flowfile_fluent = {.matches = matches, .read = read_source};
