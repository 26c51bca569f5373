/* document_dump. jansson prints every real with one precision, which either loses digits or shows
 * 0.1 as 0.10000000000000001, so only the other values are left to it. */
#include "support/document.h"
#include "support/number.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  char *text;
  size_t size, room;
  size_t flags; /* jansson's */
  bool indent, failed;
} dump;

static int put(const char *text, size_t size, void *user) {
  dump *out = user;
  if (!out->failed && out->size + size >= out->room) {
    const size_t room = 2 * (out->size + size) + 256;
    char *grown = realloc(out->text, room);
    out->failed = grown == NULL;
    if (grown != NULL) {
      out->text = grown;
      out->room = room;
    }
  }
  if (out->failed) {
    return -1;
  }
  memcpy(out->text + out->size, text, size);
  out->size += size;
  out->text[out->size] = '\0';
  return 0;
}

static void put_text(dump *out, const char *text) { put(text, strlen(text), out); }

static void put_plain(dump *out, const json_t *value) {
  out->failed |= json_dump_callback(value, put, out, JSON_ENCODE_ANY | out->flags) != 0;
}

static void put_real(dump *out, double value) {
  char text[NUMBER_SIZE];
  put(text, number_format(value, text), out);
  if (strpbrk(text, ".e") == NULL) {
    put_text(out, ".0");
  }
}

static void break_line(dump *out, int depth) {
  if (out->indent) {
    put_text(out, "\n");
    for (int k = 0; k < depth; k++) {
      put_text(out, "  ");
    }
  }
}

static void put_value(dump *out, const json_t *value, int depth);

static void put_array(dump *out, const json_t *array, int depth) {
  const json_t *first = json_array_get(array, 0);
  const bool tall = json_is_object(first) || json_array_size(first) > 2;
  put_text(out, "[");
  for (size_t k = 0; k < json_array_size(array); k++) {
    if (k > 0) {
      put_text(out, out->indent && !tall ? ", " : ",");
    }
    if (tall) {
      break_line(out, depth + 1);
    }
    put_value(out, json_array_get(array, k), depth + 1);
  }
  if (tall) {
    break_line(out, depth);
  }
  put_text(out, "]");
}

static void put_object(dump *out, const json_t *object, int depth) {
  const char *key, *separator = "";
  json_t *member;
  put_text(out, "{");
  json_object_foreach((json_t *)object, key, member) {
    put_text(out, separator);
    separator = ",";
    break_line(out, depth + 1);
    json_t *name = json_string_nocheck(key);
    put_plain(out, name);
    json_decref(name);
    put_text(out, out->indent ? ": " : ":");
    put_value(out, member, depth + 1);
  }
  if (json_object_size(object) > 0) {
    break_line(out, depth);
  }
  put_text(out, "}");
}

static void put_value(dump *out, const json_t *value, int depth) {
  if (json_is_real(value)) {
    put_real(out, json_real_value(value));
  } else if (json_is_array(value)) {
    put_array(out, value, depth);
  } else if (json_is_object(value)) {
    put_object(out, value, depth);
  } else {
    put_plain(out, value);
  }
}

static char *dump_all(dump out, const json_t *document, size_t *size) {
  put_value(&out, document, 0);
  if (out.failed) {
    free(out.text);
    return NULL;
  }
  if (size != NULL) {
    *size = out.size;
  }
  return out.text;
}

char *document_dump(const json_t *document, bool indent, size_t *size) {
  return dump_all((dump){.indent = indent}, document, size);
}

char *document_dump_ascii(const json_t *document) {
  return dump_all((dump){.flags = JSON_ENSURE_ASCII}, document, NULL);
}
