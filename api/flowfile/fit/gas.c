/* The gas law, and a temperature that a gas can have. */
#include "flowfile/fit/fitting.h"

#include "support/number.h"

#include <math.h>

static const double ice_point = 273.15;

/* In kelvin. Air is a liquid below the first, and few flows have a total temperature below the
 * second, though a wall may be cooled that far. */
static const double liquid_air = 75, cold_air = 230;

/* A change of pressure along x moves a supersonic layer's amplitudes by about as much. */
static const double harmless_pressure = 0.02;

static bool is_near(double a, double b) { return fabs(a / b - 1) < 0.03; }

/* Codes that scale by the stream's speed have T = 1 / M^2 in it, over 1, gamma or gamma - 1. */
static bool is_scaled_by_speed(const fitting *f, double reference) {
  const double product = reference * f->job->flow.mach * f->job->flow.mach;
  const double gamma = f->job->gas.gamma;
  return is_near(product, 1) || is_near(product * gamma, 1) || is_near(product * (gamma - 1), 1);
}

static flowfile_status check_thermometer(fitting *f) {
  const flowfile *d = f->sample;
  const double reference = number_in(fit_scale(f, "temperature", "value")) / f->treatment.T;
  const double stated = f->job->gas.temperature;
  if (!d->field[OWNS_T] || fit_scale(f, "temperature", "unit") ||
      fit_scale(f, "temperature", "over") || !(reference > 4) || is_near(reference, stated) ||
      is_scaled_by_speed(f, reference)) {
    return FLOWFILE_OK;
  }
  double coldest = INFINITY;
  double variation = 0;
  for (size_t i = 0; i < d->header->points; i++) {
    const double u = d->field[OWNS_U][i];
    coldest = fmin(coldest, reference * (d->field[OWNS_T][i] + fit_heating(f) * u * u));
    variation = fmax(variation, fabs(d->field[OWNS_T][i] - 1));
  }
  const bool matches = is_near(reference + ice_point, stated);
  const char *name = fit_column(f, "T");
  if (variation < 0.005 || (coldest > cold_air && !matches)) {
    return FLOWFILE_OK;
  }
  if (coldest < liquid_air || matches) {
    return fit_ask(f, "celsius", "temperature",
                   "\"%s\" has no unit, and seems to be in Celsius: in kelvin the reference would "
                   "be %.4g K and the least total temperature %.3g K. Read the file with "
                   "columns=T[C]=%s, or with T[F] or T[K] in its place.",
                   name, reference, coldest, name);
  }
  fit_warn(f, "celsius",
           "\"%s\" has no unit and was taken as absolute, which makes the least total temperature "
           "%.3g K. If it is in Celsius the answer may be far off: read the file with "
           "columns=T[C]=%s, or with T[F] or T[K] in its place.",
           name, coldest, name);
  return FLOWFILE_OK;
}

/* The pressure is the same across a thin layer. This is its ratio between the points nearest to a
 * tenth and to eight tenths of the way through u's range, which lie short of any shock. */
static double pressure_ratio(const flowfile *d, size_t station) {
  const shape_line u = shape_of(d, station, OWNS_U);
  const shape_line T = shape_of(d, station, OWNS_T);
  const shape_line rho = shape_of(d, station, OWNS_RHO);
  size_t least = 0;
  size_t most = 0;
  shape_extremes(u, &least, &most);
  double pressure[2];
  for (int k = 0; k < 2; k++) {
    const double level = u.f[least] + (k == 0 ? 0.1 : 0.8) * (u.f[most] - u.f[least]);
    size_t nearest = 0;
    for (size_t i = 1; i < u.count; i++) {
      nearest = fabs(u.f[i] - level) < fabs(u.f[nearest] - level) ? i : nearest;
    }
    pressure[k] = rho.f[nearest] * T.f[nearest];
  }
  return pressure[1] / pressure[0];
}

static void check_gas_law(fitting *f) {
  double ratios[FIT_STATIONS];
  for (size_t k = 0; k < f->sample->header->stations; k++) {
    ratios[k] = pressure_ratio(f->sample, k);
  }
  const double change = exp(fabs(log(shape_median(ratios, f->sample->header->stations)))) - 1;
  if (change > 0.1) {
    fit_warn(f, "uneven-pressure",
             "By the gas law the pressure, rho T, changes by %.0f%% across the layer, where it "
             "should be nearly uniform, so the answer may be far off. Check T's unit, or leave one "
             "of the two out with columns=T= or columns=rho=.",
             100 * change);
  }
}

/* A stream that changes its speed changes its pressure too, which one of T and rho cannot show. */
static void check_uniform_pressure(fitting *f) {
  const double gamma = f->job->gas.gamma;
  shape_stream first = {.u = NAN};
  double change = 0;
  for (size_t k = 0; k < f->sample->header->stations; k++) {
    shape_stream stream;
    if (!fit_find_stream(f, k, &stream) || stream.doubt > 0.01) {
      continue;
    }
    first = isnan(first.u) ? stream : first;
    const double rise =
        stream.u * stream.u + stream.w * stream.w - first.u * first.u - first.w * first.w;
    const double sure = fmax(fabs(rise) - 4 * hypot(stream.doubt, first.doubt), 0);
    const double T = fmax(1 - fit_heating(f) * copysign(sure, rise), 0.01);
    change = fmax(change, fabs(pow(T, gamma / (gamma - 1)) - 1));
  }
  if (change > harmless_pressure) {
    fit_warn(
        f, "uniform-pressure",
        "The pressure is taken as uniform, but at this Mach number the outer flow's speed "
        "implies that it changes by %.0f%% along x, so the answer may be far off. Give both T "
        "and rho, or one of them and the pressure, with pressure_offset (0 if it is absolute).",
        100 * change);
  }
}

flowfile_status fit_gas(fitting *f) {
  if (f->sample->field[OWNS_T] && f->sample->field[OWNS_RHO]) {
    check_gas_law(f);
  } else {
    check_uniform_pressure(f);
  }
  /* The thermometer is judged by the total temperature that a static one implies. */
  return fit_doubt_heating(f) ? FLOWFILE_OK : check_thermometer(f);
}
