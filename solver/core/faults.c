#include "core/context.h"

#include <stdarg.h>
#include <stdio.h>

void owns_fault(owns_faults *faults, const char *where, const char *format, ...) {
  faults->count++;
  if (faults->report) {
    owns_error text;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    faults->report(faults->user, where, text.message);
  }
}

void owns_fail_on_fault(void *user, const char *where, const char *message) {
  owns_context *context = user;
  if (context->status == OWNS_OK) {
    owns_set_error(context, OWNS_BAD_INPUT, "%s %s", where, message);
  }
}

bool owns_require_finite(owns_faults *faults, const char *where, double value) {
  if (!isfinite(value)) {
    owns_fault(faults, where, "must be given, as a finite number");
  }
  return isfinite(value);
}

bool owns_require_positive(owns_faults *faults, const char *where, double value) {
  if (!owns_require_finite(faults, where, value)) {
    return false;
  }
  if (value <= 0) {
    owns_fault(faults, where, "must be above 0, and is %g", value);
  }
  return value > 0;
}

bool owns_require_between(owns_faults *faults, const char *where, double value, double low,
                          double high) {
  if (!owns_require_finite(faults, where, value)) {
    return false;
  }
  const bool inside = value >= low && value <= high;
  if (!inside) {
    owns_fault(faults, where, "must be from %g to %g, and is %g", low, high, value);
  }
  return inside;
}
