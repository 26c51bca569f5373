/* A projection applied to a field, and its conjugate transpose. */
#include "march/projection.h"

#include "equations/observe.h"

enum { SAMPLES = OWNS_SURFACE_SAMPLES, BATCH = OWNS_TAIL_BATCH };

/* Where the mean flow of a station is taken. */
static double station_at(const owns_schedule *schedule, int n) {
  return n > 0 ? schedule->step[n - 1].at[OWNS_END] : schedule->step->at[OWNS_START];
}

static void read_passed(const owns_projection *p, const owns_complex *field, owns_complex *heard) {
  const owns_march *march = p->march;
  owns_system *system = march->system;
  for (size_t k = 0; k < march->asked->observer_count; k++) {
    const owns_observer *at = &march->asked->observers[k];
    const int n = p->passing[k];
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
    h->transform[j] = owns_dot(samples, h->wave + (size_t)j * owns_surface_samples(p), h->sample);
  }
}

/* What takes a tail's pressure, from station n, into P. */
static owns_complex shift_from(const owns_projection *p, const owns_hemisphere *h, int n, int j) {
  const double x = owns_station_x(p->schedule, n) - h->surface->middle;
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

/* ---- The same, backwards ---- */

static void read_passed_back(const owns_projection *p, const owns_complex *heard,
                             owns_complex *field) {
  const owns_march *march = p->march;
  owns_system *system = march->system;
  for (size_t k = 0; k < march->asked->observer_count; k++) {
    const owns_observer *at = &march->asked->observers[k];
    if (p->passing[k] >= 0) {
      const owns_taps taps = owns_taps_at(&system->section.grid, at->y);
      const owns_between near =
          owns_between_at(march, p->schedule->step, p->schedule->count, p->passing[k], at->x);
      owns_system_sample(system, at->x, taps.first, OWNS_TAPS);
      owns_zero(system->size, p->work[0]);
      owns_pressure_tap(system, &taps, p->work[0]);
      for (int j = 0; j < near.count; j++) {
        owns_add(system->size, conj(near.weight[j]) * heard[k], p->work[0],
                 field + 2 * system->size * (size_t)(near.first + j));
      }
    }
  }
}

static void radiate_back(const owns_hemisphere *h, const owns_complex *heard) {
  const owns_complex *weight = h->radiation.weight;
  owns_zero((size_t)h->radiation.count, h->transform);
  for (size_t k = 0; k < h->count; k++) {
    for (int j = 0; j < h->radiation.count; j++) {
      h->transform[j] += conj(*weight++) * heard[h->observer[k]];
    }
  }
}

static owns_status add_tail_back(const owns_projection *p, const owns_hemisphere *h, int n,
                                 owns_complex *state) {
  owns_system *system = p->march->system;
  const size_t size = system->size;
  const double sign = n > 0 ? -1 : 1;
  owns_complex *flux = p->work[0], *viscous = flux + size, *product = p->work[1];
  owns_system_freeze(system, station_at(p->schedule, n), OWNS_SPREADING);
  owns_zero(2 * size, flux);
  for (int first = 0; first < h->radiation.count; first += BATCH) {
    const int count = h->radiation.count - first < BATCH ? h->radiation.count - first : BATCH;
    owns_complex share[BATCH], weight[2 * BATCH];
    for (int j = 0; j < count; j++) {
      share[j] = conj(shift_from(p, h, n, first + j)) * h->transform[first + j];
      weight[j] = 1;
      weight[count + j] = conj(h->radiation.kappa[first + j]);
    }
    OWNS_TRY(
        owns_linear_solve(system->linear, &(owns_batch){.shifts = count,
                                                        .inputs = 1,
                                                        .outputs = 2,
                                                        .shift = h->radiation.kappa + first,
                                                        .input = (const owns_complex *[]){h->tap},
                                                        .input_weight = share,
                                                        .output = p->solution,
                                                        .output_weight = weight,
                                                        .adjoint = true}));
    owns_add(size, 1, p->solution[0], flux);
    owns_add(size, 1, p->solution[1], viscous);
    OWNS_TRY(owns_progress(system->context, 0));
  }
  owns_pencil_apply_adjoint(system->pencil, (owns_blend){0, sign, 0}, flux, product);
  owns_pencil_apply_adjoint(system->pencil, (owns_blend){0, 0, sign}, flux, product + size);
  owns_add(2 * size, 1, product, state);
  owns_pencil_apply_adjoint(system->pencil, (owns_blend){0, 0, sign * I}, viscous, product);
  owns_add(size, 1, product, state);
  return OWNS_OK;
}

static void transform_steps_back(const owns_projection *p, const owns_hemisphere *h,
                                 owns_complex *field) {
  const size_t size = p->march->system->size, samples = owns_surface_samples(p);
  owns_zero(samples, h->sample);
  owns_zero((size_t)p->schedule->count + 1, h->line);
  for (int j = 0; j < h->radiation.count; j++) {
    owns_add(samples, h->transform[j], h->wave + (size_t)j * samples, h->sample);
  }
  for (size_t n = 0; n < samples; n++) {
    for (int k = 0; k < p->between[n].count; k++) {
      h->line[p->between[n].first + k] += conj(p->between[n].weight[k]) * h->sample[n];
    }
  }
  for (int n = 0; n <= p->schedule->count; n++) {
    owns_add(size, h->line[n], h->tap, field + 2 * size * (size_t)n);
  }
}

owns_status owns_project_back(const owns_projection *p, const owns_complex *heard,
                              owns_complex *field) {
  const int steps = p->schedule->count;
  for (const owns_hemisphere *h = p->side; h < p->side + p->sides; h++) {
    radiate_back(h, heard);
    OWNS_TRY(add_tail_back(p, h, 0, field));
    OWNS_TRY(add_tail_back(p, h, steps, field + 2 * p->march->system->size * (size_t)steps));
    transform_steps_back(p, h, field);
  }
  read_passed_back(p, heard, field);
  return OWNS_OK;
}
