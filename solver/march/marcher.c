#include "march/weights.h"

static const owns_blend only_c = {0, 0, 1};

owns_status owns_marcher_create(const owns_march *march, bool one_way, owns_marcher *m) {
  owns_system *system = march->system;
  *m = (owns_marcher){.system = system, .one_way = one_way};
  OWNS_TRY(system->flow->parallel ? OWNS_OK
                                  : owns_system_create(march->context, march->asked, system->flow,
                                                       &system->section, &m->ends));
  for (int k = 0; k < OWNS_TERMS; k++) {
    OWNS_NEW(march->context, m->term[k], system->size);
  }
  for (int k = 0; k < OWNS_MARCHER_WORK; k++) {
    OWNS_NEW(march->context, m->work[k], system->size);
  }
  owns_complex **places[] = {&m->now, &m->next, &m->change, &m->trend, &m->guess, NULL};
  return owns_vectors(march->context, 2 * system->size, places);
}

void owns_marcher_start(owns_marcher *m, const owns_complex *state) {
  for (size_t k = 0; k < 2 * m->system->size; k++) {
    m->now[k] = state ? state[k] : 0;
    m->change[k] = m->one_way ? m->now[k] : 0;
    m->trend[k] = 0;
  }
  m->moving = state != NULL;
}

/* q' - i alpha q. */
static void find_excess(size_t size, const owns_step *step, const owns_complex *state,
                        owns_complex *excess) {
  for (size_t k = 0; k < size; k++) {
    excess[k] = state[size + k] - I * step->wave * state[k];
  }
}

/* T(alpha) q and C (q' - i alpha q), into a term and the next. The excess stays in the first work.
 */
static void split(owns_marcher *m, const owns_step *step, const owns_complex *state,
                  owns_term term) {
  find_excess(m->system->size, step, state, m->work[0]);
  owns_pencil_apply_many(m->system->pencil, 2,
                         (owns_product[]){{owns_blend_at(step->wave, 1), state, m->term[term]},
                                          {only_c, m->work[0], m->term[term + 1]}});
}

/* out += (L - L_mid) q - (A - A_mid) q' - (C - C_mid) i alpha q', for a state whose excess is in
 * the first work. `known` is T_mid(alpha) q, or NULL. */
static void add_unfrozen(owns_marcher *m, const owns_step *step, const owns_complex *state,
                         const owns_complex *known, owns_complex *out) {
  owns_complex *const *work = m->work;
  for (int end = 0; end < 2; end++) {
    const owns_product products[] = {{owns_blend_of_excess(step->wave, 1), work[0], work[1 + end]},
                                     {owns_blend_at(step->wave, 1), state, work[3 + end]}};
    owns_pencil_apply_many((end ? m->ends : m->system)->pencil, known && !end ? 1 : 2, products);
  }
  known = known ? known : work[3];
  for (size_t k = 0; k < m->system->size; k++) {
    out[k] += (work[4][k] - known[k]) + (work[2][k] - work[1][k]);
  }
}

static void sample_node(owns_marcher *m, const owns_step *step, owns_node node,
                        owns_source source) {
  owns_system *system = m->ends && node != OWNS_MIDDLE ? m->ends : m->system;
  owns_system_freeze(system, step->at[node], OWNS_SPREADING);
  m->driven |= owns_step_sample(step, node, source, system, m->term[node]);
}

void owns_marcher_prepare(owns_marcher *m, const owns_step *step, const owns_complex *stale,
                          owns_source source) {
  const size_t size = m->system->size;
  m->stale = stale;
  m->driven = false;
  sample_node(m, step, OWNS_MIDDLE, source);
  sample_node(m, step, OWNS_START, source);
  split(m, step, m->now, OWNS_TERM_RESIDUAL);
  if (m->ends) {
    add_unfrozen(m, step, m->now, m->term[OWNS_TERM_RESIDUAL], m->term[OWNS_TERM_START]);
  }
  sample_node(m, step, OWNS_END, source);
  if (stale) {
    split(m, step, stale, OWNS_TERM_STALE_RESIDUAL);
  }
  if (m->ends) {
    const bool plain = stale && step->gain == 0;
    for (size_t k = 0; k < 2 * size && !plain; k++) {
      const owns_complex change = m->change[k] + step->ahead * (m->change[k] - m->trend[k]);
      m->guess[k] = (stale ? stale[k] : 0) + step->gain * change;
    }
    if (!plain) {
      find_excess(size, step, m->guess, m->work[0]);
    }
    owns_zero(size, m->term[OWNS_TERM_DRIFT]);
    add_unfrozen(m, step, plain ? stale : m->guess,
                 plain ? m->term[OWNS_TERM_STALE_RESIDUAL] : NULL, m->term[OWNS_TERM_DRIFT]);
  }
}

static owns_status solve(owns_marcher *m, const owns_step *step, const owns_rule *rule,
                         unsigned present) {
  const size_t size = m->system->size;
  owns_weights w;
  owns_weigh(m, step, rule, present, &w);
  OWNS_TRY(owns_linear_solve(m->system->linear,
                             &(owns_batch){.shifts = rule->turned.order,
                                           .inputs = w.count,
                                           .outputs = 2,
                                           .shift = rule->turned.poles,
                                           .input = (const owns_complex *const *)w.term,
                                           .input_weight = w.of_term,
                                           .output = (owns_complex *[]){m->next, m->next + size},
                                           .output_weight = w.of_state,
                                           .single = step->single}));
  const owns_complex carried = present >> OWNS_TERM_RESIDUAL & 1U ? w.carried : 0;
  for (size_t k = 0; k < size; k++) {
    const owns_complex wave = carried * m->now[k] + (m->stale ? w.stale * m->stale[k] : 0);
    m->next[k] += wave;
    m->next[size + k] += I * step->wave * wave;
  }
  if (m->stale) {
    owns_add(2 * size, w.left, m->stale, m->next);
  }
  return OWNS_OK;
}

owns_status owns_marcher_try(owns_marcher *m, const owns_step *step, const owns_rule *rule) {
  return solve(m, step, rule, owns_terms_present(m, m->stale));
}

void owns_marcher_accept(owns_marcher *m, const owns_step *step) {
  for (size_t k = 0; k < 2 * m->system->size; k++) {
    m->trend[k] = step->gain * m->change[k];
    m->now[k] = m->next[k];
    m->change[k] = m->next[k] - (m->stale ? m->stale[k] : 0);
  }
  m->moving = true;
}

/* As inlet + (1 - E) (state - inlet). */
owns_status owns_marcher_admit(owns_marcher *m, const owns_step *step, const owns_rule *rule,
                               const owns_complex *inlet, owns_complex *state) {
  const size_t length = 2 * m->system->size;
  for (size_t k = 0; k < length; k++) {
    m->guess[k] = state[k] - (inlet ? inlet[k] : 0);
  }
  m->stale = m->guess;
  owns_system_freeze(m->system, step->at[OWNS_START], OWNS_SPREADING);
  split(m, step, m->stale, OWNS_TERM_STALE_RESIDUAL);
  OWNS_TRY(solve(m, step, rule, OWNS_STALE_TERMS));
  for (size_t k = 0; k < length; k++) {
    state[k] = m->next[k] + (inlet ? inlet[k] : 0);
  }
  return OWNS_OK;
}

/* Where E = 1 the pole itself needs no solve. */
owns_status owns_marcher_bound_waves(const owns_marcher *m, const owns_step *step,
                                     const owns_rule *rule, owns_complex pole,
                                     owns_complex *waves) {
  const owns_complex *input = m->term[OWNS_TERM_DRIFT];
  owns_complex weight[OWNS_MAX_ORDER];
  for (int j = 0; j < rule->turned.order; j++) {
    const owns_complex distance = rule->turned.poles[j] - pole;
    weight[j] = -2 / (step->dx * distance * distance);
  }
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
