/* A download is written to a file before it is sent, and must not depend on the data's own disk. */
#include "routes/routes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
  export_writer *write;
  void *user;
  export_type type;
  api_error error;
  int descriptor; /* of the file, which no longer has a name */
} download;

static api_status write_at(download *made, const char *path) {
  api_status status = made->write(made->user, path, &made->type, &made->error);
  if (status == API_OK && (made->descriptor = open(path, O_RDONLY | O_CLOEXEC)) < 0) {
    status = api_fail_system(&made->error, errno, "open the export");
  }
  unlink(path);
  return status;
}

/* Others use such a directory too, so the file gets a private one inside it. */
static api_status write_in_shared(download *made, const char *directory) {
  char folder[PATH_SIZE];
  char path[PATH_SIZE];
  path_join(folder, directory, "owns-XXXXXX");
  if (!mkdtemp(folder)) {
    return API_DISK_FULL;
  }
  path_join(path, folder, "export");
  const api_status status = write_at(made, path);
  rmdir(folder);
  return status;
}

void reply_export(http_request *request, export_writer *write, void *user) {
  download made = {write, user, .error = {"the disk is full"}};
  api_status status = API_DISK_FULL;
  if (!store_is_paused(request->parts->store, NULL)) {
    char path[PATH_SIZE];
    store_scratch_path(request->parts->store, path);
    status = write_at(&made, path);
  }
  /* NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment */
  const char *temporary = getenv("TMPDIR");
  const char *const elsewhere[] = {temporary && *temporary ? temporary : "/tmp", "/dev/shm"};
  for (size_t k = 0; status == API_DISK_FULL && k < sizeof elsewhere / sizeof *elsewhere; k++) {
    status = write_in_shared(&made, elsewhere[k]);
  }
  if (status != API_OK) {
    reply_api_failure(request, status, &made.error);
    return;
  }
  char name[2 * ID_SIZE];
  snprintf(name, sizeof name, "owns-%s.%s", request->id, made.type.extension);
  reply_download(request, made.type.content_type, name, made.descriptor);
}
