/* Uploading, previewing and naming mean flows. */
#include "routes/routes.h"

#include "flowfile/flowfile.h"
#include "support/document.h"
#include "support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_NAME = 200, LARGEST_PREVIEW = 400 };

static void reply_file_failure(http_request *request, flowfile_status status,
                               const flowfile_error *error) {
  static const problem_code codes[] = {[FLOWFILE_BAD_INPUT] = PROBLEM_BAD_FILE,
                                       [FLOWFILE_TOO_LARGE] = PROBLEM_TOO_LARGE,
                                       [FLOWFILE_NO_SPACE] = PROBLEM_DISK_FULL,
                                       [FLOWFILE_FAILED] = PROBLEM_INTERNAL};
  problem_set(&request->why, codes[status], "%s", error->message);
  reply_failure(request, *error->option ? json_pack("{s:s}", "option", error->option) : NULL);
}

static json_t *reading_options(const http_request *request) {
  json_t *options = json_copy(request->query);
  json_object_del(options, "name");
  return options;
}

/* With a key the disk limit has to wait: a replay stores nothing, and only the body can tell. */
void admit_flow(http_request *request) {
  json_t *options = reading_options(request);
  const char *name = request_parameter(request, "name");
  submission entry = submission_for(request);
  flowfile_error error = {0};
  const flowfile_status status = flowfile_check_options(options, &error);
  if (status != FLOWFILE_OK) {
    reply_file_failure(request, status, &error);
  } else if (name && strlen(name) > LONGEST_NAME) {
    reply_problem(request, PROBLEM_BAD_REQUEST, "a name has at most %d bytes", LONGEST_NAME);
  } else if (!request_header(request, "Idempotency-Key") &&
             !store_admit(request->parts->store, &entry, &request->why)) {
    reply_failure(request, NULL);
  }
  json_decref(options);
}

static bool record_flow(http_request *request, submission *entry, const flowfile *dataset,
                        const char *path) {
  json_t *description = flowfile_describe(dataset);
  char *text = description ? document_dump(description, false, NULL) : NULL;
  const bool recorded =
      text && file_sync_with_name(path, &request->why) &&
      store_add_flow(request->parts->store, entry, request_parameter(request, "name"),
                     file_size(path), text, &request->why);
  free(text);
  json_decref(description);
  return recorded;
}

static void read_upload(http_request *request, submission *entry) {
  char path[PATH_SIZE];
  store_flow_path(request->parts->store, entry->id, path);
  json_t *options = reading_options(request);
  flowfile *dataset = NULL;
  flowfile_error error = {0};
  flowfile_status status = flowfile_read(request->upload, options, &dataset, &error);
  json_decref(options);
  if (status == FLOWFILE_OK) {
    status = flowfile_save(dataset, path, &error);
  }
  const bool recorded = status == FLOWFILE_OK && record_flow(request, entry, dataset, path);
  flowfile_destroy(dataset);
  if (!recorded || entry->replayed) {
    unlink(path);
  }
  if (recorded) {
    reply_created(request, entry, NULL);
  } else if (status != FLOWFILE_OK) {
    reply_file_failure(request, status, &error);
  } else {
    reply_failure(request, NULL);
  }
}

void upload_flow(http_request *request) {
  submission entry = submission_for(request);
  if (!store_admit(request->parts->store, &entry, &request->why)) {
    reply_failure(request, NULL);
  } else if (entry.replayed) {
    reply_created(request, &entry, NULL);
  } else {
    read_upload(request, &entry);
    memory_give_back();
  }
}

void preview_flow(http_request *request) {
  int64_t stations = 0;
  int64_t points = 0;
  json_t *flow = item_summary(request->parts, ITEM_FLOW, request->id, &request->why);
  const bool found = flow != NULL;
  json_decref(flow);
  if (!found || !request_integer(request, "stations", 1, LARGEST_PREVIEW, &stations) ||
      !request_integer(request, "points", 2, LARGEST_PREVIEW, &points)) {
    reply_failure(request, NULL);
    return;
  }
  char path[PATH_SIZE];
  store_flow_path(request->parts->store, request->id, path);
  flowfile *dataset = NULL;
  flowfile_error error = {0};
  const flowfile_status status = flowfile_load(path, &dataset, &error);
  if (status == FLOWFILE_OK) {
    reply_json(request, 200, flowfile_preview(dataset, (size_t)stations, (size_t)points));
  } else {
    reply_file_failure(request, status, &error);
  }
  flowfile_destroy(dataset);
}

void rename_flow(http_request *request) {
  const json_t *name = json_object_get(request->body, "name");
  if (json_object_size(request->body) != 1 || !(json_is_string(name) || json_is_null(name)) ||
      json_string_length(name) > LONGEST_NAME) {
    problem_set(&request->why, PROBLEM_INVALID,
                "send {\"name\": NAME} alone, where NAME is null or text of at most %d bytes",
                LONGEST_NAME);
    reply_failure(request, json_pack("{s:[{s:s, s:s}]}", "errors", "pointer", "/name", "detail",
                                     request->why.detail));
  } else if (store_rename_flow(request->parts->store, request->id, json_string_value(name),
                               &request->who, &request->why)) {
    get_item(request);
  } else {
    reply_failure(request, NULL);
  }
}
