/* A dataset with its mends applied. */
#include "flowfile/fit/fitting.h"

#include "support/number.h"

#include <string.h>

static size_t points_of(const flowfile *dataset, size_t station) {
  return dataset->first[station + 1] - dataset->first[station];
}

static size_t at_most(size_t count, size_t most) { return count < most ? count : most; }

static void treat_profile(const flowfile *from, size_t station, const fit_treatment *treatment,
                          flowfile *to, size_t k) {
  const double square = treatment->speed * treatment->speed;
  const double rate = 1 / (treatment->speed * treatment->stretch);
  const double factor[FIELDS] = {[OWNS_RHO] = treatment->rho,
                                 [OWNS_U] = 1 / treatment->speed,
                                 [OWNS_V] =
                                     treatment->v_sign * treatment->y_sign / treatment->speed,
                                 [OWNS_W] = 1 / treatment->speed,
                                 [OWNS_T] = treatment->T,
                                 [FIELD_EDDY] = treatment->stretch / treatment->speed,
                                 [FIELD_UV] = 1 / square,
                                 [FIELD_K] = 1 / square,
                                 [FIELD_EPSILON] = rate / square,
                                 [FIELD_OMEGA] = rate};
  const size_t parts = 1 + from->header->disturbance;
  const size_t count = points_of(to, k);
  /* Rounded, so that 80 mm is the 0.08 m of a job. */
  to->x[k] = treatment->stretch == 1 ? from->x[station]
                                     : number_round(treatment->stretch * from->x[station], 15);
  for (size_t i = 0; i < count; i++) {
    const size_t place = treatment->y_sign < 0 ? count - 1 - i : i;
    const size_t source =
        from->first[station] + flowfile_spread(place, count, points_of(from, station));
    const size_t target = to->first[k] + i;
    to->y[target] = treatment->y_sign * treatment->stretch * from->y[source] - treatment->origin;
    for (int field = 0; field < FIELDS; field++) {
      for (size_t part = 0; to->field[field] && part < parts; part++) {
        to->field[field][parts * target + part] =
            factor[field] * from->field[field][parts * source + part];
      }
    }
  }
}

flowfile_status fit_treat(const flowfile *dataset, const fit_treatment *treatment, size_t stations,
                          size_t points, flowfile **treated, flowfile_error *error) {
  const size_t all = dataset->header->stations;
  flowfile_header shape = *dataset->header;
  shape.stations = at_most(all, stations);
  shape.axis_points = stations == SIZE_MAX ? shape.axis_points : 0;
  shape.points = shape.description_bytes = 0;
  for (size_t k = 0; k < shape.stations; k++) {
    shape.points += at_most(points_of(dataset, flowfile_spread(k, shape.stations, all)), points);
  }
  FLOWFILE_TRY(flowfile_allocate(&shape, treated, error));
  flowfile *to = *treated;
  for (size_t k = 0; k < shape.stations; k++) {
    const size_t station = flowfile_spread(k, shape.stations, all);
    to->first[k + 1] = to->first[k] + at_most(points_of(dataset, station), points);
    treat_profile(dataset, station, treatment, to, k);
  }
  for (size_t i = 0; i < shape.axis_points; i++) {
    to->axis_x[i] = treatment->stretch * dataset->axis_x[i];
    to->axis_u[i] = dataset->axis_u[i] / treatment->speed;
  }
  return FLOWFILE_OK;
}

flowfile_status fit_resample(fitting *f) {
  flowfile_destroy(f->sample);
  f->sample = NULL;
  return fit_treat(f->dataset, &f->treatment, FIT_STATIONS, SIZE_MAX, &f->sample, f->error);
}

double fit_file_y(const fitting *f, double y) {
  const fit_treatment *treatment = &f->treatment;
  const json_t *options = json_object_get(f->description, "options");
  const char *flip = json_string_value(json_object_get(options, "flip"));
  const double sign = flip && strchr(flip, 'y') ? -treatment->y_sign : treatment->y_sign;
  return json_number_value(json_object_get(options, "y_origin")) +
         sign * (y + treatment->origin) / treatment->stretch *
             json_number_value(fit_scale(f, "length", "value"));
}
