/* Why something was refused or failed, from the store up to the HTTP reply. */
#ifndef OWNS_SUPPORT_PROBLEM_H
#define OWNS_SUPPORT_PROBLEM_H

#include <stdarg.h>
#include <stdbool.h>

typedef enum {
  PROBLEM_NONE,
  PROBLEM_BAD_JSON,
  PROBLEM_BAD_REQUEST,
  PROBLEM_UNAUTHORIZED,
  PROBLEM_FORBIDDEN,
  PROBLEM_NOT_FOUND,
  PROBLEM_METHOD_NOT_ALLOWED,
  PROBLEM_NOT_READY,
  PROBLEM_NO_RESULT,
  PROBLEM_CONFLICT,
  PROBLEM_TOO_LARGE,
  PROBLEM_INVALID,
  PROBLEM_BAD_FILE,
  PROBLEM_KEY_REUSED,
  PROBLEM_QUEUE_FULL,
  PROBLEM_INTERNAL,
  PROBLEM_BUSY,
  PROBLEM_DISK_FULL,
  PROBLEM_DISK_LIMIT /* --max-disk, which users see as a full disk */
} problem_code;

typedef struct {
  problem_code code;
  char detail[1024]; /* the cause, in the user's terms; valid UTF-8 */
} problem;

/* Each of these returns false, as in `return problem_set(...)`. `why` may be NULL. */
__attribute__((format(printf, 3, 4))) bool problem_set(problem *why, problem_code code,
                                                       const char *format, ...);
__attribute__((format(printf, 3, 0))) bool problem_set_list(problem *why, problem_code code,
                                                            const char *format, va_list arguments);

/* "cannot ACTION SUBJECT: reason", from errno. A full disk gets its own code. */
bool problem_from_errno(problem *why, const char *action, const char *subject);

bool problem_no_memory(problem *why);

/* Whether this errno says that there is no room to write. */
bool errno_means_full(int number);

#endif
