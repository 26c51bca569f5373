/* The result document. docs/results.md describes it. */
#include "job/spec.h"

#include "support/number.h"

#include <complex.h>
#include <math.h>

static json_t *pair(owns_complex value) {
  return json_pack("[oo]", number_json(creal(value)), number_json(cimag(value)));
}

static json_t *pairs(int count, const owns_complex *values) {
  json_t *list = json_array();
  for (int k = 0; k < count; k++) {
    list = list_append(list, pair(values[k]));
  }
  return list;
}

static json_t *parts(size_t count, const owns_complex *values, double (*part)(owns_complex)) {
  json_t *list = json_array();
  for (size_t k = 0; k < count; k++) {
    list = list_append(list, number_json(part(values[k])));
  }
  return list;
}

static double decibels(owns_complex value) { return 20 * log10(cabs(value)); }

static json_t *curve(const owns_result *result, const double *values) {
  return number_list(values != NULL ? result->stations : 0, values);
}

/* The ends keep every digit, so that they are the job's own. */
static json_t *stations(const owns_result *result) {
  json_t *list = json_array();
  for (size_t k = 0; k < result->stations; k++) {
    const bool end = k == 0 || k + 1 == result->stations;
    list = list_append(list, json_real(end ? result->x[k] : number_round(result->x[k], 15)));
  }
  return list;
}

static json_t *wavenumbers(const owns_result *result) {
  if (result->alpha == NULL) {
    return json_null();
  }
  return json_pack("{so so}", "re", parts(result->stations, result->alpha, creal), "im",
                   parts(result->stations, result->alpha, cimag));
}

/* Adds an output's own error to its entry. A NAN was not measured. */
static json_t *with_error(const job_spec *job, json_t *entry, double error) {
  const bool met = error <= job->values.problem.numerics.tolerance;
  json_t *verdict =
      json_pack("{so sb}", "error_estimate", number_json(error), "tolerance_met", met);
  if (json_object_update_new(entry, verdict) != 0) {
    json_decref(entry);
    return NULL;
  }
  return entry;
}

json_t *job_result_probe(const job_spec *job, const owns_result *result, size_t k) {
  const owns_probe *probe = &job->values.problem.probes[k];
  const owns_complex *values = result->probes + k * result->stations;
  json_t *entry = json_pack("{ss sf so so}", "variable", job_variable_names[probe->variable], "y",
                            probe->y, "re", parts(result->stations, values, creal), "im",
                            parts(result->stations, values, cimag));
  return with_error(job, entry, result->probe_errors != NULL ? result->probe_errors[k] : NAN);
}

static json_t *probes(const job_spec *job, const owns_result *result) {
  json_t *list = json_array();
  for (size_t k = 0; result->probes != NULL && k < job->values.problem.probe_count; k++) {
    list = list_append(list, job_result_probe(job, result, k));
  }
  return list;
}

/* The solver measures each point against the loudest of its set, and a user wants it against
 * itself.
 */
static json_t *over_own(size_t count, const owns_complex *values, const double *shares) {
  double loudest = 0;
  for (size_t k = 0; k < count; k++) {
    loudest = fmax(loudest, cabs(values[k]));
  }
  json_t *list = json_array();
  for (size_t k = 0; k < count; k++) {
    list = list_append(list,
                       number_json(shares != NULL ? shares[k] * loudest / cabs(values[k]) : NAN));
  }
  return list;
}

static json_t *flags(size_t count, const bool *values) {
  json_t *list = json_array();
  for (size_t k = 0; k < count; k++) {
    list = list_append(list, json_boolean(values[k]));
  }
  return list;
}

/* Its points are the solver's from `first`. */
static json_t *observer_set(const job_spec *job, const owns_result *result, size_t index,
                            size_t first) {
  const job_observers *set = &job->sets[index];
  const owns_complex *values = result->observers + first;
  const double *errors = result->observer_errors != NULL ? result->observer_errors + first : NULL;
  double x[OWNS_MAX_OBSERVERS], y[OWNS_MAX_OBSERVERS], angle[OWNS_MAX_OBSERVERS], worst = NAN;
  for (int k = 0; k < set->points; k++) {
    const owns_observer observer = job_observer(set, k, &angle[k]);
    x[k] = observer.x;
    y[k] = observer.y;
    worst = errors != NULL ? fmax(worst, errors[k]) : worst;
  }
  const size_t count = (size_t)set->points;
  json_t *entry = json_pack(
      "{sO ss so so so so so so so so so}", "type",
      json_object_get(json_array_get(job->values.observers, index), "type"), "variable",
      job_variable_names[set->variable], "x", number_list(count, x), "y", number_list(count, y),
      "angle", number_list(count, angle), "re", parts(count, values, creal), "im",
      parts(count, values, cimag), "level", parts(count, values, decibels), "errors",
      over_own(count, values, errors), "projected", flags(count, result->projected + first),
      "continued", over_own(count, values, result->continued + first));
  return with_error(job, entry, worst);
}

static json_t *observers(const job_spec *job, const owns_result *result) {
  json_t *list = json_array();
  for (size_t k = 0, first = 0; result->observers != NULL && k < job->observer_sets; k++) {
    list = list_append(list, observer_set(job, result, k, first));
    first += (size_t)job->sets[k].points;
  }
  return list;
}

static json_t *mode(const owns_mode *found) {
  return json_pack("{so ss so ss? so sb}", "alpha", pair(found->alpha), "direction",
                   found->direction < 0 ? "upstream" : "downstream", "phase_speed",
                   number_json(found->phase_speed), "kind", found->kind, "filter_error",
                   number_json(found->filter_error), "converged", found->converged);
}

static json_t *modes(const owns_mode *found, size_t first, size_t count) {
  json_t *list = json_array();
  for (size_t k = first; k < count; k++) {
    list = list_append(list, mode(&found[k]));
  }
  return list;
}

static json_t *place(const owns_whereabouts *of) {
  return json_pack("{so so so}", "in_flow", number_json(of->in_flow), "x", number_json(of->x), "y",
                   number_json(of->y));
}

static json_t *whereabouts(const owns_result *result) {
  json_t *list = json_array();
  for (size_t k = 0; k < result->gain_count; k++) {
    list = list_append(list, json_pack("{so so}", "response", place(&result->whereabouts[2 * k]),
                                       "forcing", place(&result->whereabouts[2 * k + 1])));
  }
  return list;
}

static json_t *recursion(const owns_recursion *filter) {
  if (filter->order == 0) {
    return json_null();
  }
  return json_pack("{si so so so so}", "order", filter->order, "c", number_json(filter->c), "plus",
                   pairs(filter->order, filter->plus), "minus", pairs(filter->order, filter->minus),
                   "poles", pairs(filter->order, filter->poles));
}

json_t *job_doubts(const json_t *notes) {
  json_t *list = json_array();
  for (size_t k = 0; k < json_array_size(notes); k++) {
    const json_t *note = json_array_get(notes, k);
    if (json_is_true(json_object_get(note, "doubt"))) {
      list =
          list_append(list, json_pack("{so so}", "code", json_copy(json_object_get(note, "code")),
                                      "message", json_copy(json_object_get(note, "message"))));
    }
  }
  return list;
}

/* Doubts about the files come first, since the solver's often follow from them. */
static json_t *warnings(const job_spec *job, const owns_result *result) {
  json_t *list = job_doubts(job->notes);
  for (size_t k = 0; k < result->warning_count; k++) {
    list = list_append(list, json_pack("{ss ss}", "code", result->warnings[k].code, "message",
                                       result->warnings[k].message));
  }
  return list;
}

static json_t *numerics(const owns_problem *problem, const owns_result *result) {
  return json_pack("{sf si si so so ss so}", "tolerance", problem->numerics.tolerance, "steps",
                   result->cost.steps, "points", result->points, "y_min",
                   number_json(result->y_min), "y_max", number_json(result->y_max), "symmetry",
                   job_symmetry_names[result->symmetry], "plane", number_json(result->symmetry_y));
}

json_t *job_result(const job_spec *job, const owns_result *result) {
  const owns_problem *problem = &job->values.problem;
  const bool has_inlet = result->inlet_count > 0;
  const struct {
    const char *name;
    json_t *value;
  } members[] = {
      {"version", json_string(owns_version())},
      {"analysis", json_string(job_analysis_names[problem->analysis])},
      {"method", json_string(job_method_names[problem->method])},
      {"conditions", job_conditions(job)},
      {"error_estimate", number_json(result->error_estimate)},
      {"tolerance_met", json_boolean(result->tolerance_met)},
      {"amplitude", with_error(job, json_object(), result->u_max_error)},
      {"warnings", warnings(job, result)},
      {"notes", job->notes != NULL ? json_deep_copy(job->notes) : json_array()},
      {"inlet_alpha", has_inlet ? pair(result->inlet[0].alpha) : json_null()},
      {"inlet_mode", has_inlet ? mode(&result->inlet[0]) : json_null()},
      {"runners_up", modes(result->inlet, 1, result->inlet_count)},
      {"x", stations(result)},
      {"u_max", curve(result, result->u_max)},
      {"n_factor", curve(result, result->n_factor)},
      {"phase", curve(result, result->phase)},
      {"alpha", wavenumbers(result)},
      {"probes", probes(job, result)},
      {"observers", observers(job, result)},
      {"modes", modes(result->modes, 0, result->mode_count)},
      {"gains", number_list(result->gain_count, result->gains)},
      {"whereabouts", whereabouts(result)},
      {"recursion", recursion(&result->recursion)},
      {"numerics", numerics(problem, result)},
  };
  json_t *document = json_object();
  bool complete = true;
  for (size_t k = 0; k < sizeof members / sizeof *members; k++) {
    complete &= json_object_set_new(document, members[k].name, members[k].value) == 0;
  }
  if (!complete) {
    json_decref(document);
    return NULL;
  }
  return document;
}
