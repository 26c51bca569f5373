#include "flowfile/formats/tecplot_text.h"

#include "flowfile/formats/zones.h"
#include "flowfile/spelling.h"

#include <math.h>
#include <string.h>

enum { MOST = FLOWFILE_MAX_COLUMNS };

static const char records[] = "title filetype variables zone datasetauxdata varauxdata text "
                              "geometry customlabels";

static bool is_separator(char c) { return text_is_blank(c) || c == ','; }

text_span tecplot_token(tecplot_text *t) {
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

text_span tecplot_peek(tecplot_text *t) {
  const text_span rest = t->rest;
  const text_span token = tecplot_token(t);
  t->rest = rest;
  return token;
}

text_span tecplot_unquoted(text_span token) {
  if (text_length(token) >= 2 && (*token.begin == '"' || *token.begin == '\'')) {
    return text_trim((text_span){token.begin + 1, token.end - (token.end[-1] == *token.begin)});
  }
  return token;
}

bool tecplot_ends_data(text_span token) {
  return token.begin == token.end || (text_is_letter(*token.begin) && text_among(token, records));
}

size_t tecplot_line(const tecplot_text *t, text_span token) {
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

/* Takes the next value or run of values, leaving any number that touches it. */
static bool take_run(tecplot_text *t, text_span *token, double *count, double *value) {
  if (parse_run(*token, count, value)) {
    return true;
  }
  t->rest.begin = token->end = text_touching_number(*token);
  return parse_run(*token, count, value);
}

flowfile_status tecplot_value(tecplot_text *t, double *value) {
  t->new_line = false;
  if (t->repeats < 1) {
    text_span token = tecplot_token(t);
    if (tecplot_ends_data(token)) {
      return FLOWFILE_REFUSE(t->error,
                             "a zone ends at line %zu, with fewer values than its header gives",
                             tecplot_line(t, token));
    }
    if (!take_run(t, &token, &t->repeats, &t->repeated)) {
      return FLOWFILE_REFUSE(t->error, "line %zu: \"%.*s\" is not a number", tecplot_line(t, token),
                             TEXT_SHOWN(token));
    }
  }
  t->repeats--;
  *value = t->repeated;
  return FLOWFILE_OK;
}

double tecplot_count_values(tecplot_text t) {
  double values = 0;
  for (text_span token = tecplot_token(&t); !tecplot_ends_data(token); token = tecplot_token(&t)) {
    double count = 1;
    double value = 0;
    const bool plain =
        !memchr(token.begin, '*', text_length(token)) && text_touching_number(token) == token.end;
    values += plain || !take_run(&t, &token, &count, &value) ? 1 : count;
  }
  return values;
}

void tecplot_skip_to_record(tecplot_text *t) {
  t->repeats = 0;
  while (!tecplot_ends_data(tecplot_peek(t))) {
    tecplot_token(t);
  }
}

/* Whether a word that follows an unquoted name belongs to it, as in X [m], U (m/s) and X mm. */
static bool is_unit(text_span word) {
  char unit[UNIT_SIZE];
  const unit_kind kind = text_length(word) > 1 ? flowfile_spell_unit(unit, word) : UNIT_UNKNOWN;
  return kind == UNIT_LENGTH || (kind == UNIT_SPEED && memchr(word.begin, '/', text_length(word)));
}

/* Blanks part unquoted names, but not inside brackets or before a unit. */
static const char *end_of_name(text_span line) {
  const char *end = line.begin;
  int depth = 0;
  for (const char *at = line.begin; at < line.end; at++) {
    depth += (*at == '[' || *at == '(') - (depth > 0 && (*at == ']' || *at == ')'));
    if (depth == 0 && (*at == ',' || *at == '"')) {
      break;
    }
    if (depth == 0 && at > end && !text_is_blank(*at) && *at != ']' && *at != ')') {
      text_span after = {at, line.end};
      text_span word = text_take_word(&after);
      const bool metres = text_starts(word, "m,") && *at == 'm'; /* without the comma, a name */
      if (!metres && !is_unit(text_take(&word, ','))) {
        break;
      }
    }
    end = text_is_blank(*at) ? end : at + 1;
  }
  return end;
}

text_span tecplot_variable(tecplot_text *t) {
  text_span name = tecplot_peek(t);
  double number = 0;
  if (tecplot_ends_data(name) ||
      text_number((text_span){name.begin, text_touching_number(name)}, &number) == CELL_NUMBER) {
    return (text_span){NULL, NULL};
  }
  tecplot_token(t);
  if (*name.begin == '"' || *name.begin == '\'') {
    return tecplot_unquoted(name);
  }
  text_span rest = {name.begin,
                    t->rest.end - name.begin > NAME_SIZE ? name.begin + NAME_SIZE : t->rest.end};
  const char *end = end_of_name(text_take_line(&rest));
  t->rest.begin = name.end = end > name.end ? end : name.end;
  return name;
}

/* Sets the flags of the variables in a list such as 3-5,7. */
static void mark_variables(text_span list, bool *flags, bool value) {
  while (list.begin < list.end) {
    const flowfile_range range = flowfile_take_range(&list);
    for (size_t i = range.from; i <= range.to && i <= MOST; i++) {
      flags[i - 1] = value;
    }
  }
}

/* As in ([3-5,7]=CELLCENTERED), or a word for each variable in turn. */
static void read_locations(text_span list, tecplot_zone *zone) {
  text_span numbers = {NULL, NULL};
  for (size_t next = 0; list.begin < list.end && next < MOST;) {
    const bool centred = text_starts(list, "cellcent");
    const bool located = centred || text_starts(list, "nodal");
    if (*list.begin++ == '[') {
      numbers = text_take(&list, ']');
    } else if (located && !numbers.begin) {
      zone->centred[next++] = centred;
    } else if (located) {
      mark_variables(numbers, zone->centred, centred);
      numbers.begin = numbers.end;
    }
  }
}

static void share(text_span numbers, double source, tecplot_zone *zone) {
  bool listed[MOST] = {0};
  mark_variables(numbers, listed, true);
  for (size_t k = 0; k < MOST; k++) {
    zone->shared[k] = listed[k] ? source : zone->shared[k];
  }
}

/* As in ([1,2]=1, [4]), where the zone before is meant if none is given. */
static void read_sharing(text_span list, tecplot_zone *zone) {
  text_take(&list, '[');
  while (list.begin < list.end) {
    const text_span numbers = text_take(&list, ']');
    text_span after = text_take(&list, '[');
    text_take(&after, '=');
    after = text_take(&after, ',');
    double source = NAN;
    text_number(text_trim(text_take(&after, ')')), &source);
    share(numbers, source >= 1 ? source : TECPLOT_PREVIOUS, zone);
  }
}

/* The older form, D=(1,2,FECONNECT). */
static void read_duplicates(text_span list, tecplot_zone *zone) {
  text_take(&list, '(');
  list = text_take(&list, ')');
  share(list, TECPLOT_PREVIOUS, zone);
  while (list.begin < list.end) {
    if (text_is(text_trim(text_take(&list, ',')), "feconnect")) {
      zone->shared_connectivity = TECPLOT_PREVIOUS;
    }
  }
}

static void read_type(text_span type, tecplot_zone *zone) {
  static const struct {
    const char *names;
    size_t corners;
  } elements[] = {{"felineseg lineseg", 2},
                  {"fetriangle triangle", 3},
                  {"fequadrilateral quadrilateral fetetrahedron tetrahedron", 4},
                  {"febrick brick", 8}};
  zone->block |= text_among(type, "block feblock fepolygon fepolyhedron");
  zone->by_point |= text_among(type, "point fepoint");
  zone->polygons |= text_is(type, "fepolygon");
  for (size_t i = 0; i < sizeof elements / sizeof *elements; i++) {
    zone->corners = text_among(type, elements[i].names) ? elements[i].corners : zone->corners;
  }
}

/* A list in square brackets is several tokens, from this one on. */
static text_span take_list(tecplot_text *t, text_span value) {
  if (text_starts(value, "[")) {
    t->rest.begin = value.begin + 1;
    return text_take(&t->rest, ']');
  }
  text_take(&value, '[');
  return text_take(&value, ']');
}

static flowfile_status set_field(tecplot_text *t, text_span key, text_span value,
                                 tecplot_zone *zone) {
  double *size = NULL;
  if (text_is(key, "t")) {
    zone->title = tecplot_unquoted(value);
  } else if (text_among(key, "i j k")) {
    size = &zone->size[text_lower(*key.begin) - 'i'];
  } else if (text_among(key, "n nodes e elements")) {
    size = text_starts(key, "n") ? &zone->nodes : &zone->elements;
  } else if (text_among(key, "faces connectivitysharezone")) {
    size = text_is(key, "faces") ? &zone->faces : &zone->shared_connectivity;
  } else if (text_among(key, "f datapacking zonetype et")) {
    read_type(tecplot_unquoted(value), zone);
  } else if (text_is(key, "varlocation")) {
    read_locations(value, zone);
  } else if (text_is(key, "varsharelist")) {
    read_sharing(value, zone);
  } else if (text_is(key, "d")) {
    read_duplicates(value, zone);
  } else if (text_is(key, "passivevarlist")) {
    mark_variables(take_list(t, value), zone->passive, true);
  }
  if (size && (text_number(value, size) != CELL_NUMBER || *size < 0 || *size != floor(*size))) {
    return FLOWFILE_REFUSE(t->error, "line %zu: %.*s must be a whole number", tecplot_line(t, key),
                           TEXT_SHOWN(key));
  }
  return FLOWFILE_OK;
}

flowfile_status tecplot_zone_header(tecplot_text *t, tecplot_zone *zone) {
  *zone = (tecplot_zone){.title = text_of("")};
  for (;;) {
    const text_span before = t->rest;
    const text_span key = tecplot_token(t);
    if (text_is(key, "auxdata")) {
      tecplot_token(t);
    }
    if (tecplot_ends_data(key) || !text_is(tecplot_token(t), "=")) {
      t->rest = before;
      /* Cell data can only be packed by block, so its writers need not say so. */
      zone->block |= !zone->by_point && memchr(zone->centred, true, sizeof zone->centred);
      return FLOWFILE_OK;
    }
    FLOWFILE_TRY(set_field(t, key, tecplot_token(t), zone));
  }
}
