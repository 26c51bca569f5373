/* Decides which column plays each role. */
#include "flowfile/reading.h"
#include "flowfile/text.h"

#include <string.h>

enum { CHOSEN = 1000 }; /* the rank of a column that the user named */

size_t flowfile_listed_columns(const flowfile_settings *settings) {
  if (!settings->columns || strchr(settings->columns, '=')) {
    return 0;
  }
  return text_split(text_of(settings->columns), ',', NULL, 0);
}

static flowfile_status apply_list(flowfile_reading *reading, flowfile_label *labels, size_t count) {
  const size_t listed = flowfile_listed_columns(&reading->settings);
  if (listed != count) {
    return FLOWFILE_ASK(reading->error, "columns",
                        "columns names %zu columns but the file has %zu; write - for one that is "
                        "not needed",
                        listed, count);
  }
  text_span rest = text_of(reading->settings.columns);
  for (size_t i = 0; i < count; i++) {
    const text_span name = text_trim(text_take(&rest, ','));
    flowfile_label given;
    flowfile_recognise(name.begin, text_length(name), &given);
    if (labels[i].name[0]) {
      memcpy(given.name, labels[i].name, sizeof given.name);
    }
    if (!given.unit[0]) {
      memcpy(given.unit, labels[i].unit, sizeof given.unit);
    }
    given.rank = CHOSEN;
    labels[i] = given;
  }
  return FLOWFILE_OK;
}

static void list_names(const flowfile_label *labels, size_t count, char *list, size_t size) {
  list[0] = '\0';
  for (size_t i = 0; i < count; i++) {
    flowfile_list_add(list, size, labels[i].name);
  }
}

static bool is_named(const flowfile_label *label, text_span name) {
  return strlen(label->name) == text_length(name) &&
         memcmp(label->name, name.begin, text_length(name)) == 0;
}

/* One "role=name". With no name, no column has that role. */
static flowfile_status apply_pair(flowfile_reading *reading, text_span pair, flowfile_label *labels,
                                  size_t count) {
  const text_span role = text_trim(text_take(&pair, '='));
  const text_span name = text_trim(pair);
  flowfile_label given;
  flowfile_recognise(role.begin, text_length(role), &given);
  if (given.role == ROLE_NONE) {
    return FLOWFILE_ASK(reading->error, "columns",
                        "\"%.*s\" in columns is not a role such as x, y, u, v, w, rho, T, p, nu_t "
                        "or u_re",
                        TEXT_SHOWN(role));
  }
  size_t found = count;
  for (size_t i = count; i-- > 0;) {
    found = name.begin < name.end && is_named(&labels[i], name) ? i : found;
    labels[i].role = labels[i].role == given.role ? ROLE_NONE : labels[i].role;
  }
  if (found < count) {
    labels[found].role = given.role;
    labels[found].rank = CHOSEN;
    if (given.unit[0]) {
      memcpy(labels[found].unit, given.unit, sizeof given.unit);
    }
  } else if (name.begin < name.end) {
    char names[400];
    list_names(labels, count, names, sizeof names);
    return FLOWFILE_ASK(reading->error, "columns", "the file has no \"%.*s\"; it has %s",
                        TEXT_SHOWN(name), names);
  }
  return FLOWFILE_OK;
}

static bool is_named_alike(const flowfile_label *labels, size_t count, const char *names) {
  for (size_t i = 0; i < count; i++) {
    if (labels[i].rank != CHOSEN && text_among(text_of(labels[i].name), names)) {
      return true;
    }
  }
  return false;
}

/* Names whose meaning depends on their neighbours. */
static void read_in_context(flowfile_label *labels, size_t count) {
  const bool from_one =
      !is_named_alike(labels, count, "u0 u_0 u:0") && !is_named_alike(labels, count, "u");
  bool place_seen = false;
  for (size_t i = 0; i < count; i++) {
    const text_span name = text_of(labels[i].name);
    place_seen = place_seen || labels[i].role == ROLE_X || labels[i].role == ROLE_Y;
    if (!place_seen && strcmp(labels[i].name, "t") == 0) {
      labels[i].role = ROLE_NONE; /* the time */
    } else if (from_one && text_among(name, "u1 u_1 u2 u_2 u3 u_3")) {
      labels[i].role = ROLE_U + (name.end[-1] - '1');
    }
  }
}

static flowfile_status settle_rivals(flowfile_reading *reading, flowfile_role role,
                                     flowfile_label *labels, size_t count) {
  flowfile_label *best = NULL;
  const flowfile_label *rival = NULL;
  for (flowfile_label *label = labels; label < labels + count; label++) {
    if (label->role != role) {
      continue;
    }
    label->role = ROLE_NONE;
    if (!best || label->rank > best->rank) {
      best = label;
      rival = NULL;
    } else if (label->rank == best->rank) {
      rival = label;
    }
  }
  if (rival && role != ROLE_K && role != ROLE_OMEGA) {
    return FLOWFILE_ASK(reading->error, "columns",
                        "both \"%s\" and \"%s\" could be %s; choose one, as in columns=%s=%s",
                        best->name, rival->name, flowfile_role_name(role), flowfile_role_name(role),
                        best->name);
  }
  if (best && !rival) {
    best->role = role;
    return flowfile_add_column(reading, best);
  }
  return FLOWFILE_OK;
}

static void describe(flowfile_reading *reading, const flowfile_label *label) {
  const size_t known = json_array_size(reading->columns);
  json_t *entry =
      json_pack("{ssss?}", "name", label->name, "role", flowfile_role_name(label->role));
  size_t i = 0;
  while (i < known && !json_equal(entry, json_array_get(reading->columns, i))) {
    i++;
  }
  if (i == known && (known < FLOWFILE_MAX_COLUMNS || (label->role != ROLE_NONE && known < 512))) {
    json_array_append(reading->columns, entry);
  }
  json_decref(entry);
}

flowfile_status flowfile_assign_roles(flowfile_reading *reading, flowfile_label *labels,
                                      size_t count) {
  read_in_context(labels, count);
  if (flowfile_listed_columns(&reading->settings) > 0) {
    FLOWFILE_TRY(apply_list(reading, labels, count));
  } else {
    for (text_span rest = text_of(reading->settings.columns); rest.begin < rest.end;) {
      FLOWFILE_TRY(apply_pair(reading, text_take(&rest, ','), labels, count));
    }
  }
  for (int role = ROLE_X; role < ROLES; role++) {
    FLOWFILE_TRY(settle_rivals(reading, role, labels, count));
  }
  for (size_t i = 0; i < count; i++) {
    describe(reading, &labels[i]);
  }
  return FLOWFILE_OK;
}
