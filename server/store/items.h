/* What users store: jobs, sweeps and flows. A returned JSON value or text is the caller's. */
#ifndef OWNS_STORE_ITEMS_H
#define OWNS_STORE_ITEMS_H

#include "store/tokens.h"

typedef enum { ITEM_JOB, ITEM_SWEEP, ITEM_FLOW } item_kind;

/* "job", "sweep" or "flow"; and with an "s", which is also the table's name and the route's. */
const char *item_noun(item_kind kind);
const char *item_plural(item_kind kind);

/* ---- Adding ---- */

typedef struct {
  const char *owner;
  const char *idempotency_key; /* or NULL */
  const char *fingerprint;     /* of the request, with a key */
  int64_t max_queue;
  int64_t max_member_queue, max_disk; /* 0 is no limit */
  char id[ID_SIZE]; /* the new item's; on a replay it becomes the earlier item's */
  bool replayed;    /* set when the key was known, and so nothing was added */
} submission;

/* What lists show and filter by. */
typedef struct {
  const char *name; /* or NULL */
  const char *analysis, *method, *flow_type;
  const char *member_method; /* of a sweep; JOB_AUTO gives way to each member's own as it ends */
} job_labels;

/* Settles early, and without adding anything, whether this is a replay or would be refused. */
bool store_admit(data_store *store, submission *entry, problem *why);

/* `flows` is an array of the ids of the uploads used. All three commit durably. */
bool store_add_job(data_store *store, submission *entry, const job_labels *labels,
                   const char *document, json_t *flows, problem *why);

bool store_add_sweep(data_store *store, submission *entry, const job_labels *labels,
                     int64_t members, const char *document, json_t *flows, problem *why);

/* The flow's file is already in place, under entry->id. */
bool store_add_flow(data_store *store, submission *entry, const char *name, int64_t bytes,
                    const char *description, problem *why);

/* ---- Reading ---- */

/* The item as a list shows it, but for the progress of what is running. */
json_t *store_get(data_store *store, item_kind kind, const char *id, problem *why);

/* Whether the job or sweep is neither queued nor running. */
bool item_has_ended(const json_t *item);

/* The JSON text of a single job or of a sweep. */
char *store_document(data_store *store, item_kind kind, const char *id, problem *why);

/* Parses and frees what that returned, which may be NULL. */
json_t *stored_json(char *text, problem *why);

/* A result may be hundreds of megabytes, so it is read in pieces of about this size. */
enum { RESULT_PIECE = 1 << 20 };

/* Copies the JSON text of a job's result, from `offset` and for at most `room` bytes, and returns
 * the size of the whole. A job that has none gives -1, and says why. */
int64_t store_read_result(data_store *store, const char *id, int64_t offset, char *piece,
                          size_t room, problem *why);

/* The result parsed, or NULL. Unless `probes`, its list of those is empty. */
json_t *store_result(data_store *store, const char *id, bool probes, problem *why);

/* An array of {"member": k, "error": null | {...}} for the sweep's members that have ended. The
 * error of a cancelled member has the code "cancelled". */
json_t *store_ended_members(data_store *store, const char *sweep, problem *why);

/* A NULL text or a zero number does not filter. */
typedef struct {
  const char *sweep; /* lists this sweep's members, first to last; only states goes with it */
  const char *owner, *name, *analysis, *method, *flow_type, *flow;
  const char *states;         /* separated by commas */
  const char *since, *before; /* ISO 8601 */
  int64_t cursor;             /* from the page before */
  int64_t limit;
} list_filter;

/* An array. *cursor leads to the next page, and is 0 on the last. */
json_t *store_list(data_store *store, item_kind kind, const list_filter *filter, int64_t *cursor,
                   problem *why);

/* {"counts": {...}, "stored_bytes": n} for the whole lab. */
json_t *store_totals(data_store *store, problem *why);

/* An array with each member's use. */
json_t *store_usage(data_store *store, problem *why);

/* ---- Changing: for the item's owner or an admin ---- */

/* Cancels what is queued, and marks what is running for the queue to stop. */
bool store_cancel(data_store *store, item_kind kind, const char *id, const identity *who,
                  problem *why);

/* The item's files stay until store_collect_garbage(). */
bool store_delete(data_store *store, item_kind kind, const char *id, const identity *who,
                  problem *why);

bool store_rename_flow(data_store *store, const char *id, const char *name, const identity *who,
                       problem *why);

#endif
