/* The fused march: OWNS-R by the marcher's step. It watches its own solution, and from that fills
 * in each step of its schedule: the wavenumbers, the filter and its turn, and the precision. */
#include "equations/observe.h"
#include "march/guard.h"
#include "march/marcher.h"
#include "march/sorting.h"
#include "methods/methods.h"

enum {
  SETTLING_STEPS = 2,   /* nothing is extrapolated while an inlet settles */
  TRIAL_INTERVAL = 200, /* steps between the trials of single precision, once one has passed */
  TRIAL_SPREAD =
      2, /* after one has failed, as it may in a forcing's fringe: over the steps so far */
  BOUND_SAMPLES = 8,
  MOST_ATTEMPTS = 11,
  TURNS_APART = 10 /* turns this far apart differ by 16 degrees: enough to move every pole */
};

/* |c F| below which a wavenumber counts as kept. */
static const double kept = 0.1;
/* Radians in a step, from the carrier: further off, the step does not follow a wave. */
static const double followed_span = 2;
/* Im alpha over Re alpha, above which a disturbance hardly travels. */
static const double steepest_wave = 0.6;
/* A mode within a few times the flow's rate of alpha cannot follow the drift. Moving the pole of
 * the bound waves that far into the kept modes bounds its share, and leaves those of the others. */
static const double pole_ahead = 3, pole_above = 4;
/* Of the tolerance: single precision's error in a step. The margin is for the faintest probes. */
static const double single_share = 1. / 2000;
/* A spike: what q has besides its wave grows so many times in a step, and by so much of q / dx. */
static const double spike_growth = 2.5, least_spike = 0.03;
/* The stronger filter that follows a spike: about one more stride of the order. */
static const double spike_goal = 1. / 20;

typedef struct {
  const owns_march *march;
  owns_step *step; /* the one in hand */
  owns_marcher marcher;
  owns_rule rules[2], *rule; /* of the even and the odd steps, and of this one */
  owns_complex *scratch;
  owns_guard guard;
  const owns_filter *filter;
  owns_complex alpha, wave; /* q's wavenumber; and that averaged over the last half radian */
  int carried, solved;      /* steps that began with a disturbance, and that ended with one */
  int next_trial;
  bool single; /* the latest trial found single precision enough */
} fused;

static bool is_settled(const fused *f) { return f->solved > 0; }

static owns_status choose_for(fused *f, const owns_spectrum *spectrum, double goal) {
  const owns_leg *leg = f->step->leg;
  const double re = creal(f->wave);
  const bool travels = re * leg->carrier > 0 && fabs(cimag(f->wave)) < steepest_wave * fabs(re);
  f->step->spectrum = spectrum;
  OWNS_TRY(owns_step_filter(f->march, f->step, travels ? f->wave : 0, goal));
  f->filter = f->step->filter;
  f->guard.filter = &f->filter->recursion;
  return OWNS_OK;
}

static owns_status choose(owns_walk *walk, const owns_spectrum *spectrum,
                          const owns_recursion **filter) {
  fused *f = walk->state;
  OWNS_TRY(choose_for(f, spectrum, f->march->filter_goal));
  *filter = &f->filter->recursion;
  return OWNS_OK;
}

static bool is_kept(const fused *f, owns_complex alpha) {
  return owns_recursion_miss(&f->filter->recursion, alpha) < kept;
}

static owns_complex bound_pole(const fused *f) {
  const owns_complex pole = f->wave + f->step->rate * CMPLX(copysign(pole_ahead, creal(f->wave)),
                                                            copysign(pole_above, f->step->dx));
  return is_kept(f, pole) ? pole : NAN;
}

/* A short wave that beats with the main one shakes alpha about, which is why it is averaged too. */
static owns_status fill_in(fused *f) {
  const owns_marcher *m = &f->marcher;
  owns_step *step = f->step;
  step->turn = owns_usual_turn(f->march, step->n);
  f->rule = &f->rules[step->n % 2];
  f->alpha = -I * owns_ratio(m->system, m->now, m->now + m->system->size);
  OWNS_TRY(owns_step_find_duct(f->march, step));
  OWNS_TRY(owns_guard_step(&f->guard, step, m->now, m->moving ? f->alpha : NAN));
  const double memory = exp(-2 * fabs(step->dx) * (fabs(step->leg->carrier) + step->rate));
  f->wave = f->alpha + (is_settled(f) ? memory * (f->wave - f->alpha) : 0);
  const bool followed = cabs((f->alpha - step->leg->carrier) * step->dx) < followed_span;
  step->wave = m->moving && followed && is_kept(f, f->alpha) ? f->alpha : step->leg->carrier;
  step->gain = cexp(I * step->wave * step->dx);
  step->ahead = f->carried < SETTLING_STEPS ? 0 : step->dx / step[-1].dx;
  step->filter = f->filter;
  step->spectrum = f->guard.spectrum;
  return owns_step_is_sorted(step) ? OWNS_OK : choose_for(f, step->spectrum, f->march->filter_goal);
}

/* The largest |q' - i alpha q|: how much a state has besides its own wave. */
static double roughness(const fused *f, const owns_complex *state, double *size) {
  const size_t rows = f->marcher.system->size;
  const owns_complex slope = owns_ratio(f->marcher.system, state, state + rows);
  double largest = 0, total = 0;
  *size = 0;
  for (size_t k = 0; k < rows; k++) {
    const double other = owns_abs2(state[rows + k] - slope * state[k]);
    const double square = owns_abs2(state[k]);
    largest = other > largest ? other : largest;
    *size = square > *size ? square : *size;
    total += other;
  }
  *size = sqrt(*size);
  return isfinite(total) ? sqrt(largest) : INFINITY;
}

/* Whether the step makes q' suddenly rougher, with no source to account for it. */
static bool roughens(const fused *f) {
  const double dx = fabs(f->step->dx), growth = exp(fabs(cimag(f->alpha)) * dx);
  double before, after, usual = roughness(f, f->marcher.now, &before);
  usual += is_settled(f) ? 0 : (cabs(f->alpha) + 1 / dx) * before;
  return !f->marcher.driven && roughness(f, f->marcher.next, &after) >
                                   growth * (spike_growth * usual + least_spike * before / dx);
}

static owns_status try_in(fused *f, bool single) {
  f->step->single = single;
  return owns_marcher_try(&f->marcher, f->step, f->rule);
}

/* The solves give only what the step adds to the local wave, so single precision mostly does. It is
 * used while a trial against double, now and then, shows that it does: not at very low Mach
 * numbers, nor at tight tolerances. */
static owns_status try_with_care(fused *f) {
  const owns_numerics *numerics = &f->march->numerics;
  const owns_marcher *m = &f->marcher;
  if (!numerics->mixed_precision || numerics->linear_solver != OWNS_LINEAR_LANES ||
      f->solved < f->next_trial) {
    return try_in(f, f->single);
  }
  const long before = f->march->context->cost.single_solves;
  OWNS_TRY(try_in(f, true));
  const bool passed = f->march->context->cost.single_solves > before;
  owns_copy(m->system->size, m->next, f->scratch);
  OWNS_TRY(try_in(f, false));
  double gap = 0, peak = 0;
  for (size_t k = 0; k < m->system->size; k++) {
    gap = fmax(gap, owns_abs2(f->scratch[k] - m->next[k]));
    peak = fmax(peak, owns_abs2(m->next[k]));
  }
  f->single = passed && sqrt(gap / peak) < single_share * numerics->tolerance;
  f->next_trial = f->solved + (f->single ? TRIAL_INTERVAL : TRIAL_SPREAD * (f->solved + 1));
  return OWNS_OK;
}

/* A pole that falls next to a short wave throws up a spike, above all where entrained fluid is
 * nearly still and the viscous waves are far from normal. It shows first in q'. The step is taken
 * again with a stronger filter, which the leg keeps, and then with other turns of it. Two ways
 * every mode has been sampled, and what a step gets wrong the next pass mends. */
static owns_status try_without_spike(fused *f) {
  const owns_march *march = f->march;
  owns_step *step = f->step;
  for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    if (attempt == 1) {
      OWNS_TRY(choose_for(f, f->guard.spectrum, spike_goal * march->filter_goal));
    }
    step->turn += attempt > 0 ? TURNS_APART : 0;
    OWNS_TRY(owns_rule_make(march->context, step, f->rule));
    OWNS_TRY(attempt == 0 ? try_with_care(f) : try_in(f, false));
    if (!f->filter->turns || march->two_way || !roughens(f)) {
      return OWNS_OK;
    }
  }
  if (!march->numerics.estimate_error) {
    owns_warn(march->context, "weak-filter",
              "near x = %.4g every filter that was tried threw up a spike, which may have grown "
              "since: turn the error estimate on",
              step->x);
  }
  return OWNS_OK;
}

/* What goes the other way is taken out of the inlet where it is given. */
static owns_status admit(fused *f, owns_walk *walk) {
  owns_marcher *m = &f->marcher;
  owns_complex *admitted;
  OWNS_NEW(f->march->context, admitted, 2 * m->system->size);
  OWNS_TRY(owns_rule_make(f->march->context, f->step, f->rule));
  OWNS_TRY(owns_marcher_admit(m, f->step, f->rule, m->now, admitted));
  owns_marcher_start(m, admitted);
  walk->admitted = admitted;
  return OWNS_OK;
}

static owns_status take_step(fused *f, owns_walk *walk) {
  owns_marcher *m = &f->marcher;
  OWNS_TRY(fill_in(f));
  if (walk->taken == 0 && m->moving) {
    OWNS_TRY(admit(f, walk));
  }
  owns_marcher_prepare(m, f->step, NULL, f->march->source);
  if (!m->moving && !m->driven) {
    return OWNS_OK;
  }
  OWNS_TRY(try_without_spike(f));
  f->solved++;
  f->carried += m->moving;
  const int interval = walk->schedule.count / BOUND_SAMPLES + 1;
  const bool due = f->march->measures_bound_waves && !m->system->flow->parallel && m->moving &&
                   f->carried % interval == interval / 2;
  walk->bound = due && !isnan(creal(bound_pole(f))) ? f->scratch : NULL;
  OWNS_TRY(walk->bound ? owns_marcher_bound_waves(m, f->step, f->rule, bound_pole(f), f->scratch)
                       : OWNS_OK);
  owns_marcher_accept(m, f->step);
  return OWNS_OK;
}

static owns_status advance(owns_walk *walk) {
  fused *f = walk->state;
  OWNS_TRY(take_step(f, walk));
  owns_walk_pass_step(walk);
  f->step++;
  return OWNS_OK;
}

owns_status owns_start_fused(owns_walk *walk) {
  const owns_march *march = walk->march;
  const size_t size = march->system->size;
  fused *f;
  OWNS_NEW(march->context, f, 1);
  OWNS_NEW(march->context, f->scratch, 2 * size);
  OWNS_TRY(owns_schedule_lay(march->context, &march->route, &walk->schedule));
  OWNS_TRY(owns_marcher_create(march, true, &f->marcher));
  if (march->inlet) {
    owns_copy(size, march->inlet, f->scratch);
    owns_scale(size, I * owns_march_inlet_wave(march), march->inlet, f->scratch + size);
  }
  owns_marcher_start(&f->marcher, march->inlet ? f->scratch : NULL);
  f->march = march;
  f->step = walk->schedule.step;
  f->guard.walk = walk;
  f->guard.choose = choose;
  walk->state = f;
  walk->advance = advance;
  walk->q = f->marcher.now;
  walk->long_steps = true;
  return OWNS_OK;
}
