#include "output/curves.h"

#include <stdlib.h>

/* Of the floor: below this an output is simply zero, as u is at a wall. */
static const double rounding = 1e-9;

static size_t station_bytes(const owns_curves *curves) {
  return 3 * sizeof(double) + sizeof(bool) + (1 + curves->lines) * sizeof(owns_complex);
}

static void release(void *object) {
  owns_curves *curves = object;
  owns_refund(curves->context, curves->capacity * station_bytes(curves));
  void *arrays[] = {curves->x,     curves->phase, curves->u_max,
                    curves->drawn, curves->alpha, curves->values};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) {
    free(arrays[k]);
  }
}

owns_status owns_curves_create(owns_context *context, size_t lines, owns_curves **curves) {
  OWNS_NEW(context, *curves, 1);
  **curves = (owns_curves){.context = context, .lines = lines};
  OWNS_NEW(context, (*curves)->bound, lines);
  return owns_defer(context, release, *curves);
}

/* The array, with room for so many bytes unless that has `failed`. */
static void *grown(void *array, size_t bytes, bool *failed) {
  void *larger = realloc(array, bytes + 1);
  *failed |= !larger;
  return larger ? larger : array;
}

owns_status owns_curves_reserve(owns_curves *c) {
  bool failed = false;
  if (c->count == c->capacity) {
    const size_t more = c->capacity / 4 + 128;
    OWNS_TRY(owns_charge(c->context, more * station_bytes(c)));
    c->capacity += more;
    c->x = grown(c->x, c->capacity * sizeof *c->x, &failed);
    c->phase = grown(c->phase, c->capacity * sizeof *c->phase, &failed);
    c->u_max = grown(c->u_max, c->capacity * sizeof *c->u_max, &failed);
    c->drawn = grown(c->drawn, c->capacity * sizeof *c->drawn, &failed);
    c->alpha = grown(c->alpha, c->capacity * sizeof *c->alpha, &failed);
    c->values = grown(c->values, c->capacity * c->lines * sizeof *c->values, &failed);
  }
  return failed ? OWNS_FAIL(c->context, OWNS_NO_MEMORY, "the machine ran out of memory") : OWNS_OK;
}

void owns_curves_take_far(const owns_problem *problem, const owns_walk *walk, owns_curves *curves) {
  for (size_t k = 0; k < problem->observer_count && walk->heard; k++) {
    curves->heard[k] = walk->heard[k];
    curves->continued[k] = walk->cut ? cabs(walk->heard[k] - walk->cut[k]) : 0;
  }
  for (size_t k = 0; k <= curves->lines && walk->unsettled; k++) {
    curves->unsettled[k] = walk->unsettled[k];
  }
}

void owns_curves_listen(const owns_problem *problem, owns_curves *curves) {
  for (size_t k = 0; k < problem->observer_count; k++) {
    if (!owns_is_far(curves->spreading, k)) {
      curves->heard[k] =
          owns_curves_value(curves, problem->probe_count + k, problem->observers[k].x);
    }
  }
}

/* A one-way march starts from the inlet as it is given, and what goes the other way is gone by the
 * next station. So beyond that the first is left out. */
owns_complex owns_curves_value(const owns_curves *curves, size_t line, double x) {
  const double *xs = curves->x;
  const size_t from = curves->count > OWNS_DENSE_WIDTH && (x - xs[1]) * (xs[1] - xs[0]) >= 0;
  owns_complex weight[OWNS_DENSE_WIDTH], sum = 0;
  size_t first;
  const size_t count =
      owns_dense_weights(curves->count - from, xs + from, curves->phase + from, x, &first, weight);
  for (size_t k = 0; k < count; k++) {
    sum += weight[k] * curves->values[(from + first + k) * curves->lines + line];
  }
  return sum;
}

double owns_curves_scale(const owns_problem *problem, const owns_curves *curves, size_t line) {
  return fmax(owns_curves_peak(curves, line),
              owns_floor_of(&curves->largest, owns_line_probe(problem, line).variable));
}

owns_yardstick owns_curves_yardstick(const owns_problem *problem, const owns_curves *curves,
                                     size_t line) {
  const bool probe = line < problem->probe_count;
  const size_t k = line - problem->probe_count;
  const double own =
      probe ? owns_curves_peak(curves, line) : owns_loudest(problem, curves->heard, k);
  const double floor = probe ? owns_floor_of(&curves->largest, problem->probes[line].variable)
                             : owns_observer_floor(problem, curves->spreading, &curves->largest, k);
  return (owns_yardstick){own > rounding * floor ? own : floor, fmax(own, floor)};
}

double owns_curves_peak(const owns_curves *curves, size_t line) {
  double peak = 0;
  for (size_t n = 0; n < curves->count; n++) {
    peak = fmax(peak, cabs(curves->values[n * curves->lines + line]));
  }
  return peak;
}

/* The polynomial through `count` stations from `first`, or as many of them as there are. */
static double u_max_through(const owns_curves *curves, ptrdiff_t first, ptrdiff_t count, double x) {
  const ptrdiff_t last = (ptrdiff_t)fmin((double)(first + count), (double)curves->count);
  double sum = 0;
  first = first < 0 ? 0 : first;
  for (ptrdiff_t k = first; k < last; k++) {
    double term = curves->u_max[k];
    for (ptrdiff_t j = first; j < last; j++) {
      term *= j == k ? 1 : (x - curves->x[j]) / (curves->x[k] - curves->x[j]);
    }
    sum += term;
  }
  return sum;
}

double owns_curves_u_max(const owns_curves *curves, double x, double expected) {
  const double *xs = curves->x;
  ptrdiff_t low = 0, high = (ptrdiff_t)curves->count - 1;
  while (high - low > 1) {
    const ptrdiff_t middle = (low + high) / 2;
    *((x - xs[middle]) * (xs[high] - xs[low]) >= 0 ? &low : &high) = middle;
  }
  const double smooth = u_max_through(curves, low - (low > 1), 4, x);
  const double corner =
      fmax(u_max_through(curves, low - 2, 3, x), u_max_through(curves, high, 3, x));
  const bool possible = corner < u_max_through(curves, low, 2, x);
  return possible && fabs(corner - expected) < fabs(smooth - expected) ? corner : smooth;
}
