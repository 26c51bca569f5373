/* Missing data, in its disguises. */
#include "flowfile/stages.h"
#include "flowfile/text.h"

#include <math.h>
#include <stdlib.h>

static bool keeps_everything(const flowfile_reading *reading) {
  return text_is(text_of(reading->settings.missing), "none");
}

static bool is_sentinel(double value) {
  return value == -999 || value == -9999 || value == -99999 || value == -999.9 || value == 9999 ||
         value == 99999 || fabs(value) >= 1e20;
}

/* The number given as `missing`, or NAN. */
static double marker_of(const flowfile_reading *reading) {
  double marker = NAN;
  text_number(text_of(reading->settings.missing), &marker);
  return marker;
}

void flowfile_mark_missing(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  const bool guess = !reading->settings.missing;
  const double marker = marker_of(reading);
  for (int role = ROLE_X; role < ROLES; role++) {
    double *values = rows->column[role];
    /* Zero is an everyday value of all but u, and these may be as large as they like. */
    const bool marked = role >= ROLE_RHO && (marker != 0 || role == ROLE_U || role == ROLE_RHO_U);
    const bool bounded =
        ((role >= ROLE_RHO && role <= ROLE_T) || role == ROLE_UV || role == ROLE_K) &&
        !reading->disturbance;
    for (size_t i = 0; values && i < rows->count; i++) {
      if (guess && bounded && is_sentinel(values[i])) {
        flowfile_note(reading, "missing-marker",
                      "%g in \"%s\" was taken to mark missing data; missing=none keeps it.",
                      values[i], rows->label[role].name);
        values[i] = NAN;
      } else if (!(fabs(values[i]) < 1e100) || (marked && (float)values[i] == (float)marker)) {
        values[i] = NAN;
      }
    }
  }
}

/* What lies on one side of a run of zeros. */
typedef struct {
  bool leaps; /* u leaps to the zero, rather than falls to it */
  bool rises; /* u goes on growing away from it */
} flank;

/* Looks from point `start` by `step`, past any repeats of that point. */
static flank look_from(const double *u, const flowfile_key *points, size_t count, size_t start,
                       int step, double peak) {
  size_t next = start;
  while (next < count && points[next].at == points[start].at) {
    next += (size_t)step;
  }
  if (next >= count) {
    return (flank){false, false};
  }
  const double near = fabs(u[points[start].row]);
  const double change = fabs(u[points[next].row] - u[points[start].row]);
  return (flank){near > 0.02 * peak && near > 4 * change, fabs(u[points[next].row]) > 1.01 * near};
}

size_t flowfile_drop_zeros(const flowfile_reading *reading, flowfile_key *points, size_t count) {
  if (reading->disturbance || reading->settings.missing) {
    return count;
  }
  const double *u = reading->rows.column[ROLE_U];
  double peak = 0;
  for (size_t i = 0; i < count; i++) {
    peak = fmax(peak, fabs(u[points[i].row]));
  }
  size_t kept = 0;
  for (size_t i = 0; i < count;) {
    size_t end = i;
    while (end < count && u[points[end].row] == 0) {
      end++;
    }
    if (end > i) {
      const flank below = look_from(u, points, kept, kept - 1, -1, peak);
      const flank above = look_from(u, points, count, end, 1, peak);
      /* A turbulent boundary layer on a coarse grid does leap from its wall. */
      const bool wall = i == 0 && above.rises;
      if (below.leaps || (above.leaps && !wall)) {
        i = end;
        continue;
      }
    }
    do {
      points[kept++] = points[i++];
    } while (i < end);
  }
  return kept;
}

static int by_x(const void *a, const void *b) {
  const double left = ((const flowfile_axis_point *)a)->x;
  const double right = ((const flowfile_axis_point *)b)->x;
  return (left > right) - (left < right);
}

void flowfile_drop_centreline_gaps(flowfile_reading *reading) {
  flowfile_axis_point *axis = reading->axis;
  const double marker = marker_of(reading);
  size_t count = 0;
  for (size_t i = 0; i < reading->axis_count; i++) {
    const double u = axis[i].u;
    if (!isfinite(u) || !isfinite(axis[i].x) || u == marker) {
      continue;
    }
    if ((u == 0 || is_sentinel(u)) && !keeps_everything(reading)) {
      flowfile_note(reading, "centreline-gap",
                    "The centreline has u = %g from x = %g, which was taken as missing data.", u,
                    axis[i].x);
      continue;
    }
    axis[count++] = axis[i];
  }
  reading->axis_count = count;
}

void flowfile_sort_centreline(flowfile_reading *reading) {
  flowfile_drop_centreline_gaps(reading);
  flowfile_axis_point *axis = reading->axis;
  const size_t count = reading->axis_count;
  reading->axis_count = 0;
  if (count < 4) {
    return;
  }
  qsort(axis, count, sizeof *axis, by_x);
  const double apart = 1e-6 * (axis[count - 1].x - axis[0].x);
  for (size_t i = 0; i < count; i++) {
    if (i == 0 || axis[i].x - axis[reading->axis_count - 1].x > apart) {
      axis[reading->axis_count++] = axis[i];
    }
  }
}
