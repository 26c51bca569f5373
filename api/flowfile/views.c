/* A dataset as the solver and a picture need it. */
#include "flowfile/dataset.h"

#include <math.h>

enum { PREVIEW_STATIONS = 80, PREVIEW_POINTS = 120, PREVIEW_MOST = 400 };

flowfile_status flowfile_as_mean(const flowfile *dataset, const owns_flow_data **data,
                                 flowfile_error *error) {
  if (dataset->header->disturbance) {
    return FLOWFILE_REFUSE(error, "this file is a disturbance, not a mean flow");
  }
  *data = &dataset->mean;
  return FLOWFILE_OK;
}

const owns_flow_turbulence *flowfile_turbulence(const flowfile *dataset) {
  return &dataset->turbulence;
}

static flowfile_status require_disturbance(const flowfile *dataset, flowfile_error *error) {
  if (!dataset->header->disturbance) {
    return FLOWFILE_ASK(error, "kind",
                        "this file was read as a mean flow; read it with kind=disturbance");
  }
  return FLOWFILE_OK;
}

flowfile_status flowfile_as_inlet(const flowfile *dataset, double x, owns_inlet *inlet,
                                  flowfile_error *error) {
  FLOWFILE_TRY(require_disturbance(dataset, error));
  const size_t stations = dataset->header->stations;
  size_t k = 0;
  while (k + 1 < stations && fabs(dataset->x[k + 1] - x) < fabs(dataset->x[k] - x)) {
    k++;
  }
  if (stations > 1 &&
      !(fabs(dataset->x[k] - x) <= 1e-6 * (dataset->x[stations - 1] - dataset->x[0]))) {
    return FLOWFILE_REFUSE(error, "the file has no profile at x = %.9g; the nearest is at x = %.9g",
                           x, dataset->x[k]);
  }
  const size_t first = dataset->first[k];
  inlet->type = OWNS_INLET_PROFILE;
  inlet->points = dataset->first[k + 1] - first;
  inlet->y = dataset->y + first;
  for (int variable = 0; variable < OWNS_P; variable++) {
    const owns_complex *values = (const owns_complex *)dataset->field[variable];
    inlet->values[variable] = values ? values + first : NULL;
  }
  return FLOWFILE_OK;
}

bool flowfile_has(const flowfile *dataset, owns_variable variable) {
  return dataset->header->disturbance && variable < OWNS_P && dataset->field[variable];
}

flowfile_status flowfile_as_forcing(const flowfile *dataset, owns_forcing *forcing,
                                    flowfile_error *error) {
  FLOWFILE_TRY(require_disturbance(dataset, error));
  if (dataset->header->stations < 2 || !dataset->header->tensor) {
    return FLOWFILE_REFUSE(error, "a forcing field needs two or more stations, all with the same y "
                                  "and no missing value");
  }
  if (!flowfile_has(dataset, forcing->equation)) {
    char names[64] = "";
    for (int variable = 0; variable < OWNS_P; variable++) {
      if (dataset->field[variable]) {
        flowfile_list_add(names, sizeof names, flowfile_field_name(variable));
      }
    }
    return FLOWFILE_REFUSE(error, "the file holds no forcing for this equation, only for %s",
                           names);
  }
  forcing->type = OWNS_FORCING_FIELD;
  forcing->nx = dataset->header->stations;
  forcing->ny = dataset->first[1];
  forcing->grid_x = dataset->x;
  forcing->grid_y = dataset->y;
  forcing->values = (const owns_complex *)dataset->field[forcing->equation];
  return FLOWFILE_OK;
}

static json_t *thinned(const double *values, bool is_complex, size_t count, size_t most) {
  const size_t shown = count < most ? count : most;
  json_t *list = json_array();
  for (size_t i = 0; i < shown; i++) {
    const size_t at = flowfile_spread(i, shown, count);
    const double value = is_complex ? hypot(values[2 * at], values[2 * at + 1]) : values[at];
    json_array_append_new(list, isfinite(value) ? json_real(value) : json_null());
  }
  return list;
}

static json_t *preview_profile(const flowfile *dataset, size_t k, size_t points) {
  const bool is_complex = dataset->header->disturbance;
  const size_t first = dataset->first[k];
  const size_t count = dataset->first[k + 1] - first;
  json_t *profile = json_pack("{sfso}", "x", dataset->x[k], "y",
                              thinned(dataset->y + first, false, count, points));
  for (int field = 0; field < FIELD_UV; field++) {
    if (dataset->field[field]) {
      const double *values = dataset->field[field] + (is_complex ? 2 : 1) * first;
      json_object_set_new(profile, flowfile_field_name(field),
                          thinned(values, is_complex, count, points));
    }
  }
  return profile;
}

static size_t bounded(size_t asked, size_t usual) {
  if (asked == 0) {
    return usual;
  }
  return asked < PREVIEW_MOST ? asked : PREVIEW_MOST;
}

json_t *flowfile_preview(const flowfile *dataset, size_t stations, size_t points) {
  const flowfile_header *header = dataset->header;
  stations = bounded(stations, PREVIEW_STATIONS);
  stations = stations < header->stations ? stations : header->stations;
  json_t *profiles = json_array();
  for (size_t i = 0; i < stations; i++) {
    json_array_append_new(profiles,
                          preview_profile(dataset, flowfile_spread(i, stations, header->stations),
                                          bounded(points, PREVIEW_POINTS)));
  }
  json_t *centreline = json_null();
  if (header->axis_points > 0) {
    centreline =
        json_pack("{soso}", "x", thinned(dataset->axis_x, false, header->axis_points, PREVIEW_MOST),
                  "u", thinned(dataset->axis_u, false, header->axis_points, PREVIEW_MOST));
  }
  return json_pack("{sososo}", "variables", flowfile_field_names(dataset), "profiles", profiles,
                   "centreline", centreline);
}
