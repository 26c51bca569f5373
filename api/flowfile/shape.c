#include "flowfile/shape.h"

#include <math.h>
#include <stdlib.h>

enum { NOISE_ORDER = 5, FEWEST_WINDOWS = 4, MOST_WINDOWS = 256 };

/* A stream is judged over this share of the profile's span. */
static const double stream_share = 0.2;

shape_line shape_of(const flowfile *dataset, size_t station, int field) {
  const size_t first = dataset->first[station];
  return (shape_line){dataset->first[station + 1] - first, dataset->y + first,
                      dataset->field[field] + first};
}

shape_line shape_part(shape_line line, size_t from, size_t to) {
  return (shape_line){to - from, line.y + from, line.f + from};
}

static int ascending(const void *a, const void *b) {
  const double left = *(const double *)a;
  const double right = *(const double *)b;
  return (left > right) - (left < right);
}

double shape_median(double *values, size_t count) {
  if (count == 0) {
    return NAN;
  }
  qsort(values, count, sizeof *values, ascending);
  return 0.5 * (values[(count - 1) / 2] + values[count / 2]);
}

void shape_extremes(shape_line line, size_t *least, size_t *most) {
  *least = *most = 0;
  for (size_t i = 1; i < line.count; i++) {
    *least = line.f[i] < line.f[*least] ? i : *least;
    *most = line.f[i] > line.f[*most] ? i : *most;
  }
}

double shape_range(shape_line line) {
  size_t least = 0;
  size_t most = 0;
  shape_extremes(line, &least, &most);
  return line.f[most] - line.f[least];
}

double shape_at(shape_line line, double y) {
  size_t i = 0;
  while (i + 2 < line.count && line.y[i + 1] < y) {
    i++;
  }
  const double t = fmax(0, fmin(1, (y - line.y[i]) / (line.y[i + 1] - line.y[i])));
  return line.f[i] + t * (line.f[i + 1] - line.f[i]);
}

double shape_crossing(shape_line line, size_t start, int step, double level) {
  for (size_t i = start, j = start + (size_t)step; j < line.count; i = j, j += (size_t)step) {
    if ((line.f[i] < level) != (line.f[j] < level)) {
      return line.y[i] + (line.y[j] - line.y[i]) * (level - line.f[i]) / (line.f[j] - line.f[i]);
    }
  }
  return NAN;
}

/* A high divided difference, scaled so that white noise keeps its strength. */
static double roughness(const double *y, const double *f) {
  double sum = 0;
  double norm = 0;
  for (int i = 0; i <= NOISE_ORDER; i++) {
    double weight = 1;
    for (int j = 0; j <= NOISE_ORDER; j++) {
      weight *= j == i ? 1 : (y[NOISE_ORDER] - y[0]) / (y[i] - y[j]);
    }
    sum += weight * (f[i] - f[0]);
    norm += weight * weight;
  }
  const double rough = fabs(sum) / sqrt(norm);
  return isfinite(rough) ? rough : 0;
}

double shape_noise(shape_line line) {
  if (line.count < NOISE_ORDER + FEWEST_WINDOWS) {
    return 0;
  }
  const size_t windows = line.count - NOISE_ORDER;
  const size_t count = windows < MOST_WINDOWS ? windows : MOST_WINDOWS;
  double samples[MOST_WINDOWS];
  for (size_t k = 0; k < count; k++) {
    samples[k] = roughness(line.y + k * windows / count, line.f + k * windows / count);
  }
  return shape_median(samples, count) / 0.6745; /* the median modulus of a unit Gaussian */
}

static double mean_of(const flowfile *dataset, size_t station, int field, size_t from, size_t count,
                      double absent) {
  if (!dataset->field[field]) {
    return absent;
  }
  const double *f = shape_of(dataset, station, field).f + from;
  double sum = 0;
  for (size_t i = 0; i < count; i++) {
    sum += f[i] - f[0];
  }
  return f[0] + sum / (double)count;
}

shape_stream shape_stream_at(const flowfile *dataset, size_t station, bool top) {
  const shape_line u = shape_of(dataset, station, OWNS_U);
  const size_t last = u.count - 1;
  const size_t end = top ? last : 0;
  const double reach = stream_share * (u.y[last] - u.y[0]);
  const double noise = shape_noise(u);

  /* Points are averaged only while they differ by noise alone. */
  size_t count = 1;
  for (double sum = u.f[end]; count < u.count; count++) {
    const size_t i = top ? last - count : count;
    if (fabs(u.y[i] - u.y[end]) > 2 * reach || fabs(u.f[i] - sum / (double)count) > 5 * noise) {
      break;
    }
    sum += u.f[i];
  }
  const size_t from = top ? u.count - count : 0;
  shape_stream stream = {.y = u.y[end],
                         .u = mean_of(dataset, station, OWNS_U, from, count, 0),
                         .w = mean_of(dataset, station, OWNS_W, from, count, 0),
                         .T = mean_of(dataset, station, OWNS_T, from, count, 1),
                         .rho = mean_of(dataset, station, OWNS_RHO, from, count, 1)};
  const double slope = fabs(shape_at(u, u.y[end] + (top ? -reach : reach)) - stream.u);
  stream.doubt = fmax(slope - 3 * noise, 0) + 4 * noise / sqrt((double)count);
  return stream;
}

double shape_unit_speed(double u, double w) {
  const double whole = hypot(u, w);
  return fabs(whole - 1) < fabs(u - 1) ? whole : u;
}
