#include "support/address.h"

#include "support/text.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

bool address_split(const char *text, host_and_port *parts) {
  const bool bracketed = *text == '[';
  const char *host = text + bracketed;
  const size_t length = strcspn(host, bracketed ? "]" : ":");
  if (length == 0 || length >= sizeof parts->host || (bracketed && host[length] != ']')) {
    return false;
  }
  text_copy(parts->host, length + 1, host);
  const char *rest = host + length + bracketed;
  int64_t port = -1;
  const bool valid = !*rest || (*rest == ':' && text_to_integer(rest + 1, 0, 65535, &port));
  parts->port = (int)port;
  return valid;
}

bool address_is_loopback(const char *host) {
  struct in_addr four;
  struct in6_addr six;
  return strcasecmp(host, "localhost") == 0 ||
         (inet_pton(AF_INET, host, &four) == 1 && ntohl(four.s_addr) >> 24 == 127) ||
         (inet_pton(AF_INET6, host, &six) == 1 && IN6_IS_ADDR_LOOPBACK(&six));
}

static int bound_port(int descriptor) {
  union {
    struct sockaddr any;
    struct sockaddr_in four;
    struct sockaddr_in6 six;
  } bound = {0};
  socklen_t size = sizeof bound;
  getsockname(descriptor, &bound.any, &size);
  return ntohs(bound.any.sa_family == AF_INET6 ? bound.six.sin6_port : bound.four.sin_port);
}

int address_listen(host_and_port *address, problem *why) {
  char port[16];
  snprintf(port, sizeof port, "%d", address->port);
  /* "localhost" counts as loopback, so the resolver has no say in where it is. */
  const char *host = strcasecmp(address->host, "localhost") == 0 ? "127.0.0.1" : address->host;
  struct addrinfo *found = NULL;
  const int code = getaddrinfo(host, port, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
  if (code != 0) {
    problem_set(why, PROBLEM_BAD_REQUEST, "cannot listen on %s: %s", host, gai_strerror(code));
    return -1;
  }
  int descriptor = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (descriptor < 0 ||
      setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
      bind(descriptor, found->ai_addr, found->ai_addrlen) != 0 ||
      listen(descriptor, SOMAXCONN) != 0) {
    char subject[sizeof address->host + 32];
    snprintf(subject, sizeof subject, "%s port %s", host, port);
    problem_from_errno(why, "listen on", subject);
    if (descriptor >= 0) {
      close(descriptor);
    }
    descriptor = -1;
  } else {
    address->port = bound_port(descriptor);
  }
  freeaddrinfo(found);
  return descriptor;
}
