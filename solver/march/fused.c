/* The default OWNS-R march: each step, its filter included, is one batch of solves (step.h). */
#include "march/guard.h"
#include "march/record.h"
#include "march/stepper.h"

#include <math.h>
#include <string.h>

enum { MAX_ATTEMPTS = 11, TRIAL_INTERVAL = 200, OPENING_PARTS = 4, BOUND_SAMPLES = 8 };

/* 0 if the disturbance hardly travels, and has no wavenumber to go by. */
static owns_complex travelling_wave(const owns_stepper *state, const owns_leg *leg) {
  const double re = creal(state->wave);
  return re * leg->carrier > 0 && fabs(cimag(state->wave)) < 0.6 * fabs(re) ? state->wave : 0;
}

static double largest_gap(int size, const owns_complex *a, const owns_complex *b) {
  double gap = 0, peak = 0;
  for (int k = 0; k < size; k++) {
    gap = fmax(gap, owns_abs2(a[k] - b[k]));
    peak = fmax(peak, owns_abs2(b[k]));
  }
  return sqrt(gap / peak);
}

/* The solves give only what the step adds to the local wave, so single precision mostly does. It is
 * used while a trial against double, now and then, shows that it does: not at very low Mach
 * numbers, nor at tight tolerances. The margin is for probes far fainter than the field. */
static owns_status solve_with_care(owns_stepper *state, const owns_step_rule *rule) {
  const owns_march *march = state->march;
  const owns_numerics *numerics = &march->problem->numerics;
  if (!numerics->mixed_precision || numerics->linear_solver != OWNS_LINEAR_LANES ||
      state->solved++ % TRIAL_INTERVAL != 0) {
    OWNS_TRY(owns_stepper_solve(state, rule, state->single));
    /* A pole among waves that are far from normal amplifies rounding errors most of all. */
    return state->single && owns_stepper_roughens(state, rule, 1.5)
               ? owns_stepper_solve(state, rule, false)
               : OWNS_OK;
  }
  const int size = march->system->pencil.size;
  OWNS_TRY(owns_stepper_solve(state, rule, true));
  memcpy(state->scratch, state->next_q, (size_t)size * sizeof *state->scratch);
  OWNS_TRY(owns_stepper_solve(state, rule, false));
  state->single = largest_gap(size, state->scratch, state->next_q) < numerics->tolerance / 2000;
  return OWNS_OK;
}

/* A pole that falls next to a short wave throws up a spike, above all where entrained fluid is
 * nearly still and the viscous waves are far from normal. It shows first in q'. The step is taken
 * again with a stronger filter, which the leg keeps, and then with other turns of it. */
static owns_status solve_without_spike(owns_stepper *state, owns_step_rule *rule,
                                       const owns_leg *leg, int n) {
  const owns_march *march = state->march;
  const int attempts = owns_recursion_is_given(&march->problem->numerics) ? 1 : MAX_ATTEMPTS;
  for (int attempt = 0; attempt < attempts; attempt++) {
    if (attempt == 1) {
      owns_march stricter = *march;
      stricter.filter_goal /= 20;
      OWNS_TRY(owns_step_rule_create(&stricter, leg, travelling_wave(state, leg), rule));
    }
    /* Ten steps on, the turn is within a tenth of a half circle of this one. */
    OWNS_TRY(owns_step_rule_turn(march, n + 10 * attempt, rule));
    OWNS_TRY(attempt == 0 ? solve_with_care(state, rule) : owns_stepper_solve(state, rule, false));
    if (!owns_stepper_roughens(state, rule, 2.5)) {
      return OWNS_OK;
    }
  }
  if (attempts > 1 && !march->problem->numerics.estimate_error) {
    owns_warn(march->context, "weak-filter",
              "near x = %.4g every filter that was tried threw up a spike, which may have grown "
              "since: turn the error estimate on",
              leg->x + n * leg->dx);
  }
  return OWNS_OK;
}

typedef struct {
  owns_stepper state;
  owns_step_rule rule;
  owns_guard guard;
} run;

static owns_status choose_rule(void *user, const owns_leg *leg) {
  run *r = user;
  return owns_step_rule_create(r->state.march, leg, travelling_wave(&r->state, leg), &r->rule);
}

/* Now and then, what the one-way model leaves out of the probes is measured. */
static owns_status measure_bound_waves(run *r, double x) {
  const owns_march *march = r->state.march;
  const int interval = march->steps / BOUND_SAMPLES + 1;
  if (!march->reported || march->problem->probe_count + march->problem->observer_count == 0 ||
      march->system->flow->parallel || r->guard.steps % interval != interval / 2) {
    return OWNS_OK;
  }
  OWNS_TRY(owns_stepper_bound_waves(&r->state, &r->rule, r->state.scratch));
  owns_recorder_note_bound(march, x, r->state.scratch);
  return OWNS_OK;
}

static owns_status take_step(run *r, owns_leg *leg, int n) {
  owns_stepper *state = &r->state;
  const bool carrying = state->moving;
  owns_stepper_prepare(state, &r->rule, leg, n);
  if (!state->moving) {
    return OWNS_OK;
  }
  OWNS_TRY(carrying ? owns_guard_step(&r->guard, leg, state->q, state->alpha) : OWNS_OK);
  OWNS_TRY(solve_without_spike(state, &r->rule, leg, n));
  OWNS_TRY(carrying ? measure_bound_waves(r, leg->x + (n + 1) * leg->dx) : OWNS_OK);
  owns_stepper_advance(state);
  return OWNS_OK;
}

/* Where bound waves are kept, the inlet's transient is partly in modes that go neither way, and
 * depends on the filter until they have died. So the first station lies as far on however short the
 * steps are, and the way there is always taken in the same parts: shorter ones would put poles
 * among the transient's shortest waves, which are far from normal. */
static int opening_steps(const owns_stepper *state) {
  const owns_march *march = state->march;
  if (!state->bound) {
    return 0;
  }
  const double steps = march->problem->x.steps > 0 ? 1 : round(march->opening / march->legs->dx);
  return (int)fmin(fmax(steps, 1), march->legs->steps);
}

static owns_status take_opening(run *r, const owns_leg *leg, int steps) {
  owns_leg parts = *leg;
  parts.steps = OPENING_PARTS;
  parts.dx = leg->dx * steps / parts.steps;
  OWNS_TRY(choose_rule(r, &parts));
  for (int n = 0; n < parts.steps; n++) {
    OWNS_TRY(take_step(r, &parts, n));
  }
  return choose_rule(r, leg);
}

owns_status owns_march_fused(owns_march *march) {
  run r = {.guard = {
               .march = march, .filter = &r.rule.chosen, .choose_filter = choose_rule, .user = &r}};
  OWNS_TRY(owns_stepper_start(march, &r.state));
  OWNS_TRY(owns_march_record(march, march->legs[0].x, 0, NAN, r.state.q));
  double phase = 0;
  for (int k = 0; k < march->leg_count; k++) {
    owns_leg leg = march->legs[k];
    const int opening = k == 0 ? opening_steps(&r.state) : 0;
    OWNS_TRY(opening > 0 ? take_opening(&r, &leg, opening) : choose_rule(&r, &leg));
    for (int n = opening > 0 ? opening - 1 : 0; n < leg.steps; n++) {
      OWNS_TRY(n < opening ? OWNS_OK : take_step(&r, &leg, n));
      OWNS_TRY(owns_march_record(march, leg.x + (n + 1) * leg.dx,
                                 phase + (n + 1) * leg.carrier * leg.dx, NAN, r.state.q));
      if (march->recursion.order == 0) {
        march->recursion = r.rule.chosen;
      }
    }
    phase += leg.steps * leg.carrier * leg.dx;
  }
  return OWNS_OK;
}
