/* Hosts and ports, as the command line and the Host header give them. */
#ifndef OWNS_SUPPORT_ADDRESS_H
#define OWNS_SUPPORT_ADDRESS_H

#include "support/problem.h"

#include <sys/socket.h>

typedef struct {
  char host[256]; /* an IPv6 address without its brackets */
  int port;       /* -1 if none was given */
} host_and_port;

/* Reads HOST, HOST:PORT or [IPV6]:PORT. */
bool address_split(const char *text, host_and_port *parts);

/* True for "localhost" and for loopback addresses. No name is looked up. */
bool address_is_loopback(const char *host);

/* Returns a listening socket, or -1. A port of 0 becomes the one that the system chose. */
int address_listen(host_and_port *address, problem *why);

#endif
