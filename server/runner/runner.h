/* Runs jobs in a process of its own, so that they can always be stopped.
 *
 * A call of LAPACK or UMFPACK can take minutes and any amount of memory, and nothing but the end of
 * its process interrupts it. The process lasts from job to job, with its job_context, so a job does
 * not wait for it to start. It is killed to stop a job, and dies with the thread that started it.
 * A runner belongs to one thread.
 */
#ifndef OWNS_RUNNER_RUNNER_H
#define OWNS_RUNNER_RUNNER_H

#include "job/job.h"

#include <sys/types.h>

/* The program's argument that makes it such a process, by way of runner_command(). */
#define RUNNER_COMMAND "--solve-jobs"
int runner_command(int argc, char **argv);

/* Zero is one with no process yet. */
typedef struct {
  pid_t process;
  int socket;
} job_runner;

/* Starts the process ahead of need, if there is none. Returns 0 or an errno. */
int runner_start(job_runner *runner);

/* Kills the process, if there is one. */
void runner_stop(job_runner *runner);

typedef struct {
  const char *document;       /* JSON text */
  const char *uploads, *base; /* as for job_context_create() */
} runner_job;

/* As job_check_and_run(), but `progress` is called many times a second whatever the solver is
 * doing, the limits hold likewise, and `write_result` must be given. API_CRASHED if the process
 * dies. */
api_status runner_run(job_runner *runner, const runner_job *job, const job_run_options *options,
                      job_outcome *outcome, api_error *error);

#endif
