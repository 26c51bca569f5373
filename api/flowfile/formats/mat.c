/* MATLAB files of versions 5 to 7.3, through matio: numeric arrays, alone or in structs. */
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
  hid_t container;  /* of version 7.3, and otherwise negative */
  size_t arrays;    /* that the container holds */
  matvar_t *loaded; /* the variable read last: matio reads a struct whole */
  bool damaged;
} mat_file;

/* matio's own logger aborts on an error, and some errors it only logs. */
static bool *logged_error;

/* NOLINTNEXTLINE(readability-non-const-parameter): matio's type */
static void log_quietly(int level, char *message) {
  (void)message;
  if (level & (MATIO_LOG_LEVEL_ERROR | MATIO_LOG_LEVEL_CRITICAL) && logged_error) {
    *logged_error = true;
  }
}

static bool is_numeric(const matvar_t *variable) {
  return variable->class_type >= MAT_C_DOUBLE && variable->class_type <= MAT_C_UINT64 &&
         !variable->isLogical && variable->dims;
}

static size_t elements_of(const matvar_t *variable) {
  size_t count = variable->dims ? 1 : 0;
  for (int i = 0; variable->dims && i < variable->rank; i++) {
    count *= variable->dims[i];
  }
  return count;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is bounded */
static void list(matvar_t *variable, const char *path, int depth, flowfile_catalogue *catalogue) {
  if (is_numeric(variable)) {
    flowfile_catalogue_add(catalogue, path, variable->rank, variable->dims, variable->isComplex);
  }
  if (variable->class_type != MAT_C_STRUCT || elements_of(variable) != 1 || !variable->data ||
      depth == MAX_DEPTH) {
    return;
  }
  char *const *names = Mat_VarGetStructFieldnames(variable);
  for (unsigned i = 0; names && i < Mat_VarGetNumberOfFields(variable); i++) {
    matvar_t *field = Mat_VarGetStructFieldByIndex(variable, i, 0);
    char inner[ARRAY_PATH_SIZE];
    if (field && names[i] &&
        snprintf(inner, sizeof inner, "%s/%s", path, names[i]) < (int)sizeof inner) {
      list(field, inner, depth + 1, catalogue);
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

static matvar_t *find(mat_file *file, const char *path) {
  char name[ARRAY_PATH_SIZE];
  text_span rest = text_of(path);
  matvar_t *variable = NULL;
  do {
    const text_span part = text_take(&rest, '/');
    snprintf(name, sizeof name, "%.*s", (int)text_length(part), part.begin);
    if (variable) {
      variable = Mat_VarGetStructFieldByName(variable, name, 0);
      continue;
    }
    if (!file->loaded || !file->loaded->name || strcmp(file->loaded->name, name) != 0) {
      Mat_VarFree(file->loaded);
      file->loaded = Mat_VarRead(file->mat, name);
    }
    variable = file->loaded;
  } while (variable && rest.begin < rest.end);
  return variable;
}

static bool load(void *user, const flowfile_array *array, bool imaginary, double *values) {
  mat_file *file = user;
  file->damaged = false;
  const matvar_t *variable = find(file, array->path);
  const size_t count = array->size[0] * array->size[1];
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

static flowfile_status read_variables(flowfile_reading *reading, mat_file *file) {
  flowfile_catalogue *catalogue = calloc(1, sizeof *catalogue);
  if (!catalogue) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  catalogue->column_major = true;
  catalogue->file = file;
  catalogue->load = load;
  for (matvar_t *variable = Mat_VarReadNextInfo(file->mat); variable;
       variable = Mat_VarReadNextInfo(file->mat)) {
    if (variable->name) {
      list(variable, variable->name, 0, catalogue);
    }
    Mat_VarFree(variable);
  }
  /* In version 7.3, matio passes over arrays whose class name is padded, as Python's writers do,
   * and over all but one field of a struct that does not list its fields. */
  const flowfile_status status = catalogue->count < file->arrays
                                     ? flowfile_hdf5_read(reading, file->container, true)
                                     : flowfile_read_arrays(reading, catalogue);
  free(catalogue);
  return status;
}

static flowfile_status open_and_read(flowfile_reading *reading, const flowfile_source *source,
                                     mat_file *file) {
  Mat_LogInitFunc("owns", log_quietly);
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
  Mat_VarFree(file->loaded);
  Mat_Close(file->mat);
  return status;
}

static flowfile_status read_source(flowfile_reading *reading, const flowfile_source *source) {
  mat_file file = {.container = H5I_INVALID_HID};
  if (!flowfile_hdf5.matches(source->bytes)) {
    reading->format = "mat-5";
    return open_and_read(reading, source, &file);
  }
  reading->format = "mat-7.3";
  FLOWFILE_TRY(flowfile_hdf5_open(source->path, &file.container, &file.arrays, reading->error));
  const flowfile_status status = open_and_read(reading, source, &file);
  H5Fclose(file.container);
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

const flowfile_format flowfile_mat = {.binary = true, .matches = matches, .read = read_source};
