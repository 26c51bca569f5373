/* Fair turns.
 *
 * A free worker goes to an owner who holds the fewest. Among those, owners take turns, a job at a
 * time, the one served longest ago first. An owner with just one single job waiting goes ahead of
 * the rest, so that it waits only for the marches that are already running; an owner who has been
 * passed over for 16 turns goes ahead even of that. Within an owner's turn single jobs come before
 * sweeps, and sweeps take turns among themselves.
 *
 * Taking and finishing are relaxed commits. If a power cut undoes one, the job simply runs again.
 */
#include "store/turns.h"

#include "store/database.h"
#include "support/clock.h"

#include <stdlib.h>
#include <unistd.h>

#define ON_WORKERS " FROM jobs INDEXED BY jobs_running WHERE state = 'running' AND ticket IS NULL"

/* A lane is an owner's single jobs, or one sweep. */
static const char lanes_in_turn[] =
    "SELECT owner, lane, ?1 * (SELECT count(*)" ON_WORKERS
    " AND jobs.owner = owners.name) AS held FROM ("
    " SELECT name AS owner, NULL AS lane, -1 AS lane_turn, (SELECT count(*) FROM ("
    "  SELECT 1 FROM jobs INDEXED BY jobs_waiting"
    "  WHERE owner = owners.name AND sweep IS NULL AND state = 'queued' LIMIT 2)) AS singles"
    " FROM owners WHERE ?1 AND queued > 0 AND singles > 0"
    " UNION ALL SELECT owner, key, last_turn, 0 FROM sweeps WHERE ?2 AND queued > 0"
    ") JOIN owners ON name = owner"
    " ORDER BY held, last_turn + 16 < (SELECT max(last_turn) FROM owners) DESC, singles = 1 DESC,"
    " last_turn, lane_turn, lane";

/* A job that has been cut short twice may be what kills the daemon. No two such jobs share the
 * workers, so that an innocent one is not dragged down with it. */
static const char first_in_lane[] =
    "SELECT key FROM jobs INDEXED BY jobs_waiting"
    " WHERE owner = ?1 AND sweep IS ?2 AND state = 'queued' AND (attempts < 2 OR ?3 OR NOT EXISTS ("
    "  SELECT 1 FROM jobs INDEXED BY jobs_running"
    "  WHERE state = 'running' AND ticket IS NULL AND attempts > 2))"
    " ORDER BY place, key LIMIT 1";

typedef struct {
  char owner[128];
  int64_t sweep;
  int64_t held;       /* workers, by its owner */
  const char *ticket; /* NULL for the worker threads */
} lane;

static int64_t first_job(db_session *db, const lane *from) {
  return db_number(
      db, first_in_lane,
      DB_VALUES(db_text(from->owner), db_key(from->sweep), db_integer(from->ticket != NULL)));
}

/* Finds the lane whose turn it is, and returns its first job's key, or 0. */
static int64_t find_turn(db_session *db, bool singles, bool members, lane *chosen) {
  int64_t key = 0;
  sqlite3_stmt *lanes =
      db_query(db, lanes_in_turn, DB_VALUES(db_integer(singles), db_integer(members)));
  while (!key && db_next(db, lanes)) {
    text_copy(chosen->owner, sizeof chosen->owner, db_column(lanes, 0));
    chosen->sweep = sqlite3_column_int64(lanes, 1);
    chosen->held = sqlite3_column_int64(lanes, 2);
    key = first_job(db, chosen);
  }
  sqlite3_reset(lanes);
  return key;
}

/* The same, and uses up that turn. */
static int64_t begin_turn(db_session *db, bool singles, bool members, lane *chosen) {
  const int64_t key = find_turn(db, singles, members, chosen);
  if (key) {
    const int64_t turn = db_number(db, "SELECT max(last_turn) + 1 FROM owners", NULL);
    db_run(db, "UPDATE owners SET last_turn = ? WHERE name = ?",
           DB_VALUES(db_integer(turn), db_text(chosen->owner)));
    db_run(db, "UPDATE sweeps SET last_turn = ? WHERE key = ?",
           DB_VALUES(db_integer(turn), db_key(chosen->sweep)));
  }
  return key;
}

static void start(db_session *db, int64_t key, const char *ticket, size_t position) {
  db_run(db,
         "UPDATE jobs SET state = 'running', attempts = attempts + 1, started = ?2, ticket = ?3,"
         " ticket_position = ?4 WHERE key = ?1 AND state = 'queued'",
         DB_VALUES(db_key(key), db_integer(clock_now()), db_text(ticket),
                   db_integer((int64_t)position)));
}

bool store_take(data_store *store, bool members, taken_job *job, problem *why) {
  db_session *db = db_write(store, DB_RELAXED);
  *job = (taken_job){.key = begin_turn(db, true, members, &(lane){.ticket = NULL})};
  if (job->key) {
    start(db, job->key, NULL, 0);
    sqlite3_stmt *row =
        db_row(db, "SELECT id FROM jobs WHERE key = ?", DB_VALUES(db_key(job->key)));
    text_copy(job->id, sizeof job->id, row ? db_column(row, 0) : NULL);
    job->alone = db_number(db, "SELECT count(*)" ON_WORKERS, NULL) == 1 &&
                 !find_turn(db, true, members, &(lane){.ticket = NULL});
  }
  return db_end(db, why);
}

int64_t store_find_excess(data_store *store, bool members) {
  db_session *db = db_read(store);
  lane next = {.ticket = NULL};
  int64_t key = 0;
  if (find_turn(db, true, members, &next)) {
    key = db_number(db,
                    "SELECT key" ON_WORKERS " AND owner = (SELECT owner" ON_WORKERS
                    "  GROUP BY owner HAVING count(*) >= ? + 2 ORDER BY count(*) DESC, owner)"
                    " ORDER BY started DESC, key DESC LIMIT 1",
                    DB_VALUES(db_integer(next.held)));
  }
  return db_end(db, NULL) ? key : 0;
}

#define HELD_JOBS                                                                                  \
  " FROM jobs INDEXED BY jobs_running"                                                             \
  " WHERE state = 'running' AND ticket IS NOT NULL AND ticket = coalesce(?, ticket)"

/* db_end(), with the jobs that are out under this ticket, or under any if it is NULL. */
static bool end_with_batch(db_session *db, const char *ticket, batch *held, problem *why) {
  const db_value *values = DB_VALUES(db_text(ticket));
  const size_t count = (size_t)db_number(db, "SELECT count(*)" HELD_JOBS, values);
  *held = (batch){.jobs = calloc(count + 1, sizeof *held->jobs)};
  if (!held->jobs) {
    db_refuse(db, PROBLEM_INTERNAL, "out of memory");
  }
  sqlite3_stmt *rows =
      db_query(db,
               "SELECT key, id, ticket, ticket_position, started, cancel_requested" HELD_JOBS
               " ORDER BY ticket, ticket_position",
               values);
  while (held->jobs && held->count < count && db_next(db, rows)) {
    batch_job *job = &held->jobs[held->count++];
    job->key = sqlite3_column_int64(rows, 0);
    text_copy(job->id, sizeof job->id, db_column(rows, 1));
    text_copy(job->ticket, sizeof job->ticket, db_column(rows, 2));
    job->position = sqlite3_column_int(rows, 3);
    job->taken = sqlite3_column_int64(rows, 4);
    job->cancel_requested = sqlite3_column_int(rows, 5);
  }
  if (db_end(db, why)) {
    return true;
  }
  free(held->jobs);
  *held = (batch){0};
  return false;
}

bool store_take_batch(data_store *store, size_t limit, batch *taken, problem *why) {
  char ticket[ID_SIZE];
  id_create(ticket);
  lane chosen = {.ticket = ticket};
  db_session *db = db_write(store, DB_DURABLE);
  int64_t key = limit > 0 ? begin_turn(db, false, true, &chosen) : 0;
  for (size_t position = 0; key && position < limit; position++) {
    start(db, key, ticket, position);
    key = first_job(db, &chosen);
  }
  return end_with_batch(db, ticket, taken, why);
}

bool store_held_batch(data_store *store, batch *held, problem *why) {
  return end_with_batch(db_read(store), NULL, held, why);
}

static void finish(db_session *db, int64_t key, const job_ending *ending, const char *state,
                   int64_t bytes) {
  const bool changed = db_run(
      db,
      "UPDATE jobs SET state = ?, finished = ?, error_code = ?, error_message = ?, cost = ?,"
      " cpu_seconds = ?, has_fields = ?, bytes = bytes + ?, ticket = NULL"
      " WHERE key = ? AND state = 'running'",
      DB_VALUES(db_text(state), db_integer(clock_now()), db_text(ending->error_code),
                db_text(ending->error_message), db_text(ending->cost), db_real(ending->cpu_seconds),
                db_integer(ending->field_bytes > 0), db_integer(bytes), db_key(key)));
  if (changed && ending->method) {
    db_run(db, "UPDATE jobs SET method = ? WHERE key = ? AND method = '" JOB_AUTO "'",
           DB_VALUES(db_text(ending->method), db_key(key)));
  }
  if (changed && ending->result) {
    result_insert(db, key, ending->result, ending->result_bytes);
    room_cover_sweep(db,
                     db_number(db, "SELECT sweep FROM jobs WHERE key = ?", DB_VALUES(db_key(key))));
  }
}

static bool cancel_was_requested(db_session *db, int64_t key) {
  return db_number(db, "SELECT cancel_requested FROM jobs WHERE key = ?", DB_VALUES(db_key(key)));
}

static void end_turn(db_session *db, int64_t key, const job_ending *ending, int64_t max_disk,
                     bool cancelled) {
  if (cancelled) {
    finish(db, key, &(job_ending){.cost = ending->cost, .cpu_seconds = ending->cpu_seconds},
           "cancelled", 0);
  } else if (ending->result) {
    const int64_t bytes = ending->field_bytes + ending->result_bytes;
    if (max_disk > 0 &&
        db_number(db, "SELECT sum(stored_bytes) FROM owners", NULL) + bytes > max_disk) {
      db_refuse(db, PROBLEM_DISK_LIMIT, "the result would pass the disk limit of %lld bytes",
                (long long)max_disk);
    }
    finish(db, key, ending, "succeeded", bytes);
  } else {
    finish(db, key, ending, "failed", 0);
  }
}

/* The reserve is not for results. */
bool store_finish(data_store *store, int64_t key, const job_ending *ending, int64_t max_disk,
                  bool *cancelled, problem *why) {
  db_session *db = db_write(store, DB_RELAXED);
  do {
    *cancelled = cancel_was_requested(db, key);
    end_turn(db, key, ending, max_disk, *cancelled);
  } while ((*cancelled || !ending->result) && db_again(db));
  return db_end(db, why);
}

static void give_back(db_session *db, int64_t key, const char *cause, int64_t max_attempts) {
  const int64_t attempts =
      db_number(db, "SELECT attempts FROM jobs WHERE key = ?", DB_VALUES(db_key(key)));
  if (cancel_was_requested(db, key)) {
    finish(db, key, &(job_ending){0}, "cancelled", 0);
  } else if (cause && attempts >= max_attempts) {
    problem text;
    problem_set(&text, PROBLEM_NONE, "%s; gave up after %d attempts", cause, (int)attempts);
    finish(db, key, &(job_ending){.error_code = "crashed", .error_message = text.detail}, "failed",
           0);
  } else {
    /* Cut short once, a job keeps its place; after that it goes to the back. */
    db_run(db,
           "UPDATE jobs SET state = 'queued', started = NULL, ticket = NULL,"
           " attempts = attempts - NOT ?2, place = iif(?2 AND attempts > 1, ?3, place)"
           " WHERE key = ?1 AND state = 'running'",
           DB_VALUES(db_key(key), db_integer(cause != NULL), db_integer(clock_now())));
  }
}

bool store_give_back(data_store *store, int64_t key, const char *cause, int64_t max_attempts,
                     problem *why) {
  db_session *db = db_write(store, DB_RELAXED);
  do {
    give_back(db, key, cause, max_attempts);
  } while (db_again(db));
  return db_end(db, why);
}

static int64_t recover(db_session *db, bool keep_batches, int64_t max_attempts) {
  int64_t count = 0;
  sqlite3_stmt *row = NULL;
  while ((row = db_row(db,
                       "SELECT key, id, ticket FROM jobs INDEXED BY jobs_running"
                       " WHERE state = 'running' AND (ticket IS NULL OR NOT ?) LIMIT 1",
                       DB_VALUES(db_integer(keep_batches))))) {
    const int64_t key = sqlite3_column_int64(row, 0);
    const bool was_out = db_column(row, 2) != NULL;
    char partial_field[PATH_SIZE];
    store_field_path(db->store, db_column(row, 1), partial_field);
    unlink(partial_field);
    sqlite3_reset(row);
    give_back(db, key, was_out ? NULL : "the daemon crashed or was killed while this job ran",
              max_attempts);
    count++;
  }
  return count;
}

bool store_recover(data_store *store, bool keep_batches, int64_t max_attempts, int64_t *count,
                   problem *why) {
  db_session *db = db_write(store, DB_DURABLE);
  do {
    *count = recover(db, keep_batches, max_attempts);
  } while (db_again(db));
  return db_end(db, why);
}
