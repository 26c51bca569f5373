#include "slurm/slurm.h"

#include "slurm/cluster.h"
#include "slurm/review.h"
#include "slurm/spool.h"
#include "support/log.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* After a cancel or a first submission we look again this soon, then ever more rarely. */
static const double SHORTEST_DELAY = 0.25;

typedef struct {
  const server_settings *settings;
  job_queue *queue;
  slurm_spool spool;
  char own_path[PATH_SIZE];
  const char *program; /* on the nodes */
  double delay;        /* until the next step */
} executor;

static bool prepare(executor *self, problem *why) {
  const server_settings *settings = self->settings;
  self->program = settings->slurm.program ? settings->slurm.program : self->own_path;
  if (!settings->slurm.program && readlink("/proc/self/exe", self->own_path, PATH_SIZE - 1) < 0) {
    return problem_from_errno(why, "find", "this program; give --slurm-program");
  }
  char inside_data[PATH_SIZE];
  path_join(inside_data, settings->data, "slurm");
  const char *directory = settings->slurm.directory ? settings->slurm.directory : inside_data;
  return cluster_is_installed(why) && spool_open(&self->spool, directory, why);
}

static void *create(const server_settings *settings, job_queue *queue) {
  problem why;
  executor *self = calloc(1, sizeof *self);
  if (self) {
    *self = (executor){.settings = settings, .queue = queue, .delay = SHORTEST_DELAY};
  }
  if (!(self ? prepare(self, &why) : problem_no_memory(&why))) {
    log_message(LOG_LEVEL_ERROR, "slurm-unavailable", "%s", why.detail);
    free(self);
    return NULL;
  }
  return self;
}

static void destroy(void *state) {
  executor *self = state;
  spool_close(&self->spool);
  free(self);
}

/* Sends the members out as one array. On failure the next review takes them back. */
static bool submit(executor *self, const batch *taken, size_t tasks) {
  const server_settings *settings = self->settings;
  const char *ticket = taken->jobs[0].ticket;
  spool_batch files;
  problem why;
  if (!spool_batch_write(&self->spool, self->queue, taken, (int)settings->slurm.marches_per_task,
                         &files, &why)) {
    log_message(LOG_LEVEL_ERROR, "slurm-refused", "%s", why.detail);
    for (size_t k = 0; k < taken->count; k++) {
      batch_return(self->queue, &taken->jobs[k], true, why.detail);
    }
    return false;
  }
  char marches[24], memory[24], seconds[32];
  snprintf(marches, sizeof marches, "%d", files.marches_per_task);
  snprintf(memory, sizeof memory, "%" PRId64, settings->max_job_memory);
  snprintf(seconds, sizeof seconds, "%.17g", settings->max_job_seconds);
  const char *const script[] = {
      files.script, files.path,          marches,        self->program, "run",
      "--flows",    self->spool.uploads, "--output-dir", files.done,    "--memory-limit",
      memory,       "--time-limit",      seconds,        NULL};
  if (!cluster_submit(ticket, tasks, files.path, &settings->slurm.options, script, &why)) {
    log_message(LOG_LEVEL_WARNING, "slurm-refused", "%s", why.detail);
    spool_note_refusal(&files, why.detail);
    return false;
  }
  log_event(LOG_LEVEL_INFO, "slurm-submitted", "{s:s,s:i,s:i}", "ticket", ticket, "tasks",
            (int)tasks, "marches", (int)taken->count);
  return true;
}

/* Fills the room under --slurm-max-tasks, sweep by sweep. Returns whether anything went out. */
static bool dispatch(executor *self, size_t tasks_out) {
  const size_t most = (size_t)self->settings->slurm.max_tasks;
  const size_t marches = (size_t)self->settings->slurm.marches_per_task;
  bool any = false;
  for (bool more = true; more && tasks_out < most;) {
    const size_t room = most - tasks_out;
    const size_t limit = marches * (room < CLUSTER_LARGEST_ARRAY ? room : CLUSTER_LARGEST_ARRAY);
    batch taken = {0};
    more = batch_take(self->queue, limit, &taken) && taken.count > 0;
    const size_t tasks = (taken.count + marches - 1) / marches;
    more = more && submit(self, &taken, tasks);
    any |= more;
    tasks_out += tasks;
    free(taken.jobs);
  }
  return any;
}

static double step(void *state) {
  executor *self = state;
  batch held = {0};
  review_summary found = {0};
  if (batch_held(self->queue, &held)) {
    found = review_held(self->queue, &self->spool, &held);
    free(held.jobs);
  }
  const bool sent = found.answered && dispatch(self, found.tasks_out);
  if (batch_held(self->queue, &held)) {
    spool_tidy(&self->spool, &held);
    free(held.jobs);
  }
  const bool hurry = found.stopping || (sent && found.tasks_out == 0);
  self->delay = fmin(hurry ? SHORTEST_DELAY : 2 * self->delay, self->settings->slurm.poll_seconds);
  return self->delay;
}

const executor_type slurm_executor = {
    .name = "slurm", .create = create, .step = step, .destroy = destroy};
