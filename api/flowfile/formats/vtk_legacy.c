/* Legacy VTK up to version 5.1, ASCII or binary: a line of keywords, and then its values. */
#include "flowfile/formats/formats.h"
#include "flowfile/formats/vtk.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WORDS = 10 };

typedef struct {
  flowfile_error *error;
  text_span rest;
  text_span word[MAX_WORDS]; /* of the latest line */
  bool binary;
  enum { OF_DATASET, OF_POINTS, OF_CELLS } owner; /* of the arrays that follow */
  size_t tuples;                                  /* in each of them */
  size_t components;                              /* of the latest array */
  vtk_piece piece;
} vtk_file;

/* The words of the next line that has any. Only a line feed ends it if binary data follows. */
static bool take_words(vtk_file *file) {
  do {
    text_span line = file->binary ? text_take(&file->rest, '\n') : text_take_line(&file->rest);
    for (int i = 0; i < MAX_WORDS; i++) {
      file->word[i] = text_take_word(&line);
    }
  } while (text_length(file->word[0]) == 0 && text_length(file->rest) > 0);
  return text_length(file->word[0]) > 0;
}

static bool comes_next(const vtk_file *file, const char *keyword) {
  text_span rest = file->rest;
  return text_starts(file->binary ? rest : text_take_word(&rest), keyword);
}

/* More than any file can hold, if the word is not a count. */
static size_t count_in(text_span word) {
  double value = -1;
  text_number(word, &value);
  return value >= 0 && value < FLOWFILE_MAX_BYTES ? (size_t)value : FLOWFILE_MAX_BYTES;
}

static void read_numbers(const vtk_file *file, double *numbers, int count) {
  for (int i = 0; i < count; i++) {
    text_number(file->word[1 + i], &numbers[i]);
  }
}

static flowfile_status cut_short(const vtk_file *file) {
  return FLOWFILE_REFUSE(file->error, "the VTK file is damaged or cut short");
}

/* In a binary file, a string follows its length, whose first two bits say how wide it is. */
static flowfile_status skip_strings(vtk_file *file, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const size_t left = text_length(file->rest);
    const size_t width = left > 0 ? (size_t)8 >> ((unsigned char)*file->rest.begin >> 6) : 1;
    if (left == 0 || (file->binary && left < width)) {
      return cut_short(file);
    }
    if (!file->binary) {
      text_take_line(&file->rest);
      continue;
    }
    unsigned char bytes[8];
    memcpy(bytes, file->rest.begin, width);
    bytes[0] &= 0x3F;
    const double length = flowfile_decode(bytes, (flowfile_number_type){'u', width, true});
    if (length > (double)(left - width)) {
      return cut_short(file);
    }
    file->rest.begin += width + (size_t)length;
  }
  return FLOWFILE_OK;
}

static flowfile_number_type type_named(text_span name) {
  static const char *const widths[] = {
      "char unsigned_char signed_char bit vtktypeint8 vtktypeuint8",
      "short unsigned_short vtktypeint16 vtktypeuint16",
      "float int unsigned_int vtkidtype vtktypeint32 vtktypeuint32 vtktypefloat32",
      "double long unsigned_long vtktypeint64 vtktypeuint64 vtktypefloat64"};
  flowfile_number_type type = {'i', 0, true};
  for (size_t k = 0; k < sizeof widths / sizeof *widths; k++) {
    type.width = text_among(name, widths[k]) ? (size_t)1 << k : type.width;
  }
  if (text_among(name, "float double vtktypefloat32 vtktypefloat64")) {
    type.kind = 'f';
  } else if (text_starts(name, "unsigned") || text_starts(name, "vtktypeu")) {
    type.kind = 'u';
  }
  return type;
}

/* Moves past an array, and says where it is. Bits and strings come back with no components. */
static flowfile_status take_array(vtk_file *file, size_t components, size_t tuples, text_span type,
                                  vtk_array *array) {
  size_t count = components * tuples;
  file->components = components;
  *array = (vtk_array){file->binary ? VTK_BARE : VTK_TEXT, .type = type_named(type),
                       .bytes = file->rest, .components = components};
  if (text_among(type, "string utf8_string")) {
    array->components = 0;
    return skip_strings(file, count);
  }
  if (array->type.width == 0) {
    return FLOWFILE_REFUSE(file->error, "VTK data of the type \"%.*s\" is not read",
                           TEXT_SHOWN(type));
  }
  if (file->binary && text_is(type, "bit")) {
    array->components = 0;
    count = (count + 7) / 8;
  }
  bool whole = !file->binary || count * array->type.width <= text_length(file->rest);
  for (size_t i = 0; !file->binary && whole && i < count; i++) {
    whole = text_length(text_take_word(&file->rest)) > 0;
  }
  if (!whole) {
    return cut_short(file);
  }
  array->bytes.end = file->rest.begin += file->binary ? count * array->type.width : 0;
  return FLOWFILE_OK;
}

/* A name has %20 for a blank, and so on. */
static void unescape(text_span name, char plain[NAME_SIZE]) {
  size_t used = 0;
  while (name.begin < name.end && used + 1 < NAME_SIZE) {
    char digits[3] = "";
    char *end = digits;
    if (*name.begin == '%' && text_length(name) >= 3) {
      memcpy(digits, name.begin + 1, 2);
    }
    const long code = strtol(digits, &end, 16);
    plain[used++] = (char)(end == digits + 2 ? code : *name.begin);
    name.begin += end == digits + 2 ? 3 : 1;
  }
  plain[used] = '\0';
}

static flowfile_status take_field(vtk_file *file, text_span name, size_t components, size_t tuples,
                                  text_span type) {
  vtk_array array;
  FLOWFILE_TRY(take_array(file, components, tuples, type, &array));
  char plain[NAME_SIZE];
  unescape(name, plain);
  return file->owner == OF_DATASET || !plain[0]
             ? FLOWFILE_OK
             : vtk_piece_add(&file->piece, plain, &array, file->owner == OF_CELLS);
}

static flowfile_status take_cells(vtk_file *file, vtk_cells *list) {
  const size_t first = count_in(file->word[1]);
  *list = (vtk_cells){first, .length = count_in(file->word[2])};
  if (!comes_next(file, "offsets")) {
    return take_array(file, 1, list->length, text_of("int"), &list->connectivity);
  }
  list->cells -= first > 0;
  list->leading_zero = true;
  take_words(file);
  FLOWFILE_TRY(take_array(file, 1, first, file->word[1], &list->offsets));
  take_words(file);
  return take_array(file, 1, list->length, file->word[1], &list->connectivity);
}

static flowfile_status take_attribute(vtk_file *file) {
  const text_span key = file->word[0];
  const text_span name = file->word[1];
  const text_span second = file->word[2];
  const text_span third = file->word[3];
  const text_span unused = text_of("");
  const text_span colour = text_of(file->binary ? "char" : "float");
  if (text_is(key, "scalars")) {
    if (comes_next(file, "lookup_table")) {
      take_words(file);
    }
    return take_field(file, name, text_length(third) > 0 ? count_in(third) : 1, file->tuples,
                      second);
  }
  if (text_among(key, "vectors normals")) {
    return take_field(file, name, 3, file->tuples, second);
  }
  if (text_among(key, "tensors tensors6")) {
    return take_field(file, unused, text_is(key, "tensors") ? 9 : 6, file->tuples, second);
  }
  if (text_among(key, "global_ids pedigree_ids edge_flags")) {
    return take_field(file, unused, 1, file->tuples, second);
  }
  if (text_among(key, "texture_coordinates color_scalars")) {
    return take_field(file, unused, count_in(second), file->tuples,
                      text_is(key, "color_scalars") ? colour : third);
  }
  if (text_is(key, "lookup_table")) {
    return take_field(file, unused, 4, count_in(second), colour);
  }
  return FLOWFILE_REFUSE(file->error, "\"%.*s\" in a VTK file is not read; save it as .vtu or CSV",
                         TEXT_SHOWN(key));
}

/* It ends with a blank line, but so may a component's name. */
static void skip_metadata(vtk_file *file) {
  for (size_t names = 0; file->rest.begin < file->rest.end;) {
    const text_span line = text_trim(text_take_line(&file->rest));
    if (names == 0 && line.begin == line.end) {
      return;
    }
    names = text_is(line, "component_names") ? file->components : names - (names > 0);
  }
}

static flowfile_status take_section(vtk_file *file) {
  static const char *const lists[VTK_CELL_LISTS] = {"cells vertices", "lines", "polygons",
                                                    "triangle_strips"};
  const text_span *word = file->word;
  vtk_geometry *g = &file->piece.geometry;
  for (int k = 0; k < VTK_CELL_LISTS; k++) {
    if (text_among(word[0], lists[k])) {
      return take_cells(file, &g->lists[k]);
    }
  }
  if (text_is(word[0], "dimensions")) {
    double size[3];
    read_numbers(file, size, 3);
    return flowfile_mesh_set_size(&file->piece.mesh, size);
  }
  if (text_among(word[0], "x_coordinates y_coordinates z_coordinates")) {
    return take_array(file, 1, count_in(word[1]), word[2],
                      &g->axis[text_lower(*word[0].begin) - 'x']);
  }
  if (text_is(word[0], "points")) {
    flowfile_mesh *mesh = &file->piece.mesh;
    mesh->points = mesh->size[0] > 0 ? mesh->points : count_in(word[1]);
    return take_array(file, 3, count_in(word[1]), word[2], &g->points);
  }
  if (text_is(word[0], "cell_types")) {
    return take_array(file, 1, count_in(word[1]), text_of("int"), &g->legacy_types);
  }
  if (text_among(word[0], "origin spacing aspect_ratio")) {
    read_numbers(file, text_is(word[0], "origin") ? g->origin : g->spacing, 3);
  } else if (text_is(word[0], "direction")) {
    read_numbers(file, g->direction, 9);
  } else if (text_among(word[0], "point_data cell_data")) {
    file->owner = text_is(word[0], "point_data") ? OF_POINTS : OF_CELLS;
    file->tuples = count_in(word[1]);
  } else if (!text_is(word[0], "dataset")) {
    return take_attribute(file);
  }
  return FLOWFILE_OK;
}

static flowfile_status read_sections(vtk_file *file) {
  text_take_line(&file->rest); /* the version */
  text_take_line(&file->rest); /* the title */
  file->binary = take_words(file) && text_is(file->word[0], "binary");
  const text_span *word = file->word;
  while (take_words(file)) {
    /* An array of a FIELD has a name, components, tuples and a type. */
    const bool of_field = text_length(word[3]) > 0 && text_is_digit(*word[1].begin) &&
                          text_is_digit(*word[2].begin) && text_is_letter(*word[3].begin);
    if (of_field) {
      FLOWFILE_TRY(take_field(file, word[0], count_in(word[1]), count_in(word[2]), word[3]));
    } else if (text_is(word[0], "metadata")) {
      skip_metadata(file);
    } else if (!text_among(word[0], "field null_array")) {
      FLOWFILE_TRY(take_section(file));
    }
  }
  return file->piece.mesh.points > 0 ? vtk_piece_read(&file->piece)
                                     : FLOWFILE_REFUSE(file->error, "the VTK file has no points");
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  reading->format = "vtk";
  vtk_file *file = calloc(1, sizeof *file);
  if (!file) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  file->error = reading->error;
  file->rest = source->bytes;
  flowfile_status status = vtk_piece_begin(&file->piece, reading);
  if (status == FLOWFILE_OK) {
    status = read_sections(file);
  }
  free(file);
  return status;
}

static bool matches(text_span bytes) { return text_starts(bytes, "# vtk DataFile"); }

const flowfile_format flowfile_vtk = {.binary = true, .matches = matches, .read = read_source};
const flowfile_format flowfile_vtk_text = {.matches = matches, .read = read_source};
