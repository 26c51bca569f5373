#include "march/stepper.h"

#include "operator/forcing.h"

#include <math.h>
#include <string.h>

enum { RESIDUAL, VISCOUS, DRIFT, BOUND, MEAN, SLOPE, TERMS };
_Static_assert((int)TERMS == OWNS_STEP_TERMS, "one vector for each term");

owns_status owns_stepper_start(owns_march *march, owns_stepper *state) {
  const int size = march->system->pencil.size;
  *state = (owns_stepper){.march = march,
                          .moving = march->inlet != NULL,
                          .past = {.size = size},
                          .bound = owns_keeps_bound_waves(march->scales)};
  owns_complex **vectors[] = {&state->q,       &state->dq,      &state->next_q,
                              &state->next_dq, &state->scratch, &state->past.expected};
  for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++) {
    OWNS_NEW(march->context, *vectors[k], size);
  }
  for (int k = 0; k < TERMS; k++) {
    OWNS_NEW(march->context, state->term[k], size);
  }
  const bool mode = !isnan(creal(march->inlet_alpha));
  const owns_complex alpha = mode ? march->inlet_alpha : march->legs[0].carrier;
  for (int k = 0; k < size && march->inlet; k++) {
    state->q[k] = march->inlet[k];
    state->dq[k] = I * alpha * march->inlet[k];
  }
  owns_system_freeze(march->system, march->legs[0].x, OWNS_SPREADING);
  return OWNS_OK;
}

/* A short wave that beats with the main one shakes alpha about, which is why it is averaged too. */
static void observe(owns_stepper *state, const owns_leg *leg, double x) {
  state->alpha = -I * owns_system_ratio(state->march->system, state->q, state->dq);
  state->rate = owns_scales_rate(state->march->scales, x + leg->dx);
  const double memory = exp(-2 * fabs(leg->dx) * (fabs(leg->carrier) + state->rate));
  state->wave = state->alpha + (state->settled ? memory * (state->wave - state->alpha) : 0);
}

/* Moves the pencil to the step's midpoint, and finds T(alpha) q there. Its change on the way gives
 * dT/dx, and with that term the march is of second order; without it, of first. */
static void freeze(owns_stepper *state, double x, double dx) {
  owns_system *system = state->march->system;
  const owns_pencil *pencil = &system->pencil;
  owns_complex *residual = state->term[RESIDUAL], *drift = state->term[DRIFT];
  state->present[RESIDUAL] = state->moving;
  state->present[DRIFT] = state->moving && !system->flow->parallel;
  /* Where the step changes, the last midpoint would put dT/dx off centre. */
  if (state->present[DRIFT] && state->settled && dx != state->past.dx) {
    owns_system_freeze(system, x - dx / 2, OWNS_SPREADING);
  }
  const double before = system->x;
  if (state->present[DRIFT]) {
    owns_pencil_apply(pencil, owns_blend_at(state->alpha), state->q, drift);
  }
  if (!system->flow->parallel) {
    owns_system_freeze(system, x + dx / 2, OWNS_SPREADING);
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

static void add_viscous(owns_stepper *state) {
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
static void add_forcing(owns_stepper *state, const owns_step_rule *rule, double x) {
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

void owns_stepper_prepare(owns_stepper *state, const owns_step_rule *rule, const owns_leg *leg,
                          int n) {
  const owns_march *march = state->march;
  const double x = leg->x + n * leg->dx;
  memset(state->present, 0, sizeof state->present);
  observe(state, leg, x);
  freeze(state, x, leg->dx);
  add_viscous(state);
  if (state->present[DRIFT]) {
    owns_drift_advance(&state->past, rule, state->alpha, state->term[DRIFT], state->term[BOUND]);
    state->present[BOUND] = state->bound;
  }
  if (march->problem->forcing_count > 0) {
    add_forcing(state, rule, x);
  }
  state->moving = state->moving || state->present[MEAN];
}

/* The weight of one term in each shift's right-hand side. */
static void weigh(const owns_stepper *state, const owns_step_rule *rule, int term,
                  owns_complex *weight) {
  if (term == DRIFT) {
    owns_drift_weigh(rule, state->alpha, weight);
    return;
  }
  if (term == BOUND) {
    owns_drift_weigh_bound(rule, state->alpha, state->wave, state->rate, weight);
    return;
  }
  const owns_complex *table = term == MEAN ? rule->mean : term == SLOPE ? rule->slope : rule->gain;
  for (int j = 0; j < rule->recursion.order; j++) {
    weight[j] =
        term == RESIDUAL ? table[j] / (I * (rule->recursion.poles[j] - state->alpha)) : table[j];
  }
}

owns_status owns_stepper_solve(owns_stepper *state, const owns_step_rule *rule, bool single) {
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

owns_status owns_stepper_bound_waves(const owns_stepper *state, const owns_step_rule *rule,
                                     owns_complex *waves) {
  const owns_complex *input = state->term[BOUND];
  owns_complex weight[OWNS_MAX_ORDER];
  weigh(state, rule, BOUND, weight);
  return owns_linear_solve(state->march->system->linear,
                           &(owns_batch){.shifts = rule->recursion.order,
                                         .inputs = 1,
                                         .outputs = 1,
                                         .shift = rule->recursion.poles,
                                         .input = &input,
                                         .input_weight = weight,
                                         .output = &waves,
                                         .output_weight = rule->weight,
                                         .single = state->single});
}

/* The largest |q' - i alpha q|: how much there is besides the local wave. */
static double roughness(const owns_stepper *state, const owns_complex *q, const owns_complex *dq,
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

bool owns_stepper_roughens(const owns_stepper *state, const owns_step_rule *rule, double factor) {
  if (state->present[MEAN]) {
    return false;
  }
  double before, after;
  double usual = roughness(state, state->q, state->dq, &before);
  usual += state->settled ? 0 : (cabs(state->alpha) + 1 / fabs(rule->dx)) * before;
  const double growth = exp(fabs(cimag(state->alpha) * rule->dx));
  return roughness(state, state->next_q, state->next_dq, &after) >
         growth * (factor * usual + 0.02 * (factor - 1) * before / fabs(rule->dx));
}

void owns_stepper_advance(owns_stepper *state) {
  owns_complex *q = state->q, *dq = state->dq;
  state->q = state->next_q;
  state->dq = state->next_dq;
  state->next_q = q;
  state->next_dq = dq;
  state->settled = true;
}
