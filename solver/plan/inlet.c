#include "plan/inlet.h"

#include "modes/classify.h"
#include "modes/follow.h"
#include "modes/search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NEAR_SHIFTS = 16, WIDE_SHIFTS = 32, MAX_CANDIDATES = 12, MAX_FOLLOWED = 3 };

typedef struct {
  owns_complex alpha;
  owns_mode_class type;
  double demerit; /* the least is chosen */
  owns_complex *q;
} candidate;

typedef struct {
  owns_system *system;
  const owns_scales *scales;
  owns_complex guess;
  const owns_profile *station; /* where the system is frozen */
  owns_mode_family accepted;   /* the least that will do */
  int count;
  candidate found[MAX_CANDIDATES];
} shortlist;

static bool has_guess(const shortlist *list) { return !isnan(creal(list->guess)); }

static owns_status make_room(shortlist *list) {
  for (int k = 0; k < MAX_CANDIDATES; k++) {
    OWNS_NEW(list->system->context, list->found[k].q, list->system->pencil.size);
  }
  return OWNS_OK;
}

static double demerit_of(const shortlist *list, owns_complex alpha, owns_mode_class type) {
  return has_guess(list) ? cabs(alpha - list->guess) : type.demerit;
}

static int count_waves(const shortlist *list) {
  int waves = 0;
  for (int k = 0; k < list->count; k++) {
    waves += list->found[k].type.family <= list->accepted;
  }
  return waves;
}

static bool is_listed(const shortlist *list, owns_complex alpha, double distance) {
  for (int k = 0; k < list->count; k++) {
    if (cabs(list->found[k].alpha - alpha) < distance) {
      return true;
    }
  }
  return false;
}

/* Converges one estimate, and lists it if it is a physical mode that goes the way of the march. */
static owns_status consider(shortlist *list, owns_complex alpha, const owns_complex *shape) {
  owns_system *system = list->system;
  candidate *next = &list->found[list->count];
  memcpy(next->q, shape, (size_t)system->pencil.size * sizeof *shape);
  const owns_status status = owns_mode_refine(system, &alpha, next->q);
  if (status != OWNS_OK || is_listed(list, alpha, 1e-6 * cabs(alpha))) {
    return status == OWNS_NUMERICAL ? OWNS_OK : status;
  }
  next->alpha = alpha;
  next->type = owns_mode_classify(system, alpha, next->q);
  next->demerit = demerit_of(list, alpha, next->type);
  int direction = 1;
  const bool slowly_growing = cimag(alpha) < 0 && -cimag(alpha) < 0.15 * creal(alpha);
  if (next->type.family != OWNS_MODE_SPURIOUS && !slowly_growing) {
    OWNS_TRY(owns_modes_directions(system, 1, &alpha, &direction));
  }
  const bool any_way = has_guess(list) && system->problem->analysis == OWNS_ANALYSIS_MODES;
  list->count += next->type.family != OWNS_MODE_SPURIOUS &&
                 (any_way || direction * list->scales->direction > 0);
  return OWNS_OK;
}

/* Searches among the shifts, and considers the most promising estimates until `wanted` have held.
 */
static owns_status search(shortlist *list, int count, const owns_complex *shift, int wanted) {
  owns_system *system = list->system;
  const owns_grid *grid = &system->grid;
  const owns_scales *scales = list->scales;
  const int size = system->pencil.size;
  const double low =
      scales->sheared && scales->side[0].open ? list->station->low : grid->y[grid->first];
  const double high = scales->sheared ? list->station->high : grid->y[grid->last];
  owns_complex *shapes;
  owns_ritz ritz;
  OWNS_NEW(system->context, shapes, count * size);
  OWNS_TRY(owns_modes_search(system, count, shift, low, high, &ritz, shapes));

  double demerit[OWNS_MAX_ORDER];
  for (int k = 0; k < ritz.count; k++) {
    const owns_complex alpha = ritz.alpha[k];
    const bool close = ritz.residual[k] < 0.02 * fmax(cabs(alpha), scales->wavenumber / 2);
    const owns_mode_class type = owns_mode_classify(system, alpha, shapes + (ptrdiff_t)k * size);
    const double doubt = ritz.residual[k] / (has_guess(list) ? 1 : cabs(alpha));
    demerit[k] =
        close && type.family <= list->accepted ? demerit_of(list, alpha, type) + doubt : INFINITY;
  }
  for (int tries = 0; tries < 3 * wanted && count_waves(list) < wanted &&
                      list->count < MAX_CANDIDATES && ritz.count > 0;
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
      OWNS_TRY(consider(list, ritz.alpha[best], shapes + (ptrdiff_t)best * size));
    }
  }
  return OWNS_OK;
}

static owns_status search_near(shortlist *list, owns_complex centre, int wanted) {
  owns_complex shift[NEAR_SHIFTS];
  const double size = fmax(cabs(centre), list->scales->wavenumber / 2);
  for (int j = 0; j < NEAR_SHIFTS; j++) {
    shift[j] = centre + size * 0.004 * pow(1.33, j) * cexp(I * 2.4 * j);
  }
  return search(list, NEAR_SHIFTS, shift, wanted);
}

/* Shifts on both sides of the real axis, over every phase speed that an instability can have. */
static owns_status search_wide(shortlist *list) {
  const owns_scales *scales = list->scales;
  const bool wall = scales->flow->geometry == OWNS_GEOMETRY_WALL;
  const double omega = scales->problem->wave.omega - scales->side[1].w * scales->problem->wave.beta;
  const double start =
      copysign(fmax(fabs(omega), scales->frequency / 10), omega) / list->station->u_max;
  const double first = 0.8,
               last =
                   fmax(2.6 * scales->wavenumber * scales->profile->u_max / scales->frequency, 3);
  owns_complex shift[WIDE_SHIFTS];
  for (int j = 0; j < WIDE_SHIFTS; j++) {
    static const double wall_depth[4] = {-0.01, 0.03, -0.04, 0.1},
                        free_depth[4] = {-0.05, -0.3, 0.08, -0.7};
    const double re = start * first * pow(last / first, j / (WIDE_SHIFTS - 1.0));
    shift[j] = CMPLX(re, fabs(re) * (wall ? wall_depth : free_depth)[j % 4]);
  }
  return search(list, WIDE_SHIFTS, shift, 4);
}

static int by_merit(const void *left, const void *right) {
  const candidate *a = left, *b = right;
  if (a->type.family != b->type.family) {
    return a->type.family < b->type.family ? -1 : 1;
  }
  return (a->demerit > b->demerit) - (a->demerit < b->demerit);
}

static int by_nearness(const void *left, const void *right) {
  candidate a = *(const candidate *)left, b = *(const candidate *)right;
  a.type.family = a.type.family == OWNS_MODE_DISCRETE ? OWNS_MODE_WAVE : a.type.family;
  b.type.family = b.type.family == OWNS_MODE_DISCRETE ? OWNS_MODE_WAVE : b.type.family;
  return by_merit(&a, &b);
}

/* The integral of one mode's growth rate along x, by local stability theory. */
typedef struct {
  const owns_scales *scales;
  double t, growth; /* at the last point */
  double n, least;  /* the integral, and its least value so far */
  double promise;   /* the most that it has risen, less a share of what was lost first */
} prospect;

static void move_along(void *user, owns_system *system, double t) {
  const owns_scales *scales = ((const prospect *)user)->scales;
  owns_system_freeze(system, scales->profile->x + t * scales->direction * scales->length,
                     OWNS_PARALLEL);
}

static bool add_growth(void *user, double t, owns_complex alpha) {
  prospect *ahead = user;
  ahead->n += (t - ahead->t) * ahead->scales->length * (ahead->growth - cimag(alpha)) / 2;
  ahead->t = t;
  ahead->growth = -cimag(alpha);
  ahead->least = fmin(ahead->least, ahead->n);
  ahead->promise = fmax(ahead->promise, ahead->n - 0.8 * ahead->least);
  return ahead->n > ahead->promise - 12;
}

/* A wave that grows further on outranks any that does not. */
static owns_status look_ahead(shortlist *list) {
  for (int k = 0; k < list->count && k < MAX_FOLLOWED; k++) {
    candidate *wave = &list->found[k];
    prospect ahead = {.scales = list->scales, .growth = -cimag(wave->alpha)};
    owns_complex alpha = wave->alpha;
    double reached = 0;
    if (wave->type.family == OWNS_MODE_WAVE) {
      OWNS_TRY(owns_mode_follow(list->system,
                                &(owns_path){&ahead, move_along, add_growth, 0.02, 0.07}, &alpha,
                                wave->q, &reached));
    }
    wave->demerit = ahead.promise > 0 ? -10 - ahead.promise : wave->demerit;
  }
  qsort(list->found, (size_t)list->count, sizeof *list->found, by_merit);
  return OWNS_OK;
}

/* From a station back to the inlet, evenly in the logarithm of the layer's thickness where that
 * grows as a power of x. */
static void move_back(void *user, owns_system *system, double t) {
  const shortlist *list = user;
  const double from = list->station->x, to = list->scales->profile->x;
  owns_system_freeze(system, from * to > 0 ? from * pow(to / from, t) : from + t * (to - from),
                     OWNS_PARALLEL);
}

static bool keep_going(void *user, double t, owns_complex alpha) {
  (void)user, (void)t, (void)alpha;
  return true;
}

/* A wave can be too damped at the inlet to be told from the rest. Finds one that grows further on,
 * follows it back, and puts it first. */
static owns_status trace_back(shortlist *list) {
  const owns_scales *scales = list->scales;
  owns_system *system = list->system;
  shortlist later = {.system = system, .scales = scales, .guess = NAN};
  OWNS_TRY(make_room(&later));
  for (int part = 1; part <= 3 && scales->count > 1; part++) {
    later.count = 0;
    later.station = &scales->profile[(part * (scales->count - 1) + 2) / 3];
    owns_system_freeze(system, later.station->x, OWNS_PARALLEL);
    OWNS_TRY(search_wide(&later));
    qsort(later.found, (size_t)later.count, sizeof *later.found, by_merit);
    candidate *wave = later.found;
    double reached = 0;
    if (later.count > 0 && wave->type.family == OWNS_MODE_WAVE &&
        (cimag(wave->alpha) < 0 || !count_waves(list))) {
      OWNS_TRY(owns_mode_follow(system, &(owns_path){&later, move_back, keep_going, 0.03, 0.15},
                                &wave->alpha, wave->q, &reached));
    }
    if (reached == 1 &&
        owns_mode_classify(system, wave->alpha, wave->q).family <= OWNS_MODE_DISCRETE) {
      int slot = 0;
      while (slot < list->count && slot < MAX_CANDIDATES - 1 &&
             cabs(list->found[slot].alpha - wave->alpha) > 1e-5 * cabs(wave->alpha)) {
        slot++;
      }
      const bool named = slot < list->count && list->found[slot].type.family == OWNS_MODE_WAVE;
      list->found[slot] =
          (candidate){wave->alpha, named ? list->found[slot].type : wave->type, -INFINITY, wave->q};
      list->count += slot == list->count;
      break;
    }
  }
  qsort(list->found, (size_t)list->count, sizeof *list->found, by_merit);
  return OWNS_OK;
}

static owns_status settle_for_less(shortlist *list) {
  list->accepted = OWNS_MODE_DISCRETE;
  list->count = 0;
  owns_system_freeze(list->system, list->station->x, OWNS_PARALLEL);
  OWNS_TRY(search_wide(list));
  qsort(list->found, (size_t)list->count, sizeof *list->found, by_merit);
  if (count_waves(list) > 0) {
    owns_warn(list->system->context, "no-instability",
              "the flow has no instability wave at this frequency; the inlet is the damped mode "
              "most like one");
  }
  return OWNS_OK;
}

static owns_status find_dominant(shortlist *list) {
  const owns_scales *scales = list->scales;
  if (scales->sheared && scales->direction > 0 && scales->u_max > 0) {
    OWNS_TRY(search_wide(list));
    qsort(list->found, (size_t)list->count, sizeof *list->found, by_merit);
    /* One wave that grows strongly, or alone, needs no second look. */
    const int waves = count_waves(list);
    const bool plain = waves > 0 && list->found->demerit < (waves == 1 ? 0 : -0.05);
    if (!plain && scales->count > 1 && !scales->flow->parallel) {
      OWNS_TRY(look_ahead(list));
      OWNS_TRY(waves > 0 && list->found->demerit < 0 ? OWNS_OK : trace_back(list));
    }
    OWNS_TRY(count_waves(list) == 0 && scales->problem->wave.omega != 0 ? settle_for_less(list)
                                                                        : OWNS_OK);
  }
  if (count_waves(list) == 0 || list->found->demerit == INFINITY) {
    return OWNS_FAIL(
        list->system->context, OWNS_NUMERICAL,
        "the flow has no instability wave at this frequency that goes this way from x = "
        "%.5g: give inlet.guess or an inlet profile, or use a forcing",
        scales->profile->x);
  }
  return OWNS_OK;
}

static owns_status find_nearest(shortlist *list) {
  owns_context *context = list->system->context;
  list->accepted = list->scales->sheared ? OWNS_MODE_DISCRETE : OWNS_MODE_CONTINUOUS;
  OWNS_TRY(search_near(list, list->guess, 2));
  if (count_waves(list) == 0 && list->scales->sheared && list->scales->u_max > 0) {
    OWNS_TRY(search_wide(list));
  }
  if (list->count == 0) {
    owns_complex *none;
    OWNS_NEW(context, none, list->system->pencil.size);
    OWNS_TRY(consider(list, list->guess, none));
  }
  if (list->count == 0) {
    return OWNS_FAIL(context, OWNS_NUMERICAL,
                     "no physical mode that goes this way lies near the guess %.6g%+.6gi: leave "
                     "inlet.guess out, or run the modes analysis to see the spectrum",
                     creal(list->guess), cimag(list->guess));
  }
  qsort(list->found, (size_t)list->count, sizeof *list->found, by_nearness);
  const candidate *best = list->found;
  if (best->demerit > 0.3 * cabs(best->alpha)) {
    owns_warn(context, "far-from-guess",
              "the nearest mode to inlet.guess is a long way from it, at alpha = %.6g%+.6gi",
              creal(best->alpha), cimag(best->alpha));
  }
  if (best->type.family == OWNS_MODE_CONTINUOUS) {
    owns_warn(context, "continuous-inlet",
              "no discrete mode lies near inlet.guess; the one taken belongs to the continuous "
              "spectrum, and depends on the size of the domain");
  }
  return OWNS_OK;
}

/* A wave that grows by much in a wavelength may be about to meet an upstream one. If it does so at
 * a growing frequency, the flow rings by itself. */
static owns_status check_absolute(owns_system *system, const candidate *wave) {
  const double omega = creal(system->physics.omega);
  owns_complex meeting;
  if (!(-cimag(wave->alpha) > 0.5 * fabs(creal(wave->alpha))) ||
      wave->type.family != OWNS_MODE_WAVE) {
    return OWNS_OK;
  }
  owns_system_freeze(system, system->problem->x.start, OWNS_PARALLEL);
  OWNS_TRY(owns_mode_pinch(system, wave->alpha, wave->q, &meeting));
  if (!isnan(creal(meeting)) && cimag(meeting) > -0.02 * fabs(omega)) {
    owns_warn(
        system->context, "absolute-instability",
        "the inlet's profile is absolutely unstable, or nearly, at about omega = %.3g: the flow "
        "may oscillate by itself, which a one-way march cannot show",
        creal(meeting));
  }
  return OWNS_OK;
}

static owns_status choose(owns_system *system, const owns_scales *scales,
                          owns_inlet_choice *choice) {
  const owns_inlet *inlet = &scales->problem->inlet;
  shortlist list = {.system = system,
                    .scales = scales,
                    .station = scales->profile,
                    .guess = inlet->type == OWNS_INLET_MODE ? inlet->guess : NAN};
  OWNS_TRY(make_room(&list));
  owns_system_freeze(system, scales->problem->x.start, OWNS_PARALLEL);
  OWNS_TRY(has_guess(&list) ? find_nearest(&list) : find_dominant(&list));
  choice->count = list.count < OWNS_INLET_LISTED ? list.count : OWNS_INLET_LISTED;
  for (int k = 0; k < choice->count; k++) {
    const candidate *mode = &list.found[k];
    choice->mode[k] = (owns_mode){.alpha = mode->alpha,
                                  .direction = (int)scales->direction,
                                  .phase_speed = scales->problem->wave.omega / creal(mode->alpha),
                                  .filter_error = NAN,
                                  .converged = true,
                                  .kind = mode->type.name};
  }
  return check_absolute(system, list.found);
}

owns_status owns_inlet_choose(owns_system *system, const owns_scales *scales,
                              owns_inlet_choice *choice) {
  const owns_scope scope = owns_scope_open(system->context);
  const owns_status status = choose(system, scales, choice);
  owns_scope_close(system->context, scope);
  return status;
}

owns_status owns_inlet_converge(owns_system *system, owns_complex *alpha, owns_complex *q) {
  memset(q, 0, (size_t)system->pencil.size * sizeof *q);
  owns_system_freeze(system, system->problem->x.start, OWNS_PARALLEL);
  OWNS_TRY(owns_mode_refine(system, alpha, q));
  owns_mode_normalise(system, q);
  return OWNS_OK;
}
