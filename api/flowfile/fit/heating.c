/* The energy balance, which tells a static temperature from a total one.
 *
 * Across a layer T is a straight line in the speed q, set by the temperatures on its two sides,
 * plus the heat of friction, r (gamma - 1) M^2 / 2 (q - q1) (q2 - q), by Crocco and Busemann. A
 * total temperature is the straight line alone. */
#include "flowfile/fit/fitting.h"

#include <math.h>

/* The heat of friction is judged only where it is over this share of T, and over that share of T's
 * change across the layer: conduction bends the line too, unless Pr = 1 and the stream is steady.
 */
static const double harmless_heating = 0.02, conduction_share = 0.25;

/* A static temperature has about all of the heating, and a total one about none. */
static const double least_heating = 0.3;

/* A stream that gains this much speed bends the line of a cooled wall as far as friction does. */
static const double strong_acceleration = 1.2;

static double speed_at(const flowfile *d, size_t point) {
  return hypot(d->field[OWNS_U][point], d->field[OWNS_W] ? d->field[OWNS_W][point] : 0);
}

/* The heating that T shows over that which friction gives, by least squares; or NAN. */
static double heating_shown(const fitting *f, size_t station) {
  const flowfile *d = f->sample;
  const double *T = d->field[OWNS_T];
  size_t slow = d->first[station];
  size_t fast = slow;
  for (size_t i = slow; i < d->first[station + 1]; i++) {
    slow = speed_at(d, i) < speed_at(d, slow) ? i : slow;
    fast = speed_at(d, i) > speed_at(d, fast) ? i : fast;
  }
  const double range = speed_at(d, fast) - speed_at(d, slow);
  const double peak = 0.25 * sqrt(f->job->gas.prandtl) * fit_heating(f) * range * range;
  const double change = T[fast] - T[slow];
  const double noise = shape_noise(shape_of(d, station, OWNS_T));
  if (peak < fmax(harmless_heating * T[fast], conduction_share * fabs(change)) + 4 * noise) {
    return NAN;
  }
  double shown = 0;
  double due = 0;
  for (size_t i = slow < fast ? slow : fast; i < (slow < fast ? fast : slow); i++) {
    const double t = (speed_at(d, i) - speed_at(d, slow)) / range;
    const double heat = 4 * peak * t * (1 - t);
    shown += heat * (T[i] - T[slow] - t * change);
    due += heat * heat;
  }
  return due > peak * peak ? shown / due : NAN; /* else too few points lie inside the layer */
}

static bool accelerates(const fitting *f) {
  shape_stream first;
  shape_stream last;
  return fit_find_stream(f, 0, &first) &&
         fit_find_stream(f, f->sample->header->stations - 1, &last) &&
         last.u > strong_acceleration * first.u;
}

bool fit_doubt_heating(fitting *f) {
  const size_t stations = f->sample->header->stations;
  if (!f->sample->field[OWNS_T] || accelerates(f)) {
    return false;
  }
  double shown[FIT_STATIONS];
  size_t count = 0;
  for (size_t k = 0; k < stations; k++) {
    shown[count] = heating_shown(f, k);
    count += !isnan(shown[count]);
  }
  const bool lacking = 2 * count > stations && shape_median(shown, count) < least_heating;
  if (lacking) {
    fit_warn(f, "total-temperature",
             "\"%s\" lacks the heat that friction gives a layer at Mach %.3g, as a total "
             "temperature does, so the answer may be far off. Check flow.mach, and give the static "
             "temperature; or leave this one out with columns=T=, and set flow.%s.",
             fit_column(f, "T"), f->job->flow.mach,
             f->job->flow.geometry == OWNS_GEOMETRY_WALL ? "wall_temperature unless it is adiabatic"
                                                         : "temperature_ratio");
  }
  return lacking;
}
