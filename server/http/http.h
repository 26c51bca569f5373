/* The HTTP server: connections, routing, access and replies. It knows nothing of jobs.
 *
 * Each connection has a thread, so a handler may block without delaying anyone else. A request is
 * routed, authorised and checked against the limits before its body is read; its handler then runs
 * once, with the whole body, and ends by calling one reply_ function.
 */
#ifndef OWNS_HTTP_HTTP_H
#define OWNS_HTTP_HTTP_H

#include "queue/queue.h"

typedef struct http_server http_server;
typedef struct http_exchange http_exchange;
typedef struct http_request http_request;

typedef enum {
  BODY_NONE, /* any body is ignored */
  BODY_JSON,
  BODY_FILE /* spooled to disk */
} body_kind;

typedef struct {
  const char *method;
  const char *path;       /* "{id}" stands for an id, and a final "*" for anything */
  member_role role;       /* the least that is allowed; ROLE_NONE needs no token */
  const char *parameters; /* those of the query, separated by spaces; NULL allows any */
  void (*handle)(http_request *request);
  body_kind body;
  bool heavy; /* the handler takes much memory, so only a few run at once */
  void (*admit)(http_request *request); /* optional: may refuse before the body is read */
} http_route;

struct http_request {
  const server_parts *parts;
  const char *method, *path;
  char id[ID_SIZE]; /* the path's "{id}" */
  json_t *query;    /* an object of strings */
  identity who;
  json_t *body;                  /* BODY_JSON; NULL if it has body_faults */
  json_t *body_faults;           /* what was found wrong with it before it was parsed, or NULL */
  char upload[PATH_SIZE];        /* BODY_FILE: removed when the request ends */
  const char *idempotency_key;   /* or NULL */
  char fingerprint[DIGEST_SIZE]; /* with a key: of the path, the query and the body */
  problem why;                   /* for the handler to fill, and reply_failure() to send */
  http_exchange *exchange;       /* private to the server */
};

/* ---- The server ---- */

/* Opens the listening socket that the settings name. `routes` ends with a NULL method. Both
 * arguments are borrowed; the parts need their queue only from http_start() on. */
http_server *http_create(const server_parts *parts, const http_route *routes, problem *why);

bool http_start(http_server *server, problem *why);

/* Waits for every handler to return. Accepts NULL. */
void http_destroy(http_server *server);

/* ---- Requests ---- */

/* NULL when absent. */
const char *request_header(const http_request *request, const char *name);
const char *request_parameter(const http_request *request, const char *name);

/* Leaves *value as it is if the parameter is absent. Fills request->why if it is out of range. */
bool request_integer(http_request *request, const char *name, int64_t least, int64_t most,
                     int64_t *value);

/* The seconds of `Prefer: wait`, or 0. */
double request_wait_seconds(http_request *request);

/* Whether the client has hung up. */
bool request_abandoned(const http_request *request);

/* For a long request: false once its token has been revoked, or one has become necessary. */
bool request_still_allowed(const http_request *request);

/* Call before taking this much memory. If it is a lot, waits until no other request holds a lot. */
void request_expect_memory(http_request *request, int64_t bytes);

/* Lets go of the body, and of that turn, before a long wait. */
void request_release(http_request *request);

/* ---- Replies ---- */

/* Adds a header to the reply that follows. */
void reply_header(http_request *request, const char *name, const char *value);

/* Takes over `body`. NULL sends request->why instead. */
void reply_json(http_request *request, unsigned status, json_t *body);

/* Takes over `text`, which is from malloc. NULL sends request->why instead. */
void reply_text(http_request *request, unsigned status, const char *type, char *text);

/* `bytes` last as long as the program. */
void reply_static(http_request *request, const char *type, const void *bytes, size_t size);

void reply_no_content(http_request *request);

/* Streams the file as a download named `name`, and takes over its descriptor. */
void reply_download(http_request *request, const char *type, const char *name, int descriptor);

/* A body that is read as it is sent. `read` copies at most `room` bytes from `offset`, and returns
 * false if it cannot. `version` is text that changes whenever the body does. */
typedef bool reply_reader(const http_request *request, int64_t offset, char *piece, size_t room);
void reply_pieces(http_request *request, const char *type, int64_t size, const char *version,
                  reply_reader *read);

/* A body of unknown length. `next` may block; it returns text from malloc, or NULL at the end.
 * `release` is always called. The request outlives every call of `next`. */
typedef struct {
  void *state;
  char *(*next)(void *state);
  void (*release)(void *state);
} reply_source;

void reply_stream(http_request *request, const char *type, reply_source source);

/* Sends request->why as a problem document, with the members of `extra`, which it takes over. */
void reply_failure(http_request *request, json_t *extra);

__attribute__((format(printf, 3, 4))) void reply_problem(http_request *request, problem_code code,
                                                         const char *format, ...);

#endif
