/* The mean flow at a strip of OWNS_WIDTH points, one to a lane. */
#ifndef OWNS_FLOW_STRIP_H
#define OWNS_FLOW_STRIP_H

#include "core/simd.h"
#include "flow/flow.h"

typedef struct {
  owns_vec value, dx, dy, dyy;
} owns_mean_values;

typedef struct {
  owns_mean_values rho, u, v, w, T, eddy;
} owns_mean_strip;

enum { OWNS_MEAN_STRIDE = sizeof(owns_mean_point) / sizeof(double) };

OWNS_INLINE owns_mean_values owns_mean_load_one(const owns_mean_value *from) {
  const owns_pairs low = owns_load_pairs((const double *)from, OWNS_MEAN_STRIDE);
  const owns_pairs high = owns_load_pairs((const double *)from + 2, OWNS_MEAN_STRIDE);
  return (owns_mean_values){low.first, low.second, high.first, high.second};
}

/* From point `first` of `count`. Lanes beyond them repeat the last. */
OWNS_INLINE owns_mean_strip owns_mean_load(const owns_mean_point *mean, int count, int first) {
  owns_mean_point spare[OWNS_WIDTH];
  const owns_mean_point *from = owns_strip_of(mean, sizeof *mean, count, first, spare);
  return (owns_mean_strip){owns_mean_load_one(&from->rho), owns_mean_load_one(&from->u),
                           owns_mean_load_one(&from->v),   owns_mean_load_one(&from->w),
                           owns_mean_load_one(&from->T),   owns_mean_load_one(&from->eddy)};
}

OWNS_INLINE void owns_mean_store_one(owns_mean_values from, owns_mean_value *to) {
  owns_store_pairs((owns_pairs){from.value, from.dx}, (double *)to, OWNS_MEAN_STRIDE);
  owns_store_pairs((owns_pairs){from.dy, from.dyy}, (double *)to + 2, OWNS_MEAN_STRIDE);
}

OWNS_INLINE void owns_mean_store(const owns_mean_strip *strip, int count, int first,
                                 owns_mean_point *mean) {
  owns_mean_point spare[OWNS_WIDTH], *to = first + OWNS_WIDTH > count ? spare : mean + first;
  owns_mean_store_one(strip->rho, &to->rho);
  owns_mean_store_one(strip->u, &to->u);
  owns_mean_store_one(strip->v, &to->v);
  owns_mean_store_one(strip->w, &to->w);
  owns_mean_store_one(strip->T, &to->T);
  owns_mean_store_one(strip->eddy, &to->eddy);
  if (to == spare) {
    memcpy(mean + first, spare, (size_t)(count - first) * sizeof *mean);
  }
}

#endif
