/* The options of an upload, parsed. */
#ifndef OWNS_FLOWFILE_OPTIONS_H
#define OWNS_FLOWFILE_OPTIONS_H

#include "flowfile/flowfile.h"

/* A string that is not given is NULL, and a number NAN. */
typedef struct {
  const char *columns, *kind, *zone, *group, *orientation, *missing, *eddy;
  const char *flip, *v, *points;
  double length, x_length, velocity, temperature, density, viscosity, pressure_offset;
  double x_origin, y_origin, x_min, x_max;
  char numerals[2][32]; /* a zone or a missing value that was given as a number */
} flowfile_settings;

flowfile_status flowfile_parse_options(const json_t *options, flowfile_settings *settings,
                                       flowfile_error *error);

/* A new reference, or NULL without memory: an object of the options that were given. */
json_t *flowfile_given_options(const flowfile_settings *settings);

#endif
