/* Arithmetic that carries first and second derivatives in x and y along with each value,
 * at several points at once. */
#ifndef OWNS_FLOW_TAYLOR_H
#define OWNS_FLOW_TAYLOR_H

#include "core/simd.h"

typedef struct {
  owns_vec value, x, y, xx, xy, yy;
} owns_taylor;

/* A function of x alone, the same in every lane. */
OWNS_INLINE owns_taylor owns_taylor_line(double value, double slope) {
  return (owns_taylor){.value = owns_splat(value), .x = owns_splat(slope)};
}

OWNS_INLINE owns_taylor owns_taylor_y(owns_vec y) {
  return (owns_taylor){.value = y, .y = owns_splat(1)};
}

/* f(a), given f and its first two derivatives at a's value. */
OWNS_INLINE owns_taylor owns_taylor_apply(owns_taylor a, owns_vec f, owns_vec d1, owns_vec d2) {
  return (owns_taylor){f,
                       d1 * a.x,
                       d1 * a.y,
                       d1 * a.xx + d2 * a.x * a.x,
                       d1 * a.xy + d2 * a.x * a.y,
                       d1 * a.yy + d2 * a.y * a.y};
}

/* offset + scale a. */
OWNS_INLINE owns_taylor owns_taylor_affine(double offset, double scale, owns_taylor a) {
  return (owns_taylor){
      offset + scale * a.value, scale * a.x, scale * a.y, scale * a.xx, scale * a.xy, scale * a.yy};
}

OWNS_INLINE owns_taylor owns_taylor_plus(owns_taylor a, owns_taylor b) {
  return (owns_taylor){a.value + b.value, a.x + b.x,   a.y + b.y,
                       a.xx + b.xx,       a.xy + b.xy, a.yy + b.yy};
}

OWNS_INLINE owns_taylor owns_taylor_times(owns_taylor a, owns_taylor b) {
  return (owns_taylor){a.value * b.value,
                       a.x * b.value + a.value * b.x,
                       a.y * b.value + a.value * b.y,
                       a.xx * b.value + 2 * a.x * b.x + a.value * b.xx,
                       a.xy * b.value + a.x * b.y + a.y * b.x + a.value * b.xy,
                       a.yy * b.value + 2 * a.y * b.y + a.value * b.yy};
}

OWNS_INLINE owns_taylor owns_taylor_inverse(owns_taylor a) {
  const owns_vec r = 1 / a.value;
  return owns_taylor_apply(a, r, -r * r, 2 * r * r * r);
}

OWNS_INLINE owns_taylor owns_taylor_sqrt(owns_taylor a) {
  const owns_vec f = owns_sqrt(a.value), d1 = 0.5 / f;
  return owns_taylor_apply(a, f, d1, -2 * d1 * d1 * d1);
}

/* Beyond this the logistic function is 0 or 1 to rounding. */
#define OWNS_LOGISTIC_REACH 36.0

/* 1 / (1 + exp(-a)) = (1 + tanh(a / 2)) / 2. */
OWNS_INLINE owns_taylor owns_taylor_logistic(owns_taylor a) {
  const owns_mask above = a.value > OWNS_LOGISTIC_REACH, below = a.value < -OWNS_LOGISTIC_REACH;
  const owns_vec zero = {0};
  const owns_vec decay = owns_select(above | below, zero, owns_exp(-a.value));
  const owns_vec f = owns_select(below, zero, 1 / (1 + decay)), d1 = decay * f * f;
  return owns_taylor_apply(a, f, d1, d1 * (1 - 2 * f));
}

#endif
