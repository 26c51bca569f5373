/* The scales that were inferred from a file in SI units, against the speed and temperature that the
 * job states. */
#include "flowfile/fit/fitting.h"

#include "support/number.h"

#include <math.h>
#include <string.h>

static const char code[] = "reference-state";

static bool says(const json_t *text, const char *word) {
  return json_is_string(text) && strcmp(json_string_value(text), word) == 0;
}

/* The temperature of the file's reference point over the job's, or NAN. */
static double temperature_ratio(const fitting *f) {
  const owns_gas *gas = &f->job->gas;
  const double sound = f->job->velocity / f->job->flow.mach;
  if (says(fit_scale(f, "temperature", "source"), "inferred")) {
    return number_in(fit_scale(f, "temperature", "value")) / gas->temperature;
  }
  const double energy = number_in(fit_scale(f, "temperature", "internal_energy"));
  const double RT = isnan(energy) ? number_in(fit_scale(f, "temperature", "pressure_over_density"))
                                  : (gas->gamma - 1) * energy;
  return gas->gamma * RT / (sound * sound);
}

/* The edge of a layer on a body is not the oncoming stream, but it has that stream's total
 * enthalpy. A thousandth of the temperature moves the N-factor of a hypersonic layer by 0.05. */
static bool is_oncoming(const fitting *f, double speed, double T) {
  const double heating = fit_heating(f);
  const double gain = T - 1 + heating * (speed * speed - 1);
  return fabs(T - 1) > 1e-3 && fabs(gain) < fmax(0.2 * fabs(T - 1), 0.003 * heating);
}

flowfile_status fit_reference(fitting *f, bool *settled) {
  const double inferred = number_in(fit_scale(f, "velocity", "value"));
  const double speed = inferred / f->job->velocity;
  const double T = temperature_ratio(f);
  shape_stream stream;
  *settled = false;
  if (!says(fit_scale(f, "velocity", "source"), "inferred") || isnan(speed)) {
    return FLOWFILE_OK;
  }
  const bool has_stream = fit_find_stream(f, 0, &stream);
  const double whole = speed * hypot(stream.u, stream.w);
  const bool other_choice = fabs(speed - 1) > 0.01 &&
                            fabs(shape_unit_speed(speed * stream.u, speed * stream.w) - 1) < 0.005;
  if (has_stream && is_oncoming(f, whole, T) && !fit_given(f, "density")) {
    *settled =
        fit_mend(f, code, "temperature",
                 "The file was scaled by the job's stream, whose density follows as if there "
                 "were no shock; velocity=, temperature= and density= set the scales outright.",
                 "Outside the layer the first profile has %.5g m/s and %.5g K, with the total "
                 "enthalpy of the job's stream of %.5g m/s and %.5g K.",
                 inferred, T * f->job->gas.temperature, f->job->velocity, f->job->gas.temperature);
    f->treatment.T = *settled ? T : 1;
    f->treatment.rho = *settled ? pow(T, 1 / (f->job->gas.gamma - 1)) : 1;
  } else if (has_stream && other_choice) {
    *settled = fit_mend(f, code, "velocity", "Speeds were divided by it.",
                        "The job's speed, %.5g m/s, is the swept stream's %s.", f->job->velocity,
                        speed > 1 ? "u alone" : "whole speed");
  } else if (says(fit_scale(f, "velocity", "unit"), "m/s") && fabs(speed - 1) > 0.03) {
    fit_warn(f, code,
             "The file's reference speed is %.4g m/s, but the job's Mach number and temperature "
             "make it %.4g m/s. A frequency in hertz, and the Mach number, are off by that ratio.",
             inferred, f->job->velocity);
  }
  if (!*settled) {
    return FLOWFILE_OK;
  }
  fit_withdraw(f, "velocity-inferred");
  if (f->treatment.T != 1) {
    fit_withdraw(f, "temperature-inferred");
    fit_withdraw(f, "density-inferred");
  }
  f->treatment.speed = 1 / speed;
  return fit_resample(f);
}
