/* A table of fields as JSON Schema (2020-12). */
#include "schema/schema.h"

#include "support/number.h"

static json_t *describe_number(const schema_field *field) {
  const bool whole = field->kind == SCHEMA_INTEGER;
  json_t *schema = json_pack("{ss}", "type", whole ? "integer" : "number");
  if (field->bounds != SCHEMA_ANY) {
    const char *keyword = field->bounds == SCHEMA_ABOVE ? "exclusiveMinimum" : "minimum";
    schema = object_merge(schema, json_pack("{sf}", keyword, field->min));
  }
  if (field->bounds == SCHEMA_BETWEEN) {
    schema = object_merge(schema, json_pack("{sf}", "maximum", field->max));
  }
  return schema;
}

static json_t *describe_choice(const schema_field *field) {
  json_t *names = json_array();
  for (const char *const *name = field->choices; *name != NULL; name++) {
    names = list_append(names, json_string(*name));
  }
  return json_pack("{ss so}", "type", "string", "enum", names);
}

/* The object as it is for one type, or for -1 if it has none. */
static json_t *describe_members(const schema_field *field, int type) {
  const schema_field *selector = schema_selector(field);
  json_t *properties = json_object(), *required = json_array();
  for (const schema_field *member = field->members; member->name != NULL; member++) {
    if (!schema_applies(member, type)) {
      continue;
    }
    const bool selects = member == selector;
    json_t *schema = selects ? json_pack("{ss ss ss}", "title", member->title, "description",
                                         member->description, "const", member->choices[type])
                             : schema_describe(member);
    properties = object_merge(properties, json_pack("{so}", member->name, schema));
    if (member->required || (selects && type != (int)member->fallback)) {
      required = list_append(required, json_string(member->name));
    }
  }
  return json_pack("{ss so so sb}", "type", "object", "properties", properties, "required",
                   required, "additionalProperties", false);
}

static json_t *describe_object(const schema_field *field) {
  const schema_field *selector = schema_selector(field);
  if (selector == NULL) {
    return describe_members(field, -1);
  }
  json_t *variants = json_array();
  for (int type = 0; selector->choices[type] != NULL; type++) {
    variants = list_append(variants, describe_members(field, type));
  }
  return json_pack("{ss so}", "type", "object", "oneOf", variants);
}

static json_t *describe_kind(const schema_field *field) {
  switch (field->kind) {
  case SCHEMA_NUMBER:
  case SCHEMA_INTEGER:
    return describe_number(field);
  case SCHEMA_BOOLEAN:
    return json_pack("{ss}", "type", "boolean");
  case SCHEMA_CHOICE:
    return describe_choice(field);
  case SCHEMA_COMPLEX:
    return json_pack("{s[ss] ss s{ss} si si}", "type", "array", "number", "format", "complex",
                     "items", "type", "number", "minItems", 2, "maxItems", 2);
  case SCHEMA_TEXT:
    return json_pack("{ss sI}", "type", "string", "maxLength", (json_int_t)field->most);
  case SCHEMA_OBJECT:
    return describe_object(field);
  case SCHEMA_LIST:
    return json_pack("{ss so sI}", "type", "array", "items", schema_describe(field->members),
                     "maxItems", (json_int_t)field->most);
  default:
    return json_pack("{ss}", "type", "object");
  }
}

json_t *schema_describe(const schema_field *field) {
  json_t *schema =
      json_pack("{ss* ss* so* ss*}", "title", field->title, "description", field->description,
                "default", schema_default(field), "x-absent", field->absent);
  return object_merge(schema, describe_kind(field));
}
