/* The first-order form of the equations, which OWNS-P, OWNS-O and the exact projection rest on.
 *
 * The term in q'' is linearised about a wavenumber a, by b^2 = 2 a b - a^2. That leaves
 * (A + 2 i a C) q' = (L - a^2 C) q + f, whose matrix at b is Q(b) = T(b) - (b - a)^2 C.
 */
#ifndef OWNS_METHODS_HYPERBOLIC_H
#define OWNS_METHODS_HYPERBOLIC_H

#include "equations/observe.h"
#include "methods/scheme.h"

typedef struct {
  owns_scheme scheme;
  double centre; /* a */
  owns_band *band;
} owns_hyperbolic;

/* sign Q(b). */
static inline owns_blend owns_hyperbolic_at(const owns_hyperbolic *form, owns_complex b, int sign) {
  return (owns_blend){sign, sign * -I * b, sign * form->centre * (2 * b - form->centre)};
}

/* The matrix of q'. */
static inline owns_blend owns_hyperbolic_flux(const owns_hyperbolic *form) {
  return (owns_blend){0, 1, 2 * I * form->centre};
}

/* Starts a scheme whose steps are those of the two-way equations, solved by LAPACK. */
owns_status owns_hyperbolic_init(const owns_march *march, owns_hyperbolic *form);

#endif
