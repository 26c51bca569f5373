/* Retention, and the removal of files.
 *
 * Locking: a backup holds `backup.lock` shared while it copies files, and the garbage is collected
 * only under the same lock held exclusively. Collectors first take `garbage_mutex`, outside any
 * transaction, so that one waits for another instead of mistaking it for a backup.
 */
#include "store/database.h"

#include "support/clock.h"

#include <errno.h>
#include <sys/file.h>
#include <unistd.h>

enum { KEY_LIFETIME = 24 * 3600 * 1000 };

bool store_tidy(data_store *store, problem *why) {
  db_session *db = db_write(store, DB_RELAXED);
  db_run(db, "DELETE FROM idempotency_keys WHERE created < ?",
         DB_VALUES(db_integer(clock_now() - KEY_LIFETIME)));
  return db_end(db, why);
}

static void remove_file(const data_store *store, const char *folder, const char *name) {
  char path[PATH_SIZE];
  store_path(store, folder, name, path);
  unlink(path);
}

static void remove_scratch(void *store, const char *name) {
  remove_file(store, STORE_SCRATCH, name);
}

static void remove_unrecorded_flow(void *session, const char *name) {
  db_session *db = session;
  if (db_number(db,
                "SELECT ?1 GLOB '*.flow' AND ?1 NOT IN (SELECT file FROM garbage)"
                " AND replace(?1, '.flow', '') NOT IN (SELECT id FROM flows)",
                DB_VALUES(db_text(name)))) {
    remove_file(db->store, STORE_FLOWS, name);
  }
}

bool store_remove_strays(data_store *store, problem *why) {
  char folder[PATH_SIZE];
  store_path(store, STORE_SCRATCH, "", folder);
  directory_visit(folder, remove_scratch, store);
  store_path(store, STORE_FLOWS, "", folder);
  db_session *db = db_read(store);
  directory_visit(folder, remove_unrecorded_flow, db);
  return db_end(db, why);
}

static bool collect_unless_backing_up(data_store *store, problem *why) {
  const int lock = store_lock(store, "backup.lock", LOCK_EX | LOCK_NB);
  if (lock < 0) {
    return errno == EWOULDBLOCK || problem_from_errno(why, "lock", store->directory);
  }
  db_session *db = db_read(store);
  int64_t last = 0;
  sqlite3_stmt *rows = db_query(db, "SELECT rowid, folder, file FROM garbage ORDER BY rowid", NULL);
  while (db_next(db, rows)) {
    last = sqlite3_column_int64(rows, 0);
    remove_file(store, db_column(rows, 1), db_column(rows, 2));
  }
  bool collected = db_end(db, why);
  if (collected) {
    db = db_write(store, DB_RELAXED);
    do {
      db_run(db, "DELETE FROM garbage WHERE rowid <= ?", DB_VALUES(db_integer(last)));
      if (!store_is_paused(store, NULL) && db_number(db, "PRAGMA freelist_count", NULL) > 256) {
        db_script(db, "PRAGMA incremental_vacuum(1024)");
      }
    } while (db_again(db));
    collected = db_end(db, why);
  }
  close(lock);
  return collected;
}

bool store_collect_garbage(data_store *store, problem *why) {
  pthread_mutex_lock(&store->garbage_mutex);
  const bool collected = collect_unless_backing_up(store, why);
  pthread_mutex_unlock(&store->garbage_mutex);
  return collected;
}

bool store_expire(data_store *store, int64_t before, int64_t *count, problem *why) {
  const db_value *values = DB_VALUES(db_integer(before));
  db_session *db = db_write(store, DB_DURABLE);
  do {
    *count = db_run(db,
                    "DELETE FROM jobs WHERE key IN (SELECT key FROM jobs INDEXED BY jobs_by_end"
                    " WHERE sweep IS NULL AND finished < ? LIMIT 100)",
                    values);
    *count += db_run(
        db, "DELETE FROM sweeps WHERE key IN (SELECT key FROM sweeps WHERE finished < ? LIMIT 1)",
        values);
  } while (db_again(db));
  return db_end(db, why);
}
