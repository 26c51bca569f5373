/* The reference in docs/job.md is what the job's tables say. With --write, it is written again. */
#include "job/spec.h"
#include "support/document.h"
#include "support/documents.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char page[] = OWNS_SOURCE_DIR "/docs/job.md";
static const char marker[] = "<!-- From here on, this page is written from api/job/fields.c by\n"
                             "build/tests/api/api_test_job_reference --write -->\n";
static bool rewrite;

static void print_kind(FILE *out, const schema_field *field) {
  static const char *const kinds[] = {
      [SCHEMA_NUMBER] = "number",   [SCHEMA_INTEGER] = "integer", [SCHEMA_BOOLEAN] = "boolean",
      [SCHEMA_COMPLEX] = "complex", [SCHEMA_TEXT] = "text",       [SCHEMA_OBJECT] = "object",
      [SCHEMA_MAP] = "object"};
  if (field->kind == SCHEMA_CHOICE) {
    for (const char *const *name = field->choices; *name != NULL; name++) {
      fprintf(out, "%s`%s`", name == field->choices ? "" : ", ", *name);
    }
  } else if (field->kind == SCHEMA_LIST) {
    fprintf(out, "up to %zu of: ", field->most);
    print_kind(out, field->members);
  } else {
    char range[64];
    schema_range(field, range, sizeof range);
    fprintf(out, "%s%s%s", kinds[field->kind], range[0] != '\0' ? " " : "", range);
  }
  if (field->kind == SCHEMA_TEXT) {
    fprintf(out, " of up to %zu bytes", field->most);
  }
}

static void print_row(FILE *out, const schema_field *object, const schema_field *field) {
  fprintf(out, "| `%s` | ", field->name);
  if (schema_selector(object) != NULL) {
    char types[128] = "all";
    if (field->types != 0) {
      schema_types(object, field, types, sizeof types);
    }
    fprintf(out, "%s | ", types);
  }
  print_kind(out, field);
  json_t *fallback = schema_default(field);
  char *text = fallback != NULL ? document_dump(fallback, false, NULL) : NULL;
  if (text != NULL) {
    fprintf(out, " | `%s`", text);
  } else {
    fprintf(out, " | %s", field->required ? "**required**" : field->absent);
  }
  fprintf(out, " | %s |\n", field->description);
  free(text);
  json_decref(fallback);
}

static void print_object(FILE *out, const schema_field *object, const char *path) {
  const bool typed = schema_selector(object) != NULL;
  fprintf(out,
          "\n### %s\n\n| field | %svalue | if absent | meaning |\n|%s --- | --- | --- | --- |\n",
          path[0] != '\0' ? path : "The top level", typed ? "types | " : "", typed ? " --- |" : "");
  for (const schema_field *field = object->members; field->name != NULL; field++) {
    assert_non_null(field->title);
    assert_int_equal(field->required + field->has_default + (field->absent != NULL), 1);
    print_row(out, object, field);
  }
  for (const schema_field *field = object->members; field->name != NULL; field++) {
    const schema_field *inner = field->kind == SCHEMA_LIST ? field->members : field;
    if (inner->kind == SCHEMA_OBJECT) {
      char deeper[128];
      snprintf(deeper, sizeof deeper, "%s%s%s", path, path[0] != '\0' ? "." : "", field->name);
      print_object(out, inner, deeper);
    }
  }
}

static void the_page_is_current(void **state) {
  (void)state;
  static char text[1 << 16];
  FILE *file = fopen(page, "r");
  assert_non_null(file);
  assert_true(fread(text, 1, sizeof text - 1, file) > 0);
  fclose(file);
  const char *written = strstr(text, marker);
  assert_non_null(written);

  char *expected;
  size_t size;
  FILE *out = open_memstream(&expected, &size);
  fprintf(out, "%.*s%s", (int)(written - text), text, marker);
  print_object(out, &job_field, "");
  fclose(out);
  if (rewrite) {
    file = fopen(page, "w");
    assert_true(file != NULL && fputs(expected, file) >= 0 && fclose(file) == 0);
  }
  const bool current = rewrite || strcmp(text, expected) == 0;
  free(expected);
  if (!current) {
    fail_msg("docs/job.md is out of date: run this program with --write");
  }
}

int main(int argc, char **argv) {
  rewrite = argc > 1 && strcmp(argv[1], "--write") == 0;
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_page_is_current)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
