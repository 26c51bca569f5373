/* The routes' handlers, and what they share. docs/api.md describes each. */
#ifndef OWNS_ROUTES_ROUTES_H
#define OWNS_ROUTES_ROUTES_H

#include "export/export.h"
#include "http/http.h"

extern const http_route route_table[];

typedef void route_handler(http_request *request);

/* items.c and lists.c: for jobs, sweeps and flows alike, by the path */
route_handler get_item, cancel_item, delete_item, list_items, list_members;
/* submit.c */
route_handler submit, check_request;
/* results.c */
route_handler get_result, get_field, get_job_export;
/* studies.c */
route_handler get_sweep_result, get_sweep_export;
/* flows.c */
route_handler admit_flow, upload_flow, preview_flow, rename_flow;
/* events.c */
route_handler follow_item, follow_lab;
/* about.c and metrics.c */
route_handler get_health, get_whoami, get_status, get_usage, get_schema, get_examples, get_openapi,
    get_asset, get_metrics;

/* A string member of an object, or NULL. */
static inline const char *text_of(const json_t *object, const char *key) {
  return json_string_value(json_object_get(object, key));
}

/* Which of /v1/jobs, /v1/sweeps and /v1/flows the path is under. */
item_kind request_kind(const http_request *request);

/* The item as lists and events show it, or NULL. */
json_t *item_summary(const server_parts *parts, item_kind kind, const char *id, problem *why);

/* Adds what the store does not hold: a running job's progress and a member's varied fields.
 * `progress` is from queue_progress(), taken before the store was read. */
bool item_complete(const server_parts *parts, json_t *item, const json_t *progress, problem *why);

/* The summary of request->id once it has ended, or the time is up, or no one is waiting. */
json_t *item_await(http_request *request, double seconds);

/* A submission under a new id, for this request's member. Brings the state of the disk up to date.
 */
submission submission_for(const http_request *request);

/* 201 and the item, after any wait that was asked for. `estimate` may be NULL. */
void reply_created(http_request *request, const submission *entry, json_t *estimate);

/* The problem that corresponds to a failure of the document layer. */
void reply_api_failure(http_request *request, api_status status, const api_error *error);

/* A job's whole result, parsed once there is memory for it, or NULL. */
json_t *request_result(http_request *request, const char *id, problem *why);

/* Has `write` make a file, wherever there is room, and streams it as a download. */
typedef api_status export_writer(void *user, const char *path, export_type *type, api_error *error);
void reply_export(http_request *request, export_writer *write, void *user);

#endif
