/* Inside the store: the SQL that differs between jobs, sweeps and flows. */
#ifndef OWNS_STORE_KINDS_H
#define OWNS_STORE_KINDS_H

#include "store/database.h"
#include "store/items.h"

#define SQL_COUNTS(q, r, s, f, c)                                                                  \
  "json_object('queued', " q ", 'running', " r ", 'succeeded', " s ", 'failed', " f                \
  ", 'cancelled', " c ") AS [counts:json]"
#define SQL_ROW_COUNTS SQL_COUNTS("queued", "running", "succeeded", "failed", "cancelled")

typedef struct {
  const char *noun, *plural;
  const char *select; /* the public form of each row, its key first */
  const char *get;    /* the same for one id */
  const char *find;   /* key, owner, state and sweep, for one id */
  const char *remove; /* by key */
} item_sql;

extern const item_sql item_kinds[];

/* The public form of a row of `select` or `get`. */
json_t *item_from_row(sqlite3_stmt *row);

/* The row of `find`, or NULL with the transaction refused. */
sqlite3_stmt *item_find(db_session *db, item_kind kind, const char *id);

#endif
