/* What the server says about itself, and the dashboard's files. */
#include "routes/routes.h"

#include "dashboard/assets.h"
#include "job/examples.h"
#include "openapi/openapi.h"

/* NULL while the queue is running. */
static json_t *pause_reason(const http_request *request) {
  problem why;
  return store_is_paused(request->parts->store, &why)
             ? json_pack("{s:s, s:s}", "code", "disk-full", "message", why.detail)
             : NULL;
}

/* A pause is no failure: a supervisor's restart would not end it, and members must get in. */
void get_health(http_request *request) {
  json_t *paused = pause_reason(request);
  reply_json(request, 200,
             json_pack("{s:s, s:s, s:b, s:o*}", "status", paused ? "paused" : "ok", "version",
                       owns_version(), "tokens", request->who.tokens, "paused", paused));
}

void get_whoami(http_request *request) {
  reply_json(request, 200,
             json_pack("{s:s, s:s, s:b}", "name", request->who.name, "role",
                       role_name(request->who.role), "tokens", request->who.tokens));
}

static json_t *limit_or_null(int64_t limit) {
  return limit > 0 ? json_integer(limit) : json_null();
}

static json_t *limits(const server_settings *settings) {
  return json_pack(
      "{s:I, s:f, s:I, s:o, s:o, s:I, s:I, s:I, s:o}", "job_memory",
      (json_int_t)settings->max_job_memory, "job_seconds", settings->max_job_seconds, "queue",
      (json_int_t)settings->max_queue, "member_queue", limit_or_null(settings->max_member_queue),
      "disk", limit_or_null(settings->max_disk), "body", (json_int_t)settings->max_body, "upload",
      (json_int_t)settings->max_upload, "connections", (json_int_t)settings->max_connections,
      "retention_seconds",
      settings->retention_seconds > 0 ? json_real(settings->retention_seconds) : json_null());
}

void get_status(http_request *request) {
  const server_settings *settings = request->parts->settings;
  json_t *status = store_totals(request->parts->store, &request->why);
  json_object_update_new(status, json_pack("{s:s, s:I, s:s, s:o, s:o*}", "version", owns_version(),
                                           "workers", (json_int_t)settings->workers, "executor",
                                           settings->executor, "limits", limits(settings), "paused",
                                           pause_reason(request)));
  reply_json(request, 200, status);
}

void get_usage(http_request *request) {
  reply_json(request, 200,
             json_pack("{s:o}", "members", store_usage(request->parts->store, &request->why)));
}

void get_schema(http_request *request) { reply_json(request, 200, job_schema()); }

void get_examples(http_request *request) {
  reply_json(request, 200, json_pack("{s:o}", "examples", job_examples()));
}

void get_openapi(http_request *request) { reply_json(request, 200, openapi_document()); }

void get_asset(http_request *request) {
  const dashboard_asset *asset = dashboard_find(request->path);
  if (!asset) {
    reply_problem(request, PROBLEM_NOT_FOUND, "the dashboard has no file %.200s", request->path);
    return;
  }
  reply_header(request, "Content-Security-Policy",
               "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
               "font-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'self'; "
               "frame-ancestors 'none'");
  reply_header(request, "Referrer-Policy", "same-origin");
  reply_static(request, asset->content_type, asset->bytes, asset->size);
}
