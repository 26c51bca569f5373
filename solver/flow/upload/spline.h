/* Cubic splines, held as values f and second derivatives m at ascending points, and smoothing. */
#ifndef OWNS_FLOW_UPLOAD_SPLINE_H
#define OWNS_FLOW_UPLOAD_SPLINE_H

#include "core/simd.h"

typedef enum {
  OWNS_END_FREE,     /* m is that of the cubic through the last four points */
  OWNS_END_EVEN,     /* the end point is an axis, about which f is even */
  OWNS_END_ODD,      /* or odd */
  OWNS_END_EVEN_GAP, /* the axis lies midway between the first two points */
  OWNS_END_ODD_GAP
} owns_spline_end;

typedef struct {
  double value, first, second;
} owns_spline_value;

/* Fills m. The upper end is free. Needs count >= 2, and `work` of that length. */
void owns_spline_fit(int count, const double *y, const double *f, owns_spline_end lower, double *m,
                     double *work);

/* The i in [0, count - 2] with y[i] <= at < y[i + 1], or the nearest. */
int owns_spline_locate(int count, const double *y, double at);

static inline double owns_share_between(double from, double to, double at) {
  return fmax(0, fmin(1, (at - from) / (to - from)));
}

typedef struct {
  owns_vec value, first, second;
} owns_spline_values;

/* A piece in each lane, from f and m at its two ends, their distance h and the share t of it. */
OWNS_INLINE owns_spline_values owns_spline_pieces(owns_pairs f, owns_pairs m, owns_vec t,
                                                  owns_vec h, owns_vec over_h) {
  const owns_vec sixth = h * (1.0 / 6), rise = m.second - m.first;
  const owns_vec slope = (f.second - f.first) * over_h - sixth * (2 * m.first + m.second);
  const owns_vec d = t * h;
  return (owns_spline_values){f.first + d * (slope + t * sixth * (3 * m.first + t * rise)),
                              slope + d * (m.first + 0.5 * t * rise), m.first + t * rise};
}

owns_spline_value owns_spline_at(int count, const double *y, const double *f, const double *m,
                                 double at);

/* Weights that give the divided difference of this order over y[0 .. order], scaled to unit norm:
 * they remove polynomials of lower degree and leave white noise at its own strength. */
void owns_difference_weights(int order, const double *y, double *weight);

/* A series to smooth. */
typedef struct {
  int count;
  const double *y;
  int pinned;      /* a point that keeps its value, or -1 */
  double from, to; /* the misfit is measured where from <= |y - origin| <= to */
  double origin;
  double *work; /* [OWNS_SMOOTH_WORK * count] */
} owns_series;

enum { OWNS_SMOOTH_WORK = 9 };

/* The penalty at which smoothing moves f by an rms of `noise`, or at which it acts over the
 * distance `reach`, whichever is less. */
double owns_smooth_penalty(const owns_series *series, const double *f, double noise, double reach);

/* Replaces f by the g that minimises |g - f|^2 + penalty |third differences of g|^2. */
void owns_smooth(const owns_series *series, double penalty, double *f);

#endif
