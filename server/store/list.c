/* Paged lists. A page of jobs starts from a key and follows the index of one filter, so its cost
 * does not depend on how much is stored; further filters, and a name, are tested row by row. Only
 * fixed clauses are joined into the SQL: every filter's value is bound. */
#include "store/kinds.h"

#include <stdio.h>
#include <string.h>

enum { MAX_VALUES = 20, STATES = 5 };

typedef struct {
  char sql[2048];
  size_t count;
  db_value values[MAX_VALUES + 1];
} list_query;

static void append(list_query *query, const char *text) {
  const size_t length = strlen(query->sql);
  text_copy(query->sql + length, sizeof query->sql - length, text);
}

static void append_bound(list_query *query, const char *clause, db_value value) {
  append(query, clause);
  query->values[query->count++] = value;
}

static void filter_by(list_query *query, const char *clause, const char *value) {
  if (value) {
    append_bound(query, clause, db_text(value));
  }
}

static void filter_by_states(db_session *db, list_query *query, const char *states) {
  static const char *const names[STATES] = {"queued", "running", "succeeded", "failed",
                                            "cancelled"};
  bool wanted[STATES] = {false};
  for (bool more = true; more;) {
    const size_t length = strcspn(states, ",");
    size_t k = 0;
    while (k < STATES && !text_is_listed(states, length, names[k])) {
      k++;
    }
    if (k == STATES) {
      db_refuse(db, PROBLEM_BAD_REQUEST,
                "state must be among queued, running, succeeded, failed and cancelled");
      return;
    }
    wanted[k] = true;
    more = states[length] == ',';
    states += length + 1;
  }
  const char *clause = " AND state IN (?";
  for (size_t k = 0; k < STATES; k++) {
    if (wanted[k]) {
      append_bound(query, clause, db_text(names[k]));
      clause = ", ?";
    }
  }
  append(query, ")");
}

static int64_t parse_time(db_session *db, const char *time) {
  sqlite3_stmt *row = db_row(db,
                             "SELECT round((julianday(?1) - 2440587.5) * 864e5) AS t"
                             " WHERE t IS NOT NULL AND ?1 GLOB '[0-9][0-9][0-9][0-9]-*'",
                             DB_VALUES(db_text(time)));
  if (!row) {
    db_refuse(db, PROBLEM_BAD_REQUEST, "%s is not a time such as 2026-03-01T12:00:00Z", time);
  }
  return row ? sqlite3_column_int64(row, 0) : 0;
}

#define BY_CREATION "SELECT key FROM jobs INDEXED BY jobs_by_creation WHERE sweep IS NULL AND "

/* Keys grow with time, so a time bounds the keys of jobs as the cursor does. */
static void filter_by_range(db_session *db, list_query *query, item_kind kind,
                            const list_filter *filter) {
  int64_t after = filter->sweep ? filter->cursor : 0;
  int64_t below = filter->cursor && !filter->sweep ? filter->cursor : INT64_MAX;
  if (filter->since) {
    const db_value time = db_integer(parse_time(db, filter->since));
    append_bound(query, " AND created >= ?", time);
    if (kind == ITEM_JOB) {
      const int64_t first =
          db_number(db, BY_CREATION "created >= ? ORDER BY created, key LIMIT 1", DB_VALUES(time));
      after = first ? first - 1 : INT64_MAX;
    }
  }
  if (filter->before) {
    const db_value time = db_integer(parse_time(db, filter->before));
    append_bound(query, " AND created < ?", time);
    if (kind == ITEM_JOB) {
      const int64_t last = db_number(
          db, BY_CREATION "created < ? ORDER BY created DESC, key DESC LIMIT 1", DB_VALUES(time));
      below = last < below ? last + 1 : below;
    }
  }
  append_bound(query, " AND key > ?", db_integer(after));
  append_bound(query, " AND key < ?", db_integer(below));
}

/* With no statistics the planner can choose badly, so the index is named. */
static const char *index_for(const list_filter *filter) {
  const struct {
    bool applies;
    const char *clause;
  } choices[] = {{filter->flow != NULL, " NOT INDEXED"}, /* by key, from the flow's uses */
                 {filter->owner && filter->states, " INDEXED BY jobs_by_owner_state"},
                 {filter->states != NULL, " INDEXED BY jobs_by_state"},
                 {filter->method != NULL, " INDEXED BY jobs_by_method"},
                 {filter->analysis != NULL, " INDEXED BY jobs_by_analysis"},
                 {filter->owner != NULL, " INDEXED BY jobs_by_owner"},
                 {filter->flow_type != NULL, " INDEXED BY jobs_by_flow_type"},
                 {true, " INDEXED BY jobs_by_sweep"}};
  size_t k = 0;
  while (!choices[k].applies) {
    k++;
  }
  return choices[k].clause;
}

static void choose_jobs(db_session *db, list_query *query, const list_filter *filter) {
  append(query, index_for(filter));
  sqlite3_stmt *sweep = filter->sweep ? item_find(db, ITEM_SWEEP, filter->sweep) : NULL;
  if (sweep) {
    append_bound(query, " WHERE sweep = ?", db_key(sqlite3_column_int64(sweep, 0)));
  } else {
    append(query, " WHERE sweep IS NULL");
  }
  filter_by(query, " AND key IN (SELECT key FROM flow_uses JOIN jobs ON id = item WHERE flow = ?)",
            filter->flow);
}

static void build(db_session *db, list_query *query, item_kind kind, const list_filter *filter) {
  append(query, item_kinds[kind].select);
  if (kind == ITEM_JOB) {
    choose_jobs(db, query, filter);
  } else {
    append(query, " WHERE true");
    filter_by(query, " AND id IN (SELECT item FROM flow_uses WHERE flow = ?)", filter->flow);
  }
  filter_by_range(db, query, kind, filter);
  if (filter->states) {
    filter_by_states(db, query, filter->states);
  }
  filter_by(query, " AND owner = ?", filter->owner);
  filter_by(query, " AND analysis = ?", filter->analysis);
  filter_by(query, " AND method = ?", filter->method);
  filter_by(query, " AND flow_type = ?", filter->flow_type);
  filter_by(query, " AND instr(lower(name), lower(?))", filter->name);
  append(query, filter->sweep ? " ORDER BY key" : " ORDER BY key DESC");
  append_bound(query, " LIMIT ?", db_integer(filter->limit + 1));
}

json_t *store_list(data_store *store, item_kind kind, const list_filter *filter, int64_t *cursor,
                   problem *why) {
  db_session *db = db_read(store);
  list_query query = {0};
  build(db, &query, kind, filter);
  json_t *items = json_array();
  int64_t last = 0;
  *cursor = 0;
  for (sqlite3_stmt *rows = db_query(db, query.sql, query.values); db_next(db, rows);) {
    if (json_array_size(items) == (size_t)filter->limit) {
      *cursor = last;
    } else {
      last = sqlite3_column_int64(rows, 0);
      json_array_append_new(items, item_from_row(rows));
    }
  }
  return db_end_with(db, items, why);
}
