/* From whatever the file holds to primitive variables. */
#include "flowfile/stages.h"
#include "flowfile/text.h"

#include <math.h>
#include <string.h>

static bool has_any(const flowfile_rows *rows, int from, int to) {
  for (int role = from; role <= to; role++) {
    if (rows->column[role]) {
      return true;
    }
  }
  return false;
}

static void find_range(const flowfile_rows *rows, flowfile_role role, double *least, double *most) {
  *least = INFINITY;
  *most = -INFINITY;
  for (size_t i = 0; rows->column[role] && i < rows->count; i++) {
    const double value = rows->column[role][i];
    *least = value < *least ? value : *least;
    *most = value > *most ? value : *most;
  }
}

static double spread_of(const flowfile_rows *rows, flowfile_role role) {
  double least = 0;
  double most = 0;
  find_range(rows, role, &least, &most);
  return most > least ? most - least : 0;
}

static void move_column(flowfile_rows *rows, flowfile_role from, flowfile_role to) {
  flowfile_drop_column(rows, to);
  rows->column[to] = rows->column[from];
  rows->label[to] = rows->label[from];
  rows->column[from] = NULL;
}

/* Drops a column that plays no part after all, and says so in the description. */
static void discard(flowfile_reading *reading, flowfile_role role) {
  for (size_t i = 0; reading->rows.column[role] && i < json_array_size(reading->columns); i++) {
    json_t *entry = json_array_get(reading->columns, i);
    const char *name = json_string_value(json_object_get(entry, "role"));
    if (name && strcmp(name, flowfile_role_name(role)) == 0) {
      json_object_set_new(entry, "role", json_null());
    }
  }
  flowfile_drop_column(&reading->rows, role);
}

static flowfile_status ask_for(flowfile_reading *reading, const char *what, const char *role) {
  char names[400] = "";
  for (size_t i = 0; i < json_array_size(reading->columns); i++) {
    const json_t *name = json_object_get(json_array_get(reading->columns, i), "name");
    flowfile_list_add(names, sizeof names, json_string_value(name));
  }
  return FLOWFILE_ASK(reading->error, "columns",
                      "%s was not found among %s; name it, as in columns=%s=NAME", what, names,
                      role);
}

static flowfile_status check_plane(flowfile_reading *reading) {
  const flowfile_rows *rows = &reading->rows;
  if (!rows->column[ROLE_Y]) {
    return ask_for(reading, "the coordinate across the flow, y or r,", "y");
  }
  if (spread_of(rows, ROLE_Z) > 1e-3 * spread_of(rows, ROLE_Y)) {
    return FLOWFILE_ASK(reading->error, "columns",
                        "\"%s\" varies, but the data must lie in one plane, with x along the flow "
                        "and y across it; rename the axes and velocities, as in columns=x=z,u=uz, "
                        "or leave this one out with columns=z=",
                        rows->label[ROLE_Z].name);
  }
  return FLOWFILE_OK;
}

static void discard_empty_columns(flowfile_reading *reading) {
  const flowfile_rows *rows = &reading->rows;
  size_t present[ROLES] = {0};
  size_t most = 0;
  for (int role = ROLE_RHO; role < ROLES; role++) {
    for (size_t i = 0; rows->column[role] && i < rows->count; i++) {
      present[role] += !isnan(rows->column[role][i]);
    }
    most = present[role] > most ? present[role] : most;
  }
  char names[300] = "";
  for (int role = ROLE_RHO; role < ROLES; role++) {
    if (rows->column[role] && role != ROLE_U && 4 * present[role] < most) {
      flowfile_list_add(names, sizeof names, rows->label[role].name);
      discard(reading, role);
    }
  }
  if (names[0]) {
    flowfile_note(reading, "empty-columns", "Left out, as mostly empty: %s.", names);
  }
}

/* Zero stands for a missing temperature or density; less than zero is a mistake. */
static flowfile_status make_absolute(flowfile_reading *reading, flowfile_role role) {
  const flowfile_label *label = &reading->rows.label[role];
  double *values = reading->rows.column[role];
  const text_span unit = text_of(label->unit);
  const bool celsius = role == ROLE_T && text_among(unit, "c degc \302\260c celsius");
  const bool fahrenheit = role == ROLE_T && text_among(unit, "f degf \302\260f");
  if (values && (celsius || fahrenheit)) {
    flowfile_note(reading, "kelvin", "\"%s\" was converted to kelvin.", label->name);
  }
  for (size_t i = 0; values && i < reading->rows.count; i++) {
    values[i] = fahrenheit ? (values[i] + 459.67) / 1.8 : values[i] + (celsius ? 273.15 : 0);
    if (values[i] < 0) {
      return FLOWFILE_ASK(reading->error, "columns",
                          "\"%s\" holds %g, so it is not an absolute %s; leave it out with "
                          "columns=%s=, or use kind=disturbance if this is not a mean flow",
                          label->name, values[i], role == ROLE_T ? "temperature" : "density",
                          flowfile_role_name(role));
    }
    values[i] = values[i] == 0 ? NAN : values[i];
  }
  return FLOWFILE_OK;
}

static void divide(flowfile_rows *rows, flowfile_role role, flowfile_role by) {
  for (size_t i = 0; i < rows->count; i++) {
    rows->column[role][i] /= rows->column[by][i];
  }
}

/* u = (rho u) / rho, and T is proportional to the internal energy (rho E) / rho - |u|^2 / 2. */
static flowfile_status convert_conservative(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  if (!rows->column[ROLE_RHO]) {
    return rows->column[ROLE_U] ? FLOWFILE_OK : ask_for(reading, "the density", "rho");
  }
  for (int k = 0; k < 3; k++) {
    if (rows->column[ROLE_RHO_U + k] && !rows->column[ROLE_U + k]) {
      move_column(rows, ROLE_RHO_U + k, ROLE_U + k);
      divide(rows, ROLE_U + k, ROLE_RHO);
      flowfile_note(reading, "conservative", "The velocity is the momentum over the density.");
    }
  }
  if (!rows->column[ROLE_RHO_E] || rows->column[ROLE_T]) {
    return FLOWFILE_OK;
  }
  move_column(rows, ROLE_RHO_E, ROLE_T);
  divide(rows, ROLE_T, ROLE_RHO);
  double *energy = rows->column[ROLE_T];
  for (size_t i = 0; i < rows->count; i++) {
    for (int role = ROLE_U; role <= ROLE_W; role++) {
      energy[i] -= rows->column[role] ? 0.5 * rows->column[role][i] * rows->column[role][i] : 0;
    }
    if (energy[i] <= 0) {
      return FLOWFILE_ASK(reading->error, "columns",
                          "\"%s\" is less than the kinetic energy, so it is not the total energy "
                          "per volume; leave it out with columns=rho_E=",
                          rows->label[ROLE_T].name);
    }
  }
  reading->derived = ROLE_T;
  flowfile_note(reading, "temperature-from-energy",
                "The temperature follows from \"%s\", taken as the total energy per volume.",
                rows->label[ROLE_T].name);
  return FLOWFILE_OK;
}

/* With one of T and rho, the pressure gives the other, if it is known to be absolute. */
static flowfile_status use_pressure(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  if (!rows->column[ROLE_P] || !rows->column[ROLE_T] == !rows->column[ROLE_RHO]) {
    return FLOWFILE_OK;
  }
  const bool given = !isnan(reading->settings.pressure_offset);
  const double offset = given ? reading->settings.pressure_offset : 0;
  double least = 0;
  double most = 0;
  find_range(rows, ROLE_P, &least, &most);
  if (given && least + offset <= 0) {
    return FLOWFILE_ASK(reading->error, "pressure_offset",
                        "the pressure falls to %g, even with pressure_offset", least + offset);
  }
  if (!given && !(least > 0.95 * most && most > 0)) {
    flowfile_note(reading, "pressure-unused",
                  "\"%s\" runs from %g to %g and may be a gauge pressure, so it was not used. Give "
                  "pressure_offset (0 if it is absolute) to use it.",
                  rows->label[ROLE_P].name, least, most);
    return FLOWFILE_OK;
  }
  for (size_t i = 0; i < rows->count; i++) {
    rows->column[ROLE_P][i] += offset;
  }
  const flowfile_role known = rows->column[ROLE_T] ? ROLE_T : ROLE_RHO;
  reading->derived = known == ROLE_T ? ROLE_RHO : ROLE_T;
  flowfile_note(
      reading, "gas-law", "%s follows from the gas law, with \"%s\" + %g as the absolute pressure.",
      known == ROLE_T ? "The density" : "The temperature", rows->label[ROLE_P].name, offset);
  move_column(rows, ROLE_P, reading->derived);
  divide(rows, reading->derived, known);
  return FLOWFILE_OK;
}

static void use_dynamic_viscosity(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  const flowfile_settings *settings = &reading->settings;
  reading->dynamic_eddy = (rows->column[ROLE_RHO] && reading->derived != ROLE_RHO) ||
                          !isnan(settings->density) || !isnan(settings->viscosity);
  if (reading->dynamic_eddy) {
    move_column(rows, ROLE_MU_T, ROLE_NU_T);
  } else {
    flowfile_note(
        reading, "eddy-unused",
        "\"%s\" was not used: it is a dynamic viscosity, and the file has no density. Give the "
        "reference density, or viscosity, to use it.",
        rows->label[ROLE_MU_T].name);
  }
}

static flowfile_status choose_eddy_viscosity(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  const text_span source = text_of(reading->settings.eddy);
  const bool modelled = rows->column[ROLE_K] && rows->column[ROLE_OMEGA];
  if (text_is(source, "none")) {
    discard(reading, ROLE_NU_T);
  } else if (text_is(source, "k-omega")) {
    if (!modelled) {
      return ask_for(reading, "k or omega", rows->column[ROLE_K] ? "omega" : "k");
    }
    discard(reading, ROLE_NU_T);
    move_column(rows, ROLE_K, ROLE_NU_T);
    divide(rows, ROLE_NU_T, ROLE_OMEGA);
    flowfile_drop_column(rows, ROLE_OMEGA);
  } else if (!rows->column[ROLE_NU_T] && rows->column[ROLE_MU_T]) {
    use_dynamic_viscosity(reading);
  } else if (!rows->column[ROLE_NU_T] && reading->settings.eddy) {
    return ask_for(reading, "the eddy viscosity", "nu_t");
  } else if (!rows->column[ROLE_NU_T] && modelled) {
    flowfile_note(reading, "k-omega",
                  "There is no eddy viscosity; eddy=k-omega would form one from k and omega.");
  }
  return FLOWFILE_OK;
}

static flowfile_status derive_mean(flowfile_reading *reading) {
  const flowfile_rows *rows = &reading->rows;
  if (!rows->column[ROLE_U] && !rows->column[ROLE_RHO_U]) {
    return ask_for(reading, "the streamwise velocity", "u");
  }
  FLOWFILE_TRY(make_absolute(reading, ROLE_T));
  FLOWFILE_TRY(make_absolute(reading, ROLE_RHO));
  FLOWFILE_TRY(convert_conservative(reading));
  FLOWFILE_TRY(use_pressure(reading));
  FLOWFILE_TRY(choose_eddy_viscosity(reading));
  if (has_any(rows, ROLE_REAL, ROLES - 1)) {
    flowfile_note(reading, "complex-unused",
                  "This is the file's mean flow; kind=disturbance reads its complex fields.");
  }
  for (int role = ROLE_MU_T; role < ROLES; role++) {
    discard(reading, role);
  }
  return FLOWFILE_OK;
}

/* Real columns are the disturbance only in a file that has no complex ones. */
static flowfile_status derive_disturbance(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  if (!has_any(rows, ROLE_REAL, ROLES - 1)) {
    for (int variable = 0; variable < OWNS_P; variable++) {
      move_column(rows, ROLE_RHO + variable, ROLE_REAL + variable);
    }
  }
  for (int role = ROLE_RHO; role < ROLE_REAL; role++) {
    discard(reading, role);
  }
  return has_any(rows, ROLE_REAL, ROLES - 1)
             ? FLOWFILE_OK
             : ask_for(reading, "a disturbance in rho, u, v, w or T", "u_re");
}

flowfile_status flowfile_derive_variables(flowfile_reading *reading) {
  const flowfile_rows *rows = &reading->rows;
  const bool has_mean = rows->column[ROLE_U] || rows->column[ROLE_RHO_U];
  reading->disturbance = reading->settings.kind
                             ? text_is(text_of(reading->settings.kind), "disturbance")
                             : !has_mean && has_any(rows, ROLE_REAL, ROLES - 1);
  flowfile_mark_missing(reading);
  FLOWFILE_TRY(check_plane(reading));
  discard(reading, ROLE_Z);
  discard_empty_columns(reading);
  return reading->disturbance ? derive_disturbance(reading) : derive_mean(reading);
}
