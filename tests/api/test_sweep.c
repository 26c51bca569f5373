/* Sweeps: their members, and the combined result of curves that are known in closed form. */
#include "support/documents.h"
#include "support/number.h"
#include "sweep/study.h"

#include <math.h>
#include <string.h>

static job_context *context;

static api_status check(const char *vary, sweep_spec **sweep, json_t *faults) {
  json_t *request = parse_quoted(
      "{'job': {'flow': {'type': 'flat-plate', 'mach': 2, 'reynolds': 500}, 'wave': {'F': 1e-4},"
      " 'x': {'start': 500, 'end': 900}, 'inlet': {'type': 'mode', 'guess': [0.1, 0]}}}");
  json_object_set_new(request, "vary", parse_quoted(vary));
  const api_status status = sweep_check(context, request, sweep, faults);
  json_decref(request);
  return status;
}

static sweep_spec *accepted(const char *vary) {
  json_t *faults = json_array();
  sweep_spec *sweep;
  if (check(vary, &sweep, faults) != API_OK) {
    fail_msg("%s gave %s", vary, json_dumps(faults, 0));
  }
  json_decref(faults);
  return sweep;
}

static void members_are_every_combination_with_the_flow_slowest(void **state) {
  (void)state;
  sweep_spec *sweep =
      accepted("{'/wave/omega': {'from': 0.01, 'to': 1, 'count': 3, 'scale': 'log'},"
               " '/inlet/guess/1': {'from': -0.3, 'to': 0.1, 'count': 5},"
               " '/gas/prandtl': [0.7, 1]}");
  assert_int_equal(sweep_size(sweep), 30);
  for (size_t k = 0; k < 30; k++) {
    json_t *job = sweep_member(sweep, k), *values = sweep_values(sweep, k);
    assert_near(number_at(job, "wave/omega"), ((double[]){0.01, 0.1, 1})[k % 3], 0);
    assert_near(number_at(job, "inlet/guess/1"), ((double[]){-0.3, -0.2, -0.1, 0, 0.1})[k / 3 % 5],
                0);
    assert_near(number_at(job, "gas/prandtl"), k < 15 ? 0.7 : 1, 0);
    assert_null(value_at(job, "wave/F"));
    assert_true(json_is_false(value_at(job, "output/fields")));
    assert_true(json_equal(json_object_get(values, "/wave/omega"), value_at(job, "wave/omega")));
    json_decref(job);
    json_decref(values);
  }
  sweep_destroy(sweep);
}

static void one_valid_member_is_enough(void **state) {
  (void)state;
  sweep_spec *sweep = accepted("{'/flow/mach': {'from': -9998, 'to': 1, 'count': 10000}}");
  assert_int_equal(sweep_size(sweep), SWEEP_MAX_MEMBERS);
  sweep_destroy(sweep);
}

static void a_large_value_is_not_repeated_for_every_member(void **state) {
  (void)state;
  sweep_spec *sweep = accepted("{'/inlet': [{'type': 'mode'}, {'type': 'profile',"
                               " 'y': [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],"
                               " 'u': [0, 1, 2, 3, 4, 5, 6, 7, 7, 6, 5, 4, 3, 2, 1, 0]}]}");
  json_t *values = sweep_values(sweep, 1), *job = sweep_member(sweep, 1);
  assert_near(number_at(json_object_get(values, "/inlet"), "entry"), 1, 0);
  assert_near(number_at(job, "inlet/y/15"), 15, 0);
  json_decref(values);
  json_decref(job);
  sweep_destroy(sweep);
}

static void a_bad_request_is_refused_where_it_is_wrong(void **state) {
  (void)state;
  static const char *const refusals[][3] = {
      {"{}", "/vary", "from 1 to"},
      {"{'/wave/f': [1]}", "/vary/~1wave~1f", "did you mean /wave/F?"},
      {"{'wave.F': [1]}", "/vary/wave.F", "JSON pointer"},
      {"{'/wave/F': []}", "/vary/~1wave~1F", "one value or more"},
      {"{'/wave/F': {'from': 1, 'to': 2}}", "/vary/~1wave~1F/count", "required"},
      {"{'/wave/F': {'from': 0, 'to': 2, 'count': 3, 'scale': 'log'}}", "/vary/~1wave~1F",
       "cross 0"},
      {"{'/wave/F': [1e-4], '/wave/omega': [1]}", "/vary/~1wave~1omega", "together"},
      {"{'/probes/0/y': [1]}", "/vary/~1probes~10~1y", "no entry 0"},
      {"{'/wave/F': {'from': 1, 'to': 2, 'count': 5001}, '/x/end': [8, 9]}", "/vary", "10002"},
      {"{'/flow/mach': [-1, 99]}", "/vary/~1flow~1mach/0", "from 0 to 20"},
      {"{'/wave/omega': [1], '/gas/sutherland': [1]}", "/vary/~1gas~1sutherland/0", "temperature"},
      {"{'/flow/type': ['upload'], '/flow/geometry': ['wall']}", "/job/flow/id", "required"}};
  for (size_t k = 0; k < sizeof refusals / sizeof *refusals; k++) {
    json_t *faults = json_array();
    sweep_spec *sweep;
    assert_int_equal(check(refusals[k][0], &sweep, faults), API_BAD_INPUT);
    assert_int_equal(json_array_size(faults), 1);
    assert_string_equal(json_string_value(value_at(faults, "0/pointer")), refusals[k][1]);
    assert_non_null(strstr(json_string_value(value_at(faults, "0/detail")), refusals[k][2]));
    json_decref(faults);
  }
}

/* Wave k is damped up to x = k, and grows by N = 2 k up to x = k + pi. Then it dies away into
 * ripples. */
static double log_amplitude(int k, double x) {
  const double past = x - k - acos(-1);
  const double main = past > 0 ? k - k * past * past / 2
                      : x > k  ? -k * cos(x - k)
                               : -k + k * pow(x - k, 2) / 2;
  return log(exp(main) + 1e-6 * (1 + 0.3 * sin(9 * x)));
}

static double exact_n(int k, double x) { return x > k ? fmax(0, log_amplitude(k, x) + k) : 0; }

static json_t *wave_result(int k, size_t stations, double level) {
  double x[1000], u_max[1000], n[1000];
  for (size_t i = 0; i < stations; i++) {
    x[i] = 14 * pow((double)i / (double)(stations - 1), 1.2);
    u_max[i] = exp(log_amplitude(k, x[i]));
    n[i] = exact_n(k, x[i]);
  }
  return json_pack("{ss so so so s{si sf si} s[{s[ii] s[ii] s[ii] s[ff]}]}", "analysis", "march",
                   "x", number_list(stations, x), "u_max", number_list(stations, u_max), "n_factor",
                   number_list(stations, n), "conditions", "omega", k, "strouhal", k / 10.0,
                   "reynolds", 500, "observers", "x", 1, 2, "y", 3, 3, "angle", 20, 40, "level",
                   level, level + (k == 1 ? 5 : -5));
}

static void add_wave(sweep_study *study, size_t member, int k, size_t stations) {
  json_t *result = wave_result(k, stations, -10.0 * k);
  assert_true(study_add_result(study, member, result));
  json_decref(result);
}

static json_t *combined(const sweep_study *study, const char *options) {
  json_t *given = parse_quoted(options), *result;
  api_error error;
  assert_int_equal(study_result(study, given, &result, &error), API_OK);
  json_decref(given);
  return result;
}

static void the_envelope_neutral_curve_and_transition_are_right(void **state) {
  (void)state;
  sweep_spec *sweep = accepted("{'/wave/omega': [1, 2, 3, 4, 5]}");
  sweep_study *study = study_create(sweep);
  json_t *result = combined(study, "{}");
  assert_int_equal(json_array_size(value_at(result, "envelope")), 0);
  json_decref(result);

  add_wave(study, 2, 3, 1000);
  add_wave(study, 0, 1, 150);
  add_wave(study, 1, 2, 200);
  json_t *failure = parse_quoted("{'code': 'numerical', 'message': 'it blew up'}");
  assert_true(study_add_error(study, 3, failure));
  result = combined(study, "{'n': '3', 'offset': 2, 'limit': 2}");
  assert_int_equal(json_array_size(value_at(result, "x")), 401);
  for (size_t i = 0; i < 401; i++) {
    const double x = json_number_value(json_array_get(value_at(result, "x"), i));
    assert_near(number_in(json_array_get(value_at(result, "envelope"), i)),
                fmax(exact_n(1, x), fmax(exact_n(2, x), exact_n(3, x))), 0.03);
  }
  assert_near(number_at(result, "transition/x"), 2 + acos(-0.5), 1e-3);
  assert_near(number_at(result, "transition/omega"), 2, 0);
  assert_true(json_is_false(value_at(result, "transition/at_edge")));
  assert_int_equal(json_array_size(value_at(result, "neutral/x")), 6);
  for (size_t j = 0; j < 6; j++) {
    const double omega = number_in(json_array_get(value_at(result, "neutral/omega"), j));
    const double branch = number_in(json_array_get(value_at(result, "neutral/branch"), j));
    assert_near(branch, (double)(1 + j % 2), 0);
    assert_near(number_in(json_array_get(value_at(result, "neutral/x"), j)),
                omega + (branch - 1) * acos(-1), 2e-3);
  }
  assert_near(number_at(result, "members/0/max_n"), 6, 1e-3);
  assert_true(json_equal(value_at(result, "members/1/error"), failure));
  assert_int_equal(json_array_size(value_at(result, "warnings")), 1);
  assert_string_equal(json_string_value(value_at(result, "warnings/0/code")), "members-missing");
  assert_near(number_at(result, "next_offset"), 4, 0);
  assert_near(number_at(result, "counts/pending"), 1, 0);
  json_decref(failure);
  json_decref(result);
  study_destroy(study);
  sweep_destroy(sweep);
}

static void groups_stand_apart_and_wavenumbers_add_in_power(void **state) {
  (void)state;
  sweep_spec *sweep =
      accepted("{'/wave/omega': [1, 2], '/wave/beta': [0, 1], '/flow/mach': [2, 3]}");
  sweep_study *study = study_create(sweep);
  for (size_t member = 0; member < 8; member++) {
    add_wave(study, member, 1 + (int)(member % 2 + member / 4 * 2), 100);
  }
  json_t *result = combined(study, "{'n': 5}");
  assert_true(json_is_null(value_at(result, "groups/0/transition")));
  assert_true(json_is_true(value_at(result, "groups/1/transition/at_edge")));
  assert_string_equal(json_string_value(value_at(result, "warnings/0/code")), "narrow-range");
  assert_near(number_at(result, "noise/strouhal/1"), 0.2, 0);
  assert_near(number_at(result, "noise/observers/0/level/1/0"), -20 + 10 * log10(2), 1e-3);
  assert_near(number_at(result, "noise/observers/0/overall/0"), 10 * log10(0.22), 1e-3);
  assert_near(number_at(result, "noise/observers/0/peak_angle/0"), 40, 0);
  assert_near(number_at(result, "noise/observers/0/peak_angle/1"), 20, 0);
  json_decref(result);
  result = combined(study, "{'group': 0}");
  assert_near(number_at(result, "max_n"), 4, 0.01);
  assert_int_equal(json_array_size(value_at(result, "members")), 4);
  json_decref(result);
  study_destroy(study);
  sweep_destroy(sweep);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(members_are_every_combination_with_the_flow_slowest),
      cmocka_unit_test(one_valid_member_is_enough),
      cmocka_unit_test(a_large_value_is_not_repeated_for_every_member),
      cmocka_unit_test(a_bad_request_is_refused_where_it_is_wrong),
      cmocka_unit_test(the_envelope_neutral_curve_and_transition_are_right),
      cmocka_unit_test(groups_stand_apart_and_wavenumbers_add_in_power)};
  context = job_context_create(".", NULL);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  job_context_destroy(context);
  return failures;
}
