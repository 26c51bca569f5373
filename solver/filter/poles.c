/* The filter in partial fractions. */
#include "filter/recursion.h"

#include <math.h>

enum { MAX_SWEEPS = 400 };

owns_complex owns_recursion_filter(const owns_recursion *recursion, owns_complex alpha) {
  owns_complex f = recursion->c;
  for (int k = 0; k < recursion->order; k++) {
    if (alpha == recursion->minus[k]) {
      return 0;
    }
    f *= (alpha - recursion->plus[k]) / (alpha - recursion->minus[k]);
  }
  return 1 / (1 + f);
}

owns_complex owns_recursion_residue(const owns_recursion *recursion, int j) {
  const owns_complex pole = recursion->poles[j];
  owns_complex slope = 0;
  for (int k = 0; k < recursion->order; k++) {
    slope += 1 / (pole - recursion->plus[k]) - 1 / (pole - recursion->minus[k]);
  }
  return -1 / slope;
}

/* p'/p for p = prod (alpha - minus) + c prod (alpha - plus), never expanded into coefficients.
 * Returns false at an exact root. */
static bool log_slope(const owns_recursion *recursion, owns_complex alpha, owns_complex *slope) {
  owns_complex f = recursion->c, over_plus = 0, over_minus = 0;
  for (int k = 0; k < recursion->order; k++) {
    const owns_complex to_plus = alpha - recursion->plus[k];
    const owns_complex inverse = 1 / (alpha - recursion->minus[k]);
    f *= to_plus * inverse;
    over_plus += 1 / to_plus;
    over_minus += inverse;
  }
  *slope = (over_minus + f * over_plus) / (1 + f);
  return isfinite(owns_abs2(*slope));
}

/* The Ehrlich-Aberth iteration: Newton's method on all roots at once, each repelling the others. */
owns_status owns_recursion_find_poles(owns_context *context, owns_recursion *recursion) {
  const int order = recursion->order;
  owns_complex *root = recursion->poles;
  bool settled[OWNS_MAX_ORDER] = {false};
  for (int j = 0; j < order; j++) {
    const owns_complex gap = recursion->plus[j] - recursion->minus[j];
    root[j] = recursion->minus[j] + gap * (0.5 + 0.3 * cexp(I * (2.4 * j + 1)));
  }
  int unsettled = order;
  for (int sweep = 0; sweep < MAX_SWEEPS && unsettled > 0; sweep++) {
    for (int j = 0; j < order; j++) {
      if (settled[j]) {
        continue;
      }
      owns_complex slope, step = 0;
      if (log_slope(recursion, root[j], &slope)) {
        for (int k = 0; k < order; k++) {
          slope -= k == j ? 0 : 1 / (root[j] - root[k]);
        }
        step = 1 / slope;
      }
      root[j] -= step;
      const double size = owns_abs2(root[j]) + 1e-6 * owns_abs2(recursion->plus[j]);
      settled[j] = owns_abs2(step) <= 1e-22 * size;
      unsettled -= settled[j];
    }
  }
  /* The partial fractions must give E = 1 at a zero of F. */
  owns_complex sum = 1 / (1 + recursion->c);
  for (int j = 0; j < order; j++) {
    sum += owns_recursion_residue(recursion, j) / (recursion->plus[0] - root[j]);
  }
  if (unsettled > 0 || !(cabs(sum - 1) < 1e-6)) {
    return OWNS_FAIL(context, OWNS_NUMERICAL,
                     "the filter of order %d has no distinct poles; its recursion parameters may "
                     "repeat between plus and minus",
                     order);
  }
  return OWNS_OK;
}
