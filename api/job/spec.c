/* What a checked job holds, and its release. */
#include "job/spec.h"

#include <stdlib.h>

void *job_allocate(job_spec *job, size_t count, size_t size) {
  void *array = job->array_count < JOB_MAX_ARRAYS ? calloc(count > 0 ? count : 1, size) : NULL;
  if (array == NULL) {
    job->no_memory = true;
    return NULL;
  }
  return job->arrays[job->array_count++] = array;
}

void job_destroy(job_spec *job) {
  if (job != NULL) {
    job_close_files(job);
    for (size_t k = 0; k < job->array_count; k++) {
      free(job->arrays[k]);
    }
    json_decref(job->document);
    json_decref(job->uploads);
    json_decref(job->notes);
    free(job);
  }
}

json_t *job_document(const job_spec *job) { return job->document; }

json_t *job_uploads(const job_spec *job) { return job->uploads; }

owns_estimate job_estimate(const job_spec *job) {
  return owns_problem_estimate(&job->values.problem);
}
