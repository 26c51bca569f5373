/* JSON pointers into a job. No field's name has a ~ or a /, so nothing in them is escaped. */
#include "sweep/spec.h"

#include "job/spec.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Copies the first step of a pointer, and returns the rest. */
static const char *next_step(const char *pointer, char step[SWEEP_POINTER_SIZE]) {
  const int length = (int)strcspn(pointer + 1, "/");
  snprintf(step, SWEEP_POINTER_SIZE, "%.*s", length, pointer + 1);
  return pointer + 1 + length;
}

static size_t index_of(const char *step) {
  const size_t digits = strspn(step, "0123456789");
  const bool plain = digits > 0 && step[digits] == '\0' && (step[0] != '0' || digits == 1);
  return plain ? strtoul(step, NULL, 10) : SIZE_MAX;
}

bool sweep_pointer_check(const char *pointer, const json_t *job, char *why, size_t size) {
  static const schema_field leaf = {.kind = SCHEMA_NUMBER};
  if (pointer[0] != '/' || strlen(pointer) >= SWEEP_POINTER_SIZE) {
    snprintf(why, size, "must be a JSON pointer to a field of the job, such as /wave/F");
    return false;
  }
  const schema_field *field = &job_field;
  for (const char *rest = pointer; *rest != '\0';) {
    const int parent = (int)(rest - pointer);
    char step[SWEEP_POINTER_SIZE];
    rest = next_step(rest, step);
    if (field->kind == SCHEMA_OBJECT && schema_member(field, step, -1) == NULL) {
      snprintf(why, size, "is not a field of a job; did you mean %.*s/%s?", parent, pointer,
               schema_nearest(field, step, -1));
      return false;
    }
    if (field->kind == SCHEMA_OBJECT || field->kind == SCHEMA_MAP) {
      field = field->kind == SCHEMA_OBJECT ? schema_member(field, step, -1) : &leaf;
      if (job != NULL && !json_is_object(job) && !json_is_null(job)) {
        snprintf(why, size, "cannot be set: the job's %.*s is not an object", parent, pointer);
        return false;
      }
      job = json_object_get(job, step);
    } else {
      field = field->kind == SCHEMA_LIST ? field->members : &leaf;
      job = json_array_get(job, index_of(step));
      if (job == NULL) {
        snprintf(why, size, "cannot be set: the job's %.*s has no entry %s", parent, pointer, step);
        return false;
      }
    }
  }
  return true;
}

json_t *sweep_pointer_set(json_t *document, const char *pointer, json_t *value) {
  if (*pointer == '\0') {
    json_decref(document);
    return value;
  }
  char step[SWEEP_POINTER_SIZE];
  const char *rest = next_step(pointer, step);
  const bool list = json_is_array(document);
  json_t *copy = list || json_is_object(document) ? json_copy(document) : json_object();
  json_decref(document);
  json_t *inner = list ? json_array_get(copy, index_of(step)) : json_object_get(copy, step);
  inner = sweep_pointer_set(json_incref(inner), rest, value);
  if ((list ? json_array_set_new(copy, index_of(step), inner)
            : json_object_set_new(copy, step, inner)) != 0) {
    json_decref(copy);
    return NULL;
  }
  return copy;
}
