#include "slurm/review.h"

#include "slurm/cluster.h"
#include "support/log.h"
#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  job_queue *queue;
  cluster_listing listing;
  review_summary summary;
} review;

/* The members of one task that are still out. */
typedef struct {
  const spool_batch *files;
  int index;
  batch_job *jobs;
  size_t count;
} task_members;

/* Returns false if the member has no outcome yet. */
static bool collect(job_queue *queue, const spool_batch *files, const batch_job *job) {
  json_t *outcome = spool_read_outcome(files, job->position);
  json_t *cost = json_incref(json_object_get(outcome, "cost"));
  const char *code = NULL, *message = NULL;
  const bool failed = outcome && json_unpack(outcome, "{s:{s:s,s:s}}", "error", "code", &code,
                                             "message", &message) == 0;
  const bool succeeded = !failed && json_is_object(cost);
  if (failed) {
    batch_fail(queue, job, code, message, cost);
  } else if (succeeded) {
    json_object_del(outcome, "cost");
    json_object_del(outcome, "job");
    batch_succeed(queue, job, outcome, cost);
  }
  json_decref(cost);
  json_decref(outcome);
  return failed || succeeded;
}

/* A task runs its members in order. So a cancelled one can be withdrawn while a wanted one before
 * it is unfinished; otherwise it may be under way, and the whole task must stop. */
static void honour_cancels(review *self, const task_members *task, cluster_task *listed) {
  const batch_job *wanted = NULL;
  for (size_t k = 0; k < task->count; k++) {
    const batch_job *job = &task->jobs[k];
    if (!job->cancel_requested) {
      wanted = job;
    } else if (wanted && spool_withdraw(task->files, job->position) &&
               !spool_has_outcome(task->files, wanted->position)) {
      batch_return(self->queue, job, false, "cancelled");
    } else if (listed && strcmp(listed->state, "COMPLETING") != 0) {
      listed->stop = self->summary.stopping = true;
    }
  }
}

static bool any_task_is_alive(const cluster_listing *listing) {
  for (size_t k = 0; k < listing->count; k++) {
    if (!listing->tasks[k].ended) {
      return true;
    }
  }
  return false;
}

/* Queues again what an ended task left unfinished. The march that was under way is charged an
 * attempt; if the task never began, all are, unless Slurm only put it off. So retries are bounded,
 * and spare the innocent. */
static void take_back(review *self, const task_members *task, const cluster_task *listed) {
  const bool begun = spool_task_has_begun(task->files, task->index);
  size_t charged = begun || task->jobs[0].cancel_requested ? 1 : task->count;
  char reason[1024] = "", line[768];
  if (!begun && !listed && spool_was_deferred(task->files)) {
    charged = 0;
  } else if (!begun && !listed && spool_read_refusal(task->files, line, sizeof line)) {
    snprintf(reason, sizeof reason, "Slurm did not take the job: %s", line);
    if (any_task_is_alive(&self->listing)) {
      charged = 0; /* likely a site's own limit on the number of our tasks, which passes */
    }
  } else {
    if (!spool_read_log(task->files, task->index, line, sizeof line)) {
      text_copy(line, sizeof line,
                begun ? "no message" : "it never began; can the nodes write to --slurm-dir?");
    }
    snprintf(reason, sizeof reason, "its Slurm task ended early (%s): %s",
             listed ? listed->state : "no longer listed", line);
  }
  text_mend(reason);
  for (size_t k = 0; k < task->count; k++) {
    const batch_job *job = &task->jobs[k];
    if (k < charged && !job->cancel_requested) {
      log_event(LOG_LEVEL_WARNING, "slurm-lost", "{s:s,s:s}", "job", job->id, "message", reason);
    }
    spool_withdraw(task->files, job->position); /* should a slow submission yet arrive */
    batch_return(self->queue, job, k < charged, reason);
  }
}

static void review_task(review *self, task_members task) {
  cluster_task *listed = cluster_find(&self->listing, task.jobs[0].ticket, task.index);
  size_t unfinished = 0;
  for (size_t k = 0; k < task.count; k++) {
    if (!collect(self->queue, task.files, &task.jobs[k])) {
      task.jobs[unfinished++] = task.jobs[k];
    }
  }
  task.count = unfinished;
  if (unfinished == 0) {
    return;
  }
  /* A wrong --clusters fails squeue as well, so a refusal cannot wait for its answer. */
  char line[8];
  if (self->summary.answered ? !listed || listed->ended
                             : spool_read_refusal(task.files, line, sizeof line)) {
    take_back(self, &task, listed);
  } else {
    self->summary.tasks_out++;
    honour_cancels(self, &task, listed);
  }
}

static void review_batch(review *self, const spool_batch *files, batch_job *jobs, size_t count) {
  const int marches = files->marches_per_task;
  if (marches == 0) {
    for (size_t k = 0; k < count; k++) {
      batch_return(self->queue, &jobs[k], false, "never submitted");
    }
    return;
  }
  for (size_t first = 0, end = 0; first < count; first = end) {
    const int index = jobs[first].position / marches;
    while (end < count && jobs[end].position / marches == index) {
      end++;
    }
    review_task(self, (task_members){files, index, jobs + first, end - first});
  }
}

review_summary review_held(job_queue *queue, const slurm_spool *spool, const string_list *options,
                           batch *held) {
  review self = {.queue = queue};
  problem why;
  /* Listing comes before reading, so a task listed as ended has written all that it ever will. */
  self.summary.answered = held->count == 0 || cluster_list(options, &self.listing, &why);
  if (!self.summary.answered) {
    log_message(LOG_LEVEL_WARNING, "slurm-unreachable", "%s", why.detail);
  }
  batch_job *jobs = held->jobs;
  for (size_t first = 0, end = 0; first < held->count; first = end) {
    while (end < held->count && strcmp(jobs[end].ticket, jobs[first].ticket) == 0) {
      end++;
    }
    spool_batch files;
    spool_batch_open(spool, jobs[first].ticket, &files);
    review_batch(&self, &files, jobs + first, end - first);
  }
  if (self.summary.stopping && !cluster_stop(&self.listing, &why)) {
    log_message(LOG_LEVEL_WARNING, "slurm-unreachable", "%s", why.detail);
    self.summary.stopping = false;
  }
  free(self.listing.tasks);
  return self.summary;
}
