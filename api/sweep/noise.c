/* The result's "noise": the powers of the members that have a result, each added once. sound.c has
 * the sums that weigh modes and frequencies, and that say what they lack. */
#include "sweep/member.h"

#include "support/number.h"

#include <math.h>

enum { MOST_ROWS = 500 };

/* A group's members, and one of them that shows where the observers are. */
typedef struct {
  const study_member *members, *sample;
  size_t count, frequencies, stride;
} noise_table;

/* A member of this frequency that has levels, or NULL. */
static const study_member *heard(const noise_table *table, size_t frequency) {
  for (size_t k = frequency; k < table->count; k += table->frequencies) {
    if (table->members[k].observer_count == table->sample->observer_count) {
      return &table->members[k];
    }
  }
  return NULL;
}

/* The level at one point of every `stride`-th member from `first`. With none it is not finite. */
static double summed_level(const noise_table *table, size_t first, size_t stride, size_t point) {
  double power = 0;
  for (size_t k = first; k < table->count; k += stride) {
    const study_member *member = &table->members[k];
    if (member->observer_count > point && !isnan(member->observers[point].level)) {
      power += pow(10, member->observers[point].level / 10.0);
    }
  }
  return rint(1e4 * log10(power)) / 1e3;
}

static json_t *frequencies(const noise_table *table, member_condition condition) {
  json_t *list = json_array();
  for (size_t row = 0; row < table->frequencies; row += table->stride) {
    const study_member *member = heard(table, row);
    if (member != NULL) {
      list = list_append(list, number_json(member->conditions[condition]));
    }
  }
  return list;
}

static json_t *describe_set(const noise_table *table, size_t set) {
  const size_t first = table->sample->sets[set].first,
               end = first + table->sample->sets[set].points;
  json_t *positions = member_positions(table->sample, set), *overall = json_array();
  for (size_t k = first; k < end; k++) {
    overall = list_append(overall, number_json(summed_level(table, 0, 1, k)));
  }
  const json_t *angles = json_object_get(positions, "angle");
  json_t *rows = json_array(), *peak_level = json_array(), *peak_angle = json_array();
  for (size_t row = 0; row < table->frequencies; row += table->stride) {
    if (heard(table, row) == NULL) {
      continue;
    }
    double levels[OWNS_MAX_OBSERVERS] = {0};
    size_t loudest = first;
    for (size_t k = first; k < end; k++) {
      levels[k] = summed_level(table, row, table->frequencies, k);
      loudest = levels[k] > levels[loudest] ? k : loudest;
    }
    rows = list_append(rows, number_list(end - first, levels + first));
    peak_level = list_append(peak_level, number_json(levels[loudest]));
    peak_angle = list_append(peak_angle, json_copy(json_array_get(angles, loudest - first)));
  }
  return object_merge(positions, json_pack("{so so so so}", "level", rows, "overall", overall,
                                           "peak_level", peak_level, "peak_angle", peak_angle));
}

json_t *study_noise(const sweep_study *study, size_t group) {
  const sweep_spec *sweep = study->sweep;
  noise_table table = {.members = study->members + group * sweep->group_size,
                       .count = sweep->group_size,
                       .frequencies = sweep->frequencies,
                       .stride = (sweep->frequencies + MOST_ROWS - 1) / MOST_ROWS};
  for (size_t k = 0; table.sample == NULL && k < table.count; k++) {
    table.sample = table.members[k].observer_count > 0 ? &table.members[k] : NULL;
  }
  if (table.sample == NULL) {
    return json_null();
  }
  json_t *sets = json_array();
  for (size_t set = 0; set < table.sample->set_count; set++) {
    sets = list_append(sets, describe_set(&table, set));
  }
  return json_pack("{sI so so so}", "group", (json_int_t)group, "strouhal",
                   frequencies(&table, MEMBER_STROUHAL), "frequency",
                   frequencies(&table, MEMBER_FREQUENCY), "observers", sets);
}
