/* How the document layer reports failure. */
#ifndef OWNS_SUPPORT_STATUS_H
#define OWNS_SUPPORT_STATUS_H

#include <jansson.h>
#include <stdbool.h>

typedef enum {
  API_OK,
  API_BAD_INPUT, /* the job, or an option, is at fault */
  API_NUMERICAL, /* a march blew up, or an iteration did not converge */
  API_NO_MEMORY,
  API_CANCELLED, /* the progress callback asked to stop */
  API_DISK_FULL,
  API_TIME_LIMIT,
  API_CRASHED, /* the process that ran the job died */
  API_FAILED   /* the machine is at fault, or a stored file is damaged */
} api_status;

typedef struct {
  char message[768]; /* the cause, in the user's terms; always valid UTF-8 */
} api_error;

/* A job's error code, such as "numerical" or "memory-limit". */
const char *api_status_code(api_status status);

/* Records the message and returns `status`. */
api_status api_fail(api_error *error, api_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same for a system call that failed with errno `number`: "cannot <action>: <cause>". */
api_status api_fail_system(api_error *error, int number, const char *action);

/* The same for an allocation that failed. */
api_status api_fail_memory(api_error *error);

enum { API_MAX_FAULTS = 200 };

/* Appends {"pointer": ..., "detail": ...} to the array `faults`, unless it already has that fault
 * or API_MAX_FAULTS of them. */
void api_fault(json_t *faults, const char *pointer, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Whether a fault lies at `pointer`, inside it, or in an object that holds it. */
bool api_at_fault(const json_t *faults, const char *pointer);

/* Whether `inner` is `outer`, or a place inside it. */
bool pointer_holds(const char *outer, const char *inner);

/* Appends "/" and the key, escaped as in RFC 6901, as far as there is room. */
void pointer_append(char *pointer, size_t size, const char *key);

/* Records why a check failed with `status`: as many of its faults as fit. */
api_status api_fail_check(api_error *error, api_status status, const json_t *faults);

/* An option of a download or a view. Callers pass options as a JSON object, or NULL, whose values
 * may all be strings, as a query gives them. A table of options ends with a NULL name. */
typedef struct {
  const char *name;
  const char *type; /* "string", "integer" or "number" */
  const char *description;
} api_option;

#endif
