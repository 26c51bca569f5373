/* The implicit steps of a scheme. They act on the envelope z exp(-i carrier x). */
#ifndef OWNS_MARCH_INTEGRATOR_H
#define OWNS_MARCH_INTEGRATOR_H

#include "march/scheme.h"

enum { OWNS_MAX_STEP_POLES = 3 };

typedef struct {
  owns_scheme *scheme;
  int length;            /* of z */
  double x, dx, carrier; /* the step runs from x to x + dx */
  bool has_history;      /* a step of the same length came before */
  owns_complex *z;       /* at x; a step leaves it at x + dx */
  owns_complex *earlier; /* at x - dx, when there is history */
  owns_complex *work, *solved, *forcing, *drift;
  owns_complex alpha; /* the wavenumber that z has had lately */
} owns_stepper;

typedef struct {
  /* Steps and projects. The system is frozen at x before, and at x + dx after. */
  owns_status (*step)(owns_stepper *stepper);
  /* What a step multiplies a mode by, for z = i (alpha - carrier) dx; and the poles of that. */
  owns_complex (*gain)(owns_complex z);
  int pole_count;
  owns_complex poles[OWNS_MAX_STEP_POLES];
  int order;
  double constant; /* a step errs by constant z^(order + 1) */
} owns_integrator_kind;

const owns_integrator_kind *owns_integrator_find(owns_integrator integrator);

#endif
