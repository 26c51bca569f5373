/* Opening and closing the data directory. */
#include "store/database.h"

#include "support/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

void store_path(const data_store *store, const char *folder, const char *name,
                char path[PATH_SIZE]) {
  char parent[PATH_SIZE];
  path_join(parent, store->directory, folder);
  path_join(path, parent, name);
}

void store_field_path(const data_store *store, const char *id, char path[PATH_SIZE]) {
  char name[2 * ID_SIZE];
  snprintf(name, sizeof name, "%s.field", id);
  store_path(store, STORE_FIELDS, name, path);
}

void store_flow_path(const data_store *store, const char *id, char path[PATH_SIZE]) {
  char name[2 * ID_SIZE];
  snprintf(name, sizeof name, "%s.flow", id);
  store_path(store, STORE_FLOWS, name, path);
}

job_context *store_job_context(const data_store *store) {
  char uploads[PATH_SIZE];
  store_path(store, STORE_FLOWS, "", uploads);
  return job_context_create(uploads, NULL);
}

void store_scratch_path(const data_store *store, char path[PATH_SIZE]) {
  char name[ID_SIZE];
  id_create(name);
  store_path(store, STORE_SCRATCH, name, path);
}

/* NFS turns flock into a lock on the file's bytes, which to be exclusive needs it open for writing.
 */
int store_lock(const data_store *store, const char *name, int operation) {
  char path[PATH_SIZE];
  path_join(path, store->directory, name);
  int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0 && (errno == EACCES || errno == EROFS)) {
    descriptor = open(path, O_RDONLY | O_CREAT | O_CLOEXEC, 0666);
  }
  if (descriptor >= 0 && flock(descriptor, operation) != 0) {
    const int cause = errno;
    close(descriptor);
    errno = cause;
    return -1;
  }
  return descriptor;
}

static bool create_folders(const data_store *store, problem *why) {
  const char *const folders[] = {STORE_FIELDS, STORE_FLOWS, STORE_SCRATCH};
  for (size_t k = 0; k < sizeof folders / sizeof *folders; k++) {
    char path[PATH_SIZE];
    store_path(store, folders[k], "", path);
    if (!directory_create(path, why)) {
      return false;
    }
  }
  return true;
}

static bool cannot_lock(const data_store *store, const char *action, problem *why) {
  if (errno == ENOLCK || errno == ENOSYS || errno == EOPNOTSUPP) {
    return problem_set(why, PROBLEM_INTERNAL,
                       "the file system of %s cannot lock files, which the database needs: give "
                       "--data a directory on a local disk",
                       store->directory);
  }
  return problem_from_errno(why, action, store->directory);
}

/* SQLite's log is indexed in shared memory, so all who use it must be on one machine, though a
 * network file system lets others in. The daemon signs its lock with the kernel's id. */
enum { MACHINE_ID_SIZE = 36 };

static bool read_machine_id(const char *path, char id[MACHINE_ID_SIZE]) {
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  const bool whole = file >= 0 && read(file, id, MACHINE_ID_SIZE) == MACHINE_ID_SIZE;
  if (file >= 0) {
    close(file);
  }
  return whole;
}

static bool read_own_id(char id[MACHINE_ID_SIZE]) {
  return read_machine_id("/proc/sys/kernel/random/boot_id", id);
}

static bool sign_lock(const data_store *store) {
  char own[MACHINE_ID_SIZE];
  return (read_own_id(own) && pwrite(store->daemon_lock, own, sizeof own, 0) == sizeof own) ||
         ftruncate(store->daemon_lock, 0) == 0;
}

static bool check_daemon_is_here(const data_store *store, problem *why) {
  char path[PATH_SIZE];
  char own[MACHINE_ID_SIZE];
  char theirs[MACHINE_ID_SIZE];
  path_join(path, store->directory, "daemon.lock");
  return !read_own_id(own) || !read_machine_id(path, theirs) ||
         memcmp(own, theirs, sizeof own) == 0 ||
         problem_set(why, PROBLEM_CONFLICT,
                     "a daemon on another machine is using %s, and the database cannot be shared "
                     "over a network: run this there",
                     store->directory);
}

/* Commands hold the daemon's lock for a moment too, so a daemon waits a little for it. */
static bool take_daemon_lock(data_store *store, store_use use, problem *why) {
  store->daemon_lock = store_lock(store, "daemon.lock", LOCK_EX | LOCK_NB);
  for (int tries = 0;
       use == STORE_SERVE && store->daemon_lock < 0 && errno == EWOULDBLOCK && tries < 50;
       tries++) {
    clock_sleep(0.02);
    store->daemon_lock = store_lock(store, "daemon.lock", LOCK_EX | LOCK_NB);
  }
  if (store->daemon_lock >= 0) {
    sign_lock(store);
    return true;
  }
  if (errno != EWOULDBLOCK) {
    return cannot_lock(store, "lock", why);
  }
  return use == STORE_SERVE
             ? problem_set(why, PROBLEM_CONFLICT, "another daemon is using %s", store->directory)
             : check_daemon_is_here(store, why);
}

static bool take_locks(data_store *store, store_use use, problem *why) {
  store->write_lock = store_lock(store, "write.lock", LOCK_UN);
  return store->write_lock >= 0 ? take_daemon_lock(store, use, why)
                                : cannot_lock(store, "write in", why);
}

/* A backup changes nothing, and so only looks at the daemon's lock. */
static bool check_for_backup(const data_store *store, problem *why) {
  const int lock = store_lock(store, "daemon.lock", LOCK_SH | LOCK_NB);
  if (lock >= 0) {
    close(lock);
  }
  return lock >= 0 || errno != EWOULDBLOCK || check_daemon_is_here(store, why);
}

/* Opening the database makes files beside it. */
static bool open_database(data_store *store, problem *why) {
  const bool alone = store->daemon_lock >= 0;
  if (store_migrate(store, alone, why)) {
    return true;
  }
  if (!alone || why->code != PROBLEM_DISK_FULL) {
    return false;
  }
  room_release_reserve(store);
  return store_migrate(store, alone, why);
}

static bool prepare(data_store *store, store_use use, problem *why) {
  char database[PATH_SIZE];
  path_join(database, store->directory, DATABASE_FILE);
  if ((use == STORE_INSPECT || use == STORE_BACK_UP) && file_size(database) < 0) {
    return problem_set(why, PROBLEM_NOT_FOUND, "%s is not a data directory", store->directory);
  }
  if (use == STORE_BACK_UP) {
    return store_check_format(store->directory, why) && check_for_backup(store, why);
  }
  if (!store_check_format(store->directory, why) || !directory_create(store->directory, why) ||
      !take_locks(store, use, why) || !open_database(store, why)) {
    return false;
  }
  if (use != STORE_SERVE && store->daemon_lock >= 0) {
    close(store->daemon_lock);
    store->daemon_lock = -1;
  }
  return create_folders(store, why);
}

data_store *store_open(const char *directory, store_use use, problem *why) {
  if (!*directory || strlen(directory) > PATH_SIZE / 2) {
    problem_set(why, PROBLEM_BAD_REQUEST, "the data directory's name is empty or too long");
    return NULL;
  }
  data_store *store = calloc(1, sizeof *store);
  if (!store) {
    problem_no_memory(why);
    return NULL;
  }
  /* Counting allocations would put every connection behind one mutex. */
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  text_copy(store->directory, sizeof store->directory, directory);
  store->daemon_lock = store->write_lock = -1;
  store->writer_syncs = true;
  pthread_mutex_init(&store->writer_mutex, NULL);
  pthread_mutex_init(&store->garbage_mutex, NULL);
  pthread_mutex_init(&store->pool_mutex, NULL);
  pthread_cond_init(&store->reader_returned, NULL);
  if (!prepare(store, use, why)) {
    store_close(store);
    return NULL;
  }
  return store;
}

void store_close(data_store *store) {
  if (!store) {
    return;
  }
  for (size_t k = 0; k < DB_READERS; k++) {
    db_disconnect(&store->readers[k]);
  }
  if (store->write_lock >= 0) {
    /* The last connection to close runs a checkpoint, and frees the log's room. */
    flock(store->write_lock, LOCK_EX);
    db_disconnect(&store->writer);
    room_keep_reserve(store);
    close(store->write_lock);
  }
  if (store->daemon_lock >= 0) {
    close(store->daemon_lock);
  }
  pthread_cond_destroy(&store->reader_returned);
  pthread_mutex_destroy(&store->pool_mutex);
  pthread_mutex_destroy(&store->garbage_mutex);
  pthread_mutex_destroy(&store->writer_mutex);
  free(store);
}
