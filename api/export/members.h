/* Every member of a sweep, as arrays with a row to a member. */
#ifndef OWNS_EXPORT_MEMBERS_H
#define OWNS_EXPORT_MEMBERS_H

#include "export/export.h"
#include "export/tree.h"

typedef struct member_rows member_rows;

/* Fetches each result once, into a nameless file beside `path`, and adds the arrays to `group`.
 * They read from *rows, which the caller destroys after them, whatever the status. */
api_status member_rows_create(const sweep_study *study, export_fetch_fn *fetch, void *user,
                              const char *path, tree_node *group, member_rows **rows,
                              api_error *error);

/* Accepts NULL. */
void member_rows_destroy(member_rows *rows);

/* Fetches a succeeded member's result, as a new reference. */
api_status member_fetch(export_fetch_fn *fetch, void *user, size_t member, json_t **result,
                        api_error *error);

#endif
