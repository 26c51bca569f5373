/* Looking things up in a table of fields. */
#include "schema/schema.h"

#include "support/names.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

const schema_field *schema_selector(const schema_field *object) {
  const schema_field *first = object->members;
  return first->kind == SCHEMA_CHOICE && strcmp(first->name, "type") == 0 ? first : NULL;
}

bool schema_applies(const schema_field *member, int type) {
  return type < 0 || member->types == 0 || (member->types >> type & 1U) != 0;
}

const schema_field *schema_member(const schema_field *object, const char *name, int type) {
  for (const schema_field *member = object->members; member->name != NULL; member++) {
    if (schema_applies(member, type) && strcmp(member->name, name) == 0) {
      return member;
    }
  }
  return NULL;
}

const char *schema_nearest(const schema_field *object, const char *typed, int type) {
  const char *nearest = "";
  int best = INT_MAX;
  for (const schema_field *member = object->members; member->name != NULL; member++) {
    const int distance = names_distance(typed, member->name);
    if (schema_applies(member, type) && distance < best) {
      best = distance;
      nearest = member->name;
    }
  }
  return nearest;
}

void schema_types(const schema_field *object, const schema_field *member, char *text, size_t size) {
  enum { MOST_TYPES = sizeof member->types * CHAR_BIT };
  const char *const *choices = schema_selector(object)->choices;
  const char *types[MOST_TYPES + 1] = {NULL};
  for (int type = 0, count = 0; choices[type] != NULL; type++) {
    if (schema_applies(member, type)) {
      types[count++] = choices[type];
    }
  }
  names_join(types, text, size);
}

void schema_range(const schema_field *field, char *text, size_t size) {
  switch (field->bounds) {
  case SCHEMA_BETWEEN:
    snprintf(text, size, "from %g to %g", field->min, field->max);
    break;
  case SCHEMA_AT_LEAST:
    snprintf(text, size, "at least %g", field->min);
    break;
  case SCHEMA_ABOVE:
    snprintf(text, size, "above %g", field->min);
    break;
  case SCHEMA_ANY:
    text[0] = '\0';
    break;
  }
}

json_t *schema_default(const schema_field *field) {
  if (!field->has_default) {
    return NULL;
  }
  switch (field->kind) {
  case SCHEMA_INTEGER:
    return json_integer((json_int_t)field->fallback);
  case SCHEMA_BOOLEAN:
    return json_boolean(field->fallback != 0);
  case SCHEMA_CHOICE:
    return json_string(field->choices[(int)field->fallback]);
  case SCHEMA_OBJECT:
    return json_object();
  case SCHEMA_LIST:
    return json_array();
  default:
    return json_real(field->fallback);
  }
}
