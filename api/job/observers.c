/* Probes, and points, lines and arcs of observers. */
#include "job/spec.h"

#include <math.h>
#include <stdio.h>

owns_observer job_observer(const job_observers *set, int k, double *angle) {
  static const double degree = 3.141592653589793 / 180;
  const double along = set->points > 1 ? (double)k / (set->points - 1) : 0;
  owns_observer observer = {set->variable, set->x, set->y};
  if (set->type == OBSERVERS_ARC) {
    *angle = set->angle_start + along * (set->angle_end - set->angle_start);
    /* Quarter turns are exact, so that an arc may end on the edge of the domain. */
    observer.x += set->radius * sin((90 - fabs(*angle)) * degree);
    observer.y += fabs(*angle) == 180 ? 0 : set->radius * sin(*angle * degree);
    return observer;
  }
  if (set->type == OBSERVERS_LINE) {
    observer.x = along == 1 ? set->x_end : set->x + along * (set->x_end - set->x);
    observer.y = along == 1 ? set->y_end : set->y + along * (set->y_end - set->y);
  }
  *angle = atan2(observer.y, observer.x) / degree;
  return observer;
}

static void read_probes(job_spec *job) {
  const size_t count = json_array_size(job->values.probes);
  owns_probe *probes = job_allocate(job, count, sizeof *probes);
  for (size_t k = 0; probes != NULL && k < count; k++) {
    schema_store(&job_probe_field, json_array_get(job->values.probes, k), &probes[k]);
  }
  job->values.problem.probes = probes;
  job->values.problem.probe_count = probes != NULL ? count : 0;
}

static job_observers read_set(const json_t *entry, size_t index, json_t *faults) {
  job_observers set = {.x_end = NAN, .y_end = NAN, .points = 1};
  schema_store(&job_observers_field, entry, &set);
  set.x_end = isnan(set.x_end) ? set.x : set.x_end;
  set.y_end = isnan(set.y_end) ? set.y : set.y_end;
  char pointer[48];
  snprintf(pointer, sizeof pointer, "/observers/%zu", index);
  if (set.type == OBSERVERS_LINE && set.x_end == set.x && set.y_end == set.y &&
      !api_at_fault(faults, pointer)) {
    api_fault(faults, pointer, "is a line of no length; give x_end or y_end");
  }
  return set;
}

void job_read_observers(job_spec *job, json_t *faults) {
  read_probes(job);
  const size_t sets = json_array_size(job->values.observers);
  job->sets = job_allocate(job, sets, sizeof *job->sets);
  if (job->sets == NULL) {
    return;
  }
  size_t count = 0;
  for (size_t k = 0; k < sets; k++) {
    job->sets[k] = read_set(json_array_get(job->values.observers, k), k, faults);
    count += (size_t)job->sets[k].points;
  }
  if (count > OWNS_MAX_OBSERVERS) {
    api_fault(faults, "/observers", "has %zu points in all, and the limit is %d", count,
              OWNS_MAX_OBSERVERS);
    return;
  }
  owns_observer *observers = job_allocate(job, count, sizeof *observers);
  int *groups = job_allocate(job, count, sizeof *groups);
  if (observers == NULL || groups == NULL) {
    return;
  }
  owns_problem *problem = &job->values.problem;
  problem->observers = observers;
  problem->observer_groups = groups;
  job->observer_sets = sets;
  for (size_t k = 0; k < sets; k++) {
    for (int point = 0; point < job->sets[k].points; point++) {
      double angle;
      groups[problem->observer_count] = (int)k;
      observers[problem->observer_count++] = job_observer(&job->sets[k], point, &angle);
    }
  }
}
