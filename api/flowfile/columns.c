/* Decides which column plays each role. */
#include "flowfile/reading.h"
#include "flowfile/text.h"

#include <math.h>
#include <string.h>

size_t flowfile_listed_columns(const flowfile_settings *settings) {
  if (!settings->columns || strchr(settings->columns, '=')) {
    return 0;
  }
  return text_split(text_of(settings->columns), ',', NULL, 0);
}

/* In the option, u0, u1 and u2 are the three components, whatever stands beside them. */
static flowfile_label label_given(text_span name) {
  flowfile_label label;
  flowfile_recognise(name.begin, text_length(name), &label);
  if (label.digit) {
    label.role =
        label.role == ROLE_U && label.digit < '3' ? ROLE_U + (label.digit - '0') : ROLE_NONE;
  }
  return label;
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
    flowfile_label given = label_given(text_trim(text_take(&rest, ',')));
    if (labels[i].name[0]) {
      memcpy(given.name, labels[i].name, sizeof given.name);
    }
    if (!given.unit[0]) {
      memcpy(given.unit, labels[i].unit, sizeof given.unit);
    }
    given.rank = CHOSEN_RANK;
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
  const flowfile_label given = label_given(role);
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
    labels[found].rank = CHOSEN_RANK;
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

/* Whether some column has this one's name, but for the digit. */
static bool has_sibling(const flowfile_label *labels, size_t count, const flowfile_label *label,
                        char digit) {
  char name[NAME_SIZE];
  memcpy(name, label->name, sizeof name);
  char *leaf = strrchr(name, '/');
  char *place = leaf && !label->over[0] && !label->unit[0] ? strchr(leaf, label->digit) : NULL;
  place = place ? place : strchr(name, label->digit);
  if (place) {
    *place = digit;
  }
  for (size_t i = 0; place && i < count; i++) {
    if (strcmp(labels[i].name, name) == 0) {
      return true;
    }
  }
  return false;
}

/* The best column that is `role` by its name alone, or NULL. */
static const flowfile_label *find_plain(const flowfile_label *labels, size_t count,
                                        flowfile_role role) {
  const flowfile_label *best = NULL;
  for (const flowfile_label *label = labels; label < labels + count; label++) {
    if (label->role == role && !label->digit && (!best || label->rank > best->rank)) {
      best = label;
    }
  }
  return best;
}

/* "u2" is a component in u1,u2,u3 and in u0,u1,u2. Beside U, or with no u1, it is a stress; beside
 * u4 it is one of many stations. */
static flowfile_role role_of_component(const flowfile_label *labels, size_t count,
                                       const flowfile_label *label) {
  const flowfile_label *plain = find_plain(labels, count, label->role);
  const int index = label->digit - (has_sibling(labels, count, label, '0') ? '0' : '1');
  const bool family = (index == 0 || has_sibling(labels, count, label, '1')) && index <= 2 &&
                      !has_sibling(labels, count, label, '4');
  return family && (!plain || plain->rank < label->rank) ? label->role + index : ROLE_NONE;
}

static bool is_wall_scaled(const flowfile_label *label) { return strcmp(label->over, "+") == 0; }

static bool has_name(const flowfile_label *labels, size_t count, const char *names) {
  size_t i = 0;
  while (i < count && !text_among(text_of(labels[i].name), names)) {
    i++;
  }
  return i < count;
}

/* Names whose meaning depends on their neighbours. */
static void read_in_context(flowfile_label *labels, size_t count) {
  bool place_seen = false;
  bool eilmer = false;
  for (size_t i = 0; i < count; i++) {
    eilmer = eilmer || strstr(labels[i].name, "vel.x");
  }
  for (flowfile_label *label = labels; label < labels + count; label++) {
    const char *colon = strchr(label->name, ':');
    place_seen = place_seen || label->role == ROLE_X || label->role == ROLE_Y;
    /* The time comes first. Eilmer's u is the internal energy, and its k the conductivity. */
    if ((!place_seen && strcmp(label->name, "t") == 0) ||
        (eilmer && text_among(text_of(colon ? colon + 1 : label->name), "u k k[0]"))) {
      label->role = ROLE_NONE;
    }
  }
  for (flowfile_label *label = labels; label < labels + count; label++) {
    if (label->digit && label->role != ROLE_NONE) {
      label->role = role_of_component(labels, count, label);
    }
  }
  const flowfile_label *u = find_plain(labels, count, ROLE_U);
  /* Beside u, uy is a slope; but with uz and no v or w, the three are components. */
  const bool slopes = u && text_is(text_of(u->name), "u") &&
                      (has_name(labels, count, "v w") || !has_name(labels, count, "uz u_z"));
  for (flowfile_label *label = labels; u && label < labels + count; label++) {
    const bool slope = slopes && has_name(label, 1, "uy u_y uz u_z");
    if ((label->role == ROLE_V || label->role == ROLE_W) &&
        (slope || is_wall_scaled(label) != is_wall_scaled(u))) {
      label->role = ROLE_NONE;
    }
  }
}

/* SU2 once numbered its unknowns, whose order depends on the number of dimensions. With none left
 * for the energy, the flow is incompressible, and they are the pressure and the momentum. */
static void read_numbered_unknowns(flowfile_label *labels, size_t count) {
  static const char prefix[] = "conservative_";
  const int dimensions = find_plain(labels, count, ROLE_Z) ? 3 : 2;
  int unknowns = 0;
  for (size_t i = 0; i < count; i++) {
    unknowns += text_starts(text_of(labels[i].name), prefix);
  }
  const bool compressible = unknowns > dimensions + 1;
  for (flowfile_label *label = labels; label < labels + count; label++) {
    if (!text_starts(text_of(label->name), prefix) || strlen(label->name) != sizeof prefix) {
      continue;
    }
    const int index = label->name[sizeof prefix - 1] - '1';
    label->rank = -1;
    if (index == 0 && compressible) {
      label->role = ROLE_RHO;
    } else if (index > 0 && index <= dimensions) {
      label->role = (compressible ? ROLE_RHO_U : ROLE_U) + index - 1;
    } else if (index == dimensions + 1) {
      label->role = ROLE_RHO_E;
    }
  }
}

static flowfile_status choose_between(flowfile_reading *reading, flowfile_role role,
                                      const flowfile_label *one, const flowfile_label *other) {
  return FLOWFILE_ASK(reading->error, "columns",
                      "both \"%s\" and \"%s\" could be %s; choose one, as in columns=%s=%s",
                      one->name, other->name, flowfile_role_name(role), flowfile_role_name(role),
                      one->name);
}

static flowfile_status settle_rivals(flowfile_reading *reading, flowfile_role role,
                                     flowfile_label *labels, size_t count) {
  flowfile_label *best = NULL;
  flowfile_label *rival = NULL;
  size_t rivals = 0;
  for (flowfile_label *label = labels; label < labels + count; label++) {
    if (label->role != role) {
      continue;
    }
    label->role = ROLE_NONE;
    if (!best || label->rank > best->rank) {
      best = label;
      rivals = 0;
    } else if (label->rank == best->rank) {
      rival = label;
      rivals++;
    }
  }
  if (!best || (rivals > 0 && flowfile_is_turbulence(role))) {
    return FLOWFILE_OK;
  }
  if (rivals == 1 && role <= ROLE_Z) {
    rival->role = ROLE_X_AGAIN + (role - ROLE_X);
  } else if (rivals > 1 || (rivals == 1 && strcmp(best->name, rival->name) == 0)) {
    return FLOWFILE_ASK(reading->error, "columns",
                        "%zu columns, from \"%s\" to \"%s\", could be %s; choose one, as in "
                        "columns=%s=NAME, or if there is a column for each station, give its x in "
                        "its name, as in \"u (x=400)\"",
                        rivals + 1, best->name, rival->name, flowfile_role_name(role),
                        flowfile_role_name(role));
  } else if (rivals > 0) {
    return choose_between(reading, role, best, rival);
  }
  best->role = role;
  return flowfile_add_column(reading, best);
}

/* Naming z as y alone would leave the velocity across the flow as the spanwise one. */
static flowfile_status refuse_xz_plane(flowfile_reading *reading) {
  const flowfile_rows *rows = &reading->rows;
  if (rows->column[ROLE_Y] || !rows->column[ROLE_Z] || !rows->column[ROLE_W]) {
    return FLOWFILE_OK;
  }
  return FLOWFILE_ASK(reading->error, "columns",
                      "the file has no y or r; if \"%s\" runs across the flow, give "
                      "columns=y=%s,v=%s",
                      rows->label[ROLE_Z].name, rows->label[ROLE_Z].name, rows->label[ROLE_W].name);
}

/* A table with y and then u_400, u_480 and so on, or x400, or 400mm. */
static flowfile_status refuse_wide_table(flowfile_reading *reading, const flowfile_label *labels,
                                         size_t count) {
  size_t numbered = 0;
  for (size_t i = 0; i < count; i++) {
    if (labels[i].role >= ROLE_REAL) {
      return FLOWFILE_OK;
    }
    numbered += labels[i].role == ROLE_NONE && strpbrk(labels[i].name, "0123456789");
  }
  double *const *column = reading->rows.column;
  if (numbered < 3 || 2 * numbered < count - 1 || !column[ROLE_Y] || column[ROLE_U] ||
      column[ROLE_RHO_U] || column[ROLE_X] || reading->settings.columns || reading->settings.kind) {
    return FLOWFILE_OK;
  }
  char names[200];
  list_names(labels, count, names, sizeof names);
  return FLOWFILE_ASK(reading->error, "columns",
                      "the file seems to have a column for each station: %s; give each one's x in "
                      "its name, as in \"u (x=400)\", or take one profile with columns=u=NAME",
                      names);
}

static void note_what_y_is(flowfile_reading *reading) {
  const flowfile_label *y = &reading->rows.label[ROLE_Y];
  if (y->stand_in) {
    flowfile_note(reading, "y-from-distance",
                  "\"%s\" was taken as y, the coordinate across the flow.", y->name);
  } else if (is_wall_scaled(y)) {
    flowfile_note(reading, "wall-units",
                  "\"%s\" is in wall units, and so are the job's lengths unless length is given.",
                  y->name);
  }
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
  read_numbered_unknowns(labels, count);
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
  note_what_y_is(reading);
  FLOWFILE_TRY(refuse_xz_plane(reading));
  return refuse_wide_table(reading, labels, count);
}

flowfile_status flowfile_merge_coordinates(flowfile_reading *reading) {
  static const double printed = 1e-4; /* one of the two may have been written with five digits */
  flowfile_rows *rows = &reading->rows;
  for (int role = ROLE_X; role <= ROLE_Z; role++) {
    const int again = ROLE_X_AGAIN + (role - ROLE_X);
    double largest = 0;
    double apart = 0;
    for (size_t i = 0; rows->column[again] && i < rows->count; i++) {
      largest = fmax(largest, fabs(rows->column[role][i]));
      apart = fmax(apart, fabs(rows->column[role][i] - rows->column[again][i]));
    }
    if (apart > printed * largest) {
      return choose_between(reading, role, &rows->label[role], &rows->label[again]);
    }
    flowfile_drop_column(rows, again);
  }
  return FLOWFILE_OK;
}
