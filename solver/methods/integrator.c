#include "methods/scheme.h"

/* 1 - 1 / sqrt(2), which makes the two-stage method L-stable. */
#define DIRK_DIAGONAL 0.29289321881345248

/* Carries a value from that fraction of the step to its end, on the carrier alone. */
static owns_complex turn(const owns_integration *s, double fraction) {
  return cexp(I * s->carrier * s->step->dx * (1 - fraction));
}

/* Solves Y = work + share dx Y' at a fraction of the step, leaving Y in `solved`. */
static owns_status implicit_stage(owns_integration *s, double fraction, double share) {
  const owns_march *march = s->scheme->march;
  const double h = share * s->step->dx, x = s->step->x + fraction * s->step->dx;
  owns_system_freeze(march->system, x, OWNS_SPREADING);
  owns_zero(march->system->size, s->source);
  owns_source_add(march->source, march->system, x, h * turn(s, fraction), s->source);
  OWNS_TRY(s->scheme->resolve(s->scheme, s->carrier - I / h, s->work, s->source, s->solved));
  owns_scale(s->length, -1 / h, s->solved, s->solved);
  return OWNS_OK;
}

static owns_status project(const owns_integration *s) {
  return s->scheme->project ? s->scheme->project(s->scheme, s->z) : OWNS_OK;
}

static owns_status last_stage(owns_integration *s, double share) {
  OWNS_TRY(implicit_stage(s, 1, share));
  owns_complex *spare = s->earlier;
  s->earlier = s->z;
  s->z = s->solved;
  s->solved = spare;
  return project(s);
}

static owns_status step_euler(owns_integration *s) {
  owns_scale(s->length, turn(s, 0), s->z, s->work);
  return last_stage(s, 1);
}

static owns_status step_dirk2(owns_integration *s) {
  const double ratio = (1 - DIRK_DIAGONAL) / DIRK_DIAGONAL;
  owns_scale(s->length, turn(s, 0), s->z, s->work);
  OWNS_TRY(implicit_stage(s, DIRK_DIAGONAL, DIRK_DIAGONAL));
  owns_scale(s->length, 1 - ratio, s->work, s->work);
  owns_add(s->length, ratio, s->solved, s->work);
  return last_stage(s, DIRK_DIAGONAL);
}

static owns_status step_bdf2(owns_integration *s) {
  if (!s->has_history) {
    return step_dirk2(s);
  }
  owns_scale(s->length, 4 * turn(s, 0) / 3, s->z, s->work);
  owns_add(s->length, -turn(s, -1) / 3, s->earlier, s->work);
  return last_stage(s, 2. / 3);
}

/* The step of rule.h, with the scheme's own resolvent for each of its three solves. What
 * freezing the pencil leaves out is a source, taken to be linear in x. */
static owns_status step_pade(owns_integration *s) {
  const owns_march *march = s->scheme->march;
  const size_t size = march->system->size;
  const owns_rule *rule = &s->rule;
  const owns_step *step = s->step;
  owns_system_freeze(march->system, step->at[OWNS_START], OWNS_SPREADING);
  owns_pencil_apply(march->system->pencil, owns_blend_at(step->wave, 1), s->z, s->solved);
  owns_system_freeze(march->system, step->at[OWNS_MIDDLE], OWNS_SPREADING);
  owns_pencil_apply(march->system->pencil, owns_blend_at(step->wave, -1), s->z, s->source);
  owns_add(size, 1, s->source, s->solved);
  for (owns_node node = OWNS_START; node < OWNS_NODES; node++) {
    const double along = node * step->dx / 2;
    owns_step_sample(step, node, march->source, march->system, s->f[node]);
    owns_add(size, (1.0 - node) * cexp(I * step->wave * along), s->solved, s->f[node]);
  }
  owns_complex weight[OWNS_NODES][OWNS_MAX_ORDER];
  owns_rule_weigh_source(rule, step->wave, weight);
  owns_copy(s->length, s->z, s->work);
  owns_zero(s->length, s->z);
  for (int j = 0; j < OWNS_PADE_POLES; j++) {
    owns_zero(size, s->source);
    for (owns_node node = OWNS_START; node < OWNS_NODES; node++) {
      owns_add(size, weight[node][j] / rule->gain[j], s->f[node], s->source);
    }
    OWNS_TRY(s->scheme->resolve(s->scheme, rule->pade.pole[j], s->work, s->source, s->solved));
    owns_add(s->length, rule->weight[j] * rule->gain[j], s->solved, s->z);
  }
  owns_system_freeze(march->system, s->step->x + s->step->dx, OWNS_SPREADING);
  return project(s);
}

static owns_complex gain_bdf2(owns_complex z) { return 1 / (2 - csqrt(1 + 2 * z)); }

static owns_complex gain_dirk2(owns_complex z) {
  return (1 + (1 - 2 * DIRK_DIAGONAL) * z) / ((1 - DIRK_DIAGONAL * z) * (1 - DIRK_DIAGONAL * z));
}

static owns_complex gain_euler(owns_complex z) { return 1 / (1 - z); }

const owns_integrator_kind *owns_integrator_find(owns_integrator integrator) {
  static const owns_integrator_kind kinds[] = {
      [OWNS_INTEGRATOR_PADE] = {step_pade, OWNS_PADE_POLES, .order = 5},
      [OWNS_INTEGRATOR_BDF2] = {step_bdf2, 1, gain_bdf2, 3. / 2, 2, 1. / 3},
      [OWNS_INTEGRATOR_DIRK2] = {step_dirk2, 2, gain_dirk2, 1 / DIRK_DIAGONAL, 2, 1. / 25},
      [OWNS_INTEGRATOR_EULER] = {step_euler, 1, gain_euler, 1, 1, 1. / 2}};
  return &kinds[integrator];
}
