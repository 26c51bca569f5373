/* Waves of different frequencies or modes are taken to be uncorrelated, so their powers add. */
#include "sweep/sound.h"

#include "job/spec.h"
#include "support/number.h"

#include <math.h>
#include <stdlib.h>

/* Only a list of whole waves can leave cells empty, and n of those could spread over n^2 cells. */
enum { MOST_CELLS_PER_MEMBER = 4 };

/* Fewer than a result has, so that one frequency given in two forms is one row. */
enum { KEY_DIGITS = NUMBER_DIGITS - 2 };

const char *const sound_status_names[] = {"met",    "unchecked", "warned", "missed", "pending",
                                          "absent", "cancelled", "failed", NULL};

/* ---- Placing the members ---- */

typedef struct {
  double strouhal, wavenumber;
} wave_key;

/* Each form of the frequency at a Strouhal number of 1. A group has one flow, so any member that
 * has a result tells, unless it is steady. */
static void find_units(const sound_table *table, double units[MEMBER_FREQUENCY + 1]) {
  for (int form = MEMBER_OMEGA; form <= MEMBER_FREQUENCY; form++) {
    units[form] = form == MEMBER_STROUHAL ? 1 : NAN;
    for (size_t k = table->span.first; isnan(units[form]) && k < table->span.end; k++) {
      const study_member *member = &table->study->members[k];
      if (member->state == MEMBER_SUCCEEDED && member->conditions[MEMBER_STROUHAL] > 0) {
        units[form] = member->conditions[form] / member->conditions[MEMBER_STROUHAL];
      }
    }
  }
}

/* From the request, since a member that has no result needs its place too. */
static wave_key key_of(const json_t *wave, member_condition kind, const double *units) {
  const json_t *wavenumber = json_object_get(wave, member_condition_names[kind]);
  wave_key key = {NAN, wavenumber == NULL || json_is_null(wavenumber) ? 0 : number_in(wavenumber)};
  for (int form = MEMBER_OMEGA; form <= MEMBER_FREQUENCY; form++) {
    const double given = number_in(json_object_get(wave, member_condition_names[form]));
    if (given >= 0) {
      key.strouhal = given == 0 ? 0 : number_round(given / units[form], KEY_DIGITS);
    }
  }
  return key;
}

static bool find_keys(sound_table *table, wave_key *keys) {
  double units[MEMBER_FREQUENCY + 1];
  find_units(table, units);
  table->hertz = units[MEMBER_FREQUENCY];
  table->kind = isnan(table->sample->conditions[MEMBER_M]) ? MEMBER_BETA : MEMBER_M;
  for (size_t k = 0; k < table->span.end - table->span.first; k++) {
    json_t *job = sweep_member(table->study->sweep, table->span.first + k);
    if (job == NULL) {
      return false;
    }
    keys[k] = key_of(json_object_get(job, "wave"), table->kind, units);
    table->strouhal[k] = keys[k].strouhal;
    table->wavenumber[k] = keys[k].wavenumber;
    json_decref(job);
  }
  return true;
}

static int ascending(const void *first, const void *second) {
  const double a = *(const double *)first, b = *(const double *)second;
  return isnan(a) || isnan(b) ? !isnan(b) - !isnan(a) : (a > b) - (a < b);
}

/* Sorts the values, drops those that repeat, and returns how many are left. */
static size_t keep_distinct(double *values, size_t count) {
  qsort(values, count, sizeof *values, ascending);
  size_t kept = 1;
  for (size_t k = 1; k < count; k++) {
    if (ascending(&values[kept - 1], &values[k]) != 0) {
      values[kept++] = values[k];
    }
  }
  return kept;
}

/* Or `count` if it is not there. */
static size_t place_of(double value, const double *values, size_t count) {
  const double *found = bsearch(&value, values, count, sizeof *values, ascending);
  return found != NULL ? (size_t)(found - values) : count;
}

/* A wave that is listed twice counts once. */
static bool fill_cells(sound_table *table, const wave_key *keys) {
  const size_t count = table->span.end - table->span.first;
  const size_t rows = keep_distinct(table->strouhal, count);
  const size_t modes = keep_distinct(table->wavenumber, count);
  table->scattered = rows * modes > MOST_CELLS_PER_MEMBER * count;
  if (table->scattered) {
    return true;
  }
  table->cells = calloc(rows * modes, sizeof(study_member *));
  if (table->cells == NULL) {
    return false;
  }
  table->rows = rows;
  table->modes = modes;
  for (size_t k = 0; k < count; k++) {
    const size_t cell = place_of(keys[k].strouhal, table->strouhal, rows) * modes +
                        place_of(keys[k].wavenumber, table->wavenumber, modes);
    if (table->cells[cell] == NULL || table->cells[cell]->state != MEMBER_SUCCEEDED) {
      table->cells[cell] = &table->study->members[table->span.first + k];
    }
  }
  for (size_t mode = 0; mode < modes; mode++) {
    table->unpaired[mode] = place_of(-table->wavenumber[mode], table->wavenumber, modes) == modes;
  }
  return true;
}

bool sound_open(sound_table *table, const sweep_study *study, size_t group) {
  const size_t count = study->sweep->group_size;
  *table = (sound_table){.study = study, .span = {group * count, (group + 1) * count}};
  for (size_t k = table->span.first; table->sample == NULL && k < table->span.end; k++) {
    table->sample = study->members[k].set_count > 0 ? &study->members[k] : NULL;
  }
  if (table->sample == NULL) {
    return true;
  }
  wave_key *keys = calloc(count, sizeof *keys);
  table->strouhal = calloc(count, sizeof *table->strouhal);
  table->wavenumber = calloc(count, sizeof *table->wavenumber);
  table->unpaired = calloc(count, sizeof *table->unpaired);
  const bool done = keys != NULL && table->strouhal != NULL && table->wavenumber != NULL &&
                    table->unpaired != NULL && find_keys(table, keys) && fill_cells(table, keys);
  free(keys);
  return done;
}

void sound_close(sound_table *table) {
  free(table->strouhal);
  free(table->wavenumber);
  free(table->unpaired);
  free((void *)table->cells);
}

double sound_hertz(const sound_table *table, size_t row) {
  return number_round(table->strouhal[row] * table->hertz, KEY_DIGITS - 1);
}

/* ---- Adding them up ---- */

int sound_weight(const sound_table *table, size_t mode) {
  return table->unpaired[mode] && table->sample->lacks_w ? 2 : 1;
}

/* The trapezoidal rule's weight, so that the overall level does not grow with the number of rows.
 */
static double bandwidth(const sound_table *table, size_t row) {
  const double *at = &table->strouhal[row];
  const double below = row > 0 ? at[-1] : *at, above = row + 1 < table->rows ? at[1] : *at;
  return (fmax(above, *at) - below) / 2;
}

static sound_status worse(sound_status a, sound_status b) { return a > b ? a : b; }

sound_status sound_status_of(const sound_table *table, const study_member *member, size_t set) {
  if (member == NULL) {
    return SOUND_ABSENT;
  }
  if (member->state != MEMBER_SUCCEEDED) {
    return member->state == MEMBER_PENDING  ? SOUND_PENDING
           : member->state == MEMBER_FAILED ? SOUND_FAILED
                                            : SOUND_CANCELLED;
  }
  if (set >= member->set_count || member->observer_count != table->sample->observer_count) {
    return SOUND_ABSENT;
  }
  const bool checked = !isnan(member->sets[set].error_estimate);
  if (checked && !member->sets[set].tolerance_met) {
    return SOUND_MISSED;
  }
  return member->warned ? SOUND_WARNED : checked ? SOUND_MET : SOUND_UNCHECKED;
}

sound_status sound_worst(const sound_table *table) {
  sound_status worst = table->scattered ? SOUND_ABSENT : SOUND_MET;
  for (size_t k = table->span.first; table->rows == 0 && k < table->span.end; k++) {
    worst = worse(worst, sound_status_of(table, &table->study->members[k], 0));
  }
  for (size_t cell = 0; cell < table->rows * table->modes; cell++) {
    for (size_t set = 0; set < table->sample->set_count; set++) {
      worst = worse(worst, sound_status_of(table, table->cells[cell], set));
    }
  }
  return worst;
}

/* Until the last term is in, `partial` holds powers, and `uncertainty` those of the errors. */
static void add_term(sound_levels *sum, const study_member *member, size_t set, double weight) {
  const member_set *points = &member->sets[set];
  if (isnan(points->error_estimate) || points->error_estimate > sum->error_estimate) {
    sum->error_estimate = points->error_estimate;
  }
  for (size_t k = 0; k < sum->points; k++) {
    const member_observer *heard = &member->observers[points->first + k];
    const double power = weight * pow(10, heard->level / 10.0);
    sum->partial[k] += power;
    sum->uncertainty[k] += power == 0 ? 0 : power * heard->error * heard->error;
  }
}

static double decibels(double power) { return rint(1e4 * log10(power)) / 1e3; }

static member_span chosen(size_t index, size_t count) {
  return index == SOUND_ALL ? (member_span){0, count} : (member_span){index, index + 1};
}

void sound_measure(const sound_table *table, size_t set, size_t mode, size_t row,
                   sound_levels *levels) {
  *levels = (sound_levels){.error_estimate = -INFINITY, .points = table->sample->sets[set].points};
  const member_span rows = chosen(row, table->rows), modes = chosen(mode, table->modes);
  for (size_t i = rows.first; i < rows.end; i++) {
    for (size_t j = modes.first; j < modes.end; j++) {
      const study_member *member = table->cells[i * table->modes + j];
      const sound_status status = sound_status_of(table, member, set);
      levels->status = worse(levels->status, status);
      if (status < SOUND_PENDING) {
        add_term(levels, member, set,
                 (row == SOUND_ALL ? bandwidth(table, i) : 1) *
                     (mode == SOUND_ALL ? sound_weight(table, j) : 1));
      }
    }
  }
  for (size_t k = 0; k < levels->points; k++) {
    /* By the triangle inequality, which holds even if every term errs the same way. */
    const double error = sqrt(levels->uncertainty[k] / levels->partial[k]);
    levels->uncertainty[k] = decibels((1 + error) * (1 + error));
    levels->partial[k] = decibels(levels->partial[k]);
  }
}

/* ---- As JSON ---- */

json_t *sound_partial_list(const sound_levels *levels) {
  return number_list(levels->points, levels->partial);
}

json_t *sound_uncertainty_list(const sound_levels *levels) {
  return number_list(levels->points, levels->uncertainty);
}

json_t *sound_level_list(const sound_levels *levels) {
  json_t *list = json_array();
  for (size_t k = 0; k < levels->points; k++) {
    list =
        list_append(list, number_json(levels->status < SOUND_PENDING ? levels->partial[k] : NAN));
  }
  return list;
}

json_t *sound_member(const sound_table *table, size_t mode, size_t row) {
  const study_member *member =
      mode != SOUND_ALL && row != SOUND_ALL ? table->cells[row * table->modes + mode] : NULL;
  return member != NULL ? json_integer(member - table->study->members) : json_null();
}

json_t *sound_wavenumber(const sound_table *table, size_t mode) {
  const double value = table->wavenumber[mode];
  const bool whole = table->kind == MEMBER_M && value == rint(value) && fabs(value) < INT32_MAX;
  return whole ? json_integer((json_int_t)value) : number_json(value);
}

json_t *sound_positions(const sound_table *table, size_t set) {
  const member_set *points = &table->sample->sets[set];
  return object_merge(json_pack("{ss}", "variable", job_variable_names[points->variable]),
                      member_positions(table->sample, set));
}
