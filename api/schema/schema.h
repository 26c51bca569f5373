/* Tables that declare a document's fields. A field's validation, default, place in a C struct,
 * JSON Schema and reference entry all follow from its one row. */
#ifndef OWNS_SCHEMA_SCHEMA_H
#define OWNS_SCHEMA_SCHEMA_H

#include "support/status.h"

#include <stdbool.h>

typedef enum {
  SCHEMA_NUMBER,  /* stored as a double */
  SCHEMA_INTEGER, /* as an int */
  SCHEMA_BOOLEAN, /* as a bool */
  SCHEMA_CHOICE,  /* one of `choices`; its index is stored in an int or an enum */
  SCHEMA_COMPLEX, /* [re, im] or a real number; as an owns_complex */
  SCHEMA_TEXT,    /* as a borrowed const char * */
  SCHEMA_OBJECT,  /* of `members`, which are stored in the same struct */
  SCHEMA_LIST,    /* of `members[0]`; as a borrowed const json_t * */
  SCHEMA_MAP      /* an object that its user checks; as a borrowed const json_t * */
} schema_kind;

typedef enum { SCHEMA_ANY, SCHEMA_BETWEEN, SCHEMA_AT_LEAST, SCHEMA_ABOVE } schema_bounds;

/* A table of fields ends with a NULL name. If its first is a choice named "type", that selects
 * which of the others apply, and several rows may share a name. */
typedef struct schema_field {
  const char *name, *title, *description;
  schema_kind kind;
  size_t offset;  /* in the struct that schema_store fills */
  unsigned types; /* a bit for each "type" that it applies to; 0 is all */

  bool required;
  bool has_default;   /* an object's is {}, and a list's [] */
  double fallback;    /* the default of a number, a boolean or a choice */
  const char *absent; /* with no default: what leaving it out, or null, means */

  schema_bounds bounds;
  double min, max;
  size_t most; /* entries of a list, or bytes of a text */
  const char *const *choices;
  const struct schema_field *members;
} schema_field;

/* Returns a new document that has the defaults filled in, the fields in the table's order, and
 * nothing that is at fault (a faulty entry of a list is null). Every fault is appended to `faults`,
 * its pointer after `prefix`. NULL is a document that is wrong altogether, or a lack of memory. */
json_t *schema_check(const schema_field *root, const json_t *document, const char *prefix,
                     json_t *faults);

/* Copies what a checked document holds into `target`, and leaves the rest of that alone. */
void schema_store(const schema_field *field, const json_t *checked, void *target);

/* The value of a checked complex number. */
double _Complex schema_complex(const json_t *checked);

/* New references, or NULL: the field's default, if it has one, and its JSON Schema. */
json_t *schema_default(const schema_field *field);
json_t *schema_describe(const schema_field *field);

/* ---- Walking a table ---- */

/* The object's "type" field, or NULL. */
const schema_field *schema_selector(const schema_field *object);

/* Whether a member goes with the type of this index. Every member goes with -1. */
bool schema_applies(const schema_field *member, int type);

/* The object's member of this name for the type, or NULL. */
const schema_field *schema_member(const schema_field *object, const char *name, int type);

/* The name of the object's member that is nearest to `typed`. */
const char *schema_nearest(const schema_field *object, const char *typed, int type);

/* Writes the member's types as "a, b or c". */
void schema_types(const schema_field *object, const schema_field *member, char *text, size_t size);

/* Writes the field's bounds as "from 1 to 2", "above 0" or "". */
void schema_range(const schema_field *field, char *text, size_t size);

#endif
