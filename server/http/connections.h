/* The limit on connections.
 *
 * Past the limit, a newcomer takes the place of the connection that has kept the server waiting
 * longest, so that idle and stalled clients cannot shut others out. If all are at work, it is
 * refused.
 */
#ifndef OWNS_HTTP_CONNECTIONS_H
#define OWNS_HTTP_CONNECTIONS_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

/* Past the limit, this many more are accepted, only to be told why they are refused. */
enum { SPARE_CONNECTIONS = 256 };

typedef enum { CONNECTION_SURPLUS, CONNECTION_ADMITTED, CONNECTION_EVICTED } connection_standing;

typedef struct connection_entry connection_entry;

typedef struct {
  pthread_mutex_t mutex;
  connection_entry *first;
  int64_t limit;     /* on those admitted */
  int64_t counts[3]; /* by standing */
} connection_table;

struct connection_entry {
  connection_entry *next, *previous;
  int socket;
  _Atomic connection_standing standing;
  atomic_bool replying;
  _Atomic double waiting_since; /* for the client; INFINITY while the server is at work */
};

void connections_init(connection_table *table, int64_t limit);
void connections_release(connection_table *table);

/* Returns NULL without memory. The socket must stay open until connections_remove(). */
connection_entry *connections_add(connection_table *table, int socket);
void connections_remove(connection_table *table, connection_entry *entry);

/* Whether the connection may be served now. */
bool connections_admit(connection_table *table, connection_entry *entry);

/* Waits, for at most this long, until no reply is being made or sent. */
void connections_let_finish(connection_table *table, double seconds);

#endif
