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

static double spread_of(const flowfile_rows *rows, flowfile_role role) {
  double least = 0;
  double most = 0;
  flowfile_column_range(rows, role, &least, &most);
  return most > least ? most - least : 0;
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

/* Whether the column, over `by` if that is given, takes no more values than a mesh one cell thick
 * has planes: its two faces, and its cells' centres. */
static bool has_few_values(const flowfile_rows *rows, flowfile_role role, const double *by) {
  enum { PLANES = 3 };
  const double within = by ? 1e-4 : 1e-3 * spread_of(rows, role);
  double seen[PLANES];
  int count = 0;
  for (size_t i = 0; i < rows->count; i++) {
    const double value = rows->column[role][i] / (by ? by[i] : 1);
    int k = 0;
    while (k < count && fabs(value - seen[k]) > within) {
      k++;
    }
    if (k == count && isfinite(value)) {
      if (count == PLANES || (by && fabs(value) > 0.05)) {
        return false;
      }
      seen[count++] = value;
    }
  }
  return true;
}

/* A slab, or a wedge of up to 5 degrees about the axis. Its planes then give repeated points, which
 * must agree. */
static bool is_one_cell_thick(const flowfile_rows *rows) {
  return !has_few_values(rows, ROLE_Y, NULL) &&
         (has_few_values(rows, ROLE_Z, NULL) || has_few_values(rows, ROLE_Z, rows->column[ROLE_Y]));
}

static flowfile_status check_plane(flowfile_reading *reading) {
  const flowfile_rows *rows = &reading->rows;
  if (!rows->column[ROLE_Y]) {
    return ask_for(reading, "the coordinate across the flow, y or r,", "y");
  }
  if (spread_of(rows, ROLE_Z) <= 1e-3 * spread_of(rows, ROLE_Y)) {
    return FLOWFILE_OK;
  }
  if (is_one_cell_thick(rows)) {
    flowfile_note(reading, "one-cell-thick",
                  "The mesh is one cell thick in \"%s\", and was taken as one plane.",
                  rows->label[ROLE_Z].name);
    return FLOWFILE_OK;
  }
  return FLOWFILE_ASK(reading->error, "columns",
                      "\"%s\" varies, but the data must lie in one plane, with x along the flow "
                      "and y across it; rename the axes and velocities, as in columns=x=z,u=uz, "
                      "or leave this one out with columns=z=",
                      rows->label[ROLE_Z].name);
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
      flowfile_discard(reading, role);
    }
  }
  if (names[0]) {
    flowfile_note(reading, "empty-columns", "Left out, as mostly empty: %s.", names);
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
      flowfile_move_column(rows, ROLE_RHO_U + k, ROLE_U + k);
      flowfile_divide(rows, ROLE_U + k, ROLE_RHO);
      flowfile_note(reading, "conservative", "The velocity is the momentum over the density.");
    }
  }
  if (!rows->column[ROLE_RHO_E] || rows->column[ROLE_T]) {
    return FLOWFILE_OK;
  }
  flowfile_move_column(rows, ROLE_RHO_E, ROLE_T);
  flowfile_divide(rows, ROLE_T, ROLE_RHO);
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

static void use_dynamic_viscosity(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  const flowfile_settings *settings = &reading->settings;
  reading->dynamic_eddy = (rows->column[ROLE_RHO] && reading->derived != ROLE_RHO) ||
                          !isnan(settings->density) || !isnan(settings->viscosity);
  if (reading->dynamic_eddy) {
    flowfile_move_column(rows, ROLE_MU_T, ROLE_NU_T);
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
    flowfile_discard(reading, ROLE_NU_T);
  } else if (text_is(source, "k-omega")) {
    if (!modelled) {
      return ask_for(reading, "k or omega", rows->column[ROLE_K] ? "omega" : "k");
    }
    flowfile_discard(reading, ROLE_NU_T);
    flowfile_label label = rows->label[ROLE_K];
    label.role = ROLE_NU_T;
    FLOWFILE_TRY(flowfile_add_column(reading, &label));
    memcpy(rows->column[ROLE_NU_T], rows->column[ROLE_K], rows->count * sizeof(double));
    flowfile_divide(rows, ROLE_NU_T, ROLE_OMEGA);
  } else if (!rows->column[ROLE_NU_T] && rows->column[ROLE_MU_T]) {
    use_dynamic_viscosity(reading);
  } else if (!rows->column[ROLE_NU_T] && reading->settings.eddy) {
    return ask_for(reading, "the eddy viscosity", "nu_t");
  } else if (!rows->column[ROLE_NU_T] && modelled) {
    flowfile_note(reading, "k-omega",
                  "There is no eddy viscosity; a job's flow.eddy_viscosity can form one from k "
                  "and omega.");
  }
  return FLOWFILE_OK;
}

static flowfile_status derive_mean(flowfile_reading *reading) {
  const flowfile_rows *rows = &reading->rows;
  if (!rows->column[ROLE_U] && !rows->column[ROLE_RHO_U]) {
    return ask_for(reading, "the streamwise velocity", "u");
  }
  FLOWFILE_TRY(flowfile_make_absolute(reading));
  FLOWFILE_TRY(convert_conservative(reading));
  if (text_is(text_of(reading->settings.v), "continuity")) {
    flowfile_discard(reading, ROLE_V);
    flowfile_discard(reading, ROLE_RHO_V);
  }
  FLOWFILE_TRY(flowfile_use_pressure(reading));
  FLOWFILE_TRY(choose_eddy_viscosity(reading));
  if (has_any(rows, ROLE_REAL, ROLES - 1)) {
    flowfile_note(reading, "complex-unused",
                  "This is the file's mean flow; kind=disturbance reads its complex fields.");
  }
  for (int role = ROLE_MU_T; role < ROLES; role++) {
    if (!flowfile_is_turbulence(role)) {
      flowfile_discard(reading, role);
    }
  }
  return FLOWFILE_OK;
}

/* Real columns are the disturbance only in a file that has no complex ones. */
static flowfile_status derive_disturbance(flowfile_reading *reading) {
  flowfile_rows *rows = &reading->rows;
  if (!has_any(rows, ROLE_REAL, ROLES - 1)) {
    for (int variable = 0; variable < OWNS_P; variable++) {
      flowfile_move_column(rows, ROLE_RHO + variable, ROLE_REAL + variable);
    }
  }
  for (int role = ROLE_RHO; role < ROLE_REAL; role++) {
    flowfile_discard(reading, role);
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
  flowfile_discard(reading, ROLE_Z);
  discard_empty_columns(reading);
  return reading->disturbance ? derive_disturbance(reading) : derive_mean(reading);
}
