/* Lays a projection out. project.c applies it. */
#include "march/projection.h"

#include "equations/observe.h"

enum { SAMPLES = OWNS_SURFACE_SAMPLES };

/* Gauss and Legendre's rule on [0, 1]. */
static const double place[SAMPLES] = {0.0694318442029737, 0.3300094782075719, 0.6699905217924281,
                                      0.9305681557970263};
static const double share[SAMPLES] = {0.1739274225687269, 0.3260725774312731, 0.3260725774312731,
                                      0.1739274225687269};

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

static int step_passing(const owns_projection *p, const owns_observer *observer) {
  const owns_far *far = &p->march->far;
  const owns_surface *surface = &far->surface[observer->y >= far->surface[1].axis];
  const int steps = p->schedule->count - p->march->route.run_out;
  int n = 0;
  while (n < steps && observer->x > owns_station_x(p->schedule, n + 1)) {
    n++;
  }
  const bool within = fabs(observer->y - surface->axis) <= fabs(surface->y - surface->axis);
  return within && observer->x >= p->march->start && n < steps ? n : -1;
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
        (asked->observers[k].y >= h->surface->axis) == side && p->passing[k] < 0) {
      observers[h->count] = asked->observers[k];
      h->observer[h->count++] = k;
    }
  }
  return h->count > 0
             ? owns_radiation_create(march->context, h->surface, h->count, observers, &h->radiation)
             : OWNS_OK;
}

/* Central differences carry a sawtooth twin of each wave, which a resolvent's forcing would learn
 * to send. The tap is multiplied by 1 - sin^6(ky h / 2), so as not to hear it. */
static owns_status deafen(const owns_system *system, owns_complex *tap) {
  const size_t size = system->size, stride = (size_t)owns_pencil_stride(system->pencil);
  owns_complex *rough, *next;
  OWNS_NEW(system->context, rough, size);
  OWNS_NEW(system->context, next, size);
  owns_copy(size, tap, rough);
  for (int power = 0; power < 3; power++) {
    for (size_t row = stride; row + stride < size; row++) {
      next[row] = (2 * rough[row] - rough[row - stride] - rough[row + stride]) / 4;
    }
    owns_copy(size, next, rough);
  }
  owns_add(size, -1, rough, tap);
  return OWNS_OK;
}

static owns_status equip(const owns_projection *p, owns_hemisphere *h) {
  const owns_march *march = p->march;
  owns_system *system = march->system;
  const int stations = p->schedule->count + 1;
  OWNS_NEW(march->context, h->tap, system->size);
  OWNS_NEW(march->context, h->wave, (size_t)h->radiation.count * owns_surface_samples(p));
  OWNS_NEW(march->context, h->line, stations);
  OWNS_NEW(march->context, h->sample, owns_surface_samples(p));
  OWNS_NEW(march->context, h->transform, h->radiation.count);
  const owns_taps taps = owns_taps_at(&system->section.grid, h->surface->y);
  owns_system_sample(system, march->start, taps.first, OWNS_TAPS);
  owns_pressure_tap(system, &taps, h->tap);
  OWNS_TRY(OWNS_SCOPED(march->context, deafen(system, h->tap)));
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
  OWNS_NEW(p->march->context, p->between, owns_surface_samples(p));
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
  OWNS_NEW(march->context, p->passing, march->asked->observer_count);
  for (size_t k = 0; k < march->asked->observer_count; k++) {
    const bool far = owns_is_far(march->far.spreading, k);
    p->passing[k] = far ? step_passing(p, &march->asked->observers[k]) : -1;
  }
  for (int side = 0; side < 2 && march->far.spreading; side++) {
    owns_hemisphere *h = &p->side[p->sides];
    OWNS_TRY(gather(p, side, h));
    OWNS_TRY(h->count > 0 ? equip(p, h) : OWNS_OK);
    p->sides += h->count > 0;
  }
  if (!march->far.spreading) {
    return OWNS_OK;
  }
  for (int k = 0; k < OWNS_TAIL_BATCH; k++) {
    OWNS_NEW(march->context, p->solution[k], march->system->size);
  }
  owns_complex **places[] = {&p->work[0], &p->work[1], NULL};
  OWNS_TRY(owns_vectors(march->context, 2 * march->system->size, places));
  return lay_samples(p);
}
