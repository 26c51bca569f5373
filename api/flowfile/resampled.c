/* A coarse profile that was sampled finely along straight lines, as by ParaView's plot over a line.
 *
 * A spline through all of its points has its curvature in spikes, which ruins a growth rate. The
 * corners between the lines are the points that the profile really has, so only they are kept. */
#include "flowfile/shape.h"
#include "flowfile/stages.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_POINTS = 24, FEWEST_CORNERS = 6, MOST_FLANKS = 256, GUIDES = 4 };
enum { FEWEST_NOTCHES = 3, MOST_INFLECTIONS = 3 };
enum { MOST_PASSES = 200 }; /* over a profile, in the search for its corners */

/* Five digits are the fewest that programs write: this share of a value is rounding. */
static const double rounding = 2e-5;

typedef struct {
  flowfile_rows *rows;
  flowfile_key *points;
  size_t count;
  const double *guide[GUIDES]; /* the columns in which corners are sought, u first */
  double tolerance[GUIDES];
  int guides;
  bool *kept; /* [count] */
} polyline;

static double value(const polyline *p, int guide, size_t i) {
  return p->guide[guide][p->points[i].row];
}

static double slope(const polyline *p, const double *f, size_t a, size_t b) {
  return (f[p->points[b].row] - f[p->points[a].row]) / (p->points[b].at - p->points[a].at);
}

/* How far point i lies above the chord from a to b. */
static double bulge(const polyline *p, int guide, size_t a, size_t i, size_t b) {
  return value(p, guide, i) - value(p, guide, a) -
         slope(p, p->guide[guide], a, b) * (p->points[i].at - p->points[a].at);
}

static double bend(const polyline *p, size_t i) { return bulge(p, 0, i - 1, i, i + 1); }

static void find_range(const polyline *p, const double *f, double *least, double *most) {
  *least = *most = f[p->points[0].row];
  for (size_t i = 1; i < p->count; i++) {
    const double here = f[p->points[i].row];
    *least = here < *least ? here : *least;
    *most = here > *most ? here : *most;
  }
}

/* A corner between points i and i + 1 bends both of them the same way, and leaves their neighbours
 * straight. Noise and rounding bend neighbours opposite ways. Returns the whole bend, or 0. */
static double corner_at(const polyline *p, size_t i, double *flank) {
  const double here = bend(p, i);
  const double next = bend(p, i + 1);
  *flank = fabs(bend(p, i - 1));
  if (6 * *flank >= fabs(here + next) || fabs(here - next) > 1.3 * fabs(here + next)) {
    return 0;
  }
  *flank = fmax(*flank, fabs(bend(p, i + 2)));
  return 6 * *flank < fabs(here + next) ? here + next : 0;
}

/* The size of the least among the sharpest few corners; 0 if there are not that many. */
static double corner_size(const polyline *p) {
  double sharpest[FEWEST_CORNERS] = {0};
  for (size_t i = 2; i + 3 < p->count; i++) {
    double flank = 0;
    double size = fabs(corner_at(p, i, &flank));
    i += size > 0;
    for (int k = 0; size > 0 && k < FEWEST_CORNERS; k++) {
      const double smaller = fmin(size, sharpest[k]);
      sharpest[k] = fmax(size, sharpest[k]);
      size = smaller;
    }
  }
  return sharpest[FEWEST_CORNERS - 1];
}

/* The least change in u's rise from point to point, which is a unit of its last digit or more. */
static double grain_of(const polyline *p, double size) {
  double grain = INFINITY;
  for (size_t i = 1; i + 1 < p->count; i++) {
    const double change = fabs(value(p, 0, i - 1) - 2 * value(p, 0, i) + value(p, 0, i + 1));
    grain = change > 1e-12 * size ? fmin(grain, change) : grain;
  }
  return grain;
}

/* Whether most bends of about that size are corners, which go on turning the same way. Sets the
 * noise between them. */
static bool has_corners(const polyline *p, double grain, double *noise) {
  const double size = corner_size(p);
  const double least = size > grain ? 0.25 * size : 0;
  double flanks[MOST_FLANKS];
  size_t corners = 0;
  size_t others = 0;
  size_t reversals = 0;
  double previous = 0;
  for (size_t i = 2; least > 0 && i + 3 < p->count; i++) {
    const double corner = corner_at(p, i, &flanks[corners % MOST_FLANKS]);
    if (fabs(corner) > least) {
      reversals += corner * previous < 0;
      previous = corner;
      corners++;
      i++;
    } else {
      others += fabs(bend(p, i)) > least;
    }
  }
  *noise = shape_median(flanks, corners < MOST_FLANKS ? corners : MOST_FLANKS);
  return corners > others && 5 * reversals < 2 * corners;
}

static double curvature(const polyline *p, size_t i) {
  const flowfile_key *points = p->points;
  return bend(p, i) / ((points[i].at - points[i - 1].at) * (points[i + 1].at - points[i].at));
}

/* How often the bends above this size change their sign. */
static size_t inflections(const polyline *p, double least) {
  size_t count = 0;
  double previous = 0;
  for (size_t i = 1; i + 1 < p->count; i++) {
    if (fabs(bend(p, i)) > least) {
      count += bend(p, i) * previous < 0;
      previous = bend(p, i);
    }
  }
  return count;
}

/* With only a sample or two to a line the corners blur, but the curvature still has a notch
 * wherever a line is straight. Noise of that size would also bend the level parts both ways. */
static bool has_notches(const polyline *p, double grain) {
  static const double share = 0.1; /* of the greatest curvature, and of a notch */
  double most = 0;
  for (size_t i = 1; i + 1 < p->count; i++) {
    most = fmax(most, fabs(curvature(p, i)));
  }
  size_t notches = 0;
  double shallowest = INFINITY;
  for (size_t i = 2; i + 2 < p->count; i++) {
    const double before = curvature(p, i - 1);
    const double after = curvature(p, i + 1);
    const double depth = fmin(fabs(bend(p, i - 1)), fabs(bend(p, i + 1))) - fabs(bend(p, i));
    if (before * after > 0 && depth > 3 * grain &&
        fmin(fabs(before), fabs(after)) > fabs(curvature(p, i)) + share * most) {
      notches++;
      shallowest = fmin(shallowest, depth);
    }
  }
  return notches >= FEWEST_NOTCHES &&
         inflections(p, fmax(share * shallowest, grain)) <= MOST_INFLECTIONS;
}

/* Whether most of the rise in u comes in steps with level ground on both sides. */
static bool has_steps(const polyline *p, double range) {
  size_t steps = 0;
  double in_steps = 0;
  double in_all = 0;
  for (size_t i = 1; i + 2 < p->count; i++) {
    const double rise = fabs(value(p, 0, i + 1) - value(p, 0, i));
    const bool step = rise > 0.002 * range && value(p, 0, i - 1) == value(p, 0, i) &&
                      value(p, 0, i + 1) == value(p, 0, i + 2);
    steps += step;
    in_steps += step ? rise : 0;
    in_all += rise;
  }
  return steps >= FEWEST_CORNERS && in_steps > 0.5 * in_all;
}

/* A column that hardly varies has little but rounding in it, and a derived one is not straight. */
static void add_guide(polyline *p, const flowfile_reading *reading, flowfile_role role,
                      double share) {
  double least = 0;
  double most = 0;
  if (p->rows->column[role] && role != reading->derived) {
    find_range(p, p->rows->column[role], &least, &most);
  }
  const double size = fmax(fabs(least), fabs(most));
  if (most - least > 0.2 * size) {
    p->guide[p->guides] = p->rows->column[role];
    p->tolerance[p->guides++] = 5 * share * size;
  }
}

static size_t next_kept(const polyline *p, size_t i) {
  while (!p->kept[++i]) {
  }
  return i;
}

/* Douglas and Peucker: the point farthest from a chord is next to a corner. False if it takes too
 * long, which a profile of straight lines does not. */
static bool mark_corners(polyline *p) {
  p->kept[0] = p->kept[p->count - 1] = true;
  size_t work = 0;
  for (size_t a = 0; a + 1 < p->count && work < MOST_PASSES * p->count;) {
    const size_t b = next_kept(p, a);
    size_t farthest = a;
    double most = 1;
    for (int guide = 0; guide < p->guides; guide++) {
      for (size_t i = a + 1; i < b; i++) {
        const double distance = fabs(bulge(p, guide, a, i, b)) / p->tolerance[guide];
        farthest = distance > most ? i : farthest;
        most = fmax(most, distance);
      }
    }
    work += b - a;
    p->kept[farthest] = true;
    a = farthest == a ? b : a;
  }
  return work < MOST_PASSES * p->count;
}

/* The search may pick a point in the middle of a line that is parallel to its chord. */
static void drop_needless(polyline *p) {
  for (size_t a = 0, i = next_kept(p, 0); i + 1 < p->count; i = next_kept(p, i)) {
    const size_t b = next_kept(p, i);
    p->kept[i] = false;
    for (int guide = 0; guide < p->guides; guide++) {
      p->kept[i] |= fabs(bulge(p, guide, a, i, b)) > 0.5 * p->tolerance[guide];
    }
    a = p->kept[i] ? i : a;
  }
}

/* Moves point i to where the line from `before` through it meets that from i + 1 to `after`. */
static void join(polyline *p, size_t before, size_t i, size_t after) {
  const double gap = p->points[i + 1].at - p->points[i].at;
  double sharpest = 0;
  double distance = 0;
  for (int guide = 0; guide < p->guides; guide++) {
    const double *f = p->guide[guide];
    const double right = slope(p, f, i + 1, after);
    const double turn = slope(p, f, before, i) - right;
    if (fabs(turn) > sharpest * p->tolerance[guide]) {
      sharpest = fabs(turn) / p->tolerance[guide];
      distance = fmax(0, fmin(gap, gap * (slope(p, f, i, i + 1) - right) / turn));
    }
  }
  for (int role = ROLE_Y; role < ROLES; role++) {
    double *f = p->rows->column[role];
    if (f) {
      f[p->points[i].row] += distance * slope(p, f, before, i);
    }
  }
  p->points[i].at += distance;
  p->kept[i + 1] = false;
}

static void join_pairs(polyline *p) {
  for (size_t before = 0, i = next_kept(p, 0); i + 2 < p->count; before = i, i = next_kept(p, i)) {
    if (i > before + 1 && p->kept[i + 1] && !p->kept[i + 2]) {
      join(p, before, i, next_kept(p, i + 1));
    }
  }
}

/* A spline would wander in one long level stretch, so it gets points at growing distances from
 * both of its ends. */
static void fill_level_stretches(polyline *p, double range) {
  const flowfile_key *points = p->points;
  double below = INFINITY;
  for (size_t a = 0, b = 0; a + 1 < p->count; a = b) {
    b = next_kept(p, a);
    const double above = b + 1 < p->count ? points[next_kept(p, b)].at - points[b].at : INFINITY;
    const bool level = fabs(value(p, 0, b) - value(p, 0, a)) < 1e-3 * range;
    for (size_t i = a + 1, last = a; level && i < b; i++) {
      const double ahead = points[b].at - points[i].at;
      const double wanted = fmin(below + 0.4 * (points[i].at - points[a].at), above + 0.4 * ahead);
      if (points[i].at - points[last].at >= wanted && ahead > 0.5 * wanted) {
        p->kept[last = i] = true;
      }
    }
    below = points[b].at - points[a].at;
  }
}

static size_t keep_corners(polyline *p, double range) {
  if (!mark_corners(p)) {
    return p->count;
  }
  drop_needless(p);
  join_pairs(p);
  fill_level_stretches(p, range);
  size_t count = 0;
  for (size_t i = 0; i < p->count; i++) {
    if (p->kept[i]) {
      p->points[count++] = p->points[i];
    }
  }
  return count;
}

flowfile_status flowfile_undo_resampling(flowfile_reading *reading, flowfile_key *points,
                                         size_t *count) {
  if (reading->disturbance || reading->settings.points || *count < FEWEST_POINTS) {
    return FLOWFILE_OK;
  }
  polyline p = {&reading->rows, points, *count, {reading->rows.column[ROLE_U]}, .guides = 1};
  double least = 0;
  double most = 0;
  double noise = 0;
  find_range(&p, p.guide[0], &least, &most);
  if (has_steps(&p, most - least)) {
    flowfile_doubt(reading, "stepped-data",
                   "u rises in steps, as when the values of cells are resampled along a line or "
                   "have too few digits. Growth rates from it may be far off: give the cells' own "
                   "centres, or set flow.smoothing.");
  }
  const double size = fmax(fabs(least), fabs(most));
  if (most - least < 100 * rounding * size) {
    return FLOWFILE_OK;
  }
  const double grain = grain_of(&p, size);
  if (!has_corners(&p, grain, &noise)) {
    if (has_notches(&p, grain)) {
      flowfile_doubt(reading, "jagged-data",
                     "The curvature of u is jagged, as when a mesh is resampled along straight "
                     "lines. Growth rates from it may be far off: give the mesh's own points, or "
                     "set flow.smoothing. points=all silences this.");
    }
    return FLOWFILE_OK;
  }
  p.tolerance[0] = fmax(rounding * size, 3 * noise);
  add_guide(&p, reading, ROLE_W, p.tolerance[0] / size);
  add_guide(&p, reading, ROLE_T, p.tolerance[0] / size);
  add_guide(&p, reading, ROLE_RHO, p.tolerance[0] / size);
  p.kept = calloc(p.count, sizeof *p.kept);
  if (!p.kept) {
    return FLOWFILE_NO_MEMORY(reading->error);
  }
  *count = keep_corners(&p, most - least);
  free(p.kept);
  flowfile_doubt(reading, "resampled",
                 "A profile of %zu points is made of straight lines, as when a coarse mesh is "
                 "resampled, and was cut to the %zu at their corners. Growth rates depend on its "
                 "curvature, so the mesh's own points are safer. points=all keeps every point.",
                 p.count, *count);
  return FLOWFILE_OK;
}
