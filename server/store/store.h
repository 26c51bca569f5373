/* The data directory: one SQLite database, and a file for each stored field and flow.
 *
 * Any thread may call any function but store_open() and store_close(). Each call is one
 * transaction; one that fails changes nothing and says why. docs/storage.md has the layout.
 */
#ifndef OWNS_STORE_STORE_H
#define OWNS_STORE_STORE_H

#include "job/job.h"
#include "support/files.h"
#include "support/problem.h"
#include "support/text.h"

typedef struct data_store data_store;

typedef enum {
  STORE_SERVE,      /* as the one daemon; creates and migrates */
  STORE_ADMINISTER, /* beside a daemon, if there is one; creates and migrates if there is none */
  STORE_INSPECT,    /* the same, but the directory must be there already */
  STORE_BACK_UP     /* only for store_backup(): an older format stays as it is */
} store_use;

/* A directory from a newer release is refused, and nothing in it is touched. */
data_store *store_open(const char *directory, store_use use, problem *why);

/* Accepts NULL. */
void store_close(data_store *store);

#define STORE_FIELDS "fields"
#define STORE_FLOWS "flows"
#define STORE_SCRATCH "tmp" /* emptied when the daemon starts */

/* `name` is "" for the folder itself. */
void store_path(const data_store *store, const char *folder, const char *name,
                char path[PATH_SIZE]);

/* Where a job's whole fields, or an upload, are kept. */
void store_field_path(const data_store *store, const char *id, char path[PATH_SIZE]);
void store_flow_path(const data_store *store, const char *id, char path[PATH_SIZE]);

/* A context for checking or running jobs on this store's uploads, or NULL without memory. */
job_context *store_job_context(const data_store *store);

/* A new name in the scratch folder. */
void store_scratch_path(const data_store *store, char path[PATH_SIZE]);

/* ---- Upkeep, by the daemon ---- */

/* Removes scratch files, and those of uploads that a crash left unrecorded. */
bool store_remove_strays(data_store *store, problem *why);

/* Removes the files of deleted jobs and flows, unless a backup is being made, and returns free
 * pages to the file system. */
bool store_collect_garbage(data_store *store, problem *why);

/* Deletes some of the jobs and sweeps that ended before this time, and counts them. */
bool store_expire(data_store *store, int64_t before, int64_t *count, problem *why);

/* Forgets old idempotency keys. */
bool store_tidy(data_store *store, problem *why);

/* ---- A full disk ----
 *
 * The store pauses when a write finds no room. It then refuses what is new, while cancelling,
 * deleting and giving back go on working. */

/* Sets aside the room that this takes, or pauses. */
void store_keep_room(data_store *store);

/* Pauses if the disk has filled, or goes on if there is room again. Quick unless paused. */
void store_review_room(data_store *store);

/* Pauses until this much, and at least a little, is free. */
void store_pause(data_store *store, int64_t bytes);

/* If it is, `why` has the reason. */
bool store_is_paused(const data_store *store, problem *why);

/* Whether a job that could not store this much should wait for room. A larger one should fail,
 * and not hold everyone up. */
bool store_waits_for(const data_store *store, int64_t bytes);

/* ---- Backup ---- */

/* Copies the store as it is at one instant into a new or empty directory. */
bool store_backup(data_store *store, const char *destination, problem *why);

/* Checks a backup and copies it into a new or empty directory. The backup is left as it was. */
bool store_restore(const char *backup, const char *destination, problem *why);

#endif
