/* Starting and stopping libmicrohttpd. */
#include "http/exchange.h"

#include "support/address.h"
#include "support/log.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { THREAD_STACK = 4 << 20, UPLOADS_AT_ONCE = 2, HEAVY_AT_ONCE = 4 };

static void track_connection(void *user, struct MHD_Connection *connection, void **entry,
                             enum MHD_ConnectionNotificationCode event) {
  http_server *server = user;
  if (event == MHD_CONNECTION_NOTIFY_STARTED) {
    const int socket =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    *entry = connections_add(&server->connections, socket);
    server->parts->metrics->connections++;
    return;
  }
  server->parts->metrics->connections--;
  if (*entry) {
    connections_remove(&server->connections, *entry);
  }
}

/* Once it is running, the library speaks only of clients that misbehave. */
__attribute__((format(printf, 2, 0))) static void log_library(void *user, const char *format,
                                                              va_list arguments) {
  (void)user;
  problem text;
  problem_set_list(&text, PROBLEM_NONE, format, arguments);
  log_message(LOG_LEVEL_DEBUG, "http", "%s", text.detail);
}

static bool read_credentials(http_server *server, problem *why) {
  const server_settings *settings = server->parts->settings;
  if (!settings->tls_certificate && !settings->tls_key) {
    return true;
  }
  if (!settings->tls_certificate || !settings->tls_key) {
    return problem_set(why, PROBLEM_BAD_REQUEST, "--tls-cert and --tls-key go together");
  }
  if (MHD_is_feature_supported(MHD_FEATURE_TLS) != MHD_YES) {
    return problem_set(why, PROBLEM_INTERNAL, "this libmicrohttpd was built without TLS");
  }
  server->certificate = file_read_text(settings->tls_certificate, why);
  server->key = server->certificate ? file_read_text(settings->tls_key, why) : NULL;
  return server->key != NULL;
}

static struct MHD_Daemon *start_library(http_server *server, int socket) {
  const server_settings *settings = server->parts->settings;
  struct MHD_OptionItem tls[] = {
      {MHD_OPTION_HTTPS_MEM_CERT, 0, server->certificate},
      {MHD_OPTION_HTTPS_MEM_KEY, 0, server->key},
      {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
      {MHD_OPTION_END, 0, NULL}};
  struct MHD_OptionItem sizes[] = {
      {MHD_OPTION_LISTEN_SOCKET, socket, NULL},
      {MHD_OPTION_CONNECTION_LIMIT, (intptr_t)settings->max_connections + SPARE_CONNECTIONS, NULL},
      {MHD_OPTION_CONNECTION_TIMEOUT, exchange_idle_seconds(server), NULL},
      {MHD_OPTION_THREAD_STACK_SIZE, THREAD_STACK, NULL},
      {server->key ? MHD_OPTION_ARRAY : MHD_OPTION_END, 0, tls},
      {MHD_OPTION_END, 0, NULL}};
  const unsigned flags = MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD |
                         MHD_USE_ITC | MHD_USE_ERROR_LOG | (server->key ? MHD_USE_TLS : 0);
  return MHD_start_daemon(
      flags, 0, NULL, NULL, exchange_advance, server, MHD_OPTION_EXTERNAL_LOGGER, log_library, NULL,
      MHD_OPTION_NOTIFY_CONNECTION, track_connection, server, MHD_OPTION_NOTIFY_COMPLETED,
      exchange_end, server, MHD_OPTION_ARRAY, sizes, MHD_OPTION_END);
}

static bool check_exposure(const http_server *server, const char *host, problem *why) {
  if (address_is_loopback(host)) {
    return true;
  }
  identity anyone;
  if (!store_identify(server->parts->store, NULL, &anyone, why)) {
    return false;
  }
  if (!anyone.tokens) {
    return problem_set(why, PROBLEM_FORBIDDEN,
                       "will not listen on %s, beyond loopback, without tokens: first run "
                       "`owns token create NAME --data %s`",
                       host, server->parts->settings->data);
  }
  if (!server->key) {
    log_message(LOG_LEVEL_WARNING, "no-tls",
                "tokens travel in clear text: give --tls-cert, or put a TLS proxy in front");
  }
  return true;
}

http_server *http_create(const server_parts *parts, const http_route *routes, problem *why) {
  http_server *server = calloc(1, sizeof *server);
  if (!server) {
    problem_no_memory(why);
    return NULL;
  }
  server->parts = parts;
  server->routes = routes;
  server->socket = -1;
  connections_init(&server->connections, parts->settings->max_connections);
  sem_init(&server->upload_turns, 0, UPLOADS_AT_ONCE);
  sem_init(&server->heavy_turns, 0, HEAVY_AT_ONCE);
  sem_init(&server->large_turn, 0, 1);
  if (!address_split(parts->settings->listen, &server->address) || server->address.port < 0) {
    problem_set(why, PROBLEM_BAD_REQUEST, "--listen takes HOST:PORT, such as 127.0.0.1:8080");
  } else if (read_credentials(server, why) && check_exposure(server, server->address.host, why)) {
    server->socket = address_listen(&server->address, why);
  }
  if (server->socket < 0) {
    http_destroy(server);
    return NULL;
  }
  return server;
}

bool http_start(http_server *server, problem *why) {
  server->daemon = start_library(server, server->socket);
  server->socket = -1;
  if (!server->daemon) {
    return problem_set(why, PROBLEM_INTERNAL, "cannot start the HTTP server%s",
                       server->key ? ": are the certificate and key a matching pair, in PEM?" : "");
  }
  const bool six = strchr(server->address.host, ':') != NULL;
  log_event(LOG_LEVEL_INFO, "listening", "{s:o, s:i, s:s}", "url",
            json_sprintf("%s://%s%s%s:%d", server->key ? "https" : "http", six ? "[" : "",
                         server->address.host, six ? "]" : "", server->address.port),
            "port", server->address.port, "version", OWNS_VERSION);
  return true;
}

void http_destroy(http_server *server) {
  if (!server) {
    return;
  }
  if (server->daemon) {
    connections_let_finish(&server->connections, 1);
    MHD_stop_daemon(server->daemon);
  }
  if (server->socket >= 0) {
    close(server->socket);
  }
  sem_destroy(&server->upload_turns);
  sem_destroy(&server->heavy_turns);
  sem_destroy(&server->large_turn);
  connections_release(&server->connections);
  free(server->certificate);
  free(server->key);
  free(server);
}
