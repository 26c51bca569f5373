/* One pass over the domain by one method. Each method is one file and one row in methods.c. */
#ifndef OWNS_MARCH_MARCH_H
#define OWNS_MARCH_MARCH_H

#include "filter/recursion.h"
#include "operator/system.h"
#include "plan/scales.h"

/* A run of equal steps that share one carrier and one set of recursion parameters. */
typedef struct {
  double x, dx; /* where it starts; dx is negative upstream */
  int steps;
  double carrier;                /* a real wavenumber near the waves of interest */
  const owns_spectrum *spectrum; /* where the modes of the spreading operator lie, along the leg */
  double spread;                 /* the strong waves have Re alpha within this of the carrier */
} owns_leg;

/* What the filter takes, at every step, from a wave that it should keep (guard.h). */
typedef struct {
  double share; /* 0 if there is no such wave */
  double x;
  owns_complex alpha;
} owns_loss;

typedef struct owns_recorder owns_recorder;

typedef struct {
  owns_context *context;
  const owns_problem *problem;
  const owns_scales *scales;
  owns_system *system;
  /* The legs suit the Pade step, or make up x.steps equal steps when the problem gives them. A
   * method of lower order divides them further or lays its own stations. */
  int leg_count;
  const owns_leg *legs;
  int steps;          /* in all legs */
  double coarseness;  /* step length over the default's: what a method with its own steps follows */
  double opening;     /* two of the first steps, at the default tolerance */
  double filter_goal; /* the filter's error over the whole march */
  const owns_complex *inlet; /* q at x.start; NULL is zero */
  owns_complex inlet_alpha;  /* NAN unless the inlet is a mode */
  owns_recorder *recorder;
  bool reported;            /* it may become the result, and is not there only to measure another */
  owns_recursion recursion; /* out: the parameters at the inlet, for a method that has any */
  bool first_order;         /* out: its error goes as the step, not as the square */
  owns_loss loss;           /* out */
  double rescued_growth;    /* the fastest rate of a wave that the legs' spectra had wrong */
  double *gains;            /* out: [resolvent.gains], for a resolvent */
} owns_march;

typedef struct {
  const char *name;
  /* Records every station from x.start to x.end, in order. The caller closes the scope. */
  owns_status (*run)(owns_march *march);
  /* Optional: reports what the method cannot do, naming one that can; returns the faults. */
  int (*check)(const owns_problem *problem, owns_fault_fn *report, void *user);
  bool filters;     /* it needs each leg's spectrum */
  bool fixed_steps; /* it cannot take shorter steps than those of coarseness 1 */
  bool costly;      /* a finer pass would take minutes, and is left to the user */
} owns_method_kind;

const owns_method_kind *owns_method_find(owns_method method);

/* Takes the solution at the next station into the curves and the field, and reports progress.
 * `phase` is the integral of the carrier from x.start. `alpha` is the wavenumber followed, or NAN.
 * OWNS_NUMERICAL if the march has blown up. It leaves the system and the memory stack alone. */
owns_status owns_march_record(owns_march *march, double x, double phase, owns_complex alpha,
                              const owns_complex *q);

/* The default OWNS-R march: the Pade step and the filter in one batch of solves. */
owns_status owns_march_fused(owns_march *march);

#endif
