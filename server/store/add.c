/* Adding jobs, sweeps and flows, within the limits and at most once for an idempotency key. */
#include "store/items.h"

#include "store/database.h"
#include "support/clock.h"

#include <string.h>

/* What a job's row and its index entries take, roughly. */
enum { ROW_BYTES = 400 };

static void find_earlier(db_session *db, submission *entry) {
  sqlite3_stmt *row =
      db_row(db, "SELECT fingerprint, item FROM idempotency_keys WHERE owner = ? AND key = ?",
             DB_VALUES(db_text(entry->owner), db_text(entry->idempotency_key)));
  if (row && strcmp(db_column(row, 0), entry->fingerprint) != 0) {
    db_refuse(db, PROBLEM_KEY_REUSED, "this Idempotency-Key was used for a different request");
  } else if (row) {
    entry->replayed = true;
    text_copy(entry->id, sizeof entry->id, db_column(row, 1));
  }
}

/* A member with little waiting is let in however full others have made the queue. */
static void admit_to_queue(db_session *db, const submission *entry, long long jobs) {
  enum { SHARES = 10 };
  const long long all = db_number(db, "SELECT sum(queued) FROM owners", NULL);
  const long long own =
      db_number(db, "SELECT queued FROM owners WHERE name = ?", DB_VALUES(db_text(entry->owner)));
  const long long share = (entry->max_queue + SHARES - 1) / SHARES;
  if (all + jobs > entry->max_queue && own + jobs > share) {
    db_refuse(db, PROBLEM_QUEUE_FULL,
              "the queue is full: %lld jobs are waiting, this adds %lld, and the limit is %lld. "
              "Past it a member may have %lld waiting, and you have %lld",
              all, jobs, (long long)entry->max_queue, share, own);
  } else if (entry->max_member_queue > 0 && own + jobs > entry->max_member_queue) {
    db_refuse(db, PROBLEM_QUEUE_FULL,
              "you have %lld jobs waiting, this adds %lld, and a member's limit is %lld", own, jobs,
              (long long)entry->max_member_queue);
  }
}

/* Returns whether there is something to add. */
static bool admit(db_session *db, submission *entry, int64_t jobs, int64_t bytes) {
  if (entry->idempotency_key) {
    find_earlier(db, entry);
  }
  if (entry->replayed) {
    return false;
  }
  if (jobs > 0) {
    admit_to_queue(db, entry, jobs);
  }
  const long long stored = db_number(db, "SELECT sum(stored_bytes) FROM owners", NULL);
  if (entry->max_disk > 0 && stored + bytes > entry->max_disk) {
    db_refuse(db, PROBLEM_DISK_LIMIT,
              "this would pass the disk limit of %lld bytes, with %lld stored: delete some jobs, "
              "sweeps or flows",
              (long long)entry->max_disk, stored);
  }
  problem paused;
  if (store_is_paused(db->store, &paused)) {
    db_refuse(db, paused.code, "%s", paused.detail);
  }
  return db_ok(db);
}

bool store_admit(data_store *store, submission *entry, problem *why) {
  db_session *db = db_read(store);
  admit(db, entry, 0, 1);
  return db_end(db, why);
}

static void hold_flows(db_session *db, const char *item, json_t *flows) {
  for (size_t k = 0; k < json_array_size(flows); k++) {
    const char *flow = json_string_value(json_array_get(flows, k));
    if (!db_run(db, "INSERT INTO flow_uses SELECT id, ? FROM flows WHERE id = ?",
                DB_VALUES(db_text(item), db_text(flow)))) {
      db_refuse(db, PROBLEM_CONFLICT, "the flow %s has just been deleted", flow);
    }
  }
}

/* What every kind of item begins with. Returns whether to go on and add it. */
static bool begin_item(db_session *db, submission *entry, int64_t jobs, int64_t bytes,
                       json_t *flows) {
  if (!admit(db, entry, jobs, bytes)) {
    return false;
  }
  db_run(db, "INSERT OR IGNORE INTO owners (name) VALUES (?)", DB_VALUES(db_text(entry->owner)));
  if (entry->idempotency_key) {
    db_run(db,
           "INSERT INTO idempotency_keys (owner, key, fingerprint, item, created)"
           " VALUES (?, ?, ?, ?, ?)",
           DB_VALUES(db_text(entry->owner), db_text(entry->idempotency_key),
                     db_text(entry->fingerprint), db_text(entry->id), db_integer(clock_now())));
  }
  hold_flows(db, entry->id, flows);
  return db_ok(db);
}

bool store_add_job(data_store *store, submission *entry, const job_labels *labels,
                   const char *document, json_t *flows, problem *why) {
  const int64_t bytes = ROW_BYTES + (int64_t)strlen(document);
  db_session *db = db_write(store, DB_DURABLE);
  if (begin_item(db, entry, 1, bytes, flows)) {
    db_run(db,
           "INSERT INTO jobs (id, name, owner, analysis, method, flow_type, created, place, bytes)"
           " VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?7, ?8)",
           DB_VALUES(db_text(entry->id), db_text(labels->name), db_text(entry->owner),
                     db_text(labels->analysis), db_text(labels->method), db_text(labels->flow_type),
                     db_integer(clock_now()), db_integer(bytes)));
    db_run(db, "INSERT INTO job_documents VALUES (last_insert_rowid(), ?)",
           DB_VALUES(db_text(document)));
  }
  return db_end(db, why);
}

bool store_add_sweep(data_store *store, submission *entry, const job_labels *labels,
                     int64_t members, const char *document, json_t *flows, problem *why) {
  const int64_t bytes = ROW_BYTES * members + (int64_t)strlen(document);
  db_session *db = db_write(store, DB_DURABLE);
  if (begin_item(db, entry, members, bytes, flows)) {
    db_run(
        db,
        "INSERT INTO sweeps (id, name, owner, analysis, method, flow_type, members, created, bytes)"
        " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        DB_VALUES(db_text(entry->id), db_text(labels->name), db_text(entry->owner),
                  db_text(labels->analysis), db_text(labels->method), db_text(labels->flow_type),
                  db_integer(members), db_integer(clock_now()), db_integer(bytes)));
    const int64_t sweep = db_number(db, "SELECT last_insert_rowid()", NULL);
    db_run(db, "INSERT INTO sweep_documents VALUES (?, ?)",
           DB_VALUES(db_key(sweep), db_text(document)));
    db_run(db,
           "WITH RECURSIVE numbers (k) AS (SELECT 0 UNION ALL SELECT k + 1 FROM numbers LIMIT ?2)"
           " INSERT INTO jobs (id, sweep, member, owner, analysis, method, flow_type, created)"
           " SELECT id || '-' || k, key, k, owner, analysis, ?3, flow_type, created"
           " FROM sweeps, numbers WHERE key = ?1 ORDER BY k",
           DB_VALUES(db_key(sweep), db_integer(members), db_text(labels->member_method)));
    room_cover_sweep(db, sweep);
  }
  return db_end(db, why);
}

bool store_add_flow(data_store *store, submission *entry, const char *name, int64_t bytes,
                    const char *description, problem *why) {
  db_session *db = db_write(store, DB_DURABLE);
  if (begin_item(db, entry, 0, bytes, NULL)) {
    db_run(db,
           "INSERT INTO flows (id, name, owner, created, bytes, description)"
           " VALUES (?, ?, ?, ?, ?, ?)",
           DB_VALUES(db_text(entry->id), db_text(name), db_text(entry->owner),
                     db_integer(clock_now()), db_integer(bytes), db_text(description)));
  }
  return db_end(db, why);
}
