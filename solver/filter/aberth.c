/* The Ehrlich-Aberth iteration: Newton's method on all roots at once, each repelling the others. It
 * converges cubically. A lane holds a root. */
#include "filter/aberth.h"
#include "core/complex_vec.h"

enum { MAX_SWEEPS = 400, STRIPS = OWNS_MAX_ORDER / OWNS_WIDTH };

/* A root has settled once its step, squared, is this much less than the way to the nearest other.
 */
static const double settled_step = 1e-9;

/* p and p' for p = prod (alpha - minus) + c prod (alpha - plus), which is never expanded into
 * coefficients. Each factor is scaled by `unit`, to keep the products in range. */
static void evaluate(const owns_recursion *recursion, owns_complex c, owns_cvec alpha,
                     owns_cvec *value, owns_cvec *slope) {
  owns_cvec minus = owns_csplat(1), plus = owns_csplat(c), d_minus = {0}, d_plus = {0};
  for (int k = 0; k < recursion->order; k++) {
    const owns_cvec to_minus = owns_csub(alpha, owns_csplat(recursion->minus[k]));
    const owns_cvec to_plus = owns_csub(alpha, owns_csplat(recursion->plus[k]));
    const owns_vec unit = 1 / (owns_abs(to_minus.re) + owns_abs(to_minus.im) +
                               owns_abs(to_plus.re) + owns_abs(to_plus.im));
    d_minus = owns_cscale(unit, owns_cadd(owns_cmul(d_minus, to_minus), minus));
    d_plus = owns_cscale(unit, owns_cadd(owns_cmul(d_plus, to_plus), plus));
    minus = owns_cmul(minus, owns_cscale(unit, to_minus));
    plus = owns_cmul(plus, owns_cscale(unit, to_plus));
  }
  *value = owns_cadd(minus, plus);
  *slope = owns_cadd(d_minus, d_plus);
}

/* Steps the roots from `first` that are moving, and returns those that still are. */
static owns_mask step_strip(owns_recursion *recursion, owns_complex c, int first,
                            owns_mask moving) {
  const owns_cvec root = owns_cload(recursion->poles + first);
  owns_cvec value, slope, repulsion = {0};
  owns_vec nearest = recursion->order > 1 ? owns_splat(INFINITY) : owns_cabs2(root);
  evaluate(recursion, c, root, &value, &slope);
  for (int k = 0; k < recursion->order; k++) {
    const owns_mask other = owns_lanes() != k - first;
    const owns_cvec gap = owns_csub(root, owns_csplat(recursion->poles[k]));
    nearest = owns_select(other, owns_min(owns_cabs2(gap), nearest), nearest);
    repulsion = owns_cselect(other, owns_cadd(repulsion, owns_cinverse(gap)), repulsion);
  }
  const owns_cvec step = owns_cdiv(value, owns_csub(slope, owns_cmul(value, repulsion)));
  owns_cstore(owns_cselect(moving, owns_csub(root, step), root), recursion->poles + first);
  return moving & ~(owns_cabs2(step) <= settled_step * nearest);
}

bool OWNS_OWN(owns_aberth)(owns_recursion *recursion, owns_complex c) {
  owns_mask moving[STRIPS];
  for (int k = 0; k < STRIPS; k++) {
    moving[k] = owns_lanes() < recursion->order - k * OWNS_WIDTH;
  }
  bool settled = false;
  for (int sweep = 0; sweep < MAX_SWEEPS && !settled; sweep++) {
    settled = true;
    for (int k = 0; k < STRIPS; k++) {
      if (owns_any(moving[k])) {
        moving[k] = step_strip(recursion, c, k * OWNS_WIDTH, moving[k]);
        settled = settled && !owns_any(moving[k]);
      }
    }
  }
  return settled;
}

void OWNS_OWN(owns_residues)(const owns_recursion *recursion,
                             owns_complex residue[OWNS_MAX_ORDER]) {
  for (int first = 0; first < recursion->order; first += OWNS_WIDTH) {
    const owns_cvec pole = owns_cload(recursion->poles + first);
    owns_cvec slope = {0};
    for (int k = 0; k < recursion->order; k++) {
      const owns_cvec plus = owns_csplat(recursion->plus[k]);
      const owns_cvec minus = owns_csplat(recursion->minus[k]);
      const owns_cvec below = owns_cmul(owns_csub(pole, plus), owns_csub(pole, minus));
      slope = owns_cadd(slope, owns_cdiv(owns_csub(minus, plus), below));
    }
    owns_cstore(owns_cinverse(slope), residue + first);
  }
}
