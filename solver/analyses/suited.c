/* owns_problem_method: two-way wherever a one-way march would be wrong. */
#include "analyses/analyses.h"
#include "plan/far_field.h"

/* A probe runs the length of the march, and so always passes a forcing. */
static bool listens_behind(const owns_problem *problem) {
  double end = -INFINITY;
  for (size_t k = 0; k < problem->forcing_count; k++) {
    end = fmax(end, owns_forcing_measure(&problem->forcing[k]).box.x_max);
  }
  bool listens = problem->probe_count > 0 && end > problem->x.start;
  for (size_t k = 0; k < problem->observer_count; k++) {
    listens = listens || problem->observers[k].x < end;
  }
  return listens;
}

static bool needs_both_ways(const owns_scales *scales) {
  const owns_stream *stream = &scales->side[1];
  if (!scales->sheared) {
    return stream->u < stream->sound && (scales->sought || listens_behind(scales->problem));
  }
  return scales->flow->family != OWNS_WALL_LAYER || owns_flow_reflects(scales) ||
         (!scales->sought && listens_behind(scales->problem));
}

owns_method owns_problem_method(const owns_problem *problem) {
  if (problem->numerics.bound_waves == OWNS_BOUND_KEEP) {
    return OWNS_METHOD_TWO_WAY;
  }
  if (problem->analysis == OWNS_ANALYSIS_MODES || problem->x.end < problem->x.start ||
      owns_sets_one_way(&problem->numerics)) {
    return OWNS_METHOD_R;
  }
  for (size_t k = 0; k < problem->observer_count; k++) {
    if (owns_must_project(problem, &problem->observers[k])) {
      return OWNS_METHOD_TWO_WAY;
    }
  }
  owns_problem measured = *problem;
  owns_context context;
  owns_scales scales;
  measured.method = OWNS_METHOD_R;
  owns_context_init(&context, NULL);
  bool both = owns_problem_measure(&context, &measured, &scales) == OWNS_OK;
  if (both && !needs_both_ways(&scales)) {
    scales.two_way = true;
    both = owns_far_field_choose(&context, false, &scales) == OWNS_OK && scales.spreading;
  }
  owns_context_release(&context);
  return both ? OWNS_METHOD_TWO_WAY : OWNS_METHOD_R;
}
