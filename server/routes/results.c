/* A job's curves, fields and downloads. */
#include "routes/routes.h"

#include "export/view.h"

#include <stdlib.h>

void reply_api_failure(http_request *request, api_status status, const api_error *error) {
  problem_code code = PROBLEM_INTERNAL;
  if (status == API_BAD_INPUT) {
    code = PROBLEM_BAD_REQUEST;
  } else if (status == API_DISK_FULL) {
    code = PROBLEM_DISK_FULL;
  }
  reply_problem(request, code, "%s", error->message);
}

static int64_t result_size(const http_request *request, const char *id, problem *why) {
  return store_read_result(request->parts->store, id, 0, NULL, 0, why);
}

json_t *request_result(http_request *request, const char *id, problem *why) {
  enum { BYTES_PER_BYTE = 4 }; /* a number's text, against its value and a copy for an export */
  request_expect_memory(request, BYTES_PER_BYTE * result_size(request, id, NULL));
  return store_result(request->parts->store, id, true, why);
}

static bool read_result(const http_request *request, int64_t offset, char *piece, size_t room) {
  return store_read_result(request->parts->store, request->id, offset, piece, room, NULL) >= 0;
}

void get_result(http_request *request) {
  const double wait = request_wait_seconds(request);
  if (wait > 0) {
    json_decref(item_await(request, wait));
  }
  char *text = malloc(RESULT_PIECE + 1);
  const int64_t size = text ? store_read_result(request->parts->store, request->id, 0, text,
                                                RESULT_PIECE, &request->why)
                            : -1;
  if (size >= 0 && size <= RESULT_PIECE) {
    text[size] = '\0';
    reply_text(request, 200, "application/json", text);
    return;
  }
  free(text);
  if (size < 0) {
    reply_failure(request, NULL);
  } else {
    reply_pieces(request, "application/json", size, request->id, read_result);
  }
}

/* A job that has succeeded, read back from the store. */
typedef struct {
  job_context *context;
  job_spec *job;
  char field_path[PATH_SIZE];
  bool has_fields;
  json_t *result; /* these two for an export */
  const json_t *options;
} stored_job;

static bool open_job(http_request *request, stored_job *stored) {
  const server_parts *parts = request->parts;
  const bool succeeded = result_size(request, request->id, &request->why) >= 0;
  json_t *document = succeeded ? queue_job_document(parts, request->id, &request->why) : NULL;
  json_t *faults = json_array();
  stored->context = store_job_context(parts->store);
  if (document && stored->context &&
      job_check(stored->context, document, &stored->job, faults) == API_BAD_INPUT) {
    problem_set(&request->why, PROBLEM_INTERNAL, "the stored job no longer passes its check: %s",
                json_string_value(json_object_get(json_array_get(faults, 0), "detail")));
  }
  json_decref(faults);
  json_decref(document);
  store_field_path(parts->store, request->id, stored->field_path);
  stored->has_fields = file_size(stored->field_path) >= 0;
  return stored->job != NULL;
}

static void close_job(stored_job *stored) {
  json_decref(stored->result);
  job_destroy(stored->job);
  job_context_destroy(stored->context);
}

void get_field(http_request *request) {
  stored_job stored = {0};
  json_t *view = NULL;
  api_error error;
  api_status status = API_OK;
  if (!open_job(request, &stored)) {
    reply_failure(request, NULL);
  } else if (!stored.has_fields) {
    reply_problem(request, PROBLEM_NO_RESULT,
                  "the job stored no fields; /output/fields asks for them");
  } else if ((status = field_view(stored.job, stored.field_path, request->query, &view, &error))) {
    reply_api_failure(request, status, &error);
  } else {
    reply_json(request, 200, view);
  }
  close_job(&stored);
}

static api_status write_export(void *user, const char *path, export_type *type, api_error *error) {
  const stored_job *stored = user;
  return export_job(stored->job, stored->result, stored->has_fields ? stored->field_path : NULL,
                    stored->options, path, type, error);
}

void get_job_export(http_request *request) {
  stored_job stored = {.options = request->query};
  if (open_job(request, &stored)) {
    stored.result = request_result(request, request->id, &request->why);
  }
  if (stored.result) {
    reply_export(request, write_export, &stored);
  } else {
    reply_failure(request, NULL);
  }
  close_job(&stored);
}
