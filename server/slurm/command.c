#define _GNU_SOURCE /* pipe2, environ */
#include "slurm/command.h"

#include "support/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { TIME_LIMIT_SECONDS = 30, MOST_VARIABLES = 128 };

/* sbatch hands its whole environment to the nodes, and SQUEUE_ variables would hide our tasks. */
static bool is_passed_on(const char *variable) {
  static const char *const prefixes[] = {
      "PATH=", "HOME=", "USER=", "LD_LIBRARY_PATH=", "SLURM_", "SBATCH_", "OPENBLAS_"};
  for (size_t k = 0; k < sizeof prefixes / sizeof *prefixes; k++) {
    if (strncmp(variable, prefixes[k], strlen(prefixes[k])) == 0) {
      return true;
    }
  }
  return false;
}

/* Starts the command with both of its outputs on `output`. Returns an errno. */
static int spawn(const char *const *arguments, int output, pid_t *child) {
  char *environment[MOST_VARIABLES + 1] = {NULL};
  size_t count = 0;
  for (char **variable = environ; *variable && count < MOST_VARIABLES; variable++) {
    if (is_passed_on(*variable)) {
      environment[count++] = *variable;
    }
  }

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);

  /* The daemon's threads block the signals that should end a command. */
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);

  const int error = posix_spawnp(child, arguments[0], &actions, &attributes,
                                 (char *const *)arguments, environment);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

/* Returns false unless it reached the end of the input in time. */
static bool copy_until(int input, FILE *copy, double deadline) {
  for (;;) {
    struct pollfd watch = {.fd = input, .events = POLLIN};
    const int milliseconds = (int)(1000 * (deadline - clock_monotonic()));
    if (milliseconds <= 0) {
      return false;
    }
    if (poll(&watch, 1, milliseconds) > 0) {
      char block[4096];
      const ssize_t size = read(input, block, sizeof block);
      if (size <= 0 || fwrite(block, 1, (size_t)size, copy) != (size_t)size) {
        return size == 0;
      }
    }
  }
}

/* Sets *succeeded by the command's exit status. Returns false if there was none. */
static bool run_to_end(const char *const *arguments, FILE *copy, bool *succeeded, problem *why) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) {
    return problem_from_errno(why, "run", arguments[0]);
  }
  pid_t child = 0;
  const int error = spawn(arguments, ends[1], &child);
  close(ends[1]);
  const bool ended =
      error == 0 && copy_until(ends[0], copy, clock_monotonic() + TIME_LIMIT_SECONDS);
  close(ends[0]);
  if (error != 0) {
    errno = error;
    return problem_from_errno(why, "run", arguments[0]);
  }
  if (!ended) {
    kill(child, SIGKILL);
  }
  int status = -1;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  *succeeded = status == 0;
  return ended || problem_set(why, PROBLEM_INTERNAL, "%s " COMMAND_TIMED_OUT " in %d s",
                              arguments[0], TIME_LIMIT_SECONDS);
}

char *command_run(const char *const *arguments, problem *why) {
  char *text = NULL;
  size_t size = 0;
  FILE *copy = open_memstream(&text, &size);
  if (!copy) {
    problem_no_memory(why);
    return NULL;
  }
  bool succeeded = false;
  const bool ran = run_to_end(arguments, copy, &succeeded, why);
  const bool copied = fclose(copy) == 0 || problem_no_memory(why);
  if (ran && copied) {
    if (succeeded) {
      return text;
    }
    const bool ends_in_newline = size > 0 && text[size - 1] == '\n';
    problem_set(why, PROBLEM_INTERNAL, "%s failed: %.*s", arguments[0], (int)size - ends_in_newline,
                text);
  }
  free(text);
  return NULL;
}
