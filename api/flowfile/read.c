/* Text is parsed here, and binary formats in a child: their libraries trust what they read.
 *
 * The child is this program, started as: PROGRAM --read-flow-file PATH OPTIONS GZIP. It writes a
 * reply and then the dataset's block to descriptor 3, and the parent checks both. */

#define _GNU_SOURCE /* pipe2 */

#include "flowfile/dataset.h"
#include "flowfile/formats/formats.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED 1
#endif
#endif

enum { REPLY_DESCRIPTOR = 3, CPU_SECONDS = 30, WALL_SECONDS = 120, MEMORY_MIB = 2048 };

static const char private_argument[] = "--read-flow-file";

typedef struct {
  uint64_t status, bytes;
  flowfile_error error;
} reply;

/* ---- The child ---- */

static bool lower_limit(int resource, rlim_t most) {
  struct rlimit limit;
  if (getrlimit(resource, &limit) != 0) {
    return false;
  }
  limit.rlim_cur = limit.rlim_max = most < limit.rlim_max ? most : limit.rlim_max;
  return setrlimit(resource, &limit) == 0;
}

/* As closefrom does, from glibc 2.34 on. */
static bool close_inherited(void) {
  DIR *open = opendir("/proc/self/fd");
  if (!open) {
    return false;
  }
  /* NOLINTNEXTLINE(concurrency-mt-unsafe): one thread */
  for (const struct dirent *entry = readdir(open); entry; entry = readdir(open)) {
    const long descriptor = strtol(entry->d_name, NULL, 10);
    if (descriptor > REPLY_DESCRIPTOR && descriptor != dirfd(open)) {
      close((int)descriptor);
    }
  }
  return closedir(open) == 0;
}

static bool confine(void) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#ifndef SANITIZED /* a sanitizer reserves terabytes of addresses */
  if (!lower_limit(RLIMIT_AS, (rlim_t)MEMORY_MIB << 20)) {
    return false;
  }
#endif
  return close_inherited() && lower_limit(RLIMIT_CPU, CPU_SECONDS) &&
         lower_limit(RLIMIT_FSIZE, 0) && lower_limit(RLIMIT_CORE, 0);
}

bool flowfile_is_child(int argc, char **argv) {
  return argc == 5 && strcmp(argv[1], private_argument) == 0;
}

int flowfile_child_main(int argc, char **argv) {
  if (!flowfile_is_child(argc, argv) || !confine()) {
    return EXIT_FAILURE;
  }
  json_t *options = json_loads(argv[3], 0, NULL);
  reply answer = {0};
  flowfile *dataset = NULL;
  flowfile_source source;
  answer.status = flowfile_source_open(argv[2], &source, &answer.error);
  if (answer.status == FLOWFILE_OK) {
    const flowfile_format *format = flowfile_binary_format(source.bytes);
    if (!format || !format->opens_file) {
      flowfile_forbid_opening();
    }
    source.gzip = strcmp(argv[4], "gzip") == 0;
    answer.status = flowfile_parse(&source, options, &dataset, &answer.error);
  }
  answer.bytes = dataset ? dataset->bytes : 0;
  const bool sent =
      flowfile_write_all(REPLY_DESCRIPTOR, &answer, sizeof answer) &&
      (!dataset || flowfile_write_all(REPLY_DESCRIPTOR, dataset->header, answer.bytes));
  /* The libraries' exit handlers are not safe after a damaged file. */
  _exit(sent ? EXIT_SUCCESS : EXIT_FAILURE);
}

/* ---- The parent ---- */

/* The child sees none of the daemon's settings, only where its libraries are. */
static char *library_path(void) {
  for (char **entry = environ; *entry; entry++) {
    if (text_starts(text_of(*entry), "LD_LIBRARY_PATH=")) {
      return *entry;
    }
  }
  return NULL;
}

/* Returns 0 or an errno. */
static int spawn(const flowfile_source *source, char *options, int pipe_end, pid_t *child) {
  char *arguments[] = {"owns",  (char *)private_argument,        (char *)source->path,
                       options, source->gzip ? "gzip" : "plain", NULL};
  char *environment[] = {"OPENBLAS_NUM_THREADS=1", "HDF5_USE_FILE_LOCKING=FALSE",
                         "ASAN_OPTIONS=allocator_may_return_null=1", library_path(), NULL};
  posix_spawn_file_actions_t actions;
  int outcome = posix_spawn_file_actions_init(&actions);
  if (outcome != 0) {
    return outcome;
  }
  outcome = posix_spawn_file_actions_adddup2(&actions, pipe_end, REPLY_DESCRIPTOR);
  for (int standard = 0; standard < REPLY_DESCRIPTOR && outcome == 0; standard++) {
    outcome = posix_spawn_file_actions_addopen(&actions, standard, "/dev/null", O_RDWR, 0);
  }
  if (outcome == 0) {
    outcome = posix_spawn(child, "/proc/self/exe", &actions, NULL, arguments, environment);
  }
  posix_spawn_file_actions_destroy(&actions);
  return outcome;
}

static time_t seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec;
}

static bool receive(int descriptor, void *bytes, size_t count, time_t deadline) {
  for (size_t done = 0; done < count;) {
    struct pollfd wait = {.fd = descriptor, .events = POLLIN};
    if (seconds_now() > deadline) {
      return false;
    }
    if (poll(&wait, 1, 1000) <= 0) {
      continue;
    }
    const ssize_t got = read(descriptor, (char *)bytes + done, count - done);
    if (got == 0 || (got < 0 && errno != EINTR)) {
      return false;
    }
    done += got > 0 ? (size_t)got : 0;
  }
  return true;
}

static flowfile_status no_reply(flowfile_error *error) {
  return FLOWFILE_REFUSE(error,
                         "the file is damaged, or reading it takes more than %d MiB or %d seconds",
                         MEMORY_MIB, CPU_SECONDS);
}

static flowfile_status collect(int descriptor, flowfile **dataset, flowfile_error *error) {
  const time_t deadline = seconds_now() + WALL_SECONDS;
  reply answer;
  if (!receive(descriptor, &answer, sizeof answer, deadline) || answer.status > FLOWFILE_FAILED ||
      answer.bytes > (uint64_t)MEMORY_MIB << 19) {
    return no_reply(error);
  }
  if (answer.status != FLOWFILE_OK) {
    answer.error.option[sizeof answer.error.option - 1] = '\0';
    flowfile_set_error(error, answer.error.option, "%.*s", (int)sizeof answer.error.message,
                       answer.error.message);
    return (flowfile_status)answer.status;
  }
  void *block = malloc(answer.bytes + 1);
  if (!block) {
    return FLOWFILE_NO_MEMORY(error);
  }
  if (!receive(descriptor, block, answer.bytes, deadline)) {
    free(block);
    return no_reply(error);
  }
  return flowfile_adopt(block, answer.bytes, false, dataset, error);
}

static flowfile_status parse_in_child(const flowfile_source *source, const json_t *options,
                                      flowfile **dataset, flowfile_error *error) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) {
    return flowfile_system_error(error, "start the reader");
  }
  char *text = options ? json_dumps(options, JSON_COMPACT) : strdup("{}");
  pid_t child = 0;
  const int cause = text ? spawn(source, text, ends[1], &child) : ENOMEM;
  free(text);
  close(ends[1]);
  errno = cause;
  const flowfile_status status = cause == 0 ? collect(ends[0], dataset, error)
                                            : flowfile_system_error(error, "start the reader");
  close(ends[0]);
  if (cause == 0) {
    kill(child, SIGKILL);
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR) {
    }
  }
  return status;
}

flowfile_status flowfile_read(const char *path, const json_t *options, flowfile **dataset,
                              flowfile_error *error) {
  *dataset = NULL;
  FLOWFILE_TRY(flowfile_check_options(options, error));
  flowfile_source source;
  flowfile_status status = flowfile_source_open(path, &source, error);
  if (status == FLOWFILE_OK) {
    status = flowfile_binary_format(source.bytes)
                 ? parse_in_child(&source, options, dataset, error)
                 : flowfile_parse_as(&source, NULL, options, dataset, error);
  }
  flowfile_source_close(&source);
  return status;
}
