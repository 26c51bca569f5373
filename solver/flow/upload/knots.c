/* The points of a sequel's profiles. They are the data's, moved with the layer, and a layer that
 * thins draws them all away from the axis. So more are put in where that would leave a gap. */
#include "flow/upload/sequel.h"

static const double widest = 0.35; /* of the width and the distance from the layer together */
static const double extreme_width[OWNS_ENDS] = {0.03, 0.5}; /* of the centre: a lip, a far jet */

enum { MOST_HALVINGS = 14 };
enum { MOST_KEPT = 2000 }; /* of the data's points, since each of some 30 profiles holds them */

static bool is_coarse(const owns_layer *own, const owns_layer *moved, double from, double to) {
  from = owns_layer_carry(own, moved, from);
  to = owns_layer_carry(own, moved, to);
  const double distance = fabs(fabs(0.5 * (from + to) - moved->origin) - moved->centre);
  return to - from > widest * (moved->width + distance);
}

owns_status owns_sequel_knots(owns_context *context, const owns_table *table, owns_end end,
                              const owns_traverse *data, owns_traverse *made) {
  const owns_layer *own = &data->layer;
  const owns_layer moved = {own->origin, own->centre, extreme_width[end] * own->centre};
  const bool round = table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const int room = 2 * (int)table->room;
  *made = (owns_traverse){
      .x = data->x, .first = round ? 0 : data->first, .layer = *own, .range = data->range};
  OWNS_NEW(context, made->y, room);
  double *y = made->y;
  y[made->count++] = round ? 0 : data->y[0];
  const int stride = 1 + data->count / MOST_KEPT;
  for (int i = 1; i < data->count; i++) {
    if (i > data->first && i < data->last && i % stride != 0) {
      continue;
    }
    while (y[made->count - 1] < data->y[i]) {
      const double from = y[made->count - 1];
      double to = data->y[i];
      const bool spare = made->count + data->count - i < room;
      for (int k = 0; spare && k < MOST_HALVINGS &&
                      (is_coarse(own, own, from, to) || is_coarse(own, &moved, from, to));
           k++) {
        to = 0.5 * (from + to);
      }
      y[made->count++] = to;
    }
  }
  made->last = made->count - 1;
  if (table->has[OWNS_TABLE_EDDY]) {
    OWNS_NEW(context, made->f[OWNS_TABLE_EDDY], made->count);
    for (int i = 0; i < made->count; i++) {
      made->f[OWNS_TABLE_EDDY][i] = owns_spline_at(data->count, data->y, data->f[OWNS_TABLE_EDDY],
                                                   data->m[OWNS_TABLE_EDDY], y[i])
                                        .value;
    }
  }
  return OWNS_OK;
}
