/* Members differ in their stations, so short rows are padded with NaN, as are a failed member's. */
#include "export/members.h"

#include "support/file.h"
#include "support/number.h"
#include "sweep/member.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
  X,
  U_MAX,
  N_FACTOR,
  GAINS,
  PROBE_ERRORS,
  OBSERVER_ERRORS,
  PROJECTED,
  CONTINUED,
  RESPONSE_IN_FLOW,
  RESPONSE_X,
  RESPONSE_Y,
  FORCING_IN_FLOW,
  FORCING_X,
  FORCING_Y,
  ALPHA,
  MODES,
  OBSERVERS,
  PROBES,
  ARRAYS = PROBES + OWNS_MAX_PROBES
};

/* Each array's name, and for a real one the keys that lead to its numbers in a result. */
enum { MOST_KEYS = 3 };
static const struct {
  const char *name, *keys[MOST_KEYS + 1];
} arrays[PROBES] = {
    [X] = {"x", {"x"}},
    [U_MAX] = {"u_max", {"u_max"}},
    [N_FACTOR] = {"n_factor", {"n_factor"}},
    [GAINS] = {"gains", {"gains"}},
    [PROBE_ERRORS] = {"probe_errors", {"probes", "error_estimate"}},
    [OBSERVER_ERRORS] = {"observer_errors", {"observers", "errors"}},
    [PROJECTED] = {"projected", {"observers", "projected"}},
    [CONTINUED] = {"continued", {"observers", "continued"}},
    [RESPONSE_IN_FLOW] = {"response_in_flow", {"whereabouts", "response", "in_flow"}},
    [RESPONSE_X] = {"response_x", {"whereabouts", "response", "x"}},
    [RESPONSE_Y] = {"response_y", {"whereabouts", "response", "y"}},
    [FORCING_IN_FLOW] = {"forcing_in_flow", {"whereabouts", "forcing", "in_flow"}},
    [FORCING_X] = {"forcing_x", {"whereabouts", "forcing", "x"}},
    [FORCING_Y] = {"forcing_y", {"whereabouts", "forcing", "y"}},
    [ALPHA] = {.name = "alpha"},
    [MODES] = {.name = "modes"},
    [OBSERVERS] = {.name = "observers"},
};

/* In the file, a member is a record and then its arrays' doubles, in order. */
typedef struct {
  uint32_t doubles[ARRAYS];
} record;

struct member_rows {
  int descriptor;
  uint64_t end;
  record widest;
  uint64_t *offsets; /* [members]; 0 for one with no result */
};

api_status member_fetch(export_fetch_fn *fetch, void *user, size_t member, json_t **result,
                        api_error *error) {
  *result = fetch(user, member);
  return *result != NULL
             ? API_OK
             : api_fail(error, API_FAILED, "cannot read the result of member %zu", member);
}

static json_t *interleave(json_t *flat, const json_t *parts) {
  const json_t *re = json_object_get(parts, "re"), *im = json_object_get(parts, "im");
  for (size_t k = 0; k < json_array_size(re); k++) {
    flat = list_append(flat, json_incref(json_array_get(re, k)));
    flat = list_append(flat, json_incref(json_array_get(im, k)));
  }
  return flat;
}

/* Appends what the keys lead to, through every entry of each list on the way. */
static json_t *collect(json_t *flat, json_t *value, const char *const *keys) {
  if (json_is_array(value)) {
    for (size_t k = 0; k < json_array_size(value); k++) {
      flat = collect(flat, json_array_get(value, k), keys);
    }
    return flat;
  }
  if (value == NULL) {
    return flat;
  }
  if (*keys != NULL) {
    return collect(flat, json_object_get(value, *keys), keys + 1);
  }
  return list_append(flat, json_is_boolean(value) ? json_integer(json_is_true(value))
                                                  : json_incref(value));
}

/* A new reference: the array's doubles in a result. */
static json_t *flatten(const json_t *result, size_t array) {
  if (array >= PROBES) {
    return interleave(json_array(),
                      json_array_get(json_object_get(result, "probes"), array - PROBES));
  }
  if (array < ALPHA) {
    const char *const *keys = arrays[array].keys;
    return collect(json_array(), json_object_get(result, keys[0]), keys + 1);
  }
  const json_t *value = json_object_get(result, arrays[array].name);
  json_t *flat = array == ALPHA ? interleave(json_array(), value) : json_array();
  for (size_t k = 0; k < json_array_size(value); k++) {
    const json_t *entry = json_array_get(value, k), *alpha = json_object_get(entry, "alpha");
    flat = interleave(flat, entry);
    for (size_t part = 0; part < json_array_size(alpha); part++) {
      flat = list_append(flat, json_incref(json_array_get(alpha, part)));
    }
  }
  return flat;
}

static int spool_array(member_rows *rows, const json_t *flat) {
  const size_t count = json_array_size(flat);
  double *values = flat != NULL ? calloc(count + 1, sizeof *values) : NULL;
  if (values == NULL) {
    return ENOMEM;
  }
  for (size_t k = 0; k < count; k++) {
    values[k] = number_in(json_array_get(flat, k));
  }
  const int failure = file_write_at(rows->descriptor, values, count * sizeof *values, rows->end);
  rows->end += count * sizeof *values;
  free(values);
  return failure;
}

static int spool_member(member_rows *rows, size_t member, const json_t *result) {
  record sizes = {0};
  rows->offsets[member] = rows->end;
  rows->end += sizeof sizes;
  int failure = 0;
  for (size_t array = 0; failure == 0 && array < ARRAYS; array++) {
    json_t *flat = flatten(result, array);
    failure = spool_array(rows, flat);
    sizes.doubles[array] = (uint32_t)json_array_size(flat);
    if (sizes.doubles[array] > rows->widest.doubles[array]) {
      rows->widest.doubles[array] = sizes.doubles[array];
    }
    json_decref(flat);
  }
  return failure ? failure
                 : file_write_at(rows->descriptor, &sizes, sizeof sizes, rows->offsets[member]);
}

static api_status spooled_row(const tree_node *array, size_t row, double *values,
                              api_error *error) {
  const member_rows *rows = array->source;
  for (size_t k = 0; k < rows->widest.doubles[array->variable]; k++) {
    values[k] = NAN;
  }
  if (rows->offsets[row] == 0) {
    return API_OK;
  }
  record sizes;
  int failure = file_read_at(rows->descriptor, &sizes, sizeof sizes, rows->offsets[row]);
  if (failure == 0) {
    uint64_t offset = rows->offsets[row] + sizeof sizes;
    for (size_t before = 0; before < array->variable; before++) {
      offset += sizes.doubles[before] * sizeof *values;
    }
    failure = file_read_at(rows->descriptor, values,
                           sizes.doubles[array->variable] * sizeof *values, offset);
  }
  return failure == 0 ? API_OK : api_fail_system(error, failure, "write the export");
}

static void add_arrays(tree_node *group, member_rows *rows, size_t members) {
  for (size_t array = 0; array < ARRAYS; array++) {
    char name[TREE_NAME_SIZE];
    if (array < PROBES) {
      snprintf(name, sizeof name, "%s", arrays[array].name);
    } else {
      snprintf(name, sizeof name, "probe%d", (int)array - PROBES);
    }
    const bool is_complex = array >= ALPHA;
    const size_t columns = rows->widest.doubles[array] / (is_complex ? 2 : 1);
    const tree_shape shape = {2, members, columns, is_complex, NULL};
    tree_node *node = columns > 0 ? tree_rows(group, name, shape, spooled_row, rows) : NULL;
    if (node != NULL) {
      node->variable = array;
    }
  }
}

static int open_nameless(const char *beside) {
  char path[PATH_MAX];
  if (snprintf(path, sizeof path, "%s.rows", beside) >= PATH_MAX) {
    errno = ENAMETOOLONG;
    return -1;
  }
  const int descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (descriptor >= 0) {
    unlink(path);
  }
  return descriptor;
}

api_status member_rows_create(const sweep_study *study, export_fetch_fn *fetch, void *user,
                              const char *path, tree_node *group, member_rows **rows,
                              api_error *error) {
  const size_t members = study->sweep->members;
  member_rows *made = *rows = calloc(1, sizeof **rows);
  if (made == NULL) {
    return api_fail_memory(error);
  }
  made->end = sizeof(double);
  made->offsets = calloc(members, sizeof *made->offsets);
  made->descriptor = open_nameless(path);
  int failure = made->descriptor < 0 ? errno : 0;
  failure = made->offsets == NULL ? ENOMEM : failure;
  for (size_t member = 0; failure == 0 && member < members; member++) {
    json_t *result;
    if (study->members[member].state != MEMBER_SUCCEEDED) {
      continue;
    }
    if (member_fetch(fetch, user, member, &result, error) != API_OK) {
      return API_FAILED;
    }
    failure = spool_member(made, member, result);
    json_decref(result);
  }
  add_arrays(group, made, members);
  return failure == 0 ? API_OK : api_fail_system(error, failure, "write the export");
}

void member_rows_destroy(member_rows *rows) {
  if (rows != NULL) {
    if (rows->descriptor >= 0) {
      close(rows->descriptor);
    }
    free(rows->offsets);
    free(rows);
  }
}
