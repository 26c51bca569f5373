/* From a checked document to a C struct. */
#include "schema/schema.h"

#include "support/names.h"

#include <complex.h>

double _Complex schema_complex(const json_t *checked) {
  if (!json_is_array(checked)) {
    return json_number_value(checked);
  }
  return json_number_value(json_array_get(checked, 0)) +
         json_number_value(json_array_get(checked, 1)) * (double _Complex)I;
}

static void store_members(const schema_field *field, const json_t *object, void *target) {
  const schema_field *selector = schema_selector(field);
  const char *type_name = json_string_value(json_object_get(object, "type"));
  const int type = selector != NULL ? names_find(selector->choices, type_name) : -1;
  for (const schema_field *member = field->members; member->name != NULL; member++) {
    if (schema_applies(member, type)) {
      schema_store(member, json_object_get(object, member->name), target);
    }
  }
}

void schema_store(const schema_field *field, const json_t *checked, void *target) {
  if (checked == NULL || json_is_null(checked)) {
    return;
  }
  void *slot = (char *)target + field->offset;
  switch (field->kind) {
  case SCHEMA_NUMBER:
    *(double *)slot = json_number_value(checked);
    break;
  case SCHEMA_INTEGER:
    *(int *)slot = (int)json_integer_value(checked);
    break;
  case SCHEMA_BOOLEAN:
    *(bool *)slot = json_is_true(checked);
    break;
  case SCHEMA_CHOICE:
    *(int *)slot = names_find(field->choices, json_string_value(checked));
    break;
  case SCHEMA_COMPLEX:
    *(double _Complex *)slot = schema_complex(checked);
    break;
  case SCHEMA_TEXT:
    *(const char **)slot = json_string_value(checked);
    break;
  case SCHEMA_OBJECT:
    store_members(field, checked, target);
    break;
  case SCHEMA_LIST:
  case SCHEMA_MAP:
    *(const json_t **)slot = checked;
    break;
  }
}
