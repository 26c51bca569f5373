/* The life of a request. libmicrohttpd calls once with the headers, once for each piece of the
 * body, and once at the end, and takes a reply only on the first or the last of those calls. */
#include "http/exchange.h"

#include "support/clock.h"
#include "support/log.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

enum { LINGER_SECONDS = 5 };

static http_exchange *create(http_server *server, struct MHD_Connection *connection,
                             const char *method, const char *path) {
  connection_entry *entry =
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
  http_exchange *exchange = entry ? aligned_alloc(_Alignof(http_exchange), sizeof *exchange) : NULL;
  if (exchange) {
    *exchange = (http_exchange){.request = {.parts = server->parts,
                                            .method = method,
                                            .path = path,
                                            .query = json_object(),
                                            .exchange = exchange},
                                .server = server,
                                .connection = connection,
                                .entry = entry,
                                .began = clock_monotonic(),
                                .spool = -1,
                                .headers = json_object()};
  }
  return exchange;
}

static void run_handler(http_exchange *exchange) {
  const http_route *route = exchange->route;
  sem_t *turns =
      route->body == BODY_FILE ? &exchange->server->upload_turns : &exchange->server->heavy_turns;
  while (route->heavy && sem_wait(turns) != 0) {
  }
  route->handle(&exchange->request);
  if (route->heavy) {
    sem_post(turns);
  }
}

static void log_request(const http_exchange *exchange) {
  const http_request *request = &exchange->request;
  const bool reads = strcmp(request->method, "GET") == 0 || strcmp(request->method, "HEAD") == 0;
  log_level level = reads && exchange->status < 400 ? LOG_LEVEL_DEBUG : LOG_LEVEL_INFO;
  if (exchange->status >= 500) {
    level = LOG_LEVEL_ERROR;
  }
  if (!log_is_kept(level)) {
    return;
  }
  char method[16];
  char path[256];
  text_copy(method, sizeof method, request->method);
  text_copy(path, sizeof path, request->path);
  text_mend(method);
  text_mend(path);
  log_event(level, "request", "{s:s, s:s, s:i, s:s*, s:f, s:s*}", "method", method, "path", path,
            "status", (int)exchange->status, "member",
            *request->who.name ? request->who.name : NULL, "seconds",
            clock_monotonic() - exchange->began, "message",
            exchange->status >= 500 ? request->why.detail : NULL);
}

static enum MHD_Result send_reply(http_exchange *exchange) {
  if (!exchange->response) {
    return MHD_NO;
  }
  exchange->request.parts->metrics->requests[exchange->status]++;
  log_request(exchange);
  return MHD_queue_response(exchange->connection, exchange->status, exchange->response);
}

static bool body_follows(const http_request *request) {
  const char *length = request_header(request, "Content-Length");
  return request_header(request, "Transfer-Encoding") || (length && strcmp(length, "0") != 0);
}

/* A reply on the first call closes the connection, so it is kept for sparing the client a body. */
static enum MHD_Result receive_headers(http_exchange *exchange) {
  exchange_set_working(exchange, true);
  route_request(exchange);
  if (!exchange->status && !body_begin(exchange)) {
    reply_failure(&exchange->request, NULL);
  }
  exchange_set_working(exchange, false);
  exchange->body_unread = exchange->status && body_follows(&exchange->request);
  return exchange->body_unread ? send_reply(exchange) : MHD_YES;
}

static enum MHD_Result receive_piece(http_exchange *exchange, const char *piece, size_t size) {
  const double now = clock_monotonic();
  if (exchange->status) {
    /* The refusal cannot be sent until the body ends, and an endless one is cut off. */
    return now < exchange->entry->waiting_since + LINGER_SECONDS ? MHD_YES : MHD_NO;
  }
  exchange->entry->waiting_since = now;
  if (!body_add(exchange, piece, size)) {
    reply_failure(&exchange->request, NULL);
    body_release(exchange);
  }
  return MHD_YES;
}

static enum MHD_Result receive_end(http_exchange *exchange) {
  exchange->entry->replying = true;
  exchange_set_working(exchange, true);
  if (!exchange->status) {
    body_end(exchange);
  }
  if (!exchange->status) {
    run_handler(exchange);
  }
  body_release(exchange);
  exchange_set_working(exchange, false);
  return send_reply(exchange);
}

enum MHD_Result exchange_advance(void *server, struct MHD_Connection *connection, const char *path,
                                 const char *method, const char *version, const char *piece,
                                 size_t *piece_size, void **state) {
  (void)version;
  if (!*state) {
    *state = create(server, connection, method, path);
    return *state ? receive_headers(*state) : MHD_NO;
  }
  const size_t size = *piece_size;
  *piece_size = 0;
  return size > 0 ? receive_piece(*state, piece, size) : receive_end(*state);
}

/* Closing a socket with data unread resets it, and a client that is still sending would lose the
 * refusal that it has not read yet. */
static void linger(int socket) {
  const double deadline = clock_monotonic() + LINGER_SECONDS;
  struct pollfd watch = {.fd = socket, .events = POLLIN};
  char discarded[1 << 16];
  while (clock_monotonic() < deadline && poll(&watch, 1, 1000) > 0 &&
         recv(socket, discarded, sizeof discarded, MSG_DONTWAIT) > 0) {
  }
}

void exchange_end(void *server, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode reason) {
  (void)server;
  (void)connection;
  http_exchange *exchange = *state;
  if (!exchange) {
    return;
  }
  if (exchange->body_unread && reason == MHD_REQUEST_TERMINATED_COMPLETED_OK) {
    linger(exchange->entry->socket);
  }
  exchange->entry->replying = false;
  exchange->entry->waiting_since = clock_monotonic();
  body_release(exchange);
  if (exchange->response) {
    MHD_destroy_response(exchange->response);
  }
  json_decref(exchange->request.query);
  json_decref(exchange->headers);
  free(exchange);
  *state = NULL;
}
