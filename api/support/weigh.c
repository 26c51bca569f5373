/* document_weigh: one pass over the text, which need not be valid, in constant memory. */
#include "support/document.h"

#include "support/status.h"

#include <stdio.h>

/* What jansson allocates, with the allocator's own share. An entry of a list counts as a number. */
enum {
  OBJECT_BYTES = 230,
  MEMBER_BYTES = 130,
  LIST_BYTES = 130,
  ENTRY_BYTES = 48,
  TEXT_BYTES = 48
};

enum {
  LONGEST_LIST = 100000, /* past any that a request may hold, whose own limits the schema gives */
  /* The densest valid text is a forcing of [0,0], which comes to 39. */
  MOST_BYTES_PER_BYTE = 40,
  LEAST_LIMIT = 64 << 20,
  DEEPEST_FOLLOWED = 16
};

typedef struct {
  bool is_list;
  size_t index;    /* in a list */
  const char *key; /* in an object: the latest, without its quotes */
  int key_length;
} level;

static json_t *fault_at(const level *levels, size_t depth, const char *detail) {
  char pointer[256] = "";
  for (size_t k = 0; k < depth; k++) {
    char step[64];
    if (levels[k].is_list) {
      snprintf(step, sizeof step, "%zu", levels[k].index);
    } else {
      snprintf(step, sizeof step, "%.*s", levels[k].key_length, levels[k].key ? levels[k].key : "");
    }
    pointer_append(pointer, sizeof pointer, step);
  }
  json_t *faults = json_array();
  api_fault(faults, pointer, "%s", detail);
  return faults;
}

/* Returns the place of the quote that closes the string which opens at `at`. */
static size_t string_end(const char *text, size_t size, size_t at) {
  for (at++; at < size && text[at] != '"'; at++) {
    at += text[at] == '\\';
  }
  return at < size ? at : size;
}

size_t document_weigh(const char *text, size_t size, json_t **faults) {
  level levels[DEEPEST_FOLLOWED + 1]; /* the last stands for all that are deeper, and for none */
  level *top = &levels[DEEPEST_FOLLOWED];
  *top = (level){0};
  size_t depth = 0, bytes = size, opened = 0, closed = 0;
  *faults = NULL;
  for (size_t at = 0; at < size && *faults == NULL; at++) {
    const char next = text[at];
    if (next == '"') {
      opened = at + 1;
      closed = at = string_end(text, size, at);
      bytes += TEXT_BYTES;
    } else if (next == ':') {
      top->key = text + opened;
      top->key_length = closed - opened < 64 ? (int)(closed - opened) : 64;
      bytes += MEMBER_BYTES - TEXT_BYTES;
    } else if (next == '[' || next == '{') {
      top = &levels[depth < DEEPEST_FOLLOWED ? depth : DEEPEST_FOLLOWED];
      *top = (level){.is_list = next == '[' && depth < DEEPEST_FOLLOWED};
      depth++;
      bytes += next == '[' ? LIST_BYTES : OBJECT_BYTES;
    } else if ((next == ']' || next == '}') && depth > 0) {
      depth--;
      top = &levels[depth > 0 && depth <= DEEPEST_FOLLOWED ? depth - 1 : DEEPEST_FOLLOWED];
    } else if (next == ',') {
      bytes += ENTRY_BYTES;
      if (top->is_list && ++top->index == LONGEST_LIST) {
        *faults =
            fault_at(levels, depth - 1, "has more than 100000 entries, which no list may have");
      }
    }
  }
  if (*faults == NULL && bytes > MOST_BYTES_PER_BYTE * size && bytes > LEAST_LIMIT) {
    *faults = fault_at(levels, 0, "has more objects and lists than any job or sweep can hold");
  }
  return bytes;
}
