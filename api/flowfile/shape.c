#include "flowfile/shape.h"

#include <math.h>
#include <stdlib.h>

enum { NOISE_ORDER = 5, FEWEST_WINDOWS = 4, MOST_WINDOWS = 256 };

/* A stream is judged over this share of the profile's span. */
static const double stream_share = 0.2;

/* At twice the spacing, shared noise is about 2.5 times as rough, and a smooth curve 32 times. */
static const double smooth_growth = 8;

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
static double roughness(const double *y, const double *f, size_t stride) {
  const size_t last = stride * NOISE_ORDER;
  double sum = 0;
  double norm = 0;
  for (size_t i = 0; i <= last; i += stride) {
    double weight = 1;
    for (size_t j = 0; j <= last; j += stride) {
      weight *= j == i ? 1 : (y[last] - y[0]) / (y[i] - y[j]);
    }
    sum += weight * (f[i] - f[0]);
    norm += weight * weight;
  }
  const double rough = fabs(sum) / sqrt(norm);
  return isfinite(rough) ? rough : 0;
}

static double scatter(shape_line line, size_t stride) {
  if (line.count < stride * NOISE_ORDER + FEWEST_WINDOWS) {
    return 0;
  }
  const size_t windows = line.count - stride * NOISE_ORDER;
  const size_t count = windows < MOST_WINDOWS ? windows : MOST_WINDOWS;
  double samples[MOST_WINDOWS];
  for (size_t k = 0; k < count; k++) {
    samples[k] = roughness(line.y + k * windows / count, line.f + k * windows / count, stride);
  }
  return shape_median(samples, count) / 0.6745; /* the median modulus of a unit Gaussian */
}

/* Neighbouring PIV vectors share their errors, which only every other point then shows in full. */
double shape_noise(shape_line line) {
  const double near = scatter(line, 1);
  const double far = scatter(line, 2);
  return far > near && far < smooth_growth * near ? far : near;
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

/* `mean` is that of `count` points at one end, and `inner` a y further in. */
static double doubt_of(shape_line line, double mean, size_t count, double inner) {
  const double noise = shape_noise(line);
  return fmax(fabs(shape_at(line, inner) - mean) - 3 * noise, 0) + 4 * noise / sqrt((double)count);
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
  const double inner = u.y[end] + (top ? -reach : reach);
  stream.doubt = doubt_of(u, stream.u, count, inner);
  if (dataset->field[OWNS_T]) {
    stream.state_doubt = doubt_of(shape_of(dataset, station, OWNS_T), stream.T, count, inner);
  }
  if (dataset->field[OWNS_RHO]) {
    stream.state_doubt += doubt_of(shape_of(dataset, station, OWNS_RHO), stream.rho, count, inner);
  }
  return stream;
}

double shape_unit_speed(double u, double w) {
  const double whole = hypot(u, w);
  return fabs(whole - 1) < fabs(u - 1) ? whole : u;
}
