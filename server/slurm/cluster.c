#include "slurm/cluster.h"

#include "slurm/command.h"
#include "support/text.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_PREFIX "owns-"

enum { SELECTION_SIZE = 128 };

/* A state that is not named here, familiar or not, may still have processes. */
static const char ENDED_STATES[] = "BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL "
                                   "OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT";

/* sbatch has one exit status for every failure, so only its words tell which will pass. */
static const char *const PASSING_COMPLAINTS[] = {
    "Required partition not available", /* drained or inactive */
    "Required node not available",
    "SubmitJob", /* a limit on queued jobs, such as QOSMaxSubmitJobPerUserLimit */
    "temporarily",
    "disabled",
    "Unable to contact slurm controller",
    "can't be reached now", /* a cluster named by --clusters */
    "standby mode",
    "Socket timed out",
    "Zero Bytes were transmitted",
    "problem talking to the database",
    COMMAND_TIMED_OUT};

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

static cluster_answer interpret(const char *complaint, size_t tasks) {
  if (tasks > 1 && strstr(complaint, "Invalid job array specification")) {
    return CLUSTER_TOO_LARGE;
  }
  if (strstr(complaint, "known by database")) { /* comes with "can't be reached now" */
    return CLUSTER_REFUSED;
  }
  for (size_t k = 0; k < sizeof PASSING_COMPLAINTS / sizeof *PASSING_COMPLAINTS; k++) {
    if (strstr(complaint, PASSING_COMPLAINTS[k])) {
      return CLUSTER_NOT_NOW;
    }
  }
  return CLUSTER_REFUSED;
}

cluster_answer cluster_submit(const char *ticket, size_t tasks, const char *directory,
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
  return run_quietly(arguments, why) ? CLUSTER_ACCEPTED : interpret(why->detail, tasks);
}

/* The clusters that sbatch is told to choose among, with commas between, or NULL. */
static const char *named_clusters(const string_list *options) {
  static const char *const spellings[] = {"--clusters", "--cluster", "-M"};
  const char *names = getenv("SLURM_CLUSTERS");
  names = names ? names : getenv("SBATCH_CLUSTERS");
  for (size_t k = 0; k < options->count; k++) {
    for (size_t s = 0; s < sizeof spellings / sizeof *spellings; s++) {
      if (strncmp(options->items[k], spellings[s], strlen(spellings[s])) != 0) {
        continue;
      }
      const char *rest = options->items[k] + strlen(spellings[s]);
      const bool is_long = spellings[s][1] == '-';
      if (*rest == '\0' && k + 1 < options->count) {
        names = options->items[k + 1];
      } else if (!is_long || *rest == '=') {
        names = rest + is_long;
      }
    }
  }
  return names && *names ? names : NULL;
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

/* `selection` is a --clusters option or NULL. With one, a heading names each cluster. */
static bool list_selection(const char *selection, cluster_listing *listing, problem *why) {
  char *output = command_run((const char *[]){"squeue", "--me", "--all", "--array", "--states=all",
                                              "--format=%j %i %T", selection, NULL},
                             why);
  if (!output) {
    return false;
  }
  size_t lines = 1;
  for (const char *at = output; *at; at++) {
    lines += *at == '\n';
  }
  cluster_task *tasks = realloc(listing->tasks, (listing->count + lines) * sizeof *tasks);
  listing->tasks = tasks ? tasks : listing->tasks;
  char *rest = NULL, cluster[sizeof tasks->cluster] = "";
  for (const char *line = strtok_r(output, "\n", &rest); line && tasks;
       line = strtok_r(NULL, "\n", &rest)) {
    if (sscanf(line, "CLUSTER: %63s", cluster) != 1 && parse_task(line, &tasks[listing->count])) {
      memcpy(tasks[listing->count++].cluster, cluster, sizeof cluster);
    }
  }
  free(output);
  return tasks || problem_no_memory(why);
}

bool cluster_list(const string_list *options, cluster_listing *listing, problem *why) {
  *listing = (cluster_listing){0};
  const char *names = named_clusters(options);
  bool listed = names || list_selection(NULL, listing, why);
  /* One by one, since squeue passes over a silent cluster if another answers. */
  while (listed && names && *(names += strspn(names, ","))) {
    const int length = (int)strcspn(names, ",");
    char selection[SELECTION_SIZE];
    snprintf(selection, sizeof selection, "--clusters=%.*s", length, names);
    listed = list_selection(selection, listing, why);
    names += length;
  }
  listing->count = listed ? listing->count : 0;
  return listed;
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

static bool stop_in_one_cluster(const cluster_task *tasks, size_t count, problem *why) {
  const char **arguments = calloc(count + 4, sizeof *arguments);
  if (!arguments) {
    return problem_no_memory(why);
  }
  char selection[SELECTION_SIZE];
  snprintf(selection, sizeof selection, "--clusters=%s", tasks->cluster);
  /* Quietly, as a task may end by itself meanwhile. */
  const char **first_id = append(
      arguments, (const char *[]){"scancel", "--quiet", *tasks->cluster ? selection : NULL, NULL});
  const char **next = first_id;
  for (size_t k = 0; k < count; k++) {
    if (tasks[k].stop) {
      *next++ = tasks[k].id;
    }
  }
  const bool stopped = next == first_id || run_quietly(arguments, why);
  free(arguments);
  return stopped;
}

bool cluster_stop(const cluster_listing *listing, problem *why) {
  const cluster_task *tasks = listing->tasks;
  bool stopped = true;
  for (size_t first = 0, end = 0; first < listing->count; first = end) {
    while (end < listing->count && strcmp(tasks[end].cluster, tasks[first].cluster) == 0) {
      end++;
    }
    stopped &= stop_in_one_cluster(tasks + first, end - first, why);
  }
  return stopped;
}
