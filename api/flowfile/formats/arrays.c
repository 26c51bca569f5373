#include "flowfile/formats/arrays.h"

#include "flowfile/formats/zones.h"

#include <math.h>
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
  flowfile_array array = {.size = {1, 1},
                          .last = 1,
                          .is_complex = is_complex,
                          .packing = {1, 0, {NAN, NAN, NAN}, {-INFINITY, INFINITY}, 0}};
  if (snprintf(array.path, sizeof array.path, "%s", path) >= (int)sizeof array.path) {
    return NULL;
  }
  for (int i = 0; i < rank; i++) {
    if (size[i] == 0) {
      return NULL;
    }
    if (size[i] > 1 && array.rank++ < 3) {
      size_t *own = array.rank < 3 ? &array.size[array.rank - 1] : &array.last;
      *own = size[i] <= FLOWFILE_MAX_BYTES ? size[i] : FLOWFILE_MAX_BYTES;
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
  if (array->unit[0]) {
    memcpy(label.unit, array->unit, sizeof label.unit);
  }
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

/* Cells and arrays of structs count only if no flow lies outside them. */
static void prefer_plain_arrays(choice *c) {
  bool plain = false;
  for (size_t i = 0; i < c->count; i++) {
    const flowfile_role role = c->labels[i].role;
    plain = plain || (c->parts[i].array->members == 0 &&
                      (role == ROLE_U || role == ROLE_RHO_U || role >= ROLE_REAL));
  }
  for (size_t i = 0; plain && i < c->count; i++) {
    c->labels[i].role = c->parts[i].array->members > 0 ? ROLE_NONE : c->labels[i].role;
  }
}

/* Of a coordinate's vector and its meshgrid, the meshgrid leaves no doubt of the orientation. */
static void prefer_full_coordinates(choice *c) {
  for (int role = ROLE_X; role <= ROLE_Z; role++) {
    const part first = c->by_role[role];
    part *again = &c->by_role[ROLE_X_AGAIN + (role - ROLE_X)];
    if (again->array && again->array->rank > first.array->rank) {
      c->by_role[role] = *again;
      *again = first;
      flowfile_label *labels = c->reading->rows.label;
      const flowfile_label label = labels[role];
      labels[role] = labels[ROLE_X_AGAIN + (role - ROLE_X)];
      labels[ROLE_X_AGAIN + (role - ROLE_X)] = label;
      labels[role].role = role;
    }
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

/* One value for each member, beside profiles that lie in cells or an array of structs. */
static bool is_x_of_members(const choice *c, flowfile_role role) {
  const flowfile_array *array = c->by_role[role].array;
  return role == ROLE_X && c->model->rank == 1 && c->model->members > 1 && array->members == 0 &&
         has_shape(array, c->model->members, 1);
}

/* How far one moves in the array's storage for a step along each index of the model. False if the
 * array does not fit. */
static bool find_strides(const choice *c, flowfile_role role, size_t stride[2]) {
  const flowfile_array *array = c->by_role[role].array;
  const size_t *size = c->model->size;
  const bool column_major = c->catalogue->column_major;
  const size_t own[2] = {column_major ? 1 : array->size[1], column_major ? array->size[0] : 1};
  const bool again = (role == ROLE_X_AGAIN || role == ROLE_Y_AGAIN) && size[0] != size[1];
  const int axis = again ? array->size[0] == size[1] : (role == ROLE_X) == (c->x_axis == 1);
  stride[0] = stride[1] = 0;
  if (is_x_of_members(c, role)) {
    return true;
  }
  if (has_shape(array, size[0], size[1])) {
    memcpy(stride, own, sizeof own);
  } else if (has_shape(array, size[1], size[0])) {
    stride[0] = own[1];
    stride[1] = own[0];
  } else if ((role == ROLE_X || role == ROLE_Y || again) && has_shape(array, size[axis], 1)) {
    stride[axis] = 1;
  } else {
    return role == ROLE_X && array->rank == 0;
  }
  return true;
}

static flowfile_status load(const choice *c, part one, double *values) {
  const flowfile_array *array = one.array;
  if (!c->catalogue->load(c->catalogue->file, array, one.imaginary, values)) {
    return FLOWFILE_REFUSE(c->reading->error,
                           "\"%s\" cannot be read: it is damaged or cut short, or compressed by a "
                           "filter other than gzip",
                           array->path);
  }
  flowfile_unpack(&array->packing, values, array->size[0] * array->size[1] * array->last);
  return FLOWFILE_OK;
}

/* Rows run along y first, where that is known, so that they need no sorting. */
static flowfile_status fill_columns(const choice *c, size_t first, double *values) {
  const size_t *size = c->model->size;
  const int slow = c->x_axis;
  for (int role = ROLE_X; role < ROLES; role++) {
    if (!c->reading->rows.column[role] || !c->by_role[role].array) {
      continue;
    }
    size_t stride[2];
    if (!find_strides(c, role, stride)) {
      const bool optional =
          role == ROLE_Z || role == ROLE_P || (role >= ROLE_UV && role <= ROLE_MASK);
      if (optional) {
        continue;
      }
      return mismatch(c, c->by_role[role].array);
    }
    FLOWFILE_TRY(load(c, c->by_role[role], values));
    const double *own = values + (is_x_of_members(c, role) ? c->catalogue->member : 0);
    double *column = c->reading->rows.column[role] + first;
    for (size_t i = 0; i < size[slow]; i++) {
      for (size_t j = 0; j < size[!slow]; j++) {
        *column++ = own[i * stride[slow] + j * stride[!slow]];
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

/* A lone matrix has no names. With any other file, the next stage says what is lacking. */
static flowfile_status ask_about_matrix(const choice *c) {
  const flowfile_array *matrix = c->catalogue->arrays;
  if (c->catalogue->count > 1 || matrix->rank < 2) {
    return FLOWFILE_OK;
  }
  return FLOWFILE_ASK(c->reading->error, "columns",
                      "the file holds one array, of %zu by %zu%s, and no coordinates; if it has a "
                      "row or column for each variable, list them in order, as in columns=x,y,u,v",
                      matrix->size[0], matrix->size[1], matrix->rank > 2 ? " by more" : "");
}

/* Members are profiles, or else the frames of a recording, of which one must be chosen. */
static flowfile_status begin_member(const choice *c, bool *wanted) {
  flowfile_reading *reading = c->reading;
  if (c->model->rank == 2 && !reading->settings.zone) {
    return FLOWFILE_ASK(reading->error, "zone",
                        "\"%s\" lies in a cell array or an array of structs, with %zu frames; "
                        "choose one, as in zone=1, or save their mean",
                        c->model->path, c->model->members);
  }
  char title[NAME_SIZE];
  snprintf(title, sizeof title, "member %zu", c->catalogue->member + 1);
  FLOWFILE_TRY(flowfile_add_zone(reading, text_of(title)));
  *wanted = flowfile_zone_wanted(reading, reading->zone_count - 1);
  return FLOWFILE_OK;
}

static flowfile_status read_named(choice *c) {
  for (size_t i = 0; i < c->catalogue->count; i++) {
    add_parts(c, &c->catalogue->arrays[i]);
  }
  prefer_plain_arrays(c);
  FLOWFILE_TRY(flowfile_assign_roles(c->reading, c->labels, c->count));
  FLOWFILE_TRY(pair_halves(c));
  for (size_t i = 0; i < c->count; i++) {
    c->by_role[c->labels[i].role] = c->parts[i];
  }
  prefer_full_coordinates(c);
  choose_model(c);
  if (!c->model || !c->by_role[ROLE_Y].array) {
    return c->catalogue->member > 0 ? flowfile_add_zone(c->reading, text_of("empty"))
                                    : ask_about_matrix(c);
  }
  if (c->model->rank > 2) {
    return FLOWFILE_REFUSE(c->reading->error,
                           "\"%s\" has %d dimensions; save one plane, or the average over the span "
                           "or azimuth",
                           c->model->path, c->model->rank);
  }
  bool wanted = true;
  FLOWFILE_TRY(c->model->members > 1 ? begin_member(c, &wanted) : FLOWFILE_OK);
  if (!wanted) {
    return FLOWFILE_OK;
  }
  FLOWFILE_TRY(find_x_axis(c));
  const size_t first = c->reading->rows.count;
  const size_t points = c->model->size[0] * c->model->size[1];
  FLOWFILE_TRY(flowfile_add_rows(c->reading, points));
  double *values = malloc((points + c->model->members) * sizeof *values);
  const flowfile_status status =
      values ? fill_columns(c, first, values) : FLOWFILE_NO_MEMORY(c->reading->error);
  free(values);
  return status;
}

/* Whether its last index counts the variables. */
static bool is_upright(const flowfile_array *array, size_t columns) {
  return (array->rank == 2 ? array->size[1] : array->last) == columns;
}

/* With a list of columns, the data is one matrix that has that many, either way round, or a stack
 * of that many matrices. */
static flowfile_status read_matrix(choice *c, size_t columns) {
  const char *group = c->reading->settings.group;
  const flowfile_array *matrix = NULL;
  size_t found = 0;
  for (const flowfile_array *a = c->catalogue->arrays;
       a < c->catalogue->arrays + c->catalogue->count; a++) {
    if (a->rank < 2 || a->rank > 3 || a->is_complex || a->members > 1 ||
        (a->size[0] != columns && !is_upright(a, columns)) || (group && !within(a->path, group)) ||
        (matrix && a->rank > matrix->rank)) {
      continue;
    }
    found = matrix && a->rank == matrix->rank ? found + 1 : 1;
    matrix = a;
  }
  if (found != 1 || columns > FLOWFILE_MAX_COLUMNS) {
    return FLOWFILE_ASK(c->reading->error, found > 1 ? "group" : "columns",
                        "columns lists %zu names, and %zu matrices have that many rows or columns; "
                        "choose one with group, or name arrays, as in columns=u=NAME",
                        columns, found);
  }
  const bool upright = is_upright(matrix, columns);
  if (upright && matrix->rank == 3 && matrix->size[0] == columns) {
    return FLOWFILE_REFUSE(c->reading->error,
                           "either the first or the last index of \"%s\" could count its %zu "
                           "variables; save them as separate arrays",
                           matrix->path, columns);
  }
  const size_t middle = matrix->rank == 3 ? matrix->size[1] : 1;
  const size_t points =
      middle * (upright ? matrix->size[0] : (matrix->rank == 3 ? matrix->last : matrix->size[1]));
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
    return FLOWFILE_REFUSE(
        reading->error, "the file holds no numeric arrays, or is damaged; MATLAB's tables, HDF5's "
                        "records and Python's objects are not read, so save plain arrays");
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

flowfile_status flowfile_read_arrays(flowfile_reading *reading, const flowfile_catalogue *catalogue,
                                     size_t *members) {
  FLOWFILE_TRY(check_catalogue(reading, catalogue));
  choice *c = calloc(1, sizeof *c);
  if (!c) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  c->reading = reading;
  c->catalogue = catalogue;
  const size_t listed = flowfile_listed_columns(&reading->settings);
  const flowfile_status status = listed > 0 ? read_matrix(c, listed) : read_named(c);
  if (members) {
    *members = c->model && c->model->members > 1 ? c->model->members : 0;
  }
  free(c);
  return status;
}
