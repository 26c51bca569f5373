/* Pages of jobs, sweeps, members and flows. */
#include "routes/routes.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_PAGE = 50, LARGEST_PAGE = 1000 };

static void print_encoded(FILE *out, const char *text) {
  for (const unsigned char *next = (const unsigned char *)text; *next; next++) {
    if (isalnum(*next) || strchr("-._~,:", *next)) {
      fputc(*next, out);
    } else {
      fprintf(out, "%%%02X", *next);
    }
  }
}

/* The same request, from this cursor on. */
static json_t *next_page(const http_request *request, int64_t cursor) {
  char *text = NULL;
  size_t size = 0;
  FILE *out = open_memstream(&text, &size);
  if (!out) {
    return NULL;
  }
  fprintf(out, "%s?cursor=%lld", request->path, (long long)cursor);
  const char *name = NULL;
  json_t *value = NULL;
  json_object_foreach(request->query, name, value) {
    if (strcmp(name, "cursor") != 0) {
      fprintf(out, "&%s=", name);
      print_encoded(out, json_string_value(value));
    }
  }
  json_t *path = fclose(out) == 0 ? json_string(text) : NULL;
  free(text);
  return path;
}

/* A form's empty field is no filter. */
static const char *filter_value(const http_request *request, const char *name) {
  const char *value = request_parameter(request, name);
  return value && *value ? value : NULL;
}

static void reply_page(http_request *request, item_kind kind, const char *sweep) {
  const server_parts *parts = request->parts;
  list_filter filter = {.sweep = sweep,
                        .owner = filter_value(request, "owner"),
                        .name = filter_value(request, "name"),
                        .analysis = filter_value(request, "analysis"),
                        .method = filter_value(request, "method"),
                        .flow_type = filter_value(request, "flow_type"),
                        .flow = filter_value(request, "flow"),
                        .states = filter_value(request, "state"),
                        .since = filter_value(request, "since"),
                        .before = filter_value(request, "before"),
                        .limit = DEFAULT_PAGE};
  if (!request_integer(request, "limit", 1, LARGEST_PAGE, &filter.limit) ||
      !request_integer(request, "cursor", 1, INT64_MAX, &filter.cursor)) {
    reply_failure(request, NULL);
    return;
  }
  json_t *progress = queue_progress(parts->queue);
  int64_t cursor = 0;
  json_t *items = store_list(parts->store, kind, &filter, &cursor, &request->why);
  bool complete = items != NULL;
  for (size_t k = 0; complete && k < json_array_size(items); k++) {
    complete = item_complete(parts, json_array_get(items, k), progress, &request->why);
  }
  reply_json(request, 200,
             complete ? json_pack("{s:O, s:o}", item_plural(kind), items, "next",
                                  cursor ? next_page(request, cursor) : json_null())
                      : NULL);
  json_decref(items);
  json_decref(progress);
}

void list_items(http_request *request) { reply_page(request, request_kind(request), NULL); }

void list_members(http_request *request) { reply_page(request, ITEM_JOB, request->id); }
