/* A sweep: one job, and the values that some of its fields run through. See docs/sweeps.md. */
#ifndef OWNS_SWEEP_SWEEP_H
#define OWNS_SWEEP_SWEEP_H

#include "job/job.h"

enum { SWEEP_MAX_MEMBERS = 10000 };

typedef struct sweep_spec sweep_spec;

/* Checks a request as job_check does a job. It is refused if its form is wrong or no member is
 * valid; a member that is invalid by itself fails when it is run. */
api_status sweep_check(job_context *context, const json_t *request, sweep_spec **sweep,
                       json_t *faults);

/* Makes the sweep again from a stored sweep_document, without looking at members or files. Returns
 * NULL without memory, or if it is not such a document. */
sweep_spec *sweep_open(const json_t *document);

/* Accepts NULL. */
void sweep_destroy(sweep_spec *sweep);

/* Borrowed: the request with its defaults filled in, which is itself a valid request. Its "job"
 * always has "analysis" and "method", which may be JOB_AUTO: each member then chooses for itself.
 */
json_t *sweep_document(const sweep_spec *sweep);

/* Static: the method of the member that sweep_check found valid, which is the first if that is.
 * NULL after sweep_open. */
const char *sweep_leading_method(const sweep_spec *sweep);

/* Borrowed: the method that every member names, or else JOB_AUTO. */
const char *sweep_common_method(const sweep_spec *sweep);

/* Borrowed: the ids of the uploads that any member uses. Empty after sweep_open. */
json_t *sweep_uploads(const sweep_spec *sweep);

size_t sweep_size(const sweep_spec *sweep);

/* From a few members, the first and last among them: the seconds of all together, the bytes of the
 * largest, and the least that any one needs. */
owns_estimate sweep_estimate(job_context *context, const sweep_spec *sweep);

/* New references, or NULL without memory: a member's job, still to be checked, and its varied
 * fields by pointer. Neighbours share a mean flow wherever they can. A member stores no fields
 * unless the sweep's job asks for them. */
json_t *sweep_member(const sweep_spec *sweep, size_t member);
json_t *sweep_values(const sweep_spec *sweep, size_t member);

/* A new reference, or NULL without memory: the JSON Schema of a request. */
json_t *sweep_schema(void);

#endif
