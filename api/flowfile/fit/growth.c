/* A layer thickens downstream, unless its stream changes or its wall sucks. */
#include "flowfile/fit/fitting.h"

#include <math.h>

/* The last station's thickness over the first's, below which a layer is plainly thinning. */
static const double thinning = 0.85;

/* Like the momentum thickness, but deaf to the noise within a tenth of either end of u's range. */
static double thickness_of(shape_line u) {
  size_t least = 0;
  size_t most = 0;
  shape_extremes(u, &least, &most);
  double sum = 0;
  for (size_t i = 0; i + 1 < u.count; i++) {
    const double share = (0.5 * (u.f[i] + u.f[i + 1]) - u.f[least]) / (u.f[most] - u.f[least]);
    sum += fmax((share - 0.1) * (0.9 - share), 0) * (u.y[i + 1] - u.y[i]);
  }
  return sum;
}

static bool has_suction(const fitting *f) {
  if (f->job->flow.geometry != OWNS_GEOMETRY_WALL || !f->sample->field[OWNS_V]) {
    return false;
  }
  const shape_line v = shape_of(f->sample, f->sample->header->stations / 2, OWNS_V);
  return v.f[0] < -0.1 * shape_range(v);
}

void fit_growth(fitting *f) {
  const size_t stations = f->sample->header->stations;
  const double first = thickness_of(shape_of(f->sample, 0, OWNS_U));
  double last = first;
  size_t falls = 0;
  for (size_t k = 1; k < stations; k++) {
    const double here = thickness_of(shape_of(f->sample, k, OWNS_U));
    falls += here < last;
    last = here;
  }
  shape_stream stream;
  if (stations < 3 || 5 * falls < 4 * (stations - 1) || last >= thinning * first ||
      has_suction(f) || (fit_find_stream(f, 0, &stream) && !fit_is_steady(f, &stream))) {
    return;
  }
  fit_warn(f, "thinning-layer",
           "The layer thins by %.0f%% along x with nothing to make it, so x may run against the "
           "flow, and the answer may be far off. flip=xu turns x round and keeps u, and x_origin "
           "gives the x of the leading edge or nozzle.",
           100 * (1 - last / first));
}
