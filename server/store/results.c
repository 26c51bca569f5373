/* Results, which go in and out in pieces so that no copy of a large one is held. */
#include "store/kinds.h"

#include <stdlib.h>
#include <string.h>

static size_t smaller(int64_t left, size_t room) {
  return left <= 0 ? 0 : (uint64_t)left < room ? (size_t)left : room;
}

static sqlite3_blob *open_result(db_session *db, int64_t key, bool to_write) {
  sqlite3_blob *blob = NULL;
  if (db_ok(db)) {
    db_check(db,
             sqlite3_blob_open(db->connection, "main", "results", "result", key, to_write, &blob));
  }
  return blob;
}

/* ---- Storing ---- */

static bool read_piece(db_session *db, FILE *text, char *piece, size_t size) {
  if (fread(piece, 1, size, text) != size) {
    db_refuse(db, PROBLEM_INTERNAL, "cannot read the result back");
  }
  piece[size] = '\0';
  return db_ok(db);
}

/* SQLite can make room for a value without holding it only if it is a blob. */
static void insert_in_pieces(db_session *db, int64_t key, FILE *text, int64_t size, char *piece) {
  db_run(db, "INSERT INTO results VALUES (?, zeroblob(?))",
         DB_VALUES(db_key(key), db_integer(size)));
  sqlite3_blob *blob = open_result(db, key, true);
  for (int64_t done = 0; done < size && db_ok(db); done += RESULT_PIECE) {
    const size_t count = smaller(size - done, RESULT_PIECE);
    if (read_piece(db, text, piece, count)) {
      db_check(db, sqlite3_blob_write(blob, piece, (int)count, (int)done));
    }
  }
  db_check(db, sqlite3_blob_close(blob));
}

void result_insert(db_session *db, int64_t key, FILE *text, int64_t size) {
  char *piece = malloc(smaller(size, RESULT_PIECE) + 1);
  if (!piece || fseek(text, 0, SEEK_SET) != 0) {
    db_refuse(db, PROBLEM_INTERNAL, "cannot read the result back");
  } else if (size > RESULT_PIECE) {
    insert_in_pieces(db, key, text, size, piece);
  } else if (read_piece(db, text, piece, (size_t)size)) {
    db_run(db, "INSERT INTO results VALUES (?, ?)", DB_VALUES(db_key(key), db_text(piece)));
  }
  free(piece);
}

/* ---- Reading ---- */

/* The job's key, with the transaction refused unless it has succeeded. */
static int64_t find_succeeded(db_session *db, const char *id) {
  sqlite3_stmt *row =
      db_row(db, "SELECT key, state, finished, error_message FROM jobs WHERE id = ?",
             DB_VALUES(db_text(id)));
  if (!row) {
    db_refuse(db, PROBLEM_NOT_FOUND, "there is no job %s", id);
    return 0;
  }
  if (!db_column(row, 2)) {
    db_refuse(db, PROBLEM_NOT_READY, "the job is still %s", db_column(row, 1));
  } else if (db_column(row, 3)) {
    db_refuse(db, PROBLEM_NO_RESULT, "the job failed: %s", db_column(row, 3));
  } else if (strcmp(db_column(row, 1), "succeeded") != 0) {
    db_refuse(db, PROBLEM_NO_RESULT, "the job was %s", db_column(row, 1));
  }
  return sqlite3_column_int64(row, 0);
}

int64_t store_read_result(data_store *store, const char *id, int64_t offset, char *piece,
                          size_t room, problem *why) {
  db_session *db = db_read(store);
  sqlite3_blob *blob = open_result(db, find_succeeded(db, id), false);
  const int64_t size = blob ? sqlite3_blob_bytes(blob) : 0;
  const size_t count = smaller(size - offset, room);
  if (count > 0) {
    db_check(db, sqlite3_blob_read(blob, piece, (int)count, (int)offset));
  }
  sqlite3_blob_close(blob);
  return db_end(db, why) ? size : -1;
}

/* ---- Parsing ---- */

/* A result's text is compact, a quote inside a string has a backslash before it, and the strings
 * of a probe hold no brackets. So the list can be found and passed over without parsing. */
static const char probes_begin[] = ",\"probes\":[";

typedef struct {
  data_store *store;
  const char *id;
  problem *why;
  bool probes;
  int64_t offset, size; /* of the next byte, and of the whole: -1 after a failure */
  size_t matched;       /* of probes_begin */
  int depth;            /* of brackets, within the list of probes */
  char *piece;          /* [RESULT_PIECE] */
} result_reader;

static bool is_wanted(result_reader *reader, char next) {
  if (reader->depth > 0) {
    reader->depth += (next == '[') - (next == ']');
    return reader->depth == 0;
  }
  reader->matched = next == probes_begin[reader->matched] ? reader->matched + 1 : next == ',';
  if (reader->matched == strlen(probes_begin)) {
    reader->matched = 0;
    reader->depth = 1;
  }
  return true;
}

static size_t read_text(void *buffer, size_t room, void *user) {
  result_reader *reader = user;
  size_t count = 0;
  while (count < room && reader->offset < reader->size) {
    if (reader->offset % RESULT_PIECE == 0) {
      reader->size = store_read_result(reader->store, reader->id, reader->offset, reader->piece,
                                       RESULT_PIECE, reader->why);
    }
    if (reader->size < 0) {
      return (size_t)-1;
    }
    const char next = reader->piece[reader->offset++ % RESULT_PIECE];
    if (reader->probes || is_wanted(reader, next)) {
      ((char *)buffer)[count++] = next;
    }
  }
  return count;
}

json_t *store_result(data_store *store, const char *id, bool probes, problem *why) {
  char *piece = malloc(RESULT_PIECE);
  if (!piece) {
    problem_no_memory(why);
    return NULL;
  }
  result_reader reader = {store, id, why, probes, .size = 1, .piece = piece};
  json_t *result = json_load_callback(read_text, &reader, 0, NULL);
  if (!result && reader.size >= 0) {
    problem_set(why, PROBLEM_INTERNAL, "a stored document is damaged");
  }
  free(piece);
  return result;
}
