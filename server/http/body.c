/* Request bodies: JSON is gathered in memory, and files are spooled to disk. */
#include "http/exchange.h"

#include "support/document.h"
#include "support/memory.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_KEY = 255, LARGE_BYTES = 4 << 20 };

static bool check_size(http_exchange *exchange, int64_t size) {
  const server_settings *settings = exchange->request.parts->settings;
  const bool upload = exchange->route->body == BODY_FILE;
  const int64_t limit = upload ? settings->max_upload : settings->max_body;
  return size <= limit || problem_set(&exchange->request.why, PROBLEM_TOO_LARGE,
                                      "the %s is larger than the limit of %lld bytes",
                                      upload ? "file" : "body", (long long)limit);
}

static void digest_text(http_exchange *exchange, const char *text) {
  crypto_generichash_update(&exchange->digest, (const unsigned char *)text, strlen(text) + 1);
}

static bool begin_fingerprint(http_exchange *exchange) {
  http_request *request = &exchange->request;
  const char *key = request_header(request, "Idempotency-Key");
  if (!key || exchange->route->body == BODY_NONE) {
    return true;
  }
  if (!*key || strlen(key) > LONGEST_KEY || !text_is_utf8(key)) {
    return problem_set(&request->why, PROBLEM_BAD_REQUEST,
                       "an Idempotency-Key is text of 1 to %d characters", LONGEST_KEY);
  }
  char *query = json_dumps(request->query, JSON_SORT_KEYS);
  if (!query) {
    return problem_no_memory(&request->why);
  }
  request->idempotency_key = key;
  crypto_generichash_init(&exchange->digest, NULL, 0, DIGEST_SIZE / 2);
  digest_text(exchange, request->path);
  digest_text(exchange, query);
  free(query);
  return true;
}

bool body_begin(http_exchange *exchange) {
  http_request *request = &exchange->request;
  const char *length = request_header(request, "Content-Length");
  if (!check_size(exchange, length ? strtoll(length, NULL, 10) : 0) ||
      !begin_fingerprint(exchange)) {
    return false;
  }
  if (exchange->route->body != BODY_FILE) {
    return true;
  }
  store_scratch_path(request->parts->store, request->upload);
  exchange->spool = open(request->upload, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  return exchange->spool >= 0 || problem_from_errno(&request->why, "store", "the upload");
}

/* Counts all but the start of each body against what the server holds for all of them. */
static bool charge(http_exchange *exchange) {
  enum { FREE_BYTES = 1 << 16, BODIES_AT_ONCE = 16 };
  const int64_t more = exchange->received - FREE_BYTES - exchange->charged;
  if (more <= 0) {
    return true;
  }
  exchange->charged += more;
  return atomic_fetch_add(&exchange->server->body_bytes, more) + more <=
             BODIES_AT_ONCE * exchange->request.parts->settings->max_body ||
         problem_set(&exchange->request.why, PROBLEM_BUSY,
                     "too many large bodies are arriving at once");
}

static bool gather(http_exchange *exchange, const char *piece, size_t size) {
  const size_t total = (size_t)exchange->received;
  if (total > exchange->capacity) {
    char *grown = realloc(exchange->text, 2 * total);
    if (!grown) {
      return problem_no_memory(&exchange->request.why);
    }
    exchange->text = grown;
    exchange->capacity = 2 * total;
  }
  memcpy(exchange->text + total - size, piece, size);
  return true;
}

bool body_add(http_exchange *exchange, const char *piece, size_t size) {
  exchange->received += (int64_t)size;
  if (!check_size(exchange, exchange->received)) {
    return false;
  }
  if (exchange->request.idempotency_key) {
    crypto_generichash_update(&exchange->digest, (const unsigned char *)piece, size);
  }
  if (exchange->route->body == BODY_FILE) {
    return file_write_all(exchange->spool, piece, size) ||
           problem_from_errno(&exchange->request.why, "store", "the upload");
  }
  return exchange->route->body == BODY_NONE || (charge(exchange) && gather(exchange, piece, size));
}

static void parse_json(http_exchange *exchange) {
  http_request *request = &exchange->request;
  if (!exchange->text) {
    reply_problem(request, PROBLEM_BAD_JSON, "the body is empty; with curl, send it as -d @FILE");
    return;
  }
  size_t size = (size_t)exchange->received;
  request_expect_memory(request, exchange->received);
  char *recoded = document_recode(exchange->text, &size);
  if (recoded) {
    free(exchange->text);
    exchange->text = recoded;
  }
  const size_t bytes = document_weigh(exchange->text, size, &request->body_faults);
  if (request->body_faults) {
    return;
  }
  request_expect_memory(request, (int64_t)bytes);
  json_error_t error;
  request->body = document_parse(exchange->text, size, &error);
  /* jansson leaves most failures to allocate without a place or a code. */
  if (!request->body && (error.line < 0 || json_error_code(&error) == json_error_out_of_memory)) {
    problem_no_memory(&request->why);
    reply_failure(request, NULL);
  } else if (!request->body) {
    problem_set(&request->why, PROBLEM_BAD_JSON, "line %d, column %d: %s", error.line, error.column,
                error.text);
    reply_failure(request, json_pack("{s:i, s:i}", "line", error.line, "column", error.column));
  }
}

void body_end(http_exchange *exchange) {
  if (exchange->request.idempotency_key) {
    unsigned char digest[DIGEST_SIZE / 2];
    crypto_generichash_final(&exchange->digest, digest, sizeof digest);
    sodium_bin2hex(exchange->request.fingerprint, DIGEST_SIZE, digest, sizeof digest);
  }
  if (exchange->route->body == BODY_JSON) {
    parse_json(exchange);
  }
}

void body_release(http_exchange *exchange) {
  if (exchange->spool >= 0) {
    close(exchange->spool);
    unlink(exchange->request.upload);
  }
  free(exchange->text);
  json_decref(exchange->request.body);
  json_decref(exchange->request.body_faults);
  exchange->server->body_bytes -= exchange->charged;
  exchange->charged = 0;
  exchange->spool = -1;
  exchange->text = NULL;
  exchange->request.body = exchange->request.body_faults = NULL;
  if (exchange->holds_large_turn) {
    exchange->holds_large_turn = false;
    memory_give_back();
    sem_post(&exchange->server->large_turn);
  }
}

void request_release(http_request *request) { body_release(request->exchange); }

void request_expect_memory(http_request *request, int64_t bytes) {
  http_exchange *exchange = request->exchange;
  while (bytes > LARGE_BYTES && !exchange->holds_large_turn) {
    exchange->holds_large_turn = sem_wait(&exchange->server->large_turn) == 0;
  }
}
