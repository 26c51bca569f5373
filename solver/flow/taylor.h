/* Arithmetic that carries first and second derivatives in x and y along with each value. */
#ifndef OWNS_FLOW_TAYLOR_H
#define OWNS_FLOW_TAYLOR_H

#include <math.h>

typedef struct {
  double value, x, y, xx, xy, yy;
} owns_taylor;

/* f(a), given f and its first two derivatives at a's value. */
static inline owns_taylor owns_taylor_apply(owns_taylor a, double f, double d1, double d2) {
  return (owns_taylor){f,
                       d1 * a.x,
                       d1 * a.y,
                       d1 * a.xx + d2 * a.x * a.x,
                       d1 * a.xy + d2 * a.x * a.y,
                       d1 * a.yy + d2 * a.y * a.y};
}

/* offset + scale a. */
static inline owns_taylor owns_taylor_affine(double offset, double scale, owns_taylor a) {
  return (owns_taylor){
      offset + scale * a.value, scale * a.x, scale * a.y, scale * a.xx, scale * a.xy, scale * a.yy};
}

static inline owns_taylor owns_taylor_times(owns_taylor a, owns_taylor b) {
  return (owns_taylor){a.value * b.value,
                       a.x * b.value + a.value * b.x,
                       a.y * b.value + a.value * b.y,
                       a.xx * b.value + 2 * a.x * b.x + a.value * b.xx,
                       a.xy * b.value + a.x * b.y + a.y * b.x + a.value * b.xy,
                       a.yy * b.value + 2 * a.y * b.y + a.value * b.yy};
}

static inline owns_taylor owns_taylor_inverse(owns_taylor a) {
  const double r = 1 / a.value;
  return owns_taylor_apply(a, r, -r * r, 2 * r * r * r);
}

static inline owns_taylor owns_taylor_power(owns_taylor a, double p) {
  const double f = pow(a.value, p), d1 = p * f / a.value;
  return owns_taylor_apply(a, f, d1, (p - 1) * d1 / a.value);
}

/* Beyond this the logistic function is 0 or 1 to rounding. */
#define OWNS_LOGISTIC_REACH 36.0

/* 1 / (1 + exp(-a)) = (1 + tanh(a / 2)) / 2. */
static inline owns_taylor owns_taylor_logistic(owns_taylor a) {
  if (fabs(a.value) > OWNS_LOGISTIC_REACH) {
    return (owns_taylor){.value = a.value > 0};
  }
  const double decay = exp(-a.value), f = 1 / (1 + decay), d1 = decay * f * f;
  return owns_taylor_apply(a, f, d1, d1 * (1 - 2 * f));
}

#endif
