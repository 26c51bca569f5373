/* Interpolation in x: the weights of the stations, and where the layer is between them. */
#ifndef OWNS_FLOW_UPLOAD_BRACKET_H
#define OWNS_FLOW_UPLOAD_BRACKET_H

#include "flow/upload/table.h"

enum { OWNS_BRACKET = 4 }; /* two stations on each side of x */

/* A function of x and its derivative. */
typedef struct {
  double value, dx;
} owns_trend;

/* Cubic Hermite interpolation in x, with each station's slope from a parabola through three. */
typedef struct {
  int first, count; /* the stations used */
  int left;         /* x lies between this station and the next */
  double h, t;      /* their distance, and the share of it covered */
  double slope[2][OWNS_BRACKET];
  owns_trend weight[OWNS_BRACKET];
  owns_trend shape_weight[OWNS_BRACKET]; /* the same, but linear beside an isolated station */
} owns_bracket;

typedef struct {
  owns_trend origin, centre, width;
} owns_moving_layer;

owns_bracket owns_bracket_at(const owns_table *table, double x);

/* A jet-like field's excess at the origin. */
owns_trend owns_bracket_excess(const owns_table *table, const owns_bracket *b,
                               owns_table_field field);

owns_moving_layer owns_bracket_layer(const owns_table *table, const owns_bracket *b);

#endif
