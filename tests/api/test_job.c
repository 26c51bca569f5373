/* Checking a job: its faults, its defaults, and the problem that it becomes. */
#include "job/examples.h"
#include "job/spec.h"
#include "support/documents.h"
#include "sweep/sweep.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char plate[] = "{'flow': {'type': 'flat-plate', 'mach': 2, 'reynolds': 500},"
                            " 'wave': {'F': 1e-4}, 'x': {'start': 500, 'end': 900},"
                            " 'inlet': {'type': 'mode'}}";

static job_context *context;

/* The plate, with these top-level fields in place of its own. */
static json_t *plate_with(const char *changes) {
  json_t *document = parse_quoted(plate);
  json_object_update_new(document, parse_quoted(changes));
  return document;
}

static job_spec *accepted(const char *changes) {
  json_t *document = plate_with(changes), *faults = json_array();
  job_spec *job;
  if (job_check(context, document, &job, faults) != API_OK) {
    fail_msg("%s gave %s", changes, json_dumps(faults, 0));
  }
  json_decref(document);
  json_decref(faults);
  return job;
}

/* Each job has exactly these faults, as "pointer: part of the detail". */
static const struct {
  const char *changes, *faults[6];
} refusals[] = {
    {"{'flow': {'type': 'flat-plate', 'mahc': 2, 'Re': 500}}",
     {"/flow/mahc: did you mean mach?", "/flow/Re: did you mean reynolds?", "/flow/mach: required",
      "/flow/reynolds: required"}},
    {"{'method': 'OWNS_R', 'gas': {'gamma': '1.4'}, 'x': {'start': 5, 'end': 5, 'steps': 2.5},"
     " 'probes': [{'variable': 'p', 'y': -1}]}",
     {"/method: did you mean owns-r?", "/gas/gamma: not text", "/x/steps: whole number",
      "/x/end: differ", "/probes/0/y: begins at 0"}},
    {"{'mach': 3, 'a/b~': 1}", {"/mach: flow.mach", "/a~1b~0: unknown"}},
    {"{'numerics': {'method': 'pse', 'tol': 0.1}}",
     {"/numerics/method: top level", "/numerics/tol: tolerance"}},
    {"{'flow': {'type': 'plate', 'mach': 2, 'reynolds': 500}}", {"/flow/type: mean flat-plate"}},
    {"{'flow': {'type': 'flat-plate', 'mach': 2, 'reynolds': 500, 'swirl': 0.1}}",
     {"/flow/swirl: it goes with jet"}},
    {"{'flow': {'type': 'flat-plate', 'mach': 0, 'reynolds': -1}}",
     {"/flow/reynolds: above 0", "/flow/mach: 0.001"}},
    {"{'flow': 3}", {"/flow: must be an object"}},
    {"{'gas': {'gamma': null}}", {"/gas/gamma: not null"}},
    {"{'gas': {'sutherland': 120}}", {"/gas/sutherland: needs gas.temperature"}},
    {"{'gas': {'total_temperature': 1e9}}", {"/gas/total_temperature: static temperature"}},
    {"{'wave': {}}", {"/wave: needs one of"}},
    {"{'wave': {'omega': 0.1, 'F': 1e-4}}", {"/wave/F: with omega"}},
    {"{'wave': {'F': 1e308}}", {"/wave/F: gives omega"}},
    {"{'wave': {'F': 1e-4, 'm': 1}}", {"/wave/m: round"}},
    {"{'wave': {'frequency': 1e4}}", {"/wave/frequency: temperature", "/wave/frequency: length"}},
    {"{'flow': {'type': 'uniform', 'mach': 0.5}, 'inlet': {'type': 'mode', 'guess': 1}}",
     {"/wave/F: needs flow.reynolds"}},
    {"{'flow': {'type': 'jet', 'mach': 0.9, 'unit_reynolds': 1e7}}",
     {"/flow/length_unit: diameter"}},
    {"{'x': {'start': 500}}", {"/x/end: required"}},
    {"{'x': {'start': 500, 'end': 900, 'steps': 1e12}, 'y': {'points': 4294967396}}",
     {"/x/steps: from 1 to 100000", "/y/points: from 24 to 20000"}},
    {"{'inlet': null}", {"/inlet: inlet or a forcing"}},
    {"{'inlet': {'type': 'mode', 'guess': [1, 2, 3]}}", {"/inlet/guess: [re, im]"}},
    {"{'inlet': {'type': 'profile', 'y': [0, 1, 2], 'u': [0, 1]}}", {"/inlet/u: y has 3"}},
    {"{'inlet': {'type': 'profile', 'y': [0, 2, 1], 'u': [0, 1, 0]}}", {"/inlet/y: ascending"}},
    {"{'inlet': {'type': 'profile'}}", {"/inlet: needs either"}},
    {"{'forcing': [7, {'equation': 'p', 'x': 600, 'y': 1}]}",
     {"/forcing/0: an object", "/forcing/1/equation: must be rho", "/forcing/1/width: required"}},
    {"{'forcing': [{'type': 'field', 'equation': 'u', 'x': [600, 700], 'y': [1, 2],"
     " 'values': [[1, 1], [1]]}]}",
     {"/forcing/0/values/1: y has 2"}},
    {"{'observers': [{'type': 'point', 'x': 600, 'y': 1}, {'type': 'arc', 'radius': 700}], "
     "'method': 'owns-r'}",
     {"/observers/1: whose x is"}},
    {"{'observers': [{'type': 'point', 'x': 6000, 'y': 1}]}",
     {"/observers/0: only through a subsonic stream"}},
    {"{'observers': [{'type': 'line', 'x': 600, 'y': 1, 'y_end': 2, 'points': 361},"
     " {'type': 'point', 'x': 600, 'y': 1}]}",
     {"/observers: 362 points"}},
    {"{'resolvent': {'gains': 2}}", {"/resolvent: analysis"}},
    {"{'numerics': {'recursion': {'plus': [1, 2], 'minus': [-1]}}}",
     {"/numerics/recursion/minus: plus has 2"}},
    {"{'flow': {'type': 'upload', 'geometry': 'wall', 'mach': 2, 'reynolds': 5, 'file': 'a.csv'}}",
     {"/flow/file: `owns run` only"}},
    {"{'flow': {'type': 'upload', 'geometry': 'wall', 'mach': 2, 'reynolds': 5, 'id': '../a'}}",
     {"/flow/id: not the id"}},
};

static bool has_fault(const json_t *faults, const char *expected) {
  const char *part = strstr(expected, ": ");
  for (size_t k = 0; k < json_array_size(faults); k++) {
    const json_t *pointer = value_at(json_array_get(faults, k), "pointer");
    if (json_string_length(pointer) == (size_t)(part - expected) &&
        strncmp(json_string_value(pointer), expected, json_string_length(pointer)) == 0 &&
        strstr(json_string_value(value_at(json_array_get(faults, k), "detail")), part + 2)) {
      return true;
    }
  }
  return false;
}

static void each_fault_is_named_once_where_it_is(void **state) {
  (void)state;
  int wrong = 0;
  for (size_t k = 0; k < sizeof refusals / sizeof *refusals; k++) {
    json_t *document = plate_with(refusals[k].changes), *faults = json_array();
    job_spec *job;
    bool right = job_check(context, document, &job, faults) == API_BAD_INPUT;
    size_t count = 0;
    for (; refusals[k].faults[count] != NULL; count++) {
      right &= has_fault(faults, refusals[k].faults[count]);
    }
    if (!right || count != json_array_size(faults)) {
      print_error("%s gave %s\n", refusals[k].changes, json_dumps(faults, 0));
      wrong++;
    }
    json_decref(document);
    json_decref(faults);
  }
  assert_int_equal(wrong, 0);
}

static void faults_are_bounded(void **state) {
  (void)state;
  json_t *document = parse_quoted(plate), *faults = json_array();
  for (int k = 0; k < 50000; k++) {
    char key[16];
    snprintf(key, sizeof key, "k%d", k);
    json_object_set_new(document, key, json_null());
  }
  job_spec *job;
  assert_int_equal(job_check(context, document, &job, faults), API_BAD_INPUT);
  assert_int_equal(json_array_size(faults), API_MAX_FAULTS);
  json_decref(document);
  json_decref(faults);
}

/* Storing the table's default over the library's own must change nothing. */
static void compare_defaults(const schema_field *object, const job_values *initial) {
  for (const schema_field *field = object->members; field->name != NULL; field++) {
    const size_t inside = field->offset - offsetof(job_values, problem);
    if (field->kind == SCHEMA_OBJECT) {
      compare_defaults(field, initial);
    } else if (field->has_default && inside < sizeof(owns_problem)) {
      unsigned char before[sizeof *initial];
      job_values after;
      memcpy(before, initial, sizeof before);
      memcpy(&after, initial, sizeof after);
      json_t *fallback = schema_default(field);
      schema_store(field, fallback, &after);
      json_decref(fallback);
      assert_memory_equal(before, &after, sizeof before);
    }
  }
}

static void defaults_are_the_solvers(void **state) {
  (void)state;
  static job_values initial;
  owns_problem_init(&initial.problem);
  compare_defaults(&job_field, &initial);

  job_spec *job = accepted("{}");
  assert_near(number_at(job_document(job), "gas/prandtl"), 0.72, 0);
  assert_near(number_at(job_document(job), "wave/beta"), 0, 0);
  assert_null(value_at(job_document(job), "wave/m"));
  assert_string_equal(json_string_value(value_at(job_document(job), "method")), "owns-r");
  job_destroy(job);
}

static void names_are_in_the_order_of_their_enumerations(void **state) {
  (void)state;
  job_spec *job = accepted(
      "{'flow': {'type': 'mixing-layer', 'mach': 0.5, 'reynolds': 500}, 'method': 'owns-r',"
      " 'forcing': [{'equation': 'T', 'x': 600, 'y': 0, 'width': 1, 'amplitude': [0, 2]}],"
      " 'probes': [{'variable': 'w', 'y': 0}], 'numerics': {'integrator': 'dirk2',"
      " 'linear_solver': 'umfpack', 'kernel': 'portable'}}");
  const owns_problem *problem = &job->values.problem;
  assert_int_equal(problem->flow.type, OWNS_FLOW_MIXING_LAYER);
  assert_int_equal(problem->forcing[0].equation, OWNS_T);
  assert_true(problem->forcing[0].amplitude == 2 * I);
  assert_int_equal(problem->probes[0].variable, OWNS_W);
  assert_int_equal(problem->numerics.integrator, OWNS_INTEGRATOR_DIRK2);
  assert_int_equal(problem->numerics.linear_solver, OWNS_LINEAR_UMFPACK);
  assert_int_equal(problem->numerics.kernel, OWNS_KERNEL_PORTABLE);
  assert_string_equal(job_method_names[OWNS_METHOD_EXACT], "owns-exact");
  assert_string_equal(job_method_names[OWNS_METHOD_LST], "lst");
  job_destroy(job);
}

/* At Mach 4.5, a total temperature of 329.0075 K is a static one of 65.15 K, where the stream runs
 * at 728.136 m/s; so 183.564 kHz at 7.2e6 per metre is F = 2.2e-4. */
static void a_wind_tunnels_conditions_are_converted(void **state) {
  (void)state;
  job_spec *job = accepted(
      "{'flow': {'type': 'flat-plate', 'mach': 4.5, 'unit_reynolds': 7.2e6, 'length_unit': 0.001,"
      " 'wall_kelvin': 260.6}, 'gas': {'total_temperature': 329.0075},"
      " 'wave': {'frequency': 183564}, 'inlet': {'type': 'mode', 'phase_speed': 0.8}}");
  const owns_problem *problem = &job->values.problem;
  assert_near(problem->flow.reynolds, 7200, 1e-9);
  assert_near(problem->gas.temperature, 65.15, 1e-9);
  assert_near(problem->flow.wall_temperature, 4, 1e-9);
  assert_near(problem->wave.omega / 7200, 2.2e-4, 1e-9);
  assert_near(creal(problem->inlet.guess), 2.2e-4 * 7200 / 0.8, 1e-5);
  json_t *conditions = job_conditions(job);
  assert_near(number_at(conditions, "velocity"), 728.136, 1e-3);
  assert_near(number_at(conditions, "frequency"), 183564, 1e-5);
  json_decref(conditions);
  job_destroy(job);
}

static void lines_and_arcs_become_points(void **state) {
  (void)state;
  job_spec *job =
      accepted("{'observers': [{'type': 'line', 'x': 500, 'x_end': 900, 'y': 2, 'points': 5}, "
               "{'type': 'arc',"
               " 'x': 500, 'radius': 10, 'angle_start': 30, 'angle_end': 90, 'points': 3}]}");
  const owns_problem *problem = &job->values.problem;
  assert_int_equal(problem->observer_count, 8);
  assert_near(problem->observers[3].x, 800, 1e-12);
  assert_near(problem->observers[3].y, 2, 0);
  assert_near(problem->observers[5].y, 5, 1e-12);
  assert_near(problem->observers[6].x, 505, 1e-12);
  assert_near(problem->observers[7].x, 500, 0);
  job_destroy(job);
}

static void every_example_is_valid(void **state) {
  (void)state;
  json_t *examples = job_examples(), *faults = json_array();
  assert_string_equal(json_string_value(value_at(examples, "0/id")), "plate");
  for (size_t k = 0; k < json_array_size(examples); k++) {
    const json_t *request = value_at(json_array_get(examples, k), "request");
    job_spec *job = NULL;
    sweep_spec *sweep = NULL;
    if ((value_at(request, "vary") ? sweep_check(context, request, &sweep, faults)
                                   : job_check(context, request, &job, faults)) != API_OK) {
      fail_msg("example %zu gave %s", k, json_dumps(faults, 0));
    }
    job_destroy(job);
    sweep_destroy(sweep);
  }
  json_decref(examples);
  json_decref(faults);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(each_fault_is_named_once_where_it_is),
                                     cmocka_unit_test(faults_are_bounded),
                                     cmocka_unit_test(defaults_are_the_solvers),
                                     cmocka_unit_test(names_are_in_the_order_of_their_enumerations),
                                     cmocka_unit_test(a_wind_tunnels_conditions_are_converted),
                                     cmocka_unit_test(lines_and_arcs_become_points),
                                     cmocka_unit_test(every_example_is_valid)};
  context = job_context_create(".", NULL);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  job_context_destroy(context);
  return failures;
}
