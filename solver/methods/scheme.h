/* Marches that take an implicit step of z' = M z + g and then remove what travels the wrong way.
 *
 * The integrators are shared. A scheme supplies its form of the equations, through the resolvent of
 * M, and its projection.
 */
#ifndef OWNS_METHODS_SCHEME_H
#define OWNS_METHODS_SCHEME_H

#include "march/rule.h"
#include "methods/methods.h"

typedef struct owns_scheme owns_scheme;

struct owns_scheme {
  const owns_march *march;
  bool carries_slope; /* z is q followed by q'; otherwise it is q alone */
  /* Starts a leg, whose steps are described by the request, and fills `recursion` if it has one. */
  owns_status (*begin_leg)(owns_scheme *scheme, const owns_leg *leg, owns_filter_request request);
  /* out = (M - i shift)^-1 (z + g), where g comes from the source f. */
  owns_status (*resolve)(owns_scheme *scheme, owns_complex shift, const owns_complex *z,
                         const owns_complex *f, owns_complex *out);
  /* Projects z in place. NULL if the equations are one-way already. */
  owns_status (*project)(owns_scheme *scheme, owns_complex *z);
  owns_recursion recursion;
};

/* Starts a walk by the march's integrator. The scheme's calls see the system already frozen. */
owns_status owns_scheme_start(owns_scheme *scheme, owns_walk *walk);

/* The implicit steps of a scheme. They act on the envelope z exp(-i carrier x). */
typedef struct {
  owns_scheme *scheme;
  size_t length;   /* of z */
  owns_step *step; /* the one in hand */
  owns_rule rule;  /* Pade's, with no filter */
  double carrier;
  bool has_history;      /* a step of the same length came before */
  owns_complex *z;       /* at x; a step leaves it at x + dx */
  owns_complex *earlier; /* at x - dx, when there is history */
  owns_complex *work, *solved, *source, *f[OWNS_NODES];
} owns_integration;

typedef struct {
  /* Steps and projects. The system is frozen at x before, and at x + dx after. */
  owns_status (*step)(owns_integration *integration);
  int pole_count;
  /* What a step multiplies a mode by, for z = i (alpha - carrier) dx, and the pole of that. Pade's
   * are in its rule, and here are NULL and 0. */
  owns_complex (*gain)(owns_complex z);
  double pole;
  int order;
  double constant; /* a step errs by constant z^(order + 1) */
} owns_integrator_kind;

const owns_integrator_kind *owns_integrator_find(owns_integrator integrator);

#endif
