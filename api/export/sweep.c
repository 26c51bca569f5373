/* What a sweep's download holds. */
#include "export/formats.h"
#include "export/members.h"
#include "export/sound.h"
#include "export/tables.h"
#include "support/names.h"
#include "support/number.h"
#include "support/options.h"
#include "sweep/sound.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const api_option export_sweep_options[] = {
    {"format", "string", "hdf5 (the default), mat or csv"},
    {"content", "string",
     "For csv: every member's curves (the default), "
     "observers, modes or gains; or the envelope, the "
     "neutral curve, the sound, its overall level, or a summary of the members"},
    {NULL, NULL, NULL}};

/* Those before CONTENT_ENVELOPE are in the order of table_kind. */
enum {
  CONTENT_ENVELOPE = TABLE_GAINS + 1,
  CONTENT_NEUTRAL,
  CONTENT_MEMBERS,
  CONTENT_SOUND,
  CONTENT_OVERALL,
  CONTENT_USUAL
};
static const char *const contents[] = {"curves",  "observers", "modes", "gains",   "envelope",
                                       "neutral", "members",   "sound", "overall", NULL};

typedef struct {
  const sweep_study *study;
  export_fetch_fn *fetch;
  void *user;
  json_t *combined; /* with no members listed */
} sweep_source;

/* ---- A line for each member ---- */

static json_t *text_cell(json_t *text) {
  return json_is_string(text) ? json_incref(text) : json_string("");
}

static json_t *summary_cell(const study_member *member, const char *name) {
  if (strcmp(name, "state") == 0) {
    return json_string(member_state_names[member->state]);
  }
  if (strcmp(name, "error") == 0) {
    return text_cell(json_object_get(json_object_get(member->summary, name), "message"));
  }
  if (strcmp(name, "method") == 0) {
    return text_cell(json_object_get(member->summary, name));
  }
  if (member->state != MEMBER_SUCCEEDED) {
    return json_null();
  }
  if (strncmp(name, "max_", strlen("max_")) == 0) {
    const double value = strcmp(name, "max_n") == 0 ? member->max_n : member->max_x;
    return number_json(member->stations > 0 ? value : NAN);
  }
  const size_t stem = strlen("amplitude_");
  json_t *value = strncmp(name, "amplitude_", stem) == 0
                      ? json_object_get(json_object_get(member->summary, "amplitude"), name + stem)
                      : json_object_get(member->summary, name);
  if (value != NULL) {
    return json_is_array(value) ? json_integer((json_int_t)json_array_size(value))
                                : json_incref(value);
  }
  return number_json(member->conditions[names_find(member_condition_names, name)]);
}

static json_t *summary_table(const sweep_study *study, member_span span) {
  static const char *const columns[] = {"state",
                                        "omega",
                                        "F",
                                        "strouhal",
                                        "frequency",
                                        "beta",
                                        "m",
                                        "reynolds",
                                        "max_n",
                                        "max_x",
                                        "error_estimate",
                                        "tolerance_met",
                                        "warnings",
                                        "error",
                                        "method",
                                        "amplitude_error_estimate",
                                        "amplitude_tolerance_met"};
  json_t *table = json_object();
  for (size_t k = 0; k < sizeof columns / sizeof *columns; k++) {
    json_t *column = json_array();
    for (size_t member = span.first; member < span.end; member++) {
      column = list_append(column, summary_cell(&study->members[member], columns[k]));
    }
    table = object_merge(table, json_pack("{so}", columns[k], column));
  }
  return table;
}

/* ---- HDF5 and MATLAB ---- */

/* Each varied field, under its pointer made into a name: wave_F. A value that is not a number is
 * given by its place in the list. */
static void add_values(tree_node *group, const sweep_spec *sweep) {
  for (const sweep_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
    char name[TREE_NAME_SIZE];
    snprintf(name, sizeof name, "%s", axis->pointer + 1);
    for (char *at = name; *at != '\0'; at++) {
      *at = (char)(isalnum((unsigned char)*at) ? *at : '_');
    }
    double *values = tree_find(group, name) == NULL
                         ? tree_array(group, name, (tree_shape){1, 1, sweep->members, false, NULL})
                         : NULL;
    for (size_t member = 0; values != NULL && member < sweep->members; member++) {
      json_t *value = sweep_axis_value(axis, member);
      values[member] = json_is_number(value) ? json_number_value(value)
                                             : (double)(member / axis->stride % axis->count);
      json_decref(value);
    }
  }
}

/* Each set of observers has a group of its own, since its levels are a matrix. */
static void add_noise(tree_node *root, json_t *noise) {
  tree_node *group = json_is_object(noise) ? tree_group(root, "noise") : NULL;
  const json_t *sets = json_object_get(noise, "observers");
  for (size_t set = 0; set < json_array_size(sets); set++) {
    char name[TREE_NAME_SIZE];
    snprintf(name, sizeof name, "observers%d", (int)set);
    tree_document(tree_group(group, name), json_array_get(sets, set));
  }
  json_object_del(noise, "observers");
  tree_document(group, noise);
}

static api_status write_tree(const sweep_source *from, export_format format, const char *path,
                             api_error *error) {
  const sweep_spec *sweep = from->study->sweep;
  tree_node root = {0};
  tree_json_text(&root, "sweep", sweep->document);
  add_noise(&root, json_object_get(from->combined, "noise"));
  sound_add_tree(&root, json_object_get(from->combined, "sound"));
  json_object_del(json_object_get(from->combined, "transition"), "values");
  json_object_del(from->combined, "noise");
  json_object_del(from->combined, "sound");
  json_object_del(from->combined, "groups");
  json_object_del(from->combined, "next_offset");
  tree_document(&root, from->combined);

  tree_node *members = tree_group(&root, "members");
  add_values(tree_group(members, "values"), sweep);
  json_t *summary = summary_table(from->study, (member_span){0, sweep->members});
  root.no_memory |= summary == NULL;
  tree_document(members, summary);
  json_decref(summary);
  member_rows *rows;
  api_status status =
      member_rows_create(from->study, from->fetch, from->user, path, members, &rows, error);
  if (status == API_OK) {
    status = export_tree(&root, format, path, error);
  }
  tree_clear(&root);
  member_rows_destroy(rows);
  return status;
}

/* ---- CSV ---- */

/* A new reference in *table: the member's table, which is empty if it has none. */
static api_status member_table(const sweep_source *from, size_t member, int *content,
                               json_t **table, api_error *error) {
  json_t *result = NULL;
  if (*content == CONTENT_MEMBERS) {
    *table = summary_table(from->study, (member_span){member, member + 1});
  } else if (from->study->members[member].state != MEMBER_SUCCEEDED) {
    *table = json_object();
  } else if (member_fetch(from->fetch, from->user, member, &result, error) == API_OK) {
    *content = *content == CONTENT_USUAL ? (int)table_usual(result) : *content;
    *table = table_of(result, (table_kind)*content);
    json_decref(result);
  } else {
    return API_FAILED;
  }
  return *table != NULL ? API_OK : api_fail_memory(error);
}

/* Members of one group have the same columns, so one of each is looked at. */
static api_status find_columns(const sweep_source *from, int *content, json_t *names,
                               api_error *error) {
  const sweep_spec *sweep = from->study->sweep;
  api_status status = API_OK;
  for (size_t member = 0; status == API_OK && member < sweep->members; member++) {
    json_t *table = NULL;
    status = member_table(from, member, content, &table, error);
    if (json_object_size(table) > 0) {
      status = json_object_update_missing(names, table) == 0 ? API_OK : api_fail_memory(error);
      member += sweep->group_size - 1 - member % sweep->group_size;
    }
    json_decref(table);
  }
  return status;
}

static void write_members(output *out, const sweep_source *from, int content) {
  const sweep_spec *sweep = from->study->sweep;
  json_t *names = json_object();
  if (out->status == API_OK) {
    out->status = find_columns(from, &content, names, out->error);
  }
  for (size_t member = 0; out->status == API_OK && member < sweep->members; member++) {
    json_t *table = NULL, *leading = object_merge(json_pack("{sI}", "member", (json_int_t)member),
                                                  sweep_values(sweep, member));
    out->status = leading != NULL ? member_table(from, member, &content, &table, out->error)
                                  : api_fail_memory(out->error);
    if (member == 0) {
      csv_heading(out, leading, names);
    }
    csv_rows(out, leading, names, table);
    json_decref(leading);
    json_decref(table);
  }
  json_decref(names);
}

static api_status write_csv(const sweep_source *from, int content, const char *path,
                            api_error *error) {
  json_t *combined = from->combined;
  json_t *envelope = json_pack("{sO sO sO}", "x", json_object_get(combined, "x"), "envelope",
                               json_object_get(combined, "envelope"), "member",
                               json_object_get(combined, "envelope_member"));
  if (envelope == NULL) {
    return api_fail_memory(error);
  }
  output out = output_open(path, "we", error);
  if (content == CONTENT_ENVELOPE || content == CONTENT_NEUTRAL) {
    const json_t *table =
        content == CONTENT_ENVELOPE ? envelope : json_object_get(combined, "neutral");
    csv_heading(&out, NULL, table);
    csv_rows(&out, NULL, table, table);
  } else if (content == CONTENT_SOUND || content == CONTENT_OVERALL) {
    sound_write_csv(&out, from->study, content == CONTENT_OVERALL);
  } else {
    write_members(&out, from, content);
  }
  json_decref(envelope);
  return output_close(&out);
}

api_status export_sweep(const sweep_study *study, export_fetch_fn *fetch, void *user,
                        const json_t *options, const char *path, export_type *type,
                        api_error *error) {
  static const char *const formats[] = {"hdf5", "mat", "csv", NULL};
  option_reader read = options_open(options, export_sweep_options, error);
  const export_format format = (export_format)option_choice(&read, "format", formats, FORMAT_HDF5);
  const int content = option_choice(&read, "content", contents, CONTENT_USUAL);
  *type = export_format_type(format);
  api_status status = read.status;
  if (status == API_OK && format != FORMAT_CSV && content != CONTENT_USUAL) {
    status = api_fail(error, API_BAD_INPUT, "content goes with csv; the other formats hold it all");
  }
  sweep_source from = {study, fetch, user, NULL};
  json_t *unlisted =
      json_pack("{si si}", "limit", 0, "levels", format == FORMAT_CSV ? 0 : SOUND_MOST_LEVELS);
  if (status == API_OK) {
    status =
        unlisted ? study_result(study, unlisted, &from.combined, error) : api_fail_memory(error);
  }
  if (status == API_OK) {
    status = format == FORMAT_CSV ? write_csv(&from, content, path, error)
                                  : write_tree(&from, format, path, error);
  }
  json_decref(unlisted);
  json_decref(from.combined);
  if (status != API_OK) {
    unlink(path);
  }
  return status;
}
