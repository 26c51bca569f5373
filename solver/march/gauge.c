#include "march/gauge.h"

/* Of the whole field: 90 dB. */
static const double faintest = 3e-5;
/* A far observer is there for the sound alone, which may be 30 dB fainter still on the surface. */
static const double far_faintness = 0.03;
/* Of the velocity: what rounding leaves in a rho or T that nothing drives. */
static const double rounding = 1e-6;

owns_probe owns_line_probe(const owns_problem *problem, size_t line) {
  if (line < problem->probe_count) {
    return problem->probes[line];
  }
  const owns_observer *observer = &problem->observers[line - problem->probe_count];
  return (owns_probe){observer->variable, observer->y};
}

owns_taps owns_line_taps(const owns_problem *problem, const owns_grid *grid, size_t line) {
  const double low = grid->mirrored ? 0 : grid->y[grid->first], high = grid->y[grid->last];
  return owns_taps_at(grid, fmin(fmax(owns_line_probe(problem, line).y, low), high));
}

bool owns_asks_amplitude(const owns_problem *problem) {
  if (problem->analysis == OWNS_ANALYSIS_RESOLVENT) {
    return problem->response_norm != OWNS_NORM_OBSERVERS;
  }
  const owns_refine_for wanted = problem->numerics.refine_for;
  return wanted == OWNS_REFINE_AUTO
             ? problem->observer_count == 0
             : wanted == OWNS_REFINE_ALL || problem->probe_count + problem->observer_count == 0;
}

void owns_extremes_widen(owns_extremes *largest, owns_extremes here) {
  for (int k = 0; k < OWNS_VARIABLES; k++) {
    largest->of[k] = fmax(largest->of[k], here.of[k]);
  }
  largest->speed = fmax(largest->speed, here.speed);
  largest->at_edge = fmax(largest->at_edge, here.at_edge);
  largest->any = fmax(largest->any, here.any);
}

double owns_floor_of(const owns_extremes *largest, owns_variable variable) {
  const bool scalar = variable == OWNS_RHO || variable == OWNS_T;
  return faintest *
         (scalar ? fmax(largest->of[variable], rounding * largest->speed) : largest->speed);
}

double owns_observer_floor(const owns_problem *problem, const double *spreading,
                           const owns_extremes *largest, size_t k) {
  return owns_floor_of(largest, problem->observers[k].variable) *
         (owns_is_far(spreading, k) ? far_faintness * spreading[k] : 1);
}

double owns_loudest(const owns_problem *problem, const owns_complex *heard, size_t k) {
  const int *group = problem->observer_groups;
  double loudest = 0;
  for (size_t j = 0; j < problem->observer_count; j++) {
    if (problem->observers[j].variable == problem->observers[k].variable &&
        (!group || group[j] == group[k])) {
      loudest = owns_larger(owns_abs2(heard[j]), loudest);
    }
  }
  return sqrt(loudest);
}

owns_status owns_gauge_create(const owns_march *march, const owns_projection *projection,
                              owns_gauge *gauge) {
  const owns_problem *asked = march->asked;
  const size_t lines = asked->probe_count + asked->observer_count;
  *gauge = (owns_gauge){.march = march,
                        .projection = projection,
                        .stations = projection->schedule->count - march->route.beyond + 1};
  OWNS_NEW(march->context, gauge->taps, lines);
  OWNS_NEW(march->context, gauge->nearest, asked->observer_count);
  OWNS_NEW(march->context, gauge->readings, (size_t)gauge->stations * (1 + asked->probe_count));
  OWNS_NEW(march->context, gauge->heard, asked->observer_count);
  OWNS_NEW(march->context, gauge->before, asked->observer_count);
  OWNS_NEW(march->context, gauge->change, 1 + lines);
  for (size_t k = 0; k < lines; k++) {
    gauge->taps[k] = owns_line_taps(asked, &march->system->section.grid, k);
  }
  for (size_t k = 0; k < asked->observer_count; k++) {
    for (int n = 0; n < gauge->stations - 1; n++) {
      const owns_step *step = &projection->schedule->step[n];
      gauge->nearest[k] += (asked->observers[k].x - step->x) / step->dx > 0.5;
    }
  }
  return OWNS_OK;
}

typedef struct {
  double change, peak;
} swing;

static void take(owns_complex value, owns_complex *reading, swing *of) {
  of->change = fmax(of->change, cabs(value - *reading));
  of->peak = fmax(of->peak, cabs(value));
  *reading = value;
}

static void read_curves(owns_gauge *gauge, const owns_complex *field, size_t stride,
                        owns_extremes *largest) {
  const owns_system *system = gauge->march->system;
  const owns_problem *asked = gauge->march->asked;
  swing curve[1 + OWNS_MAX_PROBES] = {{0}};
  owns_complex *reading = gauge->readings;
  for (int n = 0; n < gauge->stations; n++, field += stride) {
    owns_extremes_widen(largest, owns_extremes_of(system, field));
    take(owns_peak_u(system, field), reading++, curve);
    for (size_t k = 0; k < asked->probe_count; k++) {
      take(owns_value_between(system, field, &gauge->taps[k], asked->probes[k].variable), reading++,
           &curve[1 + k]);
    }
  }
  for (size_t k = 0; k <= asked->probe_count; k++) {
    const double floor = owns_floor_of(largest, k > 0 ? asked->probes[k - 1].variable : OWNS_U);
    gauge->change[k] = curve[k].change / fmax(curve[k].peak, floor);
  }
}

static owns_status read_observers(owns_gauge *gauge, const owns_complex *field, size_t stride,
                                  const owns_extremes *largest) {
  const owns_march *march = gauge->march;
  const owns_problem *asked = march->asked;
  owns_copy(asked->observer_count, gauge->heard, gauge->before);
  for (size_t k = 0; k < asked->observer_count; k++) {
    gauge->heard[k] =
        owns_value_between(march->system, field + stride * (size_t)gauge->nearest[k],
                           &gauge->taps[asked->probe_count + k], asked->observers[k].variable);
  }
  OWNS_TRY(owns_project_roughly(gauge->projection, field, gauge->heard));
  for (size_t k = 0; k < asked->observer_count; k++) {
    const double floor = owns_observer_floor(asked, march->far.spreading, largest, k);
    gauge->change[1 + asked->probe_count + k] = cabs(gauge->heard[k] - gauge->before[k]) /
                                                fmax(owns_loudest(asked, gauge->heard, k), floor);
  }
  return OWNS_OK;
}

/* Any station's mean flow will do for a ratio. */
owns_status owns_gauge_read(owns_gauge *gauge, const owns_complex *field, size_t stride) {
  const owns_problem *asked = gauge->march->asked;
  owns_extremes largest = {0};
  read_curves(gauge, field, stride, &largest);
  gauge->worst = isfinite(largest.any) ? 0 : INFINITY;
  OWNS_TRY(gauge->worst == 0 ? read_observers(gauge, field, stride, &largest) : OWNS_OK);
  for (size_t k = !owns_asks_amplitude(asked); k <= asked->probe_count + asked->observer_count;
       k++) {
    gauge->worst = fmax(gauge->worst, gauge->change[k]);
  }
  return OWNS_OK;
}
