/* Locking: the feed's mutex guards all of it, and no other lock is taken while it is held. */
#include "queue/changes.h"

#include "support/clock.h"

#include <string.h>

void changes_init(change_feed *feed) {
  pthread_mutex_init(&feed->mutex, NULL);
  clock_condition_init(&feed->posted);
}

void changes_release(change_feed *feed) {
  pthread_cond_destroy(&feed->posted);
  pthread_mutex_destroy(&feed->mutex);
}

static void wake_and_unlock(change_feed *feed) {
  pthread_cond_broadcast(&feed->posted);
  pthread_mutex_unlock(&feed->mutex);
}

void changes_post(change_feed *feed, item_kind kind, const char *id) {
  pthread_mutex_lock(&feed->mutex);
  change *slot = &feed->ring[feed->count++ % CHANGES_KEPT];
  slot->kind = kind;
  text_copy(slot->id, sizeof slot->id, id);
  if (feed->count - feed->oldest > CHANGES_KEPT) {
    feed->oldest++;
  }
  wake_and_unlock(feed);
}

void changes_post_all(change_feed *feed) {
  pthread_mutex_lock(&feed->mutex);
  feed->oldest = ++feed->count;
  wake_and_unlock(feed);
}

void changes_close(change_feed *feed) {
  pthread_mutex_lock(&feed->mutex);
  feed->closed = true;
  wake_and_unlock(feed);
}

uint64_t changes_cursor(change_feed *feed) {
  pthread_mutex_lock(&feed->mutex);
  const uint64_t cursor = feed->count;
  pthread_mutex_unlock(&feed->mutex);
  return cursor;
}

/* Shows each new change to `matters` until it has said yes to at least one. */
static change_news follow(change_feed *feed, uint64_t *cursor, double deadline,
                          bool (*matters)(const change *item, void *user), void *user) {
  change_news news = CHANGES_NONE;
  pthread_mutex_lock(&feed->mutex);
  do {
    if (feed->closed || *cursor < feed->oldest) {
      news = feed->closed ? CHANGES_CLOSED : CHANGES_MISSED;
      *cursor = feed->count;
    }
    for (; *cursor < feed->count; ++*cursor) {
      if (matters(&feed->ring[*cursor % CHANGES_KEPT], user)) {
        news = CHANGES_SOME;
      }
    }
  } while (news == CHANGES_NONE && clock_wait(&feed->posted, &feed->mutex, deadline));
  pthread_mutex_unlock(&feed->mutex);
  return news;
}

static bool is_related(const change *item, void *id) {
  return id_is_within(item->id, id) || id_is_within(id, item->id);
}

change_news changes_await(change_feed *feed, uint64_t *cursor, const char *id, double deadline) {
  return follow(feed, cursor, deadline, is_related, (void *)id);
}

static bool collect(const change *item, void *kinds) {
  const size_t length = strcspn(item->id, "-");
  char id[ID_SIZE];
  text_copy(id, length + 1, item->id);
  json_object_set_new(kinds, id, json_integer(item->id[length] ? ITEM_SWEEP : item->kind));
  return true;
}

change_news changes_collect(change_feed *feed, uint64_t *cursor, json_t *kinds, double deadline) {
  return follow(feed, cursor, deadline, collect, kinds);
}
