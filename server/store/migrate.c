/* The format's version is SQLite's user_version: the number of migrations applied. */
#include "store/database.h"

#include <stdio.h>

/* Generated from migrations/, in order. */
extern const char *const store_migrations[];
extern const int store_migration_count;

static bool refuse_newer(const char *directory, int64_t version, problem *why) {
  return problem_set(why, PROBLEM_CONFLICT,
                     "%s was written by a newer release of owns: its format is version %lld, and "
                     "this release reads up to %d. Nothing was changed",
                     directory, (long long)version, store_migration_count);
}

/* Even a read-only connection leaves files beside the database, so read its header directly. */
bool store_check_format(const char *directory, problem *why) {
  enum { VERSION_OFFSET = 60 };
  char path[PATH_SIZE];
  path_join(path, directory, DATABASE_FILE);
  FILE *file = fopen(path, "rbe");
  if (!file) {
    return true;
  }
  unsigned char header[VERSION_OFFSET + 4];
  const bool whole = fread(header, sizeof header, 1, file) == 1;
  fclose(file);
  int64_t version = 0;
  for (size_t k = VERSION_OFFSET; whole && k < sizeof header; k++) {
    version = version << 8 | header[k];
  }
  return version <= store_migration_count || refuse_newer(directory, version, why);
}

static void apply_migrations(db_session *db, int64_t version) {
  db_script(db, "BEGIN IMMEDIATE");
  for (int64_t k = version; k < store_migration_count; k++) {
    db_script(db, store_migrations[k]);
  }
  char record[64];
  snprintf(record, sizeof record, "PRAGMA user_version = %d", store_migration_count);
  db_script(db, record);
  /* The checkpoint puts the version in the header, where an older release will look. */
  db_script(db, "COMMIT; PRAGMA wal_checkpoint(TRUNCATE)");
}

bool store_migrate(data_store *store, bool alone, problem *why) {
  db_session *db = db_exclusive(store);
  const int64_t version = db_number(db, "PRAGMA user_version", NULL);
  if (version > store_migration_count || version < 0) {
    /* The version was still in the log. Leave it there. */
    sqlite3_db_config(db->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    refuse_newer(store->directory, version, &db->failure);
  } else if (version > 0 && version < store_migration_count && !alone) {
    db_refuse(db, PROBLEM_CONFLICT, "an older daemon is using %s: restart it first",
              store->directory);
  }
  if (version == 0) {
    db_script(db, "PRAGMA auto_vacuum = INCREMENTAL");
  }
  db_script(db, "PRAGMA journal_mode = WAL");
  if (version < store_migration_count) {
    apply_migrations(db, version);
  }
  return db_end(db, why);
}
