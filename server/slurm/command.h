/* Runs one of Slurm's commands: with no shell, a time limit, and little of our environment. */
#ifndef OWNS_SLURM_COMMAND_H
#define OWNS_SLURM_COMMAND_H

#include "support/problem.h"

#define COMMAND_TIMED_OUT "did not answer" /* is in the complaint of one that ran out of time */

/* `arguments` ends with NULL, and its first is looked for on the PATH. Returns what the command
 * printed, for the caller to free, or NULL if it failed, with its own complaint in `why`. */
char *command_run(const char *const *arguments, problem *why);

#endif
