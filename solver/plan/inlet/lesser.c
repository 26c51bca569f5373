/* Says when the mode that was taken is not the one that the flow amplifies most. */
#include "plan/inlet/inlet.h"

/* A difference in N that a user would care about: a tenth of the amplitude. */
static const double notable = 0.1;
/* Two eigenvalues this close, relatively, are one mode on two grids. */
static const double same = 0.02;

enum { MOST_STATIONS = 12 };

static bool is_same(owns_complex a, owns_complex b) { return cabs(a - b) < same * cabs(a); }

owns_status owns_shortlist_review_guess(const owns_shortlist *guessed) {
  owns_system *system = guessed->system;
  const owns_candidate *taken = guessed->found;
  owns_shortlist list = {
      .system = system, .scales = guessed->scales, .station = guessed->station, .guess = NAN};
  OWNS_TRY(owns_shortlist_init(&list));
  OWNS_TRY(owns_shortlist_find_growing(&list));
  const owns_candidate *best = list.found;
  if (owns_shortlist_accepted(&list) == 0 || is_same(best->alpha, taken->alpha)) {
    return OWNS_OK;
  }
  owns_prospect own, rival;
  OWNS_TRY(owns_shortlist_prospect(&list, best, &rival));
  OWNS_TRY(owns_shortlist_prospect(&list, taken, &own));
  if (own.n_factor < fmax(rival.n_factor - notable, notable)) {
    owns_warn(system->context, "lesser-mode",
              "inlet.guess gives a mode of the kind %s, which is not the dominant one, so the "
              "N-factor may be far too low. Leave the guess out to start from the %s wave, at "
              "alpha = %.5g%+.5gi",
              taken->type.name, best->type.name, creal(best->alpha), cimag(best->alpha));
  }
  return OWNS_OK;
}

/* Leaves the wave that grows fastest at x first. */
static owns_status search_station(owns_shortlist *list, double x) {
  list->count = 0;
  list->station = owns_scales_profile(list->scales, x);
  owns_system_freeze(list->system, x, OWNS_PARALLEL);
  const owns_status status = OWNS_SCOPED(list->system->context, owns_shortlist_search_wide(list));
  owns_shortlist_sort(list);
  return owns_allow_numerical(status);
}

static size_t nearest_station(const owns_result *track, double x) {
  size_t at = 0;
  for (size_t n = 1; n < track->stations; n++) {
    at = fabs(track->x[n] - x) < fabs(track->x[at] - x) ? n : at;
  }
  return at;
}

owns_status owns_inlet_review_track(owns_system *system, const owns_scales *scales,
                                    const owns_result *track) {
  owns_shortlist list = {.system = system, .scales = scales, .guess = NAN, .growing = true};
  OWNS_TRY(owns_shortlist_init(&list));
  const int stations = scales->flow->parallel ? 1 : MOST_STATIONS;
  double missed = 0, worst = 0, where = NAN;
  owns_candidate rival = {0};
  for (int k = 0; k < stations; k++) {
    const double middle = scales->profile->x + scales->length * (k + 0.5) / stations;
    const size_t at = nearest_station(track, middle);
    OWNS_TRY(search_station(&list, track->x[at]));
    const owns_complex own = track->alpha[at], best = list.found->alpha;
    const double excess = -cimag(best) - fmax(-cimag(own), 0);
    if (owns_shortlist_accepted(&list) > 0 && excess > 0 && !is_same(best, own)) {
      missed += excess * scales->length / stations;
      rival = excess > worst ? *list.found : rival;
      where = excess > worst ? track->x[at] : where;
      worst = fmax(worst, excess);
    }
  }
  if (missed > notable) {
    owns_warn(system->context, "lesser-mode",
              "lst stays on a mode that grows less than the %s wave, which has alpha = %.5g%+.5gi "
              "at x = %.4g, so the N-factor may be about %.2g too low. Start nearer there with no "
              "guess, or use owns-r, in which one mode feeds another",
              rival.type.name, creal(rival.alpha), cimag(rival.alpha), where, missed);
  }
  return OWNS_OK;
}
