/* The description is built from the table below, from components.json, and from the same tables
 * that check jobs and options, so that those cannot drift from it. */
#include "openapi/openapi.h"

#include "export/export.h"
#include "export/view.h"
#include "flowfile/flowfile.h"

#include <string.h>

extern const char openapi_components[];

typedef struct {
  const char *method, *path, *id, *summary;
  const char *status;
  const char *reply;      /* a schema's name, or a media type, or NULL for no body */
  const char *parameters; /* names in components.json, each followed by a space */
  const char *request;    /* as `reply` */
  const api_option *options;
  bool open; /* needs no token */
} operation;

#define JOB "/v1/jobs/{id}"
#define SWEEP "/v1/sweeps/{id}"
#define FLOW "/v1/flows/{id}"
#define PAGE "limit cursor "
#define FILTERS PAGE "owner name since before "
#define JOB_FILTERS FILTERS "state analysis method flow_type flow "
#define EVENTS "text/event-stream"
#define ANY_FILE "*/*"

static const operation operations[] = {
    {"post", "/v1/jobs", "submitJob", "Submit a job", "201", "Job", "Prefer Idempotency-Key ",
     .request = "JobRequest"},
    {"get", "/v1/jobs", "listJobs", "List single jobs, newest first", "200", "JobPage",
     .parameters = JOB_FILTERS},
    {"get", JOB, "getJob", "A job's state", "200", "Job", .parameters = "Prefer "},
    {"delete", JOB, "deleteJob", "Delete a job that is not running", .status = "204"},
    {"post", JOB "/cancel", "cancelJob", "Cancel a job", "200", "Job", .parameters = "Prefer "},
    {"get", JOB "/events", "followJob", "Events: progress, then done", "200", .reply = EVENTS},
    {"get", JOB "/result", "getResult", "A job's curves", "200", "Result", .parameters = "Prefer "},
    {"get", JOB "/field", "getField", "One variable of a whole field", "200", "Field",
     .options = field_view_options},
    {"get", JOB "/export", "exportJob", "Download a job's fields or curves", "200", ANY_FILE,
     .options = export_job_options},

    {"post", "/v1/sweeps", "submitSweep", "Submit a sweep", "201", "Sweep",
     "Prefer Idempotency-Key ", .request = "SweepRequest"},
    {"get", "/v1/sweeps", "listSweeps", "List sweeps, newest first", "200", "SweepPage",
     .parameters = JOB_FILTERS},
    {"get", SWEEP, "getSweep", "A sweep's state", "200", "Sweep", .parameters = "Prefer "},
    {"delete", SWEEP, "deleteSweep", "Delete a sweep and its members", .status = "204"},
    {"post", SWEEP "/cancel", "cancelSweep", "Cancel a sweep", "200", "Sweep",
     .parameters = "Prefer "},
    {"get", SWEEP "/events", "followSweep", "Events: progress, then done", "200", .reply = EVENTS},
    {"get", SWEEP "/jobs", "listMembers", "List a sweep's members, in order", "200", "JobPage",
     .parameters = PAGE "state "},
    {"get", SWEEP "/result", "getSweepResult", "The combined result so far", "200", "SweepResult",
     "Prefer ", .options = study_options},
    {"get", SWEEP "/export", "exportSweep", "Download the combined result", "200", ANY_FILE,
     .options = export_sweep_options},

    {"post", "/v1/flows", "uploadFlow", "Upload a mean flow, an inlet or a forcing", "201", "Flow",
     "Idempotency-Key name ", .request = ANY_FILE},
    {"get", "/v1/flows", "listFlows", "List uploads, newest first", "200", "FlowPage",
     .parameters = FILTERS},
    {"get", FLOW, "getFlow", "What was understood of an upload", "200", .reply = "Flow"},
    {"patch", FLOW, "renameFlow", "Name an upload", "200", "Flow", .request = "FlowName"},
    {"delete", FLOW, "deleteFlow", "Delete an upload that no job uses", .status = "204"},
    {"get", FLOW "/preview", "previewFlow", "An upload's data, thinned", "200", "Preview",
     .parameters = "stations points "},

    {"post", "/v1/check", "check", "Check a job or a sweep without running it", "200", "Verdict",
     .request = "AnyRequest"},
    {"get", "/v1/events", "followLab", "Events: reset, job, sweep, deleted", "200",
     .reply = EVENTS},
    {"get", "/v1/whoami", "getIdentity", "The token's member and role", "200", .reply = "Identity"},
    {"get", "/v1/status", "getStatus", "The queue and the limits", "200", .reply = "Status"},
    {"get", "/v1/usage", "getUsage", "Use by each member", "200", .reply = "Usage"},
    {"get", "/metrics", "getMetrics", "Prometheus metrics", "200", .reply = "text/plain"},

    {"get", "/v1/health", "getHealth", "Whether the daemon answers", "200", "Health", .open = true},
    {"get", "/v1/schema", "getSchema", "A job's JSON Schema", "200", "Document", .open = true},
    {"get", "/v1/examples", "getExamples", "Example requests", "200", "Examples", .open = true},
    {"get", "/v1/openapi.json", "getOpenApi", "This description", "200", "Document", .open = true},
    {"get", "/", "getDashboard", "The dashboard", "200", "text/html", .open = true}};

static json_t *reference(const char *section, const char *name, size_t length) {
  return json_pack("{s:s+++#}", "$ref", "#/components/", section, "/", name, (int)length);
}

static bool is_schema(const char *body) { return body && !strchr(body, '/'); }

static json_t *content(const char *body) {
  if (is_schema(body)) {
    return json_pack("{s:{s:o}}", "application/json", "schema",
                     reference("schemas", body, strlen(body)));
  }
  return body ? json_pack("{s:{}}", body) : NULL;
}

static void add_parameters(json_t *list, const char *names) {
  for (; names && *names; names = strchr(names, ' ') + 1) {
    json_array_append_new(list, reference("parameters", names, strcspn(names, " ")));
  }
}

static void add_option(json_t *list, const char *name, const char *type, const char *description) {
  json_array_append_new(list, json_pack("{s:s, s:s, s:s, s:{s:s}}", "name", name, "in", "query",
                                        "description", description, "schema", "type", type));
}

static bool is_conditional(const operation *row) {
  return strcmp(row->method, "get") == 0 && is_schema(row->reply);
}

static json_t *parameters(const operation *row) {
  json_t *list = json_array();
  add_parameters(list, strstr(row->path, "{id}") ? "id " : NULL);
  add_parameters(list, row->parameters);
  add_parameters(list, is_conditional(row) ? "If-None-Match " : NULL);
  for (const api_option *option = row->options; option && option->name; option++) {
    add_option(list, option->name, option->type, option->description);
  }
  const bool uploads = row->request && !is_schema(row->request);
  for (const flowfile_option *option = flowfile_options; uploads && option->name; option++) {
    add_option(list, option->name, option->type, option->description);
  }
  return list;
}

static json_t *responses(const operation *row) {
  json_t *success = json_pack("{s:s, s:o*}", "description", "Done", "content", content(row->reply));
  if (strcmp(row->status, "201") == 0) {
    json_object_set_new(success, "headers",
                        json_pack("{s:{s:{s:s}}}", "Location", "schema", "type", "string"));
  }
  return json_pack("{s:o, s:o*, s:{s:s, s:{s:{s:o}}}}", row->status, success, "304",
                   is_conditional(row) ? json_pack("{s:s}", "description", "Not changed") : NULL,
                   "default", "description", "A problem", "content", "application/problem+json",
                   "schema", reference("schemas", "Problem", strlen("Problem")));
}

static json_t *paths(void) {
  json_t *all = json_object();
  for (size_t k = 0; k < sizeof operations / sizeof *operations; k++) {
    const operation *row = &operations[k];
    json_t *body = row->request
                       ? json_pack("{s:b, s:o}", "required", 1, "content", content(row->request))
                       : NULL;
    if (!json_object_get(all, row->path)) {
      json_object_set_new(all, row->path, json_object());
    }
    json_object_set_new(json_object_get(all, row->path), row->method,
                        json_pack("{s:s, s:s, s:o, s:o*, s:o, s:o*}", "operationId", row->id,
                                  "summary", row->summary, "parameters", parameters(row),
                                  "requestBody", body, "responses", responses(row), "security",
                                  row->open ? json_array() : NULL));
  }
  return all;
}

/* In components.json, a schema that does not say which properties it requires requires all that are
 * not marked "x-optional". */
static void require_properties(json_t *schema) {
  json_t *properties = json_object_get(schema, "properties");
  if (!properties || json_object_get(schema, "required")) {
    return;
  }
  json_t *required = json_array();
  for (void *at = json_object_iter(properties); at; at = json_object_iter_next(properties, at)) {
    if (json_object_del(json_object_iter_value(at), "x-optional") != 0) {
      json_array_append_new(required, json_string(json_object_iter_key(at)));
    }
  }
  json_object_set_new(schema, "required", required);
}

static json_t *components(void) {
  json_t *all = json_loads(openapi_components, 0, NULL);
  json_t *schemas = json_object_get(all, "schemas");
  for (void *at = json_object_iter(schemas); at; at = json_object_iter_next(schemas, at)) {
    require_properties(json_object_iter_value(at));
  }
  json_object_set_new(schemas, "JobRequest", job_schema());
  json_object_set_new(schemas, "SweepRequest", sweep_schema());
  return all;
}

json_t *openapi_document(void) {
  return json_pack("{s:s, s:{s:s, s:s, s:s}, s:[{s:[]}, {}], s:o, s:o}", "openapi", "3.1.0", "info",
                   "title", "owns", "version", owns_version(), "description",
                   "One-way Navier-Stokes marches through jets and boundary layers.", "security",
                   "token", "paths", paths(), "components", components());
}
