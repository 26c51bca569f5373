/* A sweep's spectra and directivities, from members whose powers are known in closed form. */
#include "support/documents.h"
#include "support/number.h"
#include "sweep/study.h"

#include <math.h>
#include <string.h>

static const double two_pi = 6.283185307179586, hertz_at_one = 5000;

/* Levels are rounded to a thousandth of a decibel. */
#define assert_power(document, path, power)                                                        \
  assert_near(number_at(document, path), 10 * log10(power), 1e-3)
#define assert_text(document, path, text)                                                          \
  assert_string_equal(json_string_value(value_at(document, path)), text)
#define assert_no_value(document, path) assert_true(json_is_null(value_at(document, path)))

static sweep_spec *sweep;
static sweep_study *study;
static json_t *result;

static int finish(void **state) {
  (void)state;
  json_decref(result);
  study_destroy(study);
  sweep_destroy(sweep);
  result = NULL;
  study = NULL;
  sweep = NULL;
  return 0;
}

/* Linear in the Strouhal number, so that the trapezoidal rule is exact. */
static double power(double m, double strouhal) { return strouhal * pow(2, -m); }

/* The arc's second point has a tenth of the power, and the lone point hears only m = 0. */
static json_t *wave_result(size_t member) {
  json_t *job = sweep_member(sweep, member);
  const json_t *hertz = value_at(job, "wave/frequency"), *omega = value_at(job, "wave/omega");
  const double strouhal = hertz   ? number_in(hertz) / hertz_at_one
                          : omega ? number_in(omega) / two_pi
                                  : number_at(job, "wave/strouhal");
  const double m = json_number_value(value_at(job, "wave/m"));
  const double level = 10 * log10(power(m, strouhal));
  json_t *made = json_pack(
      "{s{sf sf sf sf sb} sf sb s[{ss s[ii] s[ii] s[ii] s[ff]} {ss s[i] s[i] s[i] s[i] s[i] "
      "s[o]}]}",
      "conditions", "strouhal", strouhal, "omega", two_pi * strouhal, "frequency",
      hertz_at_one * strouhal, "m", m, "has_w", json_number_value(value_at(job, "flow/swirl")) != 0,
      "error_estimate", 0.001 * (1 + fabs(m)), "tolerance_met", true, "observers", "variable", "p",
      "x", 4, 3, "y", 3, 4, "angle", 37, 53, "level", level, level - 10, "variable", "u", "x", 9,
      "y", 0, "angle", 0, "re", m == 0, "im", 0, "level", m == 0 ? json_real(0) : json_null());
  json_decref(job);
  return made;
}

static void begin(const char *vary) {
  finish(NULL);
  json_t *request = parse_quoted("{'job': {'flow': {'type': 'jet'}, 'observers': "
                                 "[{'type': 'arc', 'radius': 5}, {'type': 'point'}]}}");
  json_object_set_new(request, "vary", parse_quoted(vary));
  sweep = sweep_open(request);
  json_decref(request);
  assert_non_null(sweep);
  study = study_create(sweep);
}

static void succeed(size_t member, const char *changes) {
  json_t *made = wave_result(member), *changed = parse_quoted(changes);
  json_object_update_recursive(made, changed);
  assert_true(study_add_result(study, member, made));
  json_decref(changed);
  json_decref(made);
}

static void end_with(size_t member, const char *code) {
  json_t *error = json_pack("{ss ss}", "code", code, "message", "it ended");
  assert_true(study_add_error(study, member, error));
  json_decref(error);
}

static void succeed_otherwise(void) {
  for (size_t member = 0; member < sweep_size(sweep); member++) {
    if (!study_has(study, member)) {
      succeed(member, "{}");
    }
  }
}

/* The first group's sound. */
static const json_t *combine(const char *options) {
  json_t *given = parse_quoted(options);
  api_error error;
  json_decref(result);
  assert_int_equal(study_result(study, given, &result, &error), API_OK);
  json_decref(given);
  return value_at(result, "sound/0");
}

static const json_t *sound_of(const char *vary) {
  begin(vary);
  succeed_otherwise();
  return combine("{}");
}

static bool warns(const char *code) {
  const json_t *warnings = value_at(result, "warnings");
  for (size_t k = 0; k < json_array_size(warnings); k++) {
    if (strcmp(json_string_value(value_at(json_array_get(warnings, k), "code")), code) == 0) {
      return true;
    }
  }
  return false;
}

static void assert_json(const json_t *value, const char *quoted) {
  json_t *expected = parse_quoted(quoted);
  if (!json_equal(value, expected)) {
    fail_msg("%s is not %s", json_dumps(value, JSON_ENCODE_ANY), quoted);
  }
  json_decref(expected);
}

static void modes_add_in_power_and_frequencies_are_integrated(void **state) {
  (void)state;
  const json_t *sound = sound_of("{'/wave/strouhal': [0.8, 0.1, 0.2], '/wave/m': [2, 0, 1]}");
  assert_json(value_at(sound, "strouhal"), "[0.1, 0.2, 0.8]");
  assert_json(value_at(sound, "frequency"), "[500.0, 1000.0, 4000.0]");
  assert_json(value_at(sound, "modes"),
              "[{'m': 0, 'weight': 1}, {'m': 1, 'weight': 2}, {'m': 2, 'weight': 2}]");
  assert_text(sound, "status", "met");
  assert_json(value_at(result, "warnings"), "[]");

  const json_t *arc = value_at(sound, "observers/0"), *point = value_at(sound, "observers/1");
  const double integral = (0.8 * 0.8 - 0.1 * 0.1) / 2;
  assert_json(value_at(arc, "modes/2/member"), "[1, 2, 0]");
  assert_power(arc, "modes/1/level/2/0", power(1, 0.8));
  assert_power(arc, "modes/1/overall/level/0", integral / 2);
  assert_power(arc, "sum/level/1/0", 2.5 * 0.2);
  assert_power(arc, "sum/level/1/1", 2.5 * 0.02);
  assert_power(arc, "sum/overall/level/0", 2.5 * integral);
  assert_near(number_at(arc, "sum/error_estimate/0"), 0.003, 0);
  assert_near(number_at(arc, "radius"), 5, 0);

  assert_text(point, "variable", "u");
  assert_no_value(point, "modes/1/level/0/0");
  assert_power(point, "sum/level/0/0", 1);

  assert_power(result, "noise/observers/0/level/0/0", 1.75 * 0.8);
  assert_power(result, "noise/observers/0/overall/0", 1.75 * 1.1);
}

static void a_mode_counts_twice_only_with_no_mirror_image_and_no_swirl(void **state) {
  (void)state;
  sound_of("{'/wave/strouhal': [1], '/wave/m': [-1, 0, 1, 2], '/flow/swirl': [0, 0.1]}");
  assert_power(result, "sound/0/observers/0/sum/level/0/0", 2 + 1 + 0.5 + 2 * 0.25);
  assert_power(result, "sound/1/observers/0/sum/level/0/0", 2 + 1 + 0.5 + 0.25);
  assert_json(value_at(result, "sound/1/values"), "{'/flow/swirl': 0.1}");
  assert_no_value(result, "sound/0/observers/0/sum/overall");
  assert_true(warns("mirror-absent"));
  assert_near(number_at(combine("{'group': 0}"), "group"), 0, 0);
  assert_null(value_at(result, "sound/1"));
  assert_false(warns("mirror-absent"));

  sound_of("{'/wave/strouhal': [1], '/wave/m': [-1, 1], '/flow/swirl': [0.1]}");
  assert_false(warns("mirror-absent"));

  /* An earlier release's result does not say whether there is swirl. */
  begin("{'/wave/strouhal': [1], '/wave/m': [1, 2]}");
  succeed(0, "{'conditions': {'has_w': null}}");
  succeed(1, "{'conditions': {'has_w': null}}");
  assert_power(combine("{}"), "observers/0/sum/level/0/0", 0.75);
  assert_true(warns("mirror-absent"));
}

static void a_sum_that_lacks_a_wave_has_no_level(void **state) {
  (void)state;
  begin("{'/wave/frequency': [5000, 10000, 15000, 20000], '/wave/m': [-1, 1]}");
  succeed(0, "{}");
  succeed(1, "{}");
  succeed(3, "{}");
  end_with(2, "numerical");
  succeed(4, "{}");
  end_with(5, "cancelled");
  end_with(6, "numerical");
  const json_t *sound = combine("{}"), *arc = value_at(sound, "observers/0");
  assert_json(value_at(sound, "strouhal"), "[1.0, 2.0, 3.0, 4.0]");
  assert_json(value_at(arc, "sum/status"), "['met', 'cancelled', 'failed', 'pending']");
  assert_json(value_at(arc, "modes/0/status"), "['met', 'met', 'failed', 'met']");
  assert_power(arc, "sum/level/0/0", 2.5);
  assert_no_value(arc, "sum/level/1/0");
  assert_power(arc, "sum/partial/1/0", 4);
  assert_no_value(arc, "sum/partial/2/0");
  assert_no_value(arc, "sum/overall/level/0");
  assert_power(arc, "sum/overall/partial/0", 2.5 / 2 + 4 + 8.0 / 2);
  assert_text(arc, "sum/overall/status", "failed");
  assert_true(warns("members-missing"));
}

static void a_wave_in_doubt_is_summed_and_marks_the_sum(void **state) {
  (void)state;
  begin("{'/wave/strouhal': [1, 2, 3, 4], '/wave/m': [0, 1]}");
  succeed(0, "{'error_estimate': 0.2, 'tolerance_met': false}");
  succeed(1, "{'error_estimate': null, 'tolerance_met': false}");
  succeed(6, "{'warnings': [{'code': 'short-march'}]}");
  succeed_otherwise();
  const json_t *sum = value_at(combine("{}"), "observers/0/sum");
  assert_json(value_at(sum, "status"), "['missed', 'unchecked', 'warned', 'met']");
  assert_json(value_at(sum, "error_estimate"), "[0.2, null, 0.002, 0.002]");
  assert_power(sum, "level/0/0", 2);
  assert_text(sum, "overall/status", "missed");
  assert_true(warns("sound-inexact"));
}

static void each_set_of_observers_is_judged_by_its_own_error(void **state) {
  (void)state;
  begin("{'/wave/strouhal': [1]}");
  succeed(0, "{'error_estimate': 0.2, 'tolerance_met': false, 'observers': ["
             "{'level': [0], 'error_estimate': 0.004, 'tolerance_met': true},"
             "{'level': [0], 'error_estimate': 0.2, 'tolerance_met': false}]}");
  const json_t *sound = combine("{}");
  assert_text(sound, "observers/0/sum/status/0", "met");
  assert_near(number_at(sound, "observers/0/sum/error_estimate/0"), 0.004, 0);
  assert_text(sound, "observers/1/sum/status/0", "missed");
  assert_text(sound, "status", "missed");
}

static void errors_add_as_the_waves_do_and_bound_the_level(void **state) {
  (void)state;
  begin("{'/wave/strouhal': [1, 3], '/wave/m': [0, 1]}");
  succeed(0, "{'observers': [{'level': [0, 0], 'errors': [0.1, 0.1]}]}");
  succeed(1, "{'observers': [{'level': [0, 0], 'errors': [0.1, null]}]}");
  succeed(2, "{'observers': [{'level': [-10, null], 're': [1, 0], 'im': [0, 0],"
             " 'errors': [2, null]}]}");
  succeed(3, "{'observers': [{'level': [0, 0], 'errors': [0.1, 0.1]}]}");
  const json_t *arc = value_at(combine("{}"), "observers/0");
  assert_power(arc, "modes/1/uncertainty/0/0", 3 * 3);
  assert_power(arc, "sum/uncertainty/0/0", pow(1 + sqrt((0.01 + 2 * 0.1 * 4) / 1.2), 2));
  assert_power(arc, "sum/uncertainty/0/1", 1.1 * 1.1);
  assert_no_value(arc, "sum/uncertainty/1/1");
  assert_power(arc, "sum/overall/uncertainty/0", pow(1 + sqrt((0.81 + 0.03) / 4.2), 2));

  /* An earlier release's result has no errors. */
  assert_no_value(sound_of("{'/wave/strouhal': [1]}"), "observers/0/sum/uncertainty/0/0");
}

static void a_resolvents_observers_are_judged_by_its_gains(void **state) {
  (void)state;
  begin("{'/wave/strouhal': [1]}");
  succeed(0, "{'error_estimate': 0.2, 'tolerance_met': false, 'observers': ["
             "{'level': [0], 'error_estimate': null, 'tolerance_met': false}]}");
  assert_text(combine("{}"), "status", "missed");
}

static void the_envelope_is_judged_by_the_amplitudes_of_its_own_waves(void **state) {
  (void)state;
  begin("{'/wave/strouhal': [1, 2]}");
  succeed(0, "{'analysis': 'march', 'x': [0, 1], 'n_factor': [0, 1],"
             " 'amplitude': {'error_estimate': 0.3, 'tolerance_met': false}}");
  combine("{}");
  assert_true(warns("envelope-inexact"));
  assert_false(warns("sound-inexact"));
  succeed(1, "{'analysis': 'march', 'x': [0, 1], 'n_factor': [0, 2]}");
  combine("{}");
  assert_false(warns("envelope-inexact"));
  assert_near(number_at(result, "members/0/amplitude/error_estimate"), 0.3, 0);
  assert_near(number_at(result, "members/1/amplitude/error_estimate"), 0.001, 0);
}

static void waves_are_placed_by_their_values(void **state) {
  (void)state;
  const json_t *sound = sound_of("{'/wave/strouhal': [1, 2, 1], '/wave/m': [0, 1, 1]}");
  assert_json(value_at(sound, "strouhal"), "[1.0, 2.0]");
  assert_power(sound, "observers/0/sum/level/0/0", 2);

  sound = sound_of("{'/wave': [{'strouhal': 1, 'm': 1}, {'strouhal': 2},"
                   " {'omega': 6.283185307179586}]}");
  assert_power(sound, "observers/0/sum/level/0/0", 2);
  assert_json(value_at(sound, "observers/0/sum/status"), "['met', 'absent']");
  assert_json(value_at(sound, "observers/0/modes/1/member"), "[0, null]");
  assert_true(warns("waves-absent"));

  begin("{'/wave/strouhal': [-1, 1, 'high', 3]}");
  end_with(0, "bad-input");
  end_with(2, "bad-input");
  succeed_otherwise();
  sound = combine("{}");
  assert_json(value_at(sound, "strouhal"), "[1.0, 3.0, null]");
  assert_no_value(sound, "observers/0/sum/overall/level/0");
  assert_power(sound, "observers/0/sum/overall/partial/0", 4);

  sound = sound_of("{'/wave': [{'strouhal': 1, 'm': 1}, {'strouhal': 2, 'm': 2},"
                   " {'strouhal': 3, 'm': 3}, {'strouhal': 4, 'm': 4}, {'strouhal': 5}]}");
  assert_json(value_at(sound, "observers"), "[]");
  assert_true(warns("sound-scattered"));
}

static void a_group_with_no_result_is_still_listed(void **state) {
  (void)state;
  begin("{'/wave/strouhal': [1], '/flow/mach': [-1, 1]}");
  end_with(0, "bad-input");
  assert_null(combine("{}"));
  succeed_otherwise();
  assert_text(combine("{}"), "status", "failed");
  assert_text(result, "sound/1/status", "met");
}

static void an_abridged_sound_says_so_and_keeps_its_sums(void **state) {
  (void)state;
  const json_t *sound = sound_of("{'/wave/strouhal': {'from': 1, 'to': 3, 'count': 101},"
                                 " '/wave/m': [0, 1], '/flow/mach': [0.5, 0.9]}");
  assert_non_null(value_at(result, "sound/1"));
  assert_false(warns("sound-abridged"));
  assert_int_equal(json_array_size(value_at(sound, "strouhal")), 101);

  sound = combine("{'levels': 1000}");
  assert_true(warns("sound-abridged"));
  assert_null(value_at(result, "sound/1"));
  const json_t *kept = value_at(sound, "strouhal");
  assert_in_range(json_array_size(kept), 2, 50);
  assert_near(number_in(json_array_get(kept, json_array_size(kept) - 1)), 3, 0);
  assert_power(sound, "observers/0/sum/level/1/0", 2 * number_at(sound, "strouhal/1"));
  assert_power(sound, "observers/0/sum/overall/level/0", 8);
  assert_null(combine("{'levels': 0}"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(modes_add_in_power_and_frequencies_are_integrated),
      cmocka_unit_test(a_mode_counts_twice_only_with_no_mirror_image_and_no_swirl),
      cmocka_unit_test(a_sum_that_lacks_a_wave_has_no_level),
      cmocka_unit_test(a_wave_in_doubt_is_summed_and_marks_the_sum),
      cmocka_unit_test(each_set_of_observers_is_judged_by_its_own_error),
      cmocka_unit_test(errors_add_as_the_waves_do_and_bound_the_level),
      cmocka_unit_test(a_resolvents_observers_are_judged_by_its_gains),
      cmocka_unit_test(the_envelope_is_judged_by_the_amplitudes_of_its_own_waves),
      cmocka_unit_test(waves_are_placed_by_their_values),
      cmocka_unit_test(a_group_with_no_result_is_still_listed),
      cmocka_unit_test(an_abridged_sound_says_so_and_keeps_its_sums)};
  return cmocka_run_group_tests(tests, NULL, finish);
}
