#include "methods/scheme.h"
#include "equations/observe.h"
#include "march/guard.h"

/* A lower order than Pade's divides its steps until the strong waves lose this over the march, at
 * the default coarseness. */
static const double phase_loss = 0.004;
/* It takes a step to span at least so many radians: more if a source has to be followed. */
static const double least_span = 0.1, least_forced_span = 0.5;
/* A step that changes q by more than this, besides the carrier, has no wavenumber to go by. */
static const double unsteady = 0.8;

typedef struct {
  owns_integration integration;
  const owns_integrator_kind *integrator;
  owns_route route;
  owns_guard guard;
  owns_complex *before; /* q, a step ago */
  owns_complex alpha;   /* q's wavenumber over that step; NAN if it had none */
} run;

static int division_of(const run *r, const owns_march *march, const owns_leg *leg) {
  if (march->steps_given || !r->integrator->gain) {
    return 1;
  }
  const double dx = fabs(leg->dx) / march->coarseness, root = 1.0 / r->integrator->order;
  const double demand = r->integrator->constant / phase_loss;
  const double waves =
      leg->spread * dx * pow(demand * leg->spread * owns_march_length(march), root);
  const double least = pow(demand, root) * (march->forced ? least_forced_span : least_span);
  const double most = floor((double)OWNS_MAX_STEPS / owns_route_steps(&march->route));
  return (int)fmax(fmin(ceil(fmax(waves, least)), most), 1);
}

static owns_complex gain_of(const void *user, owns_complex alpha) {
  const run *r = user;
  const owns_integration *s = &r->integration;
  return r->integrator->gain ? r->integrator->gain(I * (alpha - s->carrier) * s->step->dx)
                             : owns_pade_gain(&s->rule.pade, alpha);
}

/* With steps given, the classical integrators are exactly the paper's, and have no carrier. Left to
 * choose, they would need hundreds of steps to a wavelength unless they followed the envelope. */
static owns_status choose(owns_walk *walk, const owns_spectrum *spectrum,
                          const owns_recursion **filter) {
  run *r = walk->state;
  owns_integration *s = &r->integration;
  const owns_march *march = walk->march;
  const bool classical = r->integrator->gain != NULL;
  s->carrier = march->steps_given && classical ? 0 : s->step->leg->carrier;
  OWNS_TRY(owns_rule_make(march->context, s->step, &s->rule));
  const owns_complex pole = s->carrier - I * r->integrator->pole / s->step->dx;
  *filter = &s->scheme->recursion;
  return s->scheme->begin_leg(
      s->scheme, s->step->leg,
      (owns_filter_request){.spectrum = spectrum,
                            .dx = s->step->dx,
                            .steps = walk->schedule.count,
                            .goal = march->filter_goal,
                            .gain = gain_of,
                            .integrator = r,
                            .pole_count = r->integrator->pole_count,
                            .poles = classical ? (owns_complex[]){pole, pole} : s->rule.pade.pole,
                            .forced = march->forced});
}

static owns_status advance(owns_walk *walk) {
  run *r = walk->state;
  owns_integration *s = &r->integration;
  const owns_system *system = walk->march->system;
  owns_step *step = s->step;
  s->has_history = walk->taken > 0 && fabs(step->dx / step[-1].dx - 1) < OWNS_WHOLE;
  OWNS_TRY(owns_guard_step(&r->guard, step, s->z, r->alpha));
  owns_copy(system->size, s->z, r->before);
  OWNS_TRY(r->integrator->step(s));
  const double carrier = step->leg->carrier;
  const owns_complex ratio = owns_ratio(system, r->before, s->z) * cexp(-I * carrier * step->dx);
  r->alpha = ratio != 0 ? carrier - I * clog(ratio) / step->dx : NAN;
  owns_walk_pass_step(walk);
  walk->q = s->z;
  if (!walk->arrived) {
    s->step++;
    s->step->wave = cabs(ratio - 1) < unsteady ? r->alpha : carrier;
  }
  return OWNS_OK;
}

owns_status owns_scheme_start(owns_scheme *scheme, owns_walk *walk) {
  const owns_march *march = walk->march;
  const size_t size = march->system->size;
  run *r;
  OWNS_NEW(march->context, r, 1);
  r->integrator = owns_integrator_find(march->numerics.integrator);
  r->route = march->route;
  for (owns_leg *leg = r->route.leg; leg < r->route.leg + r->route.count; leg++) {
    owns_leg_divide(leg, leg->steps * division_of(r, march, leg));
  }
  OWNS_TRY(owns_schedule_lay(march->context, &r->route, &walk->schedule));
  owns_integration *s = &r->integration;
  s->scheme = scheme;
  s->length = (scheme->carries_slope ? 2 : 1) * size;
  owns_complex **places[] = {&s->z,    &s->earlier, &s->work, &s->solved, &s->source,
                             &s->f[0], &s->f[1],    &s->f[2], &r->before, NULL};
  OWNS_TRY(owns_vectors(march->context, s->length, places));
  s->step = walk->schedule.step;
  s->step->wave = owns_march_inlet_wave(march);
  for (size_t k = 0; march->inlet && k < s->length; k++) {
    s->z[k] = k < size ? march->inlet[k] : I * s->step->wave * march->inlet[k - size];
  }
  r->alpha = march->inlet_alpha;
  r->guard.walk = walk;
  r->guard.choose = choose;
  walk->state = r;
  walk->advance = advance;
  walk->q = s->z;
  walk->found.first_order = r->integrator->order == 1;
  return OWNS_OK;
}
