#include "flowfile/formats/zones.h"

#include <math.h>
#include <stdlib.h>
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

bool flowfile_zone_wanted(const flowfile_reading *reading, size_t index) {
  const char *wanted = reading->settings.zone;
  return !wanted || text_is(text_of(reading->zones[index].title), wanted) ||
         in_ranges(text_of(wanted), index + 1);
}

typedef enum { UNWANTED, EMPTY, PROFILE, FIELD, LINE } zone_shape;

/* A zone that is wanted, or was. */
typedef struct {
  const flowfile_zone *zone;
  size_t rows[2];
  zone_shape shape;
  double x; /* of a profile */
} part;

static void list_titles(const flowfile_reading *reading, char *list, size_t size) {
  list[0] = '\0';
  for (size_t k = 0; k < reading->zone_count; k++) {
    flowfile_list_add(list, size, reading->zones[k].title);
  }
}

static double spread_of(const flowfile_rows *rows, flowfile_role role, const part *p) {
  double least = INFINITY;
  double most = -INFINITY;
  for (size_t i = p->rows[0]; rows->column[role] && i < p->rows[1]; i++) {
    least = fmin(least, rows->column[role][i]);
    most = fmax(most, rows->column[role][i]);
  }
  return most - least; /* negative if there are no values */
}

static flowfile_status place(flowfile_reading *reading, const part *p, flowfile_stated_x *stated,
                             size_t taken) {
  flowfile_rows *rows = &reading->rows;
  stated->multiple = stated->multiple && taken > 1; /* one profile's x does not matter */
  FLOWFILE_TRY(flowfile_add_stated_x(reading, stated, &rows->label[ROLE_Y]));
  for (size_t i = p->rows[0]; rows->column[ROLE_X] && i < p->rows[1]; i++) {
    rows->column[ROLE_X][i] = stated->x;
  }
  flowfile_note(reading, "x-from-title", "x was read from titles such as \"%s\".", p->zone->title);
  return FLOWFILE_OK;
}

/* Gives each zone its x, if it has none, and its shape. */
static flowfile_status survey(flowfile_reading *reading, part *parts, size_t taken) {
  const flowfile_rows *rows = &reading->rows;
  char titles[300];
  for (part *p = parts; p < parts + reading->zone_count; p++) {
    if (p->shape == UNWANTED || p->rows[0] == p->rows[1]) {
      continue;
    }
    flowfile_take_stated_units(reading, text_of(p->zone->title));
    flowfile_stated_x stated;
    const bool placed = spread_of(rows, ROLE_X, p) >= 0;
    if (!placed && flowfile_find_stated_x(text_of(p->zone->title), &stated)) {
      FLOWFILE_TRY(place(reading, p, &stated, taken));
    } else if (!placed && taken > 1 && spread_of(rows, ROLE_Y, p) >= 0) {
      list_titles(reading, titles, sizeof titles);
      return FLOWFILE_ASK(reading->error, "zone",
                          "the file has %zu zones or series, and no x to tell \"%s\" from the "
                          "others: %s; choose one by its title or number, as in zone=1, give "
                          "each a title such as x=0.4, or name a column, as in columns=x=NAME",
                          reading->zone_count, p->zone->title, titles);
    }
    if (rows->column[ROLE_X] && rows->column[ROLE_Y] && rows->column[ROLE_U]) {
      const double along = spread_of(rows, ROLE_X, p);
      p->x = rows->column[ROLE_X][p->rows[0]];
      p->shape = along == 0 && !isnan(p->x) ? PROFILE : FIELD;
      p->shape = along > 0 && spread_of(rows, ROLE_Y, p) < 1e-6 * along ? LINE : p->shape;
    }
  }
  return FLOWFILE_OK;
}

/* Takes a line along x out of the rows, keeping it if it is the centreline. Its points would
 * otherwise join the profiles that it crosses, from which they differ a little. */
static flowfile_status take_line(flowfile_reading *reading, part *p) {
  const flowfile_rows *rows = &reading->rows;
  const double origin = reading->settings.y_origin;
  const double y = rows->column[ROLE_Y][p->rows[0]] - (isnan(origin) ? 0 : origin);
  p->shape = UNWANTED;
  if (!(fabs(y) < 1e-3 * spread_of(rows, ROLE_X, p)) || reading->axis_count > 0) {
    flowfile_note(reading, "line-unused",
                  "Zones along x other than the centreline, such as that at y = %g, were left out.",
                  y);
    return FLOWFILE_OK;
  }
  for (size_t i = p->rows[0]; i < p->rows[1]; i++) {
    FLOWFILE_TRY(
        flowfile_add_axis_point(reading, rows->column[ROLE_X][i], rows->column[ROLE_U][i]));
  }
  return FLOWFILE_OK;
}

/* Several lines that come before any profile may be the rows of a field, and stay. */
static flowfile_status take_lines(flowfile_reading *reading, part *parts) {
  const part *end = parts + reading->zone_count;
  part *across = parts;
  size_t leading = 0;
  for (; across < end && across->shape != PROFILE && across->shape != FIELD; across++) {
    leading += across->shape == LINE;
  }
  for (part *p = leading == 1 ? parts : across; across < end && p < end; p++) {
    if (p->shape == LINE) {
      FLOWFILE_TRY(take_line(reading, p));
    }
  }
  return FLOWFILE_OK;
}

static int by_place(const void *a, const void *b) {
  const part *left = a;
  const part *right = b;
  if (left->x != right->x) {
    return left->x < right->x ? -1 : 1;
  }
  return (left->zone > right->zone) - (left->zone < right->zone);
}

/* Two profiles at one x, such as a measured and a computed one, must not be shuffled together.
 * Reorders the parts. */
static flowfile_status refuse_rivals(flowfile_reading *reading, part *parts) {
  size_t count = 0;
  for (size_t k = 0; k < reading->zone_count; k++) {
    parts[count] = parts[k];
    count += parts[k].shape == PROFILE;
  }
  qsort(parts, count, sizeof *parts, by_place);
  for (const part *p = parts + 1; p < parts + count; p++) {
    bool rivals = false;
    if (p->x == p[-1].x) {
      FLOWFILE_TRY(flowfile_are_rivals(reading, p[-1].rows, p->rows, &rivals));
    }
    if (rivals) {
      return FLOWFILE_ASK(
          reading->error, "zone",
          "the zones or series %td (\"%s\") and %td (\"%s\") are different profiles "
          "at x = %g; choose those of one flow, as in zone=1-5,8",
          p[-1].zone - reading->zones + 1, p[-1].zone->title, p->zone - reading->zones + 1,
          p->zone->title, p->x);
    }
  }
  return FLOWFILE_OK;
}

static void drop_unwanted(flowfile_reading *reading, part *parts) {
  flowfile_rows *rows = &reading->rows;
  rows->count = 0;
  for (part *p = parts; p < parts + reading->zone_count; p++) {
    const size_t count = p->shape == UNWANTED ? 0 : p->rows[1] - p->rows[0];
    for (int role = ROLE_X; role < ROLES && p->rows[0] > rows->count; role++) {
      if (rows->column[role]) {
        memmove(rows->column[role] + rows->count, rows->column[role] + p->rows[0],
                count * sizeof *rows->column[role]);
      }
    }
    p->rows[0] = rows->count;
    p->rows[1] = rows->count += count;
  }
}

static flowfile_status settle(flowfile_reading *reading, part *parts) {
  size_t wanted = 0;
  size_t taken = 0;
  for (size_t k = 0; k < reading->zone_count; k++) {
    const flowfile_zone *zone = &reading->zones[k];
    parts[k] = (part){zone,
                      {zone->first, flowfile_zone_end(reading, k)},
                      .shape = flowfile_zone_wanted(reading, k) ? EMPTY : UNWANTED};
    wanted += parts[k].shape != UNWANTED;
    taken += parts[k].shape != UNWANTED && parts[k].rows[1] > zone->first;
  }
  if (wanted == 0) {
    char titles[400];
    list_titles(reading, titles, sizeof titles);
    return FLOWFILE_ASK(reading->error, "zone", "there is no zone \"%.60s\" among the %zu: %s",
                        reading->settings.zone, reading->zone_count, titles);
  }
  FLOWFILE_TRY(survey(reading, parts, taken));
  FLOWFILE_TRY(take_lines(reading, parts));
  drop_unwanted(reading, parts);
  return refuse_rivals(reading, parts);
}

flowfile_status flowfile_settle_zones(flowfile_reading *reading) {
  if (reading->zone_count == 0) {
    return FLOWFILE_OK;
  }
  part *parts = malloc(reading->zone_count * sizeof *parts);
  const flowfile_status status =
      parts ? settle(reading, parts) : FLOWFILE_NO_MEMORY(reading->error);
  free(parts);
  return status;
}
