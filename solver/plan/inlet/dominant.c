/* The inlet mode when there is no guess. */
#include "plan/inlet/inlet.h"

enum { MAX_FOLLOWED = 3 };

/* A wave's promise is its N-factor less this share of what it loses first. It is given up once it
 * has fallen this far below its best. */
static const double loss_share = 0.2, hopeless = 12;
/* A demerit below any growth rate's, for a wave with promise; and that of one which grows so
 * strongly at the inlet that no other could overtake it. */
static const double promising = -10, strong = -0.05;
/* The first and longest steps along the march, to weigh a wave, and back along part of it. */
static const double ahead_steps[2] = {0.02, 0.07}, back_steps[2] = {0.03, 0.15};
/* Over |alpha|: a mode that was followed, and a converged one, are the same. */
static const double same = 1e-5;

/* The integral of one mode's growth rate along x, by local stability theory. */
typedef struct {
  const owns_scales *scales;
  double t, growth; /* at the last point */
  double n, least;  /* the integral, and its least value so far */
  owns_prospect best;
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
  ahead->best.n_factor = fmax(ahead->best.n_factor, ahead->n - ahead->least);
  ahead->best.promise = fmax(ahead->best.promise, ahead->n - (1 - loss_share) * ahead->least);
  return ahead->n > ahead->best.promise - hopeless;
}

owns_status owns_shortlist_prospect(const owns_shortlist *list, const owns_candidate *wave,
                                    owns_prospect *found) {
  const owns_scales *scales = list->scales;
  prospect ahead = {.scales = scales, .growth = -cimag(wave->alpha)};
  owns_complex alpha = wave->alpha;
  double reached;
  if (scales->count > 1 && !scales->flow->parallel) {
    OWNS_TRY(owns_mode_follow(
        list->system, &(owns_path){&ahead, move_along, add_growth, ahead_steps[0], ahead_steps[1]},
        &alpha, wave->q, &reached));
  } else {
    add_growth(&ahead, 1, alpha);
  }
  *found = ahead.best;
  return OWNS_OK;
}

/* A wave that grows further on outranks any that does not. */
static owns_status look_ahead(owns_shortlist *list) {
  for (int k = 0; k < list->count && k < MAX_FOLLOWED; k++) {
    owns_candidate *wave = &list->found[k];
    owns_prospect ahead = {0};
    OWNS_TRY(wave->type.rank == OWNS_MODE_WAVE ? owns_shortlist_prospect(list, wave, &ahead)
                                               : OWNS_OK);
    wave->demerit = ahead.promise > 0 ? promising - ahead.promise : wave->demerit;
  }
  owns_shortlist_sort(list);
  return OWNS_OK;
}

/* From a station back to the inlet, evenly in the logarithm of the layer's thickness where that
 * grows as a power of x. */
static void move_back(void *user, owns_system *system, double t) {
  const owns_shortlist *list = user;
  const double from = list->station->x, to = list->scales->profile->x;
  owns_system_freeze(system, from * to > 0 ? from * pow(to / from, t) : from + t * (to - from),
                     OWNS_PARALLEL);
}

/* A wave can be too damped at the inlet to be told from the rest. Finds one that grows further on,
 * follows it back, and puts it first. */
static owns_status trace_back(owns_shortlist *list) {
  const owns_scales *scales = list->scales;
  owns_system *system = list->system;
  owns_shortlist later = {.system = system, .scales = scales, .guess = NAN};
  OWNS_TRY(owns_shortlist_init(&later));
  for (int part = 1; part <= 3 && scales->count > 1; part++) {
    later.count = 0;
    later.station = &scales->profile[(part * (scales->count - 1) + 2) / 3];
    owns_system_freeze(system, later.station->x, OWNS_PARALLEL);
    OWNS_TRY(owns_shortlist_search_wide(&later));
    owns_shortlist_sort(&later);
    owns_candidate *wave = later.found;
    double reached = 0;
    if (later.count > 0 && wave->type.rank == OWNS_MODE_WAVE &&
        (cimag(wave->alpha) < 0 || !owns_shortlist_accepted(list))) {
      OWNS_TRY(owns_mode_follow(system,
                                &(owns_path){&later, move_back, NULL, back_steps[0], back_steps[1]},
                                &wave->alpha, wave->q, &reached));
    }
    if (reached < 1) {
      continue;
    }
    const owns_mode_class here = owns_mode_classify(system, wave->alpha, wave->q);
    if (here.rank <= OWNS_MODE_DISCRETE) {
      int slot = 0;
      while (slot < list->count && slot < OWNS_MAX_CANDIDATES - 1 &&
             cabs(list->found[slot].alpha - wave->alpha) > same * cabs(wave->alpha)) {
        slot++;
      }
      list->found[slot] = (owns_candidate){
          wave->alpha, here.rank == OWNS_MODE_WAVE ? here : wave->type, -INFINITY, wave->q};
      list->count += slot == list->count;
      break;
    }
  }
  owns_shortlist_sort(list);
  return OWNS_OK;
}

static owns_status settle_for_less(owns_shortlist *list) {
  list->accepted = OWNS_MODE_DISCRETE;
  list->count = 0;
  owns_system_freeze(list->system, list->station->x, OWNS_PARALLEL);
  OWNS_TRY(owns_shortlist_search_wide(list));
  owns_shortlist_sort(list);
  if (owns_shortlist_accepted(list) > 0) {
    owns_warn(list->system->context, "no-instability",
              "the flow has no instability wave at this frequency; the inlet is the damped mode "
              "most like one");
  }
  return OWNS_OK;
}

owns_status owns_shortlist_find_growing(owns_shortlist *list) {
  const owns_scales *scales = list->scales;
  if (!owns_can_be_unstable(scales)) {
    return OWNS_OK;
  }
  OWNS_TRY(owns_shortlist_search_wide(list));
  owns_shortlist_sort(list);
  /* One wave that grows strongly, or alone, needs no second look. */
  const int waves = owns_shortlist_accepted(list);
  const bool plain = waves > 0 && list->found->demerit < (waves == 1 ? 0 : strong);
  if (plain || scales->count == 1 || scales->flow->parallel) {
    return OWNS_OK;
  }
  OWNS_TRY(look_ahead(list));
  return waves > 0 && list->found->demerit < 0 ? OWNS_OK : trace_back(list);
}

owns_status owns_shortlist_find_dominant(owns_shortlist *list) {
  const owns_scales *scales = list->scales;
  OWNS_TRY(owns_shortlist_find_growing(list));
  const bool wavy = scales->omega != 0 || owns_wave_skew(scales, scales->profile) != 0;
  if (owns_shortlist_accepted(list) == 0 && wavy && owns_can_be_unstable(scales)) {
    OWNS_TRY(settle_for_less(list));
  }
  if (owns_shortlist_accepted(list) == 0 || list->found->demerit == INFINITY) {
    return OWNS_FAIL(
        list->system->context, OWNS_NUMERICAL,
        "the flow has no instability wave at this frequency that goes this way from x = "
        "%.5g: give inlet.guess or an inlet profile, or use a forcing",
        scales->profile->x);
  }
  return OWNS_OK;
}
