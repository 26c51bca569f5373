#include "support/status.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *api_status_code(api_status status) {
  static const char *const codes[] = {
      [API_OK] = "ok",
      [API_BAD_INPUT] = "bad-input",
      [API_NUMERICAL] = "numerical",
      [API_NO_MEMORY] = "memory-limit",
      [API_CANCELLED] = "cancelled",
      [API_DISK_FULL] = "disk-full",
      [API_TIME_LIMIT] = "time-limit",
      [API_CRASHED] = "crashed",
      [API_FAILED] = "internal",
  };
  return codes[status];
}

/* A message may quote a file's name, or be cut in the middle of a character. */
static void make_utf8(char *text) {
  while (*text != '\0') {
    const unsigned char lead = (unsigned char)*text;
    const size_t length = strnlen(text, lead < 0x80 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4);
    json_t *character = lead < 0x80 ? json_true() : json_stringn(text, length);
    if (character == NULL) {
      *text++ = '?';
    } else {
      text += length;
    }
    json_decref(character);
  }
}

api_status api_fail(api_error *error, api_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
  make_utf8(error->message);
  return status;
}

api_status api_fail_system(api_error *error, int number, const char *action) {
  char cause[128];
  if (strerror_r(number, cause, sizeof cause) != 0) {
    snprintf(cause, sizeof cause, "error %d", number);
  }
  if (number == ENOSPC || number == EDQUOT || number == EFBIG) {
    return api_fail(error, API_DISK_FULL, "cannot %s: the disk is full (%s)", action, cause);
  }
  return api_fail(error, number == ENOMEM ? API_NO_MEMORY : API_FAILED, "cannot %s: %s", action,
                  cause);
}

void api_fault(json_t *faults, const char *pointer, const char *format, ...) {
  if (json_array_size(faults) >= API_MAX_FAULTS) {
    return;
  }
  api_error where, what;
  api_fail(&where, API_BAD_INPUT, "%s", pointer);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(what.message, sizeof what.message, format, arguments);
  va_end(arguments);
  make_utf8(what.message);

  json_t *fault = json_pack("{ss ss}", "pointer", where.message, "detail", what.message);
  for (size_t k = 0; k < json_array_size(faults); k++) {
    if (json_equal(json_array_get(faults, k), fault)) {
      json_decref(fault);
      return;
    }
  }
  json_array_append_new(faults, fault);
}

api_status api_fail_check(api_error *error, api_status status, const json_t *faults) {
  char text[sizeof error->message] = "";
  for (size_t k = 0; k < json_array_size(faults); k++) {
    const json_t *fault = json_array_get(faults, k);
    const char *pointer = json_string_value(json_object_get(fault, "pointer"));
    const size_t used = strlen(text);
    snprintf(text + used, sizeof text - used, "%s%s%s%s", k > 0 ? "; " : "", pointer,
             pointer[0] != '\0' ? ": " : "", json_string_value(json_object_get(fault, "detail")));
  }
  return status == API_BAD_INPUT ? api_fail(error, status, "%s", text) : api_fail_memory(error);
}

api_status api_fail_memory(api_error *error) {
  return api_fail(error, API_NO_MEMORY, "the machine ran out of memory");
}

void pointer_append(char *pointer, size_t size, const char *key) {
  size_t length = strlen(pointer);
  if (length + 1 < size) {
    pointer[length++] = '/';
  }
  for (; *key != '\0' && length + 2 < size; key++) {
    if (*key == '~' || *key == '/') {
      pointer[length++] = '~';
      pointer[length++] = *key == '~' ? '0' : '1';
    } else {
      pointer[length++] = *key;
    }
  }
  pointer[length] = '\0';
}

bool pointer_holds(const char *outer, const char *inner) {
  const size_t length = strlen(outer);
  return strncmp(outer, inner, length) == 0 && (inner[length] == '\0' || inner[length] == '/');
}

bool api_at_fault(const json_t *faults, const char *pointer) {
  for (size_t k = 0; k < json_array_size(faults); k++) {
    const char *at = json_string_value(json_object_get(json_array_get(faults, k), "pointer"));
    if (at != NULL && (pointer_holds(at, pointer) || pointer_holds(pointer, at))) {
      return true;
    }
  }
  return false;
}
