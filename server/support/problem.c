#include "support/problem.h"

#include "support/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

bool problem_set_list(problem *why, problem_code code, const char *format, va_list arguments) {
  if (why) {
    why->code = code;
    vsnprintf(why->detail, sizeof why->detail, format, arguments);
    text_mend(why->detail);
  }
  return false;
}

bool problem_set(problem *why, problem_code code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  problem_set_list(why, code, format, arguments);
  va_end(arguments);
  return false;
}

bool errno_means_full(int number) {
  return number == ENOSPC || number == EDQUOT || number == EFBIG;
}

bool problem_from_errno(problem *why, const char *action, const char *subject) {
  const int number = errno;
  char reason[128] = "unknown error";
  strerror_r(number, reason, sizeof reason);
  if (errno_means_full(number)) {
    return problem_set(why, PROBLEM_DISK_FULL, "the disk is full (%s)", reason);
  }
  return problem_set(why, PROBLEM_INTERNAL, "cannot %s %s: %s", action, subject, reason);
}

bool problem_no_memory(problem *why) { return problem_set(why, PROBLEM_INTERNAL, "out of memory"); }
