/* Who may make a request.
 *
 * With tokens, the token alone decides: a browser never sends one unasked. Without them, anything
 * that reaches loopback is trusted, so the user's own browser must not be turned against it. A
 * foreign page is known by its Origin, and one whose name was pointed at loopback by its Host.
 */
#include "http/exchange.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool is_named_origin(const http_request *request, const char *origin) {
  const string_list *origins = &request->parts->settings->cors_origins;
  for (size_t k = 0; origin && k < origins->count; k++) {
    if (strcasecmp(origin, origins->items[k]) == 0) {
      return true;
    }
  }
  return false;
}

void access_allow_origin(http_request *request) {
  const char *origin = request_header(request, "Origin");
  if (request->parts->settings->cors_origins.count > 0) {
    reply_header(request, "Vary", "Origin");
  }
  if (is_named_origin(request, origin)) {
    reply_header(request, "Access-Control-Allow-Origin", origin);
    reply_header(request, "Access-Control-Expose-Headers",
                 "Content-Disposition, ETag, Idempotent-Replayed, Location, Preference-Applied, "
                 "Retry-After, WWW-Authenticate");
  }
}

static bool header_is(const http_request *request, const char *name, const char *value) {
  const char *given = request_header(request, name);
  return given && strcasecmp(given, value) == 0;
}

static bool comes_from_elsewhere(const http_request *request) {
  const char *origin = request_header(request, "Origin");
  if (origin) {
    const char *authority = strstr(origin, "://");
    return !is_named_origin(request, origin) &&
           !(authority && header_is(request, "Host", authority + strlen("://")));
  }
  /* Images and scripts are fetched with no Origin. Following a link does no harm. */
  return (header_is(request, "Sec-Fetch-Site", "cross-site") ||
          header_is(request, "Sec-Fetch-Site", "same-site")) &&
         !header_is(request, "Sec-Fetch-Dest", "document");
}

static bool check_tokenless(http_request *request) {
  const char *host = request_header(request, "Host");
  host_and_port address;
  if (host && !(address_split(host, &address) && address_is_loopback(address.host))) {
    return problem_set(
        &request->why, PROBLEM_FORBIDDEN,
        "without tokens this server answers only as localhost or a loopback address, "
        "not as %.100s",
        host);
  }
  return !comes_from_elsewhere(request) ||
         problem_set(&request->why, PROBLEM_FORBIDDEN,
                     "a web page from elsewhere may not use this server, unless its origin is "
                     "named with --cors-origin");
}

static const char *bearer_token(const http_request *request) {
  const char *value = request_header(request, "Authorization");
  if (!value || strncasecmp(value, "Bearer ", strlen("Bearer ")) != 0) {
    return NULL;
  }
  value += strlen("Bearer ");
  return value + strspn(value, " ");
}

bool access_check(http_request *request, member_role needed) {
  const char *token = bearer_token(request);
  if (!store_identify(request->parts->store, token, &request->who, &request->why)) {
    return false;
  }
  if (!request->who.tokens) {
    return check_tokenless(request);
  }
  if (request->who.role >= needed) {
    return true;
  }
  if (request->who.role != ROLE_NONE) {
    return problem_set(&request->why, PROBLEM_FORBIDDEN, "a %s token does not allow this",
                       role_name(request->who.role));
  }
  return problem_set(&request->why, PROBLEM_UNAUTHORIZED, "%s",
                     token ? "the token is unknown or has been revoked"
                           : "send a token, as `Authorization: Bearer TOKEN`");
}

/* RFC 6750, section 3: a request with no token gets no error. A role serves as a scope. Past the
 * route's own, what a member can lack is the right to another's items. */
void access_challenge(http_request *request) {
  char challenge[192] = "Bearer realm=\"owns\"";
  char *details = challenge + strlen(challenge);
  const size_t room = sizeof challenge - strlen(challenge);
  if (request->why.code == PROBLEM_FORBIDDEN && request->who.tokens) {
    const member_role least = request->exchange->route->role;
    const char *role = role_name(request->who.role < least ? least : ROLE_ADMIN);
    snprintf(details, room,
             ", error=\"insufficient_scope\", error_description=\"This needs the role %s\", "
             "scope=\"%s\"",
             role, role);
  } else if (request->why.code != PROBLEM_UNAUTHORIZED) {
    return;
  } else if (bearer_token(request)) {
    text_copy(details, room,
              ", error=\"invalid_token\", "
              "error_description=\"The token is unknown or has been revoked\"");
  }
  reply_header(request, "WWW-Authenticate", challenge);
}

bool request_still_allowed(const http_request *request) {
  identity who;
  return store_identify(request->parts->store, bearer_token(request), &who, NULL) &&
         who.role >= request->exchange->route->role;
}
