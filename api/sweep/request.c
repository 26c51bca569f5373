/* The form of a sweep's request, and its axes. */
#include "sweep/spec.h"

#include "job/spec.h"
#include "support/names.h"

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

enum { WHERE_SIZE = 256 };

static const char *const scales[] = {"linear", "log", NULL};

static const schema_field range[] = {
    {"from", "From", "The first value.", SCHEMA_NUMBER, offsetof(sweep_range, from),
     .required = true},
    {"to", "To", "The last value.", SCHEMA_NUMBER, offsetof(sweep_range, to), .required = true},
    {"count", "Count", "How many values, with both ends.", SCHEMA_INTEGER,
     offsetof(sweep_range, count), .required = true, .bounds = SCHEMA_BETWEEN, .min = 2,
     .max = SWEEP_MAX_MEMBERS},
    {"scale", "Scale", "Equal steps, or equal ratios.", SCHEMA_CHOICE, offsetof(sweep_range, scale),
     .has_default = true, .choices = scales},
    {0}};

const schema_field sweep_range_field = {.title = "Range", .kind = SCHEMA_OBJECT, .members = range};

static const schema_field request_fields[] = {
    {"name", "Name", "A label for lists.", SCHEMA_TEXT, offsetof(sweep_spec, name), .most = 200,
     .absent = "the job's"},
    {"description", "Description", "Your own notes.", SCHEMA_TEXT,
     offsetof(sweep_spec, description), .most = 4000, .absent = "none"},
    {"job", "Job", "What the members share. It may leave out the fields that vary.", SCHEMA_MAP,
     offsetof(sweep_spec, job), .required = true},
    {"vary", "Vary", "For each JSON pointer into the job, a list of values or a range.", SCHEMA_MAP,
     offsetof(sweep_spec, vary), .required = true},
    {"n_critical", "Critical N", "The N-factor that marks transition.", SCHEMA_NUMBER,
     offsetof(sweep_spec, n_critical), .has_default = true, .fallback = 9, .bounds = SCHEMA_ABOVE},
    {0}};

const schema_field sweep_field = {.title = "Sweep",
                                  .description = "A job for every combination of some values.",
                                  .kind = SCHEMA_OBJECT,
                                  .members = request_fields};

json_t *sweep_schema(void) {
  json_t *schema = schema_describe(&sweep_field);
  json_t *values = json_pack("{s[{ss si si} o]}", "oneOf", "type", "array", "minItems", 1,
                             "maxItems", SWEEP_MAX_MEMBERS, schema_describe(&sweep_range_field));
  json_t *vary = json_object_get(json_object_get(schema, "properties"), "vary");
  if (json_object_set_new(vary, "additionalProperties", values) != 0) {
    json_decref(schema);
    return NULL;
  }
  return schema;
}

static bool starts_with(const char *pointer, const char *outer) {
  const size_t length = strlen(outer);
  return strncmp(pointer, outer, length) == 0 &&
         (pointer[length] == '\0' || pointer[length] == '/');
}

static sweep_axis_kind kind_of(const char *pointer) {
  if (strncmp(pointer, "/wave/", strlen("/wave/")) == 0) {
    const bool frequency = names_find(job_frequency_names, pointer + strlen("/wave/")) >= 0;
    return frequency ? AXIS_FREQUENCY : AXIS_WAVENUMBER;
  }
  if (strcmp(pointer, "/wave") == 0) {
    return AXIS_FREQUENCY;
  }
  return starts_with(pointer, "/flow") || starts_with(pointer, "/gas") ? AXIS_FLOW : AXIS_OTHER;
}

/* Leaves the axis's count at 0 if the values are at fault. */
static void read_values(sweep_axis *axis, const json_t *values, const char *where, json_t *faults) {
  if (json_array_size(values) > 0) {
    axis->list = values;
    axis->count = json_array_size(values);
    return;
  }
  if (!json_is_object(values)) {
    api_fault(faults, where,
              "must be a list of one value or more, or a range with from, to and count");
    return;
  }
  const size_t before = json_array_size(faults);
  json_t *checked = schema_check(&sweep_range_field, values, where, faults);
  schema_store(&sweep_range_field, checked, &axis->range);
  json_decref(checked);
  if (json_array_size(faults) > before) {
    return;
  }
  const sweep_range *given = &axis->range;
  const bool one_sign = (given->from > 0 && given->to > 0) || (given->from < 0 && given->to < 0);
  if (given->scale == RANGE_LOG && !one_sign) {
    api_fault(faults, where, "is logarithmic, so it cannot reach or cross 0");
  } else {
    axis->count = (size_t)given->count;
  }
}

static void check_overlap(const sweep_spec *sweep, const sweep_axis *axis, const char *where,
                          json_t *faults) {
  for (const sweep_axis *other = sweep->axes; other < sweep->axes + sweep->axis_count; other++) {
    if (starts_with(axis->pointer, other->pointer) || starts_with(other->pointer, axis->pointer) ||
        (axis->kind == AXIS_FREQUENCY && other->kind == AXIS_FREQUENCY)) {
      api_fault(faults, where, "cannot vary together with %s", other->pointer);
    }
  }
}

static void insert_axis(sweep_spec *sweep, const sweep_axis *axis) {
  size_t at = sweep->axis_count++;
  for (; at > 0 && sweep->axes[at - 1].kind > axis->kind; at--) {
    sweep->axes[at] = sweep->axes[at - 1];
  }
  sweep->axes[at] = *axis;
}

static void read_axes(sweep_spec *sweep, json_t *faults) {
  const size_t count = json_object_size(sweep->vary);
  if (count == 0 || count > SWEEP_MAX_AXES) {
    api_fault(faults, "/vary", "must name from 1 to %d fields, and names %zu", SWEEP_MAX_AXES,
              count);
    return;
  }
  double members = 1;
  const char *pointer;
  json_t *values;
  json_object_foreach((json_t *)sweep->vary, pointer, values) {
    char where[WHERE_SIZE] = "/vary", why[WHERE_SIZE];
    pointer_append(where, sizeof where, pointer);
    sweep_axis axis = {.pointer = pointer, .kind = kind_of(pointer)};
    read_values(&axis, values, where, faults);
    members *= (double)axis.count;
    if (sweep_pointer_check(pointer, sweep->job, why, sizeof why)) {
      check_overlap(sweep, &axis, where, faults);
      insert_axis(sweep, &axis);
    } else {
      api_fault(faults, where, "%s", why);
    }
  }
  if (members > SWEEP_MAX_MEMBERS) {
    api_fault(faults, "/vary", "gives %.15g members, and the limit is %d", members,
              SWEEP_MAX_MEMBERS);
  }
}

static void count_members(sweep_spec *sweep) {
  sweep->members = sweep->group_size = sweep->frequencies = 1;
  for (size_t k = sweep->axis_count; k-- > 0;) {
    sweep_axis *axis = &sweep->axes[k];
    axis->stride = sweep->members;
    sweep->members *= axis->count;
    sweep->group_size *= axis->kind >= AXIS_WAVENUMBER ? axis->count : 1;
    sweep->frequencies *= axis->kind == AXIS_FREQUENCY ? axis->count : 1;
  }
}

static json_t *with_default(json_t *job, const char *name) {
  if (job == NULL || json_object_get(job, name) != NULL) {
    return job;
  }
  char pointer[SWEEP_POINTER_SIZE] = "";
  pointer_append(pointer, sizeof pointer, name);
  return sweep_pointer_set(job, pointer, schema_default(schema_member(&job_field, name, -1)));
}

/* A frequency that varies takes the place of the job's own, in whichever form that was given. */
static json_t *without_frequency(json_t *job) {
  json_t *wave = json_object_get(job, "wave");
  if (!json_is_object(wave)) {
    return job;
  }
  wave = json_copy(wave);
  for (const char *const *name = job_frequency_names; *name != NULL; name++) {
    json_object_del(wave, *name);
  }
  return sweep_pointer_set(job, "/wave", wave);
}

static bool fill_job(sweep_spec *sweep) {
  json_t *job = with_default(with_default(json_incref((json_t *)sweep->job), "analysis"), "method");
  const json_t *output = json_object_get(job, "output");
  if (job != NULL &&
      (output == NULL || (json_is_object(output) && json_object_size(output) == 0))) {
    job = sweep_pointer_set(job, "/output/fields", json_false());
  }
  if (sweep->axes[sweep->axis_count - 1].kind == AXIS_FREQUENCY) {
    job = without_frequency(job);
  }
  json_t *name = json_object_get(job, "name");
  sweep->job = job;
  return json_object_set_new(sweep->document, "job", job) == 0 &&
         (sweep->name != NULL || !json_is_string(name) ||
          json_object_set(sweep->document, "name", name) == 0);
}

void sweep_destroy(sweep_spec *sweep) {
  if (sweep != NULL) {
    json_decref(sweep->document);
    json_decref(sweep->uploads);
    free(sweep);
  }
}

sweep_spec *sweep_read(const json_t *request, json_t *faults) {
  sweep_spec *sweep = calloc(1, sizeof *sweep);
  if (sweep == NULL) {
    return NULL;
  }
  const size_t before = json_array_size(faults);
  sweep->uploads = json_array();
  sweep->document = schema_check(&sweep_field, request, "", faults);
  schema_store(&sweep_field, sweep->document, sweep);
  if (sweep->vary != NULL) {
    read_axes(sweep, faults);
  }
  if (json_array_size(faults) == before && sweep->axis_count > 0 && sweep->uploads != NULL) {
    count_members(sweep);
    if (sweep->members > 0 && fill_job(sweep)) {
      return sweep;
    }
  }
  sweep_destroy(sweep);
  return NULL;
}
