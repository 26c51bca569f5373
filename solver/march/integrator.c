#include "march/integrator.h"

#include "operator/forcing.h"

#include <math.h>
#include <string.h>

/* 1 - 1 / sqrt(2), which makes the two-stage method L-stable. */
#define DIRK_DIAGONAL 0.29289321881345248

static void freeze(const owns_stepper *s, double fraction) {
  owns_system *system = s->scheme->march->system;
  if (!system->flow->parallel) {
    owns_system_freeze(system, s->x + fraction * s->dx, OWNS_SPREADING);
  }
}

/* Carries a value from that fraction of the step to its end, on the carrier alone. */
static owns_complex turn(const owns_stepper *s, double fraction) {
  return cexp(I * s->carrier * s->dx * (1 - fraction));
}

/* The forcing at some fractions of the step, weighted and summed. */
static void gather_forcing(const owns_stepper *s, int count, const double *fraction,
                           const owns_complex *weight) {
  const owns_march *march = s->scheme->march;
  const owns_pencil *pencil = &march->system->pencil;
  memset(s->forcing, 0, (size_t)pencil->size * sizeof *s->forcing);
  for (int k = 0; k < count; k++) {
    owns_forcing_add(march->problem, pencil, s->x + fraction[k] * s->dx,
                     weight[k] * turn(s, fraction[k]), s->forcing);
  }
}

/* out = a x + b y. */
static void combine(const owns_stepper *s, owns_complex a, const owns_complex *x, owns_complex b,
                    const owns_complex *y, owns_complex *out) {
  for (int k = 0; k < s->length; k++) {
    out[k] = a * x[k] + b * y[k];
  }
}

/* Solves Y = work + share dx Y' at a fraction of the step, leaving Y in `solved`. */
static owns_status implicit_stage(owns_stepper *s, double fraction, double share) {
  const owns_complex h = share * s->dx;
  freeze(s, fraction);
  gather_forcing(s, 1, &fraction, &h);
  OWNS_TRY(s->scheme->resolve(s->scheme, s->carrier - I / h, s->work, s->forcing, s->solved));
  combine(s, -1 / h, s->solved, 0, s->work, s->solved);
  return OWNS_OK;
}

static owns_status project(const owns_stepper *s) {
  return s->scheme->project ? s->scheme->project(s->scheme, s->z) : OWNS_OK;
}

static owns_status last_stage(owns_stepper *s, double share) {
  OWNS_TRY(implicit_stage(s, 1, share));
  owns_complex *spare = s->earlier;
  s->earlier = s->z;
  s->z = s->solved;
  s->solved = spare;
  return project(s);
}

static owns_status step_euler(owns_stepper *s) {
  combine(s, turn(s, 0), s->z, 0, s->z, s->work);
  return last_stage(s, 1);
}

static owns_status step_dirk2(owns_stepper *s) {
  const double ratio = (1 - DIRK_DIAGONAL) / DIRK_DIAGONAL;
  combine(s, turn(s, 0), s->z, 0, s->z, s->work);
  OWNS_TRY(implicit_stage(s, DIRK_DIAGONAL, DIRK_DIAGONAL));
  combine(s, 1 - ratio, s->work, ratio, s->solved, s->work);
  return last_stage(s, DIRK_DIAGONAL);
}

static owns_status step_bdf2(owns_stepper *s) {
  if (!s->has_history) {
    return step_dirk2(s);
  }
  combine(s, 4 * turn(s, 0) / 3, s->z, -turn(s, -1) / 3, s->earlier, s->work);
  return last_stage(s, 2. / 3);
}

static owns_complex pade_numerator(owns_complex z) { return 1 + z * (0.4 + z / 20); }

/* The wavenumber of the last step. */
static void measure_wavenumber(owns_stepper *s) {
  const owns_complex ratio = owns_system_ratio(s->scheme->march->system, s->work, s->z);
  s->alpha = s->carrier - (cabs(ratio - 1) < 0.8 ? I * clog(ratio) / s->dx : 0);
}

/* Freezes the operator at the midpoint. What that leaves out, (t - 1/2) dx (dT/dx) q, is put back
 * as a forcing, and `drift` is its value at the start. */
static void freeze_with_drift(owns_stepper *s) {
  const owns_pencil *pencil = &s->scheme->march->system->pencil;
  owns_pencil_apply(pencil, owns_blend_at(s->alpha), s->z, s->drift);
  freeze(s, 0.5);
  owns_pencil_apply(pencil, owns_blend_at(s->alpha), s->z, s->forcing);
  for (int k = 0; k < pencil->size; k++) {
    s->drift[k] -= s->forcing[k];
  }
}

/* The forcing of one partial fraction. It is taken as the parabola through three Gauss points, and
 * the term in t^m / m! is integrated by dividing by pole^(m + 1). */
static const owns_complex *pade_forcing(const owns_stepper *s, owns_complex pole) {
  const double gauss[3] = {0.5 - sqrt(0.15), 0.5, 0.5 + sqrt(0.15)};
  owns_complex weight[3], drift = 0;
  for (int i = 0; i < 3; i++) {
    const double t = gauss[i], a = gauss[(i + 1) % 3], b = gauss[(i + 2) % 3];
    weight[i] = s->dx * (a * b + (2 / pole - a - b) / pole) / (pole * (t - a) * (t - b));
    drift += weight[i] * (1 - 2 * t) * turn(s, t) * cexp(I * s->alpha * s->dx * t);
  }
  gather_forcing(s, 3, gauss, weight);
  for (int k = 0; k < s->scheme->march->system->pencil.size; k++) {
    s->forcing[k] += drift * s->drift[k];
  }
  return s->forcing;
}

/* The Pade (2,3) approximant, in partial fractions. */
static owns_status step_pade(owns_stepper *s) {
  const owns_integrator_kind *pade = owns_integrator_find(OWNS_INTEGRATOR_PADE);
  freeze_with_drift(s);
  combine(s, turn(s, 0), s->z, 0, s->z, s->work);
  memset(s->z, 0, (size_t)s->length * sizeof *s->z);
  for (int k = 0; k < pade->pole_count; k++) {
    const owns_complex pole = pade->poles[k];
    OWNS_TRY(s->scheme->resolve(s->scheme, s->carrier - I * pole / s->dx, s->work,
                                pade_forcing(s, pole), s->solved));
    const owns_complex residue = pade_numerator(pole) / (-0.6 + pole * (0.3 - pole / 20));
    combine(s, 1, s->z, residue / s->dx, s->solved, s->z);
  }
  freeze(s, 1);
  OWNS_TRY(project(s));
  measure_wavenumber(s);
  return OWNS_OK;
}

static owns_complex gain_pade(owns_complex z) {
  return pade_numerator(z) / (1 + z * (-0.6 + z * (0.15 - z / 60)));
}

static owns_complex gain_bdf2(owns_complex z) { return 1 / (2 - csqrt(1 + 2 * z)); }

static owns_complex gain_dirk2(owns_complex z) {
  return (1 + (1 - 2 * DIRK_DIAGONAL) * z) / ((1 - DIRK_DIAGONAL * z) * (1 - DIRK_DIAGONAL * z));
}

static owns_complex gain_euler(owns_complex z) { return 1 / (1 - z); }

const owns_integrator_kind *owns_integrator_find(owns_integrator integrator) {
  static const owns_integrator_kind kinds[] = {
      [OWNS_INTEGRATOR_PADE] = {step_pade,
                                gain_pade,
                                3,
                                {3.6378342527444957, 2.6810828736277521 + 3.0504301992474106 * I,
                                 2.6810828736277521 - 3.0504301992474106 * I},
                                5,
                                1. / 7200},
      [OWNS_INTEGRATOR_BDF2] = {step_bdf2, gain_bdf2, 1, {1.5}, 2, 1. / 3},
      [OWNS_INTEGRATOR_DIRK2] =
          {step_dirk2, gain_dirk2, 2, {1 / DIRK_DIAGONAL, 1 / DIRK_DIAGONAL}, 2, 0.04},
      [OWNS_INTEGRATOR_EULER] = {step_euler, gain_euler, 1, {1}, 1, 0.5}};
  return &kinds[integrator];
}
