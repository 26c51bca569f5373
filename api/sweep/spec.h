/* The inside of a sweep, for the document layer alone. */
#ifndef OWNS_SWEEP_SPEC_H
#define OWNS_SWEEP_SPEC_H

#include "schema/schema.h"
#include "sweep/sweep.h"

enum { SWEEP_MAX_AXES = 16, SWEEP_POINTER_SIZE = 96 };

typedef enum { RANGE_LINEAR, RANGE_LOG } sweep_scale;

typedef struct {
  double from, to;
  int count;
  sweep_scale scale;
} sweep_range;

/* Axes are in this order, slowest first, so that neighbouring members share a mean flow. */
typedef enum { AXIS_FLOW, AXIS_OTHER, AXIS_WAVENUMBER, AXIS_FREQUENCY } sweep_axis_kind;

typedef struct {
  const char *pointer; /* borrowed from the document, as is the list */
  const json_t *list;  /* or NULL for a range */
  sweep_range range;
  sweep_axis_kind kind;
  size_t count, stride;
} sweep_axis;

struct sweep_spec {
  json_t *document, *uploads;
  const char *name, *description; /* these and the next two are borrowed from the document */
  const json_t *job, *vary;
  double n_critical;
  const char *leading_method;

  size_t axis_count;
  sweep_axis axes[SWEEP_MAX_AXES];
  size_t members;
  size_t group_size;  /* the members of a group are neighbours, and differ only in the wave */
  size_t frequencies; /* member k has frequency k mod this */
};

extern const schema_field sweep_field, sweep_range_field;

/* Reads a request's form. Returns NULL after reporting a fault, or without memory. */
sweep_spec *sweep_read(const json_t *request, json_t *faults);

/* A new reference, or NULL without memory: the value that an axis has in a member. */
json_t *sweep_axis_value(const sweep_axis *axis, size_t member);

/* Likewise the varied fields that a group's members share, by pointer. */
json_t *sweep_group_values(const sweep_spec *sweep, size_t group);

/* Whether `pointer` leads to a field of a job, in `job` as far as lists go; if not, says why. */
bool sweep_pointer_check(const char *pointer, const json_t *job, char *why, size_t size);

/* Returns a copy of `document` with `value` at a checked pointer, or NULL without memory. It takes
 * both references, and what is not on the way to the value is shared with `document`. */
json_t *sweep_pointer_set(json_t *document, const char *pointer, json_t *value);

#endif
