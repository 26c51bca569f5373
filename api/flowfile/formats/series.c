/* Tells several profiles in one file from one profile whose rows come in several pieces. */
#include "flowfile/formats/zones.h"
#include "flowfile/stages.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { FEWEST_POINTS = 6 }; /* of a profile; rows in no order seldom run one way for longer */

/* The mean gap between two profiles, over the largest u, that counts as none. Rows that state one x
 * get more room, since a probe drifts between traverses. */
static const double unnoticed = 0.002, drift = 0.005;

typedef struct {
  double y, u;
} point;

typedef struct {
  const double *y, *u;
  double slack; /* one of the two above */
} samples;

static int by_y(const void *a, const void *b) {
  const double left = ((const point *)a)->y;
  const double right = ((const point *)b)->y;
  return (left > right) - (left < right);
}

static size_t gather(const samples *from, const size_t range[2], point *points) {
  size_t count = 0;
  for (size_t i = range[0]; i < range[1]; i++) {
    points[count] = (point){from->y[i], from->u[i]};
    count += isfinite(points[count].y) && isfinite(points[count].u);
  }
  qsort(points, count, sizeof *points, by_y);
  return count;
}

static double off_line(point from, point to, point at) {
  const double share = to.y > from.y ? (at.y - from.y) / (to.y - from.y) : 0;
  return fabs(from.u + share * (to.u - from.u) - at.u);
}

/* Whether the points lie further from the curve than its own roughness and bends explain. */
static bool departs(const point *curve, size_t count, const point *points, size_t others,
                    double slack) {
  double roughness = 0;
  double largest = 0;
  for (size_t i = 1; i + 1 < count; i++) {
    roughness += off_line(curve[i - 1], curve[i + 1], curve[i]) / (double)(count - 2);
    largest = fmax(largest, fabs(curve[i].u));
  }
  double distance = 0;
  size_t inside = 0;
  for (size_t i = 0, k = 1; i < others; i++) {
    while (k + 1 < count && curve[k].y < points[i].y) {
      k++;
    }
    if (points[i].y >= curve[0].y && points[i].y <= curve[count - 1].y) {
      distance += off_line(curve[k - 1], curve[k], points[i]);
      inside++;
    }
  }
  return inside >= FEWEST_POINTS / 2 &&
         distance > (double)inside * (2 * roughness + slack * largest);
}

static flowfile_status compare(const samples *from, const size_t one[2], const size_t other[2],
                               bool *rivals, flowfile_error *error) {
  point *first = malloc((one[1] - one[0] + other[1] - other[0] + 1) * sizeof *first);
  if (!first) {
    return FLOWFILE_NO_MEMORY(error);
  }
  const size_t count = gather(from, one, first);
  point *second = first + count;
  const size_t others = gather(from, other, second);
  *rivals = count >= FEWEST_POINTS && others >= FEWEST_POINTS &&
            departs(first, count, second, others, from->slack) &&
            departs(second, others, first, count, from->slack);
  free(first);
  return FLOWFILE_OK;
}

flowfile_status flowfile_are_rivals(flowfile_reading *reading, const size_t one[2],
                                    const size_t other[2], bool *rivals) {
  const samples rows = {reading->rows.column[ROLE_Y], reading->rows.column[ROLE_U], unnoticed};
  return compare(&rows, one, other, rivals, reading->error);
}

/* Where y stops running one way. */
static size_t run_end(const double *y, size_t first, size_t end) {
  double heading = 0;
  size_t i = first + 1;
  for (; i < end && !((y[i] - y[i - 1]) * heading < 0); i++) {
    heading = heading == 0 && !isnan(y[i] - y[i - 1]) ? y[i] - y[i - 1] : heading;
  }
  return i;
}

static bool is_in_runs(const double *y, size_t first, size_t end) {
  for (size_t next = 0; first < end; first = next) {
    next = run_end(y, first, end);
    if (next - first < FEWEST_POINTS) {
      return false;
    }
  }
  return true;
}

/* Runs that go opposite ways are the two sides of an axis, or a traverse there and back. */
static flowfile_status find_rival_runs(const samples *from, size_t count, bool *rivals,
                                       flowfile_error *error) {
  const double *y = from->y;
  size_t cuts[3] = {0, run_end(y, 0, count)};
  for (; cuts[1] < count && !*rivals; cuts[0] = cuts[1], cuts[1] = cuts[2]) {
    cuts[2] = run_end(y, cuts[1], count);
    if ((y[cuts[0]] < y[cuts[1] - 1]) == (y[cuts[1]] < y[cuts[2] - 1])) {
      FLOWFILE_TRY(compare(from, &cuts[0], &cuts[1], rivals, error));
    }
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_refuse_mixed_series(flowfile_reading *reading, const flowfile_key *keys,
                                             size_t count) {
  double *const *column = reading->rows.column;
  if (!column[ROLE_X] || !column[ROLE_U]) {
    return FLOWFILE_OK;
  }
  double *y = calloc(2 * count + 1, sizeof *y);
  if (!y) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  double *u = y + count;
  for (size_t i = 0; i < count; i++) {
    y[i] = column[ROLE_Y][keys[i].row];
    u[i] = column[ROLE_U][keys[i].row];
  }
  bool rivals = false;
  const flowfile_status status =
      is_in_runs(y, 0, count)
          ? find_rival_runs(&(samples){y, u, drift}, count, &rivals, reading->error)
          : FLOWFILE_OK;
  free(y);
  return rivals ? FLOWFILE_ASK(reading->error, "zone",
                               "the file has two values of u for each y at x = %g, from two series "
                               "or planes; keep one of them, or choose it with zone or group (in a "
                               "table, a line of text begins a zone)",
                               keys[0].at)
                : status;
}

typedef struct {
  flowfile_reading *reading;
  size_t last[2]; /* the piece before */
} splitting;

/* A piece begins a series if its title gives an x, or if it contradicts the piece before. */
static flowfile_status add_piece(splitting *s, size_t first, size_t end, const char *title) {
  flowfile_reading *reading = s->reading;
  flowfile_stated_x stated;
  const size_t piece[2] = {first, end};
  bool apart = reading->zone_count == 0 || flowfile_find_stated_x(text_of(title), &stated);
  if (!apart) {
    FLOWFILE_TRY(flowfile_are_rivals(reading, s->last, piece, &apart));
  }
  s->last[0] = first;
  s->last[1] = end;
  if (apart) {
    char place[NAME_SIZE];
    snprintf(place, sizeof place, "from row %zu", first + 1);
    FLOWFILE_TRY(flowfile_add_zone(reading, text_of(title[0] ? title : place)));
    reading->zones[reading->zone_count - 1].first = first;
  }
  return FLOWFILE_OK;
}

/* Blocks with no title between them are joined, and cut again where y turns back. */
static flowfile_status split_blocks(splitting *s, const flowfile_zone *blocks, size_t count) {
  const flowfile_rows *rows = &s->reading->rows;
  const double *y = rows->column[ROLE_Y];
  for (size_t k = 0, next = 0; k < count; k = next) {
    for (next = k + 1; next < count && !blocks[next].title[0];) {
      next++;
    }
    const size_t end = next < count ? blocks[next].first : rows->count;
    const bool in_runs = is_in_runs(y, blocks[k].first, end);
    for (size_t first = blocks[k].first; first < end; first = s->last[1]) {
      FLOWFILE_TRY(add_piece(s, first, in_runs ? run_end(y, first, end) : end,
                             first == blocks[k].first ? blocks[k].title : ""));
    }
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_find_series(flowfile_reading *reading) {
  flowfile_zone *blocks = reading->zones;
  const size_t count = reading->zone_count;
  reading->zones = NULL;
  reading->zone_count = reading->zone_capacity = 0;
  const bool profiles = reading->rows.column[ROLE_Y] && reading->rows.column[ROLE_U];
  const flowfile_status status =
      profiles ? split_blocks(&(splitting){.reading = reading}, blocks, count) : FLOWFILE_OK;
  free(blocks);
  reading->zone_count = reading->zone_count > 1 ? reading->zone_count : 0;
  return status;
}
