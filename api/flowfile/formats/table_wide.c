/* Tables with a column for each station: y, u (x=400), v (x=400), u (x=480) and so on. */
#include "flowfile/formats/table.h"
#include "flowfile/formats/zones.h"

#include <stdio.h>
#include <string.h>

/* What the column holds, by the rest of its name. With no more than an x, it is u. */
static void relabel(table_layout *t, flowfile_label *label, text_span statement) {
  const text_span whole = text_of(label->name);
  text_span before = {whole.begin, statement.begin};
  text_span after = {statement.end, whole.end};
  while (before.begin < before.end && strchr(" ,;:_@([", before.end[-1])) {
    before.end--;
  }
  before.end -= text_length(before) > 3 && memcmp(before.end - 3, " at", 3) == 0 ? 3 : 0;
  while (after.begin < after.end && strchr(" ,;:_)]", *after.begin)) {
    after.begin++;
  }
  char name[NAME_SIZE];
  snprintf(name, sizeof name, "%.*s%.*s", (int)text_length(before), before.begin,
           (int)text_length(after), after.begin);
  if (!name[0]) {
    flowfile_note(t->reading, "wide-table", "Columns such as \"%s\" were taken as u at that x.",
                  label->name);
  }
  flowfile_label found;
  flowfile_recognise(name[0] ? name : "u", name[0] ? strlen(name) : 1, &found);
  memcpy(found.name, label->name, sizeof found.name);
  *label = found;
}

static bool states_x(const flowfile_label *label, flowfile_stated_x *stated) {
  const text_span name = text_of(label->name);
  *stated = (flowfile_stated_x){.label = {.name = "x", .role = ROLE_X}, .text = name};
  return text_number(name, &stated->x) >= CELL_NUMBER || flowfile_find_stated_x(name, stated);
}

static void find_stations(const table_layout *t, table_stations *wide) {
  bool has_x = false;
  for (size_t i = 0; i < t->columns; i++) {
    flowfile_stated_x stated;
    if (!states_x(&t->labels[i], &stated)) {
      has_x = has_x || t->labels[i].role == ROLE_X;
      continue;
    }
    size_t k = 0;
    while (k < wide->stations && wide->x[k] != stated.x) {
      k++;
    }
    wide->x[k] = stated.x;
    wide->stations += k == wide->stations;
    wide->station[i] = k + 1;
  }
  if (has_x || wide->stations < 2) {
    *wide = (table_stations){0};
  }
}

flowfile_status table_assign_roles(table_layout *t, table_stations *wide) {
  if (!t->reading->settings.columns) {
    find_stations(t, wide);
  }
  if (wide->stations == 0) {
    return flowfile_assign_roles(t->reading, t->labels, t->columns);
  }
  for (size_t i = 0; i < t->columns; i++) {
    flowfile_stated_x stated;
    if (wide->station[i] > 0 && states_x(&t->labels[i], &stated)) {
      FLOWFILE_TRY(flowfile_add_stated_x(t->reading, &stated, &t->labels[0]));
      relabel(t, &t->labels[i], stated.text);
    }
  }
  /* Each station is a table of its own columns and the common ones. */
  for (size_t k = 1; k <= wide->stations; k++) {
    size_t count = 0;
    for (size_t i = 0; i < t->columns; i++) {
      t->trial[count] = t->labels[i];
      count += wide->station[i] == 0 || wide->station[i] == k;
    }
    FLOWFILE_TRY(flowfile_assign_roles(t->reading, t->trial, count));
    for (size_t i = t->columns; i-- > 0;) {
      if (wide->station[i] == 0 || wide->station[i] == k) {
        t->labels[i] = t->trial[--count];
      }
    }
  }
  return FLOWFILE_OK;
}
