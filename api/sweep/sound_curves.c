/* A study's sound as the curves of its result. */
#include "sweep/sound.h"

#include "support/number.h"

/* What a curve's names and lists weigh, beside its levels, counted in levels. */
enum { CURVE_OVERHEAD = 100, ROW_OVERHEAD = 4 };

/* The part of a table that there is room for. */
typedef struct {
  const sound_table *table;
  size_t rows;  /* evenly chosen, with the first and the last */
  size_t modes; /* that are shown alone: all or none */
} excerpt;

static size_t row_of(const excerpt *shown, size_t k) {
  return k > 0 ? k * (shown->table->rows - 1) / (shown->rows - 1) : 0;
}

static json_t *status_name(sound_status status) { return json_string(sound_status_names[status]); }

static json_t *overall(const sound_table *table, size_t set, size_t mode) {
  if (table->rows < 2) {
    return json_null();
  }
  sound_levels levels;
  sound_measure(table, set, mode, SOUND_ALL, &levels);
  return json_pack("{so so so so so}", "level", sound_level_list(&levels), "partial",
                   sound_partial_list(&levels), "uncertainty", sound_uncertainty_list(&levels),
                   "status", status_name(levels.status), "error_estimate",
                   number_json(levels.error_estimate));
}

static json_t *curve(const excerpt *shown, size_t set, size_t mode) {
  const sound_table *table = shown->table;
  const bool is_sum = mode == SOUND_ALL;
  json_t *level = json_array(), *status = json_array(), *error = json_array(), *more = json_array();
  json_t *uncertainty = json_array();
  for (size_t k = 0; k < shown->rows; k++) {
    const size_t row = row_of(shown, k);
    sound_levels levels;
    sound_measure(table, set, mode, row, &levels);
    level = list_append(level, sound_level_list(&levels));
    uncertainty = list_append(uncertainty, sound_uncertainty_list(&levels));
    status = list_append(status, status_name(levels.status));
    error = list_append(error, number_json(levels.error_estimate));
    more = list_append(more, is_sum ? sound_partial_list(&levels) : sound_member(table, mode, row));
  }
  return json_pack("{so so so so so so}", "level", level, is_sum ? "partial" : "member", more,
                   "uncertainty", uncertainty, "status", status, "error_estimate", error, "overall",
                   overall(table, set, mode));
}

static json_t *describe_set(const excerpt *shown, const json_t *given, size_t set) {
  json_t *modes = json_array();
  for (size_t mode = 0; mode < shown->modes; mode++) {
    modes = list_append(modes, curve(shown, set, mode));
  }
  json_t *head = json_pack("{sO? sO?}", "type", json_object_get(given, "type"), "radius",
                           json_object_get(given, "radius"));
  return object_merge(object_merge(head, sound_positions(shown->table, set)),
                      json_pack("{so so}", "sum", curve(shown, set, SOUND_ALL), "modes", modes));
}

static json_t *describe_sets(const excerpt *shown) {
  const sound_table *table = shown->table;
  json_t *job = sweep_member(table->study->sweep, table->span.first);
  json_t *sets = job != NULL ? json_array() : NULL;
  for (size_t set = 0; table->rows > 0 && set < table->sample->set_count; set++) {
    const json_t *given = json_array_get(json_object_get(job, "observers"), set);
    sets = list_append(sets, describe_set(shown, given, set));
  }
  json_decref(job);
  return sets;
}

static json_t *describe_group(const excerpt *shown, size_t group) {
  const sound_table *table = shown->table;
  json_t *strouhal = json_array(), *hertz = json_array(), *modes = json_array();
  for (size_t k = 0; k < shown->rows; k++) {
    const size_t row = row_of(shown, k);
    strouhal = list_append(strouhal, number_json(table->strouhal[row]));
    hertz = list_append(hertz, number_json(sound_hertz(table, row)));
  }
  for (size_t mode = 0; mode < table->modes; mode++) {
    modes = list_append(modes, json_pack("{so si}", member_condition_names[table->kind],
                                         sound_wavenumber(table, mode), "weight",
                                         sound_weight(table, mode)));
  }
  return json_pack("{sI so so so so so so}", "group", (json_int_t)group, "values",
                   sweep_group_values(table->study->sweep, group), "status",
                   status_name(sound_worst(table)), "strouhal", strouhal, "frequency", hertz,
                   "modes", modes, "observers", describe_sets(shown));
}

/* ---- Keeping within bounds ---- */

static size_t size_of(const excerpt *shown) {
  const sound_table *table = shown->table;
  if (table->rows == 0) {
    return CURVE_OVERHEAD;
  }
  const size_t sets = table->sample->set_count;
  return (shown->modes + 2) * (shown->rows * (table->sample->observer_count + ROW_OVERHEAD * sets) +
                               CURVE_OVERHEAD * sets);
}

/* Gives up the modes, whose sum matters more, and then frequencies. Returns whether it had to. */
static bool abridge(excerpt *shown, size_t room) {
  if (size_of(shown) <= room || shown->table->rows == 0) {
    return false;
  }
  shown->modes = 0;
  while (size_of(shown) > room && shown->rows > 2) {
    shown->rows--;
  }
  return true;
}

typedef struct {
  bool abridged, scattered, one_sided, absent, missed;
} sound_doubts;

static void note_doubts(const sound_table *table, sound_doubts *doubts) {
  doubts->scattered |= table->scattered;
  for (size_t mode = 0; table->modes > 1 && mode < table->modes; mode++) {
    doubts->one_sided |= table->unpaired[mode] && sound_weight(table, mode) == 1;
  }
  for (size_t set = 0; table->rows > 0 && set < table->sample->set_count; set++) {
    for (size_t cell = 0; cell < table->rows * table->modes; cell++) {
      const sound_status status = sound_status_of(table, table->cells[cell], set);
      doubts->absent |= status == SOUND_ABSENT;
      doubts->missed |= status == SOUND_MISSED;
    }
  }
}

static json_t *warn(json_t *warnings, const sound_doubts *doubts) {
  const struct {
    bool applies;
    const char *code, *message;
  } all[] = {
      {doubts->absent, "waves-absent",
       "Not every mode was run at every frequency. A sum that lacks a wave has no level, only a "
       "partial one."},
      {doubts->missed, "sound-inexact",
       "Some waves missed the tolerance at the observers. They are in the sums, and marked."},
      {doubts->one_sided, "mirror-absent",
       "The flow may have swirl or sweep, so no mode stands for its mirror image, and the sum "
       "lacks those that were not run. Give the wavenumbers both signs."},
      {doubts->scattered, "sound-scattered",
       "Too few waves share their frequencies and wavenumbers to be summed. Vary the two apart."},
      {doubts->abridged, "sound-abridged",
       "There is no room here for every group, mode and frequency of the sound. The sums are still "
       "of all. Ask for one group or more levels, or download the sound as CSV."}};
  for (size_t k = 0; k < sizeof all / sizeof *all; k++) {
    if (all[k].applies) {
      warnings = list_append(warnings,
                             json_pack("{ss ss}", "code", all[k].code, "message", all[k].message));
    }
  }
  return warnings;
}

static bool has_observers(const sweep_study *study, member_span span) {
  size_t k = span.first;
  while (k < span.end && study->members[k].set_count == 0) {
    k++;
  }
  return k < span.end;
}

json_t *study_sound(const sweep_study *study, member_span span, size_t most_levels,
                    json_t **warnings) {
  json_t *groups = json_array();
  if (most_levels == 0 || !has_observers(study, span)) {
    return groups;
  }
  const size_t size = study->sweep->group_size, first = span.first / size;
  sound_doubts doubts = {0};
  size_t used = 0;
  for (size_t group = first; groups != NULL && group < span.end / size; group++) {
    sound_table table;
    if (sound_open(&table, study, group)) {
      excerpt shown = {&table, table.rows, table.modes};
      doubts.abridged |=
          group == first ? abridge(&shown, most_levels) : used + size_of(&shown) > most_levels;
      if (group == first || !doubts.abridged) {
        groups = list_append(groups, describe_group(&shown, group));
        used += size_of(&shown);
      }
      note_doubts(&table, &doubts);
    } else {
      groups = list_append(groups, NULL);
    }
    sound_close(&table);
  }
  *warnings = warn(*warnings, &doubts);
  return groups;
}
