/* Checking and accepting jobs and sweeps. */
#include "routes/routes.h"

#include "support/document.h"
#include "support/number.h"

#include <math.h>
#include <stdlib.h>

/* A request's body, checked as a job or as a sweep. */
typedef struct {
  job_context *context;
  api_status status;
  json_t *faults;
  job_spec *job;
  sweep_spec *sweep;
  json_t *estimate; /* once it has no other faults */
} checked_body;

/* Only what is sure to be stopped is refused: an estimate is too rough to decide near a limit. */
static void check_fit(const server_settings *settings, checked_body *body) {
  const owns_estimate needs =
      body->job ? job_estimate(body->job) : sweep_estimate(body->context, body->sweep);
  body->estimate = json_pack("{s:f, s:I}", "seconds", number_round(needs.seconds, 2), "bytes",
                             (json_int_t)number_round(fmin(needs.bytes, 1e18), 2));
  const char *subject = body->job ? "the job" : "each member that was sampled";
  const char *advice = "give fewer y.points or x.steps, or use a cheaper method";
  if (needs.least_bytes > (double)settings->max_job_memory) {
    api_fault(body->faults, "",
              "%s needs at least %.0f MB of memory, and this server allows a job %.0f MB: %s",
              subject, needs.least_bytes / 1e6, (double)settings->max_job_memory / 1e6, advice);
  }
  if (needs.least_seconds > settings->max_job_seconds) {
    api_fault(body->faults, "",
              "%s needs at least %.3g s, and this server's time limit is %g s: %s", subject,
              needs.least_seconds, settings->max_job_seconds, advice);
  }
  body->status = json_array_size(body->faults) > 0 ? API_BAD_INPUT : API_OK;
}

static checked_body check_body(const http_request *request, item_kind kind) {
  checked_body body = {.context = store_job_context(request->parts->store),
                       .status = API_NO_MEMORY,
                       .faults = json_array()};
  if (json_array_extend(body.faults, request->body_faults) == 0) {
    body.status = API_BAD_INPUT;
  } else if (kind == ITEM_JOB && json_object_get(request->body, "vary")) {
    api_fault(body.faults, "/vary", "makes this a sweep: post it to /v1/sweeps");
    body.status = API_BAD_INPUT;
  } else if (body.context && body.faults) {
    body.status = kind == ITEM_JOB
                      ? job_check(body.context, request->body, &body.job, body.faults)
                      : sweep_check(body.context, request->body, &body.sweep, body.faults);
  }
  if (body.status == API_OK) {
    check_fit(request->parts->settings, &body);
  }
  return body;
}

static void release_body(checked_body *body) {
  sweep_destroy(body->sweep);
  job_destroy(body->job);
  json_decref(body->faults);
  json_decref(body->estimate);
  job_context_destroy(body->context);
}

void check_request(http_request *request) {
  const bool is_sweep = json_object_get(request->body, "vary") != NULL;
  checked_body body = check_body(request, is_sweep ? ITEM_SWEEP : ITEM_JOB);
  json_t *verdict = NULL;
  if (body.status == API_OK || body.status == API_BAD_INPUT) {
    verdict = json_pack("{s:b, s:O, s:O*}", "valid", body.status == API_OK, "errors", body.faults,
                        "estimate", body.estimate);
  }
  if (body.status == API_OK && is_sweep) {
    json_object_update(verdict, sweep_document(body.sweep));
    json_object_set_new(verdict, "members", json_integer((json_int_t)sweep_size(body.sweep)));
  } else if (body.status == API_OK) {
    json_object_set(verdict, "job", job_document(body.job));
  }
  reply_json(request, 200, verdict);
  release_body(&body);
}

static void reply_faults(http_request *request, const checked_body *body) {
  json_t *faults = body->faults;
  const json_t *first = json_array_get(faults, 0);
  const char *pointer = text_of(first, "pointer");
  char more[48] = "";
  if (json_array_size(faults) > 1) {
    snprintf(more, sizeof more, " (and %zu more)", json_array_size(faults) - 1);
  }
  problem_set(&request->why, PROBLEM_INVALID, "%s%s%s%s",
              pointer && *pointer ? pointer
              : body->estimate    ? ""
                                  : "the body",
              body->estimate ? "" : ": ", first ? text_of(first, "detail") : "not valid", more);
  reply_failure(request, json_pack("{s:O, s:O*}", "errors", faults, "estimate", body->estimate));
}

static const char *label(const json_t *object, const char *key) {
  const char *text = text_of(object, key);
  return text ? text : "";
}

static bool store_body(http_request *request, submission *entry, const checked_body *body) {
  const json_t *document = body->job ? job_document(body->job) : sweep_document(body->sweep);
  json_t *first_member = body->job ? NULL : sweep_member(body->sweep, 0);
  const json_t *job = body->job ? document : first_member;
  const job_labels labels = {.name = text_of(document, "name"),
                             .analysis = label(job, "analysis"),
                             .method = body->job ? label(job, "method")
                                                 : sweep_leading_method(body->sweep),
                             .member_method = body->job ? NULL : sweep_common_method(body->sweep),
                             .flow_type = label(json_object_get(job, "flow"), "type")};
  data_store *store = request->parts->store;
  char *text = document_dump(document, false, NULL);
  bool stored = false;
  if (text && body->job) {
    stored = store_add_job(store, entry, &labels, text, job_uploads(body->job), &request->why);
  } else if (text) {
    stored = store_add_sweep(store, entry, &labels, (int64_t)sweep_size(body->sweep), text,
                             sweep_uploads(body->sweep), &request->why);
  }
  free(text);
  json_decref(first_member);
  return stored;
}

submission submission_for(const http_request *request) {
  queue_review_room(request->parts->queue);
  submission entry = {.owner = request->who.name,
                      .idempotency_key = request->idempotency_key,
                      .fingerprint = request->fingerprint,
                      .max_queue = request->parts->settings->max_queue,
                      .max_member_queue = request->parts->settings->max_member_queue,
                      .max_disk = request->parts->settings->max_disk};
  id_create(entry.id);
  return entry;
}

void submit(http_request *request) {
  const item_kind kind = request_kind(request);
  checked_body body = check_body(request, kind);
  submission entry = submission_for(request);
  const bool stored = body.status == API_OK && store_body(request, &entry, &body);
  if (body.status == API_BAD_INPUT) {
    reply_faults(request, &body);
  } else if (!stored) {
    reply_failure(request, NULL);
  }
  json_t *estimate = json_incref(body.estimate);
  release_body(&body);
  if (stored) {
    queue_note_submitted(request->parts->queue, kind, entry.id);
    reply_created(request, &entry, estimate);
  }
  json_decref(estimate);
}
