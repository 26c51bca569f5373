/* Living on a full disk, or at the end of a quota.
 *
 * Every write to the database goes to its log first, and a checkpoint then moves it into the file.
 * Three things keep cancelling and deleting possible when no room is left:
 *   - the file grows before a commit and not at its checkpoint, so the log can always be emptied;
 *   - the log keeps LOG_BYTES when empty, which no other program can take, and which hold most
 *     transactions;
 *   - for the rest there is the file `reserve`, which is given up for one transaction at a time.
 * The first write that finds no room pauses the store. Nothing new is started or accepted until
 * all of this is in place again, with room to spare. A quota does not show in a file system's free
 * space, so room is tested by taking it.
 *
 * Locking: `room_wanted` is atomic. The rest is done by whoever holds the writer.
 */
#include "store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define LOG_FILE DATABASE_FILE "-wal"
#define RESERVE_FILE "reserve"

enum {
  LOG_BYTES = 1 << 20,
  LEAST_ROOM = 1 << 19,       /* with less, the store pauses */
  ENOUGH_ROOM = 1 << 20,      /* and with this much it goes on */
  LARGE_JOB_BYTES = 64 << 20, /* no queue waits for room for more */
  GROWTH_BYTES = 1 << 16,     /* the database and the reserve grow by multiples of this */
  PAGE_BYTES = 4096
};

/* ---- Taking room ---- */

static int open_file(const data_store *store, const char *name, int flags) {
  char path[PATH_SIZE];
  path_join(path, store->directory, name);
  return open(path, O_RDWR | O_CLOEXEC | flags, 0666);
}

static void remove_file(const data_store *store, const char *name) {
  char path[PATH_SIZE];
  path_join(path, store->directory, name);
  unlink(path);
}

static int64_t size_of(const data_store *store, const char *name) {
  char path[PATH_SIZE];
  path_join(path, store->directory, name);
  return file_size(path);
}

/* Lengthens a file to `bytes`, or as far as it can. Only a lack of room counts as failure. */
static bool grow(const data_store *store, const char *name, int flags, int64_t bytes) {
  if (size_of(store, name) >= bytes) {
    return true;
  }
  const int file = open_file(store, name, flags);
  if (file < 0) {
    return !errno_means_full(errno);
  }
  int64_t size = lseek(file, 0, SEEK_END);
  int failure = 0;
  for (int64_t step = bytes - size; size < bytes && (failure == 0 || step >= PAGE_BYTES);) {
    step = step < bytes - size ? step : bytes - size;
    failure = posix_fallocate(file, size, step);
    size += failure ? 0 : step;
    step /= failure ? 2 : 1;
  }
  close(file);
  return !errno_means_full(failure);
}

static bool has_room(const data_store *store, int64_t bytes) {
  if (directory_free_bytes(store->directory) < bytes) {
    return false;
  }
  const int file = open_file(store, "probe", O_CREAT);
  if (file < 0) {
    return !errno_means_full(errno);
  }
  remove_file(store, "probe");
  const int failure = posix_fallocate(file, 0, bytes);
  close(file);
  return !errno_means_full(failure);
}

bool room_is_out(const data_store *store) { return !has_room(store, LEAST_ROOM); }

/* ---- The reserve ---- */

/* What deleting or cancelling a sweep may write: its members' rows, a page of each result, and the
 * maps of the pages that are freed. */
#define SWEEP_COST "members * 800 + succeeded * 4500"
enum { FREED_BYTES_PER_BYTE_WRITTEN = 400 };

int64_t room_database_bytes(db_session *db) {
  return db_number(db, "PRAGMA page_count", NULL) * db_number(db, "PRAGMA page_size", NULL);
}

static int64_t reserve_for(db_session *db, int64_t sweep_cost) {
  const int64_t bytes =
      LOG_BYTES + sweep_cost + room_database_bytes(db) / FREED_BYTES_PER_BYTE_WRITTEN;
  return (bytes / GROWTH_BYTES + 1) * GROWTH_BYTES;
}

bool room_keep_reserve(const data_store *store) {
  return grow(store, RESERVE_FILE, O_CREAT, store->reserve_bytes);
}

void room_release_reserve(data_store *store) {
  const int64_t held = size_of(store, RESERVE_FILE);
  store->reserve_bytes = held > store->reserve_bytes ? held : store->reserve_bytes;
  const int file = open_file(store, RESERVE_FILE, O_TRUNC); /* a new one might find no inode */
  if (file >= 0) {
    close(file);
  }
}

void room_cover_sweep(db_session *db, int64_t sweep) {
  const int64_t bytes =
      reserve_for(db, db_number(db, "SELECT " SWEEP_COST " FROM sweeps WHERE key = ?",
                                DB_VALUES(db_key(sweep))));
  if (db_ok(db) && bytes > db->store->reserve_bytes) {
    db->store->reserve_bytes = bytes;
    if (!room_keep_reserve(db->store)) {
      db_refuse(db, PROBLEM_DISK_FULL, "the disk is full");
    }
  }
}

static void size_reserve(db_session *db) {
  data_store *store = db->store;
  const int64_t bytes =
      reserve_for(db, db_number(db, "SELECT max(" SWEEP_COST ") FROM sweeps", NULL));
  char path[PATH_SIZE];
  path_join(path, store->directory, RESERVE_FILE);
  if (db_ok(db) && (file_size(path) <= bytes || truncate(path, bytes) == 0)) {
    store->reserve_bytes = bytes;
  }
}

/* ---- The database ---- */

void room_cover_commit(db_session *db) {
  sqlite3_int64 bytes = room_database_bytes(db);
  if (db_ok(db) && bytes > db->bytes_before &&
      (sqlite3_file_control(db->connection, "main", SQLITE_FCNTL_CHUNK_SIZE,
                            &(int){GROWTH_BYTES}) != SQLITE_OK ||
       sqlite3_file_control(db->connection, "main", SQLITE_FCNTL_SIZE_HINT, &bytes) != SQLITE_OK)) {
    db_refuse(db, PROBLEM_DISK_FULL, "the disk is full");
  }
}

void room_empty_log(db_session *db) {
  if (db->connection) {
    sqlite3_wal_checkpoint_v2(db->connection, NULL, SQLITE_CHECKPOINT_RESTART, NULL, NULL);
  }
}

/* SQLite ignores zeros past the log's last commit. */
static bool keep_spare_room(const data_store *store) {
  return grow(store, LOG_FILE, 0, LOG_BYTES) && room_keep_reserve(store);
}

bool room_recover(db_session *db) {
  if (db->connection && size_of(db->store, LOG_FILE) > LOG_BYTES) {
    sqlite3_wal_checkpoint_v2(db->connection, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
  } else {
    room_empty_log(db);
  }
  return keep_spare_room(db->store);
}

/* ---- Pausing and going on ---- */

void store_pause(data_store *store, int64_t bytes) {
  bytes = bytes > ENOUGH_ROOM ? bytes : ENOUGH_ROOM;
  for (int64_t wanted = 0;
       wanted < bytes && !atomic_compare_exchange_weak(&store->room_wanted, &wanted, bytes);) {
  }
}

void room_forget_job(data_store *store) {
  int64_t wanted = store->room_wanted;
  if (wanted > 0) {
    atomic_compare_exchange_strong(&store->room_wanted, &wanted, ENOUGH_ROOM);
  }
}

bool store_is_paused(const data_store *store, problem *why) {
  const int64_t wanted = store->room_wanted;
  if (wanted > 0) {
    problem_set(why, PROBLEM_DISK_FULL,
                "the disk is full, or its quota is used up, so the queue is paused until %.1f MB "
                "are free beyond the reserve: delete some jobs, sweeps or flows",
                (double)wanted / 1e6);
  }
  return wanted > 0;
}

bool store_waits_for(const data_store *store, int64_t bytes) {
  struct statvfs disk;
  struct rlimit file;
  const bool dwarfs_disk = statvfs(store->directory, &disk) == 0 && disk.f_blocks > 0 &&
                           (uint64_t)bytes > disk.f_blocks * disk.f_frsize / 4;
  const bool passes_limit = getrlimit(RLIMIT_FSIZE, &file) == 0 && (rlim_t)bytes >= file.rlim_cur;
  return bytes <= LARGE_JOB_BYTES && !dwarfs_disk && !passes_limit;
}

/* Returns whether any pages went back to the file system. The step fits in the log. */
static bool shrink(data_store *store) {
  db_session *db = db_write(store, DB_RELAXED);
  const bool any = db_number(db, "PRAGMA freelist_count", NULL) > 0;
  if (any) {
    db_script(db, "PRAGMA incremental_vacuum(100)");
  }
  return db_end(db, NULL) && any;
}

static bool try_to_go_on(data_store *store) {
  db_session *db = db_exclusive(store);
  int64_t wanted = store->room_wanted;
  size_reserve(db);
  if (wanted > 0 && room_recover(db) && has_room(store, wanted)) {
    atomic_compare_exchange_strong(&store->room_wanted, &wanted, 0);
  }
  db_end(db, NULL);
  return store->room_wanted == 0;
}

void store_review_room(data_store *store) {
  enum { MOST_STEPS = 50 };
  if (directory_free_bytes(store->directory) < LEAST_ROOM) {
    store_pause(store, 0);
  }
  for (int step = 0;
       step < MOST_STEPS && store->room_wanted > 0 && !try_to_go_on(store) && shrink(store);
       step++) {
  }
}

void store_keep_room(data_store *store) {
  db_session *db = db_exclusive(store);
  size_reserve(db);
  if (!keep_spare_room(store) || room_is_out(store)) {
    store_pause(store, 0);
  }
  db_end(db, NULL);
}
