/* Temperature, density and pressure: made absolute, and completed by the gas law. */
#include "flowfile/stages.h"
#include "flowfile/text.h"

#include <math.h>
#include <string.h>

typedef struct {
  const char *name, *units;
  double zero, size; /* kelvin = (value + zero) size */
} thermometer;

static const thermometer thermometers[] = {{"Celsius", "c degc \302\260c celsius", 273.15, 1},
                                           {"Fahrenheit", "f degf \302\260f", 459.67, 1 / 1.8}};

enum { THERMOMETERS = sizeof thermometers / sizeof *thermometers };

/* The rms scatter in the log of rho (T + zero), over p if asked. Infinite unless it is positive. */
static double gas_law_scatter(const flowfile_rows *rows, double zero, bool over_pressure) {
  double count = 0;
  double mean = 0;
  double square = 0;
  for (size_t i = 0; i < rows->count; i += 1 + rows->count / 20011) {
    const double product = rows->column[ROLE_RHO][i] * (rows->column[ROLE_T][i] + zero) /
                           (over_pressure ? rows->column[ROLE_P][i] : 1);
    if (product < 0 || isinf(product)) {
      return INFINITY;
    }
    if (product > 0) {
      const double step = log(product) - mean;
      mean += step / ++count;
      square += step * step * (count - 1) / count;
    }
  }
  return count > 0 ? sqrt(square / count) : INFINITY;
}

static double gas_law_misfit(const flowfile_rows *rows, double zero) {
  return fmin(gas_law_scatter(rows, zero, false),
              rows->column[ROLE_P] ? gas_law_scatter(rows, zero, true) : INFINITY);
}

/* The thermometer that the column names, or else the one with which the gas law holds far better
 * than with any other. NULL is an absolute one. */
static const thermometer *find_thermometer(const flowfile_rows *rows) {
  const char *unit = rows->label[ROLE_T].unit;
  for (int k = 0; k < THERMOMETERS; k++) {
    if (text_among(text_of(unit), thermometers[k].units)) {
      return &thermometers[k];
    }
  }
  if (unit[0] || rows->label[ROLE_T].over[0] || !rows->column[ROLE_RHO]) {
    return NULL;
  }
  const double absolute = gas_law_misfit(rows, 0);
  const double misfit[] = {gas_law_misfit(rows, thermometers[0].zero),
                           gas_law_misfit(rows, thermometers[1].zero)};
  const int best = misfit[1] < misfit[0];
  const bool plain =
      absolute > 0.005 && 10 * misfit[best] < absolute && 3 * misfit[best] < misfit[!best];
  return plain ? &thermometers[best] : NULL;
}

static void convert_to_kelvin(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  flowfile_label *label = &rows->label[ROLE_T];
  const thermometer *scale = rows->column[ROLE_T] ? find_thermometer(rows) : NULL;
  if (!scale) {
    return;
  }
  flowfile_note(reading, "kelvin", "\"%s\" was converted from %s to kelvin%s.", label->name,
                scale->name, label->unit[0] ? "" : ", since only then does the gas law hold");
  for (size_t i = 0; i < rows->count; i++) {
    rows->column[ROLE_T][i] = (rows->column[ROLE_T][i] + scale->zero) * scale->size;
  }
  strcpy(label->unit, "k");
}

/* Zero stands for a missing value; less than zero is a mistake. */
static flowfile_status require_positive(flowfile_reading *reading, flowfile_role role) {
  const char *name = reading->rows.label[role].name;
  double *values = reading->rows.column[role];
  for (size_t i = 0; values && i < reading->rows.count; i++) {
    if (values[i] < 0 && role == ROLE_T) {
      return FLOWFILE_ASK(reading->error, "columns",
                          "\"%s\" holds %g, so it is not an absolute temperature; if it is in "
                          "Celsius say so with columns=T[C]=%s, leave it out with columns=T=, or "
                          "use kind=disturbance if this is not a mean flow",
                          name, values[i], name);
    }
    if (values[i] < 0) {
      return FLOWFILE_ASK(reading->error, "columns",
                          "\"%s\" holds %g, so it is not an absolute density; leave it out with "
                          "columns=rho=, or use kind=disturbance if this is not a mean flow",
                          name, values[i]);
    }
    values[i] = values[i] == 0 ? NAN : values[i];
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_make_absolute(flowfile_reading *reading) {
  convert_to_kelvin(reading);
  FLOWFILE_TRY(require_positive(reading, ROLE_T));
  return require_positive(reading, ROLE_RHO);
}

static double speed_of(const flowfile_rows *rows, size_t row) {
  return hypot(rows->column[ROLE_U][row], rows->column[ROLE_W] ? rows->column[ROLE_W][row] : 0);
}

/* The pressure is the same across a layer, so the fastest point near one pressure is outside it. */
static size_t outer_point(const flowfile_rows *rows, flowfile_role known, double pressure,
                          double within) {
  size_t fastest = SIZE_MAX;
  for (size_t i = 0; i < rows->count; i++) {
    if (fabs(rows->column[ROLE_P][i] - pressure) <= within && rows->column[known][i] > 0 &&
        speed_of(rows, i) > (fastest == SIZE_MAX ? 0 : speed_of(rows, fastest))) {
      fastest = i;
    }
  }
  return fastest;
}

/* The n of p ~ T^n in the outer flow, which is gamma / (gamma - 1) for an absolute pressure and
 * less across a shock. A gauge pressure has a larger one. NAN unless that flow slows as p rises. */
static double pressure_exponent(const flowfile_rows *rows, flowfile_role known, double least,
                                double most) {
  const size_t low = outer_point(rows, known, least, 0.1 * (most - least));
  const size_t high = outer_point(rows, known, most, 0.1 * (most - least));
  if (low == SIZE_MAX || high == SIZE_MAX || speed_of(rows, high) >= speed_of(rows, low)) {
    return NAN;
  }
  const double rise = log(rows->column[ROLE_P][high] / rows->column[ROLE_P][low]);
  const double change = log(rows->column[known][high] / rows->column[known][low]);
  return rise / (known == ROLE_T ? change : rise - change);
}

static bool name_holds(const flowfile_label *label, const char *word) {
  for (const char *at = label->name; *at; at++) {
    if (text_starts(text_of(at), word)) {
      return true;
    }
  }
  return false;
}

/* For a pressure with no offset given. Says why it is not used, or why there is doubt. */
static bool is_absolute(flowfile_reading *reading, flowfile_role known, double least, double most) {
  static const double air = 3.5, lowest = 1.5, highest = 4.4; /* gamma = 1.3 has 4.33 */
  const flowfile_label *label = &reading->rows.label[ROLE_P];
  const bool possible = least > 0 && !name_holds(label, "gauge");
  if (possible && (least > 0.95 * most || name_holds(label, "abs"))) {
    return true;
  }
  const double n = possible ? pressure_exponent(&reading->rows, known, least, most) : NAN;
  const bool absolute = n > lowest && n < highest;
  if (!absolute) {
    flowfile_note(reading, "pressure-unused",
                  "\"%s\" runs from %g to %g and may be a gauge pressure, so it was not used. Give "
                  "pressure_offset (0 if it is absolute) to use it.",
                  label->name, least, most);
    if (possible && least > 0.2 * most) { /* a gauge pressure seldom keeps so clear of zero */
      flowfile_mark_doubt(reading, "pressure-unused");
    }
  } else if (fabs(n / air - 1) > 0.05) {
    flowfile_doubt(reading, "pressure-absolute",
                   "\"%s\" was taken as an absolute pressure, though outside the layer it goes as "
                   "T^%.2f, where air without shocks has T^3.5. pressure_offset settles it.",
                   label->name, n);
  }
  return absolute;
}

flowfile_status flowfile_use_pressure(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  if (!rows->column[ROLE_P] || !rows->column[ROLE_T] == !rows->column[ROLE_RHO]) {
    return FLOWFILE_OK;
  }
  const flowfile_role known = rows->column[ROLE_T] ? ROLE_T : ROLE_RHO;
  const bool given = !isnan(reading->settings.pressure_offset);
  const double offset = given ? reading->settings.pressure_offset : 0;
  double least = 0;
  double most = 0;
  flowfile_column_range(rows, ROLE_P, &least, &most);
  if (given && least + offset <= 0) {
    return FLOWFILE_ASK(reading->error, "pressure_offset",
                        "the pressure falls to %g, even with pressure_offset", least + offset);
  }
  if (!given && !is_absolute(reading, known, least, most)) {
    return FLOWFILE_OK;
  }
  for (size_t i = 0; i < rows->count; i++) {
    rows->column[ROLE_P][i] += offset;
  }
  reading->derived = known == ROLE_T ? ROLE_RHO : ROLE_T;
  flowfile_note(
      reading, "gas-law", "%s follows from the gas law, with \"%s\" + %g as the absolute pressure.",
      known == ROLE_T ? "The density" : "The temperature", rows->label[ROLE_P].name, offset);
  flowfile_move_column(rows, ROLE_P, reading->derived);
  flowfile_divide(rows, reading->derived, known);
  return FLOWFILE_OK;
}
