/* `owns run` on one job. */
#include "cli/run_task.h"

#include "support/number.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

typedef struct {
  const job_spec *job;
  const json_t *result;
  const char *fields_path;
} finished_job;

static api_status write_export(void *user, const json_t *options, const char *path,
                               api_error *error) {
  const finished_job *done = user;
  export_type type;
  return export_job(done->job, done->result, done->fields_path, options, path, &type, error);
}

static api_status solve(run_task *task, const job_spec *job, const char *fields_path) {
  const double start = run_clock();
  const run_order order = {task->context, task->request, job, fields_path, .alone = true};
  job_outcome outcome;
  api_status status = run_solve(task, &order, &outcome, &task->error);
  run_bar_clear();
  if (status != API_OK) {
    task->wall_seconds = run_clock() - start;
    task->cpu_seconds = outcome.cpu_seconds;
    return status;
  }
  finished_job done = {job, outcome.result, outcome.has_fields ? fields_path : NULL};
  status = run_write_exports(task->settings, write_export, &done, &task->error);
  task->output = object_merge(outcome.result,
                              json_pack("{so sO}", "cost", outcome.cost, "job", job_document(job)));
  return task->output != NULL ? status : api_fail_memory(&task->error);
}

/* Fields are kept only for as long as the exports need them. */
static api_status solve_with_fields(run_task *task, const job_spec *job) {
  char path[PATH_MAX];
  const int descriptor = run_temporary(path, sizeof path);
  if (descriptor < 0) {
    return api_fail_system(&task->error, errno, "make a file for the fields in $TMPDIR");
  }
  close(descriptor);
  const api_status status = solve(task, job, path);
  unlink(path);
  return status;
}

api_status run_job(run_task *task) {
  job_spec *job;
  api_status status = job_check(task->context, task->request, &job, task->faults);
  if (status != API_OK) {
    return api_fail_check(&task->error, status, task->faults);
  }
  status =
      task->settings->exports.count > 0 ? solve_with_fields(task, job) : solve(task, job, NULL);
  job_destroy(job);
  return status;
}
