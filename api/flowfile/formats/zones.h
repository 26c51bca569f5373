/* What the parts of a file mean: profiles, blocks of a field, a centreline, or rival data sets. */
#ifndef OWNS_FLOWFILE_ZONES_H
#define OWNS_FLOWFILE_ZONES_H

#include "flowfile/reading.h"

typedef struct {
  size_t from, to; /* counted from 1; empty if it is not a range */
} flowfile_range;

/* Takes the next item from a list such as "1-5,8". */
flowfile_range flowfile_take_range(text_span *list);

/* Whether the `zone` option wants this one. A reader may leave the others empty. */
bool flowfile_zone_wanted(const flowfile_reading *reading, size_t index);

static inline size_t flowfile_zone_end(const flowfile_reading *reading, size_t index) {
  return index + 1 < reading->zone_count ? reading->zones[index + 1].first : reading->rows.count;
}

/* Once all rows are read: keeps the zones that are wanted, takes x from titles where there is none,
 * and sets a centreline apart. */
flowfile_status flowfile_settle_zones(flowfile_reading *reading);

/* ---- titles.c ---- */

/* An x that is stated in text, as in "Expt, x/D = 2", "x=80mm" or "u (x = 0.08 m)". */
typedef struct {
  double x;
  flowfile_label label; /* with the unit or the scale */
  bool multiple;        /* the scale follows the number, as in "x=10d" */
  text_span text;       /* all of the statement */
} flowfile_stated_x;

bool flowfile_find_stated_x(text_span text, flowfile_stated_x *stated);

/* Makes sure of a column for x, in the statement's unit. */
flowfile_status flowfile_add_stated_x(flowfile_reading *reading, const flowfile_stated_x *stated,
                                      const flowfile_label *y);

/* Gives x and y, if their names have none, the units in text such as "x in m, y in mm". */
void flowfile_take_stated_units(flowfile_reading *reading, text_span text);

/* A y with no unit is taken to have that of a stated x, unless no flow has such proportions. */
flowfile_status flowfile_check_stated_x(flowfile_reading *reading);

/* ---- series.c ---- */

/* Whether two stretches of rows cover the same y with different u. */
flowfile_status flowfile_are_rivals(flowfile_reading *reading, const size_t one[2],
                                    const size_t other[2], bool *rivals);

/* For a table with no x, whose zones are only the blocks between its lines of text: leaves a zone
 * for each profile, or none if there is only one. */
flowfile_status flowfile_find_series(flowfile_reading *reading);

#endif
