/* A backup is a data directory of its own: a snapshot of the database, and the files that it names.
 * The database is put in place last, so a copy that was interrupted cannot be taken for one. */
#include "store/database.h"

#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define SNAPSHOT_FILE "owns.db.incomplete"

static bool create_empty(const char *destination, problem *why) {
  if (directory_visit(destination, NULL, NULL) > 0) {
    return problem_set(why, PROBLEM_CONFLICT, "%s is not empty", destination);
  }
  return directory_create(destination, why);
}

static bool sql_problem(sqlite3 *connection, problem *why) {
  return problem_set(why, PROBLEM_INTERNAL, "database: %s", sqlite3_errmsg(connection));
}

static bool check_integrity(sqlite3 *snapshot, problem *why) {
  sqlite3_stmt *row = NULL;
  sqlite3_prepare_v2(snapshot, "PRAGMA integrity_check(1)", -1, &row, NULL);
  const char *verdict =
      sqlite3_step(row) == SQLITE_ROW ? db_column(row, 0) : sqlite3_errmsg(snapshot);
  const bool sound = strcmp(verdict, "ok") == 0 ||
                     problem_set(why, PROBLEM_INTERNAL, "the database is damaged: %s", verdict);
  sqlite3_finalize(row);
  return sound;
}

/* Stored files never change, so a hard link is as good as a copy. */
static bool copy_folder(sqlite3 *snapshot, const char *names, const char *source,
                        const char *destination, const char *folder, problem *why) {
  char from_folder[PATH_SIZE];
  char to_folder[PATH_SIZE];
  path_join(from_folder, source, folder);
  path_join(to_folder, destination, folder);
  sqlite3_stmt *rows = NULL;
  sqlite3_prepare_v2(snapshot, names, -1, &rows, NULL);
  bool copied = directory_create(to_folder, why);
  int code = SQLITE_DONE;
  while (copied && (code = sqlite3_step(rows)) == SQLITE_ROW) {
    char from[PATH_SIZE];
    char to[PATH_SIZE];
    path_join(from, from_folder, db_column(rows, 1));
    path_join(to, to_folder, db_column(rows, 1));
    copied = id_is_valid(db_column(rows, 0))
                 ? file_copy(from, to, true, why)
                 : problem_set(why, PROBLEM_INTERNAL, "the database is damaged: a bad id");
  }
  copied = copied && (code == SQLITE_DONE || sql_problem(snapshot, why));
  sqlite3_finalize(rows);
  return copied && file_sync(to_folder, why);
}

/* Turns a directory that holds only the snapshot into a whole data directory. */
static bool complete(const char *source, const char *destination, problem *why) {
  char path[PATH_SIZE];
  char final_path[PATH_SIZE];
  path_join(path, destination, SNAPSHOT_FILE);
  path_join(final_path, destination, DATABASE_FILE);
  sqlite3 *snapshot = NULL;
  const bool copied = (sqlite3_open_v2(path, &snapshot, SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK ||
                       sql_problem(snapshot, why)) &&
                      check_integrity(snapshot, why) &&
                      copy_folder(snapshot, "SELECT id, id || '.flow' FROM flows", source,
                                  destination, STORE_FLOWS, why) &&
                      copy_folder(snapshot, "SELECT id, id || '.field' FROM jobs WHERE has_fields",
                                  source, destination, STORE_FIELDS, why);
  sqlite3_close(snapshot);
  return copied && file_sync(path, why) &&
         (rename(path, final_path) == 0 || problem_from_errno(why, "create", final_path)) &&
         file_sync(destination, why);
}

static bool take_snapshot(data_store *store, const char *destination, problem *why) {
  char path[PATH_SIZE];
  path_join(path, destination, SNAPSHOT_FILE);
  db_session *db = db_read(store);
  db_run(db, "COMMIT", NULL); /* VACUUM is a transaction of its own */
  db_run(db, "VACUUM INTO ?", DB_VALUES(db_text(path)));
  return db_end(db, why);
}

bool store_backup(data_store *store, const char *destination, problem *why) {
  const int lock = store_lock(store, "backup.lock", LOCK_SH);
  if (lock < 0) {
    return problem_from_errno(why, "lock", store->directory);
  }
  const bool copied = create_empty(destination, why) && take_snapshot(store, destination, why) &&
                      complete(store->directory, destination, why);
  close(lock);
  return copied;
}

bool store_restore(const char *backup, const char *destination, problem *why) {
  char database[PATH_SIZE];
  char log[PATH_SIZE];
  char snapshot[PATH_SIZE];
  path_join(database, backup, DATABASE_FILE);
  path_join(log, backup, DATABASE_FILE "-wal");
  path_join(snapshot, destination, SNAPSHOT_FILE);
  if (file_size(database) < 0) {
    return problem_set(why, PROBLEM_NOT_FOUND, "%s is not a backup, or was never completed",
                       backup);
  }
  if (file_size(log) >= 0) {
    return problem_set(why, PROBLEM_CONFLICT, "%s is a live data directory: use `owns backup`",
                       backup);
  }
  return store_check_format(backup, why) && create_empty(destination, why) &&
         file_copy(database, snapshot, false, why) && complete(backup, destination, why);
}
