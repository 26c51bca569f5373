/* The analysis `resolvent`: the forcings that the flow amplifies most, in Chu's energy. A forcing
 * has unit energy, and its response has the gain as its energy within the response window. */
#include "resolvent/resolvent.h"
#include "analyses/analyses.h"

#include <stdio.h>

/* Of the first gain: a smaller one's error is measured against this. */
static const double least_gain = 0.1;

/* The leading response goes into the curves; and if fields are streamed, every pair. */
static owns_status record(const owns_map *map, const owns_svd *svd, owns_recorder *recorder) {
  owns_context *context = map->march->context;
  const size_t size = map->march->system->size;
  const int fields = recorder->stream ? 2 * recorder->problem->resolvent.gains : 1;
  owns_complex *forcing, *response, *f;
  OWNS_NEW(context, forcing, map->forcing_size);
  OWNS_NEW(context, response, size * (size_t)map->stations);
  OWNS_NEW(context, f, size);
  for (int field = 0; field < fields; field++) {
    const bool is_response = field % 2 == 0;
    if (is_response) {
      owns_svd_pair(svd, field / 2, forcing, response);
    }
    OWNS_TRY(field > 0 ? owns_recorder_select(recorder, field) : OWNS_OK);
    for (int n = 0; n < map->stations; n++) {
      if (!is_response) {
        map->forcing_at(map, forcing, n, f);
      }
      const owns_complex *q = is_response ? response + size * (size_t)n : f;
      OWNS_TRY(owns_record(
          recorder, &(owns_walk){.x = map->x[n], .phase = map->phase[n], .alpha = NAN, .q = q}));
      OWNS_TRY(owns_progress(context, (n + 1.0) / map->stations));
    }
  }
  return OWNS_OK;
}

static owns_status find_gains(const owns_plan *plan, const owns_march *march,
                              owns_recorder *recorder, owns_findings *found) {
  const owns_problem *problem = plan->scales->problem;
  const bool global = problem->method == OWNS_METHOD_GLOBAL;
  owns_map map;
  OWNS_TRY((global ? owns_map_create_global
                   : owns_map_create_marched)(march, problem->resolvent.forcing, &map));
  march->context->cost.marches += global;
  found->recursion = map.filter ? map.filter->recursion : found->recursion;
  found->steps = map.steps > 0 ? map.steps : map.stations - 1;
  double *weight;
  owns_svd *svd;
  OWNS_NEW(march->context, weight, march->system->size * (size_t)map.stations);
  owns_response_weights(march->system, problem->resolvent.response, map.stations, map.x, weight);
  OWNS_TRY(
      owns_svd_create(&map, weight, problem->resolvent.gains, march->numerics.tolerance, &svd));
  for (int k = 0; k < problem->resolvent.gains; k++) {
    recorder->curves->gains[k] = owns_svd_gain(svd, k);
  }
  return record(&map, svd, recorder);
}

static owns_difference compare_gains(const owns_problem *problem, const owns_curves *coarse,
                                     const owns_curves *fine) {
  owns_difference worst = {.x = NAN};
  for (int k = 0; k < problem->resolvent.gains; k++) {
    const double scale = fmax(fine->gains[k], least_gain * fine->gains[0]);
    if (fabs(coarse->gains[k] - fine->gains[k]) / scale > worst.value) {
      worst.value = fabs(coarse->gains[k] - fine->gains[k]) / scale;
      snprintf(worst.what, sizeof worst.what, "gain %d", k + 1);
    }
  }
  return worst;
}

owns_status owns_analyse_resolvent(const owns_plan *plan, owns_result *result) {
  static const owns_task task = {find_gains, compare_gains, .most_levels = 1};
  owns_ladder climb;
  OWNS_TRY(owns_ladder_climb(plan, &task, &climb));
  OWNS_TRY(owns_report(&climb, result));
  result->gain_count = (size_t)climb.problem->resolvent.gains;
  OWNS_NEW(owns_result_memory(result), result->gains, result->gain_count);
  memcpy(result->gains, climb.fine.curves->gains, result->gain_count * sizeof *result->gains);
  return OWNS_OK;
}
