/* Structured logs: one JSON object to a line on standard error, from any thread. */
#ifndef OWNS_SUPPORT_LOG_H
#define OWNS_SUPPORT_LOG_H

#include <stdbool.h>

typedef enum { LOG_LEVEL_DEBUG, LOG_LEVEL_INFO, LOG_LEVEL_WARNING, LOG_LEVEL_ERROR } log_level;

/* Call before any thread starts. Returns false for an unknown name. */
bool log_set_level(const char *name);

bool log_is_kept(log_level level);

/* `fields` and what follows are as for json_pack, and give an object:
 * log_event(LOG_LEVEL_INFO, "job-started", "{s:s}", "job", id). */
void log_event(log_level level, const char *event, const char *fields, ...);

/* An event whose only field is a formatted `message`. */
__attribute__((format(printf, 3, 4))) void log_message(log_level level, const char *event,
                                                       const char *format, ...);

#endif
