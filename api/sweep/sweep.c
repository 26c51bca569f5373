/* A sweep's members. */
#include "sweep/spec.h"

#include "job/spec.h"
#include "support/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* How many JSON values sweep_check looks at in search of one valid member: about a second's worth.
 */
enum { MOST_VALUES_CHECKED = 2000000 };

enum { MOST_VALUES_SHOWN = 32 };

sweep_spec *sweep_open(const json_t *document) {
  json_t *faults = json_array();
  sweep_spec *sweep = faults != NULL ? sweep_read(document, faults) : NULL;
  json_decref(faults);
  return sweep;
}

json_t *sweep_document(const sweep_spec *sweep) { return sweep->document; }

json_t *sweep_uploads(const sweep_spec *sweep) { return sweep->uploads; }

const char *sweep_leading_method(const sweep_spec *sweep) { return sweep->leading_method; }

const char *sweep_common_method(const sweep_spec *sweep) {
  return json_object_get(sweep->vary, "/method") != NULL
             ? JOB_AUTO
             : json_string_value(json_object_get(sweep->job, "method"));
}

size_t sweep_size(const sweep_spec *sweep) { return sweep->members; }

static double range_value(const sweep_range *range, size_t k) {
  const double along = (double)k / (range->count - 1);
  if (along == 0 || along == 1) {
    return along == 0 ? range->from : range->to;
  }
  if (range->scale == RANGE_LOG) {
    const double size = exp((1 - along) * log(fabs(range->from)) + along * log(fabs(range->to)));
    return number_round(copysign(size, range->from), NUMBER_DIGITS);
  }
  const double value = (1 - along) * range->from + along * range->to;
  return fabs(value) < 1e-14 * fabs(range->from) ? 0 : number_round(value, NUMBER_DIGITS);
}

json_t *sweep_axis_value(const sweep_axis *axis, size_t member) {
  const size_t k = member / axis->stride % axis->count;
  return axis->list != NULL ? json_incref(json_array_get(axis->list, k))
                            : json_real(range_value(&axis->range, k));
}

json_t *sweep_member(const sweep_spec *sweep, size_t member) {
  json_t *job = json_incref((json_t *)sweep->job);
  for (size_t k = 0; job != NULL && k < sweep->axis_count; k++) {
    job = sweep_pointer_set(job, sweep->axes[k].pointer, sweep_axis_value(&sweep->axes[k], member));
  }
  return job;
}

/* A measure of size, in which 16 bytes of text count as a value. */
static size_t count_values(const json_t *value) {
  size_t count = 1 + json_string_length(value) / 16;
  for (size_t k = 0; k < json_array_size(value); k++) {
    count += count_values(json_array_get(value, k));
  }
  const char *key;
  json_t *member;
  json_object_foreach((json_t *)value, key, member) { count += count_values(member); }
  return count;
}

/* Values are repeated for every member, so a large one, such as a profile, is given by its place.
 */
static json_t *shown_value(const sweep_axis *axis, size_t member) {
  const size_t k = member / axis->stride % axis->count;
  if (count_values(json_array_get(axis->list, k)) > MOST_VALUES_SHOWN) {
    return json_pack("{sI}", "entry", (json_int_t)k);
  }
  return sweep_axis_value(axis, member);
}

json_t *sweep_values(const sweep_spec *sweep, size_t member) {
  json_t *values = json_object();
  for (const sweep_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
    if (json_object_set_new(values, axis->pointer, shown_value(axis, member)) != 0) {
      json_decref(values);
      return NULL;
    }
  }
  return values;
}

json_t *sweep_group_values(const sweep_spec *sweep, size_t group) {
  json_t *values = sweep_values(sweep, group * sweep->group_size);
  for (const sweep_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
    if (axis->kind >= AXIS_WAVENUMBER) {
      json_object_del(values, axis->pointer);
    }
  }
  return values;
}

/* ---- Checking ---- */

/* Adds to the set `ids` every upload named in `value`, which is the field called `name`. */
static bool find_uploads(const job_context *context, const char *name, const json_t *value,
                         json_t *ids) {
  const char *text = json_string_value(value);
  if (text != NULL && strcmp(name, "id") == 0 && job_upload_exists(context, text)) {
    return json_object_set_new(ids, text, json_true()) == 0;
  }
  bool done = true;
  for (size_t k = 0; k < json_array_size(value); k++) {
    done &= find_uploads(context, name, json_array_get(value, k), ids);
  }
  const char *key;
  json_t *member;
  json_object_foreach((json_t *)value, key, member) {
    const char *last = strrchr(key, '/');
    done &= find_uploads(context, last != NULL ? last + 1 : key, member, ids);
  }
  return done;
}

static api_status list_uploads(const job_context *context, sweep_spec *sweep) {
  json_t *ids = json_object(), *unused;
  bool done = ids != NULL && find_uploads(context, "", sweep->document, ids);
  const char *id;
  json_object_foreach(ids, id, unused) {
    done &= json_array_append_new(sweep->uploads, json_string(id)) == 0;
  }
  json_decref(ids);
  return done ? API_OK : API_NO_MEMORY;
}

/* A fault in a varied field is put where the first member's value came from. */
static void place_fault(const sweep_spec *sweep, const json_t *fault, json_t *faults) {
  const char *pointer = json_string_value(json_object_get(fault, "pointer"));
  const char *detail = json_string_value(json_object_get(fault, "detail"));
  char where[512];
  snprintf(where, sizeof where, "/job%s", pointer);
  for (const sweep_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
    const size_t length = strlen(axis->pointer);
    if (strncmp(pointer, axis->pointer, length) == 0 &&
        (pointer[length] == '\0' || pointer[length] == '/')) {
      char values[2 * SWEEP_POINTER_SIZE + 8] = "/vary";
      pointer_append(values, sizeof values, axis->pointer);
      snprintf(where, sizeof where, "%s%s%s", values, axis->list != NULL ? "/0" : "/from",
               axis->list != NULL ? pointer + length : "");
    }
  }
  api_fault(faults, where, "%s", detail);
}

static api_status check_member(job_context *context, sweep_spec *sweep, size_t member,
                               json_t *faults, size_t *values) {
  json_t *document = sweep_member(sweep, member), *found = json_array();
  job_spec *job = NULL;
  const api_status status =
      document != NULL ? job_check(context, document, &job, found) : API_NO_MEMORY;
  /* A fault costs as much as many values do. */
  *values += count_values(document) + 50 * json_array_size(found);
  for (size_t k = 0; member == 0 && k < json_array_size(found); k++) {
    place_fault(sweep, json_array_get(found, k), faults);
  }
  if (status == API_OK) {
    sweep->leading_method = job_method_names[job->values.problem.method];
  }
  job_destroy(job);
  json_decref(found);
  json_decref(document);
  return status;
}

/* A prime stride visits every member once, and those that it visits first are well spread. */
static size_t spread(const sweep_spec *sweep, size_t k) {
  enum { PRIME = 1618033 };
  return k * PRIME % sweep->members;
}

static api_status find_valid_member(job_context *context, sweep_spec *sweep, json_t *faults) {
  json_t *first = json_array();
  api_status status = first != NULL ? API_BAD_INPUT : API_NO_MEMORY;
  size_t values = 0;
  for (size_t k = 0; status == API_BAD_INPUT && k < sweep->members && values < MOST_VALUES_CHECKED;
       k++) {
    status = check_member(context, sweep, spread(sweep, k), first, &values);
  }
  if (status == API_BAD_INPUT && json_array_extend(faults, first) != 0) {
    status = API_NO_MEMORY;
  }
  json_decref(first);
  return status;
}

api_status sweep_check(job_context *context, const json_t *request, sweep_spec **sweep,
                       json_t *faults) {
  const size_t before = json_array_size(faults);
  *sweep = sweep_read(request, faults);
  if (*sweep == NULL) {
    return json_array_size(faults) > before ? API_BAD_INPUT : API_NO_MEMORY;
  }
  api_status status = find_valid_member(context, *sweep, faults);
  if (status == API_OK) {
    status = list_uploads(context, *sweep);
  }
  if (status != API_OK) {
    sweep_destroy(*sweep);
    *sweep = NULL;
  }
  return status;
}

/* ---- Estimating ---- */

static bool estimate_member(job_context *context, const sweep_spec *sweep, size_t member,
                            owns_estimate *estimate) {
  json_t *document = sweep_member(sweep, member), *faults = json_array();
  job_spec *job = NULL;
  const bool valid = document != NULL && job_check(context, document, &job, faults) == API_OK;
  if (valid) {
    *estimate = job_estimate(job);
  }
  job_destroy(job);
  json_decref(faults);
  json_decref(document);
  return valid;
}

owns_estimate sweep_estimate(job_context *context, const sweep_spec *sweep) {
  enum { MOST_SAMPLES = 8 };
  const size_t samples = sweep->members < MOST_SAMPLES ? sweep->members : MOST_SAMPLES;
  owns_estimate all = {0};
  size_t valid = 0;
  for (size_t k = 0; k < samples; k++) {
    const size_t member = k + 1 == samples ? sweep->members - 1 : spread(sweep, k);
    owns_estimate one;
    if (estimate_member(context, sweep, samples == sweep->members ? k : member, &one)) {
      all.seconds += one.seconds * (double)sweep->members / (double)samples;
      all.bytes = fmax(all.bytes, one.bytes);
      all.least_seconds =
          valid > 0 ? fmin(all.least_seconds, one.least_seconds) : one.least_seconds;
      all.least_bytes = valid > 0 ? fmin(all.least_bytes, one.least_bytes) : one.least_bytes;
      valid++;
    }
  }
  return all;
}
