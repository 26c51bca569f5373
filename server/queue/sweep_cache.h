/* Sweeps that are in use, kept parsed, each with its combined result so far. */
#ifndef OWNS_QUEUE_SWEEP_CACHE_H
#define OWNS_QUEUE_SWEEP_CACHE_H

#include "store/items.h"
#include "sweep/study.h"

#include <pthread.h>

typedef struct cached_sweep cached_sweep;

/* jansson's values share counts of references, so each spec is used under one mutex alone. */
struct cached_sweep {
  char id[ID_SIZE];
  char *request_text; /* its document, without the name, as JSON text; never changes */
  pthread_mutex_t spec_mutex;
  sweep_spec *spec;
  char **member_texts; /* [members], each NULL until it is first asked for */
  pthread_mutex_t study_mutex;
  sweep_spec *study_spec;
  sweep_study *study; /* NULL until it is first asked for */
  cached_sweep *next;
  int holders;
  double last_used;
};

typedef struct {
  data_store *store;
  pthread_mutex_t mutex;
  cached_sweep *first; /* the latest used */
} sweep_cache;

void sweep_cache_init(sweep_cache *cache, data_store *store);
void sweep_cache_release(sweep_cache *cache);

/* Returns the sweep, to be given to sweep_cache_drop(), or NULL. */
cached_sweep *sweep_cache_hold(sweep_cache *cache, const char *id, problem *why);

/* Accepts NULL. */
void sweep_cache_drop(sweep_cache *cache, cached_sweep *sweep);

/* Frees the sweeps that no one has held for this long. */
void sweep_cache_trim(sweep_cache *cache, double idle_seconds);

/* sweep_member() or sweep_values(), as a copy that shares nothing. NULL without memory. */
json_t *sweep_cache_copy(cached_sweep *sweep, size_t member,
                         json_t *(*make)(const sweep_spec *spec, size_t member));

/* JSON text for the caller to free, or NULL without memory: the member's job with every default
 * filled in, or as the sweep made it if it has faults. */
char *sweep_cache_member_text(sweep_cache *cache, cached_sweep *sweep, size_t member);

void sweep_cache_member_id(const cached_sweep *sweep, size_t member, char id[2 * ID_SIZE]);

/* Adds the members that have ended since the last call. The caller holds `study_mutex`. */
bool sweep_cache_update_study(sweep_cache *cache, cached_sweep *sweep, problem *why);

#endif
