#include "march/guard.h"
#include "march/integrator.h"

#include <math.h>
#include <string.h>

typedef struct {
  owns_stepper stepper;
  const owns_integrator_kind *integrator;
  bool bare; /* no carrier */
  int steps; /* in the whole march */
  double phase;
  owns_guard guard;
  owns_complex *before; /* q, a step ago */
  owns_complex alpha;   /* q's wavenumber over that step; NAN if it had none */
} run;

static owns_complex gain_of(const void *user, owns_complex alpha) {
  const run *r = user;
  return r->integrator->gain(I * (alpha - r->stepper.carrier) * r->stepper.dx);
}

/* Legs suit the Pade step. A lower order divides them until the strong waves, and a forcing, lose
 * under half a percent over the march at the default coarseness. */
static int division_of(const run *r, const owns_march *march, const owns_leg *leg) {
  const owns_problem *problem = march->problem;
  if (problem->x.steps > 0 || problem->numerics.integrator == OWNS_INTEGRATOR_PADE) {
    return 1;
  }
  const double dx = fabs(leg->dx) / march->coarseness, root = 1.0 / r->integrator->order;
  const double demand = r->integrator->constant / 0.004;
  const double span = leg->spread * fabs(problem->x.end - problem->x.start);
  const double waves = leg->spread * dx * pow(demand * span, root);
  const double least = pow(demand, root) * (problem->forcing_count > 0 ? 0.5 : 0.1);
  return (int)fmax(fmin(ceil(fmax(waves, least)), floor((double)OWNS_MAX_STEPS / march->steps)), 1);
}

static owns_status begin_leg(void *user, const owns_leg *leg) {
  run *r = user;
  owns_stepper *s = &r->stepper;
  owns_scheme *scheme = s->scheme;
  owns_march *march = scheme->march;
  s->carrier = r->bare ? 0 : leg->carrier;
  owns_complex poles[OWNS_MAX_STEP_POLES];
  for (int k = 0; k < r->integrator->pole_count; k++) {
    poles[k] = s->carrier - I * r->integrator->poles[k] / s->dx;
  }
  return scheme->begin_leg(scheme, leg,
                           (owns_filter_request){.spectrum = leg->spectrum,
                                                 .dx = s->dx,
                                                 .steps = r->steps,
                                                 .goal = march->filter_goal,
                                                 .gain = gain_of,
                                                 .integrator = r,
                                                 .pole_count = r->integrator->pole_count,
                                                 .poles = poles,
                                                 .forced = march->problem->forcing_count > 0});
}

static owns_status take_step(run *r, owns_leg *leg) {
  owns_stepper *s = &r->stepper;
  owns_march *march = s->scheme->march;
  OWNS_TRY(isnan(creal(r->alpha)) ? OWNS_OK : owns_guard_step(&r->guard, leg, s->z, r->alpha));
  if (march->recursion.order == 0) {
    march->recursion = s->scheme->recursion;
  }
  memcpy(r->before, s->z, (size_t)march->system->pencil.size * sizeof *s->z);
  OWNS_TRY(r->integrator->step(s));
  const owns_complex ratio =
      owns_system_ratio(march->system, r->before, s->z) * cexp(-I * leg->carrier * s->dx);
  r->alpha = ratio != 0 ? leg->carrier - I * clog(ratio) / s->dx : NAN;
  return OWNS_OK;
}

static owns_status run_leg(run *r, owns_leg *leg) {
  owns_stepper *s = &r->stepper;
  owns_march *march = s->scheme->march;
  const double dx_before = s->dx;
  const int division = division_of(r, march, leg);
  s->dx = leg->dx / division;
  OWNS_TRY(begin_leg(r, leg));
  s->has_history = fabs(s->dx - dx_before) <= 1e-12 * fabs(s->dx);
  const int steps = leg->steps * division;
  for (int k = 0; k < steps; k++) {
    s->x = leg->x + k * s->dx;
    OWNS_TRY(take_step(r, leg));
    s->has_history = true;
    r->phase += leg->carrier * s->dx;
    OWNS_TRY(owns_march_record(march, s->x + s->dx, r->phase, NAN, s->z));
  }
  return OWNS_OK;
}

static owns_status start(owns_scheme *scheme, owns_stepper *s) {
  owns_march *march = scheme->march;
  const int size = march->system->pencil.size;
  *s = (owns_stepper){.scheme = scheme, .length = scheme->carries_slope ? 2 * size : size};
  OWNS_NEW(march->context, s->z, s->length);
  OWNS_NEW(march->context, s->earlier, s->length);
  OWNS_NEW(march->context, s->work, s->length);
  OWNS_NEW(march->context, s->solved, s->length);
  OWNS_NEW(march->context, s->forcing, size);
  OWNS_NEW(march->context, s->drift, size);
  s->alpha = isnan(creal(march->inlet_alpha)) ? march->legs[0].carrier : march->inlet_alpha;
  for (int k = 0; march->inlet && k < s->length; k++) {
    s->z[k] = k < size ? march->inlet[k] : I * s->alpha * march->inlet[k - size];
  }
  owns_system_freeze(march->system, march->problem->x.start, OWNS_SPREADING);
  return owns_march_record(march, march->problem->x.start, 0, NAN, s->z);
}

owns_status owns_scheme_run(owns_scheme *scheme) {
  owns_march *march = scheme->march;
  const owns_integrator integrator = march->problem->numerics.integrator;
  const bool steps_given = march->problem->x.steps > 0;
  /* With steps given, the classical integrators are exactly the paper's. Left to choose, they would
   * need hundreds of steps to a wavelength unless they followed the envelope. */
  run r = {.integrator = owns_integrator_find(integrator),
           .bare = steps_given && integrator != OWNS_INTEGRATOR_PADE,
           .guard = {.march = march,
                     .filter = &scheme->recursion,
                     .choose_filter = begin_leg,
                     .user = &r},
           .alpha = march->inlet_alpha};
  OWNS_NEW(march->context, r.before, march->system->pencil.size);
  for (int k = 0; k < march->leg_count; k++) {
    r.steps += march->legs[k].steps * division_of(&r, march, &march->legs[k]);
  }
  march->first_order = r.integrator->order == 1;
  OWNS_TRY(start(scheme, &r.stepper));
  for (int k = 0; k < march->leg_count; k++) {
    owns_leg leg = march->legs[k];
    OWNS_TRY(run_leg(&r, &leg));
  }
  return OWNS_OK;
}
