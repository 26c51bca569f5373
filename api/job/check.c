/* job_check: the document's form by the tables, then its physics by the solver. */
#include "job/spec.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POINTER_SIZE = 96 };

/* ---- The solver's faults, in the job's terms ---- */

typedef struct {
  const job_spec *job;
  const json_t *earlier; /* faults of form, whose consequences are not reported again */
  json_t *faults;
  size_t last_set; /* of observers, the last one found at fault, plus 1 */
} translation;

/* The fields that a job may give in place of one of the solver's. */
static const struct {
  const char *solver, *object, *key, *gives;
} aliases[] = {
    {"/wave/omega", "wave", "F", "omega"},
    {"/wave/omega", "wave", "strouhal", "omega"},
    {"/wave/omega", "wave", "frequency", "omega"},
    {"/flow/reynolds", "flow", "unit_reynolds", "a Reynolds number"},
    {"/flow/wall_temperature", "flow", "wall_kelvin", "a ratio to the free stream's"},
    {"/gas/temperature", "gas", "total_temperature", "a static temperature"},
};

/* Whether the fault only follows from one that has been reported. */
static bool is_consequence(const translation *to, const char *where) {
  const owns_problem *problem = &to->job->values.problem;
  char scope[POINTER_SIZE];
  snprintf(scope, sizeof scope, "%s", where);
  if (pointer_holds("/inlet", where)) {
    return api_at_fault(to->earlier, "/inlet") || api_at_fault(to->earlier, "/forcing") ||
           api_at_fault(to->earlier, "/x/start");
  }
  if (pointer_holds("/forcing", where) || pointer_holds("/probes", where)) {
    char *entry = strchr(scope + 1, '/'), *field = entry != NULL ? strchr(entry + 1, '/') : NULL;
    if (field != NULL) {
      *field = '\0';
    }
  }
  const bool unknown =
      (strcmp(where, "/wave/omega") == 0 && isnan(problem->wave.omega)) ||
      (strcmp(where, "/flow/reynolds") == 0 && isnan(problem->flow.reynolds)) ||
      (pointer_holds("/wave", where) && api_at_fault(to->earlier, "/flow/geometry"));
  return (unknown && json_array_size(to->earlier) > 0) || api_at_fault(to->earlier, scope);
}

/* The solver numbers observers one by one, and the job by their sets. */
static void report_observer(translation *to, const char *where, const char *message) {
  char *coordinate, pointer[POINTER_SIZE];
  long point = strtol(where + strlen("/observers/"), &coordinate, 10);
  size_t set = 0;
  while (set + 1 < to->job->observer_sets && point >= to->job->sets[set].points) {
    point -= to->job->sets[set++].points;
  }
  snprintf(pointer, sizeof pointer, "/observers/%zu", set);
  if (to->last_set != set + 1 && !api_at_fault(to->earlier, pointer)) {
    api_fault(to->faults, pointer, "has a point %s%s %s", *coordinate == '/' ? "whose " : "that",
              coordinate + (*coordinate == '/'), message);
  }
  to->last_set = set + 1;
}

static void report(void *user, const char *where, const char *message) {
  translation *to = user;
  if (strncmp(where, "/observers/", strlen("/observers/")) == 0) {
    report_observer(to, where, message);
    return;
  }
  if (is_consequence(to, where)) {
    return;
  }
  for (size_t k = 0; k < sizeof aliases / sizeof *aliases; k++) {
    const json_t *object = json_object_get(to->job->document, aliases[k].object);
    if (strcmp(where, aliases[k].solver) == 0 && json_object_get(object, aliases[k].key)) {
      char pointer[POINTER_SIZE];
      snprintf(pointer, sizeof pointer, "/%s/%s", aliases[k].object, aliases[k].key);
      api_fault(to->faults, pointer, "gives %s, which %s", aliases[k].gives, message);
      return;
    }
  }
  api_fault(to->faults, where, "%s", message);
}

static void choose_method(job_spec *job) {
  owns_problem *problem = &job->values.problem;
  problem->method = owns_problem_method(problem);
  json_t *name = json_string(job_method_names[problem->method]);
  job->no_memory |= json_object_set_new(job->document, "method", name) != 0;
}

static void check_physics(job_spec *job, json_t *faults) {
  if (api_at_fault(faults, "/flow/type") || api_at_fault(faults, "/analysis")) {
    return;
  }
  json_t *earlier = json_copy(faults);
  job->no_memory |= earlier == NULL;
  translation to = {job, earlier, faults, 0};
  if (job->values.method == JOB_METHOD_AUTO && !job->no_memory) {
    choose_method(job);
  }
  if (!job->no_memory) {
    owns_problem_check(&job->values.problem, report, &to);
  }
  json_decref(earlier);
}

/* ---- The whole check ---- */

/* Takes out the defaults that mean nothing to this job. */
static void drop_unused(job_spec *job, json_t *faults) {
  json_object_del(json_object_get(job->document, "wave"), job_is_round(job) ? "beta" : "m");
  const owns_problem *problem = &job->values.problem;
  if (problem->analysis == OWNS_ANALYSIS_RESOLVENT || api_at_fault(faults, "/analysis")) {
    return;
  }
  const json_t *resolvent = json_object_get(job->document, "resolvent");
  const schema_field *gains =
      schema_member(schema_member(&job_field, "resolvent", -1), "gains", -1);
  if (problem->resolvent.gains != (int)gains->fallback ||
      json_object_size(json_object_get(resolvent, "forcing")) > 0 ||
      json_object_size(json_object_get(resolvent, "response")) > 0) {
    api_fault(faults, "/resolvent", "goes with \"analysis\": \"resolvent\"");
  }
  json_object_del(job->document, "resolvent");
}

static void read_forced_variables(job_spec *job, json_t *faults) {
  const json_t *names = job->values.forced_variables;
  for (size_t k = 0; k < json_array_size(names); k++) {
    const char *name = json_string_value(json_array_get(names, k));
    for (unsigned variable = 0; name != NULL && variable < OWNS_P; variable++) {
      job->values.problem.forced_variables |=
          (unsigned)(strcmp(name, job_variable_names[variable]) == 0) << variable;
    }
  }
  if (names != NULL && json_array_size(names) == 0) {
    api_fault(faults, "/resolvent/forcing/variables", "is empty; leave it out to force them all");
  }
}

static void read_job(job_spec *job, json_t *faults) {
  job_values *given = &job->values;
  owns_problem_init(&given->problem);
  given->unit_reynolds = given->length_unit = given->wall_kelvin = given->total_temperature = NAN;
  given->F = given->strouhal = given->frequency = given->phase_speed = NAN;
  given->nozzle_x = NAN;
  given->method = JOB_METHOD_AUTO;
  schema_store(&job_field, job->document, given);
  if (given->method != JOB_METHOD_AUTO) {
    given->problem.method = (owns_method)given->method;
  }

  read_forced_variables(job, faults);
  drop_unused(job, faults);
  if (!isnan(given->problem.symmetry_y) && given->problem.symmetry <= OWNS_SYMMETRY_NONE &&
      !api_at_fault(faults, "/y/symmetry")) {
    api_fault(faults, "/y/plane", "goes with a y.symmetry of symmetric or antisymmetric");
  }
  if (isnan(given->problem.x.end) && given->problem.analysis != OWNS_ANALYSIS_MODES &&
      !api_at_fault(faults, "/x/end") && !api_at_fault(faults, "/analysis")) {
    api_fault(faults, "/x/end", "is required");
  }
  job_read_conditions(job, faults);
  job_read_inputs(job, faults);
  job_read_observers(job, faults);
  check_physics(job, faults);
}

api_status job_check(job_context *context, const json_t *document, job_spec **job, json_t *faults) {
  *job = NULL;
  job_spec *made = calloc(1, sizeof *made);
  json_t *found = json_array();
  api_status status = API_NO_MEMORY;
  if (made != NULL && found != NULL) {
    made->context = context;
    made->uploads = json_array();
    made->document = schema_check(&job_field, document, "", found);
    if (made->document != NULL) {
      read_job(made, found);
    }
    if (json_array_size(found) > 0) {
      status = json_array_extend(faults, found) == 0 ? API_BAD_INPUT : API_NO_MEMORY;
    } else if (made->document != NULL && made->uploads != NULL && !made->no_memory) {
      status = API_OK;
    }
  }
  json_decref(found);
  if (status == API_OK) {
    *job = made;
  } else {
    job_destroy(made);
  }
  return status;
}
