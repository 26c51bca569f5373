/* Lists of names, each ended by NULL, and what to say of a name that is not in one. */
#ifndef OWNS_SUPPORT_NAMES_H
#define OWNS_SUPPORT_NAMES_H

#include <stddef.h>

/* The index of `name`, or -1. `name` may be NULL. */
int names_find(const char *const *names, const char *name);

/* How many slips of the hand lie between two names. Case, and - for _, count for nothing. */
int names_distance(const char *typed, const char *known);

/* The first of the names nearest to `typed`, or NULL if the list is empty. */
const char *names_nearest(const char *const *names, const char *typed);

/* Writes "a, b or c". */
void names_join(const char *const *names, char *text, size_t size);

#endif
