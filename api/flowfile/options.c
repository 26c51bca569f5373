#include "flowfile/reading.h"
#include "flowfile/text.h"
#include "support/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* X(name, rule, choices, description): each option is declared here and nowhere else. */
#define OPTIONS(X)                                                                                 \
  X(columns, TEXT, NULL,                                                                           \
    "Every column's name in order, as in y,rho,u,-,T; or some roles, as in u=UMean,T=Temp.")       \
  X(kind, TEXT, "mean disturbance",                                                                \
    "mean, or disturbance for an inlet profile or a forcing field. A file with only complex "      \
    "fields is a disturbance.")                                                                    \
  X(zone, TEXT, NULL, "The zones, series or frames to read: a title, or numbers such as 1-5,8.")   \
  X(group, TEXT, NULL, "The HDF5 group, MATLAB struct, CGNS solution or matrix to read.")          \
  X(orientation, TEXT, "xy yx",                                                                    \
    "For square arrays: xy if the first index runs along x, yx if it runs along y.")               \
  X(missing, TEXT, NULL, "The number that marks missing data, or none to keep every value.")       \
  X(eddy, TEXT, "column k-omega none",                                                             \
    "Where the eddy viscosity comes from: its own column (the default), k-omega, or none.")        \
  X(flip, TEXT, "x y xy u uy xu xuy none",                                                         \
    "x reverses x with u, for a flow that runs leftwards; y reverses y with v, for a wall on "     \
    "top; "                                                                                        \
    "and u reverses u alone. none keeps the axes as they are.")                                    \
  X(v, TEXT, "file continuity",                                                                    \
    "Where v comes from: the file, even if it contradicts continuity, or continuity.")             \
  X(points, TEXT, "all", "all keeps every point of a profile that is made of straight lines.")     \
  X(length, POSITIVE, NULL, "The reference length, which divides x and y.")                        \
  X(x_length, POSITIVE, NULL, "The reference length for x, if x is not in the units of y.")        \
  X(velocity, POSITIVE, NULL, "The reference speed: the free stream's, or a jet's at its exit.")   \
  X(temperature, POSITIVE, NULL, "The temperature where the speed is the reference speed.")        \
  X(density, POSITIVE, NULL, "The density there.")                                                 \
  X(viscosity, POSITIVE, NULL,                                                                     \
    "Divides the eddy viscosity in place of the other scales: the Reynolds number, for a column "  \
    "that is over the molecular viscosity.")                                                       \
  X(pressure_offset, NUMBER, NULL, "Added to the pressure to make it absolute; 0 if it is.")       \
  X(x_origin, NUMBER, NULL, "Subtracted from x: where the nozzle exit or leading edge is.")        \
  X(y_origin, NUMBER, NULL, "Subtracted from y: where the axis or wall is.")                       \
  X(x_min, NUMBER, NULL,                                                                           \
    "Points before this x of the file are left out. The default is x_origin.")                     \
  X(x_max, NUMBER, NULL, "Points past this x of the file are left out.")

typedef enum { TEXT, NUMBER, POSITIVE } option_rule;

#define TYPE_TEXT "string"
#define TYPE_NUMBER "number"
#define TYPE_POSITIVE "number"
#define DESCRIBE(name, rule, choices, description) {#name, TYPE_##rule, description},
#define LOCATE(name, rule, choices, description) {offsetof(flowfile_settings, name), rule, choices},

const flowfile_option flowfile_options[] = {OPTIONS(DESCRIBE){NULL, NULL, NULL}};

static const struct {
  size_t offset;
  option_rule rule;
  const char *choices;
} slots[] = {OPTIONS(LOCATE)};

enum { OPTION_COUNT = sizeof slots / sizeof *slots, MAX_OPTION_LENGTH = 4096 };

static flowfile_status parse_number(const char *name, const json_t *value, bool positive,
                                    double *number, flowfile_error *error) {
  *number = json_is_number(value) ? json_number_value(value) : NAN;
  if (json_is_string(value) &&
      text_number(text_trim(text_of(json_string_value(value))), number) != CELL_NUMBER) {
    *number = NAN;
  }
  if (!isfinite(*number) || (positive && *number <= 0)) {
    return FLOWFILE_ASK(error, name, "%s must be a %snumber", name, positive ? "positive " : "");
  }
  return FLOWFILE_OK;
}

static flowfile_status parse_text(int option, const json_t *value, flowfile_settings *settings,
                                  const char **text, flowfile_error *error) {
  const char *name = flowfile_options[option].name;
  *text = json_string_value(value);
  if (json_is_number(value) && (text == &settings->zone || text == &settings->missing)) {
    char *numeral = settings->numerals[text == &settings->zone];
    snprintf(numeral, sizeof settings->numerals[0], "%.17g", json_number_value(value));
    *text = numeral;
  }
  if (!*text || !**text || strlen(*text) > MAX_OPTION_LENGTH) {
    return FLOWFILE_ASK(error, name, "%s must be text of 1 to %d characters", name,
                        MAX_OPTION_LENGTH);
  }
  if (slots[option].choices && !text_among(text_of(*text), slots[option].choices)) {
    return FLOWFILE_ASK(error, name, "%s must be one of: %s", name, slots[option].choices);
  }
  double number = 0;
  if (text == &settings->missing && !text_is(text_of(*text), "none") &&
      text_number(text_of(*text), &number) == CELL_TEXT) {
    return FLOWFILE_ASK(error, name, "missing must be a number, or none");
  }
  return FLOWFILE_OK;
}

static flowfile_status refuse_unknown(const json_t *options, flowfile_error *error) {
  json_t *object = (json_t *)options; /* jansson has no iterator over a constant object */
  for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
    const char *name = json_object_iter_key(at);
    char known[400] = "";
    int i = 0;
    for (; i < OPTION_COUNT && strcmp(name, flowfile_options[i].name) != 0; i++) {
      flowfile_list_add(known, sizeof known, flowfile_options[i].name);
    }
    if (i == OPTION_COUNT) {
      return FLOWFILE_ASK(error, name, "there is no option \"%.40s\"; the options are %s", name,
                          known);
    }
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_parse_options(const json_t *options, flowfile_settings *settings,
                                       flowfile_error *error) {
  *settings = (flowfile_settings){0};
  if (options && !json_is_object(options)) {
    return FLOWFILE_REFUSE(error, "the options must be an object");
  }
  FLOWFILE_TRY(refuse_unknown(options, error));
  for (int i = 0; i < OPTION_COUNT; i++) {
    const char *name = flowfile_options[i].name;
    const json_t *value = json_object_get(options, name);
    void *slot = (char *)settings + slots[i].offset;
    if (slots[i].rule != TEXT) {
      *(double *)slot = NAN;
    }
    if (value && slots[i].rule == TEXT) {
      FLOWFILE_TRY(parse_text(i, value, settings, slot, error));
    } else if (value) {
      FLOWFILE_TRY(parse_number(name, value, slots[i].rule == POSITIVE, slot, error));
    }
  }
  return FLOWFILE_OK;
}

json_t *flowfile_given_options(const flowfile_settings *settings) {
  json_t *given = json_object();
  for (int i = 0; given && i < OPTION_COUNT; i++) {
    const void *slot = (const char *)settings + slots[i].offset;
    const char *text = slots[i].rule == TEXT ? *(const char *const *)slot : NULL;
    const double number = slots[i].rule == TEXT ? NAN : *(const double *)slot;
    if (text || !isnan(number)) {
      json_t *value = text ? json_string(text) : json_real(number);
      given = object_merge(given, json_pack("{so}", flowfile_options[i].name, value));
    }
  }
  return given;
}

flowfile_status flowfile_check_options(const json_t *options, flowfile_error *error) {
  flowfile_settings settings;
  return flowfile_parse_options(options, &settings, error);
}
