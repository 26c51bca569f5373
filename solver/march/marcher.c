#include "march/marcher.h"

enum { Q, DQ, HALVES };

static const owns_blend only_c = {0, 0, 1};

owns_status owns_marcher_create(owns_system *system, owns_marcher *m) {
  *m = (owns_marcher){.system = system};
  for (int k = 0; k < OWNS_TERMS; k++) {
    OWNS_NEW(system->context, m->term[k], system->size);
  }
  owns_complex **places[] = {&m->now.q,   &m->now.dq,     &m->now.drift, &m->next.q,
                             &m->next.dq, &m->next.drift, &m->scratch,   NULL};
  return owns_vectors(system->context, system->size, places);
}

void owns_marcher_start(owns_marcher *m, const owns_complex *q, owns_complex alpha) {
  for (size_t k = 0; k < m->system->size; k++) {
    m->now.q[k] = q ? q[k] : 0;
    m->now.dq[k] = I * alpha * m->now.q[k];
    m->now.drift[k] = m->next.drift[k] = 0;
  }
  m->moving = q != NULL;
}

static owns_complex wave_gain(const owns_step *step) {
  const owns_pade pade = owns_pade_of(step->leg);
  return owns_pade_gain(&pade, step->wave);
}

void owns_marcher_prepare(owns_marcher *m, const owns_step *step, owns_source source) {
  owns_system *system = m->system;
  owns_complex *drift = m->term[OWNS_TERM_DRIFT];
  if (m->moving) {
    owns_step_drift(step, system, m->now.q, m->term[OWNS_TERM_RESIDUAL], drift);
    const owns_complex gain = wave_gain(step);
    for (size_t k = 0; k < system->size && !system->flow->parallel; k++) {
      const owns_complex change = step->ahead * (drift[k] - m->now.drift[k]);
      m->next.drift[k] = gain * drift[k];
      m->term[OWNS_TERM_BOUND][k] = drift[k] + change;
      drift[k] += change / 2;
    }
  }
  if (m->moving && owns_system_has_c(system)) {
    owns_copy(system->size, m->now.dq, m->scratch);
    owns_add(system->size, -I * step->alpha, m->now.q, m->scratch);
    owns_pencil_apply(system->pencil, only_c, m->scratch, m->term[OWNS_TERM_VISCOUS]);
  }
  owns_system_freeze(system, step->x + step->dx / 2, OWNS_SPREADING);
  m->driven = source.add && owns_step_moments(step, source, system, m->term[OWNS_TERM_MEAN],
                                              m->term[OWNS_TERM_SLOPE]);
}

/* Where E = 1 the pole itself needs no solve. */
static void weigh_bound(const owns_step *step, const owns_rule *rule, owns_complex pole,
                        owns_complex *weight) {
  const owns_complex gain = owns_pade_gain(&rule->pade, step->wave);
  for (int j = 0; j < rule->turned.order; j++) {
    const owns_complex distance = rule->turned.poles[j] - pole;
    weight[j] = -gain / (distance * distance);
  }
}

/* A step's batch, but for which end of it is the input. */
typedef struct {
  int count; /* of the terms that are present */
  owns_complex *term[OWNS_TERMS];
  owns_complex term_weight[OWNS_TERMS * OWNS_MAX_ORDER], state_weight[HALVES * OWNS_MAX_ORDER];
  owns_complex carried; /* the multiple of q that needs no solve */
} weights;

static owns_complex *include(const owns_marcher *m, const owns_rule *rule, owns_term term,
                             weights *w) {
  w->term[w->count] = m->term[term];
  return w->term_weight + (ptrdiff_t)rule->turned.order * w->count++;
}

static void weigh(const owns_marcher *m, const owns_step *step, const owns_rule *rule, weights *w) {
  const int order = rule->turned.order;
  const bool drifts = m->moving && !m->system->flow->parallel;
  w->count = 0;
  w->carried = 0;
  owns_complex *residual = m->moving ? include(m, rule, OWNS_TERM_RESIDUAL, w) : w->term_weight;
  for (int j = 0; j < order; j++) {
    residual[j] = rule->gain[j] / (I * (rule->turned.poles[j] - step->alpha));
    w->carried -= rule->weight[j] * residual[j];
    w->state_weight[Q * order + j] = rule->weight[j];
    w->state_weight[DQ * order + j] = I * rule->turned.poles[j] * rule->weight[j];
  }
  if (m->moving && owns_system_has_c(m->system)) {
    owns_copy((size_t)order, rule->gain, include(m, rule, OWNS_TERM_VISCOUS, w));
  }
  if (drifts) {
    owns_rule_weigh_drift(rule, step->wave, include(m, rule, OWNS_TERM_DRIFT, w));
  }
  if (drifts && !isnan(creal(step->bound))) {
    weigh_bound(step, rule, step->bound, include(m, rule, OWNS_TERM_BOUND, w));
  }
  if (m->driven) {
    owns_copy((size_t)order, rule->mean, include(m, rule, OWNS_TERM_MEAN, w));
    owns_copy((size_t)order, rule->slope, include(m, rule, OWNS_TERM_SLOPE, w));
  }
}

owns_status owns_marcher_try(owns_marcher *m, const owns_step *step, const owns_rule *rule) {
  weights w;
  weigh(m, step, rule, &w);
  OWNS_TRY(owns_linear_solve(m->system->linear,
                             &(owns_batch){.shifts = rule->turned.order,
                                           .inputs = w.count,
                                           .outputs = HALVES,
                                           .shift = rule->turned.poles,
                                           .input = (const owns_complex *const *)w.term,
                                           .input_weight = w.term_weight,
                                           .output = (owns_complex *[]){m->next.q, m->next.dq},
                                           .output_weight = w.state_weight,
                                           .single = step->single}));
  owns_add(m->system->size, w.carried, m->now.q, m->next.q);
  owns_add(m->system->size, I * step->alpha * w.carried, m->now.q, m->next.dq);
  return OWNS_OK;
}

void owns_marcher_accept(owns_marcher *m) {
  const owns_state spare = m->now;
  m->now = m->next;
  m->next = spare;
  m->moving = true;
}

owns_status owns_marcher_bound_waves(const owns_marcher *m, const owns_step *step,
                                     const owns_rule *rule, owns_complex pole,
                                     owns_complex *waves) {
  const owns_complex *input = m->term[OWNS_TERM_BOUND];
  owns_complex weight[OWNS_MAX_ORDER];
  weigh_bound(step, rule, pole, weight);
  return owns_linear_solve(m->system->linear, &(owns_batch){.shifts = rule->turned.order,
                                                            .inputs = 1,
                                                            .outputs = 1,
                                                            .shift = rule->turned.poles,
                                                            .input = &input,
                                                            .input_weight = weight,
                                                            .output = &waves,
                                                            .output_weight = rule->weight,
                                                            .single = step->single});
}

static void conjugate(int count, owns_complex *values) {
  for (int k = 0; k < count; k++) {
    values[k] = conj(values[k]);
  }
}

/* next.q += (factor T(alpha))^H in. */
static void add_back(owns_marcher *m, const owns_step *step, double factor,
                     const owns_complex *in) {
  owns_pencil_apply_adjoint(m->system->pencil, owns_blend_at(step->alpha, factor), in, m->scratch);
  owns_add(m->system->size, 1, m->scratch, m->next.q);
}

/* Leaves the part of d itself, before it was extrapolated, in its term. */
static void extrapolate_back(owns_marcher *m, const owns_step *step) {
  const owns_complex gain = conj(wave_gain(step));
  owns_complex *drift = m->term[OWNS_TERM_DRIFT];
  for (size_t k = 0; k < m->system->size; k++) {
    const owns_complex bound = isnan(creal(step->bound)) ? 0 : m->term[OWNS_TERM_BOUND][k];
    const owns_complex change = step->ahead * (drift[k] / 2 + bound);
    m->next.drift[k] = -change;
    drift[k] += bound + change + gain * m->now.drift[k];
  }
}

owns_status owns_marcher_step_back(owns_marcher *m, const owns_step *step, const owns_rule *rule) {
  owns_system *system = m->system;
  const double middle = step->x + step->dx / 2, inverse = 1 / (middle - step->behind);
  weights w;
  m->moving = m->driven = true;
  weigh(m, step, rule, &w);
  conjugate(w.count * rule->turned.order, w.term_weight);
  conjugate(HALVES * rule->turned.order, w.state_weight);
  owns_system_freeze(system, middle, OWNS_SPREADING);
  OWNS_TRY(owns_linear_solve(system->linear,
                             &(owns_batch){.shifts = rule->turned.order,
                                           .inputs = HALVES,
                                           .outputs = w.count,
                                           .shift = rule->turned.poles,
                                           .input = (const owns_complex *[]){m->now.q, m->now.dq},
                                           .input_weight = w.state_weight,
                                           .output = w.term,
                                           .output_weight = w.term_weight,
                                           .adjoint = true}));
  /* With no C, its term is never written, and is zero. */
  owns_pencil_apply_adjoint(system->pencil, only_c, m->term[OWNS_TERM_VISCOUS], m->next.dq);
  for (size_t k = 0; k < system->size; k++) {
    m->next.q[k] = conj(w.carried) * m->now.q[k] +
                   conj(I * step->alpha) * (conj(w.carried) * m->now.dq[k] - m->next.dq[k]);
  }
  if (!system->flow->parallel) {
    extrapolate_back(m, step);
    owns_add(system->size, inverse, m->term[OWNS_TERM_DRIFT], m->term[OWNS_TERM_RESIDUAL]);
  }
  add_back(m, step, 1, m->term[OWNS_TERM_RESIDUAL]);
  if (!system->flow->parallel) {
    owns_system_freeze(system, step->behind, OWNS_SPREADING);
    add_back(m, step, -inverse, m->term[OWNS_TERM_DRIFT]);
  }
  owns_marcher_accept(m);
  return OWNS_OK;
}
