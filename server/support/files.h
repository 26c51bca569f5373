/* Small file operations that report their cause. */
#ifndef OWNS_SUPPORT_FILES_H
#define OWNS_SUPPORT_FILES_H

#include "support/problem.h"

#include <stddef.h>
#include <stdint.h>

enum { PATH_SIZE = 4096 };

/* "directory/name". A path too long to hold becomes "", which names no file. */
void path_join(char path[PATH_SIZE], const char *directory, const char *name);

/* In bytes, or -1 if there is no such file. */
int64_t file_size(const char *path);

/* Makes a file, or a directory's entries, durable. */
bool file_sync(const char *path, problem *why);

/* The same for a new file and for its name. */
bool file_sync_with_name(const char *path, problem *why);

bool file_write_all(int descriptor, const void *bytes, size_t size);

/* Makes `to` a durable copy, by a hard link if `may_link` and both are on one file system. It
 * appears whole or not at all. */
bool file_copy(const char *from, const char *to, bool may_link, problem *why);

/* The whole of a small text file, for the caller to free, or NULL. */
char *file_read_text(const char *path, problem *why);

/* Creates the directory and its parents, as needed, for the owner and group alone. */
bool directory_create(const char *path, problem *why);

/* Calls `visit` with each entry's name. A missing directory has none. Returns their number. */
size_t directory_visit(const char *path, void (*visit)(void *user, const char *name), void *user);

/* Bytes that this user may still write on the file system that holds `path`. */
int64_t directory_free_bytes(const char *path);

#endif
