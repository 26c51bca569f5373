#include "plan/inlet/inlet.h"

/* Shares of alpha, of omega and of the stream's speed: a mode that is far from its guess, a meeting
 * whose damping is within the doubt of a real flow, and a mode that mixes with the stream's. */
static const double far_off = 0.3, nearly_absolute = 0.02, synchronous = 0.01;

static owns_status find_nearest(owns_shortlist *list) {
  owns_context *context = list->system->context;
  list->accepted = list->scales->sheared ? OWNS_MODE_DISCRETE : OWNS_MODE_CONTINUOUS;
  OWNS_TRY(owns_shortlist_search_near(list));
  if (owns_shortlist_accepted(list) == 0 && list->scales->sheared && list->scales->u_max > 0) {
    OWNS_TRY(owns_shortlist_search_wide(list));
  }
  if (list->count == 0) {
    owns_complex *none;
    OWNS_NEW(context, none, list->system->size);
    OWNS_TRY(owns_shortlist_consider(list, list->guess, none));
  }
  if (list->count == 0) {
    return OWNS_FAIL(context, OWNS_NUMERICAL,
                     "no physical mode that goes this way lies near the guess %.6g%+.6gi: leave "
                     "inlet.guess out, or run the modes analysis to see the spectrum",
                     creal(list->guess), cimag(list->guess));
  }
  owns_shortlist_sort(list);
  const owns_candidate *best = list->found;
  if (best->demerit > far_off * cabs(best->alpha)) {
    owns_warn(context, "far-from-guess",
              "the nearest mode to inlet.guess is a long way from it, at alpha = %.6g%+.6gi",
              creal(best->alpha), cimag(best->alpha));
  }
  if (best->type.rank == OWNS_MODE_CONTINUOUS) {
    owns_warn(context, "continuous-inlet",
              "no discrete mode lies near inlet.guess; the one taken belongs to the continuous "
              "spectrum, and depends on the size of the domain");
  }
  return OWNS_OK;
}

/* A wave that grows by much in a wavelength may be about to meet an upstream one. If it does so at
 * a growing frequency, the flow rings by itself. */
static owns_status check_absolute(owns_system *system, const owns_candidate *wave) {
  const double omega = creal(system->physics.omega);
  owns_complex meeting;
  if (!(-cimag(wave->alpha) > 0.5 * owns_mode_doppler(system, wave->alpha).pitch) ||
      wave->type.rank != OWNS_MODE_WAVE || omega == 0) {
    return OWNS_OK;
  }
  owns_complex *shape;
  OWNS_NEW(system->context, shape, system->size);
  owns_copy(system->size, wave->q, shape);
  OWNS_TRY(owns_mode_pinch(system, wave->alpha, shape, &meeting));
  if (!isnan(creal(meeting)) && cimag(meeting) > -nearly_absolute * fabs(omega)) {
    owns_warn(
        system->context, "absolute-instability",
        "the inlet's profile is absolutely unstable, or nearly, at about omega = %.3g: the flow "
        "may oscillate by itself, which a one-way march cannot show",
        creal(meeting));
  }
  return OWNS_OK;
}

/* Vorticity and entropy outside a wall layer go at the stream's speed, and decay at every rate. */
static void check_synchronism(const owns_system *system, const owns_candidate *wave) {
  if (system->flow->family == OWNS_WALL_LAYER && cimag(wave->alpha) > 0 &&
      fabs(owns_mode_doppler(system, wave->alpha).lead - 1) < synchronous) {
    owns_warn(system->context, "continuous-inlet",
              "the inlet's mode goes at the free stream's speed and mixes with its continuous "
              "spectrum, so it depends on the grid by more than the error estimate shows: start "
              "the march further upstream or downstream");
  }
}

owns_status owns_inlet_choose(owns_system *system, const owns_scales *scales,
                              owns_inlet_choice *choice) {
  const owns_inlet *inlet = &scales->problem->inlet;
  owns_shortlist list = {.system = system,
                         .scales = scales,
                         .station = scales->profile,
                         .guess = inlet->type == OWNS_INLET_MODE ? inlet->guess : NAN};
  OWNS_TRY(owns_shortlist_init(&list));
  owns_system_freeze(system, scales->problem->x.start, OWNS_PARALLEL);
  OWNS_TRY(owns_shortlist_has_guess(&list) ? find_nearest(&list)
                                           : owns_shortlist_find_dominant(&list));
  choice->count = list.count < OWNS_INLET_LISTED ? list.count : OWNS_INLET_LISTED;
  for (int k = 0; k < choice->count; k++) {
    const owns_candidate *mode = &list.found[k];
    choice->mode[k] = (owns_mode){.alpha = mode->alpha,
                                  .direction = (int)scales->direction,
                                  .phase_speed = scales->problem->wave.omega / creal(mode->alpha),
                                  .filter_error = NAN,
                                  .converged = true,
                                  .kind = mode->type.name};
  }
  owns_system_freeze(system, scales->problem->x.start, OWNS_PARALLEL);
  check_synchronism(system, list.found);
  OWNS_TRY(check_absolute(system, list.found));
  return owns_shortlist_has_guess(&list) ? owns_allow_numerical(owns_shortlist_review_guess(&list))
                                         : OWNS_OK;
}

owns_status owns_inlet_converge(owns_system *system, double x, owns_complex *alpha,
                                owns_complex *q) {
  owns_zero(system->size, q);
  owns_system_freeze(system, x, OWNS_PARALLEL);
  OWNS_TRY(owns_mode_refine(system, alpha, q));
  owns_mode_normalise(system, q);
  return OWNS_OK;
}
