/* The state of the default march, and the arithmetic of one step (step.h). */
#ifndef OWNS_MARCH_STEPPER_H
#define OWNS_MARCH_STEPPER_H

#include "march/drift.h"

enum { OWNS_STEP_TERMS = 6 };

typedef struct {
  owns_march *march;
  owns_complex *q, *dq;                /* the state, q and q' */
  owns_complex *next_q, *next_dq;      /* the same after the step */
  owns_complex *term[OWNS_STEP_TERMS]; /* of the right-hand sides */
  owns_complex *scratch;
  bool moving;  /* q is not zero */
  bool settled; /* a step has been taken, so q' is the march's own */
  owns_drift past;
  bool bound;                    /* bound waves are kept */
  int solved;                    /* batches so far */
  bool single;                   /* precision is enough for them */
  bool present[OWNS_STEP_TERMS]; /* in this step */
  owns_complex alpha;            /* the local wavenumber at its start */
  owns_complex wave;             /* the same, averaged over the last half radian */
  double rate;                   /* of the flow's change */
} owns_stepper;

/* At the march's inlet. It lasts until the current scope closes. */
owns_status owns_stepper_start(owns_march *march, owns_stepper *state);

/* Freezes the system for a leg's step n, and gathers the terms. Afterwards `moving` says whether
 * there is anything to solve for. */
void owns_stepper_prepare(owns_stepper *state, const owns_step_rule *rule, const owns_leg *leg,
                          int n);

/* Finds next_q and next_dq. It may be called again with another filter, or in double precision. */
owns_status owns_stepper_solve(owns_stepper *state, const owns_step_rule *rule, bool single);

/* The waves that the flow binds to the disturbance at the step's end, whether or not they are kept.
 * The step must have a drift: the flow changes, and q is not zero. */
owns_status owns_stepper_bound_waves(const owns_stepper *state, const owns_step_rule *rule,
                                     owns_complex *waves);

/* Whether they make q' rougher by more than this factor, with no forcing to account for it. */
bool owns_stepper_roughens(const owns_stepper *state, const owns_step_rule *rule, double factor);

/* Makes them the state. */
void owns_stepper_advance(owns_stepper *state);

#endif
