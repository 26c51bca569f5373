/* From a request's headers to its route. */
#include "http/exchange.h"

#include <stdio.h>
#include <string.h>

static bool path_matches(const char *pattern, const char *path, char id[ID_SIZE]) {
  while (*pattern && *pattern != '*') {
    if (*pattern == '{') {
      const size_t length = strcspn(path, "/");
      if (length >= ID_SIZE) {
        return false;
      }
      text_copy(id, length + 1, path);
      if (!id_is_valid(id)) {
        return false;
      }
      pattern += strlen("{id}");
      path += length;
    } else if (*pattern++ != *path++) {
      return false;
    }
  }
  return *pattern == '*' || *path == '\0';
}

enum { METHODS_SIZE = 64 };

/* Sets the exchange's route, if there is one, and lists the methods that the path takes. */
static void find_route(http_exchange *exchange, char methods[METHODS_SIZE]) {
  http_request *request = &exchange->request;
  const char *method = strcmp(request->method, "HEAD") == 0 ? "GET" : request->method;
  size_t length = 0;
  for (const http_route *route = exchange->server->routes; route->method; route++) {
    char id[ID_SIZE] = "";
    if (!path_matches(route->path, request->path, id)) {
      continue;
    }
    length += (size_t)snprintf(methods + length, METHODS_SIZE - length, "%s%s", length ? ", " : "",
                               route->method);
    if (strcmp(route->method, method) == 0) {
      exchange->route = route;
      text_copy(request->id, sizeof request->id, id);
    }
  }
}

static enum MHD_Result add_parameter(void *user, enum MHD_ValueKind kind, const char *name,
                                     const char *value) {
  (void)kind;
  http_request *request = user;
  const char *known = request->exchange->route->parameters;
  if (!*name) {
    return MHD_YES;
  }
  if (known && !text_is_listed(name, strlen(name), known)) {
    problem_set(&request->why, PROBLEM_BAD_REQUEST,
                "unknown parameter %.64s; this route takes %s%s", name, *known ? "these: " : "none",
                known);
  } else if (json_object_get(request->query, name)) {
    problem_set(&request->why, PROBLEM_BAD_REQUEST, "the parameter %.64s is given twice", name);
  } else if (json_object_set_new(request->query, name, json_string(value ? value : "")) != 0) {
    problem_set(&request->why, PROBLEM_BAD_REQUEST, "the query is not UTF-8");
  }
  return request->why.code == PROBLEM_NONE ? MHD_YES : MHD_NO;
}

static bool read_query(http_exchange *exchange) {
  MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, add_parameter,
                            &exchange->request);
  return exchange->request.why.code == PROBLEM_NONE;
}

static void answer_options(http_request *request, const char *methods) {
  reply_header(request, "Allow", methods);
  reply_header(request, "Access-Control-Allow-Methods", methods);
  reply_header(request, "Access-Control-Allow-Headers",
               "Authorization, Content-Type, Idempotency-Key, If-None-Match, Prefer");
  reply_header(request, "Access-Control-Max-Age", "600");
  reply_no_content(request);
}

void route_request(http_exchange *exchange) {
  http_request *request = &exchange->request;
  char methods[METHODS_SIZE] = "";
  find_route(exchange, methods);
  access_allow_origin(request);
  const http_route *route = exchange->route;
  if (!connections_admit(&exchange->server->connections, exchange->entry)) {
    reply_header(request, "Connection", "close");
    reply_problem(request, PROBLEM_BUSY, "all %lld connections that are allowed are in use",
                  (long long)request->parts->settings->max_connections);
  } else if (!*methods) {
    reply_problem(request, PROBLEM_NOT_FOUND,
                  "nothing is at %.200s; /v1/openapi.json lists the routes", request->path);
  } else if (strcmp(request->method, "OPTIONS") == 0) {
    answer_options(request, methods);
  } else if (!route) {
    reply_header(request, "Allow", methods);
    reply_problem(request, PROBLEM_METHOD_NOT_ALLOWED, "this route takes %s", methods);
  } else if (!access_check(request, route->role) || !read_query(exchange)) {
    reply_failure(request, NULL);
  } else if (route->admit) {
    route->admit(request);
  }
}
