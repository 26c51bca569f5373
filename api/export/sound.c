#include "export/sound.h"

#include "export/tables.h"
#include "support/number.h"
#include "sweep/sound.h"

#include <math.h>

/* ---- HDF5 and MATLAB ---- */

/* Entries of these lists hold matrices, so each has a group of its own. */
static tree_node *numbered(tree_node *parent, const char *stem, size_t k) {
  char name[TREE_NAME_SIZE];
  snprintf(name, sizeof name, "%s%d", stem, (int)k);
  return tree_group(parent, name);
}

static void add_set(tree_node *group, json_t *set, const json_t *modes) {
  const json_t *curves = json_object_get(set, "modes");
  for (size_t k = 0; k < json_array_size(curves); k++) {
    tree_node *mode = numbered(group, "mode", k);
    tree_document(mode, json_array_get(modes, k));
    tree_document(mode, json_array_get(curves, k));
  }
  json_object_del(set, "modes");
  tree_document(group, set);
}

void sound_add_tree(tree_node *root, json_t *sound) {
  tree_node *all = json_array_size(sound) > 0 ? tree_group(root, "sound") : NULL;
  for (size_t k = 0; k < json_array_size(sound); k++) {
    json_t *entry = json_array_get(sound, k);
    const json_t *sets = json_object_get(entry, "observers");
    tree_node *group = numbered(all, "group", k);
    for (size_t set = 0; set < json_array_size(sets); set++) {
      add_set(numbered(group, "observers", set), json_array_get(sets, set),
              json_object_get(entry, "modes"));
    }
    tree_json_text(group, "values", json_object_get(entry, "values"));
    json_object_del(entry, "values");
    json_object_del(entry, "observers");
    tree_document(group, entry);
  }
}

/* ---- CSV ---- */

typedef struct {
  output *out;
  const sound_table *table;
  const json_t *names;
  json_t *leading; /* the group and its values */
} sheet;

static json_t *column_names(bool overall) {
  static const struct {
    const char *name;
    bool of_one_frequency;
  } columns[] = {
      {"set", false},        {"variable", false}, {"curve", false},   {"m", false},
      {"beta", false},       {"weight", false},   {"strouhal", true}, {"frequency", true},
      {"x", false},          {"y", false},        {"angle", false},   {"level", false},
      {"partial", false},    {"status", false},   {"member", true},   {"error_estimate", false},
      {"uncertainty", false}};
  json_t *names = json_object();
  for (size_t k = 0; k < sizeof columns / sizeof *columns; k++) {
    if (!overall || !columns[k].of_one_frequency) {
      names = object_merge(names, json_pack("{sn}", columns[k].name));
    }
  }
  return names;
}

/* Takes `columns`, in which what is not a list is the same on every line. */
static void write_lines(const sheet *to, json_t *columns, size_t lines) {
  json_t *table = columns != NULL ? json_object() : NULL, *value;
  const char *name;
  json_object_foreach(columns, name, value) {
    json_t *column = json_is_array(value) ? json_incref(value) : json_array();
    for (size_t k = 0; !json_is_array(value) && k < lines; k++) {
      column = list_append(column, json_incref(value));
    }
    table = object_merge(table, json_pack("{so}", name, column));
  }
  if (table == NULL) {
    to->out->status = api_fail_memory(to->out->error);
  }
  csv_rows(to->out, to->leading, to->names, table);
  json_decref(table);
  json_decref(columns);
}

static json_t *name_curve(const sound_table *table, size_t mode) {
  if (mode == SOUND_ALL) {
    return json_pack("{ss}", "curve", "sum");
  }
  return json_pack("{ss so si}", "curve", "mode", member_condition_names[table->kind],
                   sound_wavenumber(table, mode), "weight", sound_weight(table, mode));
}

static void write_levels(const sheet *to, size_t set, size_t mode, size_t row) {
  const sound_table *table = to->table;
  sound_levels levels;
  sound_measure(table, set, mode, row, &levels);
  json_t *columns = json_pack(
      "{sI so so so so ss so so so}", "set", (json_int_t)set, "strouhal",
      number_json(row != SOUND_ALL ? table->strouhal[row] : NAN), "frequency",
      number_json(row != SOUND_ALL ? sound_hertz(table, row) : NAN), "level",
      sound_level_list(&levels), "partial", sound_partial_list(&levels), "status",
      sound_status_names[levels.status], "member", sound_member(table, mode, row), "error_estimate",
      number_json(levels.error_estimate), "uncertainty", sound_uncertainty_list(&levels));
  columns =
      object_merge(object_merge(columns, name_curve(table, mode)), sound_positions(table, set));
  write_lines(to, columns, levels.points);
}

static void write_group(const sheet *to, bool overall) {
  const sound_table *table = to->table;
  if (table->rows == 0) {
    write_lines(to, json_pack("{ss}", "status", sound_status_names[sound_worst(table)]), 1);
    return;
  }
  const size_t rows = overall ? table->rows > 1 : table->rows;
  for (size_t set = 0; set < table->sample->set_count; set++) {
    for (size_t curve = 0; curve <= table->modes; curve++) {
      for (size_t row = 0; row < rows && to->out->status == API_OK; row++) {
        write_levels(to, set, curve == 0 ? SOUND_ALL : curve - 1, overall ? SOUND_ALL : row);
      }
    }
  }
}

void sound_write_csv(output *out, const sweep_study *study, bool overall) {
  const size_t groups = study->sweep->members / study->sweep->group_size;
  json_t *names = column_names(overall);
  for (size_t group = 0; out->status == API_OK && group < groups; group++) {
    sound_table table;
    const sheet to = {out, &table, names,
                      object_merge(json_pack("{sI}", "group", (json_int_t)group),
                                   sweep_group_values(study->sweep, group))};
    if (!sound_open(&table, study, group) || to.leading == NULL || names == NULL) {
      out->status = api_fail_memory(out->error);
    } else {
      if (group == 0) {
        csv_heading(out, to.leading, names);
      }
      write_group(&to, overall);
    }
    sound_close(&table);
    json_decref(to.leading);
  }
  json_decref(names);
}
