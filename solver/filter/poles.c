/* The filter in partial fractions. */
#include "filter/aberth.h"
#include "filter/filter.h"

#include <float.h>

/* The partial fractions must hold to this. */
static const double fractions_error = 1e-6;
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

void owns_recursion_residues(const owns_recursion *recursion,
                             owns_complex residue[OWNS_MAX_ORDER]) {
  OWNS_CHOOSE(owns_kernel_for(OWNS_KERNEL_AUTO), owns_residues)(recursion, residue);
}

/* From the poles as they stand. */
static bool polish(owns_recursion *recursion) {
  const int order = recursion->order;
  const owns_complex c = complex_c(recursion);
  owns_complex *root = recursion->poles, residue[OWNS_MAX_ORDER];
  const bool settled = OWNS_CHOOSE(owns_kernel_for(OWNS_KERNEL_AUTO), owns_aberth)(recursion, c);
  /* A pole can lie within round-off of a zero of E; they must not be equal. */
  for (int j = 0; j < order; j++) {
    for (int k = 0; k < order; k++) {
      if (root[j] == recursion->minus[k] || root[j] == recursion->plus[k]) {
        root[j] *= 1 + 4 * DBL_EPSILON;
      }
    }
  }
  /* The partial fractions must give E = 1 at a zero of F. */
  owns_complex sum = 1 / (1 + c);
  owns_recursion_residues(recursion, residue);
  for (int j = 0; j < order; j++) {
    sum += residue[j] / (recursion->plus[0] - root[j]);
  }
  return settled && cabs(sum - 1) < fractions_error;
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
  owns_complex residue[OWNS_MAX_ORDER];
  owns_recursion_residues(turned, residue);
  for (int j = 0; j < turned->order; j++) { /* a pole moves by i r_j for each radian */
    turned->poles[j] += foresight * I * change * residue[j];
  }
  if (filter->far_pair) {
    turned->plus[far] = unturned * cexp(I * angle);
  } else {
    turned->turn = angle;
  }
  return polish(turned) ? OWNS_OK : owns_recursion_find_poles(context, turned);
}
