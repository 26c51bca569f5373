/* The OWNS-R march as a linear map: one schedule, replayed forwards, or backwards for the adjoint.
 *
 * Over each step the forcing is the carrier times a linear function of x. Its coordinates are those
 * of the two Legendre polynomials on the part of the step within the window, so its energy is
 * exact.
 */
#include "march/marcher.h"
#include "resolvent/resolvent.h"

/* What every replay of one step shares. */
typedef struct {
  owns_rule rule;
  double centre, span; /* of the part in the window, as shares of the step from its middle */
  double *scale;       /* [size] */
} replay;

typedef struct {
  owns_schedule schedule;
  replay *replay; /* [schedule.count] */
  int first;      /* the first step that is forced */
  owns_marcher marcher;
} one_way;

/* mean = to_mean g0 and slope = to_slope[0] g0 + to_slope[1] g1, times the step's scale. */
typedef struct {
  owns_complex to_mean, to_slope[2];
} moments;

static moments moments_of(const replay *at, double phase) {
  const owns_complex unit = sqrt(at->span / fabs(at->rule.pade.dx)) * cexp(I * phase);
  return (moments){unit, {12 * at->centre * unit, sqrt(12) * at->span * unit}};
}

static owns_status forward(const owns_map *map, const owns_complex *forcing,
                           owns_complex *response) {
  one_way *w = map->state;
  owns_marcher *m = &w->marcher;
  const size_t size = m->system->size;
  owns_marcher_start(m, NULL, 0);
  owns_zero(((size_t)w->first + 1) * size, response);
  for (int n = w->first; n < w->schedule.count; n++) {
    const replay *at = &w->replay[n];
    const owns_complex *g = forcing + 2 * size * (size_t)n;
    const moments to = moments_of(at, map->phase[n]);
    owns_marcher_prepare(m, &w->schedule.step[n], (owns_source){0});
    for (size_t row = 0; row < size; row++) {
      m->term[OWNS_TERM_MEAN][row] = at->scale[row] * (to.to_mean * g[row]);
      m->term[OWNS_TERM_SLOPE][row] =
          at->scale[row] * (to.to_slope[0] * g[row] + to.to_slope[1] * g[size + row]);
    }
    m->driven = true;
    OWNS_TRY(owns_marcher_try(m, &w->schedule.step[n], &at->rule));
    owns_marcher_accept(m);
    owns_copy(size, m->now.q, response + size * ((size_t)n + 1));
    OWNS_TRY(owns_progress(m->system->context, 0));
  }
  m->system->context->cost.marches++;
  return OWNS_OK;
}

static owns_status adjoint(const owns_map *map, const owns_complex *response,
                           owns_complex *forcing) {
  one_way *w = map->state;
  owns_marcher *m = &w->marcher;
  const size_t size = m->system->size;
  owns_marcher_start(m, NULL, 0);
  owns_zero(2 * size * (size_t)w->first, forcing);
  for (int n = w->schedule.count - 1; n >= w->first; n--) {
    const replay *at = &w->replay[n];
    owns_complex *g = forcing + 2 * size * (size_t)n;
    const moments to = moments_of(at, map->phase[n]);
    owns_add(size, 1, response + size * ((size_t)n + 1), m->now.q);
    OWNS_TRY(owns_marcher_step_back(m, &w->schedule.step[n], &at->rule));
    for (size_t row = 0; row < size; row++) {
      const owns_complex mean = at->scale[row] * m->term[OWNS_TERM_MEAN][row];
      const owns_complex slope = at->scale[row] * m->term[OWNS_TERM_SLOPE][row];
      g[row] = conj(to.to_mean) * mean + conj(to.to_slope[0]) * slope;
      g[size + row] = conj(to.to_slope[1]) * slope;
    }
    OWNS_TRY(owns_progress(m->system->context, 0));
  }
  m->system->context->cost.marches++;
  return OWNS_OK;
}

/* The forcing may jump at a station, which takes the mean of the two sides. */
static void forcing_at(const owns_map *map, const owns_complex *forcing, int station,
                       owns_complex *f) {
  const one_way *w = map->state;
  const size_t size = map->march->system->size;
  const int last = map->stations - 1;
  const double share = station == 0 || station == last ? 1 : 0.5;
  owns_zero(size, f);
  for (int n = station > 0 ? station - 1 : 0; n <= station && n < last; n++) {
    const replay *at = &w->replay[n];
    const double along = (n == station ? -0.5 : 0.5) - at->centre;
    if (at->span > 0 && fabs(along) <= at->span / 2 + OWNS_WHOLE) {
      const owns_complex *g = forcing + 2 * size * (size_t)n;
      const owns_complex unit = share / at->span * moments_of(at, map->phase[station]).to_mean;
      for (size_t row = 0; row < size; row++) {
        f[row] += at->scale[row] * unit * (g[row] + copysign(sqrt(3), along) * g[size + row]);
      }
    }
  }
}

/* Each leg has one filter, which turns from step to step. Nothing else of a step is changed from
 * how it was laid, so the drift goes as the carrier. */
static owns_status fill_in(const owns_march *march, owns_window window, owns_step *step,
                           replay *at) {
  if (step->n == 0) {
    OWNS_TRY(owns_pade_filter(march, step->leg, step->leg->spectrum, 0, march->filter_goal,
                              &step->filter));
  } else {
    step->filter = step[-1].filter;
    at->rule = at[-1].rule;
  }
  const double end = step->x + step->dx, middle = step->x + step->dx / 2;
  const double low = fmax(fmin(step->x, end), window.x_min);
  const double high = fmin(fmax(step->x, end), window.x_max);
  at->centre = ((low + high) / 2 - middle) / step->dx;
  at->span = fmax(high - low, 0) / fabs(step->dx);
  OWNS_NEW(march->context, at->scale, march->system->size);
  owns_forcing_scales(march->system, window, middle, 1, at->scale);
  return owns_rule_make(march->context, step, &at->rule);
}

owns_status owns_map_create_one_way(const owns_march *march, owns_window window, owns_map *map) {
  owns_context *context = march->context;
  one_way *w;
  OWNS_NEW(context, w, 1);
  OWNS_TRY(owns_schedule_lay(context, &march->route, &w->schedule));
  OWNS_TRY(owns_marcher_create(march->system, &w->marcher));
  const int steps = w->schedule.count;
  *map = (owns_map){.march = march,
                    .stations = steps + 1,
                    .forcing_size = 2 * march->system->size * (size_t)steps,
                    .state = w,
                    .forward = forward,
                    .adjoint = adjoint,
                    .forcing_at = forcing_at};
  OWNS_NEW(context, map->x, map->stations);
  OWNS_NEW(context, map->phase, map->stations);
  OWNS_NEW(context, w->replay, steps);
  map->x[0] = march->start;
  for (int n = 0; n < steps; n++) {
    owns_step *step = &w->schedule.step[n];
    OWNS_TRY(fill_in(march, window, step, &w->replay[n]));
    map->x[n + 1] = step->x + step->dx;
    map->phase[n + 1] = step->phase;
    w->first += w->first == n && w->replay[n].span == 0;
  }
  map->filter = w->schedule.step->filter;
  return OWNS_OK;
}
