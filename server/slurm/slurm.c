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
  const char *program;  /* on the nodes */
  double delay;         /* until the next step */
  size_t largest_array; /* in tasks, halved until Slurm allows it */
  size_t next_array;    /* one task once Slurm has put us off, then doubled by each success */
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
    *self = (executor){.settings = settings,
                       .queue = queue,
                       .delay = SHORTEST_DELAY,
                       .largest_array = CLUSTER_LARGEST_ARRAY,
                       .next_array = CLUSTER_LARGEST_ARRAY};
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

static size_t lesser(size_t a, size_t b) { return a < b ? a : b; }

/* Sends the members out as one array. On failure the next review takes them back. */
static cluster_answer submit(executor *self, const batch *taken, size_t tasks) {
  const server_settings *settings = self->settings;
  const char *ticket = taken->jobs[0].ticket;
  spool_batch files;
  problem why;
  if (!spool_batch_write(&self->spool, self->queue, taken, (int)settings->slurm.marches_per_task,
                         &files, &why)) {
    log_message(LOG_LEVEL_ERROR, "slurm-refused", "%s", why.detail);
    for (size_t k = 0; k < taken->count; k++) {
      batch_return(self->queue, &taken->jobs[k], why.code != PROBLEM_DISK_FULL, why.detail);
    }
    return CLUSTER_NOT_NOW;
  }
  char marches[24], memory[24], seconds[32];
  snprintf(marches, sizeof marches, "%d", files.marches_per_task);
  snprintf(memory, sizeof memory, "%" PRId64, settings->max_job_memory);
  snprintf(seconds, sizeof seconds, "%.17g", settings->max_job_seconds);
  const char *const script[] = {
      files.script, files.path,          marches,        self->program, "run",
      "--flows",    self->spool.uploads, "--output-dir", files.done,    "--memory-limit",
      memory,       "--time-limit",      seconds,        NULL};
  const cluster_answer answer =
      cluster_submit(ticket, tasks, files.path, &settings->slurm.options, script, &why);
  if (answer == CLUSTER_ACCEPTED) {
    log_event(LOG_LEVEL_INFO, "slurm-submitted", "{s:s,s:i,s:i}", "ticket", ticket, "tasks",
              (int)tasks, "marches", (int)taken->count);
  } else {
    log_message(LOG_LEVEL_WARNING, "slurm-refused", "%s", why.detail);
    (answer == CLUSTER_REFUSED ? spool_note_refusal : spool_note_deferral)(&files, why.detail);
  }
  return answer;
}

static void size_next_array(executor *self, cluster_answer answer, size_t tasks) {
  if (answer == CLUSTER_TOO_LARGE) {
    self->next_array = self->largest_array = tasks / 2;
  } else if (answer == CLUSTER_NOT_NOW) {
    self->next_array = 1;
  } else {
    self->next_array = lesser(2 * self->next_array, self->largest_array);
  }
}

/* Fills the room under --slurm-max-tasks, sweep by sweep. Returns whether to look again soon. */
static bool dispatch(executor *self, size_t tasks_out) {
  const size_t most = (size_t)self->settings->slurm.max_tasks;
  const size_t marches = (size_t)self->settings->slurm.marches_per_task;
  const bool was_idle = tasks_out == 0;
  bool soon = false;
  for (bool more = true; more && tasks_out < most;) {
    batch taken = {0};
    more = batch_take(self->queue, marches * lesser(most - tasks_out, self->next_array), &taken) &&
           taken.count > 0;
    if (more) {
      const size_t tasks = (taken.count + marches - 1) / marches;
      const cluster_answer answer = submit(self, &taken, tasks);
      size_next_array(self, answer, tasks);
      more = answer == CLUSTER_ACCEPTED;
      soon |= (more && was_idle) || answer == CLUSTER_TOO_LARGE;
      tasks_out += tasks;
    }
    free(taken.jobs);
  }
  return soon;
}

static double step(void *state) {
  executor *self = state;
  batch held = {0};
  review_summary found = {0};
  if (batch_held(self->queue, &held)) {
    found = review_held(self->queue, &self->spool, &self->settings->slurm.options, &held);
    free(held.jobs);
  }
  const bool soon = found.answered && dispatch(self, found.tasks_out);
  if (batch_held(self->queue, &held)) {
    spool_tidy(&self->spool, &held);
    free(held.jobs);
  }
  const bool hurry = found.stopping || soon;
  self->delay = fmin(hurry ? SHORTEST_DELAY : 2 * self->delay, self->settings->slurm.poll_seconds);
  return self->delay;
}

const executor_type slurm_executor = {
    .name = "slurm", .create = create, .step = step, .destroy = destroy};
