/* Server-sent events. A stream belongs to its connection's thread, and takes no locks of its own.
 */
#include "routes/routes.h"

#include "support/clock.h"
#include "support/document.h"

#include <stdlib.h>
#include <string.h>

static const double BATCH_SECONDS = 0.1, KEEP_ALIVE_SECONDS = 15;

typedef struct {
  http_request *request;
  uint64_t cursor;
  bool begun, ended;
  double last_sent;
  json_t *shown; /* the item as last sent, in a stream of one item */
} event_stream;

/* Takes over `data`. */
static void print_event(FILE *out, const char *name, json_t *data) {
  char *text = data ? document_dump(data, false, NULL) : NULL;
  if (text) {
    fprintf(out, "event: %s\ndata: %s\n\n", name, text);
  }
  free(text);
  json_decref(data);
}

/* Returns the item, or else NULL after printing its deletion or ending the stream. */
static json_t *look_up(event_stream *stream, item_kind kind, const char *id, FILE *out) {
  problem why;
  json_t *item = item_summary(stream->request->parts, kind, id, &why);
  if (!item && why.code == PROBLEM_NOT_FOUND) {
    print_event(out, "deleted", json_pack("{s:s}", "id", id));
  } else if (!item) {
    stream->ended = true;
  }
  return item;
}

static change_news print_item_events(event_stream *stream, double deadline, FILE *out) {
  const http_request *request = stream->request;
  const change_news news =
      stream->begun ? changes_await(request->parts->changes, &stream->cursor, request->id, deadline)
                    : CHANGES_SOME;
  json_t *item = look_up(stream, request_kind(request), request->id, out);
  stream->ended = !item || item_has_ended(item);
  if (item && !json_equal(item, stream->shown)) {
    print_event(out, stream->ended ? "done" : "progress", json_incref(item));
  }
  json_decref(stream->shown);
  stream->shown = item;
  return news;
}

static change_news print_lab_events(event_stream *stream, double deadline, FILE *out) {
  json_t *kinds = json_object();
  const change_news news = stream->begun ? changes_collect(stream->request->parts->changes,
                                                           &stream->cursor, kinds, deadline)
                                         : CHANGES_MISSED;
  if (news == CHANGES_MISSED) {
    print_event(out, "reset", json_object());
  }
  const char *id = NULL;
  json_t *number = NULL;
  json_object_foreach(kinds, id, number) {
    const item_kind kind = (item_kind)json_integer_value(number);
    print_event(out, item_noun(kind), look_up(stream, kind, id, out));
  }
  json_decref(kinds);
  return news;
}

/* Waits for something to say. Each second it makes sure that the client is there, and still
 * allowed to listen. */
static char *next_events(void *state) {
  event_stream *stream = state;
  char *text = NULL;
  size_t size = 0;
  FILE *out = stream->ended ? NULL : open_memstream(&text, &size);
  if (!out) {
    return NULL;
  }
  if (stream->begun) {
    clock_sleep(BATCH_SECONDS);
  }
  while (!stream->ended && ftell(out) == 0) {
    if (request_abandoned(stream->request) || !request_still_allowed(stream->request)) {
      stream->ended = true;
      break;
    }
    const double deadline = clock_monotonic() + 1;
    const change_news news = *stream->request->id ? print_item_events(stream, deadline, out)
                                                  : print_lab_events(stream, deadline, out);
    stream->begun = true;
    stream->ended |= news == CHANGES_CLOSED;
    if (clock_monotonic() > stream->last_sent + KEEP_ALIVE_SECONDS) {
      fputs(": still here\n\n", out);
    }
  }
  fclose(out);
  stream->last_sent = clock_monotonic();
  return text;
}

static void release_stream(void *state) {
  json_decref(((event_stream *)state)->shown);
  free(state);
}

void follow_lab(http_request *request) {
  event_stream *stream = calloc(1, sizeof *stream);
  if (!stream) {
    reply_failure(request, NULL);
    return;
  }
  stream->request = request;
  stream->cursor = changes_cursor(request->parts->changes);
  stream->last_sent = clock_monotonic();
  reply_stream(request, "text/event-stream", (reply_source){stream, next_events, release_stream});
}

void follow_item(http_request *request) {
  json_t *item = item_await(request, 0);
  if (item) {
    follow_lab(request); /* the request's id narrows it */
  } else {
    reply_failure(request, NULL);
  }
  json_decref(item);
}
