/* Cancelling, deleting and renaming. */
#include "store/kinds.h"

#include "support/clock.h"

#include <string.h>

typedef struct {
  int64_t key;
  char state[16];
  bool is_member;
} found_item;

/* Refuses the transaction unless the item is there and `who` may change it. */
static found_item find_own(db_session *db, item_kind kind, const char *id, const identity *who) {
  found_item item = {0};
  sqlite3_stmt *row = item_find(db, kind, id);
  if (!row) {
    return item;
  }
  if (who->role != ROLE_ADMIN && strcmp(db_column(row, 1), who->name) != 0) {
    db_refuse(db, PROBLEM_FORBIDDEN, "this %s is %s's: only they or an admin may change it",
              item_noun(kind), db_column(row, 1));
  }
  item.key = sqlite3_column_int64(row, 0);
  text_copy(item.state, sizeof item.state, db_column(row, 2));
  item.is_member = sqlite3_column_int64(row, 3) != 0;
  sqlite3_reset(row);
  return item;
}

#define CANCEL_JOBS(which)                                                                         \
  "UPDATE jobs SET cancel_requested = 1, finished = iif(state = 'queued', ?2, NULL),"              \
  " state = iif(state = 'queued', 'cancelled', state)"                                             \
  " WHERE " which " = ?1 AND state IN ('queued', 'running')"

typedef void item_change(db_session *db, item_kind kind, const char *id, const identity *who);

/* Works on a full disk. The item may be the job that the queue has been waiting for room for. */
static bool withdraw(data_store *store, item_change *change, item_kind kind, const char *id,
                     const identity *who, problem *why) {
  db_session *db = db_write(store, DB_DURABLE);
  do {
    change(db, kind, id, who);
  } while (db_again(db));
  room_forget_job(store);
  return db_end(db, why);
}

static void cancel(db_session *db, item_kind kind, const char *id, const identity *who) {
  const found_item item = find_own(db, kind, id, who);
  if (strcmp(item.state, "succeeded") == 0 || strcmp(item.state, "failed") == 0) {
    db_refuse(db, PROBLEM_CONFLICT, "the %s has already %s", item_noun(kind), item.state);
  }
  if (kind == ITEM_SWEEP) {
    db_run(db, "UPDATE sweeps SET cancel_requested = 1 WHERE key = ?", DB_VALUES(db_key(item.key)));
  }
  db_run(db, kind == ITEM_SWEEP ? CANCEL_JOBS("sweep") : CANCEL_JOBS("key"),
         DB_VALUES(db_key(item.key), db_integer(clock_now())));
}

bool store_cancel(data_store *store, item_kind kind, const char *id, const identity *who,
                  problem *why) {
  return withdraw(store, cancel, kind, id, who, why);
}

static void refuse_if_in_use(db_session *db, const char *flow) {
  sqlite3_stmt *uses =
      db_row(db, "SELECT count(*), min(item) FROM flow_uses WHERE flow = ? GROUP BY flow",
             DB_VALUES(db_text(flow)));
  if (uses) {
    db_refuse(db, PROBLEM_CONFLICT,
              "the flow is in use by %d stored jobs or sweeps, such as %s: delete them first. "
              "/v1/jobs?flow=%s and /v1/sweeps?flow=%s list them",
              sqlite3_column_int(uses, 0), db_column(uses, 1), flow, flow);
  }
}

static void delete_own(db_session *db, item_kind kind, const char *id, const identity *who) {
  const found_item item = find_own(db, kind, id, who);
  if (item.is_member) {
    db_refuse(db, PROBLEM_CONFLICT, "a member of a sweep is deleted only with its sweep");
  } else if (strcmp(item.state, "running") == 0) {
    db_refuse(db, PROBLEM_CONFLICT, "the %s is running: cancel it first", item_noun(kind));
  } else if (kind == ITEM_FLOW) {
    refuse_if_in_use(db, id);
  }
  db_run(db, item_kinds[kind].remove, DB_VALUES(db_key(item.key)));
}

bool store_delete(data_store *store, item_kind kind, const char *id, const identity *who,
                  problem *why) {
  return withdraw(store, delete_own, kind, id, who, why);
}

bool store_rename_flow(data_store *store, const char *id, const char *name, const identity *who,
                       problem *why) {
  db_session *db = db_write(store, DB_DURABLE);
  const found_item item = find_own(db, ITEM_FLOW, id, who);
  db_run(db, "UPDATE flows SET name = ? WHERE key = ?", DB_VALUES(db_text(name), db_key(item.key)));
  return db_end(db, why);
}
