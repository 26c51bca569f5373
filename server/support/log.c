/* Locking: stdio's own lock on stderr keeps each line whole. */
#include "support/log.h"

#include "support/clock.h"
#include "support/problem.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static const char *const level_names[] = {"debug", "info", "warning", "error"};
static log_level least_level = LOG_LEVEL_INFO;

bool log_set_level(const char *name) {
  for (log_level level = LOG_LEVEL_DEBUG; level <= LOG_LEVEL_ERROR; level++) {
    if (strcmp(name, level_names[level]) == 0) {
      least_level = level;
      return true;
    }
  }
  return false;
}

bool log_is_kept(log_level level) { return level >= least_level; }

void log_event(log_level level, const char *event, const char *fields, ...) {
  if (!log_is_kept(level)) {
    return;
  }
  char time[TIME_TEXT_SIZE];
  clock_format(clock_now(), time);
  json_t *entry =
      json_pack("{s:s, s:s, s:s}", "time", time, "level", level_names[level], "event", event);
  va_list arguments;
  va_start(arguments, fields);
  json_object_update_new(entry, json_vpack_ex(NULL, 0, fields, arguments));
  va_end(arguments);

  char *line = json_dumps(entry, JSON_COMPACT | JSON_REAL_PRECISION(6));
  if (line) {
    fprintf(stderr, "%s\n", line);
  }
  free(line);
  json_decref(entry);
}

void log_message(log_level level, const char *event, const char *format, ...) {
  problem text;
  va_list arguments;
  va_start(arguments, format);
  problem_set_list(&text, PROBLEM_NONE, format, arguments);
  va_end(arguments);
  log_event(level, event, "{s:s}", "message", text.detail);
}
