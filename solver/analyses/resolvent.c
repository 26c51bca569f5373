/* The analysis `resolvent`: the forcings that the flow amplifies most. A forcing has unit
 * energy, and its response has the gain as the square of its norm. */
#include "resolvent/resolvent.h"
#include "analyses/analyses.h"

#include <stdio.h>

/* Of the first gain: a smaller one's error is measured against this. */
static const double least_gain = 0.1;

/* A response with less of its energy in the flow than this is mostly the ambient fluid's. */
static const double least_in_flow = 0.5;

/* Field 0 goes into the curves. Of the others it is noted where they lie, and they may be streamed.
 */
static owns_status record_field(const owns_map *map, int field, const owns_complex *forcing,
                                const owns_complex *response, owns_recorder *recorder) {
  const owns_problem *problem = recorder->problem;
  const size_t size = map->march->system->size;
  const bool recorded = field == 0 || recorder->stream, is_response = field % 2 == 0;
  owns_moments sums = {0};
  owns_complex *f;
  OWNS_NEW(map->march->context, f, size);
  OWNS_TRY(field > 0 && recorded ? owns_recorder_select(recorder, field) : OWNS_OK);
  for (int n = 0; n < map->stations; n++) {
    if (!is_response) {
      map->forcing_at(map, forcing, n, f);
    }
    const owns_walk at = {.x = map->x[n],
                          .phase = map->phase[n],
                          .alpha = NAN,
                          .q = is_response ? response + size * (size_t)n : f};
    OWNS_TRY(recorded ? owns_record(recorder, &at) : OWNS_OK);
    owns_moments_add(map, is_response ? problem->resolvent.response : problem->resolvent.forcing, n,
                     at.q, &sums);
    OWNS_TRY(owns_progress(map->march->context, (n + 1.0) / map->stations));
  }
  recorder->curves->whereabouts[field] =
      (owns_whereabouts){sums.in_flow / sums.all, sums.x / sums.all, sums.y / sums.all};
  return OWNS_OK;
}

static owns_status record(const owns_normed *normed, const owns_svd *svd, owns_recorder *recorder) {
  const owns_map *map = normed->plain;
  const size_t field_size = map->march->system->size * (size_t)map->stations;
  const int pairs = map->march->reported ? recorder->problem->resolvent.gains : 1;
  owns_complex *forcing, *response;
  OWNS_NEW(map->march->context, forcing, map->forcing_size);
  OWNS_NEW(map->march->context, response, map->response_size);
  for (int k = 0; k < pairs; k++) {
    owns_svd_pair(svd, k, forcing, response);
    owns_normed_restore(normed, response);
    if (k == 0) {
      owns_copy(map->response_size - field_size, response + field_size, recorder->curves->heard);
    }
    OWNS_TRY(record_field(map, 2 * k, forcing, response, recorder));
    OWNS_TRY(record_field(map, 2 * k + 1, forcing, response, recorder));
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
  owns_normed normed;
  owns_svd *svd;
  OWNS_TRY(owns_normed_create(&map, &normed));
  OWNS_TRY(owns_svd_create(&normed.map, normed.weight, normed.rank, problem->resolvent.gains,
                           march->numerics.tolerance, &svd));
  for (int k = 0; k < problem->resolvent.gains; k++) {
    recorder->curves->gains[k] = owns_svd_gain(svd, k);
  }
  return record(&normed, svd, recorder);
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

/* Chu's energy and the kinetic one count sound in the ambient fluid, which few users mean them to.
 */
static void review_whereabouts(const owns_plan *plan, const owns_result *result) {
  const owns_problem *problem = plan->scales->problem;
  const bool energy =
      problem->response_norm == OWNS_NORM_CHU || problem->response_norm == OWNS_NORM_KINETIC;
  for (size_t k = 0; k < result->gain_count && energy && plan->scales->sheared; k++) {
    const double share = result->whereabouts[2 * k].in_flow;
    if (share < least_in_flow && !problem->response_in_flow) {
      owns_warn(
          plan->context, "ambient-response",
          "response %zu has %.0f%% of its energy outside the flow, so its gain is largely one "
          "of the ambient fluid: resolvent.response.in_flow and forcing.in_flow leave that out",
          k + 1, 100 * (1 - share));
    }
  }
}

owns_status owns_analyse_resolvent(const owns_plan *plan, owns_result *result) {
  static const owns_task task = {find_gains, compare_gains, .most_levels = 1};
  owns_ladder climb;
  OWNS_TRY(owns_ladder_climb(plan, &task, &climb));
  owns_review_far_field(&climb);
  OWNS_TRY(owns_report(&climb, result));
  result->gain_count = (size_t)climb.problem->resolvent.gains;
  OWNS_NEW(owns_result_memory(result), result->gains, result->gain_count);
  memcpy(result->gains, climb.fine.curves->gains, result->gain_count * sizeof *result->gains);
  OWNS_NEW(owns_result_memory(result), result->whereabouts, 2 * result->gain_count);
  memcpy(result->whereabouts, climb.fine.curves->whereabouts,
         2 * result->gain_count * sizeof *result->whereabouts);
  review_whereabouts(plan, result);
  return OWNS_OK;
}
