#include "support/document.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* JSON begins with an ASCII character, so where there is no byte-order mark the zero bytes tell. */
static const char *wide_encoding(const unsigned char *bytes, size_t size) {
  if (size < 4) {
    return NULL;
  }
  const bool little = (bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] != 0 && bytes[1] == 0);
  if (little) {
    return bytes[2] == 0 && bytes[3] == 0 ? "UTF-32LE" : "UTF-16LE";
  }
  if (bytes[0] == 0 && bytes[1] == 0) {
    return "UTF-32BE";
  }
  return bytes[0] == 0 || (bytes[0] == 0xfe && bytes[1] == 0xff) ? "UTF-16BE" : NULL;
}

/* Returns the text as UTF-8, for the caller to free, or NULL. */
static char *recode(const char *encoding, const char *text, size_t *size) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  /* NOLINTNEXTLINE(performance-no-int-to-ptr): this is how iconv_open reports failure */
  if (converter == (iconv_t)-1) {
    return NULL;
  }
  size_t unread = *size, room = 2 * *size;
  char *utf8 = malloc(room), *in = (char *)text, *out = utf8;
  if (utf8 != NULL && iconv(converter, &in, &unread, &out, &room) != (size_t)-1) {
    *size = (size_t)(out - utf8);
  } else {
    free(utf8);
    utf8 = NULL;
  }
  iconv_close(converter);
  return utf8;
}

static bool ends_with(const char *text, size_t size, const char *end) {
  return size >= strlen(end) && memcmp(text + size - strlen(end), end, strlen(end)) == 0;
}

/* What people type that JSON does not allow, judged from the text up to where parsing stopped. */
static const char *likely_cause(const char *text, size_t read, const json_error_t *error) {
  static const char quotes[] = "JSON takes straight double quotes";
  static const char comments[] = "JSON has no comments or fractions; notes go in \"description\"";
  static const char finite[] = "JSON has only finite numbers";
  static const char *const slips[][2] = {{"/", comments},
                                         {"#", comments},
                                         {"'", quotes},
                                         {"\u201c", quotes},
                                         {"NaN", finite},
                                         {"Infinity", finite},
                                         {".", "a decimal point needs a digit on each side"},
                                         {"\u00a0", "that is a no-break space"}};
  if (json_error_code(error) == json_error_invalid_utf8) {
    return "save the file as UTF-8";
  }
  for (size_t k = 0; k < sizeof slips / sizeof *slips; k++) {
    if (ends_with(text, read, slips[k][0])) {
      return slips[k][1];
    }
  }
  if (ends_with(text, read, "}") || ends_with(text, read, "]")) {
    do {
      read--;
    } while (read > 0 && strchr(" \t\r\n", text[read - 1]) != NULL);
    return ends_with(text, read, ",") ? "remove the comma before it" : NULL;
  }
  return NULL;
}

static void explain(const char *text, size_t size, json_error_t *error) {
  const size_t read = error->position > 0 ? (size_t)error->position : 0;
  const char *cause = likely_cause(text, read < size ? read : size, error);
  char said[sizeof error->text];
  const bool has_null = json_error_code(error) == json_error_null_character;
  snprintf(said, sizeof said, "%s", has_null ? "a text may not hold \\u0000" : error->text);
  json_t *valid = json_string(said);
  for (char *at = said; valid == NULL && *at != '\0'; at++) {
    *at = (char)((unsigned char)*at < 0x80 ? *at : '?');
  }
  json_decref(valid);
  /* jansson keeps its error code in the last byte of the text. */
  snprintf(error->text, sizeof error->text - 1, "%.90s%s%.64s", said, cause ? ": " : "",
           cause ? cause : "");
}

static json_t *parse_utf8(const char *text, size_t size, json_error_t *error) {
  static const char mark[] = "\xef\xbb\xbf";
  while (size >= strlen(mark) && memcmp(text, mark, strlen(mark)) == 0) {
    text += strlen(mark);
    size -= strlen(mark);
  }
  json_t *document = json_loadb(text, size, JSON_REJECT_DUPLICATES, error);
  if (document == NULL) {
    explain(text, size, error);
  }
  return document;
}

char *document_recode(const char *text, size_t *size) {
  const char *encoding = wide_encoding((const unsigned char *)text, *size);
  return encoding != NULL ? recode(encoding, text, size) : NULL;
}

json_t *document_parse(const char *text, size_t size, json_error_t *error) {
  text = text != NULL ? text : "";
  char *utf8 = document_recode(text, &size);
  json_t *document = parse_utf8(utf8 != NULL ? utf8 : text, size, error);
  free(utf8);
  return document;
}
