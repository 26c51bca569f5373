/* Starting a runner's process, and watching over the job in it. */
#define _GNU_SOURCE /* environ */
#include "runner/messages.h"

#include "support/clock.h"
#include "support/text.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* A process can fill some tens of megabytes between two looks. */
enum { LOOK_MILLISECONDS = 20 };

/* After the time limit, for the solver to notice it and fall back on its best pass. */
static const double GRACE_SECONDS = 1.25;

/* The solver refuses, with a better message, what it can foresee. This much is allowed on top for
 * what it does not count: the document, the libraries' buffers and the allocator's waste. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
static const int64_t UNCOUNTED_BYTES = (int64_t)1 << 30;
#else
static const int64_t UNCOUNTED_BYTES = 64 << 20;
#endif

/* ---- The process ---- */

/* A terminal, systemd and Slurm signal the whole group, and what follows is for the parent to
 * decide. A file that grows too large is an error like any other. */
static int spawn_with(const posix_spawn_file_actions_t *actions, pid_t *process) {
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  sigaddset(&blocked, SIGTERM);
  sigaddset(&blocked, SIGXFSZ);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  char *arguments[] = {"owns", RUNNER_COMMAND, NULL};
  const int failure =
      posix_spawn(process, "/proc/self/exe", actions, &attributes, arguments, environ);
  posix_spawnattr_destroy(&attributes);
  return failure;
}

static bool has_hung_up(const job_runner *runner) {
  return poll(&(struct pollfd){.fd = runner->socket, .events = POLLIN}, 1, 0) > 0;
}

int runner_start(job_runner *runner) {
  if (runner->process && !has_hung_up(runner)) {
    return 0;
  }
  runner_stop(runner);
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
    return errno;
  }
  pid_t process = 0;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int failure = posix_spawn_file_actions_adddup2(&actions, ends[1], RUNNER_SOCKET);
  failure = failure ? failure : spawn_with(&actions, &process);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (failure) {
    close(ends[0]);
  } else {
    *runner = (job_runner){process, ends[0]};
  }
  return failure;
}

/* Returns the status that waitpid gives. */
static int kill_process(job_runner *runner) {
  int status = 0;
  kill(runner->process, SIGKILL);
  while (waitpid(runner->process, &status, 0) < 0 && errno == EINTR) {
  }
  close(runner->socket);
  *runner = (job_runner){0};
  return status;
}

void runner_stop(job_runner *runner) {
  if (runner->process) {
    kill_process(runner);
  }
}

static double processor_seconds(pid_t process) {
  clockid_t clock;
  struct timespec used = {0};
  if (clock_getcpuclockid(process, &clock) == 0) {
    clock_gettime(clock, &used);
  }
  return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

/* Resident, and not shared with any file. */
static int64_t own_bytes(pid_t process) {
  char path[32];
  char line[128] = "";
  snprintf(path, sizeof path, "/proc/%ld/statm", (long)process);
  FILE *file = fopen(path, "re");
  if (!file) {
    return 0;
  }
  char *next = fgets(line, sizeof line, file);
  fclose(file);
  int64_t pages[3] = {0}; /* mapped, resident, shared */
  for (size_t k = 0; next && k < 3; k++) {
    pages[k] = strtoll(next, &next, 10);
  }
  return (pages[1] - pages[2]) * sysconf(_SC_PAGESIZE);
}

/* ---- A job ---- */

typedef struct {
  job_runner *runner;
  const job_run_options *options;
  job_outcome *outcome;
  api_error *error;
  double last_moment; /* at which it may still be solving */
  int64_t most_bytes;
  double fraction;
  char stage[48];
  bool ended;
} job_watch;

static bool send_job(const job_runner *runner, const runner_job *job,
                     const job_run_options *options) {
  runner_order order = {.sender = getpid(),
                        .cores = options->cores,
                        .document_size = strlen(job->document),
                        .memory_limit = options->memory_limit,
                        .time_limit = options->time_limit};
  text_copy(order.uploads, sizeof order.uploads, job->uploads);
  text_copy(order.base, sizeof order.base, job->base);
  text_copy(order.fields_path, sizeof order.fields_path, options->fields_path);
  return runner_send(runner->socket, &order, sizeof order) &&
         runner_send(runner->socket, job->document, order.document_size);
}

static api_status take_end(job_watch *watch, const runner_report *report, const char *text) {
  watch->ended = true;
  watch->outcome->field_bytes = report->field_bytes;
  text_copy(watch->outcome->method, sizeof watch->outcome->method, report->method);
  if (report->status != API_OK) {
    return api_fail(watch->error, report->status, "%s", text);
  }
  watch->outcome->cost = json_loads(text, 0, NULL);
  watch->outcome->has_fields = watch->outcome->cost && report->has_fields;
  return watch->outcome->cost ? API_OK : api_fail_memory(watch->error);
}

static api_status take_report(job_watch *watch) {
  const int socket = watch->runner->socket;
  runner_report report;
  char text[RUNNER_PIECE + 1];
  if (!runner_receive(socket, &report, sizeof report) || report.size > RUNNER_PIECE ||
      !runner_receive(socket, text, report.size)) {
    return API_CRASHED;
  }
  text[report.size] = '\0';
  switch (report.kind) {
  case REPORT_PROGRESS:
    watch->fraction = report.fraction;
    text_copy(watch->stage, sizeof watch->stage, text);
    return API_OK;
  case REPORT_SOLVED:
    watch->fraction = 1;
    text_copy(watch->stage, sizeof watch->stage, "done");
    watch->last_moment = INFINITY;
    return API_OK;
  case REPORT_RESULT: {
    const int failure = watch->options->write_result(watch->options->user, text, report.size);
    return failure ? api_fail_system(watch->error, failure, "store the result") : API_OK;
  }
  default:
    return take_end(watch, &report, text);
  }
}

static api_status look_over(const job_watch *watch) {
  const job_run_options *options = watch->options;
  if (options->progress && !options->progress(options->user, watch->fraction, watch->stage)) {
    return api_fail(watch->error, API_CANCELLED, "the solve was stopped");
  }
  if (clock_monotonic() > watch->last_moment) {
    return job_fail_time(watch->error, options->time_limit);
  }
  if (options->memory_limit > 0 && own_bytes(watch->runner->process) > watch->most_bytes) {
    return api_fail(watch->error, API_NO_MEMORY,
                    "the job took more than the %.0f MB of memory that it may use",
                    (double)options->memory_limit / 1e6);
  }
  return API_OK;
}

static api_status watch_job(job_watch *watch) {
  api_status status = API_OK;
  struct pollfd reports = {.fd = watch->runner->socket, .events = POLLIN};
  while (status == API_OK && !watch->ended) {
    if (poll(&reports, 1, LOOK_MILLISECONDS) > 0) {
      status = take_report(watch);
    }
    if (status == API_OK && !watch->ended) {
      status = look_over(watch);
    }
  }
  return status;
}

static void explain_death(int how, api_error *error) {
  if (!WIFSIGNALED(how)) {
    api_fail(error, API_CRASHED, "the solver's process ended with status %d", WEXITSTATUS(how));
  } else {
    api_fail(error, API_CRASHED, "the solver's process died of signal %d%s", WTERMSIG(how),
             WTERMSIG(how) == SIGKILL ? ", perhaps because the machine ran out of memory" : "");
  }
}

api_status runner_run(job_runner *runner, const runner_job *job, const job_run_options *options,
                      job_outcome *outcome, api_error *error) {
  *outcome = (job_outcome){0};
  const int failure = runner_start(runner);
  if (failure) {
    return api_fail_system(error, failure, "start the solver's process");
  }
  const double began = clock_monotonic(), used = processor_seconds(runner->process);
  job_watch watch = {
      runner,
      options,
      outcome,
      error,
      .last_moment =
          options->time_limit > 0 ? began + options->time_limit + GRACE_SECONDS : INFINITY,
      .most_bytes = own_bytes(runner->process) + (int64_t)options->memory_limit + UNCOUNTED_BYTES,
      .stage = "starting"};
  const api_status status = send_job(runner, job, options) ? watch_job(&watch) : API_CRASHED;
  outcome->cpu_seconds = fmax(processor_seconds(runner->process) - used, 0);
  const int how = watch.ended ? 0 : kill_process(runner);
  if (status == API_CRASHED) {
    explain_death(how, error);
  }
  if (status != API_OK && options->fields_path) {
    const int64_t written = file_size(options->fields_path);
    outcome->field_bytes = written > outcome->field_bytes ? written : outcome->field_bytes;
    unlink(options->fields_path);
  }
  return status;
}
