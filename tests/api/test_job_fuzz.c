/* Fuzzes the validators of jobs and sweeps, from the examples: api_test_job_fuzz [ROUNDS [SEED]].
 *
 * Whatever the input, a refusal has faults with pointers, an accepted job passes the solver's own
 * check, and its filled-in document is a valid job that fills in to itself. */
#include "job/examples.h"
#include "job/spec.h"
#include "support/document.h"
#include "support/documents.h"
#include "sweep/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static long rounds = 12000;
static uint64_t seed = 1;
static json_t *oddities;

static size_t below(size_t count) { return (size_t)(next_random(&seed) % count); }

static json_t *odd_value(void) {
  return json_deep_copy(json_array_get(oddities, below(json_array_size(oddities))));
}

static const schema_field *any_member(const schema_field *object) {
  size_t count = 1;
  while (object->members[count].name != NULL) {
    count++;
  }
  return &object->members[below(count)];
}

/* Usually a value of the right kind, so that the later stages are reached. */
static json_t *value_for(const schema_field *field) {
  const bool is_nested = field->kind == SCHEMA_LIST || field->kind == SCHEMA_OBJECT;
  if (below(8) == 0 || (is_nested && field->members == NULL)) {
    return odd_value();
  }
  size_t count = 0;
  json_t *value = NULL;
  switch (field->kind) {
  case SCHEMA_CHOICE:
    while (field->choices[count + 1] != NULL) {
      count++;
    }
    return json_string(field->choices[below(count + 1)]);
  case SCHEMA_LIST:
    for (value = json_array(), count = below(4); count > 0; count--) {
      json_array_append_new(value, value_for(field->members));
    }
    return value;
  case SCHEMA_OBJECT:
    value = json_object();
    for (const schema_field *member = field->members; member->name != NULL; member++) {
      if (below(member->required ? 1 : 6) == 0) {
        json_object_set_new(value, member->name, value_for(member));
      }
    }
    return value;
  case SCHEMA_BOOLEAN:
    return json_boolean(below(2));
  default:
    return below(2) ? json_real((double)below(40) / 4)
                    : json_real(below(2) ? field->min : field->max);
  }
}

static void mutate(json_t *document, const schema_field *field) {
  if (field->kind == SCHEMA_LIST && json_array_size(document) > 0) {
    mutate(json_array_get(document, below(json_array_size(document))), field->members);
  }
  if (field->kind != SCHEMA_OBJECT || !json_is_object(document)) {
    return;
  }
  const schema_field *member = any_member(field);
  json_t *inner = json_object_get(document, member->name);
  if ((json_is_object(inner) || json_is_array(inner)) && below(4) != 0) {
    mutate(inner, member);
  } else if (below(6) == 0) {
    json_object_del(document, member->name);
  } else {
    json_object_set_new(document, member->name, value_for(member));
  }
}

static void add_axis(json_t *vary) {
  char pointer[128] = "";
  const schema_field *field = &job_field;
  do {
    const bool is_object = field->kind == SCHEMA_OBJECT;
    field = is_object ? any_member(field) : field->members;
    pointer_append(pointer, sizeof pointer, is_object ? field->name : "0");
  } while (field->members != NULL && below(5) != 0);
  json_object_set_new(vary, pointer,
                      below(3) ? json_pack("[oo]", value_for(field), value_for(field))
                               : odd_value());
}

/* A few bytes of the text changed; NULL if it no longer parses. */
static json_t *garble(json_t *document) {
  size_t size;
  char *text = document_dump(document, false, &size);
  for (size_t count = 1 + below(3); count > 0; count--) {
    text[below(size)] = (char)(below(2) ? '0' + below(10) : below(256));
  }
  json_decref(document);
  json_error_t error;
  document = document_parse(text, size, &error);
  json_t *valid_utf8 = document == NULL ? json_string(error.text) : json_null();
  assert_non_null(valid_utf8);
  json_decref(valid_utf8);
  free(text);
  return document;
}

static void judge_faults(api_status status, json_t *faults, const json_t *document) {
  if (status != (json_array_size(faults) > 0 ? API_BAD_INPUT : API_OK)) {
    fail_msg("status %d for %s", status, json_dumps(document, 0));
  }
  for (size_t k = 0; k < json_array_size(faults); k++) {
    const char *pointer = json_string_value(value_at(json_array_get(faults, k), "pointer"));
    const char *detail = json_string_value(value_at(json_array_get(faults, k), "detail"));
    if ((pointer[0] != '/' && json_is_object(document)) || strstr(detail, "is nan") != NULL) {
      fail_msg("%s: %s, for %s", pointer, detail, json_dumps(document, 0));
    }
  }
  json_array_clear(faults);
}

static bool try_job(job_context *context, const json_t *document, json_t *faults) {
  job_spec *job, *again;
  judge_faults(job_check(context, document, &job, faults), faults, document);
  if (job == NULL) {
    return false;
  }
  if (owns_problem_check(&job->values.problem, NULL, NULL) != 0 ||
      job_check(context, job_document(job), &again, faults) != API_OK ||
      !json_equal(job_document(job), job_document(again))) {
    fail_msg("wrongly accepted %s", json_dumps(document, 0));
    return false;
  }
  static unsigned accepted; /* an estimate takes far longer than a check */
  const owns_estimate needs = accepted++ % 16 == 0 ? job_estimate(job) : (owns_estimate){0};
  if (!(needs.least_seconds <= needs.seconds && needs.least_bytes <= needs.bytes) ||
      !isfinite(needs.seconds + needs.bytes)) {
    fail_msg("no estimate for %s", json_dumps(document, 0));
  }
  job_destroy(job);
  job_destroy(again);
  return true;
}

static bool try_sweep(job_context *context, const json_t *request, json_t *faults) {
  sweep_spec *sweep;
  judge_faults(sweep_check(context, request, &sweep, faults), faults, request);
  if (sweep == NULL) {
    return false;
  }
  sweep_spec *again = sweep_open(sweep_document(sweep));
  if (again == NULL || !json_equal(sweep_document(sweep), sweep_document(again))) {
    fail_msg("cannot open %s again", json_dumps(request, 0));
  }
  json_t *member = sweep_member(again, below(sweep_size(sweep)));
  assert_non_null(member);
  try_job(context, member, faults);
  json_decref(member);
  sweep_destroy(sweep);
  sweep_destroy(again);
  return true;
}

static void nothing_gets_past_the_validators(void **state) {
  (void)state;
  job_context *context = job_context_create(".", NULL);
  json_t *examples = job_examples(), *faults = json_array();
  long accepted = 0;
  for (long round = 0; round < rounds; round++) {
    json_t *example =
        value_at(json_array_get(examples, below(json_array_size(examples))), "request");
    json_t *document =
        json_deep_copy(value_at(example, "job") ? value_at(example, "job") : example);
    for (size_t count = below(4); count > 0; count--) {
      mutate(document, &job_field);
    }
    const bool is_sweep = below(4) == 0;
    if (is_sweep) {
      document = json_pack("{so s{}}", "job", document, "vary");
      for (size_t count = 1 + below(2); count > 0; count--) {
        add_axis(value_at(document, "vary"));
      }
    }
    document = below(5) == 0 ? garble(document) : document;
    json_t *before = json_deep_copy(document);
    if (document != NULL) {
      accepted += (is_sweep ? try_sweep : try_job)(context, document, faults);
      assert_true(json_equal(document, before));
    }
    json_decref(before);
    json_decref(document);
  }
  assert_in_range(accepted, rounds / 10, rounds - rounds / 10);
  json_decref(examples);
  json_decref(faults);
  job_context_destroy(context);
}

int main(int argc, char **argv) {
  rounds = argc > 1 ? strtol(argv[1], NULL, 10) : rounds;
  seed = argc > 2 ? strtoull(argv[2], NULL, 10) : seed;
  oddities = parse_quoted(
      "[null, true, 0, -0.0, -1, 1, 0.5, 1e308, -1e308, 5e-324, 9223372036854775807, 2147483648, "
      "'',"
      " 'u', '%s%n', '../x', '\u00e9\u00e9\u00e9', [], [[]], [0, 0], [1e308, -1e308], [null], {},"
      " {'type': 'field'}, {'type': 'profile'}, {'from': 0, 'to': 2, 'count': 3},"
      " {'from': -1e308, 'to': 1e308, 'count': 4}, {'from': 5e-324, 'to': 1.7e308, 'count': 5,"
      " 'scale': 'log'}]");
  const struct CMUnitTest tests[] = {cmocka_unit_test(nothing_gets_past_the_validators)};
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  json_decref(oddities);
  return failures;
}
