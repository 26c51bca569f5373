/* Reading the options of a view or a download. See api_option. */
#ifndef OWNS_SUPPORT_OPTIONS_H
#define OWNS_SUPPORT_OPTIONS_H

#include "support/status.h"

/* The first fault stays in `status` and `error`, and from then on every read gives its fallback. */
typedef struct {
  const json_t *options;
  api_error *error;
  api_status status;
} option_reader;

/* An option that is not in the table is a fault. */
option_reader options_open(const json_t *options, const api_option *table, api_error *error);

double option_number(option_reader *reader, const char *name, double fallback);
size_t option_count(option_reader *reader, const char *name, size_t least, size_t most,
                    size_t fallback);

/* The index of the value among `names`, which end with NULL. */
int option_choice(option_reader *reader, const char *name, const char *const *names, int fallback);

#endif
