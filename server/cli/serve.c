/* `owns serve`: the daemon's flags, and the order in which its parts start and stop. */
#include "cli/commands.h"
#include "cli/flags.h"
#include "flowfile/flowfile.h"
#include "routes/routes.h"
#include "support/address.h"
#include "support/log.h"
#include "support/memory.h"
#include "support/processors.h"

#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { MAX_WORKERS = 64 };

static const double LARGEST = 1e15, LONGEST = 1e10;

static int read_flags(server_settings *to, int argc, char **argv) {
  const flag flags[] = {
      {"listen", "HOST:PORT", FLAG_TEXT, &to->listen, "127.0.0.1:8080",
       .help = "beyond loopback needs tokens; port 0 picks one"},
      flag_data_directory(&to->data),
      {"workers", "N", FLAG_COUNT, &to->workers, NULL, "jobs run at once (one for each processor)",
       1, MAX_WORKERS},
      {"tls-cert", "FILE", FLAG_TEXT, &to->tls_certificate,
       .help = "serve HTTPS with this PEM chain"},
      {"tls-key", "FILE", FLAG_TEXT, &to->tls_key, .help = "its PEM private key"},
      {"cors-origin", "ORIGIN", FLAG_LIST, &to->cors_origins,
       .help = "let this web origin use the API; may be repeated"},
      {"log-level", "LEVEL", FLAG_TEXT, &to->log_level, "info",
       .help = "debug, info, warning or error"},
      {"max-job-memory", "SIZE", FLAG_SIZE, &to->max_job_memory, NULL,
       "for each job (3/4 of memory over the workers)", 1 << 10, LARGEST},
      {"max-job-time", "TIME", FLAG_DURATION, &to->max_job_seconds, "1h", "for each job", 0.001,
       LONGEST},
      {"max-attempts", "N", FLAG_COUNT, &to->max_attempts, "5",
       "crashes that a job may be caught in", 1, 1000},
      {"max-queue", "N", FLAG_COUNT, &to->max_queue, "100000", "jobs waiting, with sweeps' members",
       1, 1e9},
      {"max-member-queue", "N", FLAG_COUNT, &to->max_member_queue, "0",
       "the same for one member; 0 is no limit", 0, 1e9},
      {"preempt-after", "TIME", FLAG_DURATION, &to->preempt_seconds, "5s",
       "a member's wait for a fair share of the workers; 0 is no limit", 0, LONGEST},
      {"max-disk", "SIZE", FLAG_SIZE, &to->max_disk, "0", "stored data; 0 is no limit", 0, LARGEST},
      {"max-body", "SIZE", FLAG_SIZE, &to->max_body, "8M", "a JSON request", 1, 256 << 20},
      {"max-upload", "SIZE", FLAG_SIZE, &to->max_upload, "512M", "an uploaded file", 1,
       FLOWFILE_MAX_BYTES},
      {"max-connections", "N", FLAG_COUNT, &to->max_connections, "4000", "open at once", 1, 10000},
      {"idle-timeout", "TIME", FLAG_DURATION, &to->idle_seconds, "60s",
       "before a silent client is dropped", 1, 86400},
      {"retention", "TIME", FLAG_DURATION, &to->retention_seconds, "0",
       "keep ended jobs this long; 0 is for ever", 0, LONGEST},
      {"executor", "NAME", FLAG_TEXT, &to->executor, "threads",
       .help = "what runs sweeps: threads or slurm"},
      {"slurm-dir", "DIR", FLAG_TEXT, &to->slurm.directory,
       .help = "shared with the nodes (slurm in the data directory)"},
      {"slurm-program", "PATH", FLAG_TEXT, &to->slurm.program,
       .help = "owns on the nodes (this program)"},
      {"slurm-marches-per-task", "N", FLAG_COUNT, &to->slurm.marches_per_task, "50",
       "members run by one array task", 1, 10000},
      {"slurm-max-tasks", "N", FLAG_COUNT, &to->slurm.max_tasks, "100", "out at one time", 1,
       100000},
      {"slurm-poll", "TIME", FLAG_DURATION, &to->slurm.poll_seconds, "10s",
       "between looks at the cluster", 0.05, 3600},
      {"slurm-option", "ARGUMENT", FLAG_LIST, &to->slurm.options,
       .help = "passed to sbatch; may be repeated"},
      {0}};
  const command_syntax syntax = {
      "serve [FLAGS]",
      "Serves the API and the dashboard until SIGTERM. Defaults are in brackets.\n"
      "A SIZE is in bytes, or ends in K, M, G or T. A TIME is in seconds, or ends in m, h or d.",
      .flags = flags};
  return flags_parse(&syntax, argc, argv);
}

static bool is_origin(const char *text) {
  const char *authority = strstr(text, "://");
  host_and_port parts;
  return authority && !strpbrk(authority + 3, "/*") && address_split(authority + 3, &parts);
}

static int complete_settings(server_settings *settings) {
  if (!log_set_level(settings->log_level)) {
    return complain(EXIT_USAGE, "--log-level is debug, info, warning or error");
  }
  for (size_t k = 0; k < settings->cors_origins.count; k++) {
    if (!is_origin(settings->cors_origins.items[k])) {
      return complain(EXIT_USAGE, "--cors-origin takes one origin with no path, such as "
                                  "https://plots.example.org");
    }
  }
  if (settings->workers == 0) {
    settings->workers = processors_usable(MAX_WORKERS);
  }
  settings->lone_job_cores = processors_for_one_job(
      settings->workers < USUAL_CORES_FOR_ONE_JOB ? settings->workers : USUAL_CORES_FOR_ONE_JOB);
  if (settings->max_job_memory == 0) {
    settings->max_job_memory = memory_total() / 4 * 3 / settings->workers;
  }
  return FLAGS_PARSED;
}

/* A connection may hold a socket, a wake-up descriptor and a file. */
static void allow_descriptors(server_settings *settings) {
  enum { PER_CONNECTION = 3, FOR_THE_REST = 512 };
  struct rlimit limit;
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) {
    return;
  }
  const rlim_t wanted = (rlim_t)(PER_CONNECTION * settings->max_connections + FOR_THE_REST);
  if (limit.rlim_cur < wanted) {
    limit.rlim_cur = wanted < limit.rlim_max ? wanted : limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
  if (limit.rlim_cur < wanted) {
    const int64_t room = ((int64_t)limit.rlim_cur - FOR_THE_REST) / PER_CONNECTION;
    settings->max_connections = room > 1 ? room : 1;
    log_message(LOG_LEVEL_WARNING, "few-descriptors",
                "the limit on open files allows only %lld connections",
                (long long)settings->max_connections);
  }
}

static sem_t stop_requested;

static void request_stop(int number) {
  (void)number;
  sem_post(&stop_requested);
}

static void do_nothing(int number) { (void)number; }

/* Handlers, because children would inherit a mask or an ignored signal. A second Ctrl-C stops the
 * daemon at once. */
static void handle_signals(void) {
  sem_init(&stop_requested, 0, 0);
  const struct sigaction stop = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
  const struct sigaction once = {.sa_handler = request_stop, .sa_flags = SA_RESTART | SA_RESETHAND};
  const struct sigaction ignore = {.sa_handler = do_nothing, .sa_flags = SA_RESTART};
  sigaction(SIGTERM, &stop, NULL);
  sigaction(SIGINT, &once, NULL);
  sigaction(SIGPIPE, &ignore, NULL);
  sigaction(SIGXFSZ, &ignore, NULL);
}

/* The port is taken before any job starts, so a daemon that cannot serve does no work. */
static bool serve(server_parts *parts, problem *why) {
  http_server *http = http_create(parts, route_table, why);
  parts->queue = http ? queue_start(parts, why) : NULL;
  const bool started = parts->queue && http_start(http, why);
  while (started && sem_wait(&stop_requested) != 0) {
  }
  queue_interrupt(parts->queue);
  changes_close(parts->changes);
  http_destroy(http);
  queue_destroy(parts->queue);
  return started;
}

int serve_command(int argc, char **argv) {
  server_settings settings = {0};
  int status = read_flags(&settings, argc, argv);
  if (status != FLAGS_PARSED || (status = complete_settings(&settings)) != FLAGS_PARSED) {
    return status;
  }
  handle_signals();
  allow_descriptors(&settings);
  memory_keep_between_jobs(settings.workers);

  problem why;
  data_store *store = store_open(settings.data, STORE_SERVE, &why);
  if (!store) {
    return complain(EXIT_FAILURE, "%s", why.detail);
  }
  server_metrics metrics = {0};
  change_feed changes = {0};
  sweep_cache sweeps;
  changes_init(&changes);
  sweep_cache_init(&sweeps, store);
  const bool served =
      serve(&(server_parts){&settings, store, &metrics, &changes, &sweeps, NULL}, &why);
  sweep_cache_release(&sweeps);
  changes_release(&changes);
  store_close(store);
  if (!served) {
    return complain(EXIT_FAILURE, "%s", why.detail);
  }
  log_event(LOG_LEVEL_INFO, "stopped", "{}");
  return EXIT_SUCCESS;
}
