/* A feed of which jobs and sweeps have changed, for whoever waits on them. It says only where to
 * look: the store has the state. */
#ifndef OWNS_QUEUE_CHANGES_H
#define OWNS_QUEUE_CHANGES_H

#include "store/items.h"

#include <pthread.h>

enum { CHANGES_KEPT = 4096 };

typedef struct {
  item_kind kind;
  char id[ID_SIZE];
} change;

typedef struct {
  pthread_mutex_t mutex;
  pthread_cond_t posted;
  uint64_t count;  /* ever posted; a reader's cursor is the count that it has seen */
  uint64_t oldest; /* a cursor before this has missed some */
  bool closed;
  change ring[CHANGES_KEPT];
} change_feed;

typedef enum {
  CHANGES_NONE,
  CHANGES_SOME,
  CHANGES_MISSED, /* anything may have changed */
  CHANGES_CLOSED  /* the daemon is stopping */
} change_news;

void changes_init(change_feed *feed);
void changes_release(change_feed *feed);

void changes_post(change_feed *feed, item_kind kind, const char *id);

/* Tells every reader that anything may have changed. */
void changes_post_all(change_feed *feed);

void changes_close(change_feed *feed);

/* Take a cursor before reading the store, and no change can fall between the two. */
uint64_t changes_cursor(change_feed *feed);

/* Waits until this job or sweep, its sweep or one of its members has changed. */
change_news changes_await(change_feed *feed, uint64_t *cursor, const char *id, double deadline);

/* Waits for any change, and adds each to the object `kinds` as id: kind. A member is added as its
 * sweep. */
change_news changes_collect(change_feed *feed, uint64_t *cursor, json_t *kinds, double deadline);

#endif
