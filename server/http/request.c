/* A request's headers, both ways, its query and its clock. The rest of the server builds on it. */
#define _GNU_SOURCE /* POLLRDHUP */
#include "http/exchange.h"

#include "support/clock.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_WAIT = 600 };

const char *request_header(const http_request *request, const char *name) {
  return MHD_lookup_connection_value(request->exchange->connection, MHD_HEADER_KIND, name);
}

void reply_header(http_request *request, const char *name, const char *value) {
  json_object_set_new(request->exchange->headers, name, json_string(value));
}

const char *request_parameter(const http_request *request, const char *name) {
  return json_string_value(json_object_get(request->query, name));
}

bool request_integer(http_request *request, const char *name, int64_t least, int64_t most,
                     int64_t *value) {
  const char *text = request_parameter(request, name);
  return !text || text_to_integer(text, least, most, value) ||
         problem_set(&request->why, PROBLEM_BAD_REQUEST,
                     "%s must be a whole number from %lld to %lld", name, (long long)least,
                     (long long)most);
}

/* Preferences may share a header or span several, and the first of a name counts (RFC 7240). */
static enum MHD_Result find_wait(void *seconds, enum MHD_ValueKind kind, const char *name,
                                 const char *value) {
  (void)kind;
  if (strcasecmp(name, "Prefer") != 0) {
    return MHD_YES;
  }
  for (const char *item = value; item; item = strchr(item, ',')) {
    item += strspn(item, ", \t");
    if (strncasecmp(item, "wait", 4) == 0 && item[4 + strspn(item + 4, " \t")] == '=') {
      *(double *)seconds = strtod(item + 4 + strspn(item + 4, " \t=\""), NULL);
      return MHD_NO;
    }
  }
  return MHD_YES;
}

double request_wait_seconds(http_request *request) {
  double seconds = 0;
  MHD_get_connection_values(request->exchange->connection, MHD_HEADER_KIND, find_wait, &seconds);
  if (!(seconds > 0)) {
    return 0;
  }
  seconds = seconds < LONGEST_WAIT ? seconds : LONGEST_WAIT;
  char applied[32];
  snprintf(applied, sizeof applied, "wait=%g", seconds);
  reply_header(request, "Preference-Applied", applied);
  return seconds;
}

bool request_abandoned(const http_request *request) {
  struct pollfd watch = {.fd = request->exchange->entry->socket, .events = POLLRDHUP};
  return poll(&watch, 1, 0) > 0;
}

unsigned exchange_idle_seconds(const http_server *server) {
  return (unsigned)ceil(server->parts->settings->idle_seconds);
}

void exchange_set_working(http_exchange *exchange, bool working) {
  exchange->entry->waiting_since = working ? INFINITY : clock_monotonic();
  MHD_set_connection_option(exchange->connection, MHD_CONNECTION_OPTION_TIMEOUT,
                            working ? 0 : exchange_idle_seconds(exchange->server));
}
