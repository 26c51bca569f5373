#include "march/gauge.h"

/* Of the whole field: 90 dB. */
static const double faintest = 3e-5;
/* Of the velocity: what rounding leaves in a rho or T that nothing drives. */
static const double rounding = 1e-6;

owns_probe owns_line_probe(const owns_problem *problem, size_t line) {
  if (line < problem->probe_count) {
    return problem->probes[line];
  }
  const owns_observer *observer = &problem->observers[line - problem->probe_count];
  return (owns_probe){observer->variable, observer->y};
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

owns_status owns_gauge_create(const owns_march *march, const owns_schedule *schedule,
                              owns_gauge *gauge) {
  const owns_problem *asked = march->asked;
  *gauge = (owns_gauge){march,
                        schedule->count - march->route.run_out + 1,
                        asked->probe_count + asked->observer_count,
                        NULL,
                        NULL,
                        NULL};
  OWNS_NEW(march->context, gauge->taps, gauge->lines);
  OWNS_NEW(march->context, gauge->nearest, gauge->lines);
  OWNS_NEW(march->context, gauge->readings, (size_t)gauge->stations * (1 + gauge->lines));
  for (size_t k = 0; k < gauge->lines; k++) {
    gauge->taps[k] = owns_taps_at(&march->system->section.grid, owns_line_probe(asked, k).y);
    for (int n = 0; k >= asked->probe_count && n < gauge->stations - 1; n++) {
      const owns_step *step = &schedule->step[n];
      gauge->nearest[k] += (asked->observers[k - asked->probe_count].x - step->x) / step->dx > 0.5;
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

/* Any station's mean flow will do for a ratio. */
double owns_gauge_read(owns_gauge *gauge, const owns_complex *field, size_t stride) {
  const owns_system *system = gauge->march->system;
  const owns_problem *asked = gauge->march->asked;
  swing amplitude = {0}, probe[OWNS_MAX_PROBES] = {{0}}, heard[OWNS_VARIABLES] = {{0}};
  owns_extremes largest = {0};
  owns_complex *reading = gauge->readings;
  for (int n = 0; n < gauge->stations; n++, field += stride) {
    owns_extremes_widen(&largest, owns_extremes_of(system, field));
    take(owns_peak_u(system, field), reading++, &amplitude);
    for (size_t k = 0; k < gauge->lines; k++, reading++) {
      const owns_variable variable = owns_line_probe(asked, k).variable;
      if (k < asked->probe_count || n == gauge->nearest[k]) {
        take(owns_value_between(system, field, &gauge->taps[k], variable), reading,
             k < asked->probe_count ? &probe[k] : &heard[variable]);
      }
    }
  }
  double worst = amplitude.change / fmax(amplitude.peak, owns_floor_of(&largest, OWNS_U));
  for (size_t k = 0; k < gauge->lines; k++) {
    const owns_variable variable = owns_line_probe(asked, k).variable;
    const swing *of = k < asked->probe_count ? &probe[k] : &heard[variable];
    worst = fmax(worst, of->change / fmax(of->peak, owns_floor_of(&largest, variable)));
  }
  return isfinite(largest.any) ? fmax(worst, 0) : INFINITY;
}
