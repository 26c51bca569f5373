/* How the daemon was asked to run. Settings never change once it has started. */
#ifndef OWNS_SUPPORT_SETTINGS_H
#define OWNS_SUPPORT_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SETTINGS_MAX_REPEATS = 32 };

/* The values of a flag that may be repeated. */
typedef struct {
  size_t count;
  const char *items[SETTINGS_MAX_REPEATS];
} string_list;

/* Strings are borrowed from the command line or the environment, and NULL when not given. */
typedef struct {
  const char *listen;
  const char *data;
  int64_t workers;
  int64_t lone_job_cores; /* for a job that starts with nothing else queued or running */
  const char *tls_certificate, *tls_key; /* PEM files */
  string_list cors_origins;
  const char *log_level;

  /* Sizes are in bytes. */
  int64_t max_job_memory;
  double max_job_seconds;
  int64_t max_attempts;
  int64_t max_queue;
  int64_t max_member_queue, max_disk; /* 0 is no limit */
  double preempt_seconds;             /* 0 is never */
  int64_t max_body;
  int64_t max_upload;
  int64_t max_connections;
  double idle_seconds;
  double retention_seconds; /* 0 keeps everything */

  const char *executor;
  struct {
    const char *directory; /* seen by every node; NULL is "slurm" in the data directory */
    const char *program;   /* `owns` on the nodes; NULL is this program's own path */
    int64_t marches_per_task;
    int64_t max_tasks; /* out at one time */
    double poll_seconds;
    string_list options; /* further arguments to sbatch */
  } slurm;
} server_settings;

#endif
