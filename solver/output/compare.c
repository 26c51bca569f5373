#include "output/curves.h"

#include <stdio.h>

/* The most that a short wave's ripple exceeds its neighbours' by, as where two of them beat. */
static const double unevenness = 4;
/* A wave that grows by less than this has an N-factor that u_max's own error covers. */
static const double least_rise = 4;

static int bin_of(const owns_difference *difference, double x) {
  const double share = (x - difference->start) / (difference->end - difference->start);
  return (int)fmax(fmin(share * OWNS_DIFFERENCE_BINS, OWNS_DIFFERENCE_BINS - 1), 0);
}

double owns_difference_beyond(const owns_difference *difference, double x) {
  double largest = 0;
  for (int bin = bin_of(difference, x); bin < OWNS_DIFFERENCE_BINS; bin++) {
    largest = fmax(largest, difference->along[bin]);
  }
  return largest;
}

/* Takes in a difference at x, in one of the outputs (march/gauge.h). */
static void note(const owns_problem *problem, size_t output, double value, double x,
                 owns_difference *worst) {
  worst->gap[output] = fmax(worst->gap[output], value);
  if (output == 0 && !owns_asks_amplitude(problem)) {
    return;
  }
  double *here = &worst->along[bin_of(worst, x)];
  *here = fmax(*here, value);
  if (value > worst->value) {
    worst->value = value;
    worst->x = x;
    worst->output = output;
  }
}

/* Whether a station shows the error of the finer curves. An interpolated one shows mostly its own,
 * and nothing can be interpolated next to the inlet. */
static bool is_telling(const owns_curves *coarse, const owns_curves *fine, size_t n) {
  const bool next_to_inlet = (coarse->x[n] - fine->x[1]) * (fine->x[1] - fine->x[0]) < 0;
  return n == 0 || !(coarse->drawn[n] || next_to_inlet);
}

static void compare_probe(const owns_problem *problem, const owns_curves *coarse,
                          const owns_curves *fine, size_t line, double scale,
                          owns_difference *worst) {
  for (size_t n = 0; n < coarse->count; n++) {
    if (is_telling(coarse, fine, n)) {
      const double gap = cabs(coarse->values[n * coarse->lines + line] -
                              owns_curves_value(fine, line, coarse->x[n]));
      note(problem, 1 + line, gap / scale, coarse->x[n], worst);
    }
  }
}

/* How far a line's value at station n lies from the curve through the stations of other parity. */
static double ripple_at(const owns_curves *curves, size_t line, size_t n) {
  enum { WIDTH = OWNS_DENSE_WIDTH };
  double x[WIDTH], phase[WIDTH];
  owns_complex weight[WIDTH], gap = curves->values[n * curves->lines + line];
  size_t first = n + 1 - WIDTH, from;
  while (first + 2 * (WIDTH - 1) >= curves->count) {
    first -= 2;
  }
  for (size_t k = 0; k < WIDTH; k++) {
    x[k] = curves->x[first + 2 * k];
    phase[k] = curves->phase[first + 2 * k];
  }
  const size_t count = owns_dense_weights(WIDTH, x, phase, curves->x[n], &from, weight);
  for (size_t k = 0; k < count; k++) {
    gap -= weight[k] * curves->values[(first + 2 * (from + k)) * curves->lines + line];
  }
  return cabs(gap);
}

/* A pole can throw up a spike at one station, which the companion need not have. A short wave's
 * ripple is much the same from one station to the next but one, and a spike's is not. It is all
 * error, where a difference is twice the error. */
static void find_spikes(const owns_problem *problem, const owns_curves *fine, size_t line,
                        double scale, owns_difference *worst) {
  for (size_t n = 2 * OWNS_DENSE_WIDTH; n + 1 < fine->count; n++) {
    const double ripple = ripple_at(fine, line, n);
    if (2 * ripple > worst->gap[1 + line] * scale) {
      const double before = ripple_at(fine, line, n - 2);
      const double after = n + 3 < fine->count ? ripple_at(fine, line, n + 2) : before;
      const double spike = ripple - unevenness * fmax(before, after);
      note(problem, 1 + line, 2 * spike / scale, fine->x[n], worst);
    }
  }
}

/* A wave that decays a long way before it grows has an N-factor that its peak does not show. */
static void compare_amplitude(const owns_problem *problem, const owns_curves *coarse,
                              const owns_curves *fine, owns_difference *worst) {
  double peak = owns_floor_of(&fine->largest, OWNS_U), rise = 1;
  for (size_t n = 0; n < fine->count; n++) {
    peak = fmax(peak, fine->u_max[n]);
  }
  size_t least = 0, from = 0, to = 0;
  for (size_t n = 0; n < coarse->count; n++) {
    const double x = coarse->x[n];
    if (!is_telling(coarse, fine, n)) {
      continue;
    }
    note(problem, 0, fabs(coarse->u_max[n] - owns_curves_u_max(fine, x, coarse->u_max[n])) / peak,
         x, worst);
    least = coarse->u_max[n] < coarse->u_max[least] ? n : least;
    if (coarse->u_max[n] > rise * coarse->u_max[least]) {
      rise = coarse->u_max[n] / coarse->u_max[least];
      from = least;
      to = n;
    }
  }
  if (problem->inlet.type == OWNS_INLET_MODE && rise > least_rise) {
    const double ratio = owns_curves_u_max(fine, coarse->x[to], coarse->u_max[to]) /
                         owns_curves_u_max(fine, coarse->x[from], coarse->u_max[from]);
    double own = 1, lowest = INFINITY;
    for (size_t n = 0; n < fine->count; n++) {
      lowest = fmin(lowest, fine->u_max[n]);
      own = fmax(own, fine->u_max[n] / lowest);
    }
    note(problem, 0, fmax(fabs(log(ratio / rise)), fabs(log(own / rise))), coarse->x[to], worst);
  }
}

/* A far observer hears the whole march. Beside a spreading flow only its level is judged: the fluid
 * that the flow draws in turns the phase by tenths of a radian, as far out as the surface lies. */
static void compare_observer(const owns_problem *problem, const owns_curves *coarse,
                             const owns_curves *fine, size_t line, double scale,
                             owns_difference *worst) {
  const size_t k = line - problem->probe_count;
  const bool far = owns_is_far(fine->spreading, k);
  const double gap = far && fine->entrains ? fabs(cabs(coarse->heard[k]) - cabs(fine->heard[k]))
                                           : cabs(coarse->heard[k] - fine->heard[k]);
  note(problem, 1 + line, gap / scale, far ? problem->x.end : problem->observers[k].x, worst);
}

static void name_worst(const owns_problem *problem, owns_difference *worst) {
  const size_t line = worst->output - 1;
  if (worst->output > 0) {
    const bool probe = line < problem->probe_count;
    snprintf(worst->what, sizeof worst->what, probe ? "probe %zu" : "observer %zu",
             probe ? line : line - problem->probe_count);
  }
}

owns_difference owns_curves_compare(const owns_problem *problem, const owns_curves *coarse,
                                    const owns_curves *fine) {
  owns_difference worst = {.x = problem->x.end,
                           .what = "u_max or the N-factor",
                           .start = problem->x.start,
                           .end = problem->x.end};
  for (size_t line = 0; line < fine->lines; line++) {
    const owns_yardstick scale = owns_curves_yardstick(problem, fine, line);
    const bool probe = line < problem->probe_count;
    (probe ? compare_probe : compare_observer)(problem, coarse, fine, line, scale.floored, &worst);
    const double own = worst.gap[1 + line] * scale.floored / scale.own;
    if (scale.own < scale.floored && own > worst.faint) {
      worst.faint = own;
      worst.faint_line = line;
    }
    if (probe) {
      find_spikes(problem, fine, line, scale.floored, &worst);
    }
  }
  compare_amplitude(problem, coarse, fine, &worst);
  name_worst(problem, &worst);
  return worst;
}
