/* Ids, digests and the checking of text that comes from users. */
#ifndef OWNS_SUPPORT_TEXT_H
#define OWNS_SUPPORT_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ID_SIZE = 32, DIGEST_SIZE = 65 };

/* Sixteen random hexadecimal digits. */
void id_create(char id[ID_SIZE]);

/* Whether the text has the form of an id, and so is safe in a path or a header. */
bool id_is_valid(const char *text);

/* Whether `id` is `whole`, or is a member of the sweep `whole`, whose members are WHOLE-0 on. */
bool id_is_within(const char *id, const char *whole);

/* BLAKE2b-256, in hexadecimal. */
void text_digest(const char *text, char digest[DIGEST_SIZE]);

/* Copies as much as fits. NULL is copied as "". */
void text_copy(char *to, size_t size, const char *from);

bool text_is_utf8(const char *text);

/* Replaces each byte that is not part of valid UTF-8 with '?'. */
void text_mend(char *text);

/* Whether the `length` characters at `word` are one of the space-separated words of `list`. */
bool text_is_listed(const char *word, size_t length, const char *list);

/* Accepts only a whole decimal number from `least` to `most`. */
bool text_to_integer(const char *text, int64_t least, int64_t most, int64_t *value);

#endif
