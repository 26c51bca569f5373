/* The jobs and sweeps in examples/, compiled in. */
#ifndef OWNS_JOB_EXAMPLES_H
#define OWNS_JOB_EXAMPLES_H

#include <jansson.h>

/* A new reference, or NULL without memory:
 *
 *   [{"id": "plate", "kind": "job" | "sweep", "name": "...", "description": "...",
 *     "request": {...}}] */
json_t *job_examples(void);

#endif
