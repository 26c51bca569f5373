/* The default OWNS-R march: each step, its filter included, is one batch of solves (step.h). */
#include "march/step.h"
#include "operator/forcing.h"

#include <math.h>
#include <string.h>

enum { FLUX, VISCOUS, DRIFT, MEAN, SLOPE, TERMS };

typedef struct {
  owns_march *march;
  owns_complex *q, *dq;           /* the state, q and q' */
  owns_complex *next_q, *next_dq; /* the same after the step */
  owns_complex *term[TERMS];      /* of the right-hand sides */
  owns_complex *scratch;
  bool moving; /* q is not zero */
  int count;   /* of terms in this step */
  const owns_complex *input[TERMS];
  owns_complex input_weight[TERMS * OWNS_MAX_ORDER];
} stepper;

/* Puts a term into this step's batch and returns where its weights go. */
static owns_complex *use_term(stepper *state, int term, int order) {
  state->input[state->count] = state->term[term];
  return state->input_weight + (ptrdiff_t)order * state->count++;
}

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

/* Moves the pencil to the step's midpoint. Its change on the way gives dT/dx, and with that term
 * the march is of second order; without it, of first. */
static void freeze(stepper *state, const owns_step_rule *rule, double x) {
  owns_system *system = state->march->system;
  if (system->flow->parallel) {
    return;
  }
  if (!state->moving) {
    owns_system_freeze(system, x + rule->dx / 2, OWNS_SPREADING);
    return;
  }
  const owns_complex alpha = local_wavenumber(state);
  const double before = system->x;
  owns_complex *drift = state->term[DRIFT];
  owns_pencil_apply(&system->pencil, owns_blend_at(alpha), state->q, state->scratch);
  owns_system_freeze(system, x + rule->dx / 2, OWNS_SPREADING);
  owns_pencil_apply(&system->pencil, owns_blend_at(alpha), state->q, drift);
  const double inverse = 1 / (system->x - before);
  for (int k = 0; k < system->pencil.size; k++) {
    drift[k] = (drift[k] - state->scratch[k]) * inverse;
  }
  /* The weights hold for a wave that the filter keeps. */
  const bool kept = cabs(owns_recursion_filter(&rule->recursion, alpha) - 1) < 0.01;
  owns_step_drift(rule, kept ? alpha : rule->carrier,
                  use_term(state, DRIFT, rule->recursion.order));
}

static void add_state(stepper *state, const owns_step_rule *rule) {
  const owns_system *system = state->march->system;
  const owns_pencil *pencil = &system->pencil;
  const int order = rule->recursion.order;
  owns_pencil_apply(pencil, (owns_blend){0, 1, 0}, state->q, state->term[FLUX]);
  memcpy(use_term(state, FLUX, order), rule->gain, (size_t)order * sizeof *rule->gain);
  if (!system->physics.viscous_x || isinf(system->physics.reynolds)) {
    return;
  }
  owns_pencil_apply(pencil, (owns_blend){0, 0, 1}, state->dq, state->scratch);
  for (int k = 0; k < pencil->size; k++) {
    state->term[FLUX][k] += state->scratch[k];
  }
  owns_pencil_apply(pencil, (owns_blend){0, 0, 1}, state->q, state->term[VISCOUS]);
  owns_complex *weight = use_term(state, VISCOUS, order);
  for (int j = 0; j < order; j++) {
    weight[j] = I * rule->recursion.poles[j] * rule->gain[j];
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
  if (forced) {
    const int order = rule->recursion.order;
    memcpy(use_term(state, MEAN, order), rule->mean, (size_t)order * sizeof *rule->mean);
    memcpy(use_term(state, SLOPE, order), rule->slope, (size_t)order * sizeof *rule->slope);
  }
}

static owns_status take_step(stepper *state, const owns_step_rule *rule, double x) {
  const owns_system *system = state->march->system;
  const int order = rule->recursion.order;
  state->count = 0;
  freeze(state, rule, x);
  if (state->moving) {
    add_state(state, rule);
  }
  if (state->march->problem->forcing_count > 0) {
    add_forcing(state, rule, x);
  }
  if (state->count == 0) {
    return OWNS_OK;
  }

  owns_complex output_weight[2 * OWNS_MAX_ORDER], carried = 0;
  for (int j = 0; j < order; j++) {
    output_weight[j] = rule->weight[j];
    output_weight[order + j] = I * rule->recursion.poles[j] * rule->weight[j];
    carried += rule->weight[j] * rule->gain[j];
  }
  owns_complex *const output[2] = {state->next_q, state->next_dq};
  OWNS_TRY(owns_linear_solve(system->linear, &(owns_batch){.shifts = order,
                                                           .inputs = state->count,
                                                           .outputs = 2,
                                                           .shift = rule->recursion.poles,
                                                           .input = state->input,
                                                           .input_weight = state->input_weight,
                                                           .output = output,
                                                           .output_weight = output_weight}));
  for (int k = 0; k < system->pencil.size; k++) {
    state->dq[k] = state->next_dq[k] + carried * state->q[k];
    state->q[k] = state->next_q[k];
  }
  state->moving = true;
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
  const bool mode = !isnan(creal(march->inlet_alpha));
  const owns_complex alpha = mode ? march->inlet_alpha : march->legs[0].carrier;
  for (int k = 0; k < size && march->inlet; k++) {
    state->q[k] = march->inlet[k];
    state->dq[k] = I * alpha * march->inlet[k];
  }
  owns_system_freeze(march->system, march->legs[0].x, OWNS_SPREADING);
  return owns_march_record(march, march->legs[0].x, 0, NAN, state->q);
}

owns_status owns_march_fused(owns_march *march) {
  stepper state;
  OWNS_TRY(start(march, &state));
  double phase = 0;
  for (int k = 0; k < march->leg_count; k++) {
    const owns_leg *leg = &march->legs[k];
    owns_step_rule rule;
    OWNS_TRY(owns_step_rule_create(march, leg, &rule));
    if (k == 0) {
      march->recursion = rule.recursion;
    }
    for (int n = 0; n < leg->steps; n++) {
      OWNS_TRY(owns_step_rule_turn(march, n, &rule));
      OWNS_TRY(take_step(&state, &rule, leg->x + n * leg->dx));
      phase += leg->carrier * leg->dx;
      OWNS_TRY(owns_march_record(march, leg->x + (n + 1) * leg->dx, phase, NAN, state.q));
    }
  }
  return OWNS_OK;
}
