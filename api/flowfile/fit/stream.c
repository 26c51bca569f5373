/* The job's Mach and Reynolds numbers refer to a speed of 1, which the free stream should have. */
#include "flowfile/fit/fitting.h"

#include <math.h>

static const char code[] = "free-stream";

/* A layer's displacement moves the outer speed of a computed plate by up to this much. */
static const double drift = 0.005;

/* A measured jet's core is within this of its nominal speed. */
static const double calibration = 0.015;

bool fit_find_stream(const fitting *f, size_t station, shape_stream *stream) {
  const shape_line u = shape_of(f->sample, station, OWNS_U);
  const size_t last = u.count - 1;
  const owns_geometry geometry = f->job->flow.geometry;
  const bool top = geometry == OWNS_GEOMETRY_WALL ||
                   (geometry == OWNS_GEOMETRY_FREE ? u.f[last] >= u.f[0] : u.y[last] >= -u.y[0]);
  size_t least = 0;
  size_t most = 0;
  shape_extremes(u, &least, &most);
  *stream = shape_stream_at(f->sample, station, top);
  return stream->u > 0 && stream->u >= 0.9 * u.f[most] - 3 * shape_noise(u);
}

static double speed_of(const shape_stream *stream) {
  return shape_unit_speed(stream->u, stream->w);
}

bool fit_is_steady(const fitting *f, const shape_stream *first) {
  bool steady = true;
  for (size_t k = 1; k < f->sample->header->stations; k++) {
    shape_stream here;
    steady &= fit_find_stream(f, k, &here) &&
              fabs(here.u - first->u) < drift * first->u + first->doubt + here.doubt &&
              fmax(fabs(here.T - first->T), fabs(here.rho - first->rho)) <
                  2 * drift + first->state_doubt + here.state_doubt;
  }
  return steady;
}

/* Behind a shock or along a body, the stream keeps the total enthalpy of one with u = T = 1. */
static bool has_unit_enthalpy(const fitting *f, const shape_stream *stream) {
  const double speed = speed_of(stream);
  const double heating = fit_heating(f) * (1 - speed * speed);
  const double T = f->sample->field[OWNS_T] ? stream->T : NAN;
  return fabs(heating) > drift && fabs(T - 1 - heating) < 0.25 * fabs(heating);
}

static double core_speed(const fitting *f, size_t station, double *noise) {
  const shape_line u = shape_of(f->sample, station, OWNS_U);
  size_t least = 0;
  size_t most = 0;
  shape_extremes(u, &least, &most);
  double sum = 0;
  double count = 0;
  *noise = shape_noise(u);
  for (size_t i = 0; i < u.count; i++) {
    const bool core = u.f[i] >= u.f[most] - 5 * *noise;
    sum += core ? u.f[i] : 0;
    count += core;
  }
  return sum / count;
}

/* A jet that has decayed is rightly slower than 1, but its potential core is not. A pipe's jet may
 * be scaled by its bulk speed, so this has two readings. */
static void check_core(fitting *f) {
  if (fit_given(f, "velocity") ||
      (f->sample->header->stations == 1 && fit_scale(f, "velocity", "over"))) {
    return;
  }
  double noise = 0;
  const double speed = core_speed(f, 0, &noise);
  const double next = core_speed(f, f->sample->header->stations > 1, &noise);
  if (speed > 0 && fabs(speed - 1) > calibration + 2 * noise &&
      (speed > 1 || fabs(next - speed) < drift + 2 * noise)) {
    fit_withdraw(f, "velocity-not-one");
    fit_warn(f, code,
             "The jet's top speed is %.3g, but the job's Mach and Reynolds numbers refer to u = 1, "
             "so the answer may be off. velocity= sets the reference speed.",
             speed);
  }
}

/* At a low Mach number T over the total or the wall's temperature is too near 1 for the upload to
 * have rescaled it. */
static flowfile_status check_state(fitting *f, const shape_stream *stream) {
  const double T = fit_given(f, "temperature") ? 1 : stream->T;
  const double rho = fit_given(f, "density") ? 1 : stream->rho;
  const double speed = speed_of(stream);
  const double slowed = fabs(fit_heating(f) * (1 - speed * speed));
  const double excess = fmax(fabs(T - 1), fabs(rho - 1));
  if (excess <= drift + stream->state_doubt + slowed / (f->job->gas.gamma - 1) ||
      !fit_is_steady(f, stream) ||
      !fit_mend(f, "free-stream-state", "temperature",
                "They were divided by those values; temperature= and density= set others.",
                "The free stream's speed is 1, but its T and rho are %.4g and %.4g.",
                f->sample->field[OWNS_T] ? T : 1 / rho, f->sample->field[OWNS_RHO] ? rho : 1 / T)) {
    return FLOWFILE_OK;
  }
  f->treatment.T = 1 / T;
  f->treatment.rho = 1 / rho;
  return fit_resample(f);
}

flowfile_status fit_stream(fitting *f) {
  shape_stream stream;
  if (!fit_find_stream(f, 0, &stream)) {
    check_core(f);
    return FLOWFILE_OK;
  }
  const double speed = speed_of(&stream);
  const double excess = fabs(speed - 1);
  if (excess <= drift + stream.doubt) {
    return check_state(f, &stream);
  }
  if (fit_given(f, "velocity")) {
    return FLOWFILE_OK;
  }
  fit_withdraw(f, "velocity-not-one");
  if (has_unit_enthalpy(f, &stream)) {
    fit_note(f, code,
             "Outside the layer the speed is %.3g and T is %.3g, so the job's Mach and Reynolds "
             "numbers are taken to be those of an oncoming stream in which both are 1.",
             speed, stream.T);
    return FLOWFILE_OK;
  }
  const bool unit_state = fabs(stream.T - 1) < 2 * drift && fabs(stream.rho - 1) < 2 * drift;
  if (!unit_state || speed < drift || stream.doubt > 0.25 * excess ||
      fit_scale(f, "velocity", "over") || !fit_is_steady(f, &stream)) {
    fit_warn(f, code,
             "Outside the layer the first profile's speed is %.3g, but the job's Mach and Reynolds "
             "numbers refer to u = 1. If they are that stream's, the answer may be far off. "
             "velocity= sets the reference speed, even if it is 1.",
             speed);
    return FLOWFILE_OK;
  }
  if (!fit_mend(f, code, "velocity",
                "Speeds were divided by it, so the job's Mach and Reynolds numbers are the free "
                "stream's; velocity= sets another reference.",
                "The free stream's speed is %.4g and not 1.", speed)) {
    return FLOWFILE_OK;
  }
  f->treatment.speed = speed;
  return fit_resample(f);
}
