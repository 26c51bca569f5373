#define _GNU_SOURCE /* flock, realpath */
#include "slurm/spool.h"

#include "support/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define BATCH_PREFIX "batch-"

extern const char slurm_task_script[]; /* task.sh */

_Static_assert(PATH_SIZE >= PATH_MAX, "realpath() fills a path");

bool spool_open(slurm_spool *spool, const char *path, problem *why) {
  if (!directory_create(path, why)) {
    return false;
  }
  if (!realpath(path, spool->path)) {
    return problem_from_errno(why, "open", path);
  }
  if (strpbrk(spool->path, "%\\")) {
    return problem_set(why, PROBLEM_INVALID,
                       "Slurm reads a %% or \\ as a pattern, so cannot use %s", spool->path);
  }
  path_join(spool->uploads, spool->path, "owns-uploads");
  char lock[PATH_SIZE];
  path_join(lock, spool->path, "lock");
  spool->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (spool->lock < 0) {
    return problem_from_errno(why, "create", lock);
  }
  /* Some parallel file systems have no locks, which is no reason to refuse. */
  if (flock(spool->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    spool_close(spool);
    return problem_set(why, PROBLEM_CONFLICT, "another daemon is using %s", spool->path);
  }
  return true;
}

void spool_close(slurm_spool *spool) { close(spool->lock); }

static void remove_file(void *directory, const char *name) {
  char path[PATH_SIZE];
  path_join(path, directory, name);
  unlink(path);
}

/* What a node still holds open stays until the next tidying. */
static void remove_directory(const char *path) {
  directory_visit(path, remove_file, (void *)path);
  rmdir(path);
}

static void locate_batch(const slurm_spool *spool, const char *ticket, spool_batch *files) {
  char name[64];
  snprintf(name, sizeof name, BATCH_PREFIX "%s", ticket);
  path_join(files->path, spool->path, name);
  path_join(files->script, files->path, "task.sh");
  path_join(files->done, files->path, "done");
}

typedef struct {
  const slurm_spool *spool;
  const batch *held;
} tidying;

static void remove_unless_held(void *user, const char *name) {
  const tidying *tidy = user;
  const size_t prefix = strlen(BATCH_PREFIX);
  if (strncmp(name, BATCH_PREFIX, prefix) != 0 || !id_is_valid(name + prefix)) {
    return;
  }
  for (size_t k = 0; k < tidy->held->count; k++) {
    if (strcmp(tidy->held->jobs[k].ticket, name + prefix) == 0) {
      return;
    }
  }
  spool_batch files;
  locate_batch(tidy->spool, name + prefix, &files);
  remove_directory(files.done);
  remove_directory(files.path);
}

void spool_tidy(const slurm_spool *spool, const batch *held) {
  directory_visit(spool->path, remove_unless_held, &(tidying){spool, held});
  if (held->count == 0) {
    remove_directory(spool->uploads);
  }
}

static void locate_member(const char *directory, int position, char path[PATH_SIZE]) {
  char name[32];
  snprintf(name, sizeof name, "%d.json", position);
  path_join(path, directory, name);
}

static bool write_file(const spool_batch *files, const char *name, const char *text, problem *why) {
  char path[PATH_SIZE];
  path_join(path, files->path, name);
  FILE *file = fopen(path, "we");
  const bool written = file && fputs(text, file) >= 0;
  return (file && fclose(file) == 0 && written) || problem_from_errno(why, "write", path);
}

static bool read_last_line(const spool_batch *files, const char *name, char *line, size_t size) {
  char path[PATH_SIZE];
  path_join(path, files->path, name);
  char *text = file_read_text(path, NULL), *rest = NULL;
  line[0] = '\0';
  for (const char *next = text ? strtok_r(text, "\n", &rest) : NULL; next;
       next = strtok_r(NULL, "\n", &rest)) {
    text_copy(line, size, next);
  }
  free(text);
  return line[0] != '\0';
}

bool spool_batch_write(const slurm_spool *spool, job_queue *queue, const batch *taken,
                       int marches_per_task, spool_batch *written, problem *why) {
  locate_batch(spool, taken->jobs[0].ticket, written);
  written->marches_per_task = marches_per_task;
  if (!directory_create(spool->uploads, why) || !directory_create(written->done, why) ||
      !write_file(written, "task.sh", slurm_task_script, why)) {
    return false;
  }
  for (size_t k = 0; k < taken->count; k++) {
    char path[PATH_SIZE];
    locate_member(written->path, taken->jobs[k].position, path);
    if (!batch_write_job(queue, &taken->jobs[k], path, spool->uploads, why)) {
      return false;
    }
  }
  char number[16];
  snprintf(number, sizeof number, "%d", marches_per_task);
  return write_file(written, "marches", number, why);
}

void spool_batch_open(const slurm_spool *spool, const char *ticket, spool_batch *opened) {
  locate_batch(spool, ticket, opened);
  /* NFS forgets that a file was missing only when its directory is opened. */
  directory_visit(opened->path, NULL, NULL);
  directory_visit(opened->done, NULL, NULL);
  char line[16];
  int64_t marches = 0;
  const bool whole = read_last_line(opened, "marches", line, sizeof line) &&
                     text_to_integer(line, 1, INT_MAX, &marches);
  opened->marches_per_task = whole ? (int)marches : 0;
}

void spool_note_refusal(const spool_batch *files, const char *message) {
  write_file(files, "refusal", message, NULL);
}

void spool_note_deferral(const spool_batch *files, const char *message) {
  write_file(files, "deferral", message, NULL);
}

bool spool_was_deferred(const spool_batch *files) {
  char path[PATH_SIZE];
  path_join(path, files->path, "deferral");
  return file_size(path) >= 0;
}

bool spool_read_refusal(const spool_batch *files, char *line, size_t size) {
  return read_last_line(files, "refusal", line, size);
}

bool spool_read_log(const spool_batch *files, int task, char *line, size_t size) {
  char name[32];
  snprintf(name, sizeof name, "task-%d.log", task);
  return read_last_line(files, name, line, size);
}

bool spool_task_has_begun(const spool_batch *files, int task) {
  char name[32], version[8];
  snprintf(name, sizeof name, "task-%d.version", task);
  return read_last_line(files, name, version, sizeof version);
}

bool spool_withdraw(const spool_batch *files, int position) {
  char path[PATH_SIZE];
  locate_member(files->done, position, path);
  const int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  return descriptor >= 0 && close(descriptor) == 0;
}

bool spool_has_outcome(const spool_batch *files, int position) {
  char path[PATH_SIZE];
  locate_member(files->done, position, path);
  return file_size(path) > 0;
}

json_t *spool_read_outcome(const spool_batch *files, int position) {
  char path[PATH_SIZE];
  locate_member(files->done, position, path);
  return json_load_file(path, 0, NULL);
}
