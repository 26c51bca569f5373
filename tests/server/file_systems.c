/* Preloaded into the program, this makes a local file system behave as $OWNS_TEST_FILE_SYSTEM:
 *
 *   quota    has room in plenty, and refuses with EDQUOT what would have been ENOSPC
 *   fleeting refuses the database's next write with EDQUOT whenever the file `refuse` appears in
 *            the working directory, and has room again at once
 *   nfs      gives an exclusive flock only to a descriptor that is open for writing
 *   no-locks gives none
 */
#define _GNU_SOURCE /* RTLD_NEXT and the 64-bit names */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define REAL(name) (__extension__(__typeof__(&(name))) dlsym(RTLD_NEXT, #name))

static bool is(const char *kind) {
  /* NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment */
  const char *chosen = getenv("OWNS_TEST_FILE_SYSTEM");
  return chosen && strcmp(chosen, kind) == 0;
}

static int translated(int number) { return number == ENOSPC && is("quota") ? EDQUOT : number; }

static ssize_t written(ssize_t count) {
  errno = translated(errno);
  return count;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */
ssize_t write(int file, const void *bytes, size_t size) {
  return written(REAL(write)(file, bytes, size));
}

ssize_t pwrite(int file, const void *bytes, size_t size, off_t offset) {
  return written(REAL(pwrite)(file, bytes, size, offset));
}

ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t offset) {
  if (is("fleeting") && unlink("refuse") == 0) {
    errno = EDQUOT;
    return -1;
  }
  return written(REAL(pwrite64)(file, bytes, size, offset));
}

int posix_fallocate(int file, off_t offset, off_t size) {
  return translated(REAL(posix_fallocate)(file, offset, size));
}

int posix_fallocate64(int file, off64_t offset, off64_t size) {
  return translated(REAL(posix_fallocate64)(file, offset, size));
}

int statvfs(const char *path, struct statvfs *status) {
  const int outcome = REAL(statvfs)(path, status);
  if (is("quota")) {
    status->f_blocks = status->f_bfree = status->f_bavail = 1 << 28;
  }
  return outcome;
}

int flock(int file, int operation) {
  const bool read_only = (fcntl(file, F_GETFL) & O_ACCMODE) == O_RDONLY;
  if (is("no-locks") || (is("nfs") && (operation & LOCK_EX) && read_only)) {
    errno = is("nfs") ? EBADF : ENOLCK;
    return -1;
  }
  return REAL(flock)(file, operation);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
