#include "march/projection.h"

#include "equations/observe.h"

enum { SAMPLES = 4, BATCH = 16 };

/* Gauss and Legendre's rule on [0, 1]. */
static const double place[SAMPLES] = {0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                      0.9305681557970263};
static const double share[SAMPLES] = {0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                      0.1739274225687269};

static size_t samples_of(const owns_projection *p) { return SAMPLES * (size_t)p->schedule->count; }

static double station_x(const owns_schedule *schedule, int n) {
  return n > 0 ? schedule->step[n - 1].x + schedule->step[n - 1].dx : schedule->step->x;
}

/* Where the mean flow of a station is taken. */
static double station_at(const owns_schedule *schedule, int n) {
  return n > 0 ? schedule->step[n - 1].at[OWNS_END] : schedule->step->at[OWNS_START];
}

static void lay_waves(const owns_projection *p, owns_hemisphere *h) {
  owns_complex *wave = h->wave;
  for (int j = 0; j < h->radiation.count; j++) {
    const owns_complex kappa = conj(h->radiation.kappa[j]);
    owns_complex advance = 0;
    for (const owns_step *step = p->schedule->step; step < p->schedule->step + p->schedule->count;
         step++) {
      advance = step->n > 0 ? advance : cexp(I * kappa * step->dx);
      for (int k = 0; k < SAMPLES; k++, wave++) {
        const double x = step->x + place[k] * step->dx - h->surface->middle;
        *wave = step->n > 0 ? advance * wave[-SAMPLES] : share[k] * step->dx * cexp(I * kappa * x);
      }
    }
  }
}

/* The step that passes an observer within the surface, who is then read off the field; or -1. */
static int step_passing(const owns_projection *p, const owns_observer *observer) {
  const owns_far *far = &p->march->far;
  const owns_surface *surface = &far->surface[observer->y >= far->surface[1].axis];
  const int steps = p->schedule->count - p->march->route.run_out;
  int n = 0;
  while (n < steps && observer->x > station_x(p->schedule, n + 1)) {
    n++;
  }
  const bool within = fabs(observer->y - surface->axis) <= fabs(surface->y - surface->axis);
  return within && observer->x >= p->march->start && n < steps ? n : -1;
}

static void read_passed(const owns_projection *p, const owns_complex *field, owns_complex *heard) {
  const owns_march *march = p->march;
  owns_system *system = march->system;
  for (size_t k = 0; k < march->asked->observer_count; k++) {
    const owns_observer *at = &march->asked->observers[k];
    const int n = owns_is_far(march->far.spreading, k) ? step_passing(p, at) : -1;
    if (n >= 0) {
      const owns_taps taps = owns_taps_at(&system->section.grid, at->y);
      const owns_between near =
          owns_between_at(march, p->schedule->step, p->schedule->count, n, at->x);
      owns_system_sample(system, at->x, taps.first, OWNS_TAPS);
      heard[k] = 0;
      for (int j = 0; j < near.count; j++) {
        const owns_complex *q = field + 2 * system->size * (size_t)(near.first + j);
        heard[k] += near.weight[j] * owns_value_between(system, q, &taps, at->variable);
      }
    }
  }
}

static owns_status gather(const owns_projection *p, int side, owns_hemisphere *h) {
  const owns_march *march = p->march;
  const owns_problem *asked = march->asked;
  owns_observer *observers;
  h->surface = &march->far.surface[side];
  OWNS_NEW(march->context, observers, asked->observer_count);
  OWNS_NEW(march->context, h->observer, asked->observer_count);
  for (size_t k = 0; k < asked->observer_count; k++) {
    if (owns_is_far(march->far.spreading, k) &&
        (asked->observers[k].y >= h->surface->axis) == side &&
        step_passing(p, &asked->observers[k]) < 0) {
      observers[h->count] = asked->observers[k];
      h->observer[h->count++] = k;
    }
  }
  return h->count > 0
             ? owns_radiation_create(march->context, h->surface, h->count, observers, &h->radiation)
             : OWNS_OK;
}

static owns_status equip(const owns_projection *p, owns_hemisphere *h) {
  const owns_march *march = p->march;
  owns_system *system = march->system;
  const int stations = p->schedule->count + 1;
  OWNS_NEW(march->context, h->tap, system->size);
  OWNS_NEW(march->context, h->wave, (size_t)h->radiation.count * samples_of(p));
  OWNS_NEW(march->context, h->line, stations);
  OWNS_NEW(march->context, h->sample, samples_of(p));
  OWNS_NEW(march->context, h->transform, h->radiation.count);
  const owns_taps taps = owns_taps_at(&system->section.grid, h->surface->y);
  owns_system_sample(system, march->start, taps.first, OWNS_TAPS);
  owns_pressure_tap(system, &taps, h->tap);
  lay_waves(p, h);
  return OWNS_OK;
}

/* Little but sound reaches a surface, so it is interpolated as sound is. */
static owns_status lay_samples(owns_projection *p) {
  const owns_schedule *schedule = p->schedule;
  double low = INFINITY, high = -INFINITY;
  for (const owns_hemisphere *h = p->side; h < p->side + p->sides; h++) {
    const owns_sound_range range = owns_ambient_range(&h->surface->ambient);
    low = fmin(low, range.centre - range.reach);
    high = fmax(high, range.centre + range.reach);
  }
  OWNS_NEW(p->march->context, p->between, samples_of(p));
  for (int n = 0; n < SAMPLES * schedule->count; n++) {
    const owns_step *step = &schedule->step[n / SAMPLES];
    p->between[n] = owns_between_within(p->march, schedule->step, schedule->count, n / SAMPLES,
                                        step->x + place[n % SAMPLES] * step->dx, low, high);
  }
  return OWNS_OK;
}

owns_status owns_projection_create(const owns_march *march, const owns_schedule *schedule,
                                   owns_projection *p) {
  *p = (owns_projection){.march = march, .schedule = schedule};
  for (int side = 0; side < 2 && march->far.spreading; side++) {
    owns_hemisphere *h = &p->side[p->sides];
    OWNS_TRY(gather(p, side, h));
    OWNS_TRY(h->count > 0 ? equip(p, h) : OWNS_OK);
    p->sides += h->count > 0;
  }
  if (p->sides == 0) {
    return OWNS_OK;
  }
  for (int k = 0; k < BATCH; k++) {
    OWNS_NEW(march->context, p->solution[k], march->system->size);
  }
  owns_complex **places[] = {&p->work[0], &p->work[1], &p->work[2], NULL};
  OWNS_TRY(owns_vectors(march->context, 2 * march->system->size, places));
  return lay_samples(p);
}

static void transform_steps(const owns_projection *p, const owns_hemisphere *h,
                            const owns_complex *field, int steps) {
  const size_t size = p->march->system->size, samples = SAMPLES * (size_t)steps;
  for (int n = 0; n <= p->schedule->count; n++) {
    h->line[n] = owns_dot(size, h->tap, field + 2 * size * (size_t)n);
  }
  for (size_t n = 0; n < samples; n++) {
    h->sample[n] = 0;
    for (int k = 0; k < p->between[n].count; k++) {
      h->sample[n] += p->between[n].weight[k] * h->line[p->between[n].first + k];
    }
  }
  for (int j = 0; j < h->radiation.count; j++) {
    h->transform[j] = owns_dot(samples, h->wave + (size_t)j * samples_of(p), h->sample);
  }
}

/* What takes a tail's pressure, from station n, into P. */
static owns_complex shift_from(const owns_projection *p, const owns_hemisphere *h, int n, int j) {
  const double x = station_x(p->schedule, n) - h->surface->middle;
  return cexp(-I * h->radiation.kappa[j] * x);
}

static owns_status add_tail(const owns_projection *p, const owns_hemisphere *h, int n,
                            const owns_complex *state) {
  owns_system *system = p->march->system;
  const double sign = n > 0 ? -1 : 1;
  owns_complex *flux = p->work[0], *viscous = p->work[0] + system->size;
  owns_system_freeze(system, station_at(p->schedule, n), OWNS_SPREADING);
  owns_pencil_apply(system->pencil, (owns_blend){0, 0, sign}, state + system->size, viscous);
  owns_pencil_apply(system->pencil, (owns_blend){0, sign, 0}, state, flux);
  owns_add(system->size, 1, viscous, flux);
  owns_pencil_apply(system->pencil, (owns_blend){0, 0, sign * I}, state, viscous);
  for (int first = 0; first < h->radiation.count; first += BATCH) {
    const int count = h->radiation.count - first < BATCH ? h->radiation.count - first : BATCH;
    owns_complex weight[2 * BATCH], *shift = weight + count;
    for (int j = 0; j < count; j++) {
      weight[j] = 1;
      shift[j] = h->radiation.kappa[first + j];
    }
    OWNS_TRY(owns_linear_solve(system->linear,
                               &(owns_batch){.shifts = count,
                                             .inputs = 2,
                                             .outputs = count,
                                             .shift = shift,
                                             .input = (const owns_complex *[]){flux, viscous},
                                             .input_weight = weight,
                                             .output = p->solution}));
    for (int j = 0; j < count; j++) {
      h->transform[first + j] +=
          shift_from(p, h, n, first + j) * owns_dot(system->size, h->tap, p->solution[j]);
    }
    OWNS_TRY(owns_progress(system->context, 0));
  }
  return OWNS_OK;
}

/* A wave that does not grow would have been ever louder upstream. It is taken to have built up
 * over no more than the march's own length. */
static void add_incoming(const owns_projection *p, const owns_hemisphere *h,
                         const owns_complex *inlet) {
  const owns_complex given = owns_march_inlet_wave(p->march);
  const owns_complex alpha = CMPLX(creal(given), -fmax(fabs(cimag(given)), 1 / h->surface->half));
  const owns_complex pressure = owns_dot(p->march->system->size, h->tap, inlet);
  for (int j = 0; j < h->radiation.count; j++) {
    h->transform[j] += shift_from(p, h, 0, j) * pressure / (I * (alpha - h->radiation.kappa[j]));
  }
}

static void radiate(const owns_hemisphere *h, owns_complex *heard) {
  const owns_complex *weight = h->radiation.weight;
  for (size_t k = 0; k < h->count; k++) {
    heard[h->observer[k]] = 0;
    for (int j = 0; j < h->radiation.count; j++) {
      heard[h->observer[k]] += *weight++ * h->transform[j];
    }
  }
}

owns_status owns_project(const owns_projection *p, const owns_complex *field, int steps,
                         const owns_complex *inlet, owns_complex *heard) {
  const size_t stride = 2 * p->march->system->size;
  for (const owns_hemisphere *h = p->side; h < p->side + p->sides; h++) {
    owns_complex *leaving = p->work[1];
    transform_steps(p, h, field, steps);
    owns_copy(stride, field, leaving);
    if (inlet) {
      owns_add(stride, -1, inlet, leaving);
      add_incoming(p, h, inlet);
    }
    OWNS_TRY(add_tail(p, h, 0, leaving));
    OWNS_TRY(add_tail(p, h, steps, field + stride * (size_t)steps));
    radiate(h, heard);
  }
  read_passed(p, field, heard);
  return OWNS_OK;
}

owns_status owns_project_roughly(const owns_projection *p, const owns_complex *field,
                                 owns_complex *heard) {
  for (const owns_hemisphere *h = p->side; h < p->side + p->sides; h++) {
    transform_steps(p, h, field, p->schedule->count);
    OWNS_TRY(add_tail(p, h, 0, field));
    radiate(h, heard);
  }
  read_passed(p, field, heard);
  return OWNS_OK;
}
