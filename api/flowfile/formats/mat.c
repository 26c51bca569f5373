/* MATLAB files of versions 5 to 7.3, through matio: numeric arrays, alone or in structs or cells.
 */
#include "flowfile/formats/arrays.h"
#include "flowfile/formats/formats.h"
#include "flowfile/formats/hdf5.h"

#include <hdf5.h>
#include <matio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEPTH = 6, HEADER_BYTES = 128 };

typedef struct {
  mat_t *mat;
  hid_t container;                 /* of version 7.3, and otherwise negative */
  size_t arrays;                   /* that the container holds */
  matvar_t *variables[MAX_ARRAYS]; /* their outlines, until the data is needed */
  bool loaded[MAX_ARRAYS];
  size_t count;
  flowfile_catalogue catalogue;
  bool damaged;
} mat_file;

/* matio's own logger aborts on an error, and some errors it only logs. */
static bool *logged_error;

static void log_quietly(int level, const char *message) {
  (void)message;
  if (level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL) && logged_error) {
    *logged_error = true;
  }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type in older versions of matio */
static void log_quietly_too(int level, char *message) { log_quietly(level, message); }

static bool is_numeric(const matvar_t *variable) {
  return variable->class_type >= MAT_C_DOUBLE && variable->class_type <= MAT_C_UINT64 &&
         variable->dims;
}

static size_t elements_of(const matvar_t *variable) {
  size_t count = variable->dims ? 1 : 0;
  for (int i = 0; variable->dims && i < variable->rank; i++) {
    count *= variable->dims[i];
  }
  return count;
}

/* A cell or struct array of one member stands beside every member of a longer one. */
static size_t index_of(const matvar_t *container, size_t member) {
  return elements_of(container) == 1 ? 0 : member;
}

static matvar_t *unwrap(matvar_t *variable, size_t member) {
  for (int depth = 0; variable && variable->class_type == MAT_C_CELL; depth++) {
    const size_t index = index_of(variable, member);
    const bool held = variable->data && index < elements_of(variable) && depth < MAX_DEPTH;
    variable = held ? Mat_VarGetCell(variable, (int)index) : NULL;
  }
  return variable;
}

/* `members` is the length of the container that the variable lies in, or 0. Only one container on
 * the way to an array may have several members. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is bounded */
static void list(matvar_t *variable, const char *path, int depth, size_t members,
                 flowfile_catalogue *catalogue) {
  if (!variable || depth > MAX_DEPTH) {
    return;
  }
  if (is_numeric(variable)) {
    flowfile_array *array = flowfile_catalogue_add(catalogue, path, variable->rank, variable->dims,
                                                   variable->isComplex);
    if (array) {
      array->members = members;
    }
    return;
  }
  const size_t length = elements_of(variable);
  const size_t index = index_of(variable, catalogue->member);
  if (!variable->data || index >= length || (length > 1 && members > 1)) {
    return;
  }
  const bool cell = variable->class_type == MAT_C_CELL;
  members = length > members && (cell || length > 1) ? length : members;
  if (cell) {
    list(Mat_VarGetCell(variable, (int)index), path, depth + 1, members, catalogue);
  }
  char *const *names =
      variable->class_type == MAT_C_STRUCT ? Mat_VarGetStructFieldnames(variable) : NULL;
  for (unsigned i = 0; names && i < Mat_VarGetNumberOfFields(variable); i++) {
    char inner[ARRAY_PATH_SIZE];
    if (names[i] && snprintf(inner, sizeof inner, "%s/%s", path, names[i]) < (int)sizeof inner) {
      list(Mat_VarGetStructFieldByIndex(variable, i, index), inner, depth + 1, members, catalogue);
    }
  }
}

static double element(const void *data, enum matio_types type, size_t i) {
  switch (type) {
  case MAT_T_DOUBLE:
    return ((const double *)data)[i];
  case MAT_T_SINGLE:
    return ((const float *)data)[i];
  case MAT_T_INT8:
    return ((const int8_t *)data)[i];
  case MAT_T_UINT8:
    return ((const uint8_t *)data)[i];
  case MAT_T_INT16:
    return ((const int16_t *)data)[i];
  case MAT_T_UINT16:
    return ((const uint16_t *)data)[i];
  case MAT_T_INT32:
    return ((const int32_t *)data)[i];
  case MAT_T_UINT32:
    return ((const uint32_t *)data)[i];
  case MAT_T_INT64:
    return (double)((const int64_t *)data)[i];
  default:
    return (double)((const uint64_t *)data)[i];
  }
}

/* matio reads a variable whole, so each is kept for the arrays and members that follow. */
static matvar_t *read_whole(mat_file *file, const char *name) {
  for (size_t k = 0; k < file->count; k++) {
    if (!file->variables[k] || strcmp(file->variables[k]->name, name) != 0) {
      continue;
    }
    if (!file->loaded[k]) {
      Mat_VarFree(file->variables[k]);
      file->variables[k] = Mat_VarRead(file->mat, name);
      file->loaded[k] = true;
    }
    return file->variables[k];
  }
  return NULL;
}

static matvar_t *find(mat_file *file, const char *path) {
  const size_t member = file->catalogue.member;
  char name[ARRAY_PATH_SIZE];
  text_span rest = text_of(path);
  matvar_t *variable = NULL;
  do {
    const text_span part = text_take(&rest, '/');
    snprintf(name, sizeof name, "%.*s", (int)text_length(part), part.begin);
    variable =
        unwrap(variable ? Mat_VarGetStructFieldByName(variable, name, index_of(variable, member))
                        : read_whole(file, name),
               member);
  } while (variable && rest.begin < rest.end);
  return variable;
}

static bool load(void *user, const flowfile_array *array, bool imaginary, double *values) {
  mat_file *file = user;
  file->damaged = false;
  const matvar_t *variable = find(file, array->path);
  const size_t count = array->size[0] * array->size[1] * array->last;
  if (!variable || file->damaged || !is_numeric(variable) || !variable->data ||
      elements_of(variable) != count || !variable->isComplex != !array->is_complex ||
      variable->nbytes < count * Mat_SizeOf(variable->data_type)) {
    return false;
  }
  const mat_complex_split_t *halves = variable->data;
  const void *data = variable->data;
  if (variable->isComplex) {
    data = imaginary ? halves->Im : halves->Re;
  }
  for (size_t i = 0; data && i < count; i++) {
    values[i] = element(data, variable->data_type, i);
  }
  return data != NULL;
}

/* matio fills a variable that was cut short with zeros, so the elements' lengths are checked. */
static bool is_whole(text_span bytes) {
  const bool swapped = bytes.begin[HEADER_BYTES - 2] == 'M';
  size_t at = HEADER_BYTES;
  while (at + 8 <= text_length(bytes)) {
    uint32_t length = 0;
    memcpy(&length, bytes.begin + at + 4, sizeof length);
    at += 8 + (size_t)(swapped ? __builtin_bswap32(length) : length);
  }
  return at <= text_length(bytes);
}

/* Returns how many of the arrays lie outside cells and arrays of structs. */
static size_t list_member(mat_file *file, size_t member) {
  flowfile_catalogue *catalogue = &file->catalogue;
  catalogue->member = member;
  catalogue->count = 0;
  for (size_t k = 0; k < file->count; k++) {
    if (file->variables[k]) {
      list(file->variables[k], file->variables[k]->name, 0, 0, catalogue);
    }
  }
  size_t plain = 0;
  for (size_t i = 0; i < catalogue->count; i++) {
    plain += catalogue->arrays[i].members == 0;
  }
  return plain;
}

static flowfile_status read_variables(flowfile_reading *reading, mat_file *file) {
  flowfile_catalogue *catalogue = &file->catalogue;
  catalogue->column_major = true;
  catalogue->file = file;
  catalogue->load = load;
  for (matvar_t *variable = Mat_VarReadNextInfo(file->mat); variable;
       variable = Mat_VarReadNextInfo(file->mat)) {
    catalogue->overflowed |= file->count == MAX_ARRAYS;
    if (variable->name && file->count < MAX_ARRAYS) {
      file->variables[file->count++] = variable;
    } else {
      Mat_VarFree(variable);
    }
  }
  /* In version 7.3, matio passes over arrays whose class name is padded, as Python's writers do,
   * and over all but one field of a struct that does not list its fields. */
  if (list_member(file, 0) < file->arrays) {
    return flowfile_hdf5_read(reading, file->container, true);
  }
  size_t members = 0;
  FLOWFILE_TRY(flowfile_read_arrays(reading, catalogue, &members));
  for (size_t member = 1; member < members; member++) {
    list_member(file, member);
    FLOWFILE_TRY(flowfile_read_arrays(reading, catalogue, NULL));
  }
  return FLOWFILE_OK;
}

static flowfile_status open_and_read(flowfile_reading *reading, const flowfile_source *source,
                                     mat_file *file) {
  Mat_LogInitFunc("owns", _Generic(&Mat_LogInitFunc, int (*)(const char *, void (*)(int, char *))
                                   : log_quietly_too, default
                                   : log_quietly));
  if (file->container >= 0 || is_whole(source->bytes)) {
    file->mat = Mat_Open(source->path, MAT_ACC_RDONLY);
  }
  if (!file->mat) {
    return FLOWFILE_REFUSE(reading->error, "the MATLAB file is damaged or cut short");
  }
  flowfile_forbid_opening();
  logged_error = &file->damaged;
  const flowfile_status status = read_variables(reading, file);
  logged_error = NULL;
  for (size_t k = 0; k < file->count; k++) {
    Mat_VarFree(file->variables[k]);
  }
  Mat_Close(file->mat);
  return status;
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  mat_file *file = calloc(1, sizeof *file);
  if (!file) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  file->container = H5I_INVALID_HID;
  const bool in_hdf5 = flowfile_hdf5.matches(source->bytes);
  reading->format = in_hdf5 ? "mat-7.3" : "mat-5";
  flowfile_status status =
      in_hdf5 ? flowfile_hdf5_open(source->path, &file->container, &file->arrays, reading->error)
              : FLOWFILE_OK;
  if (status == FLOWFILE_OK) {
    status = open_and_read(reading, source, file);
    if (in_hdf5) {
      H5Fclose(file->container);
    }
  }
  free(file);
  return status;
}

/* The header ends in a version, 0x0100 or 0x0200, and two letters that give the byte order. */
static bool matches(text_span bytes) {
  if (text_length(bytes) < HEADER_BYTES) {
    return false;
  }
  const char *end = bytes.begin + HEADER_BYTES - 4;
  return (end[0] == 0 && end[2] == 'I' && end[3] == 'M') ||
         (end[1] == 0 && end[2] == 'M' && end[3] == 'I');
}

const flowfile_format flowfile_mat = {
    .binary = true, .opens_file = true, .matches = matches, .read = read_source};
