#include "output/record.h"

/* Of the march's length: a station this near its end is the end, reached by a sum of steps. */
static const double rounding = 1e-9;

owns_status owns_stored_if(owns_context *context, bool stored) {
  return stored ? OWNS_OK : OWNS_FAIL(context, OWNS_OUTPUT_FAILED, "the field could not be stored");
}

owns_status owns_recorder_select(owns_recorder *recorder, int field) {
  const owns_monitor *monitor = &recorder->view.context->monitor;
  const owns_grid *grid = &recorder->view.section.grid;
  const size_t points = (size_t)grid->last - (size_t)grid->first + 1;
  recorder->field = field;
  return owns_stored_if(
      recorder->view.context,
      !recorder->stream || !monitor->field_begin ||
          monitor->field_begin(monitor->user, field, points, grid->y + grid->first));
}

owns_status owns_recorder_create(const owns_problem *problem, const owns_system *system,
                                 owns_curves *curves, bool stream, owns_recorder *recorder) {
  owns_context *context = system->context;
  const owns_grid *grid = &system->section.grid;
  *recorder = (owns_recorder){.problem = problem,
                              .view = *system,
                              .curves = curves,
                              .stream = stream && context->monitor.field_station};
  OWNS_NEW(context, recorder->taps, curves->lines);
  OWNS_NEW(context, recorder->view.mean, grid->points);
  OWNS_NEW(context, recorder->values, recorder->stream ? OWNS_VARIABLES * grid->points : 0);
  OWNS_NEW(context, recorder->mean, recorder->stream ? OWNS_P * grid->points : 0);
  for (size_t k = 0; k < curves->lines; k++) {
    recorder->taps[k] = owns_line_taps(problem, grid, k);
  }
  return owns_recorder_select(recorder, 0);
}

static owns_status stream_station(const owns_recorder *recorder, double x, const owns_walk *walk) {
  const owns_system *view = &recorder->view;
  const int first = view->section.grid.first, count = view->section.grid.last - first + 1;
  for (int i = 0; i < count; i++) {
    const owns_mean_point *at = &view->mean[first + i];
    const double mean[] = {at->rho.value, at->u.value, at->v.value, at->w.value, at->T.value};
    for (int k = 0; k < OWNS_VARIABLES; k++) {
      recorder->values[k * count + i] = owns_value_at(view, walk->q, first + i, (owns_variable)k);
    }
    for (int k = 0; k < OWNS_P; k++) {
      recorder->mean[k * count + i] = mean[k];
    }
  }
  const owns_monitor *monitor = &view->context->monitor;
  const owns_station station = {
      .x = x, .phase = walk->phase, .values = recorder->values, .mean = recorder->mean};
  return owns_stored_if(view->context,
                        monitor->field_station(monitor->user, recorder->field, &station));
}

static owns_status extend_curves(owns_recorder *recorder, double x, const owns_walk *walk) {
  owns_curves *curves = recorder->curves;
  owns_system *view = &recorder->view;
  const owns_extremes here = owns_extremes_of(view, walk->q);
  OWNS_TRY(recorder->watch ? owns_watch_check(recorder->watch, walk, here.any) : OWNS_OK);
  OWNS_TRY(owns_curves_reserve(curves));
  owns_extremes_widen(&curves->largest, here);
  curves->last = here;
  const size_t n = curves->count++;
  curves->x[n] = x;
  curves->phase[n] = walk->phase;
  curves->drawn[n] = walk->drawn;
  curves->alpha[n] = walk->alpha;
  curves->u_max[n] = owns_peak_u(view, walk->q);
  for (size_t k = 0; k < curves->lines; k++) {
    const owns_taps *taps = &recorder->taps[k];
    const owns_variable variable = owns_line_probe(recorder->problem, k).variable;
    if (!recorder->stream) {
      owns_system_sample(view, x, taps->first, OWNS_TAPS);
    }
    curves->values[n * curves->lines + k] = owns_value_between(view, walk->q, taps, variable);
    const double bound =
        walk->bound ? cabs(owns_value_between(view, walk->bound, taps, variable)) : 0;
    curves->bound[k] = fmax(curves->bound[k], bound);
  }
  return OWNS_OK;
}

owns_status owns_record(owns_recorder *recorder, const owns_walk *walk) {
  const double start = recorder->problem->x.start, end = recorder->problem->x.end;
  const double x = fabs(walk->x - end) < rounding * fabs(end - start) ? end : walk->x;
  if (recorder->stream) {
    owns_system_sample(&recorder->view, x, 0, recorder->view.section.grid.points);
  }
  OWNS_TRY(recorder->field == 0 ? extend_curves(recorder, x, walk) : OWNS_OK);
  return recorder->stream ? stream_station(recorder, x, walk) : OWNS_OK;
}
