/* JSON text, in and out. */
#ifndef OWNS_SUPPORT_DOCUMENT_H
#define OWNS_SUPPORT_DOCUMENT_H

#include <jansson.h>
#include <stdbool.h>

/* Parses a user's document: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. A repeated
 * key is an error. On failure it returns NULL, and `error` has the line, the column and the cause,
 * in valid UTF-8. */
json_t *document_parse(const char *text, size_t size, json_error_t *error);

/* A document in UTF-16 or UTF-32 as UTF-8, for the caller to free; NULL for any other. */
char *document_recode(const char *text, size_t *size);

/* Parsed, a document takes up to eighty times the memory of its text. This returns about how much,
 * from the UTF-8 text alone. *faults becomes a new list if no valid request is shaped so, and
 * otherwise NULL. */
size_t document_weigh(const char *text, size_t size, json_t **faults);

/* As json_dumps, but 0.1 is written as 0.1, and a list of numbers stays on one line when `indent`
 * is set. Every number reads back exactly. The caller frees the text, which is NULL without
 * memory. `size` may be NULL. */
char *document_dump(const json_t *document, bool indent, size_t *size);

/* The same on one line, with every character beyond ASCII escaped. */
char *document_dump_ascii(const json_t *document);

#endif
