#include "flowfile/formats/zones.h"

#include <math.h>
#include <string.h>

flowfile_range flowfile_take_range(text_span *list) {
  text_span item = text_take(list, ',');
  double from = NAN;
  text_number(text_trim(text_take(&item, '-')), &from);
  double to = from;
  if (item.begin < item.end) {
    text_number(text_trim(item), &to);
  }
  return from >= 1 && to >= from && to < 1e9 ? (flowfile_range){(size_t)from, (size_t)to}
                                             : (flowfile_range){1, 0};
}

static bool in_ranges(text_span list, size_t number) {
  bool found = false;
  while (list.begin < list.end && !found) {
    const flowfile_range range = flowfile_take_range(&list);
    found = number >= range.from && number <= range.to;
  }
  return found;
}

bool flowfile_zone_begin(const flowfile_reading *reading, flowfile_zones *zones, text_span title) {
  const char *wanted = reading->settings.zone;
  char name[NAME_SIZE];
  flowfile_copy_text(name, sizeof name, title.begin, text_length(title));
  flowfile_list_add(zones->titles, sizeof zones->titles, name);
  zones->seen++;
  const bool take = !wanted || text_is(title, wanted) || in_ranges(text_of(wanted), zones->seen);
  zones->taken += take;
  return take;
}

/* The number in a title such as "Expt, x/D = 2", or NAN. */
static double x_in_title(text_span title) {
  const text_span before = text_trim(text_take(&title, '='));
  text_span name = {before.end, before.end};
  while (name.begin > before.begin && !text_is_blank(name.begin[-1]) && name.begin[-1] != ',') {
    name.begin--;
  }
  flowfile_label label;
  flowfile_recognise(name.begin, text_length(name), &label);
  title = text_trim(title);
  text_span number = {title.begin, title.begin};
  while (number.end < title.end && !text_is_blank(*number.end) && *number.end != ',') {
    number.end++;
  }
  double x = NAN;
  if (label.role == ROLE_X) {
    text_number(number, &x);
  }
  return x;
}

static flowfile_status place_by_title(flowfile_reading *reading, flowfile_zones *zones,
                                      size_t first, text_span title) {
  const double x = x_in_title(title);
  if (isnan(x)) {
    zones->unplaced++;
    return FLOWFILE_OK;
  }
  FLOWFILE_TRY(flowfile_add_column(reading, &(flowfile_label){.name = "x", .role = ROLE_X}));
  for (size_t i = first; i < reading->rows.count; i++) {
    reading->rows.column[ROLE_X][i] = x;
  }
  flowfile_note(reading, "x-from-title", "x was read from the zones' titles, such as \"%.*s\".",
                TEXT_SHOWN(title));
  return FLOWFILE_OK;
}

static double spread_from(const flowfile_rows *rows, flowfile_role role, size_t first) {
  double least = INFINITY;
  double most = -INFINITY;
  for (size_t i = first; i < rows->count; i++) {
    least = fmin(least, rows->column[role][i]);
    most = fmax(most, rows->column[role][i]);
  }
  return most - least;
}

/* Takes a line along x out of the rows, keeping it if it is the centreline. Its points would
 * otherwise join the profiles that it crosses, from which they differ a little. */
static flowfile_status take_line(flowfile_reading *reading, size_t first, size_t end) {
  flowfile_rows *rows = &reading->rows;
  const double *x = rows->column[ROLE_X];
  const double origin = reading->settings.y_origin;
  const double y = rows->column[ROLE_Y][first] - (isnan(origin) ? 0 : origin);
  if (fabs(y) < 1e-3 * fabs(x[end - 1] - x[first]) && reading->axis_count == 0) {
    for (size_t i = first; i < end; i++) {
      FLOWFILE_TRY(flowfile_add_axis_point(reading, x[i], rows->column[ROLE_U][i]));
    }
  } else {
    flowfile_note(reading, "line-unused",
                  "Zones along x other than the centreline, such as that at y = %g, were left out.",
                  y);
  }
  for (int role = ROLE_X; role < ROLES; role++) {
    if (rows->column[role]) {
      memmove(rows->column[role] + first, rows->column[role] + end,
              (rows->count - end) * sizeof *rows->column[role]);
    }
  }
  rows->count -= end - first;
  return FLOWFILE_OK;
}

flowfile_status flowfile_zone_end(flowfile_reading *reading, flowfile_zones *zones, size_t first,
                                  text_span title) {
  const flowfile_rows *rows = &reading->rows;
  if (!zones->has_x) {
    FLOWFILE_TRY(place_by_title(reading, zones, first, title));
  }
  if (!rows->column[ROLE_X] || !rows->column[ROLE_Y] || !rows->column[ROLE_U] ||
      rows->count == first) {
    return FLOWFILE_OK;
  }
  if (spread_from(rows, ROLE_Y, first) < 1e-6 * spread_from(rows, ROLE_X, first)) {
    /* Until a profile is seen, such lines may be the rows of a field. */
    zones->along++;
    return zones->across > 0 ? take_line(reading, first, rows->count) : FLOWFILE_OK;
  }
  const bool follows_one_line = zones->across++ == 0 && zones->along == 1;
  return follows_one_line ? take_line(reading, 0, first) : FLOWFILE_OK;
}

flowfile_status flowfile_zones_finish(flowfile_reading *reading, const flowfile_zones *zones) {
  if (zones->seen == 0) {
    return FLOWFILE_REFUSE(reading->error, "the Tecplot file has no data");
  }
  if (zones->taken == 0) {
    return FLOWFILE_ASK(reading->error, "zone", "there is no zone \"%.60s\" among the %zu: %s",
                        reading->settings.zone, zones->seen, zones->titles);
  }
  if (zones->unplaced > 0 && zones->taken > 1) {
    return FLOWFILE_ASK(reading->error, "zone",
                        "the file has %zu zones and no x to tell them apart: %s; choose one by its "
                        "title or number, as in zone=1",
                        zones->seen, zones->titles);
  }
  return FLOWFILE_OK;
}
