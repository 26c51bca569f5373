/* The default OWNS-R march: each step, its filter included, is one batch of solves (step.h). */
#include "march/bound.h"
#include "march/step.h"
#include "operator/forcing.h"

#include <math.h>
#include <string.h>

enum { RESIDUAL, VISCOUS, DRIFT, BOUND, MEAN, SLOPE, TERMS };
enum { MAX_ATTEMPTS = 11, TRIAL_INTERVAL = 100, FIRST_STEP_PARTS = 4 };

typedef struct {
  owns_march *march;
  owns_complex *q, *dq;           /* the state, q and q' */
  owns_complex *next_q, *next_dq; /* the same after the step */
  owns_complex *term[TERMS];      /* of the right-hand sides */
  owns_complex *scratch;
  bool moving;         /* q is not zero */
  bool settled;        /* a step has been taken, so q' is the march's own */
  owns_bound *bound;   /* NULL unless bound waves are kept */
  int solved;          /* batches so far */
  bool single;         /* precision is enough for them */
  bool present[TERMS]; /* in this step */
  owns_complex alpha;  /* the local wavenumber at its start */
  owns_complex wave;   /* the same, averaged over the last half radian */
} stepper;

/* q' / (i q), from the velocities where the grid is densest: in the shear layer. */
static owns_complex local_wavenumber(const stepper *state) {
  const owns_system *system = state->march->system;
  const int block = system->pencil.block;
  owns_complex cross = 0;
  double square = 0;
  for (int i = system->grid.first; i <= system->grid.last; i++) {
    for (int k = i * block + 1; k < (i + 1) * block - 1; k++) {
      cross += conj(state->q[k]) * state->dq[k];
      square += owns_abs2(state->q[k]);
    }
  }
  return square > 0 ? -I * cross / square : 0;
}

/* Moves the pencil to the step's midpoint, and finds T(alpha) q there. Its change on the way gives
 * dT/dx, and with that term the march is of second order; without it, of first. */
static void freeze(stepper *state, double middle) {
  owns_system *system = state->march->system;
  const owns_pencil *pencil = &system->pencil;
  owns_complex *residual = state->term[RESIDUAL], *drift = state->term[DRIFT];
  const double before = system->x;
  state->alpha = local_wavenumber(state);
  state->present[RESIDUAL] = state->moving;
  state->present[DRIFT] = state->moving && !system->flow->parallel;
  if (state->present[DRIFT]) {
    owns_pencil_apply(pencil, owns_blend_at(state->alpha), state->q, drift);
  }
  if (!system->flow->parallel) {
    owns_system_freeze(system, middle, OWNS_SPREADING);
  }
  if (state->present[RESIDUAL]) {
    owns_pencil_apply(pencil, owns_blend_at(state->alpha), state->q, residual);
  }
  if (state->present[DRIFT]) {
    const double inverse = 1 / (system->x - before);
    for (int k = 0; k < pencil->size; k++) {
      drift[k] = (residual[k] - drift[k]) * inverse;
    }
  }
}

static void add_viscous(stepper *state) {
  const owns_system *system = state->march->system;
  state->present[VISCOUS] =
      state->moving && system->physics.viscous_x && isfinite(system->physics.reynolds);
  if (state->present[VISCOUS]) {
    for (int k = 0; k < system->pencil.size; k++) {
      state->scratch[k] = state->dq[k] - I * state->alpha * state->q[k];
    }
    owns_pencil_apply(&system->pencil, (owns_blend){0, 0, 1}, state->scratch, state->term[VISCOUS]);
  }
}

/* The forcing's mean and slope over the step, by three-point Gauss quadrature. */
static void add_forcing(stepper *state, const owns_step_rule *rule, double x) {
  const owns_march *march = state->march;
  const owns_pencil *pencil = &march->system->pencil;
  const size_t bytes = (size_t)pencil->size * sizeof(owns_complex);
  memset(state->term[MEAN], 0, bytes);
  memset(state->term[SLOPE], 0, bytes);
  bool forced = false;
  for (int k = -1; k <= 1; k++) {
    const double offset = k * sqrt(0.15), along = (0.5 + offset) * rule->dx;
    const owns_complex weight = (k ? 5. / 18 : 8. / 18) * cexp(-I * rule->carrier * along);
    forced |= owns_forcing_add(march->problem, pencil, x + along, weight, state->term[MEAN]);
    if (k != 0) {
      owns_forcing_add(march->problem, pencil, x + along, 12 * offset * weight, state->term[SLOPE]);
    }
  }
  state->present[MEAN] = state->present[SLOPE] = forced;
}

/* The weight of one term in each shift's right-hand side. */
static void weigh(const stepper *state, const owns_step_rule *rule, int term,
                  owns_complex *weight) {
  if (term == DRIFT) {
    /* Its weights hold for a wave that the filter keeps. */
    const bool kept = cabs(owns_recursion_filter(&rule->recursion, state->alpha) - 1) < 0.1;
    owns_step_drift(rule, kept ? state->alpha : rule->carrier, weight);
    return;
  }
  if (term == BOUND) {
    owns_bound_weigh(state->bound, rule, weight);
    return;
  }
  const owns_complex *table = term == MEAN ? rule->mean : term == SLOPE ? rule->slope : rule->gain;
  for (int j = 0; j < rule->recursion.order; j++) {
    weight[j] =
        term == RESIDUAL ? table[j] / (I * (rule->recursion.poles[j] - state->alpha)) : table[j];
  }
}

/* next_q and next_dq from the terms gathered. */
static owns_status solve(stepper *state, const owns_step_rule *rule, bool single) {
  const owns_system *system = state->march->system;
  const int order = rule->recursion.order;
  const owns_complex *input[TERMS];
  owns_complex input_weight[TERMS * OWNS_MAX_ORDER], output_weight[2 * OWNS_MAX_ORDER];
  int inputs = 0;
  for (int term = 0; term < TERMS; term++) {
    if (state->present[term]) {
      weigh(state, rule, term, input_weight + (ptrdiff_t)order * inputs);
      input[inputs++] = state->term[term];
    }
  }
  owns_complex wave = 0;
  for (int j = 0; j < order; j++) {
    output_weight[j] = rule->weight[j];
    output_weight[order + j] = I * rule->recursion.poles[j] * rule->weight[j];
    wave += rule->weight[j] * rule->gain[j] * I / (rule->recursion.poles[j] - state->alpha);
  }
  owns_complex *const output[2] = {state->next_q, state->next_dq};
  OWNS_TRY(owns_linear_solve(system->linear, &(owns_batch){.shifts = order,
                                                           .inputs = inputs,
                                                           .outputs = 2,
                                                           .shift = rule->recursion.poles,
                                                           .input = input,
                                                           .input_weight = input_weight,
                                                           .output = output,
                                                           .output_weight = output_weight,
                                                           .single = single}));
  for (int k = 0; k < system->pencil.size; k++) {
    state->next_q[k] += wave * state->q[k];
    state->next_dq[k] += I * state->alpha * wave * state->q[k];
  }
  return OWNS_OK;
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
 * numbers, nor at the tightest tolerances. */
static owns_status solve_with_care(stepper *state, const owns_step_rule *rule) {
  const owns_march *march = state->march;
  const owns_numerics *numerics = &march->problem->numerics;
  if (!numerics->mixed_precision || numerics->linear_solver != OWNS_LINEAR_LANES ||
      state->solved++ % TRIAL_INTERVAL != 0) {
    return solve(state, rule, state->single);
  }
  const int size = march->system->pencil.size;
  OWNS_TRY(solve(state, rule, true));
  memcpy(state->scratch, state->next_q, (size_t)size * sizeof *state->scratch);
  OWNS_TRY(solve(state, rule, false));
  state->single = largest_gap(size, state->scratch, state->next_q) < march->filter_goal / 500;
  return OWNS_OK;
}

/* The largest |q' - i alpha q|: how much there is besides the local wave. */
static double roughness(const stepper *state, const owns_complex *q, const owns_complex *dq,
                        double *size) {
  double largest = 0, total = 0;
  *size = 0;
  for (int k = 0; k < state->march->system->pencil.size; k++) {
    const double other = owns_abs2(dq[k] - I * state->alpha * q[k]), square = owns_abs2(q[k]);
    largest = other > largest ? other : largest;
    *size = square > *size ? square : *size;
    total += other;
  }
  *size = sqrt(*size);
  return isfinite(total) ? sqrt(largest) : INFINITY;
}

/* A pole that falls next to a short wave throws up a spike, above all where entrained fluid is
 * nearly still and the viscous waves are far from normal. It shows first in q', and another turn of
 * the filter avoids it. */
static bool has_spike(const stepper *state, const owns_step_rule *rule) {
  if (state->present[MEAN]) {
    return false;
  }
  double before, after;
  double usual = roughness(state, state->q, state->dq, &before);
  usual += state->settled ? 0 : (cabs(state->alpha) + 1 / fabs(rule->dx)) * before;
  const double growth = exp(fabs(cimag(state->alpha) * rule->dx));
  return roughness(state, state->next_q, state->next_dq, &after) >
         growth * (2.5 * usual + 0.03 * before / fabs(rule->dx));
}

static void advance(stepper *state) {
  owns_complex *q = state->q, *dq = state->dq;
  state->q = state->next_q;
  state->dq = state->next_dq;
  state->next_q = q;
  state->next_dq = dq;
  state->settled = true;
}

static owns_status take_step(stepper *state, owns_step_rule *rule, const owns_leg *leg, int n) {
  const owns_march *march = state->march;
  const double x = leg->x + n * leg->dx;
  memset(state->present, 0, sizeof state->present);
  freeze(state, x + leg->dx / 2);
  add_viscous(state);
  /* A short wave that beats with the main one shakes alpha about. */
  const double rate = owns_scales_rate(march->scales, x + leg->dx);
  const double memory = exp(-2 * fabs(leg->dx) * (fabs(leg->carrier) + rate));
  state->wave = state->alpha + (state->settled ? memory * (state->wave - state->alpha) : 0);
  if (state->bound && state->present[DRIFT]) {
    owns_bound_advance(state->bound, rule, state->alpha, state->wave, rate, state->term[DRIFT],
                       state->term[BOUND]);
    state->present[BOUND] = true;
  }
  if (march->problem->forcing_count > 0) {
    add_forcing(state, rule, x);
  }
  state->moving = state->moving || state->present[MEAN];
  if (!state->moving) {
    return OWNS_OK;
  }
  const int attempts = owns_recursion_is_given(&march->problem->numerics) ? 1 : MAX_ATTEMPTS;
  for (int attempt = 0; attempt < attempts; attempt++) {
    /* Ten steps on, the turn is within a tenth of a half circle of this one. */
    OWNS_TRY(owns_step_rule_turn(march, n + 10 * attempt, rule));
    OWNS_TRY(solve_with_care(state, rule));
    if (!has_spike(state, rule)) {
      break;
    }
  }
  advance(state);
  return OWNS_OK;
}

static owns_status start(owns_march *march, stepper *state) {
  const int size = march->system->pencil.size;
  *state = (stepper){.march = march, .moving = march->inlet != NULL};
  owns_complex **vectors[] = {&state->q, &state->dq, &state->next_q, &state->next_dq,
                              &state->scratch};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) {
    OWNS_NEW(march->context, *vectors[k], size);
  }
  for (int k = 0; k < TERMS; k++) {
    OWNS_NEW(march->context, state->term[k], size);
  }
  if (owns_keeps_bound_waves(march->scales)) {
    OWNS_TRY(owns_bound_create(march->context, size, &state->bound));
  }
  const bool mode = !isnan(creal(march->inlet_alpha));
  const owns_complex alpha = mode ? march->inlet_alpha : march->legs[0].carrier;
  for (int k = 0; k < size && march->inlet; k++) {
    state->q[k] = march->inlet[k];
    state->dq[k] = I * alpha * march->inlet[k];
  }
  owns_system_freeze(march->system, march->legs[0].x, OWNS_SPREADING);
  return owns_march_record(march, march->legs[0].x, 0, NAN, state->q);
}

/* Bound waves take a few steps to form, so the first is taken in parts. */
static owns_status take_first_step(stepper *state, const owns_leg *leg) {
  owns_leg parts = *leg;
  parts.dx /= FIRST_STEP_PARTS;
  owns_step_rule rule;
  OWNS_TRY(owns_step_rule_create(state->march, &parts, 0, &rule));
  for (int n = 0; n < FIRST_STEP_PARTS; n++) {
    OWNS_TRY(take_step(state, &rule, &parts, n));
  }
  return OWNS_OK;
}

owns_status owns_march_fused(owns_march *march) {
  stepper state;
  OWNS_TRY(start(march, &state));
  double phase = 0;
  for (int k = 0; k < march->leg_count; k++) {
    const owns_leg *leg = &march->legs[k];
    /* A disturbance that hardly travels has no wavenumber to go by. */
    const bool travels = creal(state.wave) * leg->carrier > 0 &&
                         fabs(cimag(state.wave)) < 0.6 * fabs(creal(state.wave));
    owns_step_rule rule;
    OWNS_TRY(owns_step_rule_create(march, leg, travels ? state.wave : 0, &rule));
    if (k == 0) {
      march->recursion = rule.recursion;
    }
    for (int n = 0; n < leg->steps; n++) {
      OWNS_TRY(state.bound && k + n == 0 ? take_first_step(&state, leg)
                                         : take_step(&state, &rule, leg, n));
      phase += leg->carrier * leg->dx;
      OWNS_TRY(owns_march_record(march, leg->x + (n + 1) * leg->dx, phase, NAN, state.q));
    }
  }
  return OWNS_OK;
}
