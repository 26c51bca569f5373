/* The arithmetic of marcher.c, transposed and in the opposite order. */
#include "march/weights.h"

static const owns_blend only_c = {0, 0, 1};

static void conjugate(int count, owns_complex *values) {
  for (int k = 0; k < count; k++) {
    values[k] = conj(values[k]);
  }
}

/* Takes `next` to the terms, and starts `now` and `stale`, either of which may be NULL. */
static owns_status solve_back(owns_marcher *m, const owns_step *step, const owns_rule *rule,
                              unsigned present, owns_complex *now, owns_complex *stale) {
  const size_t size = m->system->size;
  owns_weights w;
  owns_weigh(m, step, rule, present, &w);
  conjugate(w.count * rule->turned.order, w.of_term);
  conjugate(2 * rule->turned.order, w.of_state);
  for (size_t k = 0; k < size; k++) {
    const owns_complex wave = m->next[k] + conj(I * step->wave) * m->next[size + k];
    if (now) {
      now[k] = conj(w.carried) * wave;
      now[size + k] = 0;
    }
    if (stale) {
      stale[k] = conj(w.stale) * wave + conj(w.left) * m->next[k];
      stale[size + k] = conj(w.left) * m->next[size + k];
    }
  }
  return owns_linear_solve(m->system->linear,
                           &(owns_batch){.shifts = rule->turned.order,
                                         .inputs = 2,
                                         .outputs = w.count,
                                         .shift = rule->turned.poles,
                                         .input = (const owns_complex *[]){m->next, m->next + size},
                                         .input_weight = w.of_state,
                                         .output = w.term,
                                         .output_weight = w.of_term,
                                         .adjoint = true,
                                         .single = step->single});
}

/* Adds to a state the adjoints of two products: of its q, and of its excess q' - i alpha q. */
static void add_back(owns_marcher *m, const owns_step *step, const owns_system *system,
                     const owns_product of[2], owns_complex *state) {
  const size_t size = system->size;
  owns_pencil_apply_many_adjoint(system->pencil, 2, of);
  for (size_t k = 0; k < size; k++) {
    state[k] += m->work[0][k] - conj(I * step->wave) * m->work[1][k];
    state[size + k] += m->work[1][k];
  }
}

/* With no C, the viscous term is never written, and is zero. */
static void split_back(owns_marcher *m, const owns_step *step, owns_term term,
                       owns_complex *state) {
  add_back(m, step, m->system,
           (owns_product[]){{owns_blend_at(step->wave, 1), m->term[term], m->work[0]},
                            {only_c, m->term[term + 1], m->work[1]}},
           state);
}

static void unfreeze_back(owns_marcher *m, const owns_step *step, owns_node node,
                          const owns_complex *in, owns_complex *state) {
  owns_system_freeze(m->ends, step->at[node], OWNS_SPREADING);
  for (int sign = -1; sign <= 1; sign += 2) {
    add_back(m, step, sign > 0 ? m->ends : m->system,
             (owns_product[]){{owns_blend_at(step->wave, sign), in, m->work[0]},
                              {owns_blend_of_excess(step->wave, sign), in, m->work[1]}},
             state);
  }
}

owns_status owns_marcher_step_back(owns_marcher *m, const owns_step *step, const owns_rule *rule,
                                   owns_complex *stale) {
  const size_t length = 2 * m->system->size;
  for (size_t k = 0; k < length; k++) {
    m->next[k] = m->now[k] + m->change[k];
    m->guess[k] = 0;
  }
  m->driven = true;
  owns_system_freeze(m->system, step->at[OWNS_MIDDLE], OWNS_SPREADING);
  OWNS_TRY(solve_back(m, step, rule, owns_terms_present(m, stale), m->now, stale));
  split_back(m, step, OWNS_TERM_RESIDUAL, m->now);
  if (m->ends) {
    unfreeze_back(m, step, OWNS_END, m->term[OWNS_TERM_DRIFT], m->guess);
    unfreeze_back(m, step, OWNS_START, m->term[OWNS_TERM_START], m->now);
  }
  if (stale) {
    split_back(m, step, OWNS_TERM_STALE_RESIDUAL, stale);
  }
  for (size_t k = 0; k < length; k++) {
    if (stale) {
      stale[k] += m->guess[k] - m->change[k];
    }
    m->change[k] = conj(step->gain) * (m->trend[k] + (1 + step->ahead) * m->guess[k]);
    m->trend[k] = -conj(step->gain) * step->ahead * m->guess[k];
  }
  return OWNS_OK;
}

owns_status owns_marcher_admit_back(owns_marcher *m, const owns_step *step, const owns_rule *rule,
                                    owns_complex *state) {
  owns_copy(2 * m->system->size, state, m->next);
  owns_system_freeze(m->system, step->at[OWNS_START], OWNS_SPREADING);
  OWNS_TRY(solve_back(m, step, rule, OWNS_STALE_TERMS, NULL, state));
  split_back(m, step, OWNS_TERM_STALE_RESIDUAL, state);
  return OWNS_OK;
}
