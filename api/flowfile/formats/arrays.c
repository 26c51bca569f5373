#include "flowfile/formats/arrays.h"

#include "flowfile/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A real array, or half of a complex one. */
typedef struct {
  const flowfile_array *array;
  bool imaginary;
} part;

typedef struct {
  flowfile_reading *reading;
  const flowfile_catalogue *catalogue;
  size_t count;
  part parts[2 * MAX_ARRAYS];
  flowfile_label labels[2 * MAX_ARRAYS];
  part by_role[ROLES];
  const flowfile_array *model; /* the field whose shape the others follow */
  int x_axis;                  /* the model's index that runs along x, if x or y is a vector */
} choice;

flowfile_array *flowfile_catalogue_add(flowfile_catalogue *catalogue, const char *path, int rank,
                                       const size_t *size, bool is_complex) {
  if (catalogue->count == MAX_ARRAYS) {
    catalogue->overflowed = true;
    return NULL;
  }
  flowfile_array array = {.size = {1, 1}, .is_complex = is_complex};
  if (snprintf(array.path, sizeof array.path, "%s", path) >= (int)sizeof array.path) {
    return NULL;
  }
  for (int i = 0; i < rank; i++) {
    if (size[i] == 0) {
      return NULL;
    }
    if (size[i] > 1 && array.rank++ < 2) {
      array.size[array.rank - 1] = size[i] <= FLOWFILE_MAX_BYTES ? size[i] : FLOWFILE_MAX_BYTES;
    }
  }
  catalogue->arrays[catalogue->count] = array;
  return &catalogue->arrays[catalogue->count++];
}

/* The length of the group's own path if the array is in it, or is it; else 0. A dot may stand for a
 * slash. */
static size_t within(const char *path, const char *group) {
  group += *group == '/';
  size_t i = 0;
  while (group[i] && (path[i] == group[i] || (path[i] == '/' && group[i] == '.'))) {
    i++;
  }
  return !group[i] && (path[i] == '/' || !path[i]) ? i : 0;
}

/* The label comes from the last part of the path. Arrays in a group for the mean flow outrank
 * others, and shallow ones deep ones. Outside a chosen group only coordinates count. */
static flowfile_label label_of(const flowfile_array *array, const char *group) {
  flowfile_label label;
  int rank = 0;
  text_span rest = text_of(array->path);
  text_span name = text_take(&rest, '/');
  for (; rest.begin < rest.end; name = text_take(&rest, '/')) {
    rank += text_starts(name, "mean") || text_starts(name, "base") ? 100 : -2;
  }
  flowfile_recognise(name.begin, text_length(name), &label);
  flowfile_copy_text(label.name, sizeof label.name, array->path, strlen(array->path));
  label.rank += rank;
  const bool coordinate = label.role == ROLE_X || label.role == ROLE_Y;
  if (group && within(array->path, group)) {
    label.rank += 500;
  } else if (group && !coordinate) {
    label.role = ROLE_NONE;
  }
  /* A lone number called U or T is a reference value, not a field. */
  if (array->rank == 0 && label.role != ROLE_X) {
    label.role = ROLE_NONE;
  }
  return label;
}

static void add_parts(choice *c, const flowfile_array *array) {
  const flowfile_label label = label_of(array, c->reading->settings.group);
  for (int imaginary = 0; imaginary <= array->is_complex; imaginary++) {
    flowfile_label *own = &c->labels[c->count];
    *own = label;
    if (array->is_complex) {
      const bool state = label.role >= ROLE_RHO && label.role <= ROLE_T;
      own->role = state ? (imaginary ? ROLE_IMAG : ROLE_REAL) + (label.role - ROLE_RHO) : ROLE_NONE;
    }
    c->parts[c->count++] = (part){array, imaginary};
  }
}

/* Choosing a complex array by name chooses both of its halves. */
static flowfile_status pair_halves(choice *c) {
  for (size_t i = 0; i + 1 < c->count; i++) {
    flowfile_label *label = &c->labels[i];
    if (!c->parts[i + 1].imaginary) {
      continue;
    }
    if (label->role >= ROLE_RHO && label->role <= ROLE_T) {
      flowfile_drop_column(&c->reading->rows, label->role);
      label->role = ROLE_REAL + (label->role - ROLE_RHO);
    }
    if (label->role >= ROLE_REAL && label->role < ROLE_IMAG) {
      label[1].role = label->role + (ROLE_IMAG - ROLE_REAL);
      FLOWFILE_TRY(flowfile_add_column(c->reading, &label[0]));
      FLOWFILE_TRY(flowfile_add_column(c->reading, &label[1]));
    }
  }
  return FLOWFILE_OK;
}

static bool has_shape(const flowfile_array *array, size_t first, size_t second) {
  return array->rank <= 2 && array->size[0] == first && array->size[1] == second;
}

static flowfile_status mismatch(const choice *c, const flowfile_array *array) {
  return FLOWFILE_ASK(
      c->reading->error, "columns",
      "\"%s\" (%zu by %zu%s) does not fit \"%s\" (%zu by %zu); choose other arrays, "
      "as in columns=x=NAME, or leave one out, as in columns=w=",
      array->path, array->size[0], array->size[1], array->rank > 2 ? " by more" : "",
      c->model->path, c->model->size[0], c->model->size[1]);
}

static flowfile_status find_x_axis(choice *c) {
  const flowfile_array *x = c->by_role[ROLE_X].array;
  const flowfile_array *y = c->by_role[ROLE_Y].array;
  const size_t *size = c->model->size;
  if (c->model->rank == 2 && !x) {
    return FLOWFILE_ASK(c->reading->error, "columns",
                        "\"%s\" is %zu by %zu, but no array is called x; name it, as in "
                        "columns=x=NAME",
                        c->model->path, size[0], size[1]);
  }
  if (c->model->rank < 2 || (x->rank != 1 && y->rank != 1)) {
    return FLOWFILE_OK;
  }
  const char *given = c->reading->settings.orientation;
  if (size[0] != size[1]) {
    c->x_axis = x->rank == 1 ? x->size[0] == size[1] : y->size[0] == size[0];
  } else if (given || c->model->axes != AXES_UNKNOWN) {
    c->x_axis = given ? text_is(text_of(given), "yx") : c->model->axes == AXES_YX;
  } else {
    return FLOWFILE_ASK(c->reading->error, "orientation",
                        "\"%s\" is square, so which of its indices runs along x cannot be told; "
                        "give orientation=xy if it is the first, or orientation=yx if it is the "
                        "second, as after meshgrid",
                        c->model->path);
  }
  return FLOWFILE_OK;
}

/* How far one moves in the array's storage for a step along each index of the model. */
static flowfile_status find_strides(const choice *c, flowfile_role role, size_t stride[2]) {
  const flowfile_array *array = c->by_role[role].array;
  const size_t *size = c->model->size;
  const bool column_major = c->catalogue->column_major;
  const size_t own[2] = {column_major ? 1 : array->size[1], column_major ? array->size[0] : 1};
  const int axis = role == ROLE_X ? c->x_axis : !c->x_axis;
  stride[0] = stride[1] = 0;
  if (has_shape(array, size[0], size[1])) {
    memcpy(stride, own, sizeof own);
  } else if (has_shape(array, size[1], size[0])) {
    stride[0] = own[1];
    stride[1] = own[0];
  } else if ((role == ROLE_X || role == ROLE_Y) && has_shape(array, size[axis], 1)) {
    stride[axis] = 1;
  } else if (role != ROLE_X || array->rank > 0) {
    return mismatch(c, array);
  }
  return FLOWFILE_OK;
}

static flowfile_status load(const choice *c, part one, double *values) {
  if (!c->catalogue->load(c->catalogue->file, one.array, one.imaginary, values)) {
    return FLOWFILE_REFUSE(c->reading->error,
                           "\"%s\" cannot be read: it is damaged, or compressed by a filter other "
                           "than gzip",
                           one.array->path);
  }
  return FLOWFILE_OK;
}

/* Rows run along y first, where that is known, so that they need no sorting. */
static flowfile_status fill_columns(const choice *c, double *values) {
  const size_t *size = c->model->size;
  const int slow = c->x_axis;
  for (int role = ROLE_X; role < ROLES; role++) {
    double *column = c->reading->rows.column[role];
    if (!column) {
      continue;
    }
    size_t stride[2];
    if (find_strides(c, role, stride) != FLOWFILE_OK) {
      const bool optional =
          role == ROLE_Z || role == ROLE_P || role == ROLE_K || role == ROLE_OMEGA;
      if (optional) {
        continue;
      }
      return FLOWFILE_BAD_INPUT;
    }
    FLOWFILE_TRY(load(c, c->by_role[role], values));
    for (size_t i = 0; i < size[slow]; i++) {
      for (size_t j = 0; j < size[!slow]; j++) {
        *column++ = values[i * stride[slow] + j * stride[!slow]];
      }
    }
  }
  return FLOWFILE_OK;
}

/* A file may hold a mean flow and a disturbance on different grids; only one is wanted. */
static void choose_model(choice *c) {
  const bool has_mean = c->by_role[ROLE_U].array || c->by_role[ROLE_RHO_U].array;
  const bool mean = has_mean && !text_is(text_of(c->reading->settings.kind), "disturbance");
  c->model = c->by_role[c->by_role[ROLE_U].array ? ROLE_U : ROLE_RHO_U].array;
  for (int role = ROLE_RHO; role < ROLES && !mean; role++) {
    if (c->by_role[role].array && (role >= ROLE_REAL || (!c->model && role <= ROLE_T))) {
      c->model = c->by_role[role].array;
    }
  }
  for (int role = ROLE_REAL; role < ROLES && mean; role++) {
    const flowfile_array *array = c->by_role[role].array;
    if (array && !has_shape(array, c->model->size[0], c->model->size[1])) {
      flowfile_drop_column(&c->reading->rows, role);
    }
  }
}

static flowfile_status read_named(choice *c) {
  for (size_t i = 0; i < c->catalogue->count; i++) {
    add_parts(c, &c->catalogue->arrays[i]);
  }
  FLOWFILE_TRY(flowfile_assign_roles(c->reading, c->labels, c->count));
  FLOWFILE_TRY(pair_halves(c));
  for (size_t i = 0; i < c->count; i++) {
    c->by_role[c->labels[i].role] = c->parts[i];
  }
  choose_model(c);
  if (!c->model || !c->by_role[ROLE_Y].array) {
    return FLOWFILE_OK; /* the next stage says what is lacking */
  }
  if (c->model->rank > 2) {
    return FLOWFILE_REFUSE(c->reading->error,
                           "\"%s\" has %d dimensions; save one plane, or the average over the span "
                           "or azimuth",
                           c->model->path, c->model->rank);
  }
  FLOWFILE_TRY(find_x_axis(c));
  FLOWFILE_TRY(flowfile_add_rows(c->reading, c->model->size[0] * c->model->size[1]));
  double *values = malloc(c->reading->rows.count * sizeof *values);
  const flowfile_status status =
      values ? fill_columns(c, values) : FLOWFILE_NO_MEMORY(c->reading->error);
  free(values);
  return status;
}

/* With a list of columns, the data is one matrix that has that many, either way round. */
static flowfile_status read_matrix(choice *c, size_t columns) {
  const char *group = c->reading->settings.group;
  const flowfile_array *matrix = NULL;
  size_t found = 0;
  for (const flowfile_array *a = c->catalogue->arrays;
       a < c->catalogue->arrays + c->catalogue->count; a++) {
    if (a->rank == 2 && !a->is_complex && (a->size[0] == columns || a->size[1] == columns) &&
        (!group || within(a->path, group))) {
      matrix = a;
      found++;
    }
  }
  if (found != 1 || columns > FLOWFILE_MAX_COLUMNS) {
    return FLOWFILE_ASK(c->reading->error, found > 1 ? "group" : "columns",
                        "columns lists %zu names, and %zu matrices have that many rows or columns; "
                        "choose one with group, or name arrays, as in columns=u=NAME",
                        columns, found);
  }
  const bool upright = matrix->size[1] == columns;
  const size_t points = matrix->size[!upright];
  FLOWFILE_TRY(flowfile_assign_roles(c->reading, c->labels, columns));
  FLOWFILE_TRY(flowfile_add_rows(c->reading, points));
  double *values = malloc(points * columns * sizeof *values);
  const flowfile_status status =
      values ? load(c, (part){matrix, false}, values) : FLOWFILE_NO_MEMORY(c->reading->error);
  const bool contiguous = upright == c->catalogue->column_major;
  for (size_t k = 0; status == FLOWFILE_OK && k < columns; k++) {
    double *column = c->reading->rows.column[c->labels[k].role];
    for (size_t i = 0; column && i < points; i++) {
      column[i] = values[contiguous ? k * points + i : i * columns + k];
    }
  }
  free(values);
  return status;
}

static flowfile_status check_catalogue(flowfile_reading *reading,
                                       const flowfile_catalogue *catalogue) {
  if (catalogue->overflowed) {
    return FLOWFILE_FAIL(reading->error, FLOWFILE_TOO_LARGE, "the file has more than %d arrays",
                         MAX_ARRAYS);
  }
  if (catalogue->count == 0) {
    return FLOWFILE_REFUSE(reading->error, "the file holds no numeric arrays, or is damaged");
  }
  const char *group = reading->settings.group;
  char names[400] = "";
  for (size_t i = 0; i < catalogue->count; i++) {
    if (!group || within(catalogue->arrays[i].path, group)) {
      return FLOWFILE_OK;
    }
    flowfile_list_add(names, sizeof names, catalogue->arrays[i].path);
  }
  return FLOWFILE_ASK(reading->error, "group", "the file has no \"%.60s\"; it has %s", group,
                      names);
}

flowfile_status flowfile_read_arrays(flowfile_reading *reading,
                                     const flowfile_catalogue *catalogue) {
  FLOWFILE_TRY(check_catalogue(reading, catalogue));
  choice *c = calloc(1, sizeof *c);
  if (!c) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  c->reading = reading;
  c->catalogue = catalogue;
  const size_t listed = flowfile_listed_columns(&reading->settings);
  const flowfile_status status = listed > 0 ? read_matrix(c, listed) : read_named(c);
  free(c);
  return status;
}
