/* A sweep's combined result, from the members that have ended so far.
 *
 * Locking: the sweep's study_mutex is held from open_study() to close_study(). */
#include "routes/routes.h"

typedef struct {
  http_request *request;
  json_t *summary; /* read first, so a sweep that it calls ended has every member in the study */
  cached_sweep *sweep;
} study_in_hand;

static bool open_study(study_in_hand *study, double wait) {
  http_request *request = study->request;
  sweep_cache *cache = request->parts->sweeps;
  study->summary = item_await(request, wait);
  study->sweep = study->summary ? sweep_cache_hold(cache, request->id, &request->why) : NULL;
  if (study->sweep) {
    pthread_mutex_lock(&study->sweep->study_mutex);
  }
  if (study->sweep && sweep_cache_update_study(cache, study->sweep, &request->why)) {
    return true;
  }
  reply_failure(request, NULL);
  return false;
}

static void close_study(study_in_hand *study) {
  if (study->sweep) {
    pthread_mutex_unlock(&study->sweep->study_mutex);
  }
  sweep_cache_drop(study->request->parts->sweeps, study->sweep);
  json_decref(study->summary);
}

void get_sweep_result(http_request *request) {
  study_in_hand study = {.request = request};
  if (open_study(&study, request_wait_seconds(request))) {
    json_t *result = NULL;
    api_error error;
    const api_status status = study_result(study.sweep->study, request->query, &result, &error);
    if (status == API_OK) {
      json_object_set(result, "state", json_object_get(study.summary, "state"));
      reply_json(request, 200, result);
    } else {
      reply_api_failure(request, status, &error);
    }
  }
  close_study(&study);
}

static json_t *fetch_member(void *user, size_t member) {
  const study_in_hand *study = user;
  char id[2 * ID_SIZE];
  sweep_cache_member_id(study->sweep, member, id);
  return request_result(study->request, id, NULL);
}

static api_status write_export(void *user, const char *path, export_type *type, api_error *error) {
  const study_in_hand *study = user;
  return export_sweep(study->sweep->study, fetch_member, user, study->request->query, path, type,
                      error);
}

void get_sweep_export(http_request *request) {
  study_in_hand study = {.request = request};
  if (open_study(&study, 0)) {
    reply_export(request, write_export, &study);
  }
  close_study(&study);
}
