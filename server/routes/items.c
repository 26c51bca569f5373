/* Showing, waiting for, cancelling and deleting one item. */
#include "routes/routes.h"

#include "support/clock.h"
#include "support/document.h"
#include "support/log.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

item_kind request_kind(const http_request *request) {
  const char *folder = request->path + strlen("/v1/");
  item_kind kind = ITEM_FLOW;
  while (kind > ITEM_JOB && !text_is_listed(folder, strcspn(folder, "/"), item_plural(kind))) {
    kind--;
  }
  return kind;
}

static size_t member_of(const json_t *item) {
  return (size_t)json_integer_value(json_object_get(item, "member"));
}

static void relabel(json_t *member, const char *label, json_t *value) {
  if (json_is_string(value) && strcmp(json_string_value(value), JOB_AUTO) != 0) {
    json_object_set(member, label, value);
  }
}

/* The store gives every member its sweep's labels, though the sweep may vary them. */
static bool add_values(const server_parts *parts, json_t *member, problem *why) {
  cached_sweep *sweep = sweep_cache_hold(parts->sweeps, text_of(member, "sweep"), why);
  if (!sweep) {
    return false;
  }
  json_t *values = sweep_cache_copy(sweep, member_of(member), sweep_values);
  sweep_cache_drop(parts->sweeps, sweep);
  relabel(member, "analysis", json_object_get(values, "/analysis"));
  relabel(member, "method", json_object_get(values, "/method"));
  relabel(member, "flow_type", json_object_get(values, "/flow/type"));
  relabel(member, "flow_type", json_object_get(json_object_get(values, "/flow"), "type"));
  return json_object_set_new(member, "values", values) == 0 || problem_no_memory(why);
}

bool item_complete(const server_parts *parts, json_t *item, const json_t *progress, problem *why) {
  if (!item_has_ended(item)) {
    json_object_update(item, json_object_get(progress, text_of(item, "id")));
  }
  return !text_of(item, "sweep") || add_values(parts, item, why);
}

json_t *item_summary(const server_parts *parts, item_kind kind, const char *id, problem *why) {
  json_t *progress = kind == ITEM_JOB ? queue_progress(parts->queue) : NULL;
  json_t *item = store_get(parts->store, kind, id, why);
  if (item && !item_complete(parts, item, progress, why)) {
    json_decref(item);
    item = NULL;
  }
  json_decref(progress);
  return item;
}

json_t *item_await(http_request *request, double seconds) {
  const server_parts *parts = request->parts;
  const double deadline = clock_monotonic() + seconds;
  bool last_look = seconds <= 0;
  uint64_t cursor = last_look ? 0 : changes_cursor(parts->changes);
  for (;;) {
    json_t *item = item_summary(parts, request_kind(request), request->id, &request->why);
    if (!item || item_has_ended(item) || last_look) {
      return item;
    }
    json_decref(item);
    const double look_again = fmin(deadline, clock_monotonic() + 1);
    last_look = changes_await(parts->changes, &cursor, request->id, look_again) == CHANGES_CLOSED ||
                clock_monotonic() >= deadline || request_abandoned(request);
  }
}

/* The object `item` with more members, which are given as text: parsing what was submitted and
 * writing it out again would be most of the cost of a poll. */
static char *joined(const json_t *item, const char *before, const char *text, const char *after) {
  size_t size = 0;
  char *head = text ? document_dump(item, false, &size) : NULL;
  char *whole = head ? malloc(size + strlen(before) + strlen(text) + strlen(after) + 1) : NULL;
  if (whole) {
    *strrchr(head, '}') = '\0';
    stpcpy(stpcpy(stpcpy(stpcpy(whole, head), before), text), after);
  }
  free(head);
  return whole;
}

static char *job_text(http_request *request, const json_t *item) {
  const server_parts *parts = request->parts;
  if (!text_of(item, "sweep")) {
    return store_document(parts->store, ITEM_JOB, request->id, &request->why);
  }
  cached_sweep *sweep = sweep_cache_hold(parts->sweeps, text_of(item, "sweep"), &request->why);
  char *text = sweep ? sweep_cache_member_text(parts->sweeps, sweep, member_of(item)) : NULL;
  sweep_cache_drop(parts->sweeps, sweep);
  return text;
}

/* The summary, with what was submitted. */
static char *full_text(http_request *request, const json_t *item) {
  char *text = NULL;
  if (request_kind(request) == ITEM_JOB) {
    char *job = job_text(request, item);
    text = joined(item, ",\"job\":", job, "}");
    free(job);
  } else if (request_kind(request) == ITEM_SWEEP) {
    cached_sweep *sweep = sweep_cache_hold(request->parts->sweeps, request->id, &request->why);
    text = sweep ? joined(item, ",", sweep->request_text + strlen("{"), "") : NULL;
    sweep_cache_drop(request->parts->sweeps, sweep);
  } else {
    text = document_dump(item, false, NULL);
  }
  return text;
}

static void reply_item(http_request *request, unsigned status, double wait, json_t *estimate) {
  json_t *item = item_await(request, wait);
  if (estimate) {
    json_object_set(item, "estimate", estimate);
  }
  reply_text(request, status, "application/json", item ? full_text(request, item) : NULL);
  json_decref(item);
}

void get_item(http_request *request) {
  reply_item(request, 200, request_wait_seconds(request), NULL);
}

void reply_created(http_request *request, const submission *entry, json_t *estimate) {
  char location[2 * ID_SIZE];
  snprintf(location, sizeof location, "/v1/%s/%s", item_plural(request_kind(request)), entry->id);
  reply_header(request, "Location", location);
  if (entry->replayed) {
    reply_header(request, "Idempotent-Replayed", "true");
  }
  text_copy(request->id, sizeof request->id, entry->id);
  request_release(request);
  reply_item(request, 201, request_wait_seconds(request), estimate);
}

void cancel_item(http_request *request) {
  const item_kind kind = request_kind(request);
  if (!store_cancel(request->parts->store, kind, request->id, &request->who, &request->why)) {
    reply_failure(request, NULL);
    return;
  }
  queue_note_cancelled(request->parts->queue, kind, request->id);
  reply_item(request, 200, fmax(1, request_wait_seconds(request)), NULL);
}

void delete_item(http_request *request) {
  const server_parts *parts = request->parts;
  const item_kind kind = request_kind(request);
  if (!store_delete(parts->store, kind, request->id, &request->who, &request->why)) {
    reply_failure(request, NULL);
    return;
  }
  if (kind != ITEM_FLOW) {
    changes_post(parts->changes, kind, request->id);
  }
  problem why;
  if (!store_collect_garbage(parts->store, &why)) {
    log_message(LOG_LEVEL_ERROR, "store-failed", "cannot clear up: %s", why.detail);
  }
  queue_review_room(parts->queue);
  reply_no_content(request);
}
