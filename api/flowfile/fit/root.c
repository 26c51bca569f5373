/* Polynomials are fitted to more and more of the first points. Each is judged by how far the next
 * degree moves its root and by what the noise does to it, and the surest is taken. */
#include "flowfile/fit/root.h"

#include <math.h>

enum { TERMS = 5, MOST_POINTS = 512, NEWTON_STEPS = 12 };

/* Solves the symmetric, positive normal equations for b, and leaves them as they were. */
static void solve(int terms, const double moments[2 * TERMS], double *b) {
  double a[TERMS][TERMS];
  for (int k = 0; k < terms * terms; k++) {
    a[k / terms][k % terms] = moments[k / terms + k % terms];
  }
  for (int pivot = 0; pivot < terms; pivot++) {
    for (int row = 0; row < terms; row++) {
      const double factor = row == pivot ? 0 : a[row][pivot] / a[pivot][pivot];
      for (int column = 0; column < terms; column++) {
        a[row][column] -= factor * a[pivot][column];
      }
      b[row] -= factor * b[pivot];
    }
  }
  for (int row = 0; row < terms; row++) {
    b[row] /= a[row][row];
  }
}

static double evaluate(int terms, const double *c, double t, double *slope) {
  double value = 0;
  *slope = 0;
  for (int k = terms; k-- > 0;) {
    *slope = *slope * t + value;
    value = value * t + c[k];
  }
  return value;
}

/* The root nearest to the first point of the least-squares polynomial through the whole line. */
static fit_root root_of_fit(shape_line line, int terms, double noise) {
  const double span = line.y[line.count - 1] - line.y[0];
  double moments[2 * TERMS] = {0};
  double c[TERMS] = {0};
  for (size_t i = 0; i < line.count; i++) {
    double power = 1;
    for (int k = 0; k < 2 * terms; k++) {
      moments[k] += power;
      c[k % terms] += k < terms ? power * line.f[i] : 0;
      power *= (line.y[i] - line.y[0]) / span;
    }
  }
  solve(terms, moments, c);
  double t = 0;
  double slope = 0;
  double step = INFINITY;
  for (int k = 0; k < NEWTON_STEPS; k++) {
    step = evaluate(terms, c, t, &slope);
    step /= slope;
    t -= step;
  }
  double weights[TERMS] = {1, t, t * t, t * t * t, t * t * t * t};
  double unused = 0;
  solve(terms, moments, weights);
  const double spread = sqrt(fabs(evaluate(terms, weights, t, &unused)));
  return (fit_root){fabs(step) < 1e-6 ? line.y[0] + t * span : NAN, 0,
                    noise * spread * span / fabs(slope)};
}

fit_root fit_find_root(shape_line line, double noise) {
  /* A straight line through two points, which may be wrong by a few times as far as it reaches. */
  fit_root best = root_of_fit(shape_part(line, 0, 2), 2, noise);
  best.model = 4 * fabs(line.y[0] - best.y);
  const double range = shape_range(line);
  for (size_t count = 3; count <= line.count && count <= MOST_POINTS; count += 1 + count / 3) {
    const shape_line part = shape_part(line, 0, count);
    if (count > TERMS && fabs(line.f[count - 1]) > 0.8 * range) {
      break;
    }
    fit_root lower = root_of_fit(part, 2, noise);
    for (int terms = 3; terms <= TERMS && (size_t)terms <= count; terms++) {
      const fit_root higher = root_of_fit(part, terms, noise);
      lower.model = fabs(higher.y - lower.y);
      const double doubt = hypot(lower.model, lower.noise);
      if (doubt < hypot(best.model, best.noise) || (isnan(best.y) && isfinite(doubt))) {
        best = lower;
      }
      lower = higher;
    }
  }
  best.y = isfinite(best.model + best.noise) ? best.y : NAN;
  return best;
}
