/* `owns run` on a sweep, with a thread to a core. */
#include "cli/run_task.h"

#include "support/document.h"
#include "support/file.h"
#include "support/number.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { LISTED_MEMBERS = 1000 };

typedef struct {
  uint64_t offset;
  size_t size;
} extent;

/* The lock guards everything after it, and the progress bar. */
typedef struct {
  run_task *task;
  sweep_spec *sweep;
  pthread_mutex_t lock;
  api_status status;
  sweep_study *study;
  size_t next, ended, failed;
  double cpu_seconds;

  int spool; /* a nameless file of the members' results, if exports want them; or -1 */
  uint64_t spooled;
  extent *extents;
} sweep_run;

static int spool_result(sweep_run *run, size_t member, const json_t *result) {
  size_t size = 0;
  char *text = document_dump(result, false, &size);
  const int failure = text != NULL ? file_write_at(run->spool, text, size, run->spooled) : ENOMEM;
  run->extents[member] = (extent){run->spooled, size};
  run->spooled += size;
  free(text);
  return failure;
}

static json_t *fetch_result(void *user, size_t member) {
  const sweep_run *run = user;
  const extent at = run->extents[member];
  char *text = malloc(at.size);
  const bool read = text != NULL && file_read_at(run->spool, text, at.size, at.offset) == 0;
  json_t *result = read ? json_loadb(text, at.size, 0, NULL) : NULL;
  free(text);
  return result;
}

/* `failure` is the member's error, or NULL if it has an outcome. */
static void record(sweep_run *run, size_t member, const job_outcome *outcome,
                   const json_t *failure) {
  int cause = 0;
  if (outcome->result == NULL) {
    cause = study_add_error(run->study, member, failure) ? 0 : ENOMEM;
    run->failed++;
  } else if (!study_add_result(run->study, member, outcome->result)) {
    cause = ENOMEM;
  } else if (run->spool >= 0) {
    cause = spool_result(run, member, outcome->result);
  }
  if (cause != 0) {
    run->status = api_fail_system(&run->task->error, cause, "keep the members' results");
  }
  run->cpu_seconds += outcome->cpu_seconds;
  char label[48];
  snprintf(label, sizeof label, "%zu of %zu", ++run->ended, sweep_size(run->sweep));
  run_bar_draw((double)run->ended / (double)sweep_size(run->sweep), label);
}

/* Called with the lock, which it lets go of while it solves. */
static void run_member(sweep_run *run, job_context *context, size_t member) {
  json_t *shared = sweep_member(run->sweep, member), *document = json_deep_copy(shared);
  json_decref(shared);
  pthread_mutex_unlock(&run->lock);

  const run_order order = {.context = context, .document = document};
  job_outcome outcome = {0};
  api_error error;
  const api_status status =
      document != NULL ? run_solve(run->task, &order, &outcome, &error) : api_fail_memory(&error);
  json_t *failure = status != API_OK ? run_error(status, &error) : NULL;
  json_decref(document);

  pthread_mutex_lock(&run->lock);
  record(run, member, &outcome, failure);
  json_decref(failure);
  json_decref(outcome.result);
  json_decref(outcome.cost);
}

static void run_members(sweep_run *run, job_context *context) {
  pthread_mutex_lock(&run->lock);
  while (run->status == API_OK && run_signal == 0 && run->next < sweep_size(run->sweep)) {
    run_member(run, context, run->next++);
  }
  pthread_mutex_unlock(&run->lock);
}

/* A thread that cannot start leaves its share to the others. */
static void *help(void *user) {
  sweep_run *run = user;
  job_context *context = job_context_create(run->task->settings->flows, run->task->base);
  if (context != NULL) {
    run_members(run, context);
  }
  job_context_destroy(context);
  run_leave();
  return NULL;
}

static void run_threads(sweep_run *run) {
  pthread_t threads[RUN_MAX_WORKERS];
  size_t count = 0;
  while (count + 1 < (size_t)run->task->settings->workers && count + 1 < sweep_size(run->sweep) &&
         pthread_create(&threads[count], NULL, help, run) == 0) {
    count++;
  }
  run_members(run, run->task->context);
  while (count > 0) {
    pthread_join(threads[--count], NULL);
  }
  run_bar_clear();
}

static api_status write_export(void *user, const json_t *options, const char *path,
                               api_error *error) {
  const sweep_run *run = user;
  export_type type;
  return export_sweep(run->study, fetch_result, user, options, path, &type, error);
}

static api_status conclude(sweep_run *run, double seconds) {
  run_task *task = run->task;
  json_t *page = json_pack("{si}", "limit", LISTED_MEMBERS);
  const api_status status = study_result(run->study, page, &task->output, &task->error);
  json_decref(page);
  if (status != API_OK) {
    return status;
  }
  task->output =
      object_merge(task->output, json_pack("{s{so so} sO}", "cost", "wall_seconds",
                                           number_json(number_round(seconds, 6)), "cpu_seconds",
                                           number_json(number_round(run->cpu_seconds, 6)), "sweep",
                                           sweep_document(run->sweep)));
  if (task->output == NULL) {
    return api_fail_memory(&task->error);
  }
  if (run->failed == run->ended) {
    return api_fail(&task->error, API_NUMERICAL, "every member failed; the result has the causes");
  }
  return run_write_exports(task->settings, write_export, run, &task->error);
}

static api_status prepare(sweep_run *run) {
  run->study = study_create(run->sweep);
  run->extents = calloc(sweep_size(run->sweep), sizeof *run->extents);
  if (run->study == NULL || run->extents == NULL) {
    return api_fail_memory(&run->task->error);
  }
  if (run->task->settings->exports.count > 0) {
    char path[PATH_MAX];
    run->spool = run_temporary(path, sizeof path);
    if (run->spool < 0) {
      return api_fail_system(&run->task->error, errno, "make a file for the results in $TMPDIR");
    }
    unlink(path);
  }
  return API_OK;
}

api_status run_sweep(run_task *task) {
  const double start = run_clock();
  sweep_run run = {.task = task, .lock = PTHREAD_MUTEX_INITIALIZER, .spool = -1};
  run.status = sweep_check(task->context, task->request, &run.sweep, task->faults);
  if (run.status != API_OK) {
    return api_fail_check(&task->error, run.status, task->faults);
  }
  run.status = prepare(&run);
  run_threads(&run);
  if (run.status == API_OK) {
    run.status = run_signal != 0 ? api_fail(&task->error, API_CANCELLED, "the sweep was cancelled")
                                 : conclude(&run, run_clock() - start);
  }
  if (run.spool >= 0) {
    close(run.spool);
  }
  free(run.extents);
  study_destroy(run.study);
  sweep_destroy(run.sweep);
  return run.status;
}
