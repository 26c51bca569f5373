#include "sweep/sound.h"

#include "support/number.h"
#include "support/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  USUAL_POINTS = 401,
  MOST_POINTS = 2000,
  USUAL_PAGE = 200,
  MOST_PAGE = 1000,
  MOST_NOTES = 200
};

const api_option study_options[] = {
    {"n", "number", "The N-factor that marks transition; by default the sweep's n_critical"},
    {"group", "integer", "Only the members of this group, which differ in the wave alone"},
    {"points", "integer", "Points in x, up to 2000; by default 401"},
    {"offset", "integer", "How many members to skip in the list of them"},
    {"limit", "integer", "The most members to list, up to 1000; by default 200"},
    {"levels", "integer", "The most levels in the sound, up to 1000000; by default 200000"},
    {NULL, NULL, NULL}};

sweep_study *study_create(const sweep_spec *sweep) {
  sweep_study *study = malloc(sizeof *study);
  study_member *members = calloc(sweep->members, sizeof *members);
  json_t *notes = json_array();
  if (study == NULL || members == NULL || notes == NULL) {
    json_decref(notes);
    free(study);
    free(members);
    return NULL;
  }
  *study = (sweep_study){sweep, members, notes};
  return study;
}

void study_destroy(sweep_study *study) {
  if (study != NULL) {
    for (size_t k = 0; k < study->sweep->members; k++) {
      member_clear(&study->members[k]);
    }
    free(study->members);
    json_decref(study->notes);
    free(study);
  }
}

static bool add_notes(sweep_study *study, const json_t *notes) {
  for (size_t k = 0; k < json_array_size(notes); k++) {
    const json_t *note = json_array_get(notes, k);
    const size_t count = json_array_size(study->notes);
    size_t at = 0;
    while (at < count && !json_equal(json_array_get(study->notes, at), note)) {
      at++;
    }
    if (at == count && count < MOST_NOTES &&
        json_array_append_new(study->notes, json_deep_copy(note)) != 0) {
      return false;
    }
  }
  return true;
}

bool study_add_result(sweep_study *study, size_t member, const json_t *result) {
  member_clear(&study->members[member]);
  if (!member_read(&study->members[member], result) ||
      !add_notes(study, json_object_get(result, "notes"))) {
    member_clear(&study->members[member]);
    return false;
  }
  return true;
}

bool study_add_error(sweep_study *study, size_t member, const json_t *error) {
  const char *code = json_string_value(json_object_get(error, "code"));
  study_member *ended = &study->members[member];
  member_clear(ended);
  ended->summary = json_pack("{sO?}", "error", error);
  if (ended->summary != NULL) {
    ended->state = code && strcmp(code, "cancelled") == 0 ? MEMBER_CANCELLED : MEMBER_FAILED;
  }
  return ended->summary != NULL;
}

bool study_has(const sweep_study *study, size_t member) {
  return study->members[member].state != MEMBER_PENDING;
}

/* ---- The combined result ---- */

typedef struct {
  const sweep_study *study;
  member_span span, page;
  double n;
  size_t points, levels;
  double x[MOST_POINTS];
} selection;

/* Equal steps over every march, in the direction of the first. */
static void choose_x(selection *chosen) {
  double low = INFINITY, high = -INFINITY, direction = 0;
  for (size_t k = chosen->span.first; k < chosen->span.end; k++) {
    const study_member *member = &chosen->study->members[k];
    if (member->stations > 0) {
      const double start = member->x[0], end = member->x[member->stations - 1];
      low = fmin(low, fmin(start, end));
      high = fmax(high, fmax(start, end));
      direction = direction == 0 ? end - start : direction;
    }
  }
  chosen->points = direction == 0 ? 0 : chosen->points;
  for (size_t k = 0; k < chosen->points; k++) {
    const double along = (double)k / (double)(chosen->points - 1);
    chosen->x[direction > 0 ? k : chosen->points - 1 - k] = (1 - along) * low + along * high;
  }
}

static json_t *n_value(double n) { return number_json(rint(n * 1e6) / 1e6); }

static json_t *warn_of_envelope(json_t *warnings) {
  return list_append(warnings,
                     json_pack("{ss ss}", "code", "envelope-inexact", "message",
                               "Part of the envelope is from waves whose N-factor missed the "
                               "tolerance. A job with observers is refined for its probes and "
                               "observers alone, unless numerics.refine_for is all."));
}

/* It adds to *warnings, which becomes NULL without memory. */
static json_t *envelope(const selection *chosen, json_t **warnings) {
  double n[MOST_POINTS];
  size_t leader[MOST_POINTS] = {0};
  for (size_t i = 0; i < chosen->points; i++) {
    n[i] = -INFINITY;
  }
  for (size_t k = chosen->span.first; k < chosen->span.end; k++) {
    const study_member *member = &chosen->study->members[k];
    for (size_t i = 0; i < chosen->points; i++) {
      const double here = member->max_n > n[i] ? member_n_at(member, chosen->x[i]) : NAN;
      if (here > n[i]) {
        n[i] = here;
        leader[i] = k;
      }
    }
  }
  json_t *values = json_array(), *leaders = json_array();
  bool inexact = false;
  for (size_t i = 0; i < chosen->points; i++) {
    values = list_append(values, n_value(n[i]));
    leaders = list_append(leaders, n[i] > 0 ? json_integer((json_int_t)leader[i]) : json_null());
    inexact |= n[i] > 0 && chosen->study->members[leader[i]].amplitude_missed;
  }
  *warnings = inexact ? warn_of_envelope(*warnings) : *warnings;
  return json_pack("{so so so}", "x", number_list(chosen->points, chosen->x), "envelope", values,
                   "envelope_member", leaders);
}

static json_t *max_n(const sweep_study *study, member_span span) {
  double largest = NAN;
  for (size_t k = span.first; k < span.end; k++) {
    largest = study->members[k].stations > 0 ? fmax(largest, study->members[k].max_n) : largest;
  }
  return n_value(largest);
}

static json_t *counts(const selection *chosen) {
  int count[MEMBER_CANCELLED + 1] = {0}, warned = 0;
  for (size_t k = chosen->span.first; k < chosen->span.end; k++) {
    count[chosen->study->members[k].state]++;
    warned += chosen->study->members[k].warned;
  }
  return json_pack("{si si si si si si}", "members", (int)(chosen->span.end - chosen->span.first),
                   "pending", count[MEMBER_PENDING], "succeeded", count[MEMBER_SUCCEEDED], "failed",
                   count[MEMBER_FAILED], "cancelled", count[MEMBER_CANCELLED], "warned", warned);
}

static json_t *describe_curve(const selection *chosen, const study_member *member) {
  json_t *curve = json_array(), *conditions = json_object();
  for (size_t i = 0; member->stations > 0 && i < chosen->points; i++) {
    curve = list_append(curve, n_value(member_n_at(member, chosen->x[i])));
  }
  for (int k = 0; k < MEMBER_CONDITIONS; k++) {
    json_t *value = number_json(member->conditions[k]);
    conditions = object_merge(conditions, json_pack("{so}", member_condition_names[k], value));
  }
  return json_pack("{so so so so}", "conditions", conditions, "max_n",
                   n_value(member->stations > 0 ? member->max_n : NAN), "max_x",
                   number_json(member->stations > 0 ? member->max_x : NAN), "n_factor", curve);
}

static json_t *members(const selection *chosen) {
  json_t *list = json_array();
  for (size_t k = chosen->page.first; k < chosen->page.end; k++) {
    const study_member *member = &chosen->study->members[k];
    json_t *entry = json_pack("{sI so ss}", "index", (json_int_t)k, "values",
                              sweep_values(chosen->study->sweep, k), "state",
                              member_state_names[member->state]);
    if (member->state != MEMBER_PENDING) {
      entry = object_merge(entry, json_deep_copy(member->summary));
    }
    if (member->state == MEMBER_SUCCEEDED) {
      entry = object_merge(entry, describe_curve(chosen, member));
    }
    list = list_append(list, entry);
  }
  return list;
}

static json_t *describe_group(const selection *chosen, size_t group) {
  const sweep_spec *sweep = chosen->study->sweep;
  const member_span span = {group * sweep->group_size, (group + 1) * sweep->group_size};
  return json_pack("{sI so so so}", "index", (json_int_t)group, "values",
                   sweep_group_values(sweep, group), "max_n", max_n(chosen->study, span),
                   "transition", study_transition(chosen->study, span, chosen->n));
}

static json_t *groups(const selection *chosen) {
  const size_t size = chosen->study->sweep->group_size, first = chosen->span.first / size;
  json_t *list = json_array();
  for (size_t k = first; k < chosen->span.end / size && k < first + MOST_PAGE; k++) {
    list = list_append(list, describe_group(chosen, k));
  }
  return list;
}

static api_status choose(selection *chosen, const json_t *options, api_error *error) {
  const sweep_spec *sweep = chosen->study->sweep;
  const size_t group_count = sweep->members / sweep->group_size;
  option_reader read = options_open(options, study_options, error);
  const size_t group = option_count(&read, "group", 0, group_count - 1, group_count);
  const size_t offset = option_count(&read, "offset", 0, SWEEP_MAX_MEMBERS, 0);
  const size_t limit = option_count(&read, "limit", 0, MOST_PAGE, USUAL_PAGE);
  chosen->points = option_count(&read, "points", 2, MOST_POINTS, USUAL_POINTS);
  chosen->levels = option_count(&read, "levels", 0, SOUND_MOST_LEVELS, SOUND_USUAL_LEVELS);
  chosen->n = option_number(&read, "n", sweep->n_critical);
  if (chosen->n <= 0) {
    return api_fail(error, API_BAD_INPUT, "n must be above 0");
  }
  chosen->span = (member_span){0, sweep->members};
  if (group < group_count) {
    chosen->span = (member_span){group * sweep->group_size, (group + 1) * sweep->group_size};
  }
  chosen->page.first = chosen->span.first + offset;
  chosen->page.end = chosen->page.first + limit;
  chosen->page.end = chosen->page.end < chosen->span.end ? chosen->page.end : chosen->span.end;
  return read.status;
}

api_status study_result(const sweep_study *study, const json_t *options, json_t **result,
                        api_error *error) {
  *result = NULL;
  selection chosen = {.study = study};
  const api_status status = choose(&chosen, options, error);
  if (status != API_OK) {
    return status;
  }
  choose_x(&chosen);
  const member_span span = chosen.span;
  json_t *next = chosen.page.end < span.end
                     ? json_integer((json_int_t)(chosen.page.end - span.first))
                     : json_null();
  json_t *warnings = study_warnings(study, span, chosen.n);
  json_t *curves = envelope(&chosen, &warnings);
  json_t *sound = study_sound(study, span, chosen.levels, &warnings);
  json_t *head = json_pack("{ss so so so so sf so}", "version", owns_version(), "counts",
                           counts(&chosen), "warnings", warnings, "notes",
                           json_deep_copy(study->notes), "max_n", max_n(study, span), "n_critical",
                           chosen.n, "transition", study_transition(study, span, chosen.n));
  json_t *tail =
      json_pack("{so so so so so so}", "neutral", study_neutral(study, span), "noise",
                study_noise(study, span.first / study->sweep->group_size), "sound", sound, "groups",
                groups(&chosen), "members", members(&chosen), "next_offset", next);
  *result = object_merge(object_merge(head, curves), tail);
  return *result != NULL ? API_OK : api_fail_memory(error);
}
