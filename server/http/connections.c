/* Locking: the table's mutex guards its list, counts and changes of standing, and is never held
 * with another. An entry's atomic members are also used by its connection's thread, without the
 * mutex. */
#include "http/connections.h"

#include "support/clock.h"

#include <stdlib.h>
#include <sys/socket.h>

/* A client that has been silent for less than this is taken to be mid-conversation. */
static const double GRACE_SECONDS = 0.25;

void connections_init(connection_table *table, int64_t limit) {
  *table = (connection_table){.limit = limit};
  pthread_mutex_init(&table->mutex, NULL);
}

void connections_release(connection_table *table) { pthread_mutex_destroy(&table->mutex); }

static void set_standing(connection_table *table, connection_entry *entry,
                         connection_standing standing) {
  table->counts[entry->standing]--;
  table->counts[standing]++;
  entry->standing = standing;
}

static void evict_longest_waiting(connection_table *table, connection_standing among,
                                  double grace) {
  connection_entry *chosen = NULL;
  double earliest = clock_monotonic() - grace;
  for (connection_entry *entry = table->first; entry; entry = entry->next) {
    const double since = entry->waiting_since;
    if (entry->standing == among && since < earliest) {
      chosen = entry;
      earliest = since;
    }
  }
  if (chosen) {
    shutdown(chosen->socket, SHUT_RDWR);
    set_standing(table, chosen, CONNECTION_EVICTED);
  }
}

static void try_to_admit(connection_table *table, connection_entry *entry) {
  if (table->counts[CONNECTION_ADMITTED] >= table->limit) {
    evict_longest_waiting(table, CONNECTION_ADMITTED, GRACE_SECONDS);
  }
  if (table->counts[CONNECTION_ADMITTED] < table->limit) {
    set_standing(table, entry, CONNECTION_ADMITTED);
  }
}

bool connections_admit(connection_table *table, connection_entry *entry) {
  if (entry->standing == CONNECTION_SURPLUS) {
    pthread_mutex_lock(&table->mutex);
    if (entry->standing == CONNECTION_SURPLUS) {
      try_to_admit(table, entry);
    }
    pthread_mutex_unlock(&table->mutex);
  }
  return entry->standing == CONNECTION_ADMITTED;
}

connection_entry *connections_add(connection_table *table, int socket) {
  connection_entry *entry = calloc(1, sizeof *entry);
  if (!entry) {
    return NULL;
  }
  entry->socket = socket;
  entry->waiting_since = clock_monotonic();
  pthread_mutex_lock(&table->mutex);
  if (table->counts[CONNECTION_SURPLUS] >= SPARE_CONNECTIONS / 4) {
    evict_longest_waiting(table, CONNECTION_SURPLUS, 0);
  }
  table->counts[CONNECTION_SURPLUS]++;
  try_to_admit(table, entry);
  entry->next = table->first;
  if (entry->next) {
    entry->next->previous = entry;
  }
  table->first = entry;
  pthread_mutex_unlock(&table->mutex);
  return entry;
}

void connections_remove(connection_table *table, connection_entry *entry) {
  pthread_mutex_lock(&table->mutex);
  table->counts[entry->standing]--;
  *(entry->previous ? &entry->previous->next : &table->first) = entry->next;
  if (entry->next) {
    entry->next->previous = entry->previous;
  }
  pthread_mutex_unlock(&table->mutex);
  free(entry);
}

static bool any_at_work(connection_table *table) {
  bool found = false;
  pthread_mutex_lock(&table->mutex);
  for (const connection_entry *entry = table->first; entry && !found; entry = entry->next) {
    found = entry->replying;
  }
  pthread_mutex_unlock(&table->mutex);
  return found;
}

void connections_let_finish(connection_table *table, double seconds) {
  const double deadline = clock_monotonic() + seconds;
  while (any_at_work(table) && clock_monotonic() < deadline) {
    clock_sleep(0.005);
  }
}
