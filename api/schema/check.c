/* schema_check. Each check_ function returns a new reference, or NULL after reporting a fault. */
#include "schema/schema.h"

#include "support/names.h"
#include "support/number.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { POINTER_SIZE = 256, TEXT_SIZE = 512 };

typedef struct {
  const schema_field *root;
  const char *prefix;
  json_t *faults;
  bool no_memory;
} checker;

/* Where a value is. It becomes a pointer only when there is a fault. */
typedef struct place {
  const struct place *parent;
  const char *key; /* NULL in a list */
  size_t index;
} place;

static void write_pointer(const place *at, char pointer[POINTER_SIZE]) {
  if (at != NULL) {
    char index[NUMBER_SIZE];
    snprintf(index, sizeof index, "%zu", at->index);
    write_pointer(at->parent, pointer);
    pointer_append(pointer, POINTER_SIZE, at->key != NULL ? at->key : index);
  }
}

static bool has_enough(const checker *check) {
  return json_array_size(check->faults) >= API_MAX_FAULTS;
}

__attribute__((format(printf, 3, 4))) static json_t *refuse(const checker *check, const place *at,
                                                            const char *format, ...) {
  char pointer[POINTER_SIZE], detail[TEXT_SIZE];
  snprintf(pointer, sizeof pointer, "%s", check->prefix);
  write_pointer(at, pointer);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(detail, sizeof detail, format, arguments);
  va_end(arguments);
  api_fault(check->faults, pointer, "%s", detail);
  return NULL;
}

static json_t *refuse_kind(const checker *check, const place *at, const json_t *value,
                           const char *wanted) {
  static const char *const kinds[] = {
      [JSON_OBJECT] = "an object", [JSON_ARRAY] = "a list",  [JSON_STRING] = "text in quotes",
      [JSON_INTEGER] = "a number", [JSON_REAL] = "a number", [JSON_TRUE] = "true",
      [JSON_FALSE] = "false",      [JSON_NULL] = "null"};
  return refuse(check, at, "must be %s, not %s", wanted, kinds[json_typeof(value)]);
}

static json_t *keep(const json_t *value) { return json_incref((json_t *)value); }

static json_t *made(checker *check, json_t *value) {
  check->no_memory |= value == NULL;
  return value;
}

static bool within_bounds(const schema_field *field, double number) {
  switch (field->bounds) {
  case SCHEMA_BETWEEN:
    return number >= field->min && number <= field->max;
  case SCHEMA_AT_LEAST:
    return number >= field->min;
  case SCHEMA_ABOVE:
    return number > field->min;
  default:
    return true;
  }
}

static json_t *check_number(checker *check, const schema_field *field, const json_t *value,
                            const place *at) {
  const bool whole = field->kind == SCHEMA_INTEGER;
  if (!json_is_number(value)) {
    return refuse_kind(check, at, value, whole ? "a whole number" : "a number");
  }
  const double number = json_number_value(value);
  if (whole && number != floor(number)) {
    return refuse(check, at, "must be a whole number, and is %.15g", number);
  }
  if (!within_bounds(field, number)) {
    char range[TEXT_SIZE];
    schema_range(field, range, sizeof range);
    return refuse(check, at, "must be %s, and is %.15g", range, number);
  }
  return whole ? made(check, json_integer((json_int_t)number)) : keep(value);
}

static json_t *check_choice(const checker *check, const schema_field *field, const json_t *value,
                            const place *at) {
  const char *name = json_string_value(value);
  if (names_find(field->choices, name) >= 0) {
    return keep(value);
  }
  char list[TEXT_SIZE];
  names_join(field->choices, list, sizeof list);
  if (name == NULL) {
    return refuse_kind(check, at, value, list);
  }
  return refuse(check, at, "must be %s; did you mean %s?", list,
                names_nearest(field->choices, name));
}

static json_t *check_complex(const checker *check, const json_t *value, const place *at) {
  const bool pair = json_array_size(value) == 2 && json_is_number(json_array_get(value, 0)) &&
                    json_is_number(json_array_get(value, 1));
  return pair || json_is_number(value) ? keep(value)
                                       : refuse(check, at, "must be [re, im] or a real number");
}

static json_t *check_text(const checker *check, const schema_field *field, const json_t *value,
                          const place *at) {
  if (!json_is_string(value)) {
    return refuse_kind(check, at, value, "text");
  }
  if (json_string_length(value) > field->most) {
    return refuse(check, at, "is %zu bytes long, and the limit is %zu", json_string_length(value),
                  field->most);
  }
  return keep(value);
}

static json_t *check_value(checker *check, const schema_field *field, const json_t *value,
                           const place *at);

static json_t *check_list(checker *check, const schema_field *field, const json_t *value,
                          const place *at) {
  if (!json_is_array(value)) {
    return refuse_kind(check, at, value, "a list, in [ ]");
  }
  if (json_array_size(value) > field->most) {
    return refuse(check, at, "has %zu entries, and the limit is %zu", json_array_size(value),
                  field->most);
  }
  json_t *list = json_array();
  for (size_t k = 0; k < json_array_size(value) && !has_enough(check); k++) {
    const place here = {at, NULL, k};
    json_t *entry = check_value(check, field->members, json_array_get(value, k), &here);
    list = list_append(list, entry != NULL ? entry : json_null());
  }
  return made(check, list);
}

/* A name that is no slip of the hand may be a real field in the wrong object. */
static const schema_field *home_of(const checker *check, const char *name) {
  for (const schema_field *object = check->root->members; object->name != NULL; object++) {
    if (object->kind == SCHEMA_OBJECT && schema_member(object, name, -1) != NULL) {
      return object;
    }
  }
  return NULL;
}

static void refuse_member(const checker *check, const schema_field *object, int type,
                          const place *at) {
  const schema_field *other = schema_member(object, at->key, -1);
  if (other != NULL) {
    char types[TEXT_SIZE];
    schema_types(object, other, types, sizeof types);
    refuse(check, at, "does not apply to the type %s; it goes with %s",
           schema_selector(object)->choices[type], types);
    return;
  }
  const char *nearest = schema_nearest(object, at->key, type);
  const size_t distance = (size_t)names_distance(at->key, nearest);
  const schema_field *home = home_of(check, at->key);
  if (distance > 1 && home != NULL) {
    refuse(check, at, "unknown field here; did you mean %s.%s?", home->name, at->key);
  } else if (distance > 1 && schema_member(check->root, at->key, -1) != NULL) {
    refuse(check, at, "unknown field here; did you mean %s at the top level?", at->key);
  } else if (distance > 1 && 2 * distance > strlen(at->key)) {
    refuse(check, at, "unknown field; the nearest known name is %s", nearest);
  } else {
    refuse(check, at, "unknown field; did you mean %s?", nearest);
  }
}

static json_t *check_member(checker *check, const schema_field *member, const json_t *object,
                            const place *parent) {
  const place at = {parent, member->name, 0};
  const json_t *value = json_object_get(object, member->name);
  if (value != NULL && !(json_is_null(value) && member->absent != NULL)) {
    return check_value(check, member, value, &at);
  }
  if (member->required && member->kind == SCHEMA_CHOICE) {
    char list[TEXT_SIZE];
    names_join(member->choices, list, sizeof list);
    return refuse(check, &at, "is required: %s", list);
  }
  if (member->required) {
    return refuse(check, &at, "is required");
  }
  if (!member->has_default) {
    return NULL;
  }
  json_t *fallback = made(check, schema_default(member));
  json_t *filled = fallback != NULL ? check_value(check, member, fallback, &at) : NULL;
  json_decref(fallback);
  return filled;
}

/* The index of the object's type, or -1 if it has none or that is at fault. */
static int type_of(const schema_field *field, const json_t *object) {
  const schema_field *selector = schema_selector(field);
  const json_t *type = json_object_get(object, "type");
  if (selector == NULL) {
    return -1;
  }
  if (type == NULL && selector->has_default) {
    return (int)selector->fallback;
  }
  return names_find(selector->choices, json_string_value(type));
}

static json_t *check_object(checker *check, const schema_field *field, const json_t *value,
                            const place *at) {
  if (!json_is_object(value)) {
    return refuse_kind(check, at, value, "an object, in { }");
  }
  const int type = type_of(field, value);
  for (void *entry = json_object_iter((json_t *)value); entry != NULL && !has_enough(check);
       entry = json_object_iter_next((json_t *)value, entry)) {
    const place here = {at, json_object_iter_key(entry), 0};
    if (schema_member(field, here.key, type) == NULL) {
      refuse_member(check, field, type, &here);
    }
  }
  json_t *filled = made(check, json_object());
  for (const schema_field *member = field->members; member->name != NULL; member++) {
    if (member->types == 0 || (type >= 0 && schema_applies(member, type))) {
      json_t *checked = check_member(check, member, value, at);
      if (checked != NULL) {
        check->no_memory |= json_object_set_new_nocheck(filled, member->name, checked) != 0;
      }
    }
  }
  return filled;
}

static json_t *check_value(checker *check, const schema_field *field, const json_t *value,
                           const place *at) {
  switch (field->kind) {
  case SCHEMA_NUMBER:
  case SCHEMA_INTEGER:
    return check_number(check, field, value, at);
  case SCHEMA_BOOLEAN:
    return json_is_boolean(value) ? keep(value) : refuse_kind(check, at, value, "true or false");
  case SCHEMA_CHOICE:
    return check_choice(check, field, value, at);
  case SCHEMA_COMPLEX:
    return check_complex(check, value, at);
  case SCHEMA_TEXT:
    return check_text(check, field, value, at);
  case SCHEMA_OBJECT:
    return check_object(check, field, value, at);
  case SCHEMA_LIST:
    return check_list(check, field, value, at);
  default:
    return json_is_object(value) ? keep(value) : refuse_kind(check, at, value, "an object, in { }");
  }
}

json_t *schema_check(const schema_field *root, const json_t *document, const char *prefix,
                     json_t *faults) {
  checker check = {root, prefix, faults, false};
  json_t *filled = check_value(&check, root, document != NULL ? document : json_null(), NULL);
  if (check.no_memory) {
    json_decref(filled);
    return NULL;
  }
  return filled;
}
