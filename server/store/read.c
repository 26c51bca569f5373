/* Documents, results and totals. */
#include "store/kinds.h"

#include <stdlib.h>
#include <string.h>

/* db_end(), returning a copy of the row's first column. */
static char *end_with_text(db_session *db, sqlite3_stmt *row, const char *id, problem *why) {
  const char *column = row ? db_column(row, 0) : NULL;
  char *text = column ? strdup(column) : NULL;
  if (!row) {
    db_refuse(db, PROBLEM_NOT_FOUND, "%s has been deleted", id);
  } else if (!text) {
    db_refuse(db, PROBLEM_INTERNAL, "out of memory");
  }
  if (db_end(db, why)) {
    return text;
  }
  free(text);
  return NULL;
}

char *store_document(data_store *store, item_kind kind, const char *id, problem *why) {
  const char *sql =
      kind == ITEM_JOB
          ? "SELECT document FROM job_documents JOIN jobs ON key = job WHERE id = ?"
          : "SELECT document FROM sweep_documents JOIN sweeps ON key = sweep WHERE id = ?";
  db_session *db = db_read(store);
  return end_with_text(db, db_row(db, sql, DB_VALUES(db_text(id))), id, why);
}

json_t *stored_json(char *text, problem *why) {
  json_t *document = text ? json_loads(text, 0, NULL) : NULL;
  if (text && !document) {
    problem_set(why, PROBLEM_INTERNAL, "a stored document is damaged");
  }
  free(text);
  return document;
}

json_t *store_ended_members(data_store *store, const char *sweep, problem *why) {
  db_session *db = db_read(store);
  sqlite3_stmt *found = item_find(db, ITEM_SWEEP, sweep);
  json_t *members =
      db_objects(db,
                 "SELECT member, iif(state = 'succeeded', NULL, json_object("
                 " 'code', coalesce(error_code, state), 'message', coalesce(error_message, state)))"
                 " AS [error:json] FROM jobs INDEXED BY jobs_by_state"
                 " WHERE sweep = ? AND state IN ('succeeded', 'failed', 'cancelled')",
                 DB_VALUES(db_key(found ? sqlite3_column_int64(found, 0) : 0)));
  return db_end_with(db, members, why);
}

#define SUM(column) "coalesce(sum(" column "), 0)"
#define SUMMED_COUNTS                                                                              \
  SQL_COUNTS(SUM("queued"), SUM("running"), SUM("succeeded"), SUM("failed"), SUM("cancelled"))

json_t *store_totals(data_store *store, problem *why) {
  db_session *db = db_read(store);
  sqlite3_stmt *row = db_row(
      db, "SELECT " SUMMED_COUNTS ", " SUM("stored_bytes") " AS stored_bytes FROM owners", NULL);
  return db_end_with(db, row ? db_object(row) : NULL, why);
}

json_t *store_usage(data_store *store, problem *why) {
  db_session *db = db_read(store);
  json_t *members = db_objects(db,
                               "SELECT name, " SQL_ROW_COUNTS
                               ", stored_bytes, jobs_run, cpu_seconds FROM owners ORDER BY name",
                               NULL);
  return db_end_with(db, members, why);
}
