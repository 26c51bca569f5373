/* Connections and transactions. database.h has the locking rules. */
#include "store/database.h"

#include "support/clock.h"

#include <errno.h>
#include <string.h>
#include <sys/file.h>

void db_refuse(db_session *db, problem_code code, const char *format, ...) {
  if (db_ok(db)) {
    va_list arguments;
    va_start(arguments, format);
    problem_set_list(&db->failure, code, format, arguments);
    va_end(arguments);
  }
}

bool db_check(db_session *db, int code) {
  if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) {
    return true;
  }
  const bool system_error = code == SQLITE_IOERR || code == SQLITE_CANTOPEN;
  if (code == SQLITE_FULL ||
      (system_error &&
       (errno_means_full(sqlite3_system_errno(db->connection)) || room_is_out(db->store)))) {
    db_refuse(db, PROBLEM_DISK_FULL, "the disk is full");
  } else {
    db_refuse(db, PROBLEM_INTERNAL, "database: %s", sqlite3_errmsg(db->connection));
  }
  return false;
}

static void forget_statements(db_session *db) {
  while (db->statement_count > 0) {
    sqlite3_finalize(db->statements[--db->statement_count]);
  }
}

void db_disconnect(db_session *db) {
  forget_statements(db);
  sqlite3_close(db->connection);
  db->connection = NULL;
}

static void begin(data_store *store, db_session *db, int access) {
  db->store = store;
  db->failure.code = PROBLEM_NONE;
  db->retries = 0;
  if (db->connection) {
    return;
  }
  char path[PATH_SIZE];
  path_join(path, store->directory, DATABASE_FILE);
  if (db_check(db, sqlite3_open_v2(path, &db->connection, access | SQLITE_OPEN_NOMUTEX, NULL))) {
    sqlite3_busy_timeout(db->connection, 10000);
    /* Some systems have SQLite overwrite what is deleted, which takes as much room again. */
    db_script(db,
              "PRAGMA foreign_keys = ON; PRAGMA temp_store = MEMORY; PRAGMA secure_delete = OFF;"
              "PRAGMA journal_size_limit = 8388608; PRAGMA synchronous = FULL");
  }
  if (!db_ok(db)) {
    db_disconnect(db);
  }
}

static db_session *free_reader(data_store *store) {
  for (size_t k = 0; k < DB_READERS; k++) {
    if (!store->readers[k].lent) {
      return &store->readers[k];
    }
  }
  return NULL;
}

db_session *db_read(data_store *store) {
  pthread_mutex_lock(&store->pool_mutex);
  db_session *db = NULL;
  while (!(db = free_reader(store))) {
    pthread_cond_wait(&store->reader_returned, &store->pool_mutex);
  }
  db->lent = true;
  pthread_mutex_unlock(&store->pool_mutex);
  begin(store, db, SQLITE_OPEN_READONLY);
  db_run(db, "BEGIN", NULL);
  return db;
}

db_session *db_exclusive(data_store *store) {
  pthread_mutex_lock(&store->writer_mutex);
  while (flock(store->write_lock, LOCK_EX) != 0 && errno == EINTR) {
  }
  begin(store, &store->writer, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  return &store->writer;
}

db_session *db_write(data_store *store, db_durability durability) {
  db_session *db = db_exclusive(store);
  const bool sync = durability == DB_DURABLE;
  if (sync != store->writer_syncs) {
    db_script(db, sync ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
    store->writer_syncs = db_ok(db) ? sync : !sync;
  }
  db_run(db, "BEGIN IMMEDIATE", NULL);
  db->bytes_before = room_database_bytes(db);
  return db;
}

static void give_back(db_session *db) {
  data_store *store = db->store;
  if (db == &store->writer) {
    flock(store->write_lock, LOCK_UN);
    pthread_mutex_unlock(&store->writer_mutex);
    return;
  }
  pthread_mutex_lock(&store->pool_mutex);
  db->lent = false;
  pthread_cond_signal(&store->reader_returned);
  pthread_mutex_unlock(&store->pool_mutex);
}

static bool in_transaction(db_session *db) {
  return db->connection && !sqlite3_get_autocommit(db->connection);
}

static bool lacked_room(const db_session *db) {
  return db == &db->store->writer && db->failure.code == PROBLEM_DISK_FULL;
}

static void conclude(db_session *db) {
  if (db == &db->store->writer && in_transaction(db)) {
    room_cover_commit(db);
  }
  for (size_t k = 0; k < db->statement_count; k++) {
    if (sqlite3_stmt_busy(db->statements[k])) {
      db_check(db, sqlite3_reset(db->statements[k]));
    }
  }
  if (in_transaction(db)) {
    db_run(db, "COMMIT", NULL);
  }
  if (in_transaction(db)) {
    sqlite3_exec(db->connection, "ROLLBACK", NULL, NULL, NULL);
  }
  if (lacked_room(db)) {
    store_pause(db->store, 0);
  }
}

/* The first retry has the whole log to itself, and the second the reserve as well. */
bool db_again(db_session *db) {
  conclude(db);
  if (!lacked_room(db) || db->retries == 2 || !db->connection) {
    return false;
  }
  room_empty_log(db);
  if (++db->retries == 2) {
    room_release_reserve(db->store);
  }
  db->failure.code = PROBLEM_NONE;
  db_run(db, "BEGIN IMMEDIATE", NULL);
  return true;
}

bool db_end(db_session *db, problem *why) {
  conclude(db);
  if (db->retries == 2) {
    room_recover(db);
  }
  if (db->statement_count > DB_STATEMENTS * 2 / 3) {
    forget_statements(db);
  }
  const bool ok = db_ok(db);
  if (!ok && why) {
    *why = db->failure;
  }
  give_back(db);
  return ok;
}

json_t *db_end_with(db_session *db, json_t *value, problem *why) {
  if (!value) {
    db_refuse(db, PROBLEM_INTERNAL, "out of memory");
  }
  if (db_end(db, why)) {
    return value;
  }
  json_decref(value);
  return NULL;
}

static sqlite3_stmt *prepared(db_session *db, const char *sql) {
  for (size_t k = 0; k < db->statement_count; k++) {
    if (strcmp(sqlite3_sql(db->statements[k]), sql) == 0) {
      sqlite3_reset(db->statements[k]);
      return db->statements[k];
    }
  }
  sqlite3_stmt *statement = NULL;
  if (db->statement_count == DB_STATEMENTS) {
    db_refuse(db, PROBLEM_INTERNAL, "too many statements in one transaction");
  } else if (db_check(db, sqlite3_prepare_v2(db->connection, sql, -1, &statement, NULL))) {
    db->statements[db->statement_count++] = statement;
  }
  return statement;
}

static int bind(sqlite3_stmt *statement, int place, const db_value *value) {
  switch (value->type) {
  case DB_INTEGER:
    return sqlite3_bind_int64(statement, place, value->integer);
  case DB_REAL:
    return sqlite3_bind_double(statement, place, value->real);
  case DB_TEXT:
    return sqlite3_bind_text(statement, place, value->text, -1, SQLITE_STATIC);
  default:
    return sqlite3_bind_null(statement, place);
  }
}

sqlite3_stmt *db_query(db_session *db, const char *sql, const db_value *values) {
  sqlite3_stmt *statement = db_ok(db) ? prepared(db, sql) : NULL;
  for (int k = 0; statement && values && values[k].type != DB_END; k++) {
    if (!db_check(db, bind(statement, k + 1, &values[k]))) {
      return NULL;
    }
  }
  return statement;
}

bool db_next(db_session *db, sqlite3_stmt *rows) {
  if (!rows || !db_ok(db)) {
    return false;
  }
  const int code = sqlite3_step(rows);
  return db_check(db, code) && code == SQLITE_ROW;
}

sqlite3_stmt *db_row(db_session *db, const char *sql, const db_value *values) {
  sqlite3_stmt *rows = db_query(db, sql, values);
  return db_next(db, rows) ? rows : NULL;
}

int64_t db_number(db_session *db, const char *sql, const db_value *values) {
  sqlite3_stmt *row = db_row(db, sql, values);
  const int64_t number = row ? sqlite3_column_int64(row, 0) : 0;
  sqlite3_reset(row);
  return number;
}

int64_t db_run(db_session *db, const char *sql, const db_value *values) {
  sqlite3_stmt *rows = db_query(db, sql, values);
  while (db_next(db, rows)) {
  }
  return db_ok(db) ? sqlite3_changes(db->connection) : 0;
}

void db_script(db_session *db, const char *sql) {
  if (db_ok(db)) {
    db_check(db, sqlite3_exec(db->connection, sql, NULL, NULL, NULL));
  }
}

static json_t *column_value(sqlite3_stmt *row, int column, const char *conversion) {
  const int type = sqlite3_column_type(row, column);
  if (type == SQLITE_NULL) {
    return json_null();
  }
  if (strcmp(conversion, ":time") == 0) {
    char text[TIME_TEXT_SIZE];
    clock_format(sqlite3_column_int64(row, column), text);
    return json_string(text);
  }
  if (strcmp(conversion, ":bool") == 0) {
    return json_boolean(sqlite3_column_int(row, column));
  }
  if (strcmp(conversion, ":json") == 0) {
    return json_loads(db_column(row, column), 0, NULL);
  }
  if (type == SQLITE_INTEGER) {
    return json_integer(sqlite3_column_int64(row, column));
  }
  return type == SQLITE_FLOAT ? json_real(sqlite3_column_double(row, column))
                              : json_string(db_column(row, column));
}

json_t *db_object(sqlite3_stmt *row) {
  json_t *object = json_object();
  for (int column = 0; column < sqlite3_column_count(row); column++) {
    const char *name = sqlite3_column_name(row, column);
    if (name && name[0] != '_') {
      const size_t length = strcspn(name, ":");
      json_t *value = column_value(row, column, name + length);
      char key[64];
      text_copy(key, length < sizeof key ? length + 1 : sizeof key, name);
      json_object_set_new_nocheck(object, key, value ? value : json_null());
    }
  }
  return object;
}

json_t *db_objects(db_session *db, const char *sql, const db_value *values) {
  json_t *objects = json_array();
  for (sqlite3_stmt *rows = db_query(db, sql, values); db_next(db, rows);) {
    json_array_append_new(objects, db_object(rows));
  }
  return objects;
}
