/* A job's curves, fields and downloads. */
#include "routes/routes.h"

#include "fields/view.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

void reply_api_failure(http_request *request, api_status status, const api_error *error) {
  problem_code code = PROBLEM_INTERNAL;
  if (status == API_BAD_INPUT) {
    code = PROBLEM_BAD_REQUEST;
  } else if (status == API_DISK_FULL) {
    code = PROBLEM_DISK_FULL;
  }
  reply_problem(request, code, "%s", error->message);
}

void reply_export(http_request *request, const char *path, const export_type *type) {
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    problem_from_errno(&request->why, "open", "the export");
    reply_failure(request, NULL);
  } else {
    char name[2 * ID_SIZE];
    snprintf(name, sizeof name, "owns-%s.%s", request->id, type->extension);
    reply_download(request, type->content_type, name, descriptor);
  }
  unlink(path);
}

void get_result(http_request *request) {
  const double wait = request_wait_seconds(request);
  if (wait > 0) {
    json_decref(item_await(request, wait));
  }
  reply_text(request, 200, "application/json",
             store_result(request->parts->store, request->id, &request->why));
}

/* A job that has succeeded, read back from the store. */
typedef struct {
  char *result; /* JSON text */
  job_context *context;
  job_spec *job;
  char field_path[PATH_SIZE];
  bool has_fields;
} stored_job;

static bool open_job(http_request *request, stored_job *stored) {
  const server_parts *parts = request->parts;
  stored->result = store_result(parts->store, request->id, &request->why);
  json_t *document = stored->result ? queue_job_document(parts, request->id, &request->why) : NULL;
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
  free(stored->result);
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

static void reply_job_export(http_request *request, const stored_job *stored,
                             const json_t *result) {
  char path[PATH_SIZE];
  store_scratch_path(request->parts->store, path);
  export_type type;
  api_error error;
  const api_status status =
      export_job(stored->job, result, stored->has_fields ? stored->field_path : NULL,
                 request->query, path, &type, &error);
  if (status == API_OK) {
    reply_export(request, path, &type);
  } else {
    reply_api_failure(request, status, &error);
  }
}

void get_job_export(http_request *request) {
  stored_job stored = {0};
  json_t *result = open_job(request, &stored) ? json_loads(stored.result, 0, NULL) : NULL;
  if (result) {
    reply_job_export(request, &stored, result);
  } else {
    reply_failure(request, NULL);
  }
  json_decref(result);
  close_job(&stored);
}
