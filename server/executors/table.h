#ifndef OWNS_EXECUTORS_TABLE_H
#define OWNS_EXECUTORS_TABLE_H

#include "executors/executor.h"
#include "support/problem.h"

/* "threads" gives NULL: the workers run sweeps too. */
bool executor_find(const char *name, const executor_type **executor, problem *why);

#endif
