/* Locking: the cache's mutex guards the list, `holders`, `last_used` and `member_texts`, and a
 * sweep's `spec_mutex` its spec; no other lock is taken while either is held. A sweep's
 * `study_mutex` guards its study and every value that comes from it, and may be held while reading
 * the store. */
#include "queue/sweep_cache.h"

#include "support/clock.h"
#include "support/document.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SWEEPS_KEPT = 8, LONGEST_KEPT_TEXT = 4096 };

void sweep_cache_init(sweep_cache *cache, data_store *store) {
  *cache = (sweep_cache){.store = store};
  pthread_mutex_init(&cache->mutex, NULL);
}

void sweep_cache_release(sweep_cache *cache) {
  sweep_cache_trim(cache, -INFINITY);
  pthread_mutex_destroy(&cache->mutex);
}

static void destroy(cached_sweep *sweep) {
  for (size_t k = 0; sweep->member_texts && k < sweep_size(sweep->spec); k++) {
    free(sweep->member_texts[k]);
  }
  free(sweep->member_texts);
  free(sweep->request_text);
  study_destroy(sweep->study);
  sweep_destroy(sweep->study_spec);
  sweep_destroy(sweep->spec);
  pthread_mutex_destroy(&sweep->spec_mutex);
  pthread_mutex_destroy(&sweep->study_mutex);
  free(sweep);
}

static cached_sweep *create(const char *id, json_t *document) {
  cached_sweep *sweep = calloc(1, sizeof *sweep);
  if (!sweep) {
    return NULL;
  }
  text_copy(sweep->id, sizeof sweep->id, id);
  pthread_mutex_init(&sweep->spec_mutex, NULL);
  pthread_mutex_init(&sweep->study_mutex, NULL);
  json_t *nameless = json_copy(document);
  json_object_del(nameless, "name");
  sweep->request_text = nameless ? document_dump(nameless, false, NULL) : NULL;
  json_decref(nameless);
  sweep->spec = sweep_open(document);
  sweep->member_texts = sweep->spec ? calloc(sweep_size(sweep->spec), sizeof(char *)) : NULL;
  if (!sweep->request_text || !sweep->member_texts) {
    destroy(sweep);
    return NULL;
  }
  return sweep;
}

static cached_sweep *load(data_store *store, const char *id, problem *why) {
  json_t *document = stored_json(store_document(store, ITEM_SWEEP, id, why), why);
  cached_sweep *sweep = document ? create(id, document) : NULL;
  if (document && !sweep) {
    problem_set(why, PROBLEM_INTERNAL, "cannot open the stored sweep %s", id);
  }
  json_decref(document);
  return sweep;
}

/* Moves the sweep with this id to the front and holds it; if there is none, `fresh` if given. */
static cached_sweep *hold(sweep_cache *cache, const char *id, cached_sweep *fresh) {
  pthread_mutex_lock(&cache->mutex);
  cached_sweep **link = &cache->first;
  while (*link && strcmp((*link)->id, id) != 0) {
    link = &(*link)->next;
  }
  cached_sweep *sweep = *link ? *link : fresh;
  if (sweep) {
    *link = sweep->next;
    sweep->next = cache->first;
    cache->first = sweep;
    sweep->holders++;
  }
  pthread_mutex_unlock(&cache->mutex);
  return sweep;
}

cached_sweep *sweep_cache_hold(sweep_cache *cache, const char *id, problem *why) {
  cached_sweep *sweep = hold(cache, id, NULL);
  cached_sweep *fresh = sweep ? NULL : load(cache->store, id, why);
  if (fresh) {
    sweep = hold(cache, id, fresh);
    if (sweep != fresh) {
      destroy(fresh);
    }
    sweep_cache_trim(cache, INFINITY);
  }
  return sweep;
}

void sweep_cache_drop(sweep_cache *cache, cached_sweep *sweep) {
  if (sweep) {
    pthread_mutex_lock(&cache->mutex);
    sweep->holders--;
    sweep->last_used = clock_monotonic();
    pthread_mutex_unlock(&cache->mutex);
  }
}

void sweep_cache_trim(sweep_cache *cache, double idle_seconds) {
  const double stale = clock_monotonic() - idle_seconds;
  cached_sweep *unwanted = NULL;
  int kept = 0;
  pthread_mutex_lock(&cache->mutex);
  for (cached_sweep **link = &cache->first; *link;) {
    cached_sweep *sweep = *link;
    if (sweep->holders == 0 && (kept >= SWEEPS_KEPT || sweep->last_used < stale)) {
      *link = sweep->next;
      sweep->next = unwanted;
      unwanted = sweep;
    } else {
      link = &sweep->next;
      kept++;
    }
  }
  pthread_mutex_unlock(&cache->mutex);
  while (unwanted) {
    cached_sweep *next = unwanted->next;
    destroy(unwanted);
    unwanted = next;
  }
}

json_t *sweep_cache_copy(cached_sweep *sweep, size_t member,
                         json_t *(*make)(const sweep_spec *spec, size_t member)) {
  pthread_mutex_lock(&sweep->spec_mutex);
  json_t *shared = make(sweep->spec, member);
  json_t *copy = json_deep_copy(shared);
  json_decref(shared);
  pthread_mutex_unlock(&sweep->spec_mutex);
  return copy;
}

static char *describe_member(const data_store *store, cached_sweep *sweep, size_t member) {
  json_t *document = sweep_cache_copy(sweep, member, sweep_member);
  job_context *context = store_job_context(store);
  json_t *faults = json_array();
  job_spec *job = NULL;
  char *text = NULL;
  if (document && context && job_check(context, document, &job, faults) != API_NO_MEMORY) {
    text = document_dump(job ? job_document(job) : document, false, NULL);
  }
  job_destroy(job);
  json_decref(faults);
  job_context_destroy(context);
  json_decref(document);
  return text;
}

char *sweep_cache_member_text(sweep_cache *cache, cached_sweep *sweep, size_t member) {
  pthread_mutex_lock(&cache->mutex);
  const char *kept = sweep->member_texts[member];
  pthread_mutex_unlock(&cache->mutex);
  if (kept) {
    return strdup(kept);
  }
  char *text = describe_member(cache->store, sweep, member);
  pthread_mutex_lock(&cache->mutex);
  if (text && !sweep->member_texts[member] && strlen(text) <= LONGEST_KEPT_TEXT) {
    sweep->member_texts[member] = strdup(text);
  }
  pthread_mutex_unlock(&cache->mutex);
  return text;
}

void sweep_cache_member_id(const cached_sweep *sweep, size_t member, char id[2 * ID_SIZE]) {
  snprintf(id, (size_t)2 * ID_SIZE, "%s-%zu", sweep->id, member);
}

static bool add_member(sweep_cache *cache, cached_sweep *sweep, const json_t *ended, problem *why) {
  const size_t member = (size_t)json_integer_value(json_object_get(ended, "member"));
  const json_t *error = json_object_get(ended, "error");
  if (study_has(sweep->study, member)) {
    return true;
  }
  if (json_is_object(error)) {
    return study_add_error(sweep->study, member, error) || problem_no_memory(why);
  }
  char id[2 * ID_SIZE];
  sweep_cache_member_id(sweep, member, id);
  json_t *result = store_result(cache->store, id, false, why);
  const bool added =
      result && (study_add_result(sweep->study, member, result) || problem_no_memory(why));
  json_decref(result);
  return added;
}

static bool begin_study(data_store *store, cached_sweep *sweep, problem *why) {
  json_t *document = stored_json(store_document(store, ITEM_SWEEP, sweep->id, why), why);
  if (!document) {
    return false;
  }
  sweep_destroy(sweep->study_spec);
  sweep->study_spec = sweep_open(document);
  json_decref(document);
  sweep->study = sweep->study_spec ? study_create(sweep->study_spec) : NULL;
  return sweep->study || problem_no_memory(why);
}

bool sweep_cache_update_study(sweep_cache *cache, cached_sweep *sweep, problem *why) {
  if (!sweep->study && !begin_study(cache->store, sweep, why)) {
    return false;
  }
  json_t *ended = store_ended_members(cache->store, sweep->id, why);
  bool updated = ended != NULL;
  for (size_t k = 0; updated && k < json_array_size(ended); k++) {
    updated = add_member(cache, sweep, json_array_get(ended, k), why);
  }
  json_decref(ended);
  return updated;
}
