#include "support/cgroup.h"

#include "support/files.h"
#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One limit, as a version of control groups states it. */
typedef struct {
  const char *file_system;
  const char *controller; /* as /proc/self/cgroup lists it */
  const char *limit;      /* a file in each group, which begins with the number */
  const char *period;     /* of a share of time, the file that ends with what it is a share of */
} hierarchy;

enum { VERSIONS = 2 };

static const hierarchy MEMORY[VERSIONS] = {{"cgroup", "memory", "memory.limit_in_bytes", NULL},
                                           {"cgroup2", "", "memory.max", NULL}};
static const hierarchy PROCESSORS[VERSIONS] = {
    {"cgroup", "cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"},
    {"cgroup2", "", "cpu.max", "cpu.max"}};

static bool lists(const char *commas, const char *item) {
  for (const char *at = commas;; at++) {
    const size_t length = strcspn(at, ",");
    if (length == strlen(item) && strncmp(at, item, length) == 0) {
      return true;
    }
    at += length;
    if (*at == '\0') {
      return false;
    }
  }
}

/* Each line is NUMBER:CONTROLLERS:GROUP. */
static bool find_own_group(const hierarchy *kind, char group[PATH_SIZE]) {
  FILE *file = fopen("/proc/self/cgroup", "re");
  bool found = false;
  for (char line[PATH_SIZE]; file && !found && fgets(line, sizeof line, file);) {
    line[strcspn(line, "\n")] = '\0';
    char *controllers = strchr(line, ':');
    char *path = controllers ? strchr(++controllers, ':') : NULL;
    if (path) {
      *path++ = '\0';
      found = lists(controllers, kind->controller);
      text_copy(group, PATH_SIZE, path);
    }
  }
  if (file) {
    fclose(file);
  }
  return found;
}

/* The table of mounts writes a space or a backslash in octal, as in \040. */
static void unescape(char *path) {
  char *to = path;
  for (const char *from = path; *from; from++) {
    if (*from == '\\' && strspn(from + 1, "01234567") >= 3) {
      *to++ = (char)((from[1] - '0') << 6 | (from[2] - '0') << 3 | (from[3] - '0'));
      from += 3;
    } else {
      *to++ = *from;
    }
  }
  *to = '\0';
}

/* The first or last word of a file that has one or two. False unless it is a positive number. */
static bool read_number(const char *directory, const char *name, bool last, int64_t *number) {
  char path[PATH_SIZE], words[2][32];
  path_join(path, directory, name);
  FILE *file = fopen(path, "re");
  const int count = file ? fscanf(file, "%31s %31s", words[0], words[1]) : 0;
  if (file) {
    fclose(file);
  }
  return count > 0 && text_to_integer(words[last ? count - 1 : 0], 1, INT64_MAX, number);
}

static int64_t read_limit(const hierarchy *kind, const char *directory) {
  int64_t limit = 0, period = 1;
  const bool limited = read_number(directory, kind->limit, false, &limit) &&
                       (!kind->period || read_number(directory, kind->period, true, &period));
  return limited ? limit / period : INT64_MAX;
}

/* A mount shows the groups from `top` down, which in a container is the container's own. */
static int64_t least_under(const hierarchy *kind, const char *mount, const char *top,
                           const char *group) {
  const size_t hidden = strcmp(top, "/") == 0 ? 0 : strlen(top);
  int64_t least = INT64_MAX;
  if (strncmp(group, top, hidden) != 0 || (group[hidden] != '/' && group[hidden] != '\0')) {
    return least;
  }
  char directory[PATH_SIZE];
  path_join(directory, mount, group + hidden);
  for (char *end = strchr(directory, '\0'); end && end >= directory + strlen(mount);
       end = strrchr(directory, '/')) {
    *end = '\0';
    const int64_t limit = read_limit(kind, directory);
    least = limit < least ? limit : least;
  }
  return least;
}

/* Each line is ID PARENT DEVICE TOP MOUNT ... - FILE_SYSTEM SOURCE OPTIONS. Version 1 has a mount
 * for each controller, and only the right one has the file. */
static int64_t least_in(const hierarchy *kind, const char *group) {
  FILE *file = fopen("/proc/self/mountinfo", "re");
  int64_t least = INT64_MAX;
  char *line = NULL;
  for (size_t size = 0; file && getline(&line, &size, file) > 0;) {
    char top[1024], mount[1024], file_system[16];
    const char *tail = strstr(line, " - ");
    if (tail && sscanf(tail, " - %15s", file_system) == 1 &&
        strcmp(file_system, kind->file_system) == 0 &&
        sscanf(line, "%*s %*s %*s %1023s %1023s", top, mount) == 2) {
      unescape(top);
      unescape(mount);
      const int64_t limit = least_under(kind, mount, top, group);
      least = limit < least ? limit : least;
    }
  }
  free(line);
  if (file) {
    fclose(file);
  }
  return least;
}

static int64_t least_of(const hierarchy kinds[VERSIONS]) {
  int64_t least = INT64_MAX;
  for (size_t k = 0; k < VERSIONS; k++) {
    char group[PATH_SIZE];
    const hierarchy *kind = &kinds[k];
    const int64_t limit = find_own_group(kind, group) ? least_in(kind, group) : INT64_MAX;
    least = limit < least ? limit : least;
  }
  return least;
}

int64_t cgroup_memory_limit(void) { return least_of(MEMORY); }

int64_t cgroup_processor_limit(void) { return least_of(PROCESSORS); }
