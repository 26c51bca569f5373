/* Inside the HTTP server. */
#ifndef OWNS_HTTP_EXCHANGE_H
#define OWNS_HTTP_EXCHANGE_H

#include "http/connections.h"
#include "http/http.h"
#include "support/address.h"

#include <microhttpd.h>
#include <semaphore.h>
#include <sodium.h>

struct http_server {
  const server_parts *parts;
  const http_route *routes;
  host_and_port address;
  int socket; /* listening, until the library takes it over; or -1 */
  struct MHD_Daemon *daemon;
  connection_table connections;
  sem_t upload_turns, heavy_turns; /* apart, so that long uploads hold up no plot */
  sem_t large_turn; /* see request_expect_memory(); nothing is waited for while it is held */
  _Atomic int64_t body_bytes; /* charged by all requests */
  char *certificate, *key;    /* PEM text, or NULL */
};

/* One request and its reply. Only the connection's own thread touches it. */
struct http_exchange {
  crypto_generichash_state digest; /* of the fingerprint so far */
  http_request request;
  http_server *server;
  struct MHD_Connection *connection;
  connection_entry *entry;
  const http_route *route;
  double began;
  int64_t received; /* bytes of the body */
  int64_t charged;  /* of those, to the server */
  char *text;       /* a JSON body so far */
  size_t capacity;  /* of text */
  int spool;        /* the upload's descriptor, or -1 */
  bool body_unread; /* refused with the client still sending */
  bool holds_large_turn;
  json_t *headers; /* for the reply */
  unsigned status; /* 0 until there is a reply */
  struct MHD_Response *response;
};

/* libmicrohttpd's callbacks for a request; `server` is the http_server. */
enum MHD_Result exchange_advance(void *server, struct MHD_Connection *connection, const char *path,
                                 const char *method, const char *version, const char *piece,
                                 size_t *piece_size, void **state);
void exchange_end(void *server, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode reason);

unsigned exchange_idle_seconds(const http_server *server);

/* Time that a handler spends working or waiting does not count against the client. */
void exchange_set_working(http_exchange *exchange, bool working);

/* Finds the route, applies every guard and reads the query, or else makes the reply. */
void route_request(http_exchange *exchange);

/* Each of these fills request.why when it returns false. */
bool access_check(http_request *request, member_role needed);
bool body_begin(http_exchange *exchange);
bool body_add(http_exchange *exchange, const char *piece, size_t size);

/* Hands the body to the request, or else makes the reply. */
void body_end(http_exchange *exchange);
void body_release(http_exchange *exchange);

/* Adds WWW-Authenticate if request->why is for want of a token, or of a better one. */
void access_challenge(http_request *request);

/* Adds the CORS headers if the request comes from a named origin. */
void access_allow_origin(http_request *request);

#endif
