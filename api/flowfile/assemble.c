/* Builds the dataset and its description. */
#include "flowfile/dataset.h"
#include "flowfile/stages.h"

#include <math.h>
#include <stdlib.h>

static bool is_tensor(const flowfile_stations *stations) {
  const size_t count = stations->first[1];
  const flowfile_key *points = stations->points;
  for (size_t k = 1; k < stations->count; k++) {
    if (stations->first[k + 1] - stations->first[k] != count) {
      return false;
    }
    for (size_t i = 0; i < count; i++) {
      const double spacing = fabs(points[i > 0 ? i - 1 : 1].at - points[i].at);
      if (fabs(points[stations->first[k] + i].at - points[i].at) > 1e-3 * spacing) {
        return false;
      }
    }
  }
  return true;
}

static bool has_field(const flowfile_reading *reading, int field) {
  double *const *column = reading->rows.column;
  if (reading->disturbance) {
    return field < OWNS_P && (column[ROLE_REAL + field] || column[ROLE_IMAG + field]);
  }
  return column[flowfile_field_role(field)] != NULL;
}

/* Moves a column, if there is one, into every `stride`th place. */
static void gather(flowfile_rows *rows, flowfile_role role, const flowfile_stations *stations,
                   double *to, size_t stride) {
  for (size_t i = 0; rows->column[role] && i < stations->first[stations->count]; i++) {
    to[i * stride] = rows->column[role][stations->points[i].row];
  }
  flowfile_drop_column(rows, role);
}

static flowfile_status fill(flowfile_reading *reading, const flowfile_stations *stations,
                            flowfile **dataset) {
  flowfile_header shape = {.disturbance = reading->disturbance,
                           .tensor = is_tensor(stations),
                           .stations = stations->count,
                           .points = stations->first[stations->count],
                           .axis_points = stations->count > 1 ? reading->axis_count : 0};
  for (int field = 0; field < FIELDS; field++) {
    shape.fields |= (uint64_t)has_field(reading, field) << field;
  }
  flowfile_drop_column(&reading->rows, ROLE_X);
  FLOWFILE_TRY(flowfile_allocate(&shape, dataset, reading->error));
  flowfile *d = *dataset;
  for (size_t k = 0; k < stations->count; k++) {
    d->x[k] = stations->x[k];
    d->first[k + 1] = stations->first[k + 1];
  }
  gather(&reading->rows, ROLE_Y, stations, d->y, 1);
  for (int field = 0; field < FIELDS; field++) {
    if (d->field[field] && reading->disturbance) {
      gather(&reading->rows, ROLE_REAL + field, stations, d->field[field], 2);
      gather(&reading->rows, ROLE_IMAG + field, stations, d->field[field] + 1, 2);
    } else if (d->field[field]) {
      gather(&reading->rows, flowfile_field_role(field), stations, d->field[field], 1);
    }
  }
  for (size_t i = 0; i < shape.axis_points; i++) {
    d->axis_x[i] = reading->axis[i].x;
    d->axis_u[i] = reading->axis[i].u;
  }
  return FLOWFILE_OK;
}

/* What the solver will supply. */
static void note_what_is_lacking(flowfile_reading *reading, const flowfile *d) {
  if (d->header->stations == 1) {
    flowfile_note(reading, "parallel",
                  "One profile is a parallel flow: the same at every x, with "
                  "v = 0.");
  } else if (!d->field[OWNS_V]) {
    flowfile_note(reading, "continuity", "There is no v; it follows from continuity.");
  }
  if (!d->field[OWNS_T] && !d->field[OWNS_RHO]) {
    flowfile_note(reading, "crocco-busemann",
                  "There is no temperature or density. They follow from the Crocco-Busemann "
                  "relation at uniform pressure, with the job's mach and its temperature_ratio or "
                  "wall_temperature.");
  } else if (!d->field[OWNS_T] || !d->field[OWNS_RHO]) {
    flowfile_note(reading, "uniform-pressure", "The pressure is taken as uniform: rho T = 1.");
  }
  if (d->y[0] < 0 && d->y[d->first[1] - 1] > 0) {
    flowfile_note(reading, "both-sides",
                  "y takes both signs. An axisymmetric job averages the two sides of the axis.");
  }
}

static json_t *describe_grid(const flowfile *d) {
  const flowfile_header *header = d->header;
  size_t fewest = header->points;
  size_t most = 0;
  for (size_t k = 0; k < header->stations; k++) {
    const size_t count = d->first[k + 1] - d->first[k];
    fewest = count < fewest ? count : fewest;
    most = count > most ? count : most;
  }
  const char *type = header->tensor ? "tensor" : "profiles";
  return json_pack("{sssIsIsIsIsI}", "type", header->stations == 1 ? "profile" : type, "stations",
                   (json_int_t)header->stations, "points", (json_int_t)header->points, "min_points",
                   (json_int_t)fewest, "max_points", (json_int_t)most, "centreline_points",
                   (json_int_t)header->axis_points);
}

static json_t *describe_extent(const flowfile *d) {
  const size_t stations = d->header->stations;
  double low = INFINITY;
  double high = -INFINITY;
  for (size_t k = 0; k < stations; k++) {
    low = fmin(low, d->y[d->first[k]]);
    high = fmax(high, d->y[d->first[k + 1] - 1]);
  }
  return json_pack("{sos[ff]}", "x",
                   stations > 1 ? json_pack("[ff]", d->x[0], d->x[stations - 1]) : json_null(), "y",
                   low, high);
}

static flowfile_status finish(flowfile_reading *reading, flowfile *dataset, json_t *scales,
                              json_t *options) {
  FLOWFILE_TRY(flowfile_scale(reading, dataset, scales));
  if (!reading->disturbance) {
    note_what_is_lacking(reading, dataset);
  }
  json_t *description = json_pack(
      "{sssssbsOsososososOsOsO}", "kind", reading->disturbance ? "disturbance" : "mean", "format",
      reading->format, "gzip", reading->gzip, "columns", reading->columns, "variables",
      flowfile_field_names(dataset), "eddy_viscosity", flowfile_eddy_models(dataset), "grid",
      describe_grid(dataset), "extent", describe_extent(dataset), "scales", scales, "options",
      options, "notes", reading->notes);
  const flowfile_status status = flowfile_set_description(dataset, description, reading->error);
  json_decref(description);
  return status;
}

flowfile_status flowfile_assemble(flowfile_reading *reading, flowfile **dataset) {
  const flowfile_settings given = reading->settings; /* before any are turned round */
  FLOWFILE_TRY(flowfile_derive_variables(reading));
  flowfile_drop_centreline_gaps(reading);
  FLOWFILE_TRY(flowfile_orient(reading));
  flowfile *made = NULL;
  flowfile_stations stations;
  flowfile_status status = flowfile_find_stations(reading, &stations);
  status = status == FLOWFILE_OK ? flowfile_refuse_rms(reading, &stations) : status;
  if (status == FLOWFILE_OK) {
    flowfile_sort_centreline(reading);
    flowfile_settle_turbulence(reading, &stations);
    status = fill(reading, &stations, &made);
  }
  free(stations.x);
  free(stations.first);
  free(stations.points);
  if (status == FLOWFILE_OK) {
    json_t *scales = json_object();
    json_t *options = flowfile_given_options(&given);
    status = finish(reading, made, scales, options);
    json_decref(options);
    json_decref(scales);
  }
  if (status != FLOWFILE_OK) {
    flowfile_destroy(made);
    return status;
  }
  *dataset = made;
  return FLOWFILE_OK;
}
