/* Symmetry: a round flow is the same on both sides of its axis, and level on it. */
#include "flowfile/fit/fitting.h"

#include <ctype.h>
#include <math.h>

static const char code[] = "axis-position";

/* An offset of this share of the shear layer's thickness widens it by about 0.1% when the two sides
 * are averaged. */
static const double harmless_offset = 0.02;

/* What the stations that show both flanks of a jet or wake agree on. */
typedef struct {
  size_t count;
  double centre, doubt, thickness;
  double wander;  /* of the centre from station to station */
  bool symmetric; /* the flanks mirror each other */
  bool whole;     /* they end alike, which the two flanks of a coaxial jet's outer stream do not */
} mirror;

static mirror mirror_of(shape_line u) {
  size_t least = 0;
  size_t most = 0;
  shape_extremes(u, &least, &most);
  const size_t last = u.count - 1;
  const double range = u.f[most] - u.f[least];
  const double hill = u.f[most] - fmax(u.f[0], u.f[last]);
  const double hollow = u.f[least] - fmin(u.f[0], u.f[last]);
  const double depth = hill > -hollow ? hill : hollow;
  const double noise = shape_noise(u);
  if (fabs(depth) <= fmax(0.15 * range, 12 * noise)) {
    return (mirror){0};
  }
  double centre[3];
  double radius[3];
  for (int k = 0; k < 3; k++) {
    const double level = u.f[depth > 0 ? most : least] - (0.3 + 0.2 * k) * depth;
    const double low = shape_crossing(u, 0, 1, level);
    const double high = shape_crossing(u, last, -1, level);
    centre[k] = 0.5 * (low + high);
    radius[k] = 0.5 * (high - low);
  }
  const double thickness = (radius[2] - radius[0]) / 0.4;
  const double blur = thickness * noise / fabs(depth);
  const double lean = fabs(centre[2] - centre[0]);
  return (mirror){.count = thickness > 0,
                  .centre = (centre[0] + centre[1] + centre[2]) / 3,
                  .doubt = hypot(0.5 * lean, 0.5 * blur),
                  .thickness = thickness,
                  .symmetric = lean < 0.05 * thickness + 3 * blur,
                  .whole = fabs(u.f[0] - u.f[last]) < 0.1 * range};
}

static mirror find_mirror(const flowfile *sample) {
  double centre[FIT_STATIONS], doubt[FIT_STATIONS], thickness[FIT_STATIONS];
  size_t count = 0;
  size_t symmetric = 0;
  size_t whole = 0;
  for (size_t k = 0; k < sample->header->stations; k++) {
    const mirror own = mirror_of(shape_of(sample, k, OWNS_U));
    if (own.count > 0) {
      centre[count] = own.centre;
      doubt[count] = own.doubt;
      thickness[count++] = own.thickness;
      symmetric += own.symmetric;
      whole += own.whole;
    }
  }
  mirror found = {.count = count,
                  .centre = shape_median(centre, count),
                  .doubt = shape_median(doubt, count) / sqrt((double)count),
                  .thickness = shape_median(thickness, count),
                  .symmetric = 3 * symmetric > 2 * count,
                  .whole = 3 * whole > count};
  found.thickness = count > 0 ? fmin(found.thickness, 2 * thickness[count / 8]) : NAN;
  found.wander = count > 0 ? centre[count - 1 - count / 8] - centre[count / 8] : 0;
  return found;
}

/* The end of the profiles that is nearer to y = 0, which the solver takes for the axis. Each is a
 * median over the stations. */
typedef struct {
  double y;
  double gap;     /* from y = 0, outwards: less than zero if the data crosses it */
  double spacing; /* there */
  double radius;  /* from there to the middle of the shear layer */
  double tilt;    /* the share of u's range that it crosses in the first tenth of that */
  double speed;   /* u there, over u at the far end */
} inner_end;

static inner_end find_inner_end(const flowfile *sample) {
  enum { Y, GAP, SPACING, RADIUS, TILT, SPEED, MEASURES };
  double all[MEASURES][FIT_STATIONS];
  size_t count = 0;
  for (size_t k = 0; k < sample->header->stations; k++) {
    const shape_line u = shape_of(sample, k, OWNS_U);
    const int step = u.y[0] + u.y[u.count - 1] < 0 ? -1 : 1;
    const size_t inner = step > 0 ? 0 : u.count - 1;
    const size_t outer = u.count - 1 - inner;
    size_t least = 0;
    size_t most = 0;
    shape_extremes(u, &least, &most);
    const double range = u.f[most] - u.f[least];
    const double level = 0.5 * (u.f[least] + u.f[most]);
    const double radius = fabs(shape_crossing(u, outer, -step, level) - u.y[inner]);
    if (radius > 0) {
      const double change = fabs(shape_at(u, u.y[inner] + 0.1 * step * radius) - u.f[inner]);
      all[Y][count] = u.y[inner];
      all[GAP][count] = step * u.y[inner];
      all[SPACING][count] = fabs(u.y[inner + (size_t)step] - u.y[inner]);
      all[RADIUS][count] = radius;
      all[TILT][count] = fmax(change - 4 * shape_noise(u), 0) / range;
      all[SPEED][count++] = fabs(u.f[inner]) / fmax(fabs(u.f[outer]), 1e-9 * range);
    }
  }
  return (inner_end){shape_median(all[Y], count),       shape_median(all[GAP], count),
                     shape_median(all[SPACING], count), shape_median(all[RADIUS], count),
                     shape_median(all[TILT], count),    shape_median(all[SPEED], count)};
}

/* On the axis, or at the centre of a cell beside it. */
static bool starts_at_zero(const inner_end *end) {
  return fabs(end->gap) < 0.005 * end->radius || fit_is_cell_centre(end->gap / end->spacing);
}

/* A Gaussian falls by 0.7% of its height in a tenth of its half-width. */
static bool is_level(const inner_end *end) { return !(end->tilt > 0.03); }

static flowfile_status check_both_sides(fitting *f, const mirror *m, const inner_end *end) {
  if (m->wander > 0.3 * m->thickness) {
    fit_warn(f, "axis-wanders",
             "The flow's centre moves by %.2g from station to station. Averaging its two sides "
             "about one axis thickens the shear layer, and the answer may be far off.",
             fabs(fit_file_y(f, m->wander) - fit_file_y(f, 0)));
  }
  if (fabs(m->centre) <= fmax(3 * m->doubt, harmless_offset * m->thickness)) {
    return FLOWFILE_OK;
  }
  const double centre = fit_file_y(f, m->centre);
  if (starts_at_zero(end) && is_level(end)) {
    return fit_given(f, "y_origin")
               ? FLOWFILE_OK
               : fit_ask(f, code, "y_origin",
                         "u is symmetric about y = %.6g. Read the file with y_origin=%.6g if that "
                         "is the axis, or with y_origin=0 if the flow is a ring about y = 0.",
                         centre, centre);
  }
  if (!m->symmetric) {
    fit_warn(f, code,
             "The flow is centred near y = %.3g and its two sides differ, so the answer may be far "
             "off. y_origin gives the y of the axis.",
             centre);
    return FLOWFILE_OK;
  }
  if (!fit_mend(f, code, "y_origin", "The job's y is measured from there; y_origin sets another.",
                "u is symmetric about y = %.6g, so the axis is there.", centre)) {
    return FLOWFILE_OK;
  }
  f->treatment.origin = m->centre;
  return fit_resample(f);
}

/* A flat core does not show where its middle is, so nothing here has one reading. */
static flowfile_status check_one_side(fitting *f, const inner_end *end) {
  const double y = fit_file_y(f, end->y);
  if (isnan(end->y) || fit_given(f, "y_origin")) {
    return FLOWFILE_OK;
  }
  if (end->speed < 0.05 && is_level(end)) {
    return fit_ask(f, code, "y_origin",
                   "The flow is at rest towards y = %.6g and fastest at the other end. Read the "
                   "file with y_origin, the y of the axis, even if that is 0.",
                   y);
  }
  if (!starts_at_zero(end) && (end->gap > end->radius || end->gap < -0.5 * end->radius)) {
    return fit_ask(f, code, "y_origin",
                   "The data begins at y = %.6g, and nothing shows where the axis is. Read the "
                   "file with y_origin=%.6g if it is there, or else with its y, even if that is 0.",
                   y, y);
  }
  /* A camera's grid has no point on the axis, but whoever gives r/D has found the axis. */
  const bool radial =
      tolower((unsigned char)fit_column(f, "y")[0]) == 'r' && fit_scale(f, "length", "over");
  if (!starts_at_zero(end) && radial && fabs(end->gap) < end->spacing && is_level(end)) {
    fit_note(f, code, "The data begins at r = %.6g, and the axis was taken at r = 0.", y);
  } else if (!starts_at_zero(end)) {
    fit_warn(
        f, code,
        "The data begins at y = %.6g, and nothing shows whether the axis is there or at y = 0, "
        "as was assumed. The radius may be off by %.0f%%, and the answer by more. y_origin "
        "settles it.",
        y, 100 * fabs(end->gap) / end->radius);
  } else if (!is_level(end)) {
    fit_warn(f, code,
             "u is not level at y = 0, as it must be on an axis, so the answer may be far off. "
             "Check flow.geometry, and give the y of the axis as y_origin.");
  }
  return FLOWFILE_OK;
}

flowfile_status fit_axis(fitting *f) {
  const mirror m = find_mirror(f->sample);
  const inner_end end = find_inner_end(f->sample);
  const bool crosses = end.gap < 0 && !starts_at_zero(&end);
  const bool mirrored = m.symmetric && (m.whole || !is_level(&end));
  return m.count > 0 && (crosses || mirrored) ? check_both_sides(f, &m, &end)
                                              : check_one_side(f, &end);
}
