/* Sorts points, in whatever order they came, into profiles at constant x. */
#include "flowfile/stages.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The x of one station's points may scatter by this share of the distance to its neighbours. */
static const double scatter = 0.05;

/* Repeats are of another flow if they differ by this share of u's range, or of T or rho, and with
 * this correlation from point to point. That of PIV's noise is about a half. */
static const double notable_difference = 1e-3, smooth_correlation = 0.8;

typedef struct {
  flowfile_reading *reading;
  const double *x, *y; /* x may be NULL */
  const double *value; /* the column by which repeated points are compared */
  double y_extent, value_range;
  double y_unit;                  /* in the units of x */
  size_t repeated, zeros, strays; /* points left out */
  size_t snapshots;               /* stations whose repeats are of another flow */
  double widest_scatter;
} sorting;

/* In one column: each point's last repeat less the point, summed along a profile. */
typedef struct {
  double latest, previous, largest, squares, products;
} difference;

static int by_place(const void *a, const void *b) {
  const flowfile_key *left = a;
  const flowfile_key *right = b;
  if (left->at != right->at) {
    return left->at < right->at ? -1 : 1;
  }
  return (left->row > right->row) - (left->row < right->row);
}

static void sort_keys(flowfile_key *keys, size_t count) {
  for (size_t i = 1; i < count; i++) {
    if (keys[i].at < keys[i - 1].at) {
      qsort(keys, count, sizeof *keys, by_place);
      return;
    }
  }
}

static bool is_complete(const flowfile_rows *rows, size_t row) {
  for (int role = ROLE_X; role < ROLES; role++) {
    if (rows->column[role] && !flowfile_is_turbulence(role) && !isfinite(rows->column[role][row])) {
      return false;
    }
  }
  return true;
}

/* The first x to keep. What lies before the origin is inside a nozzle or ahead of a plate, unless
 * there is little else. */
static double start_of(const sorting *s) {
  const flowfile_settings *settings = &s->reading->settings;
  if (!isnan(settings->x_min) || s->reading->disturbance || !s->x) {
    return isnan(settings->x_min) ? -INFINITY : settings->x_min;
  }
  const double origin = isnan(settings->x_origin) ? 0 : settings->x_origin;
  double least = INFINITY;
  double most = -INFINITY;
  for (size_t i = 0; i < s->reading->rows.count; i++) {
    least = s->x[i] < least ? s->x[i] : least;
    most = s->x[i] > most ? s->x[i] : most;
  }
  return most - origin > 1e-3 * (most - least) ? origin - 1e-5 * (most - origin) : -INFINITY;
}

/* Keys, by x, for the rows that are complete and in range. */
static size_t select_rows(sorting *s, flowfile_key *keys) {
  flowfile_reading *reading = s->reading;
  const double start = start_of(s);
  size_t count = 0;
  size_t upstream = 0;
  size_t incomplete = 0;
  double y_range[2] = {INFINITY, -INFINITY};
  double value_range[2] = {INFINITY, -INFINITY};
  for (size_t i = 0; i < reading->rows.count; i++) {
    if (s->x && (s->x[i] < start || s->x[i] > reading->settings.x_max)) {
      upstream += s->x[i] < start;
    } else if (!is_complete(&reading->rows, i)) {
      incomplete++;
    } else {
      keys[count++] = (flowfile_key){s->x ? s->x[i] : 0, i};
      y_range[0] = fmin(y_range[0], s->y[i]);
      y_range[1] = fmax(y_range[1], s->y[i]);
      value_range[0] = fmin(value_range[0], s->value[i]);
      value_range[1] = fmax(value_range[1], s->value[i]);
    }
  }
  s->y_extent = y_range[1] - y_range[0];
  s->value_range = value_range[1] - value_range[0];
  if (upstream > 0 && isnan(reading->settings.x_min)) {
    flowfile_note(reading, "upstream-dropped",
                  "%zu points before the origin of x were left out, as inside a nozzle or ahead of "
                  "a plate; x_min keeps them.",
                  upstream);
  }
  if (incomplete > 0) {
    flowfile_note(reading, "missing-values", "%zu points with missing values were left out.",
                  incomplete);
  }
  return count;
}

/* The end of the station that starts at `first`: the longest run of keys whose scatter is small
 * beside the gaps on both sides of it. */
static size_t station_end(const sorting *s, const flowfile_key *keys, size_t first, size_t count,
                          double gap_before) {
  const double start = keys[first].at;
  const double limit =
      fmin(scatter * gap_before, fmax(1e-3 * s->y_extent * s->y_unit, 1e-4 * fabs(start)));
  size_t end = first + 1;
  for (size_t i = first; i < count && keys[i].at - start <= limit; i++) {
    const double gap_after = i + 1 < count ? keys[i + 1].at - keys[i].at : INFINITY;
    if (gap_after > 0 && keys[i].at - start <= scatter * gap_after) {
      end = i + 1;
    }
  }
  return end;
}

static void compare_repeat(const sorting *s, size_t row, size_t repeat, difference by_variable[]) {
  for (int k = 0; k < OWNS_P; k++) {
    const double *f = s->reading->rows.column[ROLE_RHO + k];
    if (f) {
      const double scale = k == OWNS_RHO || k == OWNS_T ? f[row] : s->value_range;
      by_variable[k].latest = (f[repeat] - f[row]) / scale;
    }
  }
}

/* Closes one point's repeats. Returns whether the profile's, so far, are of another flow. */
static bool sum_differences(difference by_variable[]) {
  bool smooth = false;
  for (difference *d = by_variable; d < by_variable + OWNS_P; d++) {
    *d = (difference){.previous = d->latest,
                      .largest = fmax(d->largest, fabs(d->latest)),
                      .squares = d->squares + d->latest * d->latest,
                      .products = d->products + d->latest * d->previous};
    smooth |= d->largest > notable_difference && d->products > smooth_correlation * d->squares;
  }
  return smooth;
}

/* Keeps one of each set of coincident points, which must agree. */
static flowfile_status merge_repeats(sorting *s, double x, flowfile_key *points, size_t *count) {
  difference differences[OWNS_P] = {{0}};
  size_t kept = 1;
  for (size_t i = 1; i < *count; i++) {
    const flowfile_key *last = &points[kept - 1];
    const double spacing = fmax(kept > 1 ? last->at - last[-1].at : 0,
                                i + 1 < *count ? points[i + 1].at - points[i].at : 0);
    if (points[i].at - last->at > fmin(1e-3 * spacing, 1e-5 * s->y_extent)) {
      points[kept++] = points[i];
      if (s->repeated > 0) {
        sum_differences(differences);
      }
    } else if (fabs(s->value[points[i].row] - s->value[last->row]) <= 0.02 * s->value_range) {
      s->repeated++;
      compare_repeat(s, last->row, points[i].row, differences);
    } else if (s->x) {
      return FLOWFILE_REFUSE(s->reading->error,
                             "the file has two values, %g and %g, at x = %g, y = %g; it must hold "
                             "one flow in one plane (zone or group picks one of several)",
                             s->value[last->row], s->value[points[i].row], x, last->at);
    } else {
      return FLOWFILE_ASK(s->reading->error, "columns",
                          "the file has two values, %g and %g, at y = %g and no x; if a column "
                          "holds x, name it, as in columns=x=NAME",
                          s->value[last->row], s->value[points[i].row], last->at);
    }
  }
  s->snapshots += sum_differences(differences);
  *count = kept;
  return FLOWFILE_OK;
}

/* Too few points for a profile: they may belong to a centreline. */
static flowfile_status set_aside(sorting *s, double x, const flowfile_key *points, size_t count) {
  const double origin = s->reading->settings.y_origin;
  for (size_t i = 0; i < count; i++) {
    if (!s->reading->disturbance &&
        fabs(points[i].at - (isnan(origin) ? 0 : origin)) < 0.01 * s->y_extent) {
      FLOWFILE_TRY(flowfile_add_axis_point(s->reading, x, s->value[points[i].row]));
    } else {
      s->strays++;
    }
  }
  return FLOWFILE_OK;
}

/* Turns keys by x into the next profile, which is moved down to follow the one before. */
static flowfile_status add_station(sorting *s, flowfile_key *keys, size_t count,
                                   flowfile_stations *stations) {
  FLOWFILE_TRY(flowfile_refuse_mixed_series(s->reading, keys, count));
  const double x = keys[count / 2].at;
  s->widest_scatter = fmax(s->widest_scatter, keys[count - 1].at - keys[0].at);
  for (size_t i = 0; i < count; i++) {
    keys[i].at = s->y[keys[i].row];
  }
  sort_keys(keys, count);
  const size_t filled = flowfile_drop_zeros(s->reading, keys, count);
  s->zeros += count - filled;
  count = filled;
  if (count > 0) {
    FLOWFILE_TRY(merge_repeats(s, x, keys, &count));
    FLOWFILE_TRY(flowfile_undo_resampling(s->reading, keys, &count));
  }
  if (count < (s->reading->disturbance ? 2 : 4)) {
    return set_aside(s, x, keys, count);
  }
  const size_t first = stations->first[stations->count];
  memmove(stations->points + first, keys, count * sizeof *keys);
  stations->x[stations->count++] = x;
  stations->first[stations->count] = first + count;
  return FLOWFILE_OK;
}

static flowfile_status report(const sorting *s, const flowfile_stations *stations) {
  flowfile_reading *reading = s->reading;
  const size_t kept = stations->first[stations->count];
  if (kept == 0 && (s->y_extent == 0 || s->strays < 8)) {
    return FLOWFILE_REFUSE(reading->error,
                           "the file holds no profile: at least %d points across the flow, with no "
                           "missing value, are needed at one x",
                           reading->disturbance ? 2 : 4);
  }
  if (s->strays > kept) {
    return FLOWFILE_REFUSE(reading->error,
                           "%zu of the points do not lie on lines of constant x; sample an "
                           "unstructured or curved mesh on such lines, or cut that part of it off "
                           "with x_min and x_max",
                           s->strays);
  }
  if (s->strays > 0) {
    flowfile_note(reading, "stray-points", "%zu points that belong to no profile were left out.",
                  s->strays);
  }
  if (s->widest_scatter > 0) {
    flowfile_note(reading, "x-merged",
                  "Points whose x differs by up to %.2g were taken as one station.",
                  s->widest_scatter);
  }
  if (2 * s->snapshots > stations->count) {
    flowfile_doubt(reading, "several-flows",
                   "The points are repeated with values that differ by more than noise, as in "
                   "snapshots or iterations, and the first were kept. If they are not the flow "
                   "that is meant the answer may be far off: pick one with zone or group, or "
                   "upload it alone.");
  } else if (s->repeated > 0) {
    flowfile_note(reading, "repeated-points", "%zu repeated points were left out.", s->repeated);
  }
  if (s->zeros > 0) {
    flowfile_note(reading, "zeros-dropped",
                  "%zu points at which u leaps to exactly 0 were taken as missing data; "
                  "missing=none keeps them.",
                  s->zeros);
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_find_stations(flowfile_reading *reading, flowfile_stations *stations) {
  const flowfile_rows *rows = &reading->rows;
  sorting s = {reading, rows->column[ROLE_X], rows->column[ROLE_Y], .value = rows->column[ROLE_U],
               .y_unit = flowfile_y_unit(reading)};
  for (int role = ROLE_REAL; !s.value; role++) {
    s.value = rows->column[role];
  }
  *stations = (flowfile_stations){.x = malloc((rows->count / 2 + 1) * sizeof *stations->x),
                                  .first = calloc(rows->count / 2 + 1, sizeof *stations->first),
                                  .points = malloc((rows->count + 1) * sizeof *stations->points)};
  if (!stations->x || !stations->first || !stations->points) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  flowfile_key *keys = stations->points;
  const size_t count = select_rows(&s, keys);
  sort_keys(keys, count);
  double gap = INFINITY;
  for (size_t first = 0; first < count;) {
    const size_t end = station_end(&s, keys, first, count, gap);
    gap = end < count ? keys[end].at - keys[end - 1].at : 0;
    FLOWFILE_TRY(add_station(&s, keys + first, end - first, stations));
    first = end;
  }
  return report(&s, stations);
}
