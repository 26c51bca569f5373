/* Errors and notes, as valid UTF-8 whatever the file held. */
#include "flowfile/reading.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The length of the well-formed UTF-8 sequence of two or more bytes at `text`, or 0. */
static size_t sequence_length(const unsigned char *text, size_t left) {
  const size_t length = text[0] >= 0xF0 ? 4 : 2 + (text[0] >= 0xE0);
  if (text[0] < 0xC2 || text[0] > 0xF4 || length > left) {
    return 0;
  }
  uint32_t code = text[0] & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((text[i] & 0xC0) != 0x80) {
      return 0;
    }
    code = code << 6 | (text[i] & 0x3FU);
  }
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  return code < least[length] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : length;
}

void flowfile_copy_text(char *to, size_t size, const char *from, size_t length) {
  const unsigned char *bytes = (const unsigned char *)from;
  size_t used = 0;
  for (size_t i = 0; i < length && used + 4 < size;) {
    const size_t sequence = sequence_length(bytes + i, length - i);
    if (sequence > 0) {
      memcpy(to + used, from + i, sequence);
      used += sequence;
    } else if (bytes[i] >= 0xA0) {
      to[used++] = (char)(0xC0 | bytes[i] >> 6);
      to[used++] = (char)(0x80 | (bytes[i] & 0x3F));
    } else {
      to[used++] = (char)(bytes[i] < ' ' || bytes[i] > '~' ? ' ' : bytes[i]);
    }
    i += sequence > 0 ? sequence : 1;
  }
  to[used] = '\0';
}

__attribute__((format(printf, 3, 0))) static void print_text(char *to, size_t size,
                                                             const char *format, va_list values) {
  char raw[sizeof(flowfile_error)];
  vsnprintf(raw, sizeof raw, format, values);
  flowfile_copy_text(to, size, raw, strlen(raw));
}

void flowfile_set_error(flowfile_error *error, const char *option, const char *format, ...) {
  if (!error) {
    return;
  }
  va_list values;
  va_start(values, format);
  print_text(error->message, sizeof error->message, format, values);
  va_end(values);
  flowfile_copy_text(error->option, sizeof error->option, option, strlen(option));
}

flowfile_status flowfile_system_error(flowfile_error *error, const char *action) {
  const int cause = errno;
  char text[128] = "";
  strerror_r(cause, text, sizeof text);
  flowfile_set_error(error, "", "cannot %s: %s", action, text);
  errno = cause;
  return cause == ENOSPC || cause == EDQUOT || cause == EFBIG ? FLOWFILE_NO_SPACE : FLOWFILE_FAILED;
}

void flowfile_note(flowfile_reading *reading, const char *code, const char *format, ...) {
  for (size_t i = 0; i < json_array_size(reading->notes); i++) {
    const json_t *known = json_object_get(json_array_get(reading->notes, i), "code");
    if (strcmp(json_string_value(known), code) == 0) {
      return;
    }
  }
  char message[512];
  va_list values;
  va_start(values, format);
  print_text(message, sizeof message, format, values);
  va_end(values);
  json_array_append_new(reading->notes, json_pack("{ssss}", "code", code, "message", message));
}

void flowfile_list_add(char *list, size_t size, const char *item) {
  const size_t used = strlen(list);
  if (used > 0 && list[used - 1] == '.') {
    return;
  }
  if (used + strlen(item) + sizeof ", \"\", ..." > size) {
    snprintf(list + used, size - used, ", ...");
  } else {
    snprintf(list + used, size - used, "%s\"%s\"", used > 0 ? ", " : "", item);
  }
}
