#include "support/text.h"

#include <ctype.h>
#include <errno.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void id_create(char id[ID_SIZE]) {
  unsigned char bytes[8];
  randombytes_buf(bytes, sizeof bytes);
  sodium_bin2hex(id, ID_SIZE, bytes, sizeof bytes);
}

bool id_is_valid(const char *text) {
  const size_t length = strspn(text, "0123456789abcdef-");
  return length > 0 && length < ID_SIZE && text[length] == '\0';
}

bool id_is_within(const char *id, const char *whole) {
  const size_t length = strlen(whole);
  return strncmp(id, whole, length) == 0 && (id[length] == '\0' || id[length] == '-');
}

void text_digest(const char *text, char digest[DIGEST_SIZE]) {
  unsigned char bytes[DIGEST_SIZE / 2];
  crypto_generichash(bytes, sizeof bytes, (const unsigned char *)text, strlen(text), NULL, 0);
  sodium_bin2hex(digest, DIGEST_SIZE, bytes, sizeof bytes);
}

void text_copy(char *to, size_t size, const char *from) {
  snprintf(to, size, "%s", from ? from : "");
}

/* The length of the character at `text`, or 0 if it is not UTF-8 (RFC 3629, section 4). */
static size_t character_length(const char *text) {
  const unsigned char *bytes = (const unsigned char *)text;
  const unsigned lead = bytes[0];
  if (lead < 0x80) {
    return 1;
  }
  if (lead < 0xC2 || lead > 0xF4) {
    return 0;
  }
  const size_t length = 2 + (size_t)(lead >= 0xE0) + (size_t)(lead >= 0xF0);
  for (size_t k = 1; k < length; k++) {
    if ((bytes[k] & 0xC0) != 0x80) {
      return 0;
    }
  }
  const bool overlong = (lead == 0xE0 && bytes[1] < 0xA0) || (lead == 0xF0 && bytes[1] < 0x90);
  const bool unassigned = (lead == 0xED && bytes[1] > 0x9F) || (lead == 0xF4 && bytes[1] > 0x8F);
  return overlong || unassigned ? 0 : length;
}

bool text_is_utf8(const char *text) {
  while (*text && character_length(text) > 0) {
    text += character_length(text);
  }
  return *text == '\0';
}

void text_mend(char *text) {
  while (*text) {
    if (character_length(text) == 0) {
      *text = '?';
    }
    text += character_length(text);
  }
}

bool text_is_listed(const char *word, size_t length, const char *list) {
  while (*list) {
    const size_t span = strcspn(list, " ");
    if (span == length && strncmp(list, word, length) == 0) {
      return true;
    }
    list += span + strspn(list + span, " ");
  }
  return false;
}

bool text_to_integer(const char *text, int64_t least, int64_t most, int64_t *value) {
  char *end = NULL;
  errno = 0;
  const long long number = strtoll(text, &end, 10);
  if (!isdigit((unsigned char)*text) || *end || errno || number < least || number > most) {
    return false;
  }
  *value = number;
  return true;
}
