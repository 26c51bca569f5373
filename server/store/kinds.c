#include "store/kinds.h"

#include <string.h>

#define LABELS "key AS _key, id, name, owner, state, analysis, method, flow_type, "
#define TIMES "created AS [created:time], started AS [started:time], finished AS [finished:time], "

#define SELECT_JOBS                                                                                \
  "SELECT " LABELS "iif(state = 'succeeded', 1.0, 0.0) AS progress, NULL AS stage,"                \
  " cancel_requested AS [cancel_requested:bool], attempts, " TIMES                                 \
  "(SELECT id FROM sweeps WHERE key = sweep) AS sweep, member, NULL AS [values],"                  \
  " has_fields AS [has_fields:bool], iif(error_code IS NULL, NULL,"                                \
  " json_object('code', error_code, 'message', error_message)) AS [error:json],"                   \
  " cost AS [cost:json] FROM jobs"

#define SELECT_SWEEPS                                                                              \
  "SELECT " LABELS "(succeeded + failed + cancelled) * 1.0 / members AS progress,"                 \
  " cancel_requested AS [cancel_requested:bool], members, " SQL_ROW_COUNTS ", " TIMES              \
  "json_object('wall_seconds', (finished - started) / 1e3, 'cpu_seconds', cpu_seconds)"            \
  " AS [cost:json] FROM sweeps"

#define SELECT_FLOWS                                                                               \
  "SELECT key AS _key, id, name, owner, created AS [created:time], bytes,"                         \
  " EXISTS (SELECT 1 FROM flow_uses WHERE flow = id) AS [in_use:bool],"                            \
  " description AS [description:json] FROM flows"

const item_sql item_kinds[] = {
    [ITEM_JOB] = {"job", "jobs", SELECT_JOBS, SELECT_JOBS " WHERE id = ?",
                  "SELECT key, owner, state, sweep FROM jobs WHERE id = ?",
                  "DELETE FROM jobs WHERE key = ?"},
    [ITEM_SWEEP] = {"sweep", "sweeps", SELECT_SWEEPS, SELECT_SWEEPS " WHERE id = ?",
                    "SELECT key, owner, state, NULL FROM sweeps WHERE id = ?",
                    "DELETE FROM sweeps WHERE key = ?"},
    [ITEM_FLOW] = {"flow", "flows", SELECT_FLOWS, SELECT_FLOWS " WHERE id = ?",
                   "SELECT key, owner, '', NULL FROM flows WHERE id = ?",
                   "DELETE FROM flows WHERE key = ?"}};

const char *item_noun(item_kind kind) { return item_kinds[kind].noun; }

const char *item_plural(item_kind kind) { return item_kinds[kind].plural; }

bool item_has_ended(const json_t *item) {
  const char *state = json_string_value(json_object_get(item, "state"));
  return !state || (strcmp(state, "queued") != 0 && strcmp(state, "running") != 0);
}

json_t *item_from_row(sqlite3_stmt *row) {
  json_t *item = db_object(row);
  json_t *description = json_object_get(item, "description");
  if (description) {
    json_object_update_missing(item, description);
    json_object_del(item, "description");
  }
  return item;
}

static sqlite3_stmt *row_by_id(db_session *db, item_kind kind, const char *sql, const char *id) {
  sqlite3_stmt *row = db_row(db, sql, DB_VALUES(db_text(id)));
  if (!row) {
    db_refuse(db, PROBLEM_NOT_FOUND, "there is no %s %s", item_noun(kind), id);
  }
  return row;
}

sqlite3_stmt *item_find(db_session *db, item_kind kind, const char *id) {
  return row_by_id(db, kind, item_kinds[kind].find, id);
}

json_t *store_get(data_store *store, item_kind kind, const char *id, problem *why) {
  db_session *db = db_read(store);
  sqlite3_stmt *row = row_by_id(db, kind, item_kinds[kind].get, id);
  return db_end_with(db, row ? item_from_row(row) : NULL, why);
}
