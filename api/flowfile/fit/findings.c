/* What the checks have to say, and whether they may act on it. */
#include "flowfile/fit/fitting.h"

#include "support/number.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { FINDING_SIZE = 600 };

#define PRINT_FINDING(finding, format)                                                             \
  do {                                                                                             \
    va_list values;                                                                                \
    va_start(values, format);                                                                      \
    vsnprintf(finding, sizeof(finding), format, values);                                           \
    va_end(values);                                                                                \
  } while (0)

/* The releases that made no checks did not record the options either. */
static bool is_frozen(const fitting *f) { return !json_object_get(f->description, "options"); }

const json_t *fit_scale(const fitting *f, const char *scale, const char *member) {
  return json_object_get(json_object_get(json_object_get(f->description, "scales"), scale), member);
}

const char *fit_column(const fitting *f, const char *role) {
  const json_t *columns = json_object_get(f->description, "columns");
  for (size_t i = 0; i < json_array_size(columns); i++) {
    const char *own = json_string_value(json_object_get(json_array_get(columns, i), "role"));
    if (own && strcmp(own, role) == 0) {
      return json_string_value(json_object_get(json_array_get(columns, i), "name"));
    }
  }
  return role;
}

bool fit_given(const fitting *f, const char *option) {
  const char *source = json_string_value(fit_scale(f, option, "source"));
  const json_t *given = json_object_get(json_object_get(f->description, "options"), option);
  if (given && strcmp(option, "flip") == 0) {
    return strpbrk(json_string_value(given), "yn") != NULL; /* x and u say nothing about y */
  }
  return given || (source && strcmp(source, "given") == 0);
}

void fit_withdraw(fitting *f, const char *code) {
  for (size_t i = json_array_size(f->notes); i-- > 0;) {
    const char *known = json_string_value(json_object_get(json_array_get(f->notes, i), "code"));
    if (known && strcmp(known, code) == 0) {
      json_array_remove(f->notes, i);
    }
  }
}

static void record(fitting *f, const char *code, bool doubt, const char *finding,
                   const char *sequel) {
  char joined[2 * FINDING_SIZE];
  char message[2 * FINDING_SIZE];
  snprintf(joined, sizeof joined, "%s%s%s", finding, sequel[0] ? " " : "", sequel);
  flowfile_copy_text(message, sizeof message, joined, strlen(joined));
  fit_withdraw(f, code);
  f->notes = list_append(f->notes,
                         json_pack("{ss ss sb}", "code", code, "message", message, "doubt", doubt));
}

void fit_note(fitting *f, const char *code, const char *format, ...) {
  char finding[FINDING_SIZE];
  PRINT_FINDING(finding, format);
  record(f, code, false, finding, "");
}

void fit_warn(fitting *f, const char *code, const char *format, ...) {
  char finding[FINDING_SIZE];
  PRINT_FINDING(finding, format);
  record(f, code, true, finding, "");
}

/* Warns, and returns true, if the data has to be used as it is. */
static bool leave(fitting *f, const char *code, const char *option, const char *finding) {
  char why[FINDING_SIZE];
  if (is_frozen(f)) {
    snprintf(why, sizeof why,
             "An earlier release stored this flow, so it is used as it was, and the answer may be "
             "far off; upload it again.");
  } else if (fit_given(f, option)) {
    snprintf(why, sizeof why,
             "It is used as it is, since %s was given, and the answer may be far off.", option);
  } else {
    return false;
  }
  record(f, code, true, finding, why);
  return true;
}

bool fit_mend(fitting *f, const char *code, const char *option, const char *mend,
              const char *format, ...) {
  char finding[FINDING_SIZE];
  PRINT_FINDING(finding, format);
  if (leave(f, code, option, finding)) {
    return false;
  }
  record(f, code, true, finding, mend);
  return true;
}

flowfile_status fit_ask(fitting *f, const char *code, const char *option, const char *format, ...) {
  char finding[FINDING_SIZE];
  PRINT_FINDING(finding, format);
  return leave(f, code, option, finding) ? FLOWFILE_OK
                                         : FLOWFILE_ASK(f->error, option, "%s", finding);
}
