#include "plan/inlet/inlet.h"

#include "plan/rules.h"

#include <stdlib.h>

enum { NEAR_SHIFTS = 16, WIDE_SHIFTS = 32 };

/* Over |alpha|: two converged modes that are one, and an estimate that is worth converging. */
static const double same = 1e-6, promising = 0.02;
/* Shifts spiral out from a guess, from this share of it and by this ratio, to about a third. */
static const double nearest_shift = 0.004, spiral_ratio = 1.33;
/* With no guess they span the speeds from just over the top one, as a fast mode has, to this many
 * times below the family's usual one, or to a third of the top. A steady wave is sought as one of
 * this share of the frequency at which it is swept along. */
static const double fastest_wave = 1.25, slowest_wave = 2.6, steady_share = 0.1;

owns_status owns_shortlist_init(owns_shortlist *list) {
  for (int k = 0; k < OWNS_MAX_CANDIDATES; k++) {
    OWNS_NEW(list->system->context, list->found[k].q, list->system->size);
  }
  return OWNS_OK;
}

static double demerit_of(const owns_shortlist *list, owns_complex alpha, owns_mode_class type) {
  return owns_shortlist_has_guess(list) ? cabs(alpha - list->guess) : type.demerit;
}

int owns_shortlist_accepted(const owns_shortlist *list) {
  int waves = 0;
  for (int k = 0; k < list->count; k++) {
    waves += list->found[k].type.rank <= list->accepted;
  }
  return waves;
}

static bool is_listed(const owns_shortlist *list, owns_complex alpha, double distance) {
  for (int k = 0; k < list->count; k++) {
    if (cabs(list->found[k].alpha - alpha) < distance) {
      return true;
    }
  }
  return false;
}

owns_status owns_shortlist_consider(owns_shortlist *list, owns_complex alpha,
                                    const owns_complex *shape) {
  owns_system *system = list->system;
  owns_candidate *next = &list->found[list->count];
  owns_copy(system->size, shape, next->q);
  const owns_status status = owns_mode_refine(system, &alpha, next->q);
  if (status != OWNS_OK || is_listed(list, alpha, same * cabs(alpha))) {
    return owns_allow_numerical(status);
  }
  next->alpha = alpha;
  next->type = owns_mode_classify(system, alpha, next->q);
  next->demerit = demerit_of(list, alpha, next->type);
  int direction = 1;
  if (next->type.rank != OWNS_MODE_SPURIOUS && !owns_mode_grows_slowly(system, alpha)) {
    OWNS_TRY(owns_modes_directions(system, 1, &alpha, &direction));
  }
  const bool any_way = owns_shortlist_has_guess(list) && list->scales->local;
  list->count +=
      next->type.rank != OWNS_MODE_SPURIOUS && (any_way || direction * list->scales->direction > 0);
  return OWNS_OK;
}

static bool is_wanted(const void *user, owns_complex alpha, double residual) {
  const owns_shortlist *list = user;
  return residual < promising * fmax(cabs(alpha), list->scales->wavenumber / 2) &&
         (!list->growing || cimag(alpha) < residual);
}

/* Searches among the shifts, and tries the likeliest estimates until `wanted` have held. */
static owns_status search(owns_shortlist *list, int count, const owns_complex *shift, int wanted) {
  owns_system *system = list->system;
  const owns_grid *grid = &system->section.grid;
  const owns_scales *scales = list->scales;
  const int size = (int)system->size;
  const double low =
      scales->sheared && scales->side[0].open ? list->station->low : grid->y[grid->first];
  const double high = scales->sheared ? list->station->high : grid->y[grid->last];
  owns_complex *shapes;
  owns_ritz ritz;
  OWNS_NEW(system->context, shapes, count * size);
  OWNS_TRY(owns_modes_search(system, &(owns_search){count, shift, low, high, is_wanted, list},
                             &ritz, shapes));

  double demerit[OWNS_MAX_ORDER];
  for (int k = 0; k < ritz.count; k++) {
    const owns_complex alpha = ritz.alpha[k];
    const owns_mode_class type = owns_mode_classify(system, alpha, shapes + (ptrdiff_t)k * size);
    const double doubt = ritz.residual[k] / (owns_shortlist_has_guess(list) ? 1 : cabs(alpha));
    demerit[k] = type.rank <= list->accepted ? demerit_of(list, alpha, type) + doubt : INFINITY;
  }
  for (int tries = 0; tries < 3 * wanted && owns_shortlist_accepted(list) < wanted &&
                      list->count < OWNS_MAX_CANDIDATES && ritz.count > 0;
       tries++) {
    int best = 0;
    for (int k = 1; k < ritz.count; k++) {
      best = demerit[k] < demerit[best] ? k : best;
    }
    if (isinf(demerit[best])) {
      break;
    }
    demerit[best] = INFINITY;
    if (!is_listed(list, ritz.alpha[best], ritz.residual[best])) {
      OWNS_TRY(owns_shortlist_consider(list, ritz.alpha[best], shapes + (ptrdiff_t)best * size));
    }
  }
  return OWNS_OK;
}

owns_status owns_shortlist_search_near(owns_shortlist *list) {
  const owns_complex centre = list->guess;
  owns_complex shift[NEAR_SHIFTS];
  const double size = fmax(cabs(centre), list->scales->wavenumber / 2);
  for (int j = 0; j < NEAR_SHIFTS; j++) {
    shift[j] =
        centre + size * nearest_shift * pow(spiral_ratio, j) * cexp(I * OWNS_GOLDEN_ANGLE * j);
  }
  return search(list, NEAR_SHIFTS, shift, 2);
}

owns_status owns_shortlist_search_wide(owns_shortlist *list) {
  const owns_scales *scales = list->scales;
  const owns_profile *station = list->station;
  const double omega = scales->sense * fmax(fabs(scales->omega), steady_share * scales->frequency);
  const double spread = scales->rules->skew_spread(scales, station);
  const double first = 1 / fastest_wave;
  const double last = fmax(slowest_wave * scales->profile->u_max / scales->speed, 3);
  owns_complex shift[WIDE_SHIFTS];
  for (int j = 0; j < WIDE_SHIFTS; j++) {
    const double speed = station->u_max / (first * pow(last / first, j / (WIDE_SHIFTS - 1.0)));
    const double pitch = hypot(omega / speed, spread);
    shift[j] = CMPLX(omega / speed + owns_skew(scales, station, speed),
                     pitch * scales->rules->inlet_depth[j % 4]);
  }
  return search(list, WIDE_SHIFTS, shift, 4);
}

static int by_merit(const void *left, const void *right) {
  const owns_candidate *a = left, *b = right;
  if (a->type.rank != b->type.rank) {
    return a->type.rank < b->type.rank ? -1 : 1;
  }
  return (a->demerit > b->demerit) - (a->demerit < b->demerit);
}

/* With a guess, any discrete mode is as good as an instability wave. */
static int by_nearness(const void *left, const void *right) {
  owns_candidate a = *(const owns_candidate *)left, b = *(const owns_candidate *)right;
  a.type.rank = a.type.rank == OWNS_MODE_DISCRETE ? OWNS_MODE_WAVE : a.type.rank;
  b.type.rank = b.type.rank == OWNS_MODE_DISCRETE ? OWNS_MODE_WAVE : b.type.rank;
  return by_merit(&a, &b);
}

void owns_shortlist_sort(owns_shortlist *list) {
  qsort(list->found, (size_t)list->count, sizeof *list->found,
        owns_shortlist_has_guess(list) ? by_nearness : by_merit);
}
