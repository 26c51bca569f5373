/* Inside the store: connections, transactions and statements.
 *
 * Locking. Every write and checkpoint holds `writer_mutex` and then the file lock `write.lock`,
 * which the command line's processes take too: SQLite before 3.51.3 can lose commits when a write
 * and a checkpoint overlap. Readers borrow a connection under `pool_mutex` and never wait for the
 * writer. A thread has at most one transaction open, and never waits for a client inside one.
 *
 * A transaction's first failure sticks: later calls do nothing and db_end() rolls back and reports
 * it. So a function reads as its statements, with one check at the end.
 */
#ifndef OWNS_STORE_DATABASE_H
#define OWNS_STORE_DATABASE_H

#include "store/store.h"

#include <jansson.h>
#include <pthread.h>
#include <sqlite3.h>
#include <stdatomic.h>

#define DATABASE_FILE "owns.db"

enum { DB_READERS = 16, DB_STATEMENTS = 96 };

typedef struct {
  data_store *store;
  sqlite3 *connection;
  size_t statement_count;
  sqlite3_stmt *statements[DB_STATEMENTS]; /* prepared earlier, and found again by their text */
  bool lent;
  int64_t bytes_before; /* the database's size when a write began */
  int retries;          /* by db_again() */
  problem failure;
} db_session;

struct data_store {
  char directory[PATH_SIZE];
  int daemon_lock, write_lock; /* descriptors, or -1 */
  pthread_mutex_t writer_mutex;
  db_session writer;
  bool writer_syncs;
  int64_t reserve_bytes;       /* what the reserve should hold */
  _Atomic int64_t room_wanted; /* bytes; the store is paused unless it is 0 */
  pthread_mutex_t garbage_mutex;
  pthread_mutex_t pool_mutex;
  pthread_cond_t reader_returned;
  db_session readers[DB_READERS];
};

/* ---- Transactions ---- */

typedef enum {
  DB_DURABLE, /* survives a power cut */
  DB_RELAXED  /* survives the daemon's death; a power cut may undo it, whole */
} db_durability;

db_session *db_read(data_store *store);
db_session *db_write(data_store *store, db_durability durability);

/* The writer with no transaction open, for pragmas and VACUUM. */
db_session *db_exclusive(data_store *store);

/* For a write that must succeed on a full disk too:
 *
 *   do { statements } while (db_again(db));
 *   return db_end(db, why);
 *
 * Commits. If that or a statement lacked room, finds some, begins afresh and returns true. */
bool db_again(db_session *db);

/* Commits, or rolls back and returns false. Rows and their texts are gone afterwards. */
bool db_end(db_session *db, problem *why);

static inline bool db_ok(const db_session *db) { return db->failure.code == PROBLEM_NONE; }

/* Fails the transaction, unless it has failed already. */
__attribute__((format(printf, 3, 4))) void db_refuse(db_session *db, problem_code code,
                                                     const char *format, ...);

void db_disconnect(db_session *db);

/* ---- Statements ---- */

typedef struct {
  enum { DB_END, DB_NULL, DB_INTEGER, DB_REAL, DB_TEXT } type;
  int64_t integer;
  double real;
  const char *text; /* borrowed until the statement has run */
} db_value;

static inline db_value db_integer(int64_t value) {
  return (db_value){.type = DB_INTEGER, .integer = value};
}

/* A row's key, where 0 stands for NULL. */
static inline db_value db_key(int64_t key) {
  return (db_value){.type = key ? DB_INTEGER : DB_NULL, .integer = key};
}

static inline db_value db_real(double value) { return (db_value){.type = DB_REAL, .real = value}; }

static inline db_value db_text(const char *text) {
  return (db_value){.type = text ? DB_TEXT : DB_NULL, .text = text};
}

/* The values of a statement's parameters. NULL is none. */
#define DB_VALUES(...) ((const db_value[]){__VA_ARGS__, {.type = DB_END}})

/* Returns the statement ready to step, or NULL. */
sqlite3_stmt *db_query(db_session *db, const char *sql, const db_value *values);

/* Steps to the next row. */
bool db_next(db_session *db, sqlite3_stmt *rows);

/* The statement on its first row, or NULL. */
sqlite3_stmt *db_row(db_session *db, const char *sql, const db_value *values);

/* The first column of the first row, or 0. */
int64_t db_number(db_session *db, const char *sql, const db_value *values);

/* Runs to the end and returns the number of rows changed. */
int64_t db_run(db_session *db, const char *sql, const db_value *values);

/* Fails the transaction unless SQLite's `code` is one of success. */
bool db_check(db_session *db, int code);

/* Runs any number of statements that take no values. */
void db_script(db_session *db, const char *sql);

/* ---- Rows ---- */

static inline const char *db_column(sqlite3_stmt *row, int column) {
  return (const char *)sqlite3_column_text(row, column);
}

/* A new object, from the columns' names. A name may end in ":time", ":bool" or ":json" to convert
 * its value; one that starts with "_" is left out. */
json_t *db_object(sqlite3_stmt *row);

/* A new array of all the rows as objects. */
json_t *db_objects(db_session *db, const char *sql, const db_value *values);

/* db_end(), returning `value`, or releasing it and returning NULL. */
json_t *db_end_with(db_session *db, json_t *value, problem *why);

/* ---- Room on the disk: see room.c ---- */

/* Whether next to nothing can be written. */
bool room_is_out(const data_store *store);

int64_t room_database_bytes(db_session *db);

/* Each of these fails the transaction unless there is room: for its checkpoint, and in the reserve
 * for deleting this sweep. */
void room_cover_commit(db_session *db);
void room_cover_sweep(db_session *db, int64_t sweep);

/* Between transactions. room_recover() empties the log too, and returns whether the log and the
 * reserve have their full sizes again. */
void room_empty_log(db_session *db);
bool room_recover(db_session *db);
void room_release_reserve(data_store *store);
bool room_keep_reserve(const data_store *store);

/* The job for whose sake the store is paused may have gone. */
void room_forget_job(data_store *store);

/* ---- Results ---- */

/* Stores the whole of this file as the job's result. */
void result_insert(db_session *db, int64_t key, FILE *text, int64_t size);

/* ---- The directory ---- */

/* Opens a lock file and applies flock's `operation`. Returns its descriptor, or -1. */
int store_lock(const data_store *store, const char *name, int operation);

/* Refuses a database file of a format newer than this release's, without opening it in SQLite. */
bool store_check_format(const char *directory, problem *why);

/* Brings the database to this release's format, or refuses to unless `alone`. */
bool store_migrate(data_store *store, bool alone, problem *why);

#endif
