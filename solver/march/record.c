#include "march/record.h"

#include "march/watch.h"
#include "operator/interpolate.h"

#include <math.h>

typedef struct {
  owns_variable variable;
  owns_taps taps;
} line;

struct owns_recorder {
  owns_curves *curves;
  bool stream;
  int field;
  line *lines;            /* [curves->lines] */
  owns_mean_point *mean;  /* [grid.points] at the station */
  owns_complex *pressure; /* [grid.points] */
  owns_complex *values;   /* [OWNS_VARIABLES][physical points], for the monitor */
  double *mean_values;    /* [OWNS_P][physical points] */
  owns_watch watch;
};

static owns_status refused(owns_context *context) {
  return OWNS_FAIL(context, OWNS_OUTPUT_FAILED, "the field could not be stored");
}

owns_status owns_recorder_select(owns_march *march, int field) {
  const owns_monitor *monitor = &march->context->monitor;
  const owns_grid *grid = &march->system->grid;
  march->recorder->field = field;
  if (march->recorder->stream && monitor->field_begin &&
      !monitor->field_begin(monitor->user, field, (size_t)grid->last - (size_t)grid->first + 1,
                            grid->y + grid->first)) {
    return refused(march->context);
  }
  return OWNS_OK;
}

bool owns_recorder_streams(const owns_march *march) { return march->recorder->stream; }

owns_status owns_recorder_create(owns_march *march, owns_curves *curves, bool stream) {
  owns_context *context = march->context;
  const owns_problem *problem = march->problem;
  const owns_grid *grid = &march->system->grid;
  owns_recorder *recorder;
  OWNS_NEW(context, recorder, 1);
  *recorder = (owns_recorder){.curves = curves,
                              .stream = stream && context->monitor.field_station,
                              .watch = owns_watch_start(march)};
  OWNS_NEW(context, recorder->lines, curves->lines);
  OWNS_NEW(context, recorder->mean, grid->points);
  OWNS_NEW(context, recorder->pressure, grid->points);
  OWNS_NEW(context, recorder->values, recorder->stream ? OWNS_VARIABLES * grid->points : 0);
  OWNS_NEW(context, recorder->mean_values, recorder->stream ? OWNS_P * grid->points : 0);
  for (size_t k = 0; k < curves->lines; k++) {
    const owns_probe at = owns_line_probe(problem, k);
    recorder->lines[k] = (line){at.variable, owns_taps_at(grid, at.y)};
  }
  owns_curves_clear(curves);
  march->recorder = recorder;
  return owns_recorder_select(march, 0);
}

/* The mean flow and the pressure at `count` points from `first`. */
static void find_pressure(const owns_march *march, double x, const owns_complex *q, int first,
                          int count) {
  const owns_recorder *recorder = march->recorder;
  owns_system here = *march->system;
  here.mean = recorder->mean;
  here.flow->kind->sample(here.flow, fmin(fmax(x, here.flow->x_min), here.flow->x_max), count,
                          here.grid.y + first, here.mean + first);
  for (int i = first; i < first + count; i++) {
    recorder->pressure[i] = owns_system_pressure(&here, q, i);
  }
}

static double unit_of(const owns_mean_point *mean, owns_variable variable) {
  return variable == OWNS_RHO ? mean->rho.value : variable == OWNS_T ? mean->T.value : 1;
}

static owns_status stream_station(const owns_march *march, double x, double phase,
                                  const owns_complex *q) {
  const owns_recorder *recorder = march->recorder;
  const owns_system *system = march->system;
  const int first = system->grid.first, count = system->grid.last - first + 1;
  for (int variable = 0; variable < OWNS_P; variable++) {
    const int slot = owns_pencil_slot(&system->pencil, (owns_variable)variable);
    for (int i = 0; i < count && slot >= 0; i++) {
      recorder->values[variable * count + i] =
          unit_of(&recorder->mean[first + i], (owns_variable)variable) *
          q[(first + i) * system->pencil.block + slot];
    }
  }
  for (int i = 0; i < count; i++) {
    const owns_mean_point *mean = &recorder->mean[first + i];
    const double values[OWNS_P] = {mean->rho.value, mean->u.value, mean->v.value, mean->w.value,
                                   mean->T.value};
    for (int variable = 0; variable < OWNS_P; variable++) {
      recorder->mean_values[variable * count + i] = values[variable];
    }
    recorder->values[OWNS_P * count + i] = recorder->pressure[first + i];
  }
  const owns_monitor *monitor = &march->context->monitor;
  const owns_station station = {x, phase, recorder->values, recorder->mean_values};
  return monitor->field_station(monitor->user, recorder->field, &station) ? OWNS_OK
                                                                          : refused(march->context);
}

/* The mean flow and the pressure must have been found at the line's taps. */
static owns_complex line_value(const owns_march *march, const line *probe, const owns_complex *q) {
  const owns_system *system = march->system;
  const bool across = probe->variable == OWNS_V || probe->variable == OWNS_W;
  const bool odd = system->pencil.odd_m != across;
  const owns_recorder *recorder = march->recorder;
  const int slot = owns_pencil_slot(&system->pencil, probe->variable), first = probe->taps.first;
  owns_complex sum = 0;
  for (int i = first; i < first + OWNS_TAPS; i++) {
    const owns_complex value = slot >= 0 ? unit_of(&recorder->mean[i], probe->variable) *
                                               q[i * system->pencil.block + slot]
                               : probe->variable == OWNS_P ? recorder->pressure[i]
                                                           : 0;
    sum += (odd ? probe->taps.odd : probe->taps.even)[i - first] * value;
  }
  return sum;
}

void owns_recorder_note_bound(const owns_march *march, double x, const owns_complex *waves) {
  const owns_recorder *recorder = march->recorder;
  for (size_t k = 0; k < recorder->curves->lines; k++) {
    find_pressure(march, x, waves, recorder->lines[k].taps.first, OWNS_TAPS);
    const double size = cabs(line_value(march, &recorder->lines[k], waves));
    recorder->curves->bound[k] = fmax(recorder->curves->bound[k], size);
  }
}

/* Updates the curves' running maxima, and returns the largest magnitude in q. */
static double take_maxima(const owns_system *system, const owns_complex *q, owns_curves *curves) {
  const owns_grid *grid = &system->grid;
  const int block = system->pencil.block;
  double square[OWNS_MAX_BLOCK] = {0}, total = 0, largest = 0, pressure = 0;
  for (int i = grid->first; i <= grid->last; i++) {
    for (int k = 0; k < block; k++) {
      const double value = owns_abs2(q[i * block + k]);
      square[k] = value > square[k] ? value : square[k];
      total += value;
    }
    const double sum = owns_abs2(q[i * block] + q[(i + 1) * block - 1]);
    pressure = sum > pressure ? sum : pressure;
  }
  for (int variable = 0; variable < OWNS_P; variable++) {
    const int slot = owns_pencil_slot(&system->pencil, (owns_variable)variable);
    const double size = slot < 0 ? 0 : sqrt(square[slot]);
    curves->largest[variable] = fmax(curves->largest[variable], size);
    largest = fmax(largest, size);
  }
  const double stiffness = system->physics.gas.gamma * pow(system->physics.mach, 2);
  curves->largest[OWNS_P] = fmax(curves->largest[OWNS_P], sqrt(pressure) / stiffness);
  for (int k = 1; k < block - 1; k++) {
    const bool open_below = grid->geometry == OWNS_GEOMETRY_FREE;
    curves->speed = fmax(curves->speed, sqrt(square[k]));
    curves->at_edge = fmax(curves->at_edge, cabs(q[grid->last * block + k]));
    curves->at_edge = fmax(curves->at_edge, open_below ? cabs(q[grid->first * block + k]) : 0);
  }
  return isfinite(total) ? largest : INFINITY;
}

static owns_status extend_curves(owns_march *march, double x, double phase, owns_complex alpha,
                                 const owns_complex *q) {
  owns_recorder *recorder = march->recorder;
  owns_curves *curves = recorder->curves;
  const owns_system *system = march->system;
  OWNS_TRY(owns_watch_check(&recorder->watch, march, x, take_maxima(system, q, curves)));
  OWNS_TRY(owns_curves_reserve(curves));
  const size_t n = curves->count++;
  curves->x[n] = x;
  curves->phase[n] = phase;
  curves->alpha[n] = alpha;
  curves->u_max[n] =
      owns_grid_peak(&system->grid, system->pencil.odd_m, q + 1, system->pencil.block);
  for (size_t k = 0; k < curves->lines; k++) {
    if (!recorder->stream) {
      find_pressure(march, x, q, recorder->lines[k].taps.first, OWNS_TAPS);
    }
    curves->values[n * curves->lines + k] = line_value(march, &recorder->lines[k], q);
  }
  return OWNS_OK;
}

owns_status owns_march_record(owns_march *march, double x, double phase, owns_complex alpha,
                              const owns_complex *q) {
  const owns_recorder *recorder = march->recorder;
  const double start = march->problem->x.start, end = march->problem->x.end;
  x = fabs(x - end) < 1e-9 * fabs(end - start) ? end : x;
  if (recorder->stream) {
    find_pressure(march, x, q, 0, march->system->grid.points);
  }
  if (recorder->field == 0) {
    OWNS_TRY(extend_curves(march, x, phase, alpha, q));
  }
  if (recorder->stream) {
    OWNS_TRY(stream_station(march, x, phase, q));
  }
  return owns_progress(march->context, x == start ? 0 : (x - start) / (end - start));
}
