/* Finds a station's x, and units of length, in a title, a comment or a column's name. */
#include "flowfile/formats/zones.h"
#include "flowfile/spelling.h"
#include "flowfile/stages.h"

#include <math.h>
#include <string.h>

enum { LONGEST_NAME = 24, LONGEST_TITLE = 256, MOST_TRIES = 4 };

static const char multiples[] = "d dj de r h c l delta";

/* The longest name for x that ends at the equals sign. That of "Re_x=1e5" is not x. */
static bool find_name(text_span before, int *tries, flowfile_stated_x *stated) {
  before = text_trim(before);
  const char *at = text_length(before) > LONGEST_NAME ? before.end - LONGEST_NAME : before.begin;
  for (; at < before.end && *tries < MOST_TRIES; at++) {
    const bool follows_field = at == before.begin + 2 && at[-1] == '_';
    if (text_lower(*at) != 'x' ||
        (at > before.begin && !strchr(" \t,;:([@#%!\"'", at[-1]) && !follows_field)) {
      continue;
    }
    ++*tries;
    flowfile_recognise(at, (size_t)(before.end - at), &stated->label);
    if (stated->label.role == ROLE_X && !stated->label.digit) {
      stated->text.begin = at;
      return true;
    }
  }
  return false;
}

static bool take_number(text_span *rest, double *x) {
  text_span number = {rest->begin, rest->begin};
  while (number.end < rest->end && *number.end && strchr("0123456789+-.,eE", *number.end)) {
    number.end++;
  }
  while (number.end > number.begin &&
         (!text_is_digit(number.end[-1]) || text_number(number, x) < CELL_NUMBER)) {
    number.end--;
  }
  rest->begin = number.end + (number.end < rest->end && *number.end == '.');
  return number.end > number.begin;
}

/* A unit or a scale may follow the number. Any other word that touches it makes it no x. */
static bool take_suffix(text_span rest, flowfile_stated_x *stated) {
  text_span word = {rest.begin, rest.begin};
  while (word.begin < rest.end && *word.begin && strchr(" [(", *word.begin)) {
    word.end = ++word.begin;
  }
  while (word.end < rest.end && (text_is_letter(*word.end) || *word.end & 0x80)) {
    word.end++;
  }
  const text_span after = text_trim((text_span){word.end, rest.end});
  const bool prose = text_is(word, "in") && after.begin < after.end && text_is_letter(*after.begin);
  const bool speed = text_starts(after, "/");
  char unit[UNIT_SIZE];
  stated->text.end = word.end;
  if (flowfile_spell_unit(unit, word) == UNIT_LENGTH && !prose && !speed) {
    memcpy(stated->label.unit, unit, sizeof unit);
  } else if (text_among(word, multiples) && !text_starts(after, "=")) {
    flowfile_squeeze(stated->label.over, sizeof stated->label.over, word);
    stated->multiple = true;
  } else {
    stated->text.end = rest.begin;
    return word.begin > rest.begin || word.begin == word.end;
  }
  return true;
}

bool flowfile_find_stated_x(text_span text, flowfile_stated_x *stated) {
  text.end = text_length(text) > LONGEST_TITLE ? text.begin + LONGEST_TITLE : text.end;
  int tries = 0;
  for (text_span rest = text; rest.begin < rest.end;) {
    const text_span before = text_take(&rest, '=');
    text_span value = text_trim(rest);
    *stated = (flowfile_stated_x){0};
    if (take_number(&value, &stated->x) && find_name(before, &tries, stated) &&
        take_suffix(value, stated)) {
      flowfile_copy_text(stated->label.name, sizeof stated->label.name, stated->text.begin,
                         text_length(stated->text));
      return true;
    }
  }
  return false;
}

flowfile_status flowfile_add_stated_x(flowfile_reading *reading, const flowfile_stated_x *stated,
                                      const flowfile_label *y) {
  static const char diameters[] = "d dj de djet dn d0 dexit";
  if (stated->multiple && !y->over[0] && isnan(reading->settings.x_length)) {
    return FLOWFILE_ASK(reading->error, "x_length",
                        "\"%s\" gives x in units that \"%s\" may not have; give x_length, the "
                        "reference length in the units of x, and length, the same in those of y",
                        stated->label.name, y->name);
  }
  FLOWFILE_TRY(flowfile_add_column(reading, &stated->label));
  flowfile_label *x = &reading->rows.label[ROLE_X];
  if (!x->unit[0] && !x->over[0]) { /* as after "x = 0" */
    *x = stated->label;
  }
  if (text_among(text_of(x->over), diameters) && text_among(text_of(y->over), diameters)) {
    memcpy(x->over, y->over, sizeof x->over);
  }
  return FLOWFILE_OK;
}

/* The unit that follows a name, as in " in mm" or " [mm]". */
static bool find_length_unit(text_span after, char unit[UNIT_SIZE]) {
  const text_span rest = text_trim(after);
  const bool bracket = text_starts(rest, "[") || text_starts(rest, "(");
  if (!bracket && !text_starts(after, " in ")) {
    return false;
  }
  text_span word = text_trim((text_span){rest.begin + (bracket ? 1 : strlen("in")), rest.end});
  for (word.end = word.begin; word.end < rest.end && !strchr(" \t,;])\"", *word.end);) {
    word.end++;
  }
  return flowfile_spell_unit(unit, word) == UNIT_LENGTH;
}

void flowfile_take_stated_units(flowfile_reading *reading, text_span text) {
  text.end = text_length(text) > LONGEST_TITLE ? text.begin + LONGEST_TITLE : text.end;
  for (int role = ROLE_X; role <= ROLE_Y; role++) {
    flowfile_label *label = &reading->rows.label[role];
    const bool bare = reading->rows.column[role] && label->name[0] && !label->over[0];
    for (const char *at = text.begin; bare && !label->unit[0] && at < text.end; at++) {
      char unit[UNIT_SIZE];
      if ((at == text.begin || strchr(" \t,;:(#%!\"", at[-1])) &&
          text_starts((text_span){at, text.end}, label->name) &&
          find_length_unit((text_span){at + strlen(label->name), text.end}, unit)) {
        memcpy(label->unit, unit, sizeof unit);
        flowfile_note(reading, "unit-from-title", "A unit of length was read from \"%.*s\".",
                      TEXT_SHOWN(text));
      }
    }
  }
}

flowfile_status flowfile_check_stated_x(flowfile_reading *reading) {
  /* The span of y over the largest x. A laminar layer at a Reynolds number of 1e8 is thicker. */
  static const double thinnest = 5e-4, widest = 20;
  const flowfile_label *x = &reading->rows.label[ROLE_X];
  const flowfile_label *y = &reading->rows.label[ROLE_Y];
  if (!strchr(x->name, '=') || !(x->unit[0] || x->over[0]) || y->unit[0] || y->over[0] ||
      !isnan(reading->settings.x_length)) {
    return FLOWFILE_OK;
  }
  double along[2];
  double across[2];
  flowfile_column_range(&reading->rows, ROLE_X, &along[0], &along[1]);
  flowfile_column_range(&reading->rows, ROLE_Y, &across[0], &across[1]);
  if (!(along[1] > along[0] && across[1] > across[0])) {
    return FLOWFILE_OK;
  }
  const double shape = (across[1] - across[0]) / fmax(fabs(along[0]), fabs(along[1]));
  if (shape < thinnest || shape > widest) {
    return FLOWFILE_ASK(
        reading->error, "x_length",
        "\"%s\" spans %g, so it is hardly in the units of \"%s\"; give x_length, the "
        "reference length in the units of x, and length, the same in those of y",
        y->name, across[1] - across[0], x->name);
  }
  flowfile_note(reading, "y-in-units-of-x", "\"%s\" has no unit, and was given that of \"%s\".",
                y->name, x->name);
  return FLOWFILE_OK;
}
