/* No slip: the wall is where u comes to rest, and it lies below the flow. */
#include "flowfile/fit/fitting.h"
#include "flowfile/fit/root.h"

#include <math.h>

static const char code[] = "wall-position";

/* The solver takes a point this near y = 0, as a share of the spacing, to lie on the wall. */
static const double snap = 0.01;

/* A wall is found if its place is known to this share of the distance extrapolated, or of a few
 * spacings. A turbulent layer's outer part gives no such place. */
static const double sure_share = 0.06;

typedef struct {
  double y, doubt; /* y is NAN if no wall is in sight */
  double first;    /* the nearest point in the flow */
  double spacing;  /* there */
  double slight;   /* the distance over which u rises by a thousandth of its peak there */
  double scatter;  /* of y from station to station */
} wall;

static double peak_of(shape_line u, size_t *at) {
  size_t least = 0;
  shape_extremes(u, &least, at);
  return u.f[*at];
}

/* With a stream, the wall is at the slower end. In a wall jet it is on the steeper side. */
static bool is_on_top(shape_line u) {
  size_t at = 0;
  const double peak = peak_of(u, &at);
  const double bottom = fabs(u.f[0]);
  const double top = fabs(u.f[u.count - 1]);
  if (fmax(top, bottom) > 0.85 * peak) {
    return top < bottom - 0.2 * peak;
  }
  const double level = 0.5 * (peak + fmax(top, bottom));
  return shape_crossing(u, at, 1, level) - u.y[at] <
         0.7 * (u.y[at] - shape_crossing(u, at, -1, level));
}

static bool is_sure(double doubt, double reach, double spacing) {
  return doubt <= sure_share * fmax(reach, 3 * spacing);
}

/* Over the part of the profile that is in the layer or behind the wall. */
static double noise_near_wall(shape_line u) {
  size_t at = 0;
  const double peak = peak_of(u, &at);
  size_t end = 0;
  while (end < u.count && (end < 16 || u.f[end] < 0.9 * peak)) {
    end++;
  }
  return shape_noise(shape_part(u, 0, end));
}

/* Points at rest at the start of a profile are on the wall, or inside it. */
static wall wall_of(shape_line u, double *noise_part) {
  const double noise = noise_near_wall(u);
  size_t still = 0;
  while (still + 3 < u.count && fabs(u.f[still]) <= 1e-3 * fabs(u.f[still + 1])) {
    still++;
  }
  size_t quiet = 0;
  while (quiet + 3 < u.count && fabs(u.f[quiet]) <= 3.5 * noise) {
    quiet++;
  }
  wall found = {.first = u.y[still], .spacing = u.y[1] - u.y[0], .y = u.y[0]};
  *noise_part = 0;
  if (still == 1) {
    return found;
  }
  const size_t start = still == 0 && quiet > 2 ? quiet : still;
  const fit_root root = fit_find_root(shape_part(u, start, u.count), noise);
  found.first = u.y[start];
  found.spacing = u.y[start + 1] - u.y[start];
  found.slight = 1e-3 * shape_range(u) * found.spacing /
                 fmax(fabs(u.f[start + 1] - u.f[start]), 0.01 * shape_range(u));
  const double doubt = hypot(root.model, root.noise);
  if (still > 1 && !(is_sure(doubt, 0, found.spacing) && root.y > u.y[still - 1] + 3 * doubt)) {
    found.y = u.y[still - 1];
    return found;
  }
  /* Past half of its speed a profile says little about its wall, however well a curve fits it. */
  size_t at = 0;
  const bool late = fabs(u.f[start]) > 0.5 * peak_of(u, &at);
  found.y = root.y;
  found.doubt = late ? fmax(root.model, fabs(found.first - root.y)) : root.model;
  *noise_part = root.noise;
  return found;
}

/* The median over the stations, so that a leading edge or a point of separation does no harm. Only
 * points from `floor` upwards count. */
static wall find_wall(const flowfile *sample, double floor) {
  double y[FIT_STATIONS], model[FIT_STATIONS], noise[FIT_STATIONS];
  double first[FIT_STATIONS], spacing[FIT_STATIONS], slight[FIT_STATIONS];
  size_t count = 0;
  for (size_t k = 0; k < sample->header->stations; k++) {
    const shape_line u = shape_of(sample, k, OWNS_U);
    size_t from = 0;
    while (from + 4 < u.count && u.y[from] < floor) {
      from++;
    }
    const shape_line part = shape_part(u, from, u.count);
    if (u.y[from] < floor || shape_range(part) < 0.5 * shape_range(u)) {
      continue;
    }
    const wall own = wall_of(part, &noise[count]);
    slight[count] = own.slight;
    y[count] = own.y;
    model[count] = own.doubt;
    first[count] = own.first;
    spacing[count] = own.spacing;
    count += !isnan(own.y);
  }
  wall found = {.y = shape_median(y, count),
                .first = shape_median(first, count),
                .spacing = shape_median(spacing, count),
                .slight = shape_median(slight, count)};
  for (size_t k = 0; k < count; k++) {
    y[k] = fabs(y[k] - found.y);
  }
  /* Noise averages out over the stations, and so does what it adds to the doubt in the shape. */
  const double own_noise = shape_median(noise, count);
  const double own_model = shape_median(model, count);
  const double scatter = shape_median(y, count);
  const bool uneven = scatter > 5 * hypot(own_model, own_noise);
  const double rms = uneven ? own_noise : fmax(own_noise, scatter / 0.6745);
  found.doubt = hypot(own_model, 1.3 * rms / sqrt((double)count));
  found.scatter = uneven ? scatter : 0;
  return found;
}

static bool is_found(const wall *w) { return is_sure(w->doubt, w->first - w->y, w->spacing); }

static bool is_at_zero(const wall *w) {
  return fabs(w->y) <= fmax(4 * w->doubt, fmax(snap * w->spacing, w->slight));
}

static flowfile_status turn_over(fitting *f) {
  size_t votes = 0;
  for (size_t k = 0; k < f->sample->header->stations; k++) {
    votes += is_on_top(shape_of(f->sample, k, OWNS_U));
  }
  if (2 * votes > f->sample->header->stations &&
      fit_mend(f, "flipped-y", "flip", "y and v were turned round, as flip=y would do.",
               "The flow comes to rest at its largest y, so the wall is on top, or else "
               "flow.geometry is wrong.")) {
    f->treatment.y_sign = -1;
    return fit_resample(f);
  }
  return FLOWFILE_OK;
}

/* With no sure place for it, the wall is taken at y = 0 if the data begins near there. A grid that
 * begins on it or half a cell from it leaves no doubt. */
static flowfile_status doubt_wall(fitting *f, const wall *w) {
  const double cells = w->first / w->spacing;
  const bool agrees = is_at_zero(w) && w->doubt < w->spacing;
  if (fit_given(f, "y_origin") || agrees || fabs(cells) < snap || fit_is_cell_centre(cells)) {
    return FLOWFILE_OK;
  }
  if (cells > 0 && (cells < 10 || w->y < 0)) {
    fit_warn(
        f, code,
        "The data begins at y = %.5g and does not show where u vanishes. The wall was taken at "
        "y = %.5g; if it is not there the answer may be far off. y_origin settles it.",
        fit_file_y(f, w->first), fit_file_y(f, 0));
    return FLOWFILE_OK;
  }
  return fit_ask(f, code, "y_origin",
                 "The data begins at y = %.5g and does not show where u vanishes. Check "
                 "flow.geometry, and read the file with y_origin, the y of the wall.",
                 fit_file_y(f, w->first));
}

/* The solver finds a wall by itself if a profile near the middle begins on it, over a spacing from
 * y = 0. It then stays where it is, so that probes and inlets keep the file's y. */
static bool is_plain_to_solver(const flowfile *d) {
  const size_t stations = d->header->stations;
  bool plain = true;
  for (size_t k = stations / 4; k < stations - stations / 4; k++) {
    const shape_line u = shape_of(d, k, OWNS_U);
    plain &= fabs(u.f[0]) < 1e-3 * fabs(u.f[1]) && fabs(u.y[0]) > u.y[1] - u.y[0];
  }
  return plain;
}

flowfile_status fit_wall(fitting *f) {
  /* Whatever lies behind a wall at y = 0, such as a reflection, is never used. */
  const wall above = find_wall(f->sample, 0);
  const double lowest = f->sample->y[0];
  if (lowest < 0 && above.y > 0.5 * lowest && is_found(&above) && is_at_zero(&above) &&
      above.first < 3 * above.spacing) {
    return FLOWFILE_OK;
  }
  FLOWFILE_TRY(turn_over(f));
  const wall w = find_wall(f->sample, -INFINITY);
  if (w.scatter > 0.1 * w.spacing) {
    fit_warn(f, "wall-uneven",
             "The y at which u vanishes differs by about %.2g from station to station. The wall is "
             "taken as flat, and the answer may be far off: give y as the distance from the wall.",
             fabs(fit_file_y(f, 2 * w.scatter) - fit_file_y(f, 0)));
  }
  if (!is_found(&w)) {
    return isnan(w.y) ? FLOWFILE_OK : doubt_wall(f, &w);
  }
  if (is_at_zero(&w)) {
    return FLOWFILE_OK;
  }
  if (f->treatment.y_sign > 0 && is_plain_to_solver(f->dataset)) {
    f->wall = w.y;
    fit_note(f, code, "The wall is at y = %.6g, and the job's y is not measured from it.", w.y);
    return FLOWFILE_OK;
  }
  if (!fit_mend(f, code, "y_origin", "The job's y is measured from there; y_origin sets another.",
                "u vanishes at y = %.6g, so the wall is there.", fit_file_y(f, w.y))) {
    return FLOWFILE_OK;
  }
  fit_withdraw(f, "both-sides");
  f->treatment.origin = w.y;
  return fit_resample(f);
}
