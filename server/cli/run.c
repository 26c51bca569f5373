#include "cli/run.h"

#include "cli/flags.h"
#include "cli/run_task.h"
#include "support/blas.h"
#include "support/document.h"
#include "support/memory.h"
#include "support/processors.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_BYTES = 64 << 20 };

/* ---- Reading a request ---- */

static api_status read_text(FILE *file, char **text, size_t *size, api_error *error) {
  for (size_t room = 1 << 16; *size <= MOST_BYTES && !feof(file) && !ferror(file); room *= 2) {
    char *larger = realloc(*text, room + 1);
    if (larger == NULL) {
      return api_fail_memory(error);
    }
    *text = larger;
    *size += fread(*text + *size, 1, room + 1 - *size, file);
  }
  if (ferror(file)) {
    return api_fail_system(error, errno, "read it");
  }
  if (*size > MOST_BYTES) {
    return api_fail(error, API_BAD_INPUT,
                    "a job may have at most %d MiB; put large arrays in files", MOST_BYTES >> 20);
  }
  return API_OK;
}

static api_status read_request(run_task *task) {
  FILE *file = strcmp(task->path, "-") == 0 ? stdin : fopen(task->path, "re");
  if (file == NULL) {
    return api_fail_system(&task->error, errno, "read it");
  }
  char *text = NULL;
  size_t size = 0;
  api_status status = read_text(file, &text, &size, &task->error);
  if (file != stdin) {
    fclose(file);
  }
  json_error_t mistake;
  if (status == API_OK && (task->request = document_parse(text, size, &mistake)) == NULL) {
    status = api_fail(&task->error, API_BAD_INPUT, "not JSON, at line %d, column %d: %s",
                      mistake.line, mistake.column, mistake.text);
  }
  free(text);
  return status;
}

/* ---- Reporting ---- */

static void report_failure(const run_task *task) {
  for (size_t k = 0; k < json_array_size(task->faults); k++) {
    const json_t *fault = json_array_get(task->faults, k);
    const char *pointer = json_string_value(json_object_get(fault, "pointer"));
    complain(0, "%s: %s%s%s", task->path, pointer, pointer[0] != '\0' ? ": " : "",
             json_string_value(json_object_get(fault, "detail")));
  }
  if (json_array_size(task->faults) == 0) {
    complain(0, "%s: %s", task->path, task->error.message);
  }
}

/* So that they are seen when the result goes to a file. */
static void report_warnings(const run_task *task) {
  const json_t *warnings = json_object_get(task->output, "warnings");
  for (size_t k = 0; k < json_array_size(warnings); k++) {
    complain(0, "%s: warning: %s", task->path,
             json_string_value(json_object_get(json_array_get(warnings, k), "message")));
  }
}

/* What was assumed about the job's files. A note that is in doubt is among the warnings. */
static void report_notes(const run_task *task) {
  const json_t *notes = json_object_get(task->output, "notes");
  for (size_t k = 0; k < json_array_size(notes); k++) {
    const json_t *note = json_array_get(notes, k);
    if (!json_is_true(json_object_get(note, "doubt"))) {
      complain(0, "%s: note: %s: %s", task->path,
               json_string_value(json_object_get(note, "source")),
               json_string_value(json_object_get(note, "message")));
    }
  }
}

static api_status print_output(const json_t *output, api_error *error) {
  char *text = document_dump(output, true, NULL);
  const bool printed = text != NULL && puts(text) >= 0 && fflush(stdout) == 0;
  const api_status status = printed ? API_OK : api_fail_system(error, errno, "print the result");
  free(text);
  return status;
}

static api_status store_output(const run_task *task, api_status status, const char *path,
                               api_error *error) {
  json_t *document = task->output != NULL ? json_incref(task->output) : run_failure(task, status);
  status = run_write_document(path, document, error);
  json_decref(document);
  return status;
}

/* ---- Running ---- */

/* Requests in one directory share a context, and so a mean flow. */
typedef struct {
  char base[PATH_MAX];
  job_context *context;
} workplace;

static api_status perform(run_task *task, workplace *place) {
  char copy[PATH_MAX];
  snprintf(copy, sizeof copy, "%s", task->path);
  const char *base = dirname(copy);
  if (place->context == NULL || strcmp(base, place->base) != 0) {
    job_context_destroy(place->context);
    snprintf(place->base, sizeof place->base, "%s", base);
    place->context = job_context_create(task->settings->flows, base);
  }
  task->base = place->base;
  task->context = place->context;
  task->faults = json_array();
  if (task->context == NULL || task->faults == NULL) {
    return api_fail_memory(&task->error);
  }
  const api_status status = read_request(task);
  if (status != API_OK) {
    return status;
  }
  const bool is_sweep = json_object_get(task->request, "vary") != NULL ||
                        json_object_get(task->request, "job") != NULL;
  return is_sweep ? run_sweep(task) : run_job(task);
}

static const char *file_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash != NULL ? slash + 1 : path;
}

static bool run_file(const run_settings *settings, const char *path, workplace *place) {
  char target[PATH_MAX] = "";
  if (settings->output_directory != NULL) {
    snprintf(target, sizeof target, "%s/%s", settings->output_directory, file_name(path));
    if (access(target, F_OK) == 0) {
      return complain(true, "%s: skipped, since %s exists", path, target);
    }
  }
  run_task task = {.settings = settings, .path = path};
  const api_status status = perform(&task, place);
  api_status stored = API_OK;
  api_error error;
  if (task.output != NULL && target[0] == '\0') {
    stored = print_output(task.output, &error);
  } else if (target[0] != '\0' && (task.output != NULL || run_signal == 0)) {
    stored = store_output(&task, status, target, &error);
  }
  report_notes(&task);
  report_warnings(&task);
  if (status != API_OK) {
    report_failure(&task);
  }
  if (stored != API_OK) {
    complain(0, "%s: %s", path, error.message);
  }
  json_decref(task.request);
  json_decref(task.faults);
  json_decref(task.output);
  return status == API_OK && stored == API_OK;
}

static int check_files(const run_settings *settings, int count, char **paths) {
  const char *directory = settings->output_directory;
  if (count > 1 && (directory == NULL || settings->exports.count > 0)) {
    return complain(EXIT_USAGE, "several jobs need --output-dir, and cannot share an --export");
  }
  for (int k = 0; directory != NULL && k < count; k++) {
    for (int other = 0; other < k; other++) {
      if (strcmp(file_name(paths[k]), file_name(paths[other])) == 0) {
        return complain(EXIT_USAGE, "%s and %s would have one result file", paths[other], paths[k]);
      }
    }
  }
  if (directory != NULL && mkdir(directory, 0777) != 0 && errno != EEXIST) {
    return complain(EXIT_FAILURE, "cannot make %s: %s", directory, strerror(errno));
  }
  api_error error;
  if (run_check_exports(settings, &error) != API_OK) {
    return complain(EXIT_USAGE, "--export: %s", error.message);
  }
  return EXIT_SUCCESS;
}

int run_command(int argc, char **argv) {
  run_settings settings = {.workers = processors_usable(RUN_MAX_WORKERS),
                           .cores = USUAL_CORES_FOR_ONE_JOB};
  const flag flags[] = {
      {"export", "[CONTENT:]FILE", FLAG_LIST, &settings.exports,
       .help = "also write FILE: .h5, .mat, .vtk, .dat or .csv; may be repeated"},
      {"output-dir", "DIR", FLAG_TEXT, &settings.output_directory,
       .help = "write each result or error to DIR, under its job's file name"},
      {"flows", "DIR", FLAG_TEXT, &settings.flows,
       .help = "where uploads are stored, for jobs that give an id"},
      {"workers", "N", FLAG_COUNT, &settings.workers,
       .help = "threads for a sweep (one for each processor)", .least = 1, .most = RUN_MAX_WORKERS},
      {"cores", "N", FLAG_COUNT, &settings.cores,
       .help = "the most processors for a single job (4)", .least = 1, .most = RUN_MAX_WORKERS},
      {"memory-limit", "SIZE", FLAG_SIZE, &settings.memory_limit,
       .help = "of each job (all that this process may have)", .most = 1e15},
      {"time-limit", "TIME", FLAG_DURATION, &settings.time_limit, .help = "of each job (none)",
       .most = 1e12},
      {0}};
  int first;
  const command_syntax syntax = {
      .usage = "run [FLAGS] JOB.json...",
      .summary =
          "Runs a job or a sweep without a daemon, and prints its result. - is standard input.",
      .flags = flags,
      .first_operand = &first};
  int status = flags_parse(&syntax, argc, argv);
  if (status != FLAGS_PARSED) {
    return status;
  }
  status = check_files(&settings, argc - first, argv + first);
  if (status != EXIT_SUCCESS) {
    return status;
  }
  problem why;
  if (!blas_reserve(&settings.workers, &why)) {
    return complain(EXIT_FAILURE, "%s", why.detail);
  }
  settings.cores = processors_for_one_job(settings.cores);
  if (settings.memory_limit == 0) {
    settings.memory_limit = memory_total();
  }
  run_catch_signals();
  workplace place = {0};
  for (int k = first; k < argc && run_signal == 0; k++) {
    status = run_file(&settings, argv[k], &place) ? status : EXIT_FAILURE;
  }
  job_context_destroy(place.context);
  run_leave();
  return run_signal != 0 ? 128 + run_signal : status;
}
