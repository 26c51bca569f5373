/* The filter in partial fractions. */
#include "filter/filter.h"

#include <float.h>

enum { MAX_SWEEPS = 400 };

/* A root has settled once its step, squared, is this much less than the way to the nearest other;
 * and the partial fractions must then hold to this. */
static const double settled_step = 1e-9, fractions_error = 1e-6;
/* The search starts each pole this far from the middle of its pair, over their gap. */
static const double start_radius = 0.3;
/* The first turn, in half circles, is off the real axis. Near c = -1 a pole would run off to
 * infinity, so a turn within this many radians of the axis is moved on by twice that. */
static const double first_turn = 0.3, near_axis = 0.05;
/* Poles move along curves, so their search starts only this far along the tangent. */
static const double foresight = 0.7;

static owns_complex complex_c(const owns_recursion *recursion) {
  return recursion->turn == 0 ? recursion->c : recursion->c * cexp(I * recursion->turn);
}

static owns_complex inverse(owns_complex z) { return conj(z) * (1 / owns_abs2(z)); }

owns_complex owns_recursion_filter(const owns_recursion *recursion, owns_complex alpha) {
  owns_complex f = complex_c(recursion);
  for (int k = 0; k < recursion->order; k++) {
    if (alpha == recursion->minus[k]) {
      return 0;
    }
    f *= (alpha - recursion->plus[k]) * inverse(alpha - recursion->minus[k]);
  }
  return 1 / (1 + f);
}

double owns_recursion_miss(const owns_recursion *recursion, owns_complex alpha) {
  const owns_complex filter = owns_recursion_filter(recursion, alpha);
  return sqrt(owns_abs2(1 - filter) / owns_abs2(filter));
}

owns_complex owns_recursion_residue(const owns_recursion *recursion, int j) {
  const owns_complex pole = recursion->poles[j];
  owns_complex slope = 0;
  for (int k = 0; k < recursion->order; k++) {
    slope += (recursion->plus[k] - recursion->minus[k]) *
             inverse((pole - recursion->plus[k]) * (pole - recursion->minus[k]));
  }
  return -1 / slope;
}

/* p and p' for p = prod (alpha - minus) + c prod (alpha - plus), which is never expanded into
 * coefficients. Each factor is scaled by `unit`, to keep the products in range. */
static void evaluate(const owns_recursion *recursion, owns_complex c, owns_complex alpha,
                     owns_complex *value, owns_complex *slope) {
  owns_complex minus = 1, plus = c, d_minus = 0, d_plus = 0;
  for (int k = 0; k < recursion->order; k++) {
    const owns_complex to_minus = alpha - recursion->minus[k], to_plus = alpha - recursion->plus[k];
    const double unit = 1 / (fabs(creal(to_minus)) + fabs(cimag(to_minus)) + fabs(creal(to_plus)) +
                             fabs(cimag(to_plus)));
    d_minus = (d_minus * to_minus + minus) * unit;
    d_plus = (d_plus * to_plus + plus) * unit;
    minus *= to_minus * unit;
    plus *= to_plus * unit;
  }
  *value = minus + plus;
  *slope = d_minus + d_plus;
}

/* The Ehrlich-Aberth iteration, from the poles as they stand: Newton's method on all roots at once,
 * each repelling the others. It converges cubically. */
static bool polish(owns_recursion *recursion) {
  const int order = recursion->order;
  const owns_complex c = complex_c(recursion);
  owns_complex *root = recursion->poles;
  bool settled[OWNS_MAX_ORDER] = {false};
  int unsettled = order;
  for (int sweep = 0; sweep < MAX_SWEEPS && unsettled > 0; sweep++) {
    for (int j = 0; j < order; j++) {
      if (settled[j]) {
        continue;
      }
      owns_complex value, slope, repulsion = 0;
      double nearest = INFINITY;
      evaluate(recursion, c, root[j], &value, &slope);
      for (int k = 0; k < order; k++) {
        if (k != j) {
          const double square = owns_abs2(root[j] - root[k]);
          nearest = square < nearest ? square : nearest;
          repulsion += conj(root[j] - root[k]) * (1 / square);
        }
      }
      const owns_complex step = value / (slope - value * repulsion);
      root[j] -= step;
      settled[j] = owns_abs2(step) <= settled_step * (order > 1 ? nearest : owns_abs2(root[j]));
      unsettled -= settled[j];
    }
  }
  /* A pole can lie within round-off of a zero of E; they must not be equal. */
  for (int j = 0; j < order; j++) {
    for (int k = 0; k < order; k++) {
      root[j] *=
          root[j] == recursion->minus[k] || root[j] == recursion->plus[k] ? 1 + 4 * DBL_EPSILON : 1;
    }
  }
  /* The partial fractions must give E = 1 at a zero of F. */
  owns_complex sum = 1 / (1 + c);
  for (int j = 0; j < order; j++) {
    sum += owns_recursion_residue(recursion, j) / (recursion->plus[0] - root[j]);
  }
  return unsettled == 0 && cabs(sum - 1) < fractions_error;
}

owns_status owns_recursion_find_poles(owns_context *context, owns_recursion *recursion) {
  for (int j = 0; j < recursion->order; j++) {
    const owns_complex gap = recursion->plus[j] - recursion->minus[j];
    recursion->poles[j] =
        recursion->minus[j] + gap * (0.5 + start_radius * cexp(I * (OWNS_GOLDEN_ANGLE * j + 1)));
  }
  if (!polish(recursion)) {
    return OWNS_FAIL(context, OWNS_NUMERICAL,
                     "the filter of order %d has no distinct poles; its recursion parameters may "
                     "repeat between plus and minus",
                     recursion->order);
  }
  return OWNS_OK;
}

owns_status owns_filter_turn(owns_context *context, const owns_filter *filter, int n,
                             owns_recursion *turned) {
  /* Opposite signs on the two steps of a pair, and the golden ratio from pair to pair. */
  const int pair = n / 2, far = turned->order - 1;
  double angle = OWNS_PI * (n % 2 + first_turn) + OWNS_GOLDEN_ANGLE / 2 * pair;
  angle += fabs(sin(angle)) < near_axis ? 2 * near_axis : 0;
  const owns_complex unturned = filter->recursion.plus[far];
  const double last = filter->far_pair ? carg(turned->plus[far] / unturned) : turned->turn;
  const double change = remainder(angle - last, 2 * OWNS_PI);
  for (int j = 0; j < turned->order; j++) { /* a pole moves by i r_j for each radian */
    turned->poles[j] += foresight * I * change * owns_recursion_residue(turned, j);
  }
  if (filter->far_pair) {
    turned->plus[far] = unturned * cexp(I * angle);
  } else {
    turned->turn = angle;
  }
  return polish(turned) ? OWNS_OK : owns_recursion_find_poles(context, turned);
}
