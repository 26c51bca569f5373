/* The arrays that a job brings, in itself or in files: a mean flow, an inlet profile, forcing
 * fields and recursion parameters. */
#include "job/spec.h"

#include "support/number.h"

#include <math.h>
#include <stdio.h>

enum { POINTER_SIZE = 64 };

static const double *read_reals(job_spec *job, const json_t *list) {
  double *values = job_allocate(job, json_array_size(list), sizeof *values);
  for (size_t k = 0; values != NULL && k < json_array_size(list); k++) {
    values[k] = json_number_value(json_array_get(list, k));
  }
  return values;
}

static void copy_complex(const json_t *list, owns_complex *values) {
  for (size_t k = 0; values != NULL && k < json_array_size(list); k++) {
    values[k] = schema_complex(json_array_get(list, k));
  }
}

static const owns_complex *read_complex(job_spec *job, const json_t *list) {
  owns_complex *values = job_allocate(job, json_array_size(list), sizeof *values);
  copy_complex(list, values);
  return values;
}

/* Whether the list at `pointer`/`key` has an entry for each of those in the list named `axis`. */
static bool matches(const json_t *list, const json_t *axis_list, const char *axis,
                    const char *pointer, const char *key, json_t *faults) {
  if (json_array_size(list) == json_array_size(axis_list)) {
    return true;
  }
  char where[2 * POINTER_SIZE];
  snprintf(where, sizeof where, "%s/%s", pointer, key);
  api_fault(faults, where, "has %zu entries, and %s has %zu", json_array_size(list), axis,
            json_array_size(axis_list));
  return false;
}

static bool names_file(const job_source *source) {
  return source->id != NULL || source->file != NULL || source->options != NULL;
}

static void refuse_dataset(const job_source *source, const char *pointer,
                           const flowfile_error *error, json_t *faults) {
  char where[2 * POINTER_SIZE];
  snprintf(where, sizeof where, "%s/%s", pointer, source->id != NULL ? "id" : "file");
  api_fault(faults, where, "%s", error->message);
}

static void add_notes(job_spec *job, const char *pointer, json_t *notes) {
  job->notes = job->notes != NULL ? job->notes : json_array();
  for (size_t k = 0; k < json_array_size(notes); k++) {
    json_t *note = json_array_get(notes, k);
    job->notes = list_append(job->notes, json_pack("{ss sO sO sb}", "source", pointer, "code",
                                                   json_object_get(note, "code"), "message",
                                                   json_object_get(note, "message"), "doubt",
                                                   json_is_true(json_object_get(note, "doubt"))));
  }
  job->no_memory |= job->notes == NULL;
  json_decref(notes);
}

/* The dataset as this job is to use it, or NULL after a fault. One that the job's own faults leave
 * in doubt is returned as it is. */
static const flowfile *fit(job_spec *job, const flowfile *dataset, const job_source *source,
                           const char *pointer, json_t *faults) {
  if (dataset == NULL || api_at_fault(faults, "/flow") || api_at_fault(faults, "/gas")) {
    return dataset;
  }
  const job_values *given = &job->values;
  flowfile_job conditions = {given->problem.flow, given->problem.gas, given->length_unit,
                             job->velocity};
  if (isnan(conditions.length_unit) && job->mean_file != NULL) {
    conditions.length_unit = flowfile_metres(job->mean_file);
  }
  const flowfile *fitted = NULL;
  json_t *notes = NULL;
  flowfile_error error;
  const flowfile_status status = flowfile_fit(dataset, &conditions, &fitted, &notes, &error);
  if (status == FLOWFILE_OK) {
    add_notes(job, pointer, notes);
  } else if (status != FLOWFILE_BAD_INPUT) {
    job->no_memory = true;
  } else if (source->id != NULL) {
    refuse_dataset(source, pointer, &error, faults);
  } else {
    char where[2 * POINTER_SIZE];
    snprintf(where, sizeof where, "%s/options/%s", pointer, error.option);
    api_fault(faults, where, "%s", error.message);
  }
  return status == FLOWFILE_OK ? fitted : NULL;
}

static const flowfile *open_disturbance(job_spec *job, const job_source *source,
                                        const char *pointer, json_t *faults) {
  const flowfile *dataset = job_open(job, source, pointer, faults);
  const owns_flow_data *mean = NULL;
  const bool is_mean = dataset != NULL && flowfile_as_mean(dataset, &mean, NULL) == FLOWFILE_OK;
  return is_mean ? dataset : fit(job, dataset, source, pointer, faults); /* its view refuses it */
}

static void read_mean(job_spec *job, json_t *faults) {
  const job_source *source = &job->values.flow_source;
  if (api_at_fault(faults, "/flow/id") || api_at_fault(faults, "/flow/file") ||
      api_at_fault(faults, "/flow/options")) {
    return;
  }
  const flowfile *dataset = job_open(job, source, "/flow", faults);
  if (dataset == NULL) {
    return;
  }
  job->mean = job->datasets[job->dataset_count - 1];
  const flowfile *fitted = fit(job, dataset, source, "/flow", faults);
  job->mean_file = dataset;
  flowfile_error error;
  if (fitted != NULL &&
      flowfile_as_mean(fitted, &job->values.problem.flow.data, &error) != FLOWFILE_OK) {
    refuse_dataset(source, "/flow", &error, faults);
  } else if (fitted != NULL) {
    job->values.problem.flow.turbulence = flowfile_turbulence(fitted);
  }
}

static void read_profile(job_spec *job, json_t *faults) {
  job_values *given = &job->values;
  owns_inlet *inlet = &given->problem.inlet;
  bool has_values = given->inlet_y != NULL;
  for (int variable = 0; variable < OWNS_P; variable++) {
    has_values |= given->inlet_values[variable] != NULL;
  }
  if (names_file(&given->inlet_source) == has_values) {
    api_fault(faults, "/inlet", "needs either an upload's id, or y with the variables' values");
  } else if (!has_values) {
    const flowfile *dataset = open_disturbance(job, &given->inlet_source, "/inlet", faults);
    flowfile_error error;
    if (dataset != NULL && !api_at_fault(faults, "/x/start") &&
        flowfile_as_inlet(dataset, given->problem.x.start, inlet, &error) != FLOWFILE_OK) {
      refuse_dataset(&given->inlet_source, "/inlet", &error, faults);
    }
  } else {
    inlet->points = json_array_size(given->inlet_y);
    inlet->y = read_reals(job, given->inlet_y);
    for (int variable = 0; variable < OWNS_P; variable++) {
      const json_t *values = given->inlet_values[variable];
      if (values != NULL &&
          matches(values, given->inlet_y, "y", "/inlet", job_variable_names[variable], faults)) {
        inlet->values[variable] = read_complex(job, values);
      }
    }
  }
}

static void read_grid(job_spec *job, job_forcing *given, const char *pointer, json_t *faults) {
  bool good = matches(given->values, given->x, "x", pointer, "values", faults);
  const size_t nx = json_array_size(given->x), ny = json_array_size(given->y);
  for (size_t i = 0; good && i < nx; i++) {
    char row[POINTER_SIZE];
    snprintf(row, sizeof row, "values/%zu", i);
    good = matches(json_array_get(given->values, i), given->y, "y", pointer, row, faults);
  }
  owns_complex *values = good ? job_allocate(job, nx * ny, sizeof *values) : NULL;
  if (values == NULL) {
    return;
  }
  for (size_t i = 0; i < nx; i++) {
    copy_complex(json_array_get(given->values, i), values + i * ny);
  }
  given->term.nx = nx;
  given->term.ny = ny;
  given->term.grid_x = read_reals(job, given->x);
  given->term.grid_y = read_reals(job, given->y);
  given->term.values = values;
}

static void read_field(job_spec *job, job_forcing *given, const char *pointer, json_t *faults) {
  const bool has_values = given->x != NULL || given->y != NULL || given->values != NULL;
  if (names_file(&given->source) == has_values) {
    api_fault(faults, pointer, "needs either an upload's id, or x, y and values");
  } else if (has_values) {
    read_grid(job, given, pointer, faults);
  } else {
    const flowfile *dataset = open_disturbance(job, &given->source, pointer, faults);
    flowfile_error error;
    if (dataset != NULL && flowfile_as_forcing(dataset, &given->term, &error) != FLOWFILE_OK) {
      refuse_dataset(&given->source, pointer, &error, faults);
    }
  }
}

static void read_forcing(job_spec *job, json_t *faults) {
  const size_t count = json_array_size(job->values.forcing);
  owns_forcing *terms = job_allocate(job, count, sizeof *terms);
  for (size_t k = 0; terms != NULL && k < count; k++) {
    job_forcing given = {0};
    schema_store(&job_forcing_field, json_array_get(job->values.forcing, k), &given);
    char pointer[POINTER_SIZE];
    snprintf(pointer, sizeof pointer, "/forcing/%zu", k);
    if (given.term.type == OWNS_FORCING_FIELD && !api_at_fault(faults, pointer)) {
      read_field(job, &given, pointer, faults);
    }
    terms[k] = given.term;
  }
  job->values.problem.forcing = terms;
  job->values.problem.forcing_count = terms != NULL ? count : 0;
}

static void read_parameters(job_spec *job, json_t *faults) {
  static const char pointer[] = "/numerics/recursion";
  const json_t *plus = job->values.plus, *minus = job->values.minus;
  owns_numerics *numerics = &job->values.problem.numerics;
  const int order = (int)json_array_size(plus);
  if (order == 0) {
    api_fault(faults, "/numerics/recursion/plus", "needs at least one entry, as does minus");
  } else if (numerics->recursion.order != 0 && numerics->recursion.order != order) {
    api_fault(faults, "/numerics/recursion/order", "is %d, and plus has %d entries",
              numerics->recursion.order, order);
  } else if (matches(minus, plus, "plus", pointer, "minus", faults)) {
    numerics->recursion.order = order;
    numerics->recursion.plus = read_complex(job, plus);
    numerics->recursion.minus = read_complex(job, minus);
  }
}

void job_read_inputs(job_spec *job, json_t *faults) {
  const owns_problem *problem = &job->values.problem;
  if (problem->flow.type == OWNS_FLOW_UPLOAD) {
    read_mean(job, faults);
  }
  if (problem->inlet.type == OWNS_INLET_PROFILE && !api_at_fault(faults, "/inlet")) {
    read_profile(job, faults);
  }
  read_forcing(job, faults);
  if ((job->values.plus != NULL || job->values.minus != NULL) &&
      !api_at_fault(faults, "/numerics/recursion")) {
    read_parameters(job, faults);
  }
}
