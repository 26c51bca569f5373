#include "support/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

void path_join(char path[PATH_SIZE], const char *directory, const char *name) {
  if (snprintf(path, PATH_SIZE, "%s/%s", directory, name) >= PATH_SIZE) {
    path[0] = '\0';
  }
}

int64_t file_size(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 ? status.st_size : -1;
}

bool file_sync(const char *path, problem *why) {
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    return problem_from_errno(why, "open", path);
  }
  const bool synced = fsync(descriptor) == 0 || problem_from_errno(why, "sync", path);
  close(descriptor);
  return synced;
}

bool file_sync_with_name(const char *path, problem *why) {
  char directory[PATH_SIZE];
  snprintf(directory, sizeof directory, "%s", path);
  return file_sync(path, why) && file_sync(dirname(directory), why);
}

bool file_write_all(int descriptor, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    const ssize_t written = write(descriptor, (const char *)bytes + done, size - done);
    if (written < 0 && errno != EINTR) {
      return false;
    }
    done += written > 0 ? (size_t)written : 0;
  }
  return true;
}

static bool copy_contents(int source, const char *to, problem *why) {
  const int target = open(to, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (target < 0) {
    return problem_from_errno(why, "create", to);
  }
  char block[1 << 16];
  ssize_t size = 0;
  do {
    size = read(source, block, sizeof block);
  } while (size > 0 && file_write_all(target, block, (size_t)size));
  const bool copied = (size == 0 && fsync(target) == 0) || problem_from_errno(why, "copy to", to);
  close(target);
  return copied;
}

bool file_copy(const char *from, const char *to, bool may_link, problem *why) {
  if (may_link && link(from, to) == 0) {
    return true;
  }
  const int source = open(from, O_RDONLY | O_CLOEXEC);
  if (source < 0) {
    return problem_from_errno(why, "open", from);
  }
  char partial[PATH_SIZE + 8];
  snprintf(partial, sizeof partial, "%s.part", to);
  const bool copied = copy_contents(source, partial, why) &&
                      (rename(partial, to) == 0 || problem_from_errno(why, "create", to));
  if (!copied) {
    unlink(partial);
  }
  close(source);
  return copied;
}

char *file_read_text(const char *path, problem *why) {
  enum { LONGEST = 1 << 18 };
  FILE *file = fopen(path, "re");
  char *text = file ? calloc(LONGEST + 1, 1) : NULL;
  if (!text || (fread(text, 1, LONGEST, file) == 0 && ferror(file))) {
    problem_from_errno(why, "read", path);
    free(text);
    text = NULL;
  }
  if (file) {
    fclose(file);
  }
  return text;
}

bool directory_create(const char *path, problem *why) {
  char parent[PATH_SIZE];
  path_join(parent, path, "");
  for (char *slash = strchr(parent, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (slash != parent && mkdir(parent, 0750) != 0 && errno != EEXIST) {
      return problem_from_errno(why, "create", parent);
    }
    *slash = '/';
  }
  return true;
}

size_t directory_visit(const char *path, void (*visit)(void *user, const char *name), void *user) {
  DIR *directory = opendir(path);
  if (!directory) {
    return 0;
  }
  size_t count = 0;
  /* NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread reads this stream */
  for (const struct dirent *entry = NULL; (entry = readdir(directory));) {
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
      count++;
      if (visit) {
        visit(user, entry->d_name);
      }
    }
  }
  closedir(directory);
  return count;
}

int64_t directory_free_bytes(const char *path) {
  struct statvfs status;
  if (statvfs(path, &status) != 0 || status.f_blocks == 0) {
    return INT64_MAX;
  }
  return (int64_t)(status.f_bavail * status.f_frsize);
}
