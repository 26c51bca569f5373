/* Making replies. The exchange sends them when libmicrohttpd allows. */
#include "http/exchange.h"

#include "support/clock.h"
#include "support/document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
  unsigned status;
  const char *code, *title;
} problem_kinds[] = {
    [PROBLEM_BAD_JSON] = {400, "bad-json", "The body is not JSON"},
    [PROBLEM_BAD_REQUEST] = {400, "bad-request", "A parameter or header is wrong"},
    [PROBLEM_UNAUTHORIZED] = {401, "unauthorized", "A valid token is needed"},
    [PROBLEM_FORBIDDEN] = {403, "forbidden", "This is not allowed"},
    [PROBLEM_NOT_FOUND] = {404, "not-found", "Not found"},
    [PROBLEM_METHOD_NOT_ALLOWED] = {405, "method-not-allowed", "Method not allowed"},
    [PROBLEM_NOT_READY] = {409, "not-ready", "The result is not ready"},
    [PROBLEM_NO_RESULT] = {409, "no-result", "There is no result"},
    [PROBLEM_CONFLICT] = {409, "conflict", "Its state does not allow this"},
    [PROBLEM_TOO_LARGE] = {413, "too-large", "The body is too large"},
    [PROBLEM_INVALID] = {422, "invalid", "The request has faults"},
    [PROBLEM_BAD_FILE] = {422, "bad-file", "The file was not understood"},
    [PROBLEM_KEY_REUSED] = {422, "key-reused", "The Idempotency-Key has been used"},
    [PROBLEM_QUEUE_FULL] = {429, "queue-full", "The queue is full"},
    [PROBLEM_INTERNAL] = {500, "internal", "The server failed"},
    [PROBLEM_BUSY] = {503, "busy", "The server is busy"},
    [PROBLEM_DISK_FULL] = {507, "disk-full", "There is no room to store this"},
    [PROBLEM_DISK_LIMIT] = {507, "disk-full", "There is no room to store this"}};

/* A NULL response, for want of memory, closes the connection. */
static void set_response(http_request *request, unsigned status, const char *type,
                         struct MHD_Response *response) {
  http_exchange *exchange = request->exchange;
  exchange->status = status;
  exchange->response = response;
  if (!response) {
    return;
  }
  if (type) {
    reply_header(request, "Content-Type", type);
  }
  MHD_add_response_header(response, "Cache-Control", "no-cache");
  MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
  const char *name = NULL;
  json_t *value = NULL;
  json_object_foreach(exchange->headers, name, value) {
    MHD_add_response_header(response, name, json_string_value(value));
  }
}

/* Tags the body, and turns the status into 304 if the client has it already. The library then
 * sends the headers alone. */
static unsigned conditional_status(http_request *request, const void *body, size_t size) {
  if (strcmp(request->exchange->route->method, "GET") != 0) {
    return MHD_HTTP_OK;
  }
  unsigned char digest[16];
  char digits[2 * sizeof digest + 1];
  char tag[sizeof digits + 2];
  crypto_generichash(digest, sizeof digest, body, size, NULL, 0);
  snprintf(tag, sizeof tag, "\"%s\"", sodium_bin2hex(digits, sizeof digits, digest, sizeof digest));
  reply_header(request, "ETag", tag);
  const char *held = request_header(request, "If-None-Match");
  return held && (strstr(held, tag) || strcmp(held, "*") == 0) ? MHD_HTTP_NOT_MODIFIED
                                                               : MHD_HTTP_OK;
}

static void send_text(http_request *request, unsigned status, const char *type, char *text) {
  struct MHD_Response *response =
      text ? MHD_create_response_from_buffer(strlen(text), text, MHD_RESPMEM_MUST_FREE) : NULL;
  if (!response) {
    free(text);
  }
  set_response(request, status, type, response);
}

void reply_text(http_request *request, unsigned status, const char *type, char *text) {
  if (!text) {
    reply_failure(request, NULL);
    return;
  }
  if (status == MHD_HTTP_OK) {
    status = conditional_status(request, text, strlen(text));
  }
  send_text(request, status, type, text);
}

void reply_json(http_request *request, unsigned status, json_t *body) {
  reply_text(request, status, "application/json", body ? document_dump(body, false, NULL) : NULL);
  json_decref(body);
}

void reply_static(http_request *request, const char *type, const void *bytes, size_t size) {
  set_response(request, conditional_status(request, bytes, size), type,
               MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_PERSISTENT));
}

void reply_no_content(http_request *request) {
  set_response(request, MHD_HTTP_NO_CONTENT, NULL,
               MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT));
}

void reply_failure(http_request *request, json_t *extra) {
  if (request->why.code == PROBLEM_NONE) {
    problem_no_memory(&request->why);
  }
  const problem_code code = request->why.code;
  if (code == PROBLEM_QUEUE_FULL || code == PROBLEM_BUSY || code == PROBLEM_NOT_READY) {
    reply_header(request, "Retry-After", code == PROBLEM_QUEUE_FULL ? "10" : "1");
  }
  access_challenge(request);
  json_t *document =
      json_pack("{s:s+, s:s, s:i, s:s, s:s}", "type", "urn:owns:problem:", problem_kinds[code].code,
                "code", problem_kinds[code].code, "status", (int)problem_kinds[code].status,
                "title", problem_kinds[code].title, "detail", request->why.detail);
  json_object_update_new(document, extra);
  send_text(request, problem_kinds[code].status, "application/problem+json",
            document ? document_dump(document, false, NULL) : NULL);
  json_decref(document);
}

void reply_problem(http_request *request, problem_code code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  problem_set_list(&request->why, code, format, arguments);
  va_end(arguments);
  reply_failure(request, NULL);
}

/* ---- Streamed bodies ---- */

enum { STREAM_BLOCK = 1 << 16 };

typedef struct {
  http_exchange *exchange;
  int descriptor; /* of a download, or -1 */
  reply_source source;
  reply_reader *reader;
  int64_t whole; /* the size of what it reads */
  char *text;    /* from the source or the reader */
  size_t size, sent;
} stream;

static ssize_t read_download(void *user, uint64_t position, char *block, size_t room) {
  const stream *body = user;
  body->exchange->entry->waiting_since = clock_monotonic();
  const ssize_t size = pread(body->descriptor, block, room, (off_t)position);
  return size > 0 ? size : MHD_CONTENT_READER_END_WITH_ERROR;
}

static ssize_t pass_on(stream *body, char *block, size_t room) {
  const size_t size = body->size - body->sent < room ? body->size - body->sent : room;
  memcpy(block, body->text + body->sent, size);
  body->sent += size;
  return (ssize_t)size;
}

static ssize_t read_pieces(void *user, uint64_t position, char *block, size_t room) {
  stream *body = user;
  body->exchange->entry->waiting_since = clock_monotonic();
  if (body->sent == body->size) {
    const int64_t left = body->whole - (int64_t)position;
    body->size = left < RESULT_PIECE ? (size_t)left : RESULT_PIECE;
    body->sent = 0;
    if (!body->text ||
        !body->reader(&body->exchange->request, (int64_t)position, body->text, body->size)) {
      return MHD_CONTENT_READER_END_WITH_ERROR;
    }
  }
  return pass_on(body, block, room);
}

static ssize_t read_source(void *user, uint64_t position, char *block, size_t room) {
  (void)position;
  stream *body = user;
  while (body->sent == body->size) {
    free(body->text);
    exchange_set_working(body->exchange, true);
    body->text = body->source.next(body->source.state);
    exchange_set_working(body->exchange, false);
    if (!body->text) {
      return MHD_CONTENT_READER_END_OF_STREAM;
    }
    body->size = strlen(body->text);
    body->sent = 0;
  }
  return pass_on(body, block, room);
}

static void release_parts(const stream *body) {
  if (body->source.release) {
    body->source.release(body->source.state);
  } else if (body->descriptor >= 0) {
    close(body->descriptor);
  }
  free(body->text);
}

static void release_stream(void *body) {
  release_parts(body);
  free(body);
}

static void send_stream(http_request *request, unsigned status, const char *type, uint64_t size,
                        MHD_ContentReaderCallback read, stream parts) {
  stream *body = malloc(sizeof *body);
  struct MHD_Response *response = NULL;
  if (body) {
    *body = parts;
    response = MHD_create_response_from_callback(size, STREAM_BLOCK, read, body, release_stream);
  }
  if (!response) {
    release_parts(&parts);
    free(body);
  }
  set_response(request, status, type, response);
}

void reply_download(http_request *request, const char *type, const char *name, int descriptor) {
  char disposition[128];
  snprintf(disposition, sizeof disposition, "attachment; filename=\"%s\"", name);
  reply_header(request, "Content-Disposition", disposition);
  struct stat status = {0};
  fstat(descriptor, &status);
  send_stream(request, MHD_HTTP_OK, type, (uint64_t)status.st_size, read_download,
              (stream){.exchange = request->exchange, .descriptor = descriptor});
}

void reply_pieces(http_request *request, const char *type, int64_t size, const char *version,
                  reply_reader *read) {
  send_stream(request, conditional_status(request, version, strlen(version)), type, (uint64_t)size,
              read_pieces,
              (stream){.exchange = request->exchange,
                       .descriptor = -1,
                       .reader = read,
                       .whole = size,
                       .text = malloc(RESULT_PIECE)});
}

void reply_stream(http_request *request, const char *type, reply_source source) {
  reply_header(request, "X-Accel-Buffering", "no"); /* nginx would hold events back */
  send_stream(request, MHD_HTTP_OK, type, MHD_SIZE_UNKNOWN, read_source,
              (stream){.exchange = request->exchange, .descriptor = -1, .source = source});
}
