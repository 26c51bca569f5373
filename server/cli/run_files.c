/* The files that `owns run` writes. */
#include "cli/run_task.h"

#include "support/document.h"
#include "support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static api_status cannot_write(const char *path, int failure, api_error *error) {
  char action[PATH_MAX];
  snprintf(action, sizeof action, "write %.300s", path);
  return api_fail_system(error, failure, action);
}

static bool name_draft(const char *path, char draft[PATH_MAX]) {
  return snprintf(draft, PATH_MAX, "%s.%ld.part", path, (long)getpid()) < PATH_MAX;
}

static const char *file_of(const char *export) {
  const size_t word = strspn(export, "abcdefghijklmnopqrstuvwxyz");
  return word > 0 && export[word] == ':' ? export + word + 1 : export;
}

api_status run_check_exports(const run_settings *settings, api_error *error) {
  for (size_t k = 0; k < settings->exports.count; k++) {
    const char *path = file_of(settings->exports.items[k]);
    char draft[PATH_MAX];
    if (export_format_of(path) == NULL) {
      return api_fail(error, API_BAD_INPUT, "%.300s must end in .h5, .mat, .vtk, .dat or .csv",
                      path);
    }
    if (!name_draft(path, draft)) {
      return cannot_write(path, ENAMETOOLONG, error);
    }
    if (access(dirname(draft), W_OK) != 0) {
      return cannot_write(path, errno, error);
    }
  }
  return API_OK;
}

api_status run_write_exports(const run_settings *settings, run_export_fn *write, void *user,
                             api_error *error) {
  api_status status = API_OK;
  for (size_t k = 0; status == API_OK && k < settings->exports.count; k++) {
    const char *export = settings->exports.items[k], *path = file_of(export);
    json_t *options =
        json_pack("{ss so*}", "format", export_format_of(path), "content",
                  path != export ? json_stringn(export, (size_t)(path - export) - 1) : NULL);
    char draft[PATH_MAX];
    name_draft(path, draft);
    status = options != NULL ? write(user, options, draft, error) : api_fail_memory(error);
    if (status == API_OK && rename(draft, path) != 0) {
      status = cannot_write(path, errno, error);
      unlink(draft);
    }
    json_decref(options);
  }
  return status;
}

static int write_synced(const char *path, const char *text, size_t size) {
  const int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor < 0) {
    return errno;
  }
  int failure = file_write_at(descriptor, text, size, 0);
  if (failure == 0 && fsync(descriptor) != 0) {
    failure = errno;
  }
  return close(descriptor) != 0 && failure == 0 ? errno : failure;
}

api_status run_write_document(const char *path, const json_t *document, api_error *error) {
  char draft[PATH_MAX];
  if (!name_draft(path, draft)) {
    return cannot_write(path, ENAMETOOLONG, error);
  }
  size_t size;
  char *text = document_dump(document, false, &size);
  int failure = text != NULL ? write_synced(draft, text, size) : ENOMEM;
  free(text);
  if (failure == 0 && rename(draft, path) != 0) {
    failure = errno;
  }
  if (failure != 0) {
    unlink(draft);
    return cannot_write(path, failure, error);
  }
  return API_OK;
}

int run_temporary(char *path, size_t size) {
  const char *directory = getenv("TMPDIR");
  snprintf(path, size, "%s/owns-XXXXXX", directory && directory[0] != '\0' ? directory : "/tmp");
  return mkstemp(path);
}
