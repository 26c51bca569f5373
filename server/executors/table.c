#include "executors/table.h"

#include "slurm/slurm.h"

#include <string.h>

static const executor_type *const executors[] = {&slurm_executor, NULL};

bool executor_find(const char *name, const executor_type **executor, problem *why) {
  size_t k = 0;
  while (executors[k] && strcmp(executors[k]->name, name) != 0) {
    k++;
  }
  *executor = executors[k];
  return *executor || strcmp(name, "threads") == 0 ||
         problem_set(why, PROBLEM_BAD_REQUEST, "--executor is threads or slurm, not %s", name);
}
