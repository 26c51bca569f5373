/* Legacy VTK, ASCII or binary: the point data of a rectilinear grid or of listed points. */
#include "flowfile/formats/arrays.h"
#include "flowfile/formats/formats.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_WORDS = 5 };

/* Where one component of an array is in the file. */
typedef struct {
  text_span values;
  size_t width;  /* bytes in a binary value */
  bool floating; /* only these are read */
  size_t components, component;
} place;

typedef struct {
  flowfile_error *error;
  text_span rest;
  bool binary;
  size_t size[3]; /* of a rectilinear grid */
  bool rectilinear;
  bool on_points; /* the arrays that follow belong to points */
  size_t tuples;  /* in each of them */
  place places[MAX_ARRAYS];
  flowfile_catalogue catalogue;
} vtk_file;

static text_span take_word(text_span *rest) {
  while (rest->begin < rest->end && text_is_blank(*rest->begin)) {
    rest->begin++;
  }
  text_span word = {rest->begin, rest->begin};
  while (word.end < rest->end && !text_is_blank(*word.end)) {
    word.end++;
  }
  rest->begin = word.end;
  return word;
}

/* The words of the next line that has any. Only a line feed ends it: binary data follows. */
static bool take_words(vtk_file *file, text_span word[MAX_WORDS]) {
  do {
    text_span line = text_take(&file->rest, '\n');
    for (int i = 0; i < MAX_WORDS; i++) {
      word[i] = take_word(&line);
    }
  } while (text_length(word[0]) == 0 && text_length(file->rest) > 0);
  return text_length(word[0]) > 0;
}

/* More than any file can hold, if the word is not a count. */
static size_t count_in(text_span word) {
  double value = -1;
  text_number(word, &value);
  return value >= 0 && value < FLOWFILE_MAX_BYTES ? (size_t)value : FLOWFILE_MAX_BYTES;
}

static double big_endian(const char *bytes, size_t width) {
  uint64_t bits = 0;
  for (size_t i = 0; i < width; i++) {
    bits = bits << 8 | (unsigned char)bytes[i];
  }
  const uint32_t half = (uint32_t)bits;
  float single = 0;
  double value = 0;
  memcpy(&single, &half, sizeof single);
  memcpy(&value, &bits, sizeof value);
  return width == sizeof single ? single : value;
}

static bool load(void *user, const flowfile_array *array, bool imaginary, double *values) {
  (void)imaginary;
  const vtk_file *file = user;
  const place *at = &file->places[array - file->catalogue.arrays];
  text_span rest = at->values;
  for (size_t i = 0; i < array->size[0] * array->size[1]; i++) {
    if (file->binary) {
      values[i] =
          big_endian(rest.begin + (i * at->components + at->component) * at->width, at->width);
    }
    for (size_t k = 0; !file->binary && k < at->components; k++) {
      const text_span word = take_word(&rest);
      if (k == at->component && text_number(word, &values[i]) == CELL_TEXT) {
        return false;
      }
    }
  }
  return true;
}

static flowfile_status take_values(vtk_file *file, size_t count, text_span type, place *at) {
  static const char *const types[] = {"char unsigned_char signed_char", "short unsigned_short",
                                      "float int unsigned_int vtktypeint32",
                                      "double long unsigned_long vtktypeint64 vtktypeuint64"};
  *at = (place){.values = file->rest, .floating = text_among(type, "float double")};
  for (size_t k = 0; k < sizeof types / sizeof *types; k++) {
    at->width = text_among(type, types[k]) ? (size_t)1 << k : at->width;
  }
  if (at->width == 0) {
    return FLOWFILE_REFUSE(file->error, "VTK data of the type \"%.*s\" is not read",
                           TEXT_SHOWN(type));
  }
  bool whole = !file->binary || count * at->width <= text_length(file->rest);
  for (size_t i = 0; !file->binary && whole && i < count; i++) {
    whole = text_length(take_word(&file->rest)) > 0;
  }
  if (!whole) {
    return FLOWFILE_REFUSE(file->error, "the VTK file is damaged or cut short");
  }
  file->rest.begin += file->binary ? count * at->width : 0;
  return FLOWFILE_OK;
}

/* Lists each component of an array, as "Velocity:0" and so on. With no name it is passed over. */
static flowfile_status take_array(vtk_file *file, text_span name, size_t components, size_t tuples,
                                  text_span type) {
  place at;
  FLOWFILE_TRY(take_values(file, components * tuples, type, &at));
  const bool on_grid =
      file->on_points && file->rectilinear && file->size[0] * file->size[1] == tuples;
  const size_t size[2] = {on_grid ? file->size[1] : tuples, on_grid ? file->size[0] : 1};
  at.components = components;
  for (; at.floating && text_length(name) > 0 && components <= 3 && at.component < components;
       at.component++) {
    char path[ARRAY_PATH_SIZE];
    snprintf(path, sizeof path, "%.*s:%zu", TEXT_SHOWN(name), at.component);
    path[strlen(path) - (components == 1 ? 2 : 0)] = '\0';
    flowfile_array *array = flowfile_catalogue_add(&file->catalogue, path, 2, size, false);
    if (array) {
      array->axes = AXES_YX;
      file->places[array - file->catalogue.arrays] = at;
    }
  }
  return FLOWFILE_OK;
}

static flowfile_status take_attribute(vtk_file *file, text_span word[MAX_WORDS]) {
  const text_span name = file->on_points ? word[1] : text_of("");
  size_t components = text_is(word[0], "tensors") ? 9 : 3;
  if (text_is(word[0], "scalars")) {
    components = text_length(word[3]) > 0 ? count_in(word[3]) : 1;
    if (text_starts(file->rest, "lookup_table")) {
      text_take(&file->rest, '\n');
    }
  }
  return take_array(file, name, components, file->tuples, word[2]);
}

static flowfile_status take_section(vtk_file *file, text_span word[MAX_WORDS]) {
  const text_span key = word[0];
  const text_span unused = text_of("");
  if (text_is(key, "dimensions")) {
    for (int axis = 0; axis < 3; axis++) {
      file->size[axis] = count_in(word[1 + axis]);
    }
  } else if (text_among(key, "x_coordinates y_coordinates z_coordinates")) {
    file->rectilinear = true;
    return take_array(file, (text_span){key.begin, key.begin + 1}, 1, count_in(word[1]), word[2]);
  } else if (text_is(key, "points")) {
    return take_array(file, text_of("Points"), 3, count_in(word[1]), word[2]);
  } else if (text_among(key, "cells polygons lines vertices")) {
    return take_array(file, unused, 1, count_in(word[2]), text_of("int"));
  } else if (text_is(key, "cell_types")) {
    return take_array(file, unused, 1, count_in(word[1]), text_of("int"));
  } else if (text_among(key, "point_data cell_data")) {
    file->on_points = text_is(key, "point_data");
    file->tuples = count_in(word[1]);
  } else if (text_among(key, "scalars vectors normals tensors")) {
    return take_attribute(file, word);
  } else if (text_is(key, "metadata")) {
    while (text_length(text_trim(text_take(&file->rest, '\n'))) > 0) {
    }
  } else if (text_length(word[3]) > 0 && text_is_digit(*word[1].begin) &&
             text_is_letter(*word[3].begin)) {
    /* an array of a FIELD: name, components, tuples and type */
    return take_array(file, file->on_points ? key : unused, count_in(word[1]), count_in(word[2]),
                      word[3]);
  } else if (!text_among(key, "dataset field")) {
    return FLOWFILE_REFUSE(file->error,
                           "\"%.*s\" in a VTK file is not read; save the point data as CSV",
                           TEXT_SHOWN(key));
  }
  return FLOWFILE_OK;
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  reading->format = "vtk";
  vtk_file *file = calloc(1, sizeof *file);
  if (!file) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  file->error = reading->error;
  file->rest = source->bytes;
  file->catalogue.file = file;
  file->catalogue.load = load;
  text_take(&file->rest, '\n'); /* the version */
  text_take(&file->rest, '\n'); /* the title */
  text_span word[MAX_WORDS];
  file->binary = take_words(file, word) && text_is(word[0], "binary");
  flowfile_status status = FLOWFILE_OK;
  while (status == FLOWFILE_OK && take_words(file, word)) {
    status = take_section(file, word);
  }
  if (status == FLOWFILE_OK) {
    status = flowfile_read_arrays(reading, &file->catalogue);
  }
  free(file);
  return status;
}

static bool matches(text_span bytes) { return text_starts(bytes, "# vtk DataFile"); }

const flowfile_format flowfile_vtk = {.binary = true, .matches = matches, .read = read_source};
const flowfile_format flowfile_vtk_text = {.matches = matches, .read = read_source};
