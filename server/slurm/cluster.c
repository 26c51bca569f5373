#include "slurm/cluster.h"

#include "slurm/command.h"
#include "support/text.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_PREFIX "owns-"

/* A state that is not named here, familiar or not, may still have processes. */
static const char ENDED_STATES[] = "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL "
                                   "OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT";

static bool run_quietly(const char *const *arguments, problem *why) {
  char *output = command_run(arguments, why);
  const bool succeeded = output != NULL;
  free(output);
  return succeeded;
}

bool cluster_is_installed(problem *why) {
  return run_quietly((const char *[]){"sbatch", "--version", NULL}, why);
}

/* Copies a list that ends with NULL, and returns the end of the copy. */
static const char **append(const char **to, const char *const *list) {
  while (*list) {
    *to++ = *list++;
  }
  return to;
}

bool cluster_submit(const char *ticket, size_t tasks, const char *directory,
                    const string_list *options, const char *const *script, problem *why) {
  char name[64], array[64];
  snprintf(name, sizeof name, "--job-name=" NAME_PREFIX "%s", ticket);
  snprintf(array, sizeof array, "--array=0-%zu", tasks - 1);
  /* Ours follow the operator's, and so prevail. The daemon, not Slurm, retries a lost task. */
  const char *const ours[] = {name,      array, "--no-requeue", "--output=task-%a.log", "--chdir",
                              directory, NULL};
  const char *arguments[SETTINGS_MAX_REPEATS + 40] = {"sbatch"};
  memcpy(arguments + 1, options->items, options->count * sizeof *arguments);
  append(append(arguments + 1 + options->count, ours), script);
  return run_quietly(arguments, why);
}

/* Reads "NAME ID STATE". Returns false for any line that is not about a task of ours. */
static bool parse_task(const char *line, cluster_task *task) {
  *task = (cluster_task){0};
  if (sscanf(line, NAME_PREFIX "%31s %31s %31s", task->ticket, task->id, task->state) != 3) {
    return false;
  }
  const char *separator = strchr(task->id, '_');
  int64_t index = 0;
  if (!separator || !text_to_integer(separator + 1, 0, INT_MAX, &index)) {
    return false;
  }
  task->index = (int)index;
  task->ended = text_is_listed(task->state, strlen(task->state), ENDED_STATES);
  return true;
}

bool cluster_list(cluster_listing *listing, problem *why) {
  *listing = (cluster_listing){0};
  char *output = command_run((const char *[]){"squeue", "--me", "--all", "--array", "--states=all",
                                              "--noheader", "--format=%j %i %T", NULL},
                             why);
  if (!output) {
    return false;
  }
  size_t lines = 1;
  for (const char *at = output; *at; at++) {
    lines += *at == '\n';
  }
  listing->tasks = calloc(lines, sizeof *listing->tasks);
  char *rest = NULL;
  for (const char *line = strtok_r(output, "\n", &rest); line && listing->tasks;
       line = strtok_r(NULL, "\n", &rest)) {
    listing->count += parse_task(line, &listing->tasks[listing->count]);
  }
  free(output);
  return listing->tasks || problem_no_memory(why);
}

cluster_task *cluster_find(const cluster_listing *listing, const char *ticket, int index) {
  for (size_t k = 0; k < listing->count; k++) {
    cluster_task *task = &listing->tasks[k];
    if (task->index == index && strcmp(task->ticket, ticket) == 0) {
      return task;
    }
  }
  return NULL;
}

bool cluster_stop(const cluster_listing *listing, problem *why) {
  const char **arguments = calloc(listing->count + 3, sizeof *arguments);
  if (!arguments) {
    return problem_no_memory(why);
  }
  arguments[0] = "scancel";
  arguments[1] = "--quiet"; /* a task may end by itself meanwhile */
  size_t count = 0;
  for (size_t k = 0; k < listing->count; k++) {
    if (listing->tasks[k].stop) {
      arguments[2 + count++] = listing->tasks[k].id;
    }
  }
  const bool stopped = count == 0 || run_quietly(arguments, why);
  free(arguments);
  return stopped;
}
