#include "output/curves.h"

#include <stdlib.h>

/* Of the whole field: 90 dB. */
static const double faintest = 3e-5;

/* Of the velocity: what rounding leaves in a rho or T that nothing drives. */
static const double rounding = 1e-6;

static size_t station_bytes(const owns_curves *curves) {
  return 3 * sizeof(double) + (1 + curves->lines) * sizeof(owns_complex);
}

/* All arrays share one block, which starts at `alpha`. */
static void release(void *object) {
  owns_curves *curves = object;
  owns_refund(curves->context, curves->capacity * station_bytes(curves));
  free(curves->alpha);
}

owns_status owns_curves_create(owns_context *context, size_t lines, owns_curves **curves) {
  OWNS_NEW(context, *curves, 1);
  **curves = (owns_curves){.context = context, .lines = lines};
  OWNS_NEW(context, (*curves)->bound, lines);
  return owns_defer(context, release, *curves);
}

owns_status owns_curves_reserve(owns_curves *curves) {
  if (curves->count < curves->capacity) {
    return OWNS_OK;
  }
  owns_curves grown = *curves;
  grown.capacity = curves->capacity + curves->capacity / 4 + 128;
  const size_t bytes = grown.capacity * station_bytes(curves);
  OWNS_TRY(owns_charge(curves->context, bytes));
  grown.alpha = malloc(bytes);
  if (!grown.alpha) {
    owns_refund(curves->context, bytes);
    return OWNS_FAIL(curves->context, OWNS_NO_MEMORY, "the machine ran out of memory");
  }
  grown.values = grown.alpha + grown.capacity;
  grown.x = (double *)(grown.values + grown.capacity * grown.lines);
  grown.phase = grown.x + grown.capacity;
  grown.u_max = grown.phase + grown.capacity;
  if (curves->count > 0) {
    memcpy(grown.alpha, curves->alpha, curves->count * sizeof *grown.alpha);
    memcpy(grown.values, curves->values, curves->count * curves->lines * sizeof *grown.values);
    memcpy(grown.x, curves->x, curves->count * sizeof *grown.x);
    memcpy(grown.phase, curves->phase, curves->count * sizeof *grown.phase);
    memcpy(grown.u_max, curves->u_max, curves->count * sizeof *grown.u_max);
  }
  release(curves);
  *curves = grown;
  return OWNS_OK;
}

owns_complex owns_curves_value(const owns_curves *curves, size_t line, double x) {
  owns_complex weight[OWNS_DENSE_WIDTH], sum = 0;
  size_t first;
  const size_t count =
      owns_dense_weights(curves->count, curves->x, curves->phase, x, &first, weight);
  for (size_t k = 0; k < count; k++) {
    sum += weight[k] * curves->values[(first + k) * curves->lines + line];
  }
  return sum;
}

owns_probe owns_line_probe(const owns_problem *problem, size_t line) {
  if (line < problem->probe_count) {
    return problem->probes[line];
  }
  const owns_observer *observer = &problem->observers[line - problem->probe_count];
  return (owns_probe){observer->variable, observer->y};
}

double owns_curves_floor(const owns_curves *curves, owns_variable variable) {
  const bool scalar = variable == OWNS_RHO || variable == OWNS_T;
  return faintest *
         (scalar ? fmax(curves->largest[variable], rounding * curves->speed) : curves->speed);
}

double owns_curves_scale(const owns_problem *problem, const owns_curves *curves, size_t line) {
  return fmax(owns_curves_peak(curves, line),
              owns_curves_floor(curves, owns_line_probe(problem, line).variable));
}

double owns_curves_peak(const owns_curves *curves, size_t line) {
  double peak = 0;
  for (size_t n = 0; n < curves->count; n++) {
    peak = fmax(peak, cabs(curves->values[n * curves->lines + line]));
  }
  return peak;
}

/* Linear in the logarithm: u_max has a corner wherever one crest overtakes another. */
double owns_curves_u_max(const owns_curves *curves, double x) {
  const double *xs = curves->x, *u = curves->u_max;
  size_t low = 0, high = curves->count - 1;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    *((x - xs[middle]) * (xs[high] - xs[low]) >= 0 ? &low : &high) = middle;
  }
  const double t = high > low ? (x - xs[low]) / (xs[high] - xs[low]) : 0;
  return u[low] > 0 && u[high] > 0 ? u[low] * pow(u[high] / u[low], t)
                                   : u[low] + t * (u[high] - u[low]);
}
