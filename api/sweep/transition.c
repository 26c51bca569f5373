/* The neutral curve, and where an N-factor is first reached. */
#include "sweep/member.h"

#include "support/number.h"

#include <math.h>

bool study_at_edge(const sweep_spec *sweep, size_t index) {
  bool edge = false;
  for (const sweep_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
    const size_t k = index / axis->stride % axis->count;
    json_t *value = sweep_axis_value(axis, index);
    edge |=
        axis->kind >= AXIS_WAVENUMBER && (k == 0 || k + 1 == axis->count) && number_in(value) != 0;
    json_decref(value);
  }
  return edge;
}

size_t study_first_to_reach(const sweep_study *study, member_span span, double n) {
  size_t first = span.end;
  double where = NAN;
  for (size_t k = span.first; k < span.end; k++) {
    const study_member *member = &study->members[k];
    const double x = member_reaches(member, n);
    if (!isnan(x) && (isnan(where) || (x - where) * (member->x[1] - member->x[0]) < 0)) {
      first = k;
      where = x;
    }
  }
  return first;
}

json_t *study_transition(const sweep_study *study, member_span span, double n) {
  const size_t first = study_first_to_reach(study, span, n);
  if (first == span.end) {
    return json_null();
  }
  const double where = member_reaches(&study->members[first], n);
  const double *conditions = study->members[first].conditions;
  json_t *transition =
      json_pack("{sf so so sI so sb}", "n", n, "x", number_json(number_round(where, 7)),
                "reynolds_x", number_json(number_round(conditions[MEMBER_REYNOLDS] * where, 7)),
                "member", (json_int_t)first, "values", sweep_values(study->sweep, first), "at_edge",
                study_at_edge(study->sweep, first));
  for (int k = 0; k < MEMBER_REYNOLDS; k++) {
    if (json_object_set_new(transition, member_condition_names[k], number_json(conditions[k]))) {
      json_decref(transition);
      return NULL;
    }
  }
  return transition;
}

enum { NEUTRAL_MEMBER = MEMBER_CONDITIONS, NEUTRAL_X, NEUTRAL_BRANCH };

static json_t *neutral_column(const sweep_study *study, member_span span, int column) {
  json_t *list = json_array();
  for (size_t k = span.first; k < span.end; k++) {
    const study_member *member = &study->members[k];
    for (size_t j = 0; j < member->neutral_count; j++) {
      const neutral_point *point = &member->neutral[j];
      list = list_append(list, column == NEUTRAL_MEMBER   ? json_integer((json_int_t)k)
                               : column == NEUTRAL_BRANCH ? json_integer(point->branch)
                               : column == NEUTRAL_X      ? number_json(number_round(point->x, 7))
                                                     : number_json(member->conditions[column]));
    }
  }
  return list;
}

json_t *study_neutral(const sweep_study *study, member_span span) {
  json_t *neutral = json_pack("{so so so}", "x", neutral_column(study, span, NEUTRAL_X), "branch",
                              neutral_column(study, span, NEUTRAL_BRANCH), "member",
                              neutral_column(study, span, NEUTRAL_MEMBER));
  for (int k = 0; k < MEMBER_REYNOLDS; k++) {
    if (json_object_set_new(neutral, member_condition_names[k], neutral_column(study, span, k))) {
      json_decref(neutral);
      return NULL;
    }
  }
  return neutral;
}
