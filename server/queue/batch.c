/* The queue as an executor sees it. Everything here runs on the executor's thread. */
#include "queue/threads.h"

#include "support/clock.h"
#include "support/document.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool logged(bool succeeded, const problem *why) {
  if (!succeeded) {
    queue_log_failure("executor", why);
  }
  return succeeded;
}

bool batch_take(job_queue *queue, size_t limit, batch *taken) {
  problem why;
  data_store *store = queue->parts->store;
  const bool looked =
      store_take_batch(store, store_is_paused(store, NULL) ? 0 : limit, taken, &why);
  for (size_t k = 0; k < taken->count; k++) {
    changes_post(queue->parts->changes, ITEM_JOB, taken->jobs[k].id);
  }
  return logged(looked, &why);
}

bool batch_held(job_queue *queue, batch *held) {
  problem why;
  return logged(store_held_batch(queue->parts->store, held, &why), &why);
}

/* A member that does not pass the check needs no uploads: the node will say what is wrong. */
static bool copy_uploads(const server_parts *parts, const json_t *document, const char *directory,
                         problem *why) {
  job_context *context = store_job_context(parts->store);
  json_t *faults = json_array();
  job_spec *job = NULL;
  bool copied = (context && job_check(context, document, &job, faults) != API_NO_MEMORY) ||
                problem_no_memory(why);
  const json_t *uploads = job ? job_uploads(job) : NULL;
  for (size_t k = 0; copied && k < json_array_size(uploads); k++) {
    char from[PATH_SIZE];
    char to[PATH_SIZE];
    store_flow_path(parts->store, json_string_value(json_array_get(uploads, k)), from);
    path_join(to, directory, strrchr(from, '/') + 1);
    copied = file_size(to) >= 0 || file_copy(from, to, true, why);
  }
  job_destroy(job);
  json_decref(faults);
  job_context_destroy(context);
  return copied;
}

static bool write_document(const json_t *document, const char *path, problem *why) {
  size_t size = 0;
  char *text = document_dump(document, false, &size);
  if (!text) {
    return problem_no_memory(why);
  }
  const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  bool written =
      (file >= 0 && file_write_all(file, text, size)) || problem_from_errno(why, "write", path);
  if (file >= 0 && close(file) != 0) {
    written = problem_from_errno(why, "write", path);
  }
  free(text);
  return written;
}

bool batch_write_job(job_queue *queue, const batch_job *job, const char *path,
                     const char *directory, problem *why) {
  json_t *document = queue_job_document(queue->parts, job->id, why);
  const bool written = document && copy_uploads(queue->parts, document, directory, why) &&
                       write_document(document, path, why);
  json_decref(document);
  return written;
}

bool batch_succeed(job_queue *queue, const batch_job *job, const json_t *result,
                   const json_t *cost) {
  size_t size = 0;
  char *result_text = document_dump(result, false, &size);
  char *cost_text = cost ? document_dump(cost, false, NULL) : NULL;
  const job_ending ending = {.result = result_text ? fmemopen(result_text, size, "r") : NULL,
                             .result_bytes = (int64_t)size,
                             .method = json_string_value(json_object_get(result, "method")),
                             .cost = cost_text,
                             .cpu_seconds =
                                 json_number_value(json_object_get(cost, "cpu_seconds"))};
  const double seconds = json_number_value(json_object_get(cost, "wall_seconds"));
  problem why;
  const bool stored = (ending.result || problem_no_memory(&why)) &&
                      queue_finish(queue, job->key, job->id, &ending, seconds, &(bool){0}, &why);
  if (ending.result) {
    fclose(ending.result);
  }
  free(result_text);
  free(cost_text);
  if (!stored &&
      (why.code == PROBLEM_DISK_LIMIT ||
       (why.code == PROBLEM_DISK_FULL && !queue_wait_for_room(queue, ending.result_bytes)))) {
    return batch_fail(queue, job, "disk-full", why.detail, cost);
  }
  return logged(stored, &why);
}

bool batch_fail(job_queue *queue, const batch_job *job, const char *code, const char *message,
                const json_t *cost) {
  problem text;
  problem_set(&text, PROBLEM_NONE, "%s", message);
  char *cost_text = cost ? document_dump(cost, false, NULL) : NULL;
  const job_ending ending = {.error_code = code,
                             .error_message = text.detail,
                             .cost = cost_text,
                             .cpu_seconds =
                                 json_number_value(json_object_get(cost, "cpu_seconds"))};
  const double seconds = 1e-3 * (double)(clock_now() - job->taken);
  problem why;
  const bool stored = queue_finish(queue, job->key, job->id, &ending, seconds, &(bool){0}, &why);
  free(cost_text);
  return logged(stored, &why);
}

bool batch_return(job_queue *queue, const batch_job *job, bool lost, const char *reason) {
  const server_parts *parts = queue->parts;
  problem why;
  const bool returned = store_give_back(parts->store, job->key, lost ? reason : NULL,
                                        parts->settings->max_attempts, &why);
  changes_post(parts->changes, ITEM_JOB, job->id);
  return logged(returned, &why);
}
