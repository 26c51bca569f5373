/* The file's v, against the v that the solver finds from continuity when it is given none. */
#include "flowfile/fit/fitting.h"

#include <math.h>

static const char code[] = "v-continuity";

enum { FEW_STATIONS = 8, MOST_POINTS = 400, BINS = 12, PER_BIN = 8, PLACES = BINS * PER_BIN };

/* Misfits, over the larger of the two things compared. A sample of the stations gives v only
 * roughly, and noise adds to that. */
static const double close_fit = 0.1, fair_fit = 0.35, faint_fit = 0.6;

/* The flux rho v across one station's layer, in bins that average the noise out. */
typedef struct {
  double given[BINS], found[BINS];
  double carried[BINS]; /* the flux along x below the bin, over x */
} fluxes;

typedef struct {
  size_t count;
  fluxes at[FIT_STATIONS];
} comparison;

static double dot(const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < BINS; i++) {
    sum += a[i] * b[i];
  }
  return sum;
}

/* From the wall, the axis or the layer's lower edge to a little past its upper edge. */
static void span_layer(const fitting *f, shape_line u, double y[PLACES]) {
  const size_t last = u.count - 1;
  const double margin = fmax(0.03 * shape_range(u), 4 * shape_noise(u));
  size_t low = 0;
  size_t high = last;
  while (low + 1 < last && fabs(u.f[low + 1] - u.f[0]) < margin) {
    low++;
  }
  while (high > low + 1 && fabs(u.f[high - 1] - u.f[last]) < margin) {
    high--;
  }
  const bool round = f->job->flow.geometry == OWNS_GEOMETRY_AXISYMMETRIC;
  const double from = f->job->flow.geometry == OWNS_GEOMETRY_FREE ? u.y[low] : f->wall;
  const double edge = round ? fmax(u.y[high], -u.y[low]) : u.y[high];
  const double to = fmin(edge + 0.7 * (edge - from), round ? fmax(u.y[last], -u.y[0]) : u.y[last]);
  for (int i = 0; i < PLACES; i++) {
    y[i] = from + (to - from) * i / (PLACES - 1);
  }
}

/* Continuity does not give v at a porous wall, nor a free layer's deflection. */
static void remove_constant(owns_geometry geometry, double at_start, double *flux) {
  double constant = geometry == OWNS_GEOMETRY_WALL ? at_start : 0;
  for (int i = 0; geometry == OWNS_GEOMETRY_FREE && i < BINS; i++) {
    constant += flux[i] / BINS;
  }
  for (int i = 0; i < BINS; i++) {
    flux[i] -= constant;
  }
}

/* False if there is nothing to compare: v moves the flow by under a thousandth of its thickness. */
static bool measure(const fitting *f, owns_flow *const flows[2], size_t station, fluxes *to) {
  const flowfile *d = f->sample;
  const double x = d->x[station];
  const double length = d->x[d->header->stations - 1] - d->x[0];
  const double noise = shape_noise(shape_of(d, station, OWNS_V));
  double y[PLACES];
  double values[OWNS_P][PLACES];
  span_layer(f, shape_of(d, station, OWNS_U), y);
  *to = (fluxes){0};
  for (int k = 0; k < 2; k++) {
    if (owns_flow_sample(flows[k], x, PLACES, y, (double *)values, NULL) != OWNS_OK) {
      return false;
    }
    double *flux = k == 0 ? to->given : to->found;
    for (int i = 0; i < PLACES; i++) {
      flux[i / PER_BIN] += values[OWNS_RHO][i] * values[OWNS_V][i] / PER_BIN;
    }
    const double suction = fabs(values[OWNS_V][0]) > 4 * noise ? values[OWNS_V][0] : 0;
    remove_constant(f->job->flow.geometry, values[OWNS_RHO][0] * suction, flux);
  }
  double carried = 0;
  for (int i = 0; i < PLACES; i++) {
    const double step = values[OWNS_RHO][i] * values[OWNS_U][i] * (y[1] - y[0]);
    to->carried[i / PER_BIN] += (carried + 0.5 * step) / PER_BIN / fmax(fabs(x), 0.05 * length);
    carried += step;
  }
  const double size = sqrt(fmax(dot(to->given, to->given), dot(to->found, to->found)) / BINS);
  return isfinite(size) && size * length > 1e-3 * (y[PLACES - 1] - y[0]);
}

/* A table that the solver refuses is left for the solve to report. */
static flowfile_status compare(const fitting *f, comparison *c) {
  flowfile *thinned = NULL;
  FLOWFILE_TRY(fit_treat(f->dataset, &f->treatment, FIT_STATIONS, MOST_POINTS, &thinned, f->error));
  owns_flow_data data[2] = {thinned->mean, thinned->mean};
  data[1].v = NULL;
  owns_flow *flows[2] = {NULL, NULL};
  owns_status status = OWNS_OK;
  for (int k = 0; k < 2 && status == OWNS_OK; k++) {
    owns_flow_spec spec = f->job->flow;
    spec.data = &data[k];
    spec.smoothing = spec.eddy_scale = spec.nozzle_thickness = 0;
    spec.eddy_viscosity = OWNS_EDDY_GIVEN;
    spec.to_nozzle = false;
    status = owns_flow_create(&spec, &f->job->gas, &flows[k], NULL);
  }
  const size_t stations = thinned->header->stations;
  const size_t skipped = stations > 4; /* differences are one-sided at the ends */
  for (size_t k = skipped; status == OWNS_OK && k + skipped < stations; k++) {
    c->count += measure(f, flows, k, &c->at[c->count]);
  }
  owns_flow_destroy(flows[0]);
  owns_flow_destroy(flows[1]);
  flowfile_destroy(thinned);
  return status == OWNS_NO_MEMORY ? FLOWFILE_NO_MEMORY(f->error) : FLOWFILE_OK;
}

/* How far the file's v, over `factor`, is from continuity's: the median over the stations. On a
 * cone or a nose the flow also spreads sideways, at a rate of up to `spreading` / x. */
static double misfit(const comparison *c, double factor, double spreading) {
  double misfits[FIT_STATIONS];
  for (size_t k = 0; k < c->count; k++) {
    const fluxes *at = &c->at[k];
    double rest[BINS];
    for (int i = 0; i < BINS; i++) {
      rest[i] = at->given[i] / factor - at->found[i];
    }
    const double best = dot(rest, at->carried) / dot(at->carried, at->carried);
    const double rate = fmax(-spreading, fmin(best, 0));
    for (int i = 0; i < BINS; i++) {
      rest[i] -= rate * at->carried[i];
    }
    const double size =
        fmax(dot(at->given, at->given) / (factor * factor), dot(at->found, at->found));
    misfits[k] = size > 0 ? sqrt(dot(rest, rest) / size) : 0;
  }
  return shape_median(misfits, c->count);
}

/* The file's v over continuity's, by least squares and by size alone. */
static void find_ratios(const comparison *c, double *factor, double *size) {
  double factors[FIT_STATIONS], sizes[FIT_STATIONS];
  for (size_t k = 0; k < c->count; k++) {
    const fluxes *at = &c->at[k];
    const double found = fmax(dot(at->found, at->found), 1e-100);
    factors[k] = dot(at->given, at->found) / found;
    sizes[k] = sqrt(dot(at->given, at->given) / found);
  }
  *factor = shape_median(factors, c->count);
  *size = shape_median(sizes, c->count);
}

/* The factor with which v best fits a flow that spreads sideways, to within a tenth. */
static double sideways_factor(const comparison *c, double spreading) {
  enum { STEPS = 70 };
  double best = 1;
  double least = INFINITY;
  for (int k = -STEPS; k <= STEPS; k++) {
    for (int sign = -1; sign <= 1; sign += 2) {
      const double factor = sign * pow(1.1, k);
      const double rest = misfit(c, factor, spreading);
      best = rest < least ? factor : best;
      least = fmin(least, rest);
    }
  }
  return best;
}

static flowfile_status reverse(fitting *f) {
  if (fit_mend(f, code, "v", "Its sign was changed; v=file keeps it.",
               "The sign of v contradicts continuity.")) {
    f->treatment.v_sign = -1;
  }
  return FLOWFILE_OK;
}

/* A wrong size has two readings, since x in another unit than y looks just the same. */
static const char cure[] =
    "Read the file with v=continuity if v is wrong, with x_length if x and y "
    "are in different units, or with v=file to keep it.";

/* `rest` is the misfit that the factor leaves. */
static flowfile_status doubt_size(fitting *f, double factor, double rest) {
  const bool sure = rest < fair_fit;
  const bool close = rest < 0.5 * close_fit;
  /* A few stations may miss much of what happens between them. */
  const bool slight = factor > 1.0 / 3 && factor < 3;
  if (fit_given(f, "v") || (slight && f->sample->header->stations < FEW_STATIONS && !close)) {
    return FLOWFILE_OK;
  }
  if (sure && !slight) {
    return fit_ask(f, code, "v", "v contradicts continuity: it is %.3g times what u implies. %s",
                   factor, cure);
  }
  fit_warn(f, code,
           "v and continuity disagree: it is %.2g times as large as u implies%s, so the answer may "
           "be far off. "
           "Check flow.geometry and flow.mach. %s",
           factor, sure ? "" : " and has another shape", cure);
  return FLOWFILE_OK;
}

/* Whether the stations are many and smooth enough for any large misfit to be the file's. */
static bool is_resolved(const flowfile *sample) {
  double noise[FIT_STATIONS];
  for (size_t k = 0; k < sample->header->stations; k++) {
    noise[k] = shape_noise(shape_of(sample, k, OWNS_U));
  }
  return sample->header->stations >= 5 && shape_median(noise, sample->header->stations) < 2e-5;
}

flowfile_status fit_continuity(fitting *f) {
  comparison c = {0};
  if (f->sample->field[OWNS_V] && f->sample->header->stations > 1) {
    FLOWFILE_TRY(compare(f, &c));
  }
  if (2 * c.count + 2 < f->sample->header->stations || c.count == 0) {
    return FLOWFILE_OK;
  }
  const double spreading = f->job->flow.geometry == OWNS_GEOMETRY_WALL ? 3 : 0;
  double factor = 0;
  double size = 0;
  find_ratios(&c, &factor, &size);
  const double rest = factor != 0 ? misfit(&c, factor, 0) : INFINITY;
  const bool off_scale = rest < fair_fit && fabs(log(fabs(factor))) > close_fit + 2 * rest;
  const double reversed = misfit(&c, -1, 0);
  const double sideways = misfit(&c, 1, spreading);
  if (sideways < close_fit && sideways < 2 * rest) {
    if (misfit(&c, 1, 0) > fair_fit) {
      fit_note(f, code,
               "v is that of a flow that also spreads sideways, as on a cone. The march takes the "
               "wall as flat.");
    }
    return FLOWFILE_OK;
  }
  const double reversed_sideways = misfit(&c, -1, spreading);
  if (off_scale && reversed_sideways > rest) {
    return doubt_size(f, factor, rest);
  }
  if (sideways > fair_fit && (reversed < faint_fit || reversed_sideways < close_fit)) {
    return reverse(f);
  }
  if (spreading > 0 && sideways > close_fit) {
    const double other = sideways_factor(&c, spreading);
    const double other_rest = misfit(&c, other, spreading);
    if (fabs(log(fabs(other))) > fair_fit && 3 * other_rest < fmin(sideways, fair_fit)) {
      return doubt_size(f, other, other_rest);
    }
  }
  const bool unlike = size < 0.01 || size > 30 || (sideways > faint_fit && is_resolved(f->sample));
  return unlike ? doubt_size(f, size, INFINITY) : FLOWFILE_OK;
}
