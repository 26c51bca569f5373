/* From the user's arrays to profiles that start at the wall or axis. */
#include "flow/upload/table.h"

/* Points this near a wall or an axis, as a share of the spacing, lie on it. */
static const double snap = 1e-2;
static const double no_slip = 1e-3;    /* of the next point's u: a point so slow is on a wall */
static const double fade = 0.25;       /* of a shorter side: long enough to leave no kink */
static const double most_spacings = 4; /* T and rho, extrapolated further, may run away */

/* Whether a profile begins on a wall that lies away from `wall`. */
static bool starts_on_other_wall(const owns_slice *data, double wall) {
  const double *u = data->f[OWNS_TABLE_U];
  return fabs(u[0]) < no_slip * fabs(u[1]) && fabs(data->y[0] - wall) > data->y[1] - data->y[0];
}

static owns_status allocate_profile(owns_context *context, const owns_table *table, int points,
                                    owns_traverse *profile) {
  const int below = table->geometry == OWNS_GEOMETRY_FREE ? OWNS_TAIL_POINTS : 1;
  const size_t room = (size_t)below + (size_t)points + OWNS_TAIL_POINTS;
  OWNS_NEW(context, profile->y, room);
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (table->has[field]) {
      OWNS_NEW(context, profile->f[field], room);
      OWNS_NEW(context, profile->m[field], room);
    }
  }
  profile->first = below;
  profile->last = below + points - 1;
  profile->count = (int)room;
  return OWNS_OK;
}

/* Gives up the spare point below the data. */
static void drop_spare_point(owns_traverse *profile) {
  profile->y++;
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (profile->f[field]) {
      profile->f[field]++;
    }
  }
  profile->first--;
  profile->last--;
  profile->count--;
}

/* Copies `count` points, from `start` in the direction `step`; going down, y is reflected. */
static void copy_points(const owns_slice *data, int start, int step, owns_traverse *profile) {
  const int count = profile->last - profile->first + 1;
  for (int i = 0; i < count; i++) {
    profile->y[profile->first + i] = step * data->y[start + i * step];
  }
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    const double sign = step < 0 && owns_table_is_odd(field) ? -1 : 1;
    for (int i = 0; data->f[field] && i < count; i++) {
      profile->f[field][profile->first + i] = sign * data->f[field][start + i * step];
    }
  }
}

/* Averages in the other side of the axis, which lies at y = -side r. Where that side is the
 * shorter, its share fades out before it ends. */
static void fold(const owns_table *table, const owns_slice *data, int side,
                 owns_traverse *profile) {
  const double *r = profile->y;
  const double reach = side > 0 ? -data->y[0] : data->y[data->count - 1];
  const bool shorter = reach < r[profile->last - 1];
  double *m = table->work, *other = m + data->count;
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (!data->f[field]) {
      continue;
    }
    double *f = profile->f[field];
    owns_spline_fit(data->count, data->y, data->f[field], OWNS_END_FREE, m, other);
    double likeness = 0;
    int end = profile->first;
    for (; end <= profile->last && (!shorter || r[end] < reach); end++) {
      other[end] = owns_spline_at(data->count, data->y, data->f[field], m, -side * r[end]).value;
      likeness += other[end] * f[end];
    }
    /* Cartesian v and w change sign across the axis; radial and azimuthal ones do not. */
    const double sign = owns_table_is_odd(field) && likeness < 0 ? -1 : 1;
    for (int i = profile->first; i < end; i++) {
      const double t = shorter ? fmin(1, (1 - r[i] / reach) / fade) : 1;
      f[i] += 0.5 * t * t * (3 - 2 * t) * (sign * other[i] - f[i]);
    }
    for (int i = profile->first; side < 0 && i <= profile->last; i++) {
      f[i] *= sign;
    }
  }
}

/* The first point, going from `start` by `step`, that is not behind the wall or axis. */
static int first_inside(const owns_slice *data, double wall, int step) {
  int i = step > 0 ? 0 : data->count - 1;
  for (int left = data->count; left > 1; left--, i += step) {
    if (step * (data->y[i] - wall) > -snap * fabs(data->y[i + step] - data->y[i])) {
      break;
    }
  }
  return i;
}

static owns_status place(owns_context *context, const owns_table *table, const owns_slice *data,
                         owns_traverse *profile) {
  const bool round = table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const int step = round && data->y[0] + data->y[data->count - 1] < 0 ? -1 : 1;
  const int start =
      table->geometry == OWNS_GEOMETRY_FREE ? 0 : first_inside(data, table->wall, step);
  const int count = step > 0 ? data->count - start : start + 1;
  if (table->geometry == OWNS_GEOMETRY_WALL && starts_on_other_wall(data, table->wall)) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "the wall is at y = %g at x = %g but at y = %g elsewhere; give the flow with "
                     "y measured from the wall",
                     data->y[0], data->x, table->wall);
  }
  if (count < OWNS_TRAVERSE_MIN_POINTS) {
    return OWNS_FAIL(context, OWNS_BAD_INPUT,
                     "the profile at x = %g has fewer than %d points above the %s at y = %g",
                     data->x, OWNS_TRAVERSE_MIN_POINTS, round ? "axis" : "wall", table->wall);
  }
  profile->x = data->x;
  OWNS_TRY(allocate_profile(context, table, count, profile));
  copy_points(data, start, step, profile);
  if (round && count < data->count) {
    fold(table, data, step, profile);
  }
  return OWNS_OK;
}

/* Begins the profile on the wall or axis, or with the mirror image of its first point. */
static void close_below(const owns_table *table, owns_traverse *profile) {
  const bool round = table->geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  double *y = profile->y;
  const bool touches = y[1] - table->wall < snap * (y[2] - y[1]);
  y[0] = round ? -y[1] : table->wall;
  y[1] = touches ? table->wall : y[1];
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    double *f = profile->f[field];
    if (!f) {
      continue;
    }
    if (round) {
      f[1] = touches && owns_table_is_odd(field) ? 0 : f[1];
      f[0] = owns_table_is_odd(field) ? -f[1] : f[1];
    } else if (field == OWNS_TABLE_T || field == OWNS_TABLE_RHO) {
      f[0] = f[1] * pow(f[1] / f[2], fmin((y[1] - y[0]) / (y[2] - y[1]), most_spacings));
    }
  }
  if (touches) {
    drop_spare_point(profile);
  }
}

void owns_traverse_fit(const owns_table *table, owns_traverse *profile, owns_table_field field) {
  owns_spline_end end = OWNS_END_FREE;
  if (table->geometry == OWNS_GEOMETRY_AXISYMMETRIC && profile->first == 0) {
    end = owns_table_is_odd(field) ? OWNS_END_ODD : OWNS_END_EVEN;
  } else if (table->geometry == OWNS_GEOMETRY_AXISYMMETRIC) {
    end = owns_table_is_odd(field) ? OWNS_END_ODD_GAP : OWNS_END_EVEN_GAP;
  }
  owns_spline_fit(profile->count, profile->y, profile->f[field], end, profile->m[field],
                  table->work);
  for (int i = 0; field == OWNS_TABLE_EDDY && i < profile->count; i++) {
    profile->m[field][i] *= profile->f[field][i] != 0; /* it must not ring on past the turbulence */
  }
}

void owns_traverse_fit_all(const owns_table *table, owns_traverse *profile) {
  for (int field = 0; field < OWNS_TABLE_FIELDS; field++) {
    if (table->has[field]) {
      owns_traverse_fit(table, profile, field);
    }
  }
}

owns_status owns_table_gather(owns_context *context, const owns_flow_data *data,
                              owns_table *table) {
  owns_slice *slices = NULL;
  OWNS_TRY(owns_table_select(context, data, table, &slices));
  size_t most = data->axis_points;
  for (int k = 0; k < table->stations; k++) {
    most = (size_t)slices[k].count > most ? (size_t)slices[k].count : most;
  }
  table->room = most + (size_t)2 * OWNS_TAIL_POINTS;
  OWNS_NEW(context, table->work, table->room * 2 * (OWNS_SMOOTH_WORK + 2));
  OWNS_NEW(context, table->profiles, table->stations);
  const owns_slice *middle = &slices[table->stations / 2];
  if (table->geometry == OWNS_GEOMETRY_WALL && starts_on_other_wall(middle, 0)) {
    table->wall = middle->y[0];
  }
  for (int k = 0; k < table->stations; k++) {
    owns_traverse *profile = &table->profiles[k];
    OWNS_TRY(place(context, table, &slices[k], profile));
    if (table->geometry != OWNS_GEOMETRY_FREE) {
      close_below(table, profile);
    }
    owns_traverse_measure(table, profile, profile->first, profile->last);
  }
  return OWNS_OK;
}
