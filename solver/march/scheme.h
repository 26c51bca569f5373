/* Marches that take an implicit step of z' = M z + g and then remove what travels the wrong way.
 *
 * The integrators and the loop over stations are shared. A scheme supplies its form of the
 * equations, through the resolvent of M, and its projection.
 */
#ifndef OWNS_MARCH_SCHEME_H
#define OWNS_MARCH_SCHEME_H

#include "march/march.h"

typedef struct owns_scheme owns_scheme;

struct owns_scheme {
  owns_march *march;
  bool carries_slope; /* z is q followed by q'; otherwise it is q alone */
  /* Starts a leg, whose steps are described by the request, and fills `recursion` if it has one. */
  owns_status (*begin_leg)(owns_scheme *scheme, const owns_leg *leg, owns_filter_request request);
  /* out = (M - i shift)^-1 (z + g), where g comes from the forcing f. */
  owns_status (*resolve)(owns_scheme *scheme, owns_complex shift, const owns_complex *z,
                         const owns_complex *f, owns_complex *out);
  /* Projects z in place. NULL if the equations are one-way already. */
  owns_status (*project)(owns_scheme *scheme, owns_complex *z);
  owns_recursion recursion;
};

/* Marches with the problem's integrator. The scheme's calls see the system already frozen. */
owns_status owns_scheme_run(owns_scheme *scheme);

#endif
